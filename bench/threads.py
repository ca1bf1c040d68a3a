"""What a second thread gains on long runs of both jobs, as a Markdown table.

./run python bench/threads.py
"""

from pathlib import Path

import ibbpy as ib

CORPUS = Path(__file__).parents[2] / "shared" / "corpus"


def economics(n):
    """Morgan's system from economic modelling."""
    model = ib.Model()
    x = model.var("x", -100, 100, shape=n)
    for k in range(1, n):
        model.add((x[k - 1] + (x[: n - k - 1] * x[k : n - 1]).sum()) * x[-1] == k)
    model.add(x[:-1].sum() == -1)
    return model


def runs():
    yield "optimize `ex8_4_6`", ib.optimize, ib.read(CORPUS / "papers/ex8_4_6.bch")
    yield "solve economics, n = 10", ib.solve, economics(10)


def main():
    print(
        "| run | seconds | with 2 threads | ratio | nodes | with 2 threads |\n" + "|---" * 6 + "|"
    )
    for name, job, model in runs():
        # The faster of two runs each, in turn, since a machine's speed drifts.
        results = [job(model, threads=count, time_limit=60) for count in (1, 2, 1, 2)]
        one, two = (min(results[first::2], key=lambda result: result.time) for first in (0, 1))
        times = f"{one.time:.1f} | {two.time:.1f} | {one.time / two.time:.2f}"
        remark = "" if one.success and two.success else " (unfinished)"
        print(f"| {name}{remark} | {times} | {one.nodes:,} | {two.nodes:,} |")


if __name__ == "__main__":
    main()

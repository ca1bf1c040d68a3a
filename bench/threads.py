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
    yield "optimize `mistake`", ib.optimize, ib.read(CORPUS / "papers/mistake.bch"), {}
    phases = ib.read(CORPUS / "papers/ex6_1_3.bch")
    yield "optimize `ex6_1_3`, `classic`", ib.optimize, phases, {"preset": "classic"}
    yield "solve economics, n = 9", ib.solve, economics(9), {}
    yield (
        "solve economics, n = 8, no LP",
        ib.solve,
        economics(8),
        {"contractors": ["hc4", "newton"]},
    )


def main():
    print(
        "| run | seconds | with 2 threads | ratio | nodes | with 2 threads |\n" + "|---" * 6 + "|"
    )
    for name, job, model, options in runs():
        one, two = (job(model, threads=count, time_limit=40, **options) for count in (1, 2))
        times = f"{one.time:.1f} | {two.time:.1f} | {one.time / two.time:.2f}"
        remark = "" if one.success and two.success else " (unfinished)"
        print(f"| {name}{remark} | {times} | {one.nodes:,} | {two.nodes:,} |")


if __name__ == "__main__":
    main()

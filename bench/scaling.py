"""How time grows with the size of a sparse system, and of a separable model, as Markdown tables.

./run python bench/scaling.py
"""

import resource
from concurrent.futures import ProcessPoolExecutor

import numpy as np

import ibbpy as ib


def padded(x):
    return np.concatenate([[0], x, [0]])


def broyden_tridiagonal(model, n):
    x = padded(model.var("x", -1, 0, shape=n))
    return (3 - 2 * x[1:-1]) * x[1:-1] - x[:-2] - 2 * x[2:] + 1 == 0


def broyden_banded(model, n):
    x = model.var("x", -100, 100, shape=n)
    terms = x * (1 + x)
    for i in range(n):
        band = sum(terms[j] for j in range(max(0, i - 5), min(n, i + 2)) if j != i)
        yield x[i] * (2 + 5 * x[i] ** 2) + 1 == band


def boundary_value(model, n):
    x, step = padded(model.var("x", -0.5, 0, shape=n)), 1 / (n + 1)
    cubes = (x[1:-1] + np.arange(1, n + 1) * step + 1) ** 3
    return 2 * x[1:-1] - x[:-2] - x[2:] + step**2 / 2 * cubes == 0


def michalewicz(x):
    return -(np.sin(x) * np.sin(np.arange(1, len(x) + 1) * x**2 / np.pi) ** 20).sum(), 0, np.pi


def schwefel(x):
    return -(x * np.sin(np.sqrt(abs(x)))).sum(), -500, 500


def styblinski_tang(x):
    return (x**4 - 16 * x**2 + 5 * x).sum(), -5, 5


def solve_system(family, n):
    model = ib.Model()
    model.add(family(model, n))
    result = ib.solve(model, time_limit=60)
    search = sum(part["time"] for name, part in result.stats.items() if "/" not in name)
    search -= result.stats["lp"]["time"]  # the components' times hold it already
    megabytes = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
    cost = search / result.nodes / n * 1e6
    cells = result.status, result.nodes, f"{result.time:.3g}", f"{cost:.0f}", f"{megabytes:.0f}"
    return f"| {family.__name__} | {n} | " + " | ".join(map(str, cells)) + " |"


def optimise_sum(family, n):
    _, lower, upper = family(np.zeros(1))
    model = ib.Model()
    model.minimize(family(model.var("x", lower, upper, shape=n))[0])
    result = ib.optimize(model, time_limit=60)
    return f"| {family.__name__} | {n} | {result.status} | {result.nodes} | {result.time:.3g} |"


def main():
    print("| system | n | status | nodes | seconds | µs per node and variable | peak MB |")
    print("|---" * 7 + "|")
    # A process for each, so that the peak of memory is its own.
    with ProcessPoolExecutor(1, max_tasks_per_child=1) as pool:
        for family in (broyden_tridiagonal, broyden_banded, boundary_value):
            for n in (100, 1000, 10_000):
                print(pool.submit(solve_system, family, n).result())
    print("\n| function | n | status | nodes | seconds |\n" + "|---" * 5 + "|")
    for family in (michalewicz, schwefel, styblinski_tang):
        for n in (10, 100, 1000):
            print(optimise_sum(family, n))


if __name__ == "__main__":
    main()

"""Newton's method and proofs on large sparse systems, against roots that are known exactly."""

import random
from fractions import Fraction

import pytest

import ibbpy as ib
from ibbpy._core.linear.banding import banded_order

SPARSE = {"name": "newton", "sparse": True}


def planted(size, seed, offsets, diagonal, radius):
    """Its root is in thirds, which no double holds. Variables and equations are shuffled."""
    rng, model = random.Random(seed), ib.Model()
    root = [Fraction(rng.choice([1, 2, 4, 5]), 3) for _ in range(size)]
    order = rng.sample(range(size), size)
    x = {i: model.var(f"x{i}", root[i] - radius, root[i] + 2 * radius) for i in order}

    def body(v, i):
        neighbours = sum(v[i + k] for k in offsets if 0 <= i + k < size)
        return diagonal * v[i] + v[i] ** 3 / 100 - neighbours

    for i in rng.sample(range(size), size):
        model.add(body(x, i) == body(root, i))
    return model, [root[i] for i in order]


def holds(lower, upper, root):
    return all(
        lo <= x <= hi for lo, x, hi in zip(lower.tolist(), root, upper.tolist(), strict=True)
    )


@pytest.mark.parametrize(
    ("offsets", "diagonal"), [((-1, 1), 2), ((-5, -2, -1, 1), 4), ((-10, -1, 1, 10), 4)]
)
def test_sparse_newton_closes_in_on_the_root(offsets, diagonal):
    for seed in range(5):
        model, root = planted(200, seed, offsets, diagonal, Fraction(1, 4))
        box = ib.contract(model, [SPARSE])
        assert holds(*box.T, root) and (box[:, 1] - box[:, 0]).max() < 1e-10


def test_sparse_newton_never_loses_a_root_of_an_indefinite_system():
    for seed in range(60):
        diagonal, radius = Fraction(seed - 30, 10), Fraction(1, 10 ** (seed % 9))
        model, root = planted(60, seed, (-2, -1, 1)[seed % 2 :], diagonal, radius)
        assert holds(*ib.contract(model, [SPARSE]).T, root), seed


def test_a_root_is_proved_beyond_the_size_of_dense_matrices():
    model, root = planted(3000, 1, (-1, 1), 2, Fraction(1, 4))
    result = ib.solve(model, time_limit=60)
    (box,) = result.boxes
    assert result.success and box.kind == "solution" and holds(box.lower, box.upper, root)


def test_a_root_is_proved_where_sparse_elimination_fails():
    model, root = planted(80, 1, (-3, -2, -1, 1, 2), Fraction(1, 2), Fraction(1, 10**4))
    result = ib.solve(model, time_limit=60)
    (box,) = result.boxes
    assert result.success and box.kind == "solution" and holds(box.lower, box.upper, root)


def test_a_shuffled_band_is_found_again_and_a_full_row_goes_last():
    names = random.Random(1).sample(range(100), 100)
    rows = {j: names[max(0, j - 2) : j + 1] for j in range(1, 100)} | {0: names}
    equations, unknowns = banded_order(rows, list(range(100)))
    places = {unknown: place for place, unknown in enumerate(unknowns)}
    assert equations[-1] == 0
    assert all(abs(places[i] - k) <= 3 for k, j in enumerate(equations[:-1]) for i in rows[j])

"""A model whose parts share no variable is optimised part by part."""

import math
import random

import mpmath
import pytest
from support import hard, oracle

import ibbpy as ib
from ibbpy.run import sum_of_minima


def wells(count, shift=0):
    model = ib.Model()
    x = model.var("x", -5, 5, shape=count)
    model.minimize((x**4 - 16 * x**2 + 5 * x).sum() + shift)
    return model


def well():
    x = mpmath.findroot(lambda x: 4 * x**3 - 32 * x + 5, -3)
    return x**4 - 16 * x**2 + 5 * x


def test_nodes_grow_in_proportion_to_the_parts():
    few, many = ib.optimize(wells(10)), ib.optimize(wells(100))
    assert many.success and many.lower <= 100 * well() <= many.upper
    assert many.nodes <= 11 * few.nodes
    assert many.x == pytest.approx(-2.9035, abs=1e-3)
    assert many.stats["hc4"]["calls"] == many.nodes


@pytest.mark.parametrize("shift", [0, 391.66, 1e9])
@pytest.mark.parametrize("gaps", [(1e-6, 1e-6), (0, 1e-7), (1e-3, 0)])
def test_the_gap_is_that_of_the_sum_even_where_it_cancels(shift, gaps):
    result = ib.optimize(wells(5, shift), abs_eps=gaps[0], rel_eps=gaps[1], finders="midpoint")
    assert result.success and result.lower <= 5 * well() + shift <= result.upper
    assert result.upper - result.lower <= max(gaps[0], gaps[1] * abs(result.upper))


@pytest.mark.parametrize("rigor", [False, True])
def test_random_parts_agree_with_one_tree(rigor):
    for seed in range(40):
        rng, model = random.Random(seed), ib.Model()
        x = list(model.var("x", -2, 3, shape=7))
        rng.shuffle(x)
        model.add(x[0] * x[1] == rng.uniform(-1, 1))
        model.add(x[2] + x[3] <= rng.random())
        objective = x[0] + x[1] ** 2 - x[2] - 2 * x[3] + ib.sin(3 * x[4]) * x[4] + rng.random()
        rng.choice([model.minimize, model.maximize])(objective + rng.randint(0, 1) * x[5])
        split, whole = (ib.optimize(model, decompose=d, rigor=rigor) for d in (True, False))
        assert split.success and max(split.lower, whole.lower) <= min(split.upper, whole.upper)
        assert oracle.is_feasible(model, split.x)
        assert split.fun == pytest.approx(whole.fun, abs=1e-4)


@pytest.mark.parametrize(
    ("objective", "constraint", "status"),
    [
        ("x^2 + z^2", "exp(z) <= -1", "infeasible"),
        ("x^3 + z^2", "exp(z) <= -1", "infeasible"),
        ("x^3 + z^2", "z >= 1", "unbounded"),
    ],
)
def test_one_part_can_decide_the_status(objective, constraint, status):
    text = f"variables x; z; minimize {objective}; constraints {constraint}; end"
    assert ib.optimize(ib.parse(text)).status == status


@pytest.mark.parametrize(("limit", "value"), [("node_limit", 50), ("time_limit", 0.5)])
def test_a_limit_finds_every_part_with_bounds(limit, value):
    model = hard.model()
    model.minimize(model._objective + (model.var("w", -3, 3) - 1) ** 2)
    result = ib.optimize(model, **{limit: value})
    assert result.status == limit and -math.inf < result.lower <= hard.OPTIMUM <= result.upper < 1
    assert limit != "node_limit" or result.nodes == value


def test_a_plug_in_sees_all_the_variables():
    class Guess(ib.Finder):
        def propose(self, node):
            return [-2.9] * 3

    assert ib.optimize(wells(3), finders=[Guess], node_limit=1).x.tolist() == [-2.9] * 3


@pytest.mark.parametrize("options", [{}, {"abs_eps": 1e-7, "rel_eps": 0, "finders": "midpoint"}])
def test_parts_that_are_put_away_between_searches_give_the_same_optimum(monkeypatch, options):
    monkeypatch.setattr(sum_of_minima, "MOST_AT_HAND", 1)
    result = ib.optimize(wells(5, 391.66), **options)
    assert result.success and result.lower <= 5 * well() + 391.66 <= result.upper
    assert result.x == pytest.approx(-2.9035, abs=1e-3)
    assert result.stats["hc4"]["calls"] == result.nodes


def test_parts_that_are_put_away_take_a_start_and_a_checkpoint(monkeypatch, tmp_path):
    monkeypatch.setattr(sum_of_minima, "MOST_AT_HAND", 1)
    model, path = wells(4), tmp_path / "saved"
    options = {"contractors": "hc4", "finders": "midpoint", "rel_eps": 1e-3, "checkpoint": path}
    result = ib.optimize(model, x0=[1, 2, 3, 4], node_limit=0, **options)
    assert result.x.tolist() == [1, 2, 3, 4]
    for _ in range(20):
        earlier, result = result, ib.optimize(model, resume=path, node_limit=40, **options)
        assert earlier.lower <= result.lower <= 4 * well() <= result.upper <= earlier.upper
        if result.success:
            break
    assert result.success and result.stats["resume"]["calls"] > 2


def test_a_callback_can_stop_the_search_of_the_roots():
    result = ib.optimize(wells(20), contractors="hc4", callback=lambda progress: True)
    assert result.status == "interrupted" and result.nodes < 20

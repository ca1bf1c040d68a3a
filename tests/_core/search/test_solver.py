"""The search for every solution, on random systems with known roots."""

import random

import pytest
from support import covers
from support.random_systems import with_all_roots_known, with_planted_root

import ibbpy as ib


def random_strategy(rng):
    return {
        "contractors": rng.sample(list(ib.contractors), rng.randint(0, 3)),
        "bisector": rng.choice(list(ib.bisectors)),
        "selector": rng.choice(list(ib.selectors)),
    }


def check_planted_root(seed):
    """Returns the kinds of box at the root, and the count of proofs confirmed in high precision."""
    model, root = with_planted_root(seed)
    rng = random.Random(seed)
    options = random_strategy(rng) if seed % 3 else {}
    options |= {"node_limit": rng.choice([1, 3, 200, 200]), "eps_x": rng.choice([1e-6, 0.01, 0])}
    result = ib.solve(model, seed=seed, **options)
    kinds = covers.kinds_at(result.boxes, root)
    assert kinds, seed
    if kinds.count("solution") > 1:
        assert result.solutions[0].parameters, seed
    for box in result.boxes.of_kind("inner")[:3]:
        if covers.holds(box, point := covers.sample(box, rng)):
            assert covers.is_solution(model, point, slack=1e-70), seed
    confirmed = 0
    for box in result.solutions[:2]:
        if max(abs(box.mid)) < 100 and (limit := covers.newton_limit(model, box, rng)):
            assert covers.holds(box, limit, slack=1e-60), seed
            assert covers.is_solution(model, limit, slack=1e-40), seed
            confirmed += 1
    return kinds, confirmed


def test_a_planted_root_is_never_lost_and_no_proof_is_false():
    outcomes = [check_planted_root(seed) for seed in range(600)]
    assert sum("solution" in kinds for kinds, _ in outcomes) > 120
    assert sum("inner" in kinds for kinds, _ in outcomes) > 10
    assert sum(confirmed for _, confirmed in outcomes) > 150


def check_all_roots(seed):
    model, roots = with_all_roots_known(seed)
    rng = random.Random(seed)
    options = random_strategy(rng) | {"node_limit": 500} if seed % 2 else {}
    result = ib.solve(model, **options)
    for box in result.solutions:
        assert sum(covers.holds(box, root) for root in roots) == 1, seed
    for root in roots:
        kinds = covers.kinds_at(result.boxes, root)
        assert kinds and kinds.count("solution") <= 1, seed
        if not options and max(map(abs, root)) < model.variables[0].upper:
            assert kinds == ["solution"], seed
    return len(result.solutions)


def test_each_known_root_is_reported_once_and_nothing_else():
    assert sum(map(check_all_roots, range(200))) > 400


@pytest.mark.parametrize("contractors", [[], ["hc4"], ["krawczyk"]])
def test_a_root_on_a_cut_in_every_variable_is_reported_once(contractors):
    model = covers.system("x[3] in [-1,1]", "x(1) = x(2)^2/3; x(2) = x(3)^2/3; x(3) = x(1)^2/3")
    result = ib.solve(model, contractors=contractors)
    assert (result.status, result.x.tolist()) == ("complete", [[0, 0, 0]])


def test_thousands_of_roots_are_each_reported_once():
    result = ib.solve(covers.system("x in [0,10000]", "sin(x) = 0"), contractors=["newton"])
    assert (result.x[:, 0] / 3.141592653589793).round(6).tolist() == list(range(3184))


def test_every_component_takes_a_system_with_no_variable():
    model = ib.Model()
    for selector in ib.selectors:
        result = ib.solve(model, selector=selector, contractors=list(ib.contractors))
        assert (result.status, result.x.shape) == ("complete", (1, 0))

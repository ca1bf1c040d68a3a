import math

import pytest
from support import oracle
from support.random_models import planted
from support.workers import build, worker_for

import ibbpy as ib


def search(model, option, seed=1):
    worker = worker_for(model, seed)
    build(ib.finders, option, worker).apply(worker.tape.box)
    return worker.incumbent


@pytest.mark.parametrize("name", list(ib.finders))
def test_every_accepted_point_is_feasible_and_as_good_as_claimed(name):
    found = 0
    for seed in range(1500):
        model = planted(seed, unbounded=False).model
        best = search(model, name, seed)
        if best.value < math.inf:
            assert oracle.is_feasible(model, best.point), seed
            assert oracle.objective(model, best.point) - 1e-70 <= best.value, seed
            found += 1
    assert found > 300


def test_in_hc4_finds_a_region_that_the_midpoint_misses():
    model = ib.parse("""variables x in [-9,9]; z in [0,9]; minimize z;
        constraints x^2 >= 80; x*z <= 100; exp(z) + z <= 1.5; end""")
    assert search(model, "midpoint").value == math.inf
    assert all(search(model, "in-hc4", seed).value == 0 for seed in range(20))


def test_inner_polytope_solves_a_linear_program_with_an_equation():
    model = ib.parse("""variables x[3] in [0,9]; minimize (-1,-2,0)*x;
        constraints (1,1,1)*x = 4; x(2) - 0.1*x(1) <= 1.8; end""")
    assert search(model, "inner-polytope").value == pytest.approx(-6, abs=1e-7)


@pytest.mark.parametrize(
    ("text", "guess"),
    [
        ("x in [0,1]; minimize x; constraints x >= 0.3; end", 0.3),  # the double is below 3/10
        ("x in [0,1]; minimize x; constraints x > 0.5; end", 0.5),
        ("x in [-1,1]; minimize x/x;", 0.0),
        ("x in [-1,1]; minimize x; constraints 0*ln(x) <= 1; end", -0.5),
        ("x; minimize atan(x);", math.inf),
        ("x; minimize 1;", math.nan),
    ],
)
def test_a_guess_that_is_not_feasible_is_refused(text, guess):
    class Guess(ib.Finder):
        def propose(self, node):
            return [guess]

    assert search(ib.parse("variables " + text), Guess).value == math.inf


def test_a_guess_is_moved_inside_bounds_that_are_rounded_inward():
    class Guess(ib.Finder):
        def propose(self, node):
            return node.lower

    model = ib.parse("variables x in [0.3,1]; minimize x;")
    assert search(model, Guess).point == [math.nextafter(0.3, 1)]

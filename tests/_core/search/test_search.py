"""The node loop: its order, its limits, and its answers on random models."""

import itertools
import os
import random
import signal
import threading

import pytest
from support import hard, oracle
from support.random_models import planted

import ibbpy as ib


def test_random_strategies_never_contradict_a_planted_point():
    solved = 0
    for seed in range(600):
        model, _, value = planted(seed)
        rng = random.Random(seed)
        result = ib.optimize(
            model,
            contractors=rng.sample(list(ib.contractors), rng.randint(0, 3)),
            bisector=rng.choice(list(ib.bisectors)),
            selector=rng.choice(list(ib.selectors)),
            finders=rng.sample(list(ib.finders), 2),
            node_limit=rng.choice([1, 2, 3, 300, 300, 300]),
            seed=seed,
        )
        assert result.lower <= value + 1e-70, seed
        assert result.lower <= result.upper, seed
        if result.x is not None and max(abs(result.x)) < 100:
            assert oracle.is_feasible(model, result.x), seed
            assert oracle.objective(model, result.x) - 1e-70 <= result.upper, seed
        solved += result.success
    assert solved > 250


def splits(selector):
    """The depth and the bound of each node that is split, in order."""
    seen = []

    class Recorder(ib.Bisector):
        def choose(self, node):
            seen.append((node.depth, node.objective.lo))
            return node.depth % 2

    model = ib.parse("variables x[2] in [-3,4]; minimize x(1)^2*x(2)^2 - x(1)*x(2) + sin(5*x(1));")
    options = {"contractors": [], "finders": [], "node_limit": 201}
    ib.optimize(model, bisector=Recorder, selector=selector, **options)
    assert len(seen) == 100
    return seen


def test_lb_splits_nodes_in_the_order_of_their_bounds():
    bounds = [bound for _, bound in splits("lb")]
    assert bounds == sorted(bounds)
    assert len(set(bounds)) > 30


def test_feasible_diving_follows_the_child_with_the_smaller_bound():
    assert [depth for depth, _ in splits("feasible-diving")[:40]] == list(range(40))
    lows = []

    class Recorder(ib.Bisector):
        def choose(self, node):
            lows.append(node.lower[0])
            return 0

    model = ib.parse("variables x in [0,16]; minimize -x;")
    ib.optimize(model, bisector=Recorder, selector="fd", contractors=[], finders=[], node_limit=9)
    assert len(lows) == 4
    assert all(a < b for a, b in itertools.pairwise(lows))


def test_one_seed_always_gives_the_same_tree():
    model = ib.parse("""variables x[3] in [1,5]; minimize x(1)*x(3)*(x(1) + x(2)) + x(3);
        constraints x(1)*x(2)*x(3) >= 25; x'*x = 30; end""")
    runs = [ib.optimize(model, seed=seed) for seed in (7, 7, 8)]
    first, again, other = ((run.nodes, run.upper, list(run.x)) for run in runs)
    assert first == again != other


@pytest.mark.parametrize(
    ("limit", "value"),
    [
        *(("node_limit", count) for count in (0, 1, 2, 50)),
        *(("time_limit", seconds) for seconds in (0, 0.2)),
        *(("memory_limit", megabytes) for megabytes in (0, 0.1)),
    ],
)
def test_a_limit_ends_the_run_with_valid_bounds(limit, value):
    result = ib.optimize(hard.model(), **{"time_limit": 60, limit: value})
    assert result.status == limit
    assert not result.success
    assert result.lower <= hard.OPTIMUM <= result.upper
    assert limit != "node_limit" or result.nodes == value


def test_the_search_lets_other_threads_run_and_stops_at_ctrl_c():
    model = hard.model()
    threading.Timer(0.5, os.kill, (os.getpid(), signal.SIGINT)).start()
    result = ib.optimize(model, time_limit=60)
    assert result.status == "interrupted"
    assert -22.1 < result.lower <= hard.OPTIMUM <= result.upper < 1e-9


def test_boxes_that_rounding_cannot_decide_do_not_hold_up_the_rest():
    # The first dive ends at the roots, in boxes that are too thin to hold a provable point.
    model = ib.parse("""variables t in [100,1000]; s; minimize s; constraints
        g = 4510067.114*exp(-7548.119/t)*t + 0.0033557*t - 2020510067.114*exp(-7548.119/t) - 1;
        g <= s; -g <= s;
        end""")
    assert ib.optimize(model, preset="classic").success


@pytest.mark.parametrize(
    "text",
    [
        "x in [0,1]; minimize x; constraints (x - 0.1)^2 <= 0; end",
        "x in [0,1]; z in [0,1]; minimize x; constraints (x - 0.1)^2 <= 0; z^2 <= 2; end",
    ],
)
def test_a_gap_that_no_split_can_close_ends_as_undecided(text):
    result = ib.optimize(ib.parse("variables " + text), time_limit=60)
    assert result.status == "undecided"
    assert 0.099 < result.lower <= 0.1 <= result.upper

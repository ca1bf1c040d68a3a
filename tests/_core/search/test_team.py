"""Several threads on one tree, and several searches at once."""

import os
import random
import signal
import threading
from concurrent.futures import ThreadPoolExecutor

import mpmath
import pytest
from support import covers, hard, oracle
from support.random_models import planted

import ibbpy as ib

# Its 441 roots are the points (i pi, j pi).
GRID = covers.system("x in [-32,32]; z in [-32,32]", "sin(x) = 0; sin(x + z) = 0")


def test_random_strategies_never_contradict_a_planted_point():
    solved = 0
    for seed in range(200):
        model, _, value = planted(seed)
        rng = random.Random(seed)
        result = ib.optimize(
            model,
            contractors=rng.sample(list(ib.contractors), rng.randint(0, 2)),
            selector=rng.choice(list(ib.selectors)),
            node_limit=rng.choice([3, 30, 300]),
            threads=rng.randint(2, 4),
        )
        assert result.lower <= min(value + 1e-70, result.upper), seed
        if result.x is not None and max(abs(result.x)) < 100:
            assert oracle.is_feasible(model, result.x), seed
            assert oracle.objective(model, result.x) - 1e-70 <= result.upper, seed
        solved += result.success
    assert solved > 80


@pytest.mark.parametrize("threads", [2, 5])
def test_each_root_is_reported_once(threads):
    announced = []
    result = ib.solve(GRID, threads=threads, on_solution=announced.append)
    assert result.success and len(result.solutions) == len(announced) == 441
    found = {tuple(round(x / mpmath.pi) for x in box.mid) for box in result.solutions}
    assert len(found) == 441
    assert result.stats["hc4"]["calls"] == result.nodes


def test_a_stopped_cover_loses_no_root():
    result = ib.solve(GRID, threads=3, solution_limit=100)
    assert (result.status, len(result.solutions)) == ("solution_limit", 100)
    for i in range(-10, 11):
        for j in range(-10, 11):
            assert covers.kinds_at(result.boxes, (i * mpmath.pi, j * mpmath.pi))


def test_all_minimizers_are_covered():
    model = ib.parse("variables x in [-2,2]; z in [-2,2]; minimize (x^2 - 1)^2 + (z^2 - 1)^2;")
    result = ib.optimize(model, all_minimizers=True, threads=3)
    assert result.success
    assert all(covers.kinds_at(result.boxes, (x, z)) for x in (-1, 1) for z in (-1, 1))


@pytest.mark.parametrize(
    ("limit", "value"), [("node_limit", 0), ("node_limit", 200), ("time_limit", 0.2)]
)
def test_a_limit_stops_every_thread(limit, value):
    before = threading.active_count()
    result = ib.optimize(hard.model(), threads=3, **{limit: value})
    assert result.status == limit and result.lower <= hard.OPTIMUM <= result.upper
    assert limit != "node_limit" or result.nodes == value
    assert threading.active_count() == before


def test_ctrl_c_stops_every_thread():
    threading.Timer(0.5, os.kill, (os.getpid(), signal.SIGINT)).start()
    result = ib.optimize(hard.model(), threads=3, time_limit=60)
    assert result.status == "interrupted" and -22.1 < result.lower <= hard.OPTIMUM <= result.upper


def test_each_thread_has_its_own_plug_in_and_its_exception_comes_out():
    owners = {}

    class FailsAbroad(ib.Finder):
        def propose(self, node):
            assert owners.setdefault(self, threading.get_ident()) == threading.get_ident()
            if threading.current_thread() is not threading.main_thread():
                raise ZeroDivisionError

    with pytest.raises(ZeroDivisionError):
        ib.optimize(hard.model(), threads=2, finders=[FailsAbroad], time_limit=60)
    assert len(owners) == 2


def test_the_shared_selector_s_exception_comes_out():
    class Fails(ib.Selector):
        def priority(self, node):
            return 1 / (node.depth < 5)

    with pytest.raises(ZeroDivisionError):
        ib.optimize(hard.model(), threads=2, selector=Fails, time_limit=60)


def test_searches_from_several_threads_do_not_disturb_each_other():
    model = hard.model()

    def trees(seed):
        best, roots = ib.optimize(model, node_limit=150, seed=seed), ib.solve(GRID, seed=seed)
        return best.lower, best.upper, roots.nodes, roots.boxes.lower.tolist()

    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(trees, range(8))) == list(map(trees, range(8)))

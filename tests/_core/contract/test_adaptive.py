"""A contractor under `adaptive` runs as often as it gains."""

from support import hard

import ibbpy as ib


def calls(model, name, **options):
    contractors = ["hc4", {"name": "adaptive", "of": name, "generosity": 1000}]
    result = ib.optimize(model, contractors=contractors, finders="midpoint", **options)
    return result.stats[f"adaptive/{name}"]["calls"], result.stats["adaptive"]["calls"]


def test_one_that_gains_nothing_seldom_runs_but_is_never_dropped():
    early, late = (calls(hard.model(), "3bcid", node_limit=n)[0] for n in (5000, 10_000))
    assert early < late < 200


def test_one_that_gains_much_always_runs():
    model = ib.parse("variables x[6] in [-4,5]; minimize sum(i=1:5, (x(i)*x(i+1) - 1)^2 - x(i));")
    turns, offers = calls(model, "polytope-hull", node_limit=3000)
    assert turns > offers / 2 > 100


def test_effort_is_counted_in_work_so_that_runs_repeat():
    assert len({calls(hard.model(), "acid", node_limit=3000) for _ in range(3)}) == 1

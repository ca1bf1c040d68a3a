"""What an open node takes, and what a search does when it is short of room."""

import pytest
from support import hard

import ibbpy as ib
from ibbpy.run.optimize import run
from ibbpy.run.options import resolve

CHEAP = {"contractors": "hc4", "bisector": "lf", "finders": "midpoint", "selector": "lb"}


@pytest.mark.parametrize("split_point", ["midpoint", "relaxation"])
def test_an_open_node_takes_16_bytes_per_variable_and_128(split_point):
    seen = []
    options = CHEAP | {"memory_limit": 20, "node_limit": 200_000, "split_point": split_point}
    run(hard.model(), resolve(options), lambda progress: seen.append(progress.open_nodes))
    # A tenth is kept for depth-first search, and memory comes in chunks.
    assert 0.89 < max(seen) * (16 * 12 + 128) / (20 * 2**20) < 1


@pytest.mark.parametrize("threads", [1, 3])
def test_near_the_memory_limit_the_search_turns_depth_first(threads):
    model = ib.parse("variables x in [0,3]; z in [0,3]; minimize x^2 - 2*x*z + z^2;")
    options = CHEAP | {"abs_eps": 0.005, "threads": threads}
    free, cramped = (ib.optimize(model, memory_limit=limit, **options) for limit in (100, 0.5))
    assert free.nodes > 5 * 2**19 / 160  # far more than half a megabyte holds
    assert cramped.success and cramped.lower <= 0 <= cramped.upper


def test_a_search_that_is_stopped_while_depth_first_keeps_its_bounds():
    for nodes in (100_000, 120_001):
        result = ib.optimize(hard.model(), memory_limit=8, node_limit=nodes, **CHEAP)
        assert result.status == "node_limit" and result.lower < -1


def test_a_breadth_first_cover_turns_depth_first_too():
    text = "variables x in [0,3]; z in [0,3]; constraints x^2 - 2*x*z + z^2 = -0.002; end"
    result = ib.solve(ib.parse(text), contractors="hc4", selector="bfs", memory_limit=0.3)
    assert result.status == "infeasible" and result.nodes > 20_000

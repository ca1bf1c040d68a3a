"""Each selector's choices, against a search that is replayed in exact rationals."""

from collections import Counter
from dataclasses import dataclass
from fractions import Fraction
from itertools import combinations
from math import dist, inf

import pytest

import ibbpy as ib

TEXT = """variables x in [0,8]; z in [0,8];
    minimize x^2 + 1.125*z^2 - x*z - 289/128*x - 3137/1024*z + 16;
    constraints x + 2*z <= 11; end"""
GAP = Fraction(1, 2)


def objective(x, z, x_other, z_other):
    """With the other end in the falling terms, this is an end of the natural enclosure."""
    rising = x * x + Fraction(9, 8) * z * z + 16
    return (
        rising - x_other * z_other - Fraction(289, 128) * x_other - Fraction(3137, 1024) * z_other
    )


@dataclass
class Node:
    low: tuple
    high: tuple
    depth: int
    lb: Fraction
    ub: Fraction
    last_find: int
    biased_ub: Fraction = 0

    @property
    def middle(self):
        return tuple((a + b) / 2 for a, b in zip(self.low, self.high, strict=True))

    @property
    def feasible_share(self):
        least, most = (x + 2 * z for x, z in (self.low, self.high))
        return min(1, max(0, (11 - least) / (most - least)))


class Replay:
    """No contractor, the midpoint as the only finder, and the variables split in turn."""

    def __init__(self):
        self.open, self.children, self.best, self.finds = {}, [], inf, 0
        self.bound((Fraction(0),) * 2, (Fraction(8),) * 2, Node((), (), -1, -inf, inf, 0))

    def bound(self, low, high, parent):
        ub = min(objective(*high, *low), parent.ub, self.best - GAP)
        node = Node(low, high, parent.depth + 1, objective(*low, *high), ub, parent.last_find)
        x, z = node.middle
        if x + 2 * z <= 11 and node.lb < self.best - GAP and objective(x, z, x, z) < self.best:
            self.best, self.finds = objective(x, z, x, z), self.finds + 1
            node.last_find = self.finds
        self.open[low, high] = node
        self.open = {box: n for box, n in self.open.items() if n.lb < self.best - GAP}

    def split(self, node):
        del self.open[node.low, node.high]
        before = set(self.open)
        cut = node.middle[node.depth % 2]

        def at_cut(end):
            return (end[0], cut) if node.depth % 2 else (cut, end[1])

        self.bound(node.low, at_cut(node.high), node)
        self.bound(at_cut(node.low), node.high, node)
        self.children = [child for box, child in self.open.items() if box not in before]
        for child in self.children:
            child.biased_ub = self.biased_ub(child)

    def biased_ub(self, node):
        """The categories of section 3.1 of the paper."""
        cutoff = self.best - GAP
        if node.last_find == self.finds:
            return min(node.ub, cutoff)
        return self.best - Fraction(9, 10) * GAP if node.ub == cutoff else node.ub

    def c3(self, node):
        return (1 if self.best == inf else self.best - node.lb) / (node.ub - node.lb)

    def c5(self, node):
        return self.c3(node) * node.feasible_share


def turns(selector):
    """For each split that the solver made: the replay just before it, and the chosen node."""
    boxes = []

    class InTurn(ib.Bisector):
        def choose(self, node):
            boxes.append((tuple(node.lower), tuple(node.upper)))
            return node.depth % 2

    options = {"contractors": [], "finders": "midpoint", "abs_eps": float(GAP), "rel_eps": 0}
    ib.optimize(ib.parse(TEXT), bisector=InTurn, selector=selector, node_limit=121, **options)
    assert len(boxes) == 60
    replay = Replay()
    for box in boxes:
        node = replay.open[box]
        yield replay, node
        replay.split(node)


def is_least(key, replay, node):
    return key(replay, node) == min(key(replay, other) for other in replay.open.values())


KEYS = {
    "lb": lambda _, node: node.lb,
    "ub": lambda _, node: (node.ub, node.lb),
    "lb+ub": lambda _, node: node.lb + node.ub,
    "c3": lambda replay, node: -replay.c3(node),
    "c5": lambda replay, node: -replay.c5(node),
    "c7": lambda replay, node: node.lb / replay.c5(node) if replay.c5(node) else node.lb * inf,
    "dfs": lambda _, node: (-node.depth, node.lb),
    "bfs": lambda _, node: (node.depth, node.lb),
}
SECOND_KEYS = {
    "lbvub": lambda _, node: (node.biased_ub, node.lb),
    "lbvub0": KEYS["ub"],
    "lbvfub": lambda _, node: (not node.last_find, node.ub, node.lb),
    "lbvmid": lambda _, node: objective(*node.middle, *node.middle),
    "lbvc3": KEYS["c3"],
    "lbvc5": KEYS["c5"],
    "lbvc7": KEYS["c7"],
}


def keys_followed(selector, keys):
    followed = set(keys)
    for turn in turns(selector):
        followed = {name for name in followed if is_least(keys[name], *turn)}
    return followed


def test_every_selector_is_covered():
    assert {*KEYS, *SECOND_KEYS, "kbfs", "feasible-diving", "spread"} == set(ib.selectors)


@pytest.mark.parametrize("name", KEYS)
def test_a_selector_follows_its_own_key_and_no_other(name):
    assert keys_followed(name, KEYS) == {name}


@pytest.mark.parametrize("name", SECOND_KEYS)
def test_the_probability_is_that_of_the_second_key(name):
    keys = SECOND_KEYS | {"lb": KEYS["lb"]}
    assert keys_followed({"name": name, "probability": 1}, keys) == {name}
    assert keys_followed({"name": name, "probability": 0}, keys) == {"lb"}


@pytest.mark.parametrize("name", SECOND_KEYS)
def test_both_heaps_serve_the_same_nodes(name):
    served = Counter(
        (is_least(KEYS["lb"], *turn), is_least(SECOND_KEYS[name], *turn)) for turn in turns(name)
    )
    assert served[False, False] == 0
    assert served[True, False] >= 3 and served[False, True] >= 3


@pytest.mark.parametrize("k", [1, 3, 1000])
def test_kbfs_splits_the_k_best_nodes_before_their_children(k):
    cycle = []
    for replay, node in turns({"name": "kbfs", "k": k}):
        cycle = [other for other in cycle if other in replay.open.values()]
        cycle = cycle or sorted(replay.open.values(), key=lambda other: other.lb)[:k]
        assert node == cycle[0]


def test_feasible_diving_follows_the_better_child_and_then_takes_the_best_node():
    dives = 0
    for replay, node in turns("feasible-diving"):
        children = replay.children
        assert node.lb == min(other.lb for other in children or replay.open.values())
        dives += not children
    assert dives > 1


def first_solutions(selector, count):
    found = []
    grid = ib.parse("variables x in [1,99]; z in [1,99]; constraints sin(x) = 0; sin(z) = 0; end")
    ib.solve(grid, selector=selector, solution_limit=count, on_solution=found.append)
    return [box.mid for box in found]


def test_spread_keeps_early_solutions_apart_and_dfs_does_not():
    def least_distance(points):
        return min(dist(a, b) for a, b in combinations(points, 2))

    # Of eight points in a square of side 94, two are within 49 of each other.
    assert least_distance(first_solutions("spread", 8)) > 20
    assert least_distance(first_solutions("dfs", 8)) < 4


def test_spread_goes_on_to_find_every_solution():
    assert len(first_solutions("spread", None)) == 31 * 31

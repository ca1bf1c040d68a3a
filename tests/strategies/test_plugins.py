"""Components written in Python, of each kind."""

import math

import numpy as np
import pytest
from support import hard

import ibbpy as ib

# The default preset would close it at the root, and ask no bisector or selector.
BOWL = "variables x in [-4,4]; z in [-4,4]; minimize (x - 1)^2 + (z + 2)^2 + x*z/2;"
BOWL_MINIMUM = -1.4  # at (1.6, -2.4)


def solve(**options):
    result = ib.optimize(ib.parse(BOWL), preset="classic", **options)
    assert result.success
    assert result.lower <= BOWL_MINIMUM <= result.upper
    return result


def test_a_registered_bisector_runs_under_its_name():
    @ib.bisectors.register("Widest")
    class Widest(ib.Bisector):
        """The widest variable."""

        def choose(self, node) -> int:
            return np.argmax(node.upper - node.lower)

    result = solve(bisector="WIDEST")
    assert result.nodes == solve(bisector="lf").nodes != solve(bisector="rr").nodes
    assert result.stats["widest"]["calls"] == result.nodes // 2
    assert ib.bisectors["widest"] == "The widest variable."


def test_a_contractor_narrows_and_discards():
    class Stationary(ib.Contractor):
        def __init__(self, radius):
            self.box = np.array([[1.6], [-2.4]]) + np.array([-radius, radius])

        def contract(self, node):
            misses = (node.upper < self.box[:, 0]) | (node.lower > self.box[:, 1])
            return self.EMPTY if misses.any() else self.box

    class Refuter(ib.Contractor):
        def contract(self, node):
            return self.EMPTY

    result = solve(contractors=[{"name": Stationary, "radius": 1e-9}], finders="midpoint")
    assert (result.nodes, result.stats["Stationary"]["reductions"]) == (1, 1)
    assert ib.optimize(ib.parse(BOWL), contractors=[Refuter], finders=[]).status == "infeasible"


def test_a_relaxation_gives_rows_to_polytope_hull():
    class Tangent(ib.Relaxation):
        def relax(self, node):
            return [[3, 4]], [25]

    model = ib.parse("variables x[2] in [0,5]; maximize (3,4)*x; constraints x'*x <= 25; end")
    hull = {"name": "polytope-hull", "relaxations": [Tangent]}
    result = ib.optimize(model, contractors=[hull], finders=[], node_limit=1)
    assert 25 <= result.upper < 25 + 1e-9
    assert result.stats["polytope-hull/Tangent"]["rows"] == 1


@pytest.mark.parametrize("sign", [1, -1], ids=["breadth-first", "depth-first"])
def test_a_selector_orders_the_nodes(sign):
    depths = []

    class ByDepth(ib.Selector):
        def priority(self, node):
            return sign * node.depth

    class Recorder(ib.Bisector):
        def choose(self, node):
            depths.append(node.depth)
            return node.depth

    options = {"selector": ByDepth, "contractors": [], "finders": [], "node_limit": 15}
    ib.optimize(hard.model(), bisector=Recorder, **options)
    assert depths == ([0, 1, 1, 2, 2, 2, 2] if sign == 1 else list(range(7)))
    solve(selector=ByDepth)


def test_a_finder_may_propose_several_points():
    class Guesses(ib.Finder):
        def propose(self, node):
            return [[0, 0], [1.6, -2.4], [99, 99]] if node.depth == 0 else None

    result = solve(finders=[Guesses])
    assert list(result.x) == [1.6, -2.4]
    assert result.stats["Guesses"]["improvements"] == 2


KINDS = {
    "contractors": (ib.Contractor, "contract"),
    "relaxations": (ib.Relaxation, "relax"),
    "bisector": (ib.Bisector, "choose"),
    "selector": (ib.Selector, "priority"),
    "finders": (ib.Finder, "propose"),
}


def run_with(kind, method):
    base, name = KINDS[kind]
    options = {kind: type("Mine", (base,), {name: method})}
    if kind == "relaxations":
        options = {"contractors": {"name": "polytope-hull", **options}}
    return ib.optimize(ib.parse(BOWL), preset="classic", **options)


@pytest.mark.parametrize("kind", KINDS)
def test_an_exception_comes_out_as_it_was_raised(kind):
    with pytest.raises(ZeroDivisionError):
        run_with(kind, lambda self, node: 1 / 0)


@pytest.mark.parametrize("kind", KINDS)
def test_ctrl_c_inside_a_plugin_keeps_the_result(kind):
    def interrupt(self, node):
        raise KeyboardInterrupt

    result = run_with(kind, interrupt)
    assert result.status == "interrupted"
    assert result.lower <= BOWL_MINIMUM <= result.upper


@pytest.mark.parametrize(
    ("kind", "reply"),
    [
        *[("bisector", reply) for reply in (2, -1, 0.0, None, np.array([0, 1]))],
        *[("contractors", reply) for reply in (None, True, [0, 1], [[0, math.nan], [0, 1]])],
        *[("relaxations", reply) for reply in (1, ([[1]], [1]), ([[1, 1]], [1, 2]))],
        *[("selector", reply) for reply in (None, math.nan, "1")],
        *[("finders", reply) for reply in ([1], "here")],
    ],
)
def test_a_senseless_reply_is_an_error_that_names_the_plugin(kind, reply):
    with pytest.raises(ib.PluginError, match="Mine must return"):
        run_with(kind, lambda self, node: reply)


def test_registration_mistakes():
    with pytest.raises(ib.OptionError, match="built-in bisector"):
        ib.bisectors.register("SSUM")
    with pytest.raises(ib.OptionError, match=r"subclass of ib\.Bisector"):
        ib.bisectors.register("mine")(dict)
    with pytest.raises(ib.OptionError, match=r"Mine must define choose$"):
        ib.bisectors.register("mine")(type("Mine", (ib.Bisector,), {}))
    with pytest.raises(ib.OptionError, match="takes a name"):
        ib.bisectors.register(ib.Bisector)

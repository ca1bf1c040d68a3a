"""Systems whose solutions fill a region, a surface or a curve."""

import math
import random
import subprocess
import sys
from fractions import Fraction

import mpmath
import pytest
from support import covers
from support.covers import kinds_at, system

import ibbpy as ib
from ibbpy.compiled.recipe import variant_flags

SQUARE = "x in [-2,2]; z in [-2,2]"


def area(boxes):
    return (boxes.upper - boxes.lower).prod(axis=1).sum()


def test_a_paving_brackets_the_area_of_a_ring():
    result = ib.solve(system(SQUARE, "x^2 + z^2 <= 2; x^2 + z^2 >= 1"), eps_x=0.01)
    inner, boundary = result.boxes.of_kind("inner"), result.boxes.of_kind("boundary")
    assert result.status == "complete" and len(inner) + len(boundary) == len(result.boxes)
    assert math.pi - 0.1 < area(inner) < math.pi < area(inner) + area(boundary) < math.pi + 0.1
    assert (boundary.upper - boundary.lower).max() <= 0.01
    for box in inner:
        for x in (box.lower[0], box.upper[0]):
            assert all(
                1 <= Fraction(x) ** 2 + Fraction(z) ** 2 <= 2 for z in (box.lower[1], box.upper[1])
            )


@pytest.mark.parametrize(
    ("bounds", "constraint", "outside"),
    [
        ("[-1,1]", "x > 0", 0),
        ("[-1,1]", "ln(x) <= 0", 0),
        ("[-1,1]", "x/x >= 0", 0),
        ("[-1,1]", "0*sqrt(x) <= 1", -1e-300),
        ("[0.1,1]", "x <= 5", math.nextafter(0.1, 0)),
    ],
)
def test_an_inner_box_has_no_point_that_is_not_a_solution(bounds, constraint, outside):
    result = ib.solve(system(f"x in {bounds}", constraint))
    assert "inner" not in kinds_at(result.boxes, [outside])
    assert "inner" in kinds_at(result.boxes, [0.3])


def test_a_bound_that_is_no_double_costs_one_sliver():
    result = ib.solve(system("x in [0.1,1]; z in [0,1]", "x + z <= 5"))
    assert result.boxes.kind.tolist() == ["inner", "boundary"]
    assert kinds_at(result.boxes, [Fraction(1, 10), 0.5]) == ["boundary"]


@pytest.mark.parametrize(
    ("variables", "constraints", "status"),
    [
        ("x", "x^2 - 7*x >= 0", "complete"),
        ("x; z", "x >= 0.1; z >= 0.1", "complete"),
        ("x", "exp(x) >= 3*exp(x/2)", "undecided"),
        ("x in [-3,3]", "sin(x)^2 + cos(x)^2 <= 1", "undecided"),
    ],
)
def test_tails_and_flat_regions_do_not_make_a_paving_endless(variables, constraints, status):
    assert ib.solve(system(variables, constraints), node_limit=20_000).status == status


def test_an_equation_that_holds_on_a_region_gives_an_inner_box():
    (box,) = ib.solve(system("x in [-3,3]", "max(x, 0) = 0")).boxes
    assert (box.kind, box.lower[0], box.upper[0]) == ("inner", -3, 0)


def test_the_first_inner_box_counts_as_a_solution():
    found = []
    model = system(SQUARE, "x^2 + z^2 <= 1")
    result = ib.solve(model, solution_limit=1, on_solution=found.append)
    assert result.status == "solution_limit" and result.boxes.of_kind("inner") == found


def test_the_answer_counts_against_the_memory_limit():
    result = ib.solve(system(SQUARE, "x^2 + z^2 <= 1"), memory_limit=1)
    assert result.status == "memory_limit" and 5000 < len(result.boxes) < 2**20 / 32
    assert all(kinds_at(result.boxes, [math.cos(t) * 0.99, math.sin(t) * 0.99]) for t in range(7))


@pytest.mark.parametrize(
    ("variables", "constraints", "freedom", "point_at"),
    [
        (SQUARE, "x^2 + z^2 = 1", 1, lambda s, t: [mpmath.cos(s), mpmath.sin(s)]),
        ("x in [0.1,7]; z", "z + z^3 = x^3 + x^9", 1, lambda s, t: [s, mpmath.mpf(s) ** 3]),
        (
            "x[3] in [-2,2]",
            "x'*x = 1",
            2,
            lambda s, t: [*(mpmath.cos(t) * f(s) for f in (mpmath.cos, mpmath.sin)), mpmath.sin(t)],
        ),
        ("x in [0,9]; unused", "x^2 = 2", 1, lambda s, t: [mpmath.sqrt(2), t]),
    ],
)
def test_a_curve_or_surface_is_covered_by_parametric_proofs(
    variables, constraints, freedom, point_at
):
    model, rng = system(variables, constraints), random.Random(1)
    result = ib.solve(model)
    assert result.status == "complete"
    for _ in range(100):
        assert "solution" in kinds_at(result.boxes, point_at(rng.uniform(0.2, 6.5), rng.gauss()))
    for box in rng.choices(result.solutions, k=20):
        assert len(box.parameters) == freedom
        assert covers.holds(box, covers.newton_limit(model, box, rng))


def test_a_curve_ends_in_boundary_boxes_where_an_inequality_cuts_it():
    result = ib.solve(system(SQUARE, "x^2 + z^2 = 1; x + z >= 0"))
    ends = result.boxes.of_kind("boundary")
    assert result.status == "complete"
    assert {round(x, 5) for x in ends.mid[:, 0]} == {-0.70711, 0.70711}
    assert (result.solutions.lower.sum(axis=1) >= 0).all()


@pytest.mark.parametrize("bisector", ib.bisectors)
def test_an_inequality_that_holds_does_not_shred_a_curve(bisector):
    model = system(SQUARE, "(x^2 + z^2)^2 = 2*(x^2 - z^2); z <= 0.4")
    assert ib.solve(model, bisector=bisector, node_limit=5000).status == "undecided"


def test_a_crossing_is_never_proved():
    result = ib.solve(system(SQUARE, "(x^2 + z^2)^2 = 2*(x^2 - z^2)"))
    assert result.boxes.counts["unknown"] == 1 and kinds_at(result.boxes, [0, 0]) == ["unknown"]


def test_max_width_makes_the_pieces_small():
    solutions = ib.solve(system(SQUARE, "z = sin(x)"), max_width=0.05).solutions
    assert len(solutions) >= 80 and (solutions.upper - solutions.lower).max() < 0.06


MILLION = """
import sys
import ibbpy as ib
result = ib.solve(ib.read(sys.argv[1]), eps_x=1e-5, contractors="hc4")
print(len(result.boxes.lower), len(result.boxes.upper), len(result.boxes.kind))
print(open("/proc/self/status").read().split("VmHWM:")[1].split()[0])
"""


@pytest.mark.skipif(sys.platform != "linux", reason="it reads the peak memory from /proc")
@pytest.mark.skipif(bool(variant_flags()), reason="the sanitizers keep memory of their own")
def test_a_million_boxes_take_under_200_megabytes(tmp_path):
    (tmp_path / "disc.mbx").write_text(f"variables {SQUARE}; constraints x^2 + z^2 <= 1; end")
    command = [sys.executable, "-P", "-c", MILLION, tmp_path / "disc.mbx"]
    *counts, kilobytes = map(int, subprocess.check_output(command).split())
    assert min(counts) >= 10**6 and kilobytes * 1024 < 200e6

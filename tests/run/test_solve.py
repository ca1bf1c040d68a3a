"""Square systems, against known answers."""

import csv
import json
import math
import os
import signal
import threading
import warnings
from fractions import Fraction

import mpmath
import pytest
from support import covers
from support.covers import kinds_at, system
from support.data import CORPUS, EDGE_CASES, corpus_models

import ibbpy as ib

EXPECTED = json.loads((EDGE_CASES / "expected.json").read_text())
SQUARE = "x in [-2,2]; z in [-2,2]"
# IbexSolve, the source of the reference, reports one root of this model four times.
DISTINCT_ROOTS = {"CountercurrentReactors2-10": 16 - 3}


@pytest.mark.parametrize("preset", ib.presets)
@pytest.mark.parametrize("name", [k for k, case in EXPECTED.items() if case["job"] == "solve"])
def test_edge_cases(name, preset):
    with warnings.catch_warnings(action="ignore", category=ib.ModelWarning):
        model = ib.read(EDGE_CASES / f"{name}.mbx")
    result, case = ib.solve(model, preset=preset, time_limit=3), EXPECTED[name]
    assert result.status in ("complete", "infeasible", "undecided")
    assert all(kinds_at(result.boxes, list(map(Fraction, root))) for root in case["roots"])
    assert case["certified"][0] <= len(result.solutions) <= case["certified"][1]
    assert len(result.boxes) <= case["max_boxes"]


@pytest.mark.parametrize("path", corpus_models("systems/*"))
def test_corpus(path):
    with (CORPUS / "reference.csv").open() as file:
        row = next(row for row in csv.DictReader(file) if row["file"] == f"systems/{path.name}")
    model = ib.read(path)
    result = ib.solve(model, time_limit=60)
    assert result.status == row["ibex_status"]
    count = DISTINCT_ROOTS.get(path.stem, int(row["solutions"]))
    assert len(result.solutions) == len(result.boxes) == count
    assert all(kinds_at(result.boxes, box.mid) == ["solution"] for box in result.solutions)
    assert (result.boxes.upper - result.boxes.lower <= 1e-10 * (1 + abs(result.x))).all()
    for box in result.solutions[: 2 if len(model.variables) <= 10 else 0]:
        assert covers.holds(box, covers.newton_limit(model, box))


def test_a_root_is_refined_to_a_few_ulps():
    result = ib.solve(system(SQUARE, "x^2 + z^2 = 3; x^2 - z^2 = 1; x >= 0; z >= 0"))
    (box,) = result.solutions
    assert covers.holds(box, [mpmath.sqrt(2), 1])
    assert max(box.upper - box.lower) <= 4 * math.ulp(1)


@pytest.mark.parametrize(
    ("inequality", "status", "kinds"),
    [
        ("x >= 1", "complete", ["solution"]),
        ("x >= 1.414213562373", "complete", ["solution"]),
        ("x >= 1.414213562374", "infeasible", []),
        ("ln(x) <= 9", "complete", ["solution"]),
        ("x >= 1.41421356237309504881", "undecided", ["unknown"]),  # false by 1e-20
        ("x >= 1.41421356237309504880", "undecided", ["unknown"]),  # true by 1e-21
    ],
)
@pytest.mark.parametrize("contractors", [[], ["hc4"]])
def test_an_inequality_is_checked_on_the_proved_box(inequality, status, kinds, contractors):
    result = ib.solve(system("x in [-2,2]", f"x^2 = 2; {inequality}"), contractors=contractors)
    assert (result.status, result.boxes.kind.tolist()) == (status, kinds)


@pytest.mark.parametrize(
    ("variables", "constraints", "count"),
    [
        ("x in [0,5]; z in [0,5]", "x*z - 2*x = 0; z^2 + x = 2", 1),  # at x = 0, z = sqrt(2)
        ("x in [0,2]", "x^2 = 4; x <= 2", 1),
        ("x in [0,2]", "x^2 = 4; x < 2", 0),
        ("x in [0.1,1]", "x = 0.09999999999999999999", 0),
        ("x in [0,1]", "x + 1 = 1 - 1e-30", 0),
    ],
)
def test_a_root_on_the_edge_counts_only_if_it_is_proved_inside(variables, constraints, count):
    assert len(ib.solve(system(variables, constraints)).solutions) == count


def test_a_fixed_variable_is_no_unknown():
    (box,) = ib.solve(system("p in [0.1,0.1]; x in [0,9]", "x^2 = p")).boxes
    assert (box.kind, box.parameters) == ("solution", ())
    assert covers.holds(box, [Fraction(1, 10), mpmath.sqrt(mpmath.mpf(1) / 10)])


@pytest.mark.parametrize("relation", ["=", ">="])
def test_a_fixed_decimal_is_not_mistaken_for_the_double_beside_it(relation):
    result = ib.solve(system("p in [0.1,0.1]", f"p {relation} {0.1:.60f}"))
    assert not result.boxes.of_kind("solution", "inner")


def test_a_root_at_a_kink_is_proved():
    assert ib.solve(system("x in [-3,3]", "abs(x) + 2*x = 0")).x.tolist() == [[0]]


def test_two_roots_closer_than_eps_x_are_told_apart_if_contraction_finds_them():
    assert len(ib.solve(system("x in [-1,1]", "x^2 = 1e-16")).solutions) == 2


def test_a_box_narrower_than_eps_x_is_not_split():
    result = ib.solve(system("x in [-2,2]", "x^2 = 2"), eps_x=5)
    assert (result.nodes, result.status, len(result.boxes)) == (1, "undecided", 1)


@pytest.mark.parametrize(
    ("variables", "constraints", "unknown", "proved"),
    [
        ("x in [-5,5]", "x^4 - 4*x^3 + 6*x^2 - 4*x + 1 = 0", [[1]], 0),
        ("x in [-5,5]", "(x^3 - 3*x^2 + 3*x - 1)*(x - 1.05) = 0", [[1]], 1),
        ("x in [-5,5]", "(x - 1)^2*(x - 1.001)^2 = 0", [[1], [Fraction("1.001")]], 0),
        (SQUARE, "x^2 + z^2 = 2; x + z = 2", [[1, 1]], 0),
        (SQUARE, "(x^2 + z^2 - 1)*(x - 0.3) = 0; (x^2 + z^2 - 1)*(z - 0.2) = 0", [[0, 1]], 1),
        ("x in [-3,3]", "1/x - 1/x^2 + 1 = 0", [[0]], 2),
        ("x in [-3,3]", "sin(x)^2 + cos(x)^2 = 1", [[3]], 0),
        ("x", "exp(x) - 3*exp(x/2) + 2 = 0", [[1e300]], 2),
    ],
)
def test_what_no_split_can_decide_ends_soon_in_one_box_each(
    variables, constraints, unknown, proved
):
    result = ib.solve(system(variables, constraints), node_limit=30_000)
    assert result.status == "undecided"
    assert (len(result.solutions), len(result.boxes)) == (proved, proved + len(unknown))
    assert all(kinds_at(result.boxes, point) == ["unknown"] for point in unknown)


def test_the_box_around_a_singular_root_stays_small():
    (box,) = ib.solve(system("x in [-5,5]", "x^3 - 3*x^2 + 3*x - 1 = 0")).boxes
    assert box.upper[0] - box.lower[0] < 1e-3


@pytest.mark.parametrize(
    ("extra", "status", "count"),
    [
        ("x*z = 1", "complete", 2),  # it holds exactly at the roots
        ("x^2 + z^2 + x - z = 2", "complete", 2),  # it follows from the others
        ("x^3 = z^3 + 1e-9", "infeasible", 0),
        ("exp(x) = exp(z)", "undecided", 2),  # true, but rounding hides that
        ("exp(x) = exp(z) + 1e-30", "undecided", 2),
    ],
)
def test_an_equation_too_many(extra, status, count):
    result = ib.solve(system(SQUARE, f"x^2 + z^2 = 2; x = z; {extra}"))
    assert (result.status, len(result.boxes)) == (status, count)
    assert len(result.solutions) == (count if status == "complete" else 0)


GRID = "x in [1,20]; z in [1,20]", "sin(x) = 0; sin(z) = 0"
GRID_ROOTS = [(i * mpmath.pi, k * mpmath.pi) for i in range(1, 7) for k in range(1, 7)]


@pytest.mark.parametrize("selector", ["dfs", "spread", "feasible-diving"])
@pytest.mark.parametrize(
    ("limit", "value"),
    [
        *(("solution_limit", count) for count in (1, 7)),
        *(("node_limit", count) for count in (0, 1, 30)),
        ("time_limit", 0),
        ("memory_limit", 0),
    ],
)
def test_after_an_early_stop_pending_boxes_complete_the_cover(limit, value, selector):
    result = ib.solve(system(*GRID), selector=selector, **{limit: value})
    assert (result.status, result.success) == (limit, False)
    assert all(kinds_at(result.boxes, root) for root in GRID_ROOTS)
    assert limit != "solution_limit" or len(result.solutions) == value
    assert limit != "node_limit" or result.nodes == value


def test_solutions_arrive_as_they_are_found():
    found = []
    result = ib.solve(system(*GRID), on_solution=found.append)
    assert len(found) == 36 and set(found) == set(result.solutions)


def test_only_true_stops_the_search():
    assert ib.solve(system(*GRID), on_solution=lambda box: 17).success
    result = ib.solve(system(*GRID), on_solution=lambda box: box.mid[0] > 9)
    assert result.status == "interrupted"
    assert sum(result["x"] > 9) == 1
    assert all(kinds_at(result.boxes, root) for root in GRID_ROOTS)


def test_an_exception_in_the_callback_comes_out():
    with pytest.raises(ZeroDivisionError):
        ib.solve(system(*GRID), on_solution=lambda box: 1 / 0)


def test_ctrl_c_returns_the_cover_so_far():
    threading.Timer(0.3, os.kill, (os.getpid(), signal.SIGINT)).start()
    result = ib.solve(system("x", "sin(x) = 0"), time_limit=60)
    assert result.status == "interrupted"
    assert kinds_at(result.boxes, [0]) and kinds_at(result.boxes, [10**9 * mpmath.pi])


def test_an_objective_is_ignored_with_a_warning():
    model = ib.parse("variables x in [-2,2]; minimize ln(x); constraints x^2 = 1; end")
    with pytest.warns(ib.ModelWarning, match="ignores the model's objective"):
        assert ib.solve(model).x.tolist() == [[-1], [1]]
    assert ib.optimize(model).x[0] == pytest.approx(1)


def test_the_options_of_a_result_repeat_the_run():
    first = ib.solve(system(*GRID), bisector="rr", solution_limit=5)
    again = ib.solve(system(*GRID), **first.options)
    assert (again.nodes, again.boxes) == (first.nodes, first.boxes)


def test_one_configuration_file_serves_both_jobs(tmp_path):
    (tmp_path / "both.toml").write_text("rel_eps = 0.5\nsolution_limit = 2\nbisector = 'rr'")
    result = ib.solve(system(*GRID), config=tmp_path / "both.toml")
    assert len(result.solutions) == 2 and "rel_eps" not in result.options


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"rigor": True}, "rigor is an option of optimize, and not of solve"),
        ({"solution_limit": 0}, "solution_limit: expected an integer of at least 1"),
        ({"eps_x": -1}, "eps_x: expected a number of at least 0"),
        ({"epsx": 1}, "did you mean 'eps_x'"),
        ({"on_solution": []}, "on_solution: expected a function"),
    ],
)
def test_a_wrong_option_is_named(options, message):
    with pytest.raises(ib.OptionError, match=message):
        ib.solve(system(*GRID), **options)

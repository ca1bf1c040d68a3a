from math import inf

import pytest
from support.studies import SYSTEM, ibexsolve_report, install_mock_ibexsolve, made_up

import ibbpy as ib
from ibbpy.study.peers import ibexsolve
from ibbpy.study.peers.peer import Problem

OPTIONS = {"eps_x": 1e-6, "max_width": None, "time_limit": None, "seed": 1}
SUCCESS = "solving successful!"
ROOT = ("solution", "[0.9, 1.1] ; <1, 1>")


@pytest.fixture
def solve(tmp_path, monkeypatch):
    """Gives the row for a report, with the flags and the text that the program got."""

    def run(report, text=SYSTEM, **options):
        calls = install_mock_ibexsolve(tmp_path, monkeypatch, report)
        return ibexsolve.solve(Problem(ib.parse(text), None, []), OPTIONS | options), *calls()[-1]

    return run


@pytest.mark.parametrize(
    ("verdict", "boxes", "status", "solutions"),
    [
        (SUCCESS, [ROOT, ("solution", "[0.9, 1.1] ; <-1, -1>")], "complete", 2),
        (SUCCESS, [ROOT, ("solution", "[1.1, 1.2] ; [0.5, 1]")], "complete", 1),
        ("infeasible problem", [], "infeasible", 0),
        ("done! but some boxes have 'unknown' status.", [("unknown", ROOT[1])], "undecided", 0),
        ("time limit 1s. reached", [ROOT, ("pending", "[2, 3] ; [4, 5]")], "time_limit", 1),
    ],
)
def test_its_reports(solve, verdict, boxes, status, solutions):
    row, _, _ = solve(ibexsolve_report(verdict, *boxes))
    assert (row["status"], row["solutions"]) == (status, solutions)
    assert (row["time"], row["nodes"], row["boxes_omitted"]) == (0.001767, 3, 0)
    assert [box["kind"] for box in row["boxes"]] == [kind for kind, _ in boxes]
    assert sum(row["counts"].values()) == len(boxes)


def test_printed_ends_are_widened(solve):
    row, _, _ = solve(ibexsolve_report("time limit", ("pending", "[-inf, -2e+300] ; <1, 1>")))
    (box,) = row["boxes"]
    assert box["lower"][0] == -inf and -2e300 < box["upper"][0] < -1.999e300
    assert 1 - 1e-14 < box["lower"][1] < 1 < box["upper"][1] < 1 + 1e-14


@pytest.mark.parametrize(("relation", "kind"), [("=", "solution"), ("<=", "inner")])
def test_curves_and_pavings_are_counted_and_not_printed(solve, relation, kind):
    text = f"variables x; y; constraints x^2 + y^2 {relation} 1; end"
    row, flags, _ = solve(ibexsolve_report(SUCCESS, solution=11), text, max_width=0.5)
    assert flags == ["--eps-min=1e-06", "--eps-max=0.5", "--random-seed=1"]
    assert {name: count for name, count in row["counts"].items() if count} == {kind: 11}
    assert (row["solutions"], row["boxes"], row["boxes_omitted"]) == (None, [], 11)


def test_a_rewritten_system_has_the_same_solutions_and_no_objective(solve):
    _, flags, text = solve(ibexsolve_report(SUCCESS, ROOT), time_limit=0)
    assert "minimize" not in text
    assert ib.solve(ib.parse(text)).x.ravel() == pytest.approx([-1, -1, 1, 1])
    assert "--timeout=1e-09" in flags


@pytest.mark.parametrize(
    "report",
    [
        ibexsolve_report(SUCCESS),
        ibexsolve_report(SUCCESS, ROOT, solution=2),
        ibexsolve_report(SUCCESS, ("solution", "<1, 1>")),
        ibexsolve_report("time limit", ROOT, ("pending", "<1, 1>")),
        ibexsolve_report("infeasible problem", ROOT),
    ],
    ids=["no box", "a box missing", "a side missing", "a pending side missing", "a box too many"],
)
def test_a_report_that_does_not_add_up_proves_nothing(solve, report):
    row, _, _ = solve(report)
    assert (row["status"], "counts" in row) == ("error", False)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({}, "ibexsolve is not on the PATH"),
        ({"solution_limit": 1}, "cannot stop at a solution limit; give it solution_limit = inf"),
        ({"rel_eps": 0.1}, "ibexsolve has no option 'rel_eps'"),
        ({"rigor": True}, "ibexsolve has no option 'rigor'"),
    ],
)
def test_what_it_cannot_do_is_refused_at_once(tmp_path, monkeypatch, options, message):
    monkeypatch.setenv("PATH", str(tmp_path))
    with pytest.raises(ib.OptionError, match=message):
        made_up("p", {"peer": {"solver": "ibexsolve", **options}})


def test_a_solution_limit_can_be_lifted_and_does_not_bind_an_optimiser(tmp_path, monkeypatch):
    install_mock_ibexsolve(tmp_path, monkeypatch)
    peers = {"a": {"solver": "ibexsolve", "solution_limit": inf}, "b": {"solver": "scip"}}
    study = made_up("p", peers, defaults={"solution_limit": 1})
    assert [each.settings for each in study.strategies] == [{"solve": ""}, {"optimize": ""}]

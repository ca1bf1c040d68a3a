"""Studies of systems, with real workers."""

import pytest
from support.studies import SYSTEM, install_mock_ibexopt, install_mock_ibexsolve

import ibbpy as ib
from ibbpy.study import covers

# x^2 = 4, as a modelling tool writes it, with a place for an objective.
NL = """g3 1 1 0
 1 1 {objectives} 0 1
 1 0
 0 0
 1 0 0
 0 0 0 1
 0 0 0 0 0
 1 0
 0 0
 0 0 0 0 0
C0
o5
v0
n2
{objective}r
4 4
b
0 -9 9
J0 1
0 0
"""


def test_each_model_gets_its_own_job_and_options(folder):
    (folder / "b.mbx").write_text(SYSTEM)
    (folder / "c.nl").write_text(NL.format(objectives=0, objective=""))
    (folder / "d.nl").write_text(NL.format(objectives=1, objective="O0 0\nn0\n"))
    (folder / "known.csv").write_text("file,lower,upper,solutions\na.mbx,-1,0,\nb.mbx,,,2\n")
    study = {
        "instances": "*",
        "reference": "known.csv",
        "defaults": {"rel_eps": 1e-3, "eps_x": 1e-4, "max_width": 1},
        "strategies": {"all": {"all_minimizers": True}, "one": {"solution_limit": 1}},
    }
    found = ib.compare(study, "out")
    assert [(run["status"], run.get("solutions")) for run in found.runs] == [
        ("optimal", None), ("optimal", None), *[("complete", 2), ("solution_limit", 1)] * 3,
    ]  # fmt: skip
    assert ([line["solved"] for line in found.summary], found.warnings) == ([4, 4], [])
    assert ["boxes" in run for run in found.runs[:2]] == [True, False]
    alone = ib.solve(ib.parse(SYSTEM), eps_x=1e-4)
    assert found.runs[2]["boxes"] == [box._fields() for box in alone.boxes]
    assert (found.runs[2]["counts"], found.runs[2]["boxes_omitted"]) == (alone.boxes.counts, 0)
    assert (folder / "out/solutions.csv").read_text().splitlines() == [
        "instance,all,one", "b,2,at least 1", "c,2,at least 1", "d,2,at least 1",
    ]  # fmt: skip
    assert "Checked against the reference: 2." in str(found)

    again = ib.compare(study, "out")
    assert "Runs: 0 new" in str(again)
    assert again.runs == found.runs


def test_a_paving_is_counted_whole_and_stored_in_part(folder):
    disc = ib.parse("variables x in [-2, 2]; y in [-2, 2]; constraints x^2 + y^2 <= 1; end")
    circle = ib.parse("variables x in [-2, 2]; y in [-2, 2]; constraints x^2 + y^2 = 1; end")
    paving, curve = ib.compare(instances=[disc, circle], defaults={"eps_x": 4e-3}, out="out").runs
    whole = ib.solve(disc, eps_x=4e-3).boxes
    omitted = len(whole) - covers.MOST_BOXES
    assert (paving["counts"], paving["boxes_omitted"]) == (whole.counts, omitted)
    assert len(paving["boxes"]) == covers.MOST_BOXES
    assert paving["message"].endswith(f"leaves out {omitted} of the {len(whole)} boxes.")
    assert (paving["solutions"], curve["solutions"]) == (None, None)
    assert curve["boxes"][0]["parameters"]


def test_a_peer_takes_only_its_kind_of_model(folder, monkeypatch):
    (folder / "b.mbx").write_text(SYSTEM)
    install_mock_ibexopt(folder, monkeypatch)
    calls = install_mock_ibexsolve(folder, monkeypatch)
    found = ib.compare(
        instances="*.mbx",
        seeds=[5],
        defaults={"time_limit": 20, "rel_eps": 1e-5, "bisector": "rr"},
        strategies={name: {"solver": name} for name in ("ibbpy", "ibexsolve", "ibexopt", "scip")},
        out="out",
    )
    flags = ["--eps-min=1e-06", "--timeout=20.0", "--random-seed=5", "--sols"]
    assert calls() == [[flags, SYSTEM]]
    assert [run["message"] for run in found.runs if run["status"] == "unsupported"] == [
        "ibexsolve cannot take a model with an objective.",
        "ibexopt cannot take a model with no objective.",
        "scip cannot take a model with no objective.",
    ]
    assert ([line["solved"] for line in found.summary], found.warnings) == ([2, 1, 1, 1], [])
    assert "a kind that scip does not take, which count as unsolved for it: 1." in str(found)
    assert not list(folder.rglob("*.cov"))


@pytest.mark.parametrize(("dimension", "room"), [(2, 1000), (100, 100), (10**6, 1)])
def test_wide_boxes_leave_room_for_fewer(dimension, room):
    fields = covers.kept(iter(dict, None), 10**9, dimension, "")
    assert (len(fields["boxes"]), fields["boxes_omitted"]) == (room, 10**9 - room)


@pytest.mark.parametrize(
    ("boxes", "count"),
    [
        ([], 0),
        ([[[0, 0], [1, 1]], [[1, 1], [2, 2]]], 1),
        ([[[0, 0], [1, 1]], [[0, 2], [1, 3]]], 2),
        ([[[0], [2]], [[3], [5]], [[1], [4]]], 2),
        ([[[0, 0], [9, 1]], [[1, 5], [2, 6]], [[3, 0], [4, 1]]], 2),
    ],
)
def test_boxes_that_meet_are_not_counted_twice(boxes, count):
    assert covers.count_apart([{"lower": low, "upper": high} for low, high in boxes]) == count

import json
import subprocess
import sys

import pytest
from support.data import EDGE_CASES

import ibbpy as ib

MODEL = EDGE_CASES / "tan-poles.mbx"


@pytest.fixture
def write(tmp_path):
    def to_file(text):
        (tmp_path / "model.mbx").write_text("variables " + text)
        return tmp_path / "model.mbx"

    return to_file


def test_json_round_trips_the_boxes(run):
    status, out, err = run("solve", MODEL, "--json", "--stats")
    result, row = ib.solve(ib.read(MODEL)), json.loads(out)
    assert (status, err, row["status"], row["variables"]) == (0, "", "complete", ["w"])
    assert (row["nodes"], row["stats"]["existence"]["proofs"]) == (result.nodes, 3)
    assert row["boxes"] == [
        {"kind": "solution", "lower": list(box.lower), "upper": list(box.upper)}
        for box in result.solutions
    ]


def test_json_spells_infinities_and_names_parameters(run, write):
    row = json.loads(run("solve", write("x; free; constraints x = 1; end"), "--json")[1])
    box = {"kind": "solution", "lower": [1, "-inf"], "upper": [1, "inf"], "parameters": ["free"]}
    assert row["boxes"] == [box]


def test_json_has_an_empty_list_when_there_is_no_solution(run, write):
    row = json.loads(run("solve", write("x; constraints x^2 = -1; end"), "--json")[1])
    assert (row["status"], row["boxes"]) == ("infeasible", [])


def test_text_counts_and_lists_the_boxes(run):
    status, out, _ = run("solve", MODEL, "--solution-limit", 2)
    assert status == 0 and "solution_limit" in out and "2 solution, 1 pending" in out
    assert "0.39269908169872" in out and "1.9634954084936" in out


def test_a_stream_comes_before_the_result(run):
    *found, row = map(json.loads, run("solve", MODEL, "--stream", "--json")[1].splitlines())
    assert found == row["boxes"]
    assert run("solve", MODEL, "--stream")[1].startswith("solution  w = 0.39269908169872")


def test_a_stream_stops_quietly_when_its_reader_does(write):
    command = [sys.executable, "-P", "-m", "ibbpy", "solve", "--stream", "--time-limit=60"]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    with subprocess.Popen([*command, write("x; constraints sin(x) = 0; end")], **pipes) as process:
        assert process.stdout.readline().startswith(b"solution")
        process.stdout.close()
        assert (process.stderr.read(), process.wait()) == (b"", 141)


def test_all_minimizers_are_listed(run, write):
    model = write("x in [-1,1]; minimize -x^2;")
    row = json.loads(run("optimize", model, "--all-minimizers", "--json")[1])
    assert [round(box["lower"][0]) for box in row["boxes"]] == [-1, 1]
    assert run("optimize", model, "--all-minimizers")[1].count("unknown") == 2


@pytest.mark.parametrize(
    ("command", "goal"),
    [("solve", "constraints x(1,1)^2 = 1; end"), ("optimize", "minimize x(1,1);")],
)
def test_a_plot_is_saved(run, write, tmp_path, command, goal):
    model, picture = write(f"x[2][2] in [-2,2]; {goal}"), tmp_path / "a b.SVG"
    status, _, err = run(command, model, "--plot", picture, "--plot-vars", "x(2,1), x(1,1)")
    assert (status, err) == (0, "")
    text = picture.read_text()
    assert text.index("x(2,1)") < text.index("x(1,1)")


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["--plot", "out.pgn"], "out.pgn: a plot cannot be saved as 'pgn'; did you mean"),
        (["--plot", "missing/out.png"], "the folder for the plot does not exist"),
        (["--plot", "out.png", "--plot-vars", "w,ww"], "no variable 'ww'; did you mean 'w'?"),
        (["--plot", "out.png", "--plot-vars", "w,w"], "'w' is on both axes"),
        (["--plot", "out.png", "--plot-vars", "a,b,c"], "expected two variables, got 3"),
        (["--plot-vars", "w"], "--plot-vars needs --plot FILE"),
        (["--rigor"], "--rigor is an option of optimize, and not of solve"),
    ],
)
def test_bad_flags_are_refused_before_the_run(run, arguments, message):
    status, out, err = run("solve", MODEL, *arguments)
    assert (status, out) == (2, "") and message in err


def test_a_plot_that_cannot_be_written_does_not_lose_the_result(run, tmp_path):
    (tmp_path / "taken.png").mkdir()
    status, out, err = run("solve", MODEL, "--plot", tmp_path / "taken.png")
    assert status == 2 and "3 solution" in out and "cannot save the plot" in err


def test_without_matplotlib_a_plot_is_refused(run, monkeypatch):
    monkeypatch.setitem(sys.modules, "matplotlib", None)
    status, out, err = run("solve", MODEL, "--plot", "out.png")
    assert (status, out) == (2, "") and "pip install matplotlib" in err

"""Studies with real workers."""

import json
import os
import pty
import runpy
import select
import signal
import subprocess
import sys
import time

import pytest
from support.data import ROOT
from support.studies import MODEL, stored

import ibbpy as ib
from ibbpy.study.definition import read_study

PLUGINS = """
import os, signal, subprocess, sys, time
import ibbpy as ib

@ib.finders.register("do")
class Do(ib.Finder):
    def __init__(self, code):
        exec(code)

    def propose(self, node):
        return None

@ib.contractors.register("lossy")
class Lossy(ib.Contractor):
    def contract(self, node):
        return self.EMPTY
"""
# A sanitizer's handler would turn the signal into a report.
SEGFAULT = "signal.signal(signal.SIGSEGV, signal.SIG_DFL); os.kill(os.getpid(), signal.SIGSEGV)"
# The child holds a FIFO open, so the FIFO ends when the worker and its child have both gone.
STALL = "f = open('alive', 'w'); subprocess.Popen(['sleep', '600'], stdout=f); "
STALL += "print(file=f, flush=True); sum(range(10**15))"  # this sum never lets go of the GIL


def doing(code):
    return {"finders": [{"name": "do", "code": code}, "midpoint"]}


@pytest.fixture
def alive(folder):
    """A function that waits for the next byte of the FIFO, which is empty at its end."""
    os.mkfifo("alive")
    fifo = os.open("alive", os.O_RDONLY | os.O_NONBLOCK)

    def read():
        assert select.select([fifo], [], [], 60)[0]
        return os.read(fifo, 1)

    yield read
    os.close(fifo)


def test_failures_become_rows_and_stop_nothing(folder, alive, capfd):
    (folder / "plugins.py").write_text(PLUGINS)
    strategies = {
        "segfault": doing(SEGFAULT),
        "exit": doing("os._exit(0)"),
        "raise": doing("1 / 0"),
        "quit": doing("sys.exit(3)"),
        "interrupt": doing("raise KeyboardInterrupt"),
        "hang": doing(STALL),
        "print": doing("print('{chatter'); os.write(1, b'more')"),
        "wrong": {"preset": "classic", "contractors": "lossy"},
    }
    found = ib.compare(
        instances="a.mbx", plugins="plugins.py", strategies=strategies, hard_limit=2, out="out"
    )
    assert [run["status"] for run in found.runs] == [
        "crash", "crash", "error", "error", "error", "hang", "optimal", "infeasible",
    ]  # fmt: skip
    assert (alive(), alive()) == (b"\n", b"")
    assert "by signal 11" in found.runs[0]["message"]
    assert found.runs[2]["message"].startswith("ZeroDivisionError: division by zero")
    assert "{chatter\nmore" in (folder / "out/output.log").read_text()
    (warning,) = found.warnings
    assert "wrong (seed 1) says that it is infeasible" in warning
    assert capfd.readouterr() == ("", f"ibbpy: warning: {warning}\n")
    assert warning in found.report.read_text()
    assert "Failed runs: 6." in str(found)


def test_only_what_changed_runs_again(folder):
    (folder / "b.mbx").write_text("variables x;\nminimize x +* 2;")
    grid = {"bisector": ["rr", "lf"]}

    def new_runs(**keys):
        before = len(stored(folder)) if (folder / "runs.jsonl").exists() else 0
        found = ib.compare({"instances": "*.mbx", "grid": grid}, folder, **keys)
        return found, [f"{r['instance'][0]} {r['strategy']}" for r in stored(folder)[before:]]

    found, new = new_runs(jobs=2)
    assert sorted(new) == ["a lf", "a rr", "b lf", "b rr"]
    assert "b.mbx:2:13: expected an expression" in found.runs[-1]["message"]
    assert new_runs(defaults={"rel_eps": 1e-6, "preset": "default"})[1] == []
    assert new_runs(retry_failed=True)[1] == ["b rr", "b lf"]
    (folder / "b.mbx").write_text(MODEL)
    found, new = new_runs()
    assert new == ["b rr", "b lf"]
    assert [line["runs_failed"] for line in found.summary] == [0, 0]
    found, new = new_runs(grid={}, strategies={"rr": {"bisector": "rr"}, "lf": {"node_limit": 0}})
    assert new == ["a lf", "b lf"]
    assert [line["solved"] for line in found.summary] == [2, 0]


def test_the_fingerprint_follows_a_plugins_files_and_not_the_machine(folder, monkeypatch):
    (folder / "plugins.py").write_text(PLUGINS + "def later():\n    from helper import K\n")
    (folder / "helper.py").write_text("K = 1")

    def fingerprints():
        keys = {"plugins": "plugins", "strategies": {"built-in": {}, "own": doing("pass")}}
        return [task.fingerprint for task in read_study({"instances": "a.mbx"}, keys).tasks()]

    first = fingerprints()
    monkeypatch.setattr(os, "sysconf", lambda name: 1234)
    assert fingerprints() == first
    for name in ("plugins.py", "helper.py"):
        before = fingerprints()
        (folder / name).write_text((folder / name).read_text() + "\nK = 2")
        assert [a == b for a, b in zip(before, fingerprints(), strict=True)] == [True, False]


def test_a_model_that_changes_during_the_study_gives_no_current_row(folder):
    (folder / "plugins.py").write_text(PLUGINS)
    (folder / "b.mbx").write_text(MODEL)
    strategies = {"s": doing("os.truncate('b.mbx', 0)")}
    found = ib.compare(instances="*.mbx", plugins="plugins.py", strategies=strategies, out="out")
    assert [run["instance"] for run in found.runs] == ["a.mbx"]
    assert found.warnings[0].startswith("1 of 2 runs are missing")


def test_models_from_python_keep_their_meaning_at_any_depth(folder):
    def deep(constant):
        model = ib.Model()
        total = x = model.var("x", "0.1", 1)
        for _ in range(3000):
            total = total + x
        model.maximize(constant * ib.pi - total)
        return model

    (run,) = ib.compare(instances={"deep": deep(1)}, out="out").runs
    alone = ib.optimize(deep(1))
    assert (run["instance"], run["lower"], run["upper"]) == ("deep", alone.lower, alone.upper)
    same, again, other = read_study({"instances": [deep(1), deep(1), deep(2)]}, {}).instances
    assert same.fingerprint == again.fingerprint != other.fingerprint


def test_a_script_needs_no_guard_and_may_define_its_plugins(folder):
    (folder / "script.py").write_text("""
import sys
import ibbpy as ib
INDEX = int(sys.argv[1])

@ib.bisectors.register("fixed")
class Fixed(ib.Bisector):
    def choose(self, node):
        return INDEX

found = ib.compare(instances="a.mbx", defaults={"bisector": "fixed", "node_limit": 9}, out="out")
print(found.runs[0]["message"])
""")

    def run(index):
        return subprocess.check_output([sys.executable, "script.py", str(index)], text=True)

    assert "Fixed must return an integer from 0 to 1, not 7" in run(7)
    assert "not 7" in run(7)
    assert "not 8" in run(8)
    assert len(stored(folder / "out")) == 2


@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGKILL], ids=["ctrl-c", "kill"])
def test_a_stopped_study_leaves_no_process_and_resumes(folder, alive, stop):
    (folder / "plugins.py").write_text(PLUGINS)
    code = json.dumps(f"if not os.path.exists('go'): {STALL}")
    (folder / "study.toml").write_text(
        "instances = 'a.mbx'\nplugins = 'plugins.py'\n[strategies.quick]\n[strategies.slow]\n"
        f"finders = [{{ name = 'do', code = {code} }}, 'midpoint']"
    )
    screen, terminal = pty.openpty()
    with subprocess.Popen(
        [sys.executable, "-P", "-m", "ibbpy", "compare", "study.toml", "--out", "out"],
        stdout=subprocess.DEVNULL,
        stderr=terminal,
        env=os.environ | {"TERM": "xterm", "COLUMNS": "100", "TMPDIR": str(folder)},
        process_group=0,
    ) as study:
        try:
            assert alive() == b"\n"
            shown, deadline = b"", time.monotonic() + 60
            while b"1/2 runs" not in shown and time.monotonic() < deadline:
                shown += os.read(screen, 4096) if select.select([screen], [], [], 1)[0] else b""
        finally:
            os.killpg(study.pid, stop)
    os.close(screen)
    os.close(terminal)
    assert b"1/2 runs" in shown
    assert alive() == b""
    assert study.returncode == (130 if stop == signal.SIGINT else -stop)
    assert (folder / "out/report.html").exists() == (stop == signal.SIGINT)
    (folder / "go").touch()
    assert not ib.compare("study.toml", "out").interrupted
    runs = [(run["strategy"], run["status"]) for run in stored(folder / "out")]
    assert runs == [("quick", "optimal"), ("slow", "optimal")]


def test_the_example_study_runs_on_the_models_that_its_script_writes(tmp_path, monkeypatch):
    example = ROOT / "examples/study"
    monkeypatch.setattr(sys, "argv", ["generate.py", str(tmp_path / "models")])
    runpy.run_path(str(example / "generate.py"), run_name="__main__")
    written, kept = (
        {path.name: path.read_text() for path in parent.glob("models/*")}
        for parent in (tmp_path, example)
    )
    assert written == kept
    smallest = tmp_path / "models/*_3.mbx"
    found = ib.compare(example / "study.toml", tmp_path / "out", instances=smallest)
    assert {line["solved"] for line in found.summary} == {4}
    assert (found.summary[0]["strategy"], found.warnings) == ("least-shrunk", [])

import importlib.metadata
import json
import os
import sys

import pytest
from support.data import ROOT

import ibbpy as ib
from ibbpy.cli.main import main

MODEL = str(ROOT / "examples/camel.mbx")


def install(site, package, *lines):
    (info := site / f"{package}-1.0.dist-info").mkdir()
    (info / "METADATA").write_text(f"Metadata-Version: 2.1\nName: {package}\nVersion: 1.0\n")
    (info / "entry_points.txt").write_text("\n".join(["[ibbpy.bisectors]", *lines]))


@pytest.fixture(autouse=True)
def site(tmp_path, monkeypatch):
    (tmp_path / "splitters.py").write_text(
        "import ibbpy as ib\nclass Turns(ib.Bisector):\n    'Takes turns.'\n"
        "    def choose(self, node):\n        return node.depth % 2\n"
    )
    install(
        tmp_path, "splitters", "Turns = splitters:Turns", "rr = splitters:Turns",
        "gone = no_such_module:Gone", "odd = splitters:ib", "twice = splitters:Turns",
    )  # fmt: skip
    install(tmp_path, "rival", "twice = rival:Other")
    monkeypatch.syspath_prepend(tmp_path)
    yield tmp_path
    sys.modules.pop("splitters", None)


def test_an_installed_component_is_loaded_when_it_is_named(capsys):
    assert ib.optimize(ib.read(MODEL), bisector="rr").success
    assert "splitters" not in sys.modules
    assert main(["optimize", MODEL, "--bisector", "turns", "--json", "--stats"]) == 0
    assert json.loads(capsys.readouterr().out)["stats"]["turns"]["calls"] > 0


def test_packages_are_read_again_only_after_an_installation(site, monkeypatch):
    reads, read = [], importlib.metadata.entry_points
    monkeypatch.setattr(
        importlib.metadata, "entry_points", lambda **by: reads.append(by) or read(**by)
    )
    assert list(ib.bisectors) == list(ib.bisectors) and len(reads) == 1
    install(site, "latecomer", "late = splitters:Turns")
    os.utime(site, (1, 1))  # the clock of a file system may not have ticked yet
    assert "late" in list(ib.bisectors) and len(reads) == 2


def test_a_study_uses_it(site):
    (run,) = ib.compare(instances=MODEL, defaults={"bisector": "turns"}, out=site / "out").runs
    assert run["nodes"] == ib.optimize(ib.read(MODEL), bisector="turns").nodes


def test_the_list_shows_the_broken_beside_the_sound(capsys):
    assert main(["list", "--json"]) == 0
    bisectors = json.loads(capsys.readouterr().out)["bisectors"]
    assert bisectors["turns"] == "Takes turns." != bisectors["rr"]
    assert bisectors["gone"].startswith("Broken: cannot load 'gone'")


@pytest.mark.parametrize(
    ("name", "message"),
    [
        ("turn", "did you mean 'turns'"),
        ("gone", "cannot load 'gone' of the package 'splitters': ModuleNotFoundError"),
        ("odd", "splitters:ib is not a subclass of ib.Bisector"),
        ("twice", "the packages 'rival' and 'splitters' each register 'twice'"),
    ],
)
def test_messages(name, message):
    with pytest.raises(ib.OptionError, match=message):
        ib.optimize(ib.read(MODEL), bisector=name)

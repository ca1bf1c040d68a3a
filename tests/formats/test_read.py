import pytest
from support.data import corpus_models

import ibbpy as ib
from ibbpy.model.lowering import lower

TEXT = "// température\nVARIABLES\n  x in [-2, 1];\nMinimize\n  x;\n"


@pytest.mark.parametrize("path", corpus_models("*/*"))
def test_every_file_of_the_corpus_is_read_and_lowered(path):
    model = ib.read(path)
    assert lower(model).variable_count == len(model.variables) > 0
    assert (model._objective is None) == (path.parent.name == "systems")
    if path.parent.name != "nl-binary":
        assert any(v.integer for v in model.variables) == (path.parent.name == "integer")


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "latin-1"])
@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
def test_files_as_editors_save_them(tmp_path, encoding, newline):
    path = tmp_path / "mon modèle.MBX"
    path.write_bytes(TEXT.replace("\n", newline).encode(encoding))
    assert [(v.name, v.lower, v.upper) for v in ib.read(path).variables] == [("x", -2, 1)]


def test_text_pasted_from_a_pdf():
    text = TEXT.replace(" ", "\N{NO-BREAK SPACE}").replace("-", "\N{MINUS SIGN}")
    assert ib.parse(text).variables[0].lower == -2


@pytest.mark.parametrize(
    ("name", "cause"), [("absent.mbx", "No such file"), (".", "directory"), ("empty", "variables")]
)
def test_files_that_hold_no_model(tmp_path, name, cause):
    (tmp_path / "empty").touch()
    with pytest.raises(ib.ModelError, match=cause):
        ib.read(tmp_path / name)

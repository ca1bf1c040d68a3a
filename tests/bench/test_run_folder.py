import pytest
from reference import Answer, mean_time
from run_folder import main
from solvers import _as_minibex
from support.data import corpus_models

import ibbpy as ib


def test_mean_time_is_shifted_and_counts_unsolved_models_at_the_limit():
    answers = [Answer("optimal", 0.3), Answer("undecided", 0.01)]
    assert mean_time(answers, limit=9.9) == pytest.approx(1.9)


@pytest.mark.parametrize(("known", "wrong"), [("0.9,1.1", 0), ("1.1,inf", 1), ("-inf,0.9", 1)])
def test_answers_are_checked_against_the_table(tmp_path, capsys, known, wrong):
    (folder := tmp_path / "models").mkdir()
    for name in ("a.mbx", "b.mbx"):
        (folder / name).write_text("variables x in [1,2]; minimize x;")
    (tmp_path / "reference.csv").write_text(f"file,lower,upper\nmodels/a.mbx,{known}\n")
    assert main([str(folder), "--preset", "classic"]) == wrong
    assert f"{wrong} wrong, 1 without a reference\nibbpy: 2 of 2 solved" in capsys.readouterr().out


@pytest.mark.parametrize("path", corpus_models("papers/*.nl"))
def test_a_model_converted_for_ibexopt_is_the_same_model(path):
    original, converted = ib.read(path), ib.parse(_as_minibex(path))
    first, second = (ib.optimize(model, rel_eps=1e-3) for model in (original, converted))
    assert first.success and second.success
    assert first.lower <= second.upper and second.lower <= first.upper

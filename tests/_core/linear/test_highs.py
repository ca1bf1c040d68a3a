"""A large LP is solved on a thread of its own, which a stop does not wait for."""

import threading

import pytest

import ibbpy as ib
from ibbpy._core.linear import highs

OPTIONS = {"finders": [], "node_limit": 1, "contractors": "reduced-costs", "bisector": "lf"}


@pytest.fixture
def cover(monkeypatch):
    """The least cover of a path's edges takes every other vertex."""
    monkeypatch.setattr(highs, "LARGE", 0)
    model = ib.Model()
    x = model.var("x", 0, 1, shape=450)
    model.add(x[1:] + x[:-1] >= 1)
    model.minimize(x.sum())
    return model


def test_a_large_lp_gives_its_bound(cover):
    result = ib.optimize(cover, **OPTIONS)
    assert result.stats["lp"]["highs_calls"] == 1 and 224.999 < result.lower <= 225


def test_a_stop_does_not_wait_for_highs(cover, monkeypatch):
    has_begun, may_end, has_ended = threading.Event(), threading.Event(), threading.Event()

    def deaf(*arguments):
        has_begun.set()
        may_end.wait(60)
        has_ended.set()

    monkeypatch.setattr(highs.HighsSolver, "_run", deaf)
    result = ib.optimize(cover, callback=lambda _: has_begun.is_set(), **OPTIONS)
    assert not has_ended.is_set()
    may_end.set()
    assert result.status == "interrupted" and result.lower <= 225

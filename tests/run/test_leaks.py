"""Many solves in one process leave nothing behind. IBBPY_SOLVES=10000 runs more of them."""

import contextlib
import ctypes
import gc
import os
import sys
import threading
from itertools import cycle, islice

import pytest

import ibbpy as ib

SOLVES = int(os.environ.get("IBBPY_SOLVES", "200"))
PROGRAM = """variables x in [-2,2]; z in [-2,2]; k in [0,3]; minimize x*z + sin(3*x) + (k - 1.4)^2;
    constraints x^2 + z^2 = 2; integer(k); end"""
SYSTEM = "variables x in [-2,2]; z in [-2,2]; constraints x^2 + z^2 = 2; x*z = 0.5; end"


class MallocInfo(ctypes.Structure):
    _fields_ = [("fields", ctypes.c_size_t * 10)]


def bytes_in_use():
    mallinfo2 = getattr(ctypes.CDLL(None), "mallinfo2", None) or pytest.skip("it needs glibc")
    mallinfo2.restype = MallocInfo
    fields = mallinfo2().fields
    return fields[4] + fields[7]  # mapped by themselves, and in the heaps


class Guess(ib.Finder):
    def propose(self, node):
        return (node.lower + node.upper) / 2


class Broken(ib.Contractor):
    def contract(self, node):
        raise ZeroDivisionError


def with_highs():
    """The tableau of this LP would dwarf its entries."""
    model = ib.Model()
    x = model.var("x", 0, 1, shape=450)
    model.add(x[1:] + x[:-1] >= 1)
    model.minimize(x.sum())
    options = {"finders": [], "node_limit": 1, "contractors": "reduced-costs", "bisector": "lf"}
    return lambda: ib.optimize(model, **options).stats["lp"]["highs_calls"]


def jobs(folder):
    contractors, bisectors = cycle(ib.contractors), cycle(ib.bisectors)
    selectors, finders = cycle(ib.selectors), cycle(ib.finders)

    def optimize(**options):
        return ib.optimize(ib.parse(PROGRAM), **{"node_limit": 20} | options)

    def fail():
        with contextlib.suppress(ZeroDivisionError):
            optimize(contractors=[Broken], threads=2)
            pytest.fail("the plug-in's error was lost")

    def mixed():
        strategy = {"bisector": next(bisectors), "selector": next(selectors)}
        optimize(contractors=next(contractors), finders=next(finders), **strategy)

    return [
        mixed,
        lambda: optimize(rigor=True, presolve=True, x0=[1, 1, 1]),
        mixed,
        lambda: optimize(threads=2, finders=[Guess]),
        mixed,
        fail,
        lambda: optimize(time_limit=0),
        lambda: optimize(callback=lambda _: True, checkpoint=folder / "saved"),
        lambda: ib.solve(ib.parse(SYSTEM), on_solution=lambda box: False),
        lambda: ib.solve(ib.parse(SYSTEM), threads=2, preset="classic").x,
    ]


def census():
    gc.collect()
    sys._clear_type_cache()
    return bytes_in_use(), sys.getallocatedblocks(), threading.active_count()


def test_solves_leak_nothing(tmp_path):
    small, large = cycle(jobs(tmp_path)), with_highs()

    def solve(count):
        for number, job in enumerate(islice(small, count)):
            job()
            if number % 100 == 0:
                assert large() > 0

    solve(80)  # imports and caches, for every component
    before = census()
    solve(SOLVES)
    size, blocks, threads = (now - then for now, then in zip(census(), before, strict=True))
    print(f"{SOLVES} solves left {size} bytes, {blocks} Python objects and {threads} threads")
    # The allowance for caches does not grow with the count. A worker alone takes over 2 kB.
    assert size < 200_000 and blocks < 500 and threads == 0

"""The caller's floating-point state survives every way out of the core."""

import contextlib
import ctypes
import ctypes.util
import os
import platform
import signal
import subprocess
import sys
import threading
from fractions import Fraction

import pytest
from support import hard

import ibbpy as ib

pytestmark = pytest.mark.skipif(
    (sys.platform, platform.machine()) != ("linux", "x86_64"), reason="reads the x86-64 MXCSR"
)
LIBM = ctypes.CDLL(ctypes.util.find_library("m"))
Environment = ctypes.c_uint32 * 8  # fenv_t: the x87 control word first, and MXCSR last
MODES = {"nearest": 0x1F80, "downward": 0x3F80, "upward": 0x5F80, "flush-to-zero": 0x9FC0}


def control_bits():
    environment = Environment()
    LIBM.fegetenv(environment)
    return environment[0] & 0xFFFF, environment[7] & 0xFFC0


@contextlib.contextmanager
def mode(name):
    saved, changed = Environment(), Environment()
    LIBM.fegetenv(saved)
    LIBM.fegetenv(changed)
    changed[7] = MODES[name]
    LIBM.fesetenv(changed)
    try:
        before = control_bits()
        assert before[1] == MODES[name]
        yield before
        assert control_bits() == before
    finally:
        LIBM.fesetenv(saved)


ALL_MODES = pytest.mark.parametrize("name", MODES)


def test_import_changes_nothing():
    script = (
        "import ctypes, ctypes.util; m = ctypes.CDLL(ctypes.util.find_library('m'));"
        "e = (ctypes.c_uint32 * 8)(); m.fegetenv(e); a = e[0] & 0xffff, e[7] & 0xffc0;"
        "import ibbpy; m.fegetenv(e); assert a == (e[0] & 0xffff, e[7] & 0xffc0)"
    )
    assert subprocess.run([sys.executable, "-P", "-c", script]).returncode == 0


@ALL_MODES
def test_intervals_do_not_depend_on_the_mode(name):
    def compute():
        tiny = ib.Interval(1e-200) * 1e-120
        return [ib.Interval(1) / 3, ib.Interval("0.1"), ib.sin(ib.Interval(2)), tiny, tiny | -tiny]

    with mode(name):
        found = compute()
    assert found == compute()
    assert Fraction(1, 3) in found[0]
    assert found[3].lo > 0


@ALL_MODES
def test_a_solve_and_its_callbacks(name):
    seen = set()

    class Watcher(ib.Finder):
        def propose(self, node):
            seen.add(control_bits())

    with mode(name) as before:
        model = ib.parse("variables x in [0, 9]; minimize sin(x) + x/3;")
        result = ib.optimize(model, finders=["midpoint", Watcher])
    assert seen == {before}
    assert result.lower <= 0 <= result.upper
    assert result.success


@ALL_MODES
def test_errors(name):
    class Broken(ib.Bisector):
        def choose(self, node):
            raise ZeroDivisionError

    with mode(name):
        with pytest.raises(ZeroDivisionError):
            ib.optimize(hard.model(), bisector=Broken)
        with pytest.raises(ValueError, match="no real number"):
            ib.Interval(2, 1)


@ALL_MODES
def test_ctrl_c(name):
    class Trigger(ib.Finder):
        timer = threading.Timer(0.1, os.kill, (os.getpid(), signal.SIGINT))

        def propose(self, node):
            if node.depth == 0:
                self.timer.start()

    with mode(name):
        result = ib.optimize(hard.model(), finders=[Trigger], time_limit=20)
    assert result.status == "interrupted"

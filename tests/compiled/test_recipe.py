"""What goes into a build, and which builds are refused."""

import shlex
import shutil
import subprocess
import sysconfig

import pytest

from ibbpy.compiled import recipe


@pytest.mark.parametrize(
    ("file", "old", "new"),
    [
        ("_core/worker/node.pxd", "int depth", "long depth"),
        ("_core/interval/arith.h", "Pair v;", "int tag; Pair v;"),
        ("__init__.py", '__version__ = "', '__version__ = "9'),
    ],
)
def test_the_digest_follows_the_declarations_and_the_release(tmp_path, file, old, new):
    package = shutil.copytree(
        recipe.PACKAGE, tmp_path / "ibbpy", ignore=shutil.ignore_patterns("*.so", "*.pyc")
    )
    assert recipe.digest_macro(package) == recipe.digest_macro(recipe.PACKAGE)
    (package / file).write_text((package / file).read_text().replace(old, new))
    assert recipe.digest_macro(package) != recipe.digest_macro(recipe.PACKAGE)


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ([], "with ibbpy.compiled.extension()"),
        (['-DIBBPY_DIGEST="0"', "-ffast-math"], "wrong under -ffast-math"),
        (['-DIBBPY_DIGEST="0"', "-ffinite-math-only"], "wrong under -ffast-math"),
    ],
)
def test_a_plugin_does_not_compile_with_unsound_flags(flags, message):
    compiler = shlex.split(sysconfig.get_config_var("CXX"))
    header = recipe.PACKAGE / "compiled" / "stamp.h"
    command = [*compiler, *recipe.FLAGS, *flags, "-fsyntax-only", "-x", "c++", header]
    done = subprocess.run(command, capture_output=True, text=True)
    assert done.returncode != 0 and message in done.stderr


def test_an_unknown_variant(monkeypatch):
    monkeypatch.setenv("IBBPY_BUILD", "checked,vector")
    with pytest.raises(ValueError, match="takes checked, sanitized, scalar, not 'vector'"):
        recipe.variant_macros()

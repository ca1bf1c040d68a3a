"""Bringing in plug-ins from users' files, from modules, and from installed packages."""

from __future__ import annotations

import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stdout
from functools import lru_cache
from importlib import import_module
from pathlib import Path
from types import ModuleType
from typing import TYPE_CHECKING, Any

from ibbpy.errors import OptionError, describe
from ibbpy.formats.text import read_bytes

if TYPE_CHECKING:
    from importlib.metadata import EntryPoint


def load_plugin(source: str, folder: Path) -> None:
    """Runs a .py file or imports a module, either of which may be in `folder`."""
    is_file = source.lower().endswith(".py") or os.sep in source
    path = Path(os.path.abspath(folder / (source if is_file else f"{source}.py")))
    with _importing(repr(source)):
        # As for a script, the modules beside it can be imported.
        if str(path.parent) not in sys.path:
            sys.path.append(str(path.parent))
        if is_file or path.is_file():
            _run_file(path)
        else:
            import_module(source)


def _run_file(path: Path) -> None:
    """Runs the file as it is now: an import would keep to what it read the first time."""
    code = compile(read_bytes(path, OptionError), path, "exec", dont_inherit=True)
    # Two folders may each hold a plugin.py, and a file may be called random.py.
    module = ModuleType("ibbpy-plugin:" + str(path).replace(".", "%2e"))
    module.__file__ = str(path)
    sys.modules[module.__name__] = module
    exec(code, vars(module))


def installed(group: str) -> dict[str, list[EntryPoint]]:
    """The entry points of a group by name."""
    return _read_entry_points(group, tuple(map(_last_change, sys.path)))


def _last_change(folder: str) -> tuple[str, int]:
    """Installing or removing a package changes its folder."""
    try:
        return folder, os.stat(folder or ".").st_mtime_ns
    except (OSError, ValueError):
        return folder, 0


@lru_cache(maxsize=16)
def _read_entry_points(group: str, _changes: object) -> dict[str, list[EntryPoint]]:
    """This reads the metadata of every installed package, which takes longer than a small run."""
    from importlib.metadata import entry_points

    with _importing(f"the entry points {group!r}"):
        found = entry_points(group=group)
    by_name: dict[str, list[EntryPoint]] = {}
    for point in found:
        by_name.setdefault(point.name.lower(), []).append(point)
    return by_name


def load_installed(points: list[EntryPoint], base: type) -> Any:
    """The class that the entry points of one name stand for."""
    point = points[0]
    packages = " and ".join(sorted(repr(each.dist and each.dist.name) for each in points))
    if len({each.value for each in points}) > 1:
        raise OptionError(f"the packages {packages} each register {point.name!r}")
    with _importing(f"{point.name!r} of the package {packages}"):
        plugin = point.load()
        if not (isinstance(plugin, type) and issubclass(plugin, base)):
            raise OptionError(f"{point.value} is not a subclass of ib.{base.__name__}")
    return plugin


@contextmanager
def _importing(what: str) -> Iterator[None]:
    try:
        with redirect_stdout(sys.stderr):  # stdout is for results
            yield
    except (Exception, SystemExit) as error:
        raise OptionError(f"cannot load {what}: {describe(error)}") from error

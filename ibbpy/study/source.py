"""Where a study's keys came from, so that a message can point at one."""

import os
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from ibbpy.errors import OptionError
from ibbpy.formats.toml import TomlFile, read_toml

KEYS = (
    "instances", "seeds", "defaults", "strategies", "grid", "baseline", "plugins", "reference",
    "hard_limit", "min_time",
)  # fmt: skip
_TABLES_OF_OPTIONS = [("defaults",), ("grid",), ("strategies", "*")]


class Source:
    """The keys of a file or a dict, under those that were given as keywords."""

    def __init__(self, study: Any, keywords: Mapping[str, Any]) -> None:
        self._file: TomlFile | None = None
        self._keywords = keywords
        if isinstance(study, str | os.PathLike):
            self._file = read_toml(Path(study), _TABLES_OF_OPTIONS)
            study = self._file.table
        elif not isinstance(study, Mapping | None):
            raise OptionError(f"a study is the path of a TOML file or a dict, not {study!r}")
        self.keys: dict[str, Any] = {**(study or {}), **keywords}
        self.title = self._file.path.name if self._file else "A study"

    def folder_of(self, key: str) -> Path:
        """The folder from which the paths under a top-level key start."""
        file = self._file_of(key)
        return file.path.parent if file else Path()

    @contextmanager
    def at(self, *keys: str, named: int | None = None) -> Iterator[None]:
        """Adds the line of a nested key to an error, and the first `named` parts of the key."""
        try:
            yield
        except OptionError as error:
            file = self._file_of(keys[0])
            prefix = ".".join(map(str, keys[:named]))
            cause = f"{prefix}: {error}" if prefix else str(error)
            raise OptionError(cause, file.place_of(*keys) if file else None) from error.__cause__

    def _file_of(self, key: str) -> TomlFile | None:
        return None if key in self._keywords else self._file


def as_list(value: Any) -> list[Any]:
    """A list as it is, and a single value as a list of one."""
    if isinstance(value, str | bytes | Mapping | type) or not hasattr(value, "__iter__"):
        return [value]
    return list(value)


def as_table(value: Any) -> Mapping[str, Any]:
    if not isinstance(value, Mapping):
        raise OptionError(f"expected a table, got {value!r}")
    return value


def as_name(value: Any) -> str:
    if not (isinstance(value, str) and value.strip() and value.isprintable()):
        raise OptionError(f"a name is printable text on one line, not {value!r}")
    return value

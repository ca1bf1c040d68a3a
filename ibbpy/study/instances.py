"""The models of a study: finding them, naming them, and loading them in a worker."""

import glob
import os
import pickle
from collections import Counter
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any, NamedTuple

from ibbpy.errors import OptionError
from ibbpy.formats.paths import spellings, with_any_case_of_extension, with_extension
from ibbpy.formats.read import read
from ibbpy.model.model import Model
from ibbpy.strategies.parameters import as_path
from ibbpy.study import fingerprints
from ibbpy.study.source import as_list, as_name

SUFFIXES = (".bch", ".mbx", ".nl")


class Instance(NamedTuple):
    name: str  # in runs.jsonl: the path from the study, which no other instance can change
    label: str  # in the report: as short as the other instances allow
    fingerprint: str
    files: dict[Path, str]  # the digest of each file that it is read from
    path: Path | None = None
    pickled: bytes = b""

    def load(self) -> Model:
        return read(self.path) if self.path else pickle.loads(self.pickled)


def find_instances(given: Any, folder: Path) -> list[Instance]:
    """Takes a list of patterns and models, or a table from names to files and models."""
    if isinstance(given, Mapping):
        found = {as_name(name): _named(item, folder) for name, item in given.items()}
        labels = list(found)
    else:
        found = _listed(as_list(given), folder)
        labels = _short_labels(list(found))
    if not found:
        raise OptionError('a study needs models, as in instances = ["models/*.mbx"]')
    return [
        _from_model(name, label, item) if isinstance(item, Model) else _from_file(name, label, item)
        for (name, item), label in zip(found.items(), labels, strict=True)
    ]


def _named(item: Any, folder: Path) -> Path | Model:
    if isinstance(item, Model):
        return item
    for name in spellings(as_path(item)):
        if os.path.isfile(folder / name):
            return folder / name
    raise OptionError(f"there is no file {str(folder / as_path(item))!r}")


def _listed(items: list[Any], folder: Path) -> dict[str, Path | Model]:
    found: dict[str, Path | Model] = {}
    seen = set()
    for number, item in enumerate(items, start=1):
        if isinstance(item, Model):
            found[f"model-{number}"] = item
            continue
        attempts = (sorted(_matches(pattern, folder)) for pattern in spellings(as_path(item)))
        if not (names := next(filter(None, attempts), None)):
            raise OptionError(f"no model matches {os.fspath(item)!r} in {folder.absolute()}")
        for name in names:
            if (file := os.path.realpath(folder / name)) not in seen:
                seen.add(file)
                found[str(Path(name))] = folder / name
    return found


def _matches(pattern: str, folder: Path) -> Iterator[str]:
    if os.path.isfile(folder / pattern):
        yield pattern
        return
    if os.path.isdir(folder / pattern):
        pattern = os.path.join(glob.escape(pattern), "*")
    for name in glob.glob(with_any_case_of_extension(pattern), root_dir=folder, recursive=True):
        # A pattern that leaves the ending open would take in notes, tables and .col files.
        is_model = name.lower().endswith(SUFFIXES) or not pattern.endswith("*")
        if is_model and os.path.isfile(folder / name):
            yield name


def _short_labels(names: list[str]) -> list[str]:
    """Each file's stem, or where that is shared its name, or its folder too, or the whole path."""
    forms = [
        (path.stem, path.name, os.path.join(path.parent.name, path.name), str(path))
        for path in map(Path, names)
    ]
    uses = Counter(form for own in forms for form in set(own))
    labels = [next((form for form in own if uses[form] == 1), own[-1]) for own in forms]
    return ["".join(c if c.isprintable() else ascii(c)[1:-1] for c in label) for label in labels]


def _from_file(name: str, label: str, path: Path) -> Instance:
    path = path.absolute()
    listing = with_extension(path.with_suffix(""), "col")
    files = {file: fingerprints.of_file(file) for file in (path, listing) if file}
    return Instance(name, label, fingerprints.of_data(list(files.values())), files, path)


def _from_model(name: str, label: str, model: Model) -> Instance:
    return Instance(name, label, fingerprints.of_model(model), {}, pickled=pickle.dumps(model))

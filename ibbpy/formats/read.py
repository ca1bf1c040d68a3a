"""The two ways in for a written model."""

import os
import re
from pathlib import Path

from ibbpy import limits
from ibbpy.collector import collector_paused
from ibbpy.errors import ModelError, Place
from ibbpy.formats.minibex.builder import build_model
from ibbpy.formats.text import decode, plain, read_bytes, with_plain_lines
from ibbpy.model.model import Model

_NL_HEADER = re.compile(r"\s*[gb]\d+([ \t]+-?\d+)+\s", re.IGNORECASE)


def read(path: str | os.PathLike[str]) -> Model:
    """Reads a Minibex or AMPL .nl file. A .col file beside the latter names its variables."""
    file = Path(path)
    data = read_bytes(file, ModelError)
    start = plain(decode(data[:2000]))
    if file.suffix.lower() == ".nl" or _NL_HEADER.match(start):
        from ibbpy.formats.nl.reader import open_nl, read_nl

        return read_nl(*open_nl(data, file), file).model
    if "\0" in start:
        raise ModelError("the file holds neither Minibex text nor a .nl model", Place(str(file)))
    with collector_paused():
        return build_model(decode(data), str(file))


def parse(text: str) -> Model:
    """Reads a model from Minibex text."""
    if not isinstance(text, str):
        raise ModelError(f"parse takes text, not {type(text).__name__}; use read for a file")
    if len(text) > limits.FILE_SIZE.most:
        raise ModelError(limits.FILE_SIZE.cause, Place("<text>"))
    with collector_paused():
        return build_model(with_plain_lines(text), "<text>")

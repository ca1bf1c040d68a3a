"""The errors that bad input raises."""

import os
from collections.abc import Iterable
from typing import NamedTuple


class Place(NamedTuple):
    """A position in a file. Lines and columns count from 1."""

    file: str
    line: int | None = None
    column: int | None = None

    @classmethod
    def in_text(cls, file: str, text: str, offset: int) -> "Place":
        return cls(file, text.count("\n", 0, offset) + 1, offset - text.rfind("\n", 0, offset))

    def __str__(self) -> str:
        return ":".join(str(part) for part in self if part is not None)


class InputError(ValueError):
    """Something that the user gave is wrong. The message says where and why."""

    def __init__(self, cause: str, place: Place | None = None) -> None:
        super().__init__(f"{place}: {cause}" if place else cause)
        self.cause = cause
        self.file = place.file if place else None
        self.line = place.line if place else None
        self.column = place.column if place else None


class ModelError(InputError):
    """The model cannot be read, built or solved as it stands."""


class OptionError(InputError):
    """An option, a component's name or a configuration file is wrong."""


class PluginError(InputError):
    """A component written in Python gave a reply that makes no sense."""


class ModelWarning(UserWarning):
    """The model is valid, but may not mean what its author meant."""


def suggest(name: object, known: Iterable[str]) -> str:
    """The end of a message about an unknown name: the nearest known one, or a few choices."""
    from difflib import get_close_matches

    choices = {choice.lower(): choice for choice in known}
    if nearest := get_close_matches(str(name).lower(), choices, n=1):
        return f"; did you mean {choices[nearest[0]]!r}?"
    return f"; the choices are {', '.join(choices.values())}" if 0 < len(choices) <= 24 else ""


def describe(error: BaseException) -> str:
    """An exception on one line, with the last place outside the libraries that it passed."""
    import sysconfig
    import traceback

    libraries = ("<frozen", sysconfig.get_path("stdlib"), os.path.dirname(__file__) + os.sep)
    places = [
        Place(frame.filename, frame.lineno)
        for frame in traceback.extract_tb(error.__traceback__)
        if not frame.filename.startswith((*libraries, "ibbpy/_core"))
    ]
    text = str(error) if isinstance(error, InputError) else f"{type(error).__name__}: {error}"
    return " ".join(text.split())[:500].removesuffix(":") + (f" ({places[-1]})" if places else "")

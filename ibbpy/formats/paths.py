"""Finding a file whose name was typed on another system."""

import os
import re
from itertools import product
from pathlib import Path

from ibbpy.formats.text import plain


def with_extension(stem: Path, extension: str) -> Path | None:
    """The file that is named by the stem and the extension, with that in any letter case."""
    for letters in product(*zip(extension.lower(), extension.upper(), strict=True)):
        if os.path.isfile(name := f"{stem}.{''.join(letters)}"):
            return Path(name)
    return None


def spellings(name: str) -> list[str]:
    """The name as it is, and then what it may stand for: Windows has backslashes, macOS stores an
    accent apart from its letter, and word processors replace spaces and hyphens."""
    from unicodedata import normalize

    typed = [name, name.replace("\\", "/"), plain(name).replace("\\", "/")]
    return list(dict.fromkeys(
        form for each in typed for form in (each, normalize("NFC", each), normalize("NFD", each))
    ))  # fmt: skip


def with_any_case_of_extension(pattern: str) -> str:
    """A glob pattern, so that *.mbx matches A.MBX too."""

    def either_case(extension: re.Match[str]) -> str:
        return "".join(f"[{letter.lower()}{letter.upper()}]" for letter in extension[0])

    return re.sub(r"(?<=\.)[a-zA-Z]+$", either_case, pattern)

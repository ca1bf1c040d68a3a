"""Reading files, and decoding text as editors save it."""

import codecs
from pathlib import Path

from ibbpy.errors import InputError, Place

# The marks of UTF-32 come first, because one of them starts with that of UTF-16.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}


def read_bytes(path: Path, error_type: type[InputError]) -> bytes:
    try:
        return path.read_bytes()
    except (OSError, ValueError) as error:
        cause = getattr(error, "strerror", None) or error
        raise error_type(f"cannot read the file: {cause}", Place(str(path))) from None


def decode(data: bytes) -> str:
    """Text in UTF-8, 16 or 32, or failing those in Windows-1252."""
    encoding = next((name for mark, name in _MARKS.items() if data.startswith(mark)), None)
    if encoding is None and len(data) >= 4 and data[:4].count(0) == 2:
        encoding = "utf-16-be" if data[0] == 0 else "utf-16-le"
    if encoding is not None:
        return normalise(data.decode(encoding, errors="replace"))
    try:
        return normalise(data.decode())
    except UnicodeDecodeError:
        return normalise(data.removeprefix(codecs.BOM_UTF8).decode("cp1252", errors="replace"))


def normalise(text: str) -> str:
    """Plain newlines, spaces and minus signs, with no byte-order or end-of-file mark."""
    text = text.lstrip("\ufeff").rstrip("\x1a").replace("\r\n", "\n").replace("\r", "\n")
    return text.replace("\N{NO-BREAK SPACE}", " ").replace("\N{MINUS SIGN}", "-")

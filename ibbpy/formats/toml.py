"""Reading TOML as people write it, and finding the line of a key for a message."""

import re
from bisect import bisect_left
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any, NamedTuple

from ibbpy import limits
from ibbpy.errors import OptionError, Place
from ibbpy.formats.text import decode, plain, read_bytes

Keys = tuple[str, ...]

# A comment or a string. One that is never closed ends with its line, or with the file.
_QUOTED = re.compile(
    r"""
      \#[^\n]*
    | \"\"\" (?:[^"\\]|\\.|"(?!""))*+ "{0,5} | ''' .*? (?:'{3,5}|\Z)
    | " (?:[^"\\\n]|\\.)*+ "?                | ' [^'\n]* '?
    | [\u201c-\u201e] [^\u201c\u201d"\n]* [\u201c\u201d"]? | [\u2018\u2019] [^\u2019'\n]* [\u2019']?
    """,
    re.VERBOSE | re.DOTALL,
)
_WORD_VALUE = re.compile(r"(?<![\w.])(?:true|false|inf)(?=[ \t]*(?:[,\]}\n]|\Z))", re.IGNORECASE)
_DECIMAL_COMMA = re.compile(r"(?<![\w.])\d[\d_]*,\d+(?![\d.])")
_ARRAY_OF_NUMBERS = re.compile(r"\[[-+\w\s.,]*+\]")
_LOOKS_LIKE_PATH = re.compile(r"[/\\]|\.[a-zA-Z]\w*$")


class TomlFile(NamedTuple):
    path: Path
    text: str
    table: dict[str, Any]

    def place_of(self, *keys: str) -> Place:
        """Where a nested key is set, or failing that the nearest table around it."""
        import tomllib

        # tomllib keeps no positions, so this looks for the first statements that set the key.
        ends = list(_statement_ends(self.text))
        while keys and not _has(self.table, keys):
            keys = keys[:-1]
        count = bisect_left(ends, True, key=lambda end: _has(tomllib.loads(self.text[:end]), keys))
        if not keys or count == len(ends):
            return Place(str(self.path))
        return Place(str(self.path), self.text.count("\n", 0, ends[count - 1] if count else 0) + 1)


def read_toml(path: Path, tables_of_options: Sequence[Keys] = ()) -> TomlFile:
    """Letter case is ignored in the keys at the top and in those tables, where * is any name."""
    import tomllib

    text = _retyped(decode(read_bytes(path, OptionError, limits.TOML_SIZE)))
    for offset, cause in _objections(_skeleton(text)):
        raise OptionError(cause, Place.in_text(str(path), text, offset))
    try:
        table = tomllib.loads(text)
    except ValueError as error:
        raise _explained(error, path, text) from None
    for keys in [(), *tables_of_options]:
        _lower_keys(table, keys, path)
    return TomlFile(path, text, table)


def _retyped(text: str) -> str:
    """Undoes typesetting, except within what may be the name of a file."""
    pieces, position = [], 0
    for match in _QUOTED.finditer(text):
        quoted, inside = match[0], match[0][1:-1]
        # An apostrophe or a quote within a string must not come to end it.
        if _LOOKS_LIKE_PATH.search(inside) or set(plain(inside)) & set("\"'"):
            typed = plain(quoted[0]) + inside + plain(quoted[-1])
        else:
            typed = plain(quoted)
        pieces += [_retyped_code(text[position : match.start()]), typed]
        position = match.end()
    return "".join([*pieces, _retyped_code(text[position:])])


def _retyped_code(code: str) -> str:
    """Python and spreadsheets write True and TRUE."""
    return _WORD_VALUE.sub(lambda word: word[0].lower(), plain(code))


def _skeleton(text: str) -> str:
    """The text with spaces for its comments, and quotes for all that its strings hold."""
    return _QUOTED.sub(lambda match: (" " if match[0][0] == "#" else '"') * len(match[0]), text)


def _brackets(skeleton: str) -> Iterator[tuple[re.Match[str], int]]:
    """Each bracket and newline, with the depth after it."""
    depth = 0
    for match in re.finditer(r"[][{}\n]", skeleton):
        depth += (match[0] in "[{") - (match[0] in "]}")
        yield match, depth


def _statement_ends(text: str) -> Iterator[int]:
    for match, depth in _brackets(_skeleton(text) + "\n"):
        if match[0] == "\n" and depth == 0:
            yield match.end()


def _objections(skeleton: str) -> Iterator[tuple[int, str]]:
    """What is past a limit or may be misread, each with its offset."""
    for match, depth in _brackets(skeleton):
        if depth > limits.TOML_NESTING.most:
            yield match.start(), limits.TOML_NESTING.cause
    for match in re.finditer(r"[^][{}=,\n]+", skeleton):  # a key or a value
        if match[0].count(".") > limits.TOML_NESTING.most:
            yield match.start(), limits.TOML_NESTING.cause
    for match in re.finditer(r"\w+", skeleton):
        if len(match[0]) > limits.NUMBER_LENGTH.most:
            yield match.start(), limits.NUMBER_LENGTH.cause
    for array in _ARRAY_OF_NUMBERS.finditer(skeleton):
        items = re.split(r",\s", array[0].rstrip("] \t\n,"))
        pair = _DECIMAL_COMMA.search(array[0])
        if pair and len(items) > 1 and all(item.count(",") <= 1 for item in items):
            cause = f"{pair[0]} may be a decimal or two numbers; write a point, or add a space"
            yield array.start() + pair.start(), cause


def _explained(error: ValueError, path: Path, text: str) -> OptionError:
    found = re.fullmatch(r"(.*) \(at line (\d+), column (\d+)\)", str(error))
    if not found:
        last_line = text.rstrip().count("\n") + 1
        return OptionError(f"not valid TOML: {error}", Place(str(path), last_line))
    cause, line, column = found[1], int(found[2]), int(found[3])
    if pair := _DECIMAL_COMMA.search(_skeleton(text.split("\n")[line - 1])):
        cause += f"; a decimal is written with a point, so {pair[0]} is not a number"
    elif "\\" in text.split("\n")[line - 1]:
        cause += "; write a path with /, or between single quotes"
    return OptionError(f"not valid TOML: {cause}", Place(str(path), line, column))


def _lower_keys(table: Any, keys: Keys, path: Path) -> None:
    if not isinstance(table, dict):
        return
    if keys:
        for key in table if keys[0] == "*" else keys[:1]:
            _lower_keys(table.get(key), keys[1:], path)
        return
    for key in list(table):
        if key != key.lower() and key.lower() in table:
            raise OptionError(f"{key.lower()} is set twice, once as {key}", Place(str(path)))
        table[key.lower()] = table.pop(key)


def _has(table: Any, keys: Keys) -> bool:
    if not keys:
        return True
    return isinstance(table, dict) and any(
        _has(value, keys[1:]) for key, value in table.items() if keys[0] in (key, key.lower())
    )

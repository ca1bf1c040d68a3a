"""The ten lines of text that start every .nl file."""

from typing import NamedTuple

from ibbpy import limits
from ibbpy.errors import ModelError, Place

LINE_COUNT = 10
_LEAST_FIELDS = (0, 3, 2, 2, 2, 2, 2, 2, 2, 3)
_BIG_ENDIAN = 2
_LONGEST_LINE = 1000  # up to its comment


class Header(NamedTuple):
    variables: int
    constraints: int
    objectives: int
    defined_variables: int
    linear_terms: int
    integers: list[range]
    is_big_endian: bool
    options: list[str]  # the rest of the first line, which a .sol file repeats


def parse_header(lines: list[str], start: Place, file_size: int) -> Header:
    def place_of(number: int) -> Place:
        return Place(start.file, (start.line or 1) + number, 1)

    def fields_of(line: str) -> list[str]:
        return line[:_LONGEST_LINE].partition("#")[0].split()

    if not lines[0].startswith(("g", "G", "b")):
        raise ModelError("not a .nl file: it must start with 'g' or 'b'", start)
    if len(lines) < LINE_COUNT:
        raise ModelError("the file ends inside its header", place_of(len(lines) - 1))
    rows = [[0]]
    for number in range(1, LINE_COUNT):
        fields, place = fields_of(lines[number]), place_of(number)
        if len(fields) < _LEAST_FIELDS[number] or not all(f.isdecimal() for f in fields):
            raise ModelError(f"expected at least {_LEAST_FIELDS[number]} counts", place)
        if any(len(field) > 12 or int(field) > file_size for field in fields):
            raise ModelError("the header announces more than the file can hold", place)
        rows.append([int(field) for field in fields] + [0] * 6)
    variables, constraints, objectives = rows[1][:3]
    if variables > limits.VARIABLES.most:
        raise limits.TooLarge(limits.VARIABLES.cause, place_of(1))
    integers = _integers(variables, rows[4], rows[6])
    if any(group.start < 0 or group.stop > variables for group in integers):
        raise ModelError("the integer variables do not fit the other counts", place_of(6))
    return Header(
        variables,
        constraints,
        objectives,
        defined_variables=sum(rows[9]),
        linear_terms=rows[7][0] + rows[7][1],
        integers=integers,
        is_big_endian=rows[5][2] == _BIG_ENDIAN,
        options=fields_of(lines[0][1:]),
    )


def _integers(variables: int, nonlinear: list[int], discrete: list[int]) -> list[range]:
    """Variables come in groups: nonlinear in both constraints and objectives, in constraints
    alone, in objectives alone, and linear. The integers are the last of each group."""
    in_constraints, in_objectives, in_both = nonlinear[:3]
    binary, integer, of_both, of_constraints, of_objectives = discrete[:5]
    groups = [
        (in_both, of_both),
        (in_constraints, of_constraints),
        (max(in_constraints, in_objectives), of_objectives),
        (variables, binary + integer),
    ]
    return [range(end - count, end) for end, count in groups if count]

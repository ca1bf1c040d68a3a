"""The syntax tree of a Minibex file."""

from typing import NamedTuple

from ibbpy.formats.minibex.tokens import Token

RELATIONS = ("<", "<=", "=", ">=", ">", "in")


class Node(NamedTuple):
    """An expression or a constraint. `kind` is an infix operator, or one of:

    number, name, infinity, negate, transpose, interval, ball, row, column,
    call (a function or 1-based indices), offset (a 0-based index), range,
    sum and for (the token is the counter; the parts are first, last and the body).
    """

    kind: str
    token: Token
    parts: tuple["Node", ...] = ()


class Declaration(NamedTuple):
    name: Token
    sizes: tuple[Node, ...]
    value: Node | None


class Function(NamedTuple):
    name: Token
    parameters: list[Declaration]
    assignments: list[Declaration]
    result: Node


class Program(NamedTuple):
    # Constants, variables and functions in the order written, each after its section's keyword.
    definitions: list[tuple[str, Declaration | Function]]
    objective: tuple[Token, Node] | None
    constraints: list[Node]

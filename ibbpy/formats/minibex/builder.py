"""From a Minibex program to a model: declarations, the objective and the constraints."""

from collections import ChainMap
from itertools import product

from ibbpy import recursion
from ibbpy.errors import ModelError
from ibbpy.formats.minibex import matrices
from ibbpy.formats.minibex.evaluator import Closure, Evaluator, Scope, located
from ibbpy.formats.minibex.matrices import Shape, Value, as_matrix
from ibbpy.formats.minibex.parser import RELATIONS, parse_program
from ibbpy.formats.minibex.syntax import Declaration, Function, Node, Program
from ibbpy.formats.minibex.tokens import Source, Token
from ibbpy.model.constants import Bound, Inexact, between, ends_of
from ibbpy.model.expression import Constant, Expr, Variable, compare
from ibbpy.model.model import Model
from ibbpy.recursion import Recursive


def build_model(text: str, name: str) -> Model:
    return recursion.run(_Builder().build(parse_program(Source(name, text))))


def _ends(interval: Expr) -> tuple[Bound, Bound]:
    if not isinstance(interval, Constant):
        raise ModelError("'in' must be followed by a constant interval")
    return ends_of(interval.value)


def _operand(end: Bound) -> Expr | float:
    return end if isinstance(end, float) else Constant(end)


def _entry_names(name: str, shape: Shape, dimensions: int) -> list[str]:
    if dimensions == 0:
        return [name]
    indices = product(*(range(1, size + 1) for size in shape[:dimensions]))
    return [f"{name}({','.join(map(str, index))})" for index in indices]


class _Builder:
    def __init__(self) -> None:
        self._model = Model()
        self._evaluator = Evaluator()
        self._variables: Scope = ChainMap()
        self._shared: Scope = ChainMap()  # constants and functions: what a function's body sees
        self._scope: Scope = ChainMap({}, self._variables, self._shared)
        self._shorthands: dict[str, Token] = {}

    def build(self, program: Program) -> Recursive[Model]:
        for section, definition in program.definitions:
            name = definition.name
            if name.text in self._scope:
                raise name.error(f"{name} is declared twice")
            if isinstance(definition, Function):
                self._shared[name.text] = Closure(definition, self._shared.copy())
            elif section == "constants":
                self._shared[name.text] = yield self._constant(definition)
            else:
                self._variables[name.text] = yield self._variable(definition)
        if program.objective:
            sense, node = program.objective
            objective = yield self._evaluator.value(node, self._scope)
            with located(sense):
                aim = self._model.minimize if sense.kind == "minimize" else self._model.maximize
                aim(matrices.scalar(objective))
        for statement in program.constraints:
            yield self._statement(statement, self._scope)
        for text, name in self._shorthands.items():
            if text not in self._evaluator.used_names:
                name.warn(f"{name} is not a variable, so this defines a name that is never used")
        return self._model

    def _entries(self, declaration: Declaration) -> Recursive[tuple[Shape, list[Expr]]]:
        """The declared shape, and the value given for each entry, if any."""
        shape = yield self._evaluator.shape(declaration, self._scope)
        if declaration.value is None:
            return shape, []
        value = yield self._evaluator.value(declaration.value, self._scope)
        with located(declaration.name):
            entries = matrices.fitted(value, shape)
            if not all(isinstance(entry, Constant) for entry in entries):
                raise ModelError("this must be a constant, but it has a variable or is undefined")
        return shape, entries

    def _constant(self, declaration: Declaration) -> Recursive[Value]:
        shape, entries = yield self._entries(declaration)
        # Entries given by one interval are separate unknowns: c(1) - c(2) is not 0.
        return matrices.make(shape, [_separate(entry) for entry in entries])

    def _variable(self, declaration: Declaration) -> Recursive[Value]:
        shape, domains = yield self._entries(declaration)
        variables = []
        for i, name in enumerate(
            _entry_names(declaration.name.text, shape, len(declaration.sizes))
        ):
            bounds = map(_operand, _ends(domains[i])) if domains else ()
            with located(declaration.name):
                variables.append(self._model.var(name, *bounds))
        return matrices.make(shape, variables)

    def _statement(self, node: Node, scope: Scope) -> Recursive[None]:
        kind, token, parts = node
        if kind == "for":
            for inner in (yield self._evaluator.rounds(node, scope)):
                for statement in parts[2:]:
                    yield self._statement(statement, inner)
        elif kind == "call" and token.text.lower() == "integer" and token.text not in scope:
            for argument in parts[1:]:
                for entry in as_matrix((yield self._evaluator.value(argument, scope))).entries:
                    if not isinstance(entry, Variable):
                        raise token.error("only a variable can be declared integer")
                    entry.integer = True
        elif kind == "=" and _is_new_name(parts[0], scope):
            name = parts[0].token
            scope[name.text] = yield self._evaluator.value(parts[1], scope)
            self._shorthands[name.text] = name
        elif kind in RELATIONS:
            left = yield self._evaluator.value(parts[0], scope)
            right = yield self._evaluator.value(parts[1], scope)
            with located(token):
                for a, b in matrices.paired(left, right)[1]:
                    self._relate(a, token, b)
        else:
            raise token.error("a constraint needs one of <=, >=, =, <, > and 'in'")

    def _relate(self, left: Expr, relation: Token, right: Expr) -> None:
        if relation.kind == "in":
            lower, upper = map(_operand, _ends(right))
            self._model.add(
                [left >= lower, left <= upper] if _is_interval(right) else left == right
            )
            return
        if relation.kind == "=" and (_is_interval(left) or _is_interval(right)):
            relation.warn("an interval is one unknown number; for a range of values, write 'in'")
        self._model.add(compare(left, relation.kind, right))


def _is_new_name(node: Node, scope: Scope) -> bool:
    return node.kind == "name" and node.token.text not in scope and node.token.text.lower() != "pi"


def _is_interval(expr: Expr) -> bool:
    return isinstance(expr, Constant) and isinstance(expr.value, Inexact) and bool(expr.value.ends)


def _separate(entry: Expr) -> Expr:
    return Constant(between(*_ends(entry))) if _is_interval(entry) else entry

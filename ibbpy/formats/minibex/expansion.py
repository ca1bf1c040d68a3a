"""Holding a Minibex file to the limits, in much less time than building its model would take.

A few lines can ask for billions of terms. So the model is first built as a `Rehearsal`, which
soon stops doing the work and only adds it up. Most files end before that, and are built once.
"""

import math
import re
from collections import Counter
from collections.abc import Iterator

from ibbpy import limits
from ibbpy.errors import Place
from ibbpy.formats.minibex import matrices
from ibbpy.formats.minibex.matrices import Plan, Shape, Value, as_matrix
from ibbpy.formats.minibex.tokens import Source, Token
from ibbpy.model.expression import Variable
from ibbpy.recursion import Recursive

# A rehearsal's value for what it has passed over. It is no constant, so it sets no size.
_UNKNOWN = Variable("?", -math.inf, math.inf, False, 0)
_TERMS_IN_EARNEST = 10_000
_SAMPLES = 8
_COMMENT = re.compile(r"/(?:/[^\n]*+|\*[^*]*+(?:\*(?!/)[^*]*+)*+(?:\*/)?)")


def check_written_size(source: Source) -> None:
    """Refuses a file that is past a limit as it stands, by counting faster than it is parsed."""
    if len(source.text) <= limits.TERMS.most:
        return
    code = _COMMENT.sub(" ", source.text).lower()
    declarations = code.partition("variables")[2]
    for section in ("constants", "function", "minimize", "maximize", "constraints"):
        declarations = declarations.partition(section)[0]
    operators = sum(map(code.count, "+-*/^")) - code.count("e-") - code.count("e+")
    terms = 2 * operators + sum(map(code.count, ",;"))  # an operator comes with an operand
    for limit, count in (limits.VARIABLES, declarations.count(";")), (limits.TERMS, terms):
        if count > limit.most:
            raise limits.TooLarge(limit.cause, Place(source.name))


class Expansion:
    """Counts variables and terms, and lets all the work be done."""

    def __init__(self) -> None:
        self.is_whole = True  # no work has been passed over
        self._variables = self._terms = 0

    def declare(self, count: int, name: Token) -> None:
        self._variables += count
        if self._variables > limits.VARIABLES.most:
            raise name.error(limits.VARIABLES.cause, limits.TooLarge)

    def spend(self, terms: int, token: Token) -> None:
        self._terms += terms
        if self._terms > limits.TERMS.most:
            raise token.error(limits.TERMS.cause, limits.TooLarge)

    def affords(self, terms: int, token: Token) -> bool:
        """Counts some work, and tells whether to do it."""
        self.spend(terms, token)
        return True

    def build(self, plan: Plan, token: Token) -> Value:
        if self.affords(math.prod(plan.shape) * plan.terms_per_entry, token):
            return matrices.make(plan.shape, list(plan.entries))
        return _unknown(plan.shape)

    def rounds(self, values: range) -> Iterator[int]:
        """The values of the counter for which to run a loop or a sum."""
        return iter(values)

    def total(self, value: Value, is_complete: bool) -> Value:
        """The value of a sum, from that of the rounds that were run."""
        return value if is_complete else _unknown(as_matrix(value).shape)

    def call(self, name: Token, body: Recursive[Value]) -> Recursive[Value]:
        return body


class Rehearsal(Expansion):
    """After its first terms, it builds no matrix, and only samples loops and calls."""

    def __init__(self) -> None:
        super().__init__()
        self._effort = 0  # the terms that it has really been through
        self._weight = 1  # how many rounds the present one stands for
        self._calls: Counter[str] = Counter()
        self._cheapest: dict[str, tuple[int, Shape]] = {}  # a call's terms, and what it returned

    def spend(self, terms: int, token: Token) -> None:
        self._effort += 1
        super().spend(terms * self._weight, token)

    def affords(self, terms: int, token: Token) -> bool:
        self.spend(terms, token)
        if terms > 1 and self._effort + terms > _TERMS_IN_EARNEST:
            self.is_whole = False
            return False
        self._effort += terms
        return True

    def rounds(self, values: range) -> Iterator[int]:
        while values and self._effort < _TERMS_IN_EARNEST:
            self._effort += 1
            yield values[0]
            values = values[1:]
        # Only the outermost loop has several samples, or their number would grow with the depth.
        outer = self._weight
        count = _SAMPLES if outer == 1 and len(values) >= 2 * _SAMPLES else 1
        for sample in range(count):
            if group := values[len(values) * sample // count : len(values) * (sample + 1) // count]:
                self._weight = outer * len(group)
                self.is_whole &= len(group) == 1
                yield group[len(group) // 2]
        self._weight = outer

    def call(self, name: Token, body: Recursive[Value]) -> Recursive[Value]:
        """Arguments can change the cost of a call, so it is measured again, ever less often."""
        if self._effort < _TERMS_IN_EARNEST:
            return (yield from body)
        self._calls[name.text] += 1
        calls, cheapest = self._calls[name.text], self._cheapest.get(name.text)
        if cheapest and calls > _SAMPLES and calls.bit_count() > 1:
            self.spend(cheapest[0], name)
            self.is_whole = False
            return _unknown(cheapest[1])
        before = self._terms
        value = yield from body
        measured = (self._terms - before) // self._weight, as_matrix(value).shape
        self._cheapest[name.text] = min(measured, cheapest or measured)
        return value


def _unknown(shape: Shape) -> Value:
    return matrices.make(shape, [_UNKNOWN] * math.prod(shape))

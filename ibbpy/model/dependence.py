"""Which equations follow from others, by exact linear algebra on their terms.

A proof that a root exists needs independent equations, and balance equations often are not.
"""

from collections.abc import Mapping
from fractions import Fraction

from ibbpy._core.tape.stopping import watched

# Exact elimination can fill in and its numbers can grow, so it stops after about a second.
# The unit is one 64-bit word of a weight.
MOST_WORK = 300_000


class Span:
    """The linear combinations of some sums of weighted terms."""

    def __init__(self) -> None:
        self._pivots: dict[int, dict[int, Fraction]] = {}  # each under its last term
        self._work = 0

    def extend(self, terms: Mapping[int, Fraction]) -> bool:
        """Adds a sum. False if it is proved to be in the span already."""
        rest = {term: weight for term, weight in terms.items() if weight}
        while rest and (last := max(rest)) in self._pivots:
            if self._work > MOST_WORK:
                return True
            pivot = self._pivots[last]
            factor = rest[last] / pivot[last]
            for term, weight in watched(pivot.items()):
                left = rest.pop(term, 0) - factor * weight
                self._work += 1 + (left.numerator * left.denominator).bit_length() // 64
                if left:
                    rest[term] = left
            self._work += len(rest) // 16
        if rest:
            self._pivots[last] = rest
        return bool(rest)

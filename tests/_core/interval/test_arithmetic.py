"""On wide intervals each end comes from one corner alone, where on points all four agree."""

import itertools
import math
import operator
import random
from fractions import Fraction

import pytest

from ibbpy import Interval


@pytest.mark.parametrize("function", [operator.add, operator.sub, operator.mul, operator.truediv])
def test_the_ends_are_the_doubles_next_to_the_extreme_corners(function):
    rng = random.Random(1)
    for _ in range(300):
        a, b = (sorted(rng.uniform(-4, 4) for _ in "ab") for _ in "ab")
        if function is operator.truediv and b[0] < 0 < b[1]:
            continue
        corners = [function(*map(Fraction, corner)) for corner in itertools.product(a, b)]
        image = function(Interval(*a), Interval(*b))
        assert image.lo <= min(corners) < math.nextafter(image.lo, math.inf), (a, b)
        assert math.nextafter(image.hi, -math.inf) < max(corners) <= image.hi, (a, b)

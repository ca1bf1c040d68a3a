"""A model that no strategy finishes soon, for the tests of limits."""

import ibbpy as ib

# Every term is 0, but only after cancellations that intervals do not see.
OPTIMUM = 0.0
TEXT = """
variables x[12] in [-3, 4];
minimize sum(i=1:11, sin(x(i)*x(i+1))^2 + cos(x(i)*x(i+1))^2 - 1);
"""


def model():
    return ib.parse(TEXT)

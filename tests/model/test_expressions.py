"""The modelling API, NumPy included."""

import math

import numpy as np
import pytest
from support import oracle

import ibbpy as ib


@pytest.fixture
def model():
    return ib.Model()


@pytest.fixture
def x(model):
    return model.var("x", -1, 1)


@pytest.fixture
def v(model):
    return model.var("v", 0, [1, 2, 3], shape=3)


AT = np.array([0.25, 0.5, 0.75])
MATRIX = np.array([[1.0, 2.0, 3.0], [0.0, -1.0, 0.5]])


@pytest.mark.parametrize(
    "formula",
    [
        lambda v: v.sum(),
        lambda v: v[:0].sum() + v[0],
        lambda v: np.prod(v) + np.mean(v),
        lambda v: MATRIX @ v,
        lambda v: v @ MATRIX.T @ MATRIX @ v,
        lambda v: np.dot(v, v) + MATRIX.dot(v),
        lambda v: np.sin(v) * np.exp(-v) / (1 + v**2),
        lambda v: np.arctan2(v, 2) + np.arcsin(v) + np.log10(v) + np.sqrt(v) + np.cbrt(-v),
        lambda v: np.abs(v - 0.5) + np.sign(v - 0.5) + np.floor(4 * v),
        lambda v: np.maximum(v, 0.5) + np.min(v) + v.max(),
        lambda v: np.cumsum(v) + np.diff(v).sum(),
        lambda v: np.outer(v, v).sum(axis=0) + (MATRIX * v).sum(axis=0),
        lambda v: np.float64(2) * v[0] + np.int64(3) ** v[1] + AT * v[2],
        lambda v: np.cos(np.array([v[0], v[1]])),
        lambda v: np.tanh(v[0]) + np.concatenate([v, v[:1]]),
        lambda v: np.linalg.norm(v),
    ],
)
def test_numpy_code_means_the_same_on_expressions(v, formula):
    point = {variable.name: value for variable, value in zip(v, AT, strict=True)}
    found = [float(oracle.value(expr, point)) for expr in np.ravel(formula(v))]
    assert found == pytest.approx(list(np.ravel(formula(AT))))


def test_arrays_of_variables_have_names_and_broadcast_bounds(model, v):
    grid = model.var("g", [0, -1], None, shape=(2, 2))
    assert [(item.name, item.upper) for item in v] == [("v[0]", 1), ("v[1]", 2), ("v[2]", 3)]
    assert (grid[0, 1].name, grid[0, 1].lower, grid[0, 1].upper) == ("g[0,1]", -1, math.inf)


def test_comparing_arrays_gives_one_constraint_per_entry(model, v):
    model.add(MATRIX @ v <= np.array([4, 0]))
    model.add(np.array([0.5, 0, 0]) <= v)
    model.add(item <= math.inf for item in ib.sin(v))
    model.maximize(v.sum())
    result = ib.optimize(model)
    assert len(model._constraints) == 8
    assert result[v] == pytest.approx([1, 1.5, 0], abs=1e-5)


def test_a_chained_comparison_says_why_it_fails(x, v):
    with pytest.raises(TypeError, match="add the two constraints separately"):
        _ = 0 <= x <= 1
    with pytest.raises(TypeError, match="add the two constraints separately"):
        _ = 0 <= v <= 1


@pytest.mark.parametrize(
    ("mistake", "error", "message"),
    [
        (lambda m, x: x < 1, TypeError, "only with <="),
        (lambda m, x: max(x, 0), TypeError, "ib.maximum"),
        (lambda m, x: math.sin(x), TypeError, "not math.sin"),
        (lambda m, x: np.logaddexp(x, 1), TypeError, "np.logaddexp"),
        (lambda m, x: x + math.nan, ib.ModelError, "NaN"),
        (lambda m, x: x * math.inf, ib.ModelError, "infinity"),
        (lambda m, x: x ** ib.exp(1000), ib.ModelError, "whether the exponent"),
        (lambda m, x: x ** ib.log(ib.exp(2)), ib.ModelError, "whether the exponent"),
        (lambda m, x: ib.sin(None), ib.ModelError, "NoneType"),
        (lambda m, x: ib.root(x, 0), ib.ModelError, "positive integer"),
        (lambda m, x: m.var("x"), ib.ModelError, "'x' is declared twice"),
        (lambda m, x: m.var("w", 2, 1), ib.ModelError, "'w': no number lies between"),
        (lambda m, x: m.var("w", ib.pi, math.pi), ib.ModelError, "too close to tell"),
        (lambda m, x: m.var("w", x), ib.ModelError, "must be a constant"),
        (lambda m, x: m.var("w", [0, 1], shape=3), ib.ModelError, "do not fit"),
        (lambda m, x: m.add(x), ib.ModelError, "expected a constraint"),
        (lambda m, x: m.add(True), ib.ModelError, "expected a constraint"),
        (lambda m, x: m.minimize(x <= 1), ib.ModelError, "one expression"),
        (lambda m, x: m.minimize(x * np.ones(2)), ib.ModelError, "one expression"),
    ],
)
def test_mistakes_are_named(model, x, mistake, error, message):
    with pytest.raises(error, match=message):
        mistake(model, x)


def test_a_variable_of_another_model_is_refused(model, x):
    model.minimize(x)
    model.add(x <= ib.Model().var("x"), name="link")
    with pytest.raises(
        ib.ModelError, match="constraint 'link': the variable 'x' belongs to another"
    ):
        ib.optimize(model)


def test_a_power_whose_derivative_has_no_exact_exponent_keeps_its_slope():
    power = ib.Model().var("x", -1 - 2**-52, -1) ** -(2**53)
    for extension in ("taylor", "monotonic", "generalized-monotonic"):
        assert ib.Interval(0.13534, 1) in ib.enclose(power, extension)  # from 1/e^2

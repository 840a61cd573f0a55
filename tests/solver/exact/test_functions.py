"""Models that are not polynomial, against the iterates integrated as ODEs by SciPy."""

import math

import numpy as np
import pytest
import sympy
from scipy.integrate import solve_ivp

from solver.problems import InputError
from tests.solver.exact.reading import T, iterate, printed, value


def picard(rate, start, count, until, linear=0.0):
    """Iterate `count` of y' = rate at `until`: each iterate's ODE reads the one before it."""
    f = sympy.lambdify((T, sympy.Symbol("y")), printed(rate.replace("^", "**")), "math")

    def slopes(time, iterates):
        before = [start, *iterates[:-1]]
        return [f(time, u) + linear * (u - v) for u, v in zip(before, iterates, strict=True)]

    initial = np.full(count, start)
    return solve_ivp(slopes, (0, until), initial, "DOP853", rtol=1e-13, atol=1e-14).y[-1, -1]


CLOSED = [
    ("t*y^2 - y", 3),
    ("exp(-t/2)*y^2 + 2^t", 3),
    ("cos(2*t + 1)*y^2 - sin(t)*y", 2),
    ("cos(2*pi*t/7)*y", 3),
    ("sin(-t)*cos(3*t)*exp(t)*y", 2),
    ("1 - exp(-y)", 2),
    ("sin(y)", 2),
    ("y/(1 + 2*y)", 2),
    ("1/(1 + y)^3", 2),
    ("y/(1 + y^2)", 2),
    ("1/(3 - y^2)", 2),
    ("y/(1 + t)", 1),
    ("abs(y - 90) + max(y, -2) + floor(7/2)", 3),
]


@pytest.mark.parametrize(("rate", "count"), CLOSED)
def test_closed_forms_of_vim(rate, count):
    formula = iterate(f"y' = {rate}; y(0) = 0.5", "vim", count, until="0.8").formulas["y"]
    assert formula.kind == "exact"
    assert value(formula, "0.8") == pytest.approx(picard(rate, 0.5, count, 0.8), rel=1e-11)


@pytest.mark.parametrize("rate", ["t*y^2", "sin(2*t + 1)*y^2 + cos(t)", "exp(-2*t)*t*sin(t)*y"])
def test_closed_forms_of_ivim(rate):
    formula = iterate(f"y' = {rate} - 2*y; y(0) = 0.5", "ivim", 3).formulas["y"]
    assert formula.kind != "taylor"
    assert value(formula, 1) == pytest.approx(picard(f"{rate} - 2*y", 0.5, 3, 1, 2), rel=1e-11)


OPEN = [
    *(f"{name}(y + t/3)" for name in ("exp", "log", "sqrt", "sin", "cos", "tan", "tanh", "atan")),
    *("asin(y)", "cosh(y)", "y^1.5", "y^-2", "y^y", "y/(1 + y^3)"),
]


@pytest.mark.parametrize("rate", OPEN)
def test_taylor_expansions_are_those_of_the_true_iterate(rate):
    found = iterate(f"y' = {rate} - y; y(0) = 0.5", "ivim", 2)
    assert found.formulas["y"].kind == "taylor"
    assert any("Taylor expansion" in note for note in found.notes)
    # At this time iterate 2 differs from the solution by about 1e-7.
    expected = picard(f"{rate} - y", 0.5, 2, 0.01, linear=1)
    assert value(found.formulas["y"], "0.01") == pytest.approx(expected, rel=1e-11)


@pytest.mark.parametrize("method", ["dtm", "adm", "hpm"])
def test_series_of_a_model_that_is_not_polynomial(method):
    found = iterate("y' = exp(-y); y(0) = 0", method, 6).formulas["y"].as_sympy()
    assert found == sympy.log(1 + T).series(T, 0, 7).removeO()


def test_a_later_stage_of_a_model_without_closed_forms():
    rate = "sin(y) + cos(t)"
    formula = iterate(f"y' = {rate}; y(0) = 0.5", "mvim", 3, on=2, stage=1).formulas["y"]
    restart = picard(rate, 0.5, 3, 1)
    expected = picard(rate.replace("(t)", "(t + 1)"), restart, 3, 0.05)
    assert value(formula, "1.05") == pytest.approx(expected, rel=1e-10)


def test_a_condition_on_the_state_ends_a_stage():
    model = "y' = if(y < 2, y, 1); y(0) = 1"
    first, second = (iterate(model, "dtm", 15, on, until=2) for on in (1, 2))
    assert float(first.end) == float(second.start) == pytest.approx(math.log(2), rel=1e-11)
    assert value(second.formulas["y"], 2) == pytest.approx(4 - math.log(2), rel=1e-11)


def test_unstaged_formulas_say_where_a_condition_changes():
    found = iterate("y' = if(y < 2, y, 1); y(0) = 1", "vim", 2)
    assert found.formulas["y"].as_sympy() == 1 + T + T**2 / 2
    assert any("hold up to there" in note for note in found.notes)


def test_a_restart_follows_a_switch_that_the_formulas_before_it_do_not():
    # Iterate 2 reads 1 + t, so its slope is 1 + t up to t = 1 and then 1.
    model = "y' = if(y < 2, y, 1); y(0) = 1; at t = 3: y = 2*y"
    assert value(iterate(model, "vim", 2, on=2).formulas["y"], 3) == pytest.approx(9)


def test_an_iterate_that_starts_on_a_threshold_takes_the_branch_just_after():
    found = iterate("y' = if(y > 0, 1, 0) + t; y(0) = 0", "vim", 2)
    assert found.formulas["y"].as_sympy() == T + T**2 / 2
    assert not found.notes


def test_a_root_of_zero_has_no_series():
    with pytest.raises(InputError, match="no Taylor series"):
        iterate("y' = 1 + sqrt(y); y(0) = 0", "dtm", 3)

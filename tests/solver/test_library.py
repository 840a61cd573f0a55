import math
from fractions import Fraction

import numpy as np
import pytest
import sympy

import solver
from solver.model.reading import parse_model

DECAY = parse_model("I' = -mu*I; mu = 0.1; I(0) = 1")


def test_the_public_names():
    assert solver.__all__ == ["InputError", "iterates", "load", "solve"]


def test_solve_gives_arrays_by_name():
    found = solver.solve(DECAY, "mivim", tolerance=1e-10, until=6, every=0.1, set={"mu": 0.5})
    assert list(found) == ["t", "I"]
    assert found["t"] == pytest.approx(np.arange(61) / 10)
    assert found["I"] == pytest.approx(np.exp(-found["t"] / 2), abs=1e-9)


def test_numbers_of_any_usual_type():
    found = solver.solve(DECAY, "vim", iterations=np.int64(1), until=np.float64(1), every="1/2")
    assert found["I"] == pytest.approx([1, 0.95, 0.9])


def test_iterates_convert_to_sympy():
    formula = solver.iterates(DECAY, "ivim", iterations=1, set={"I": Fraction(1, 3)})["I"]
    assert formula.as_sympy() == sympy.exp(-sympy.Symbol("t") / 10) / 3


def test_a_fractional_derivative_by_keyword():
    found = solver.solve(DECAY, until=1, every=1, derivative="caputo", order=0.5, set={"mu": 1})
    assert found["I"][-1] == pytest.approx(math.e * math.erfc(1), abs=1e-6)


@pytest.mark.parametrize("keywords", [{"method": "magic"}, {"every": -1}, {"every": math.nan}])
def test_bad_keywords(keywords):
    with pytest.raises(solver.InputError):
        solver.solve(DECAY, until=1, **keywords)


def test_formulas_print_and_round():
    assert str(solver.iterates(DECAY, iterations=1, set={"mu": "2/3"})["I"]) == "1 - 2/3*t"
    rounded = solver.iterates(DECAY, "ivim", digits=3, set={"mu": "2/3"})["I"]
    assert str(rounded) == "exp(-0.667*t)"


def test_notes_are_logged_once_in_a_loop(caplog):
    blow_up = parse_model("y' = y^2/2; y(0) = 1")
    for _ in range(3):
        solver.solve(blow_up, "dtm", pade=(2, 2), until=3)
    assert caplog.text.count("pole inside the interval") == 1
    solver.solve(DECAY, "rk4", tolerance=1e-6, until=1)
    assert "does not use “tolerance”" in caplog.text


def test_a_formula_that_holds_only_in_part_says_so(caplog):
    solver.iterates(parse_model("y' = sin(y^2); y(0) = 1"), iterations=3)
    assert "Taylor" in caplog.text
    chain = parse_model("E' = -a*E; I' = a*E - g*I; E(0) = 1; I(0) = 0; a = 1; g = 2")
    solver.iterates(chain, "ivim", iterations=2, symbolic=True)
    assert "Holds if" in caplog.text

from fractions import Fraction

import numpy as np
import pytest

from solver.model.reading import parse_model
from solver.settings import Settings
from solver.solving.curves import trace
from tests.inputs import SIR
from tests.solver.exact.reading import is_same, iterate, value

BLOW_UP = "y' = y^2/2; y(0) = 1"


def test_a_singular_system_gives_the_lowest_terms():
    formula = iterate(BLOW_UP, "dtm", 4, pade=(2, 2)).formulas["y"]
    assert is_same(formula, "1/(1 - t/2)")
    assert (len(formula.terms), len(formula.denominator)) == (1, 2)


def test_the_pole_is_flagged_only_inside_the_interval():
    def curves(until):
        settings = Settings("dtm", 4, until=Fraction(until), pade=(2, 2))
        return trace(parse_model(BLOW_UP), settings, np.array([0, 1, until]), residuals=True)

    assert curves(1.5).poles == ()
    assert curves(3).poles == ((4, "y", 2.0),)
    assert "pole" in curves(3).notes[0]
    assert curves(3)["y"] == pytest.approx([1, 2, -2])
    assert np.abs(curves(3).residuals).max() < 1e-14
    assert np.isnan(curves(2)["y"][-1])


@pytest.mark.parametrize(
    ("degrees", "table_entry"),
    [
        ((2, 2), "(12 + 6*t + t**2)/(12 - 6*t + t**2)"),
        ((1, 2), "(6 + 2*t)/(6 - 4*t + t**2)"),
        ((0, 1), "1/(1 - t)"),
        ((2, 0), "1 + t + t**2/2"),
    ],
)
def test_the_table_of_the_exponential_from_an_iterate_that_is_no_polynomial(degrees, table_entry):
    assert is_same(iterate("y' = y; y(0) = 1", "ivim", 1, pade=degrees).formulas["y"], table_entry)


def test_an_approximant_that_cannot_match_says_so():
    cosine = "x' = -y; y' = x; z' = 0; x(0) = 1; y(0) = 0; z(0) = 0"
    found = iterate(cosine, "dtm", 2, pade=(1, 1))
    assert [formula.as_sympy() for formula in found.formulas.values()][::2] == [1, 0]
    assert any(note.startswith("For x, no quotient") for note in found.notes)


def test_an_iterate_far_past_the_size_limit_has_an_approximant():
    forty, dtm = (iterate(SIR, method, 40, pade=(3, 3)) for method in ("ivim", "dtm"))
    assert forty.formulas["S"].as_sympy() == dtm.formulas["S"].as_sympy()


def test_curves_follow_the_formulas_stage_by_stage():
    settings = Settings("mvim", 3, until=Fraction(6), stage=Fraction(2), pade=(2, 1))
    curves = trace(parse_model(SIR), settings, np.array([1.0, 3.0, 5.0]), every_iterate=True)
    formulas = [iterate(SIR, "mvim", 3, on, stage=2, pade=(2, 1)).formulas["I"] for on in (1, 2, 3)]
    assert curves.values.shape == (4, 3, 3)
    assert curves["I"] == pytest.approx(list(map(value, formulas, (1, 3, 5))), rel=1e-11)


def test_cut_curves_take_every_jump():
    model = parse_model("y' = 1; y(0) = 0; at t = 1: y = 3*y; at t = 2: y = y + 10")
    curves = trace(model, Settings("vim", until=Fraction(2), highest_power=1), np.arange(3.0))
    assert curves["y"] == pytest.approx([0, 3, 14])


def test_curves_of_a_cut_iterate_survive_cancellation():
    settings = Settings("vim", 150, until=Fraction(30), highest_power=150)
    curves = trace(parse_model("y' = -y; y(0) = 1"), settings, np.array([1.0, 30.0]))
    assert curves["y"] == pytest.approx(np.exp([-1, -30]), rel=1e-11, abs=0)

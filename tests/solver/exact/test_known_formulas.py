"""Formulas that are known from the papers, from other tools' bug reports, or by hand."""

import json
import math
import pickle
from fractions import Fraction

import mpmath
import pytest
import sympy

from solver.model.reading import parse_model
from solver.model.writing import expression_text
from solver.notation.decimals import in_decimals, precise_value
from solver.settings import Settings
from solver.solving.formulas import iterates_of
from tests.inputs import SIR, paper_model, shared
from tests.solver.exact.reading import T, is_same, iterate, value

SLOW_BIRTHS = """
S' = mu - b*S*I - mu*S; I' = b*S*I - (g + mu)*I; R' = g*I - mu*R
S(0) = 0.99; I(0) = 0.01; R(0) = 0; mu = 1/25550; b = 0.5; g = 0.1
"""
SATURATED = "S' = -0.5*S*I/(1+2*I); I' = 0.5*S*I/(1+2*I) - 0.1*I; S(0) = 0.9; I(0) = 0.1"


def test_every_iterate_of_the_papers():
    entries = json.loads(shared("papers/expected.json").read_text(encoding="utf-8"))["iterates"]
    assert len(entries) >= 10
    for entry in entries:
        found = iterate(paper_model(entry["model"]), entry["method"], entry["iterations"])
        assert list(found.formulas) == list(entry["formulas"])
        for name, text in entry["formulas"].items():
            assert found.formulas[name].kind == "exact"
            assert is_same(found.formulas[name], text), (entry["model"], entry["method"], name)


def test_second_stage_of_mvim_in_global_time():
    settings = Settings("mvim", 2, until=Fraction(60), stage=Fraction(3))
    _, first, second = iterates_of(paper_model("seiqr"), settings, 2)
    assert (second.stage, second.start, second.end) == (2, 3, 6)
    assert is_same(first.formulas["S"], "75065252299/351562500000 + 95643185201/1054687500000*t")
    found = sympy.Poly(second.formulas["S"].as_sympy(), T).all_coeffs()[::-1]
    paper = [0.06119180166, 0.1969222813, -0.02004986881, 0.0005207718727]
    assert list(map(float, found)) == pytest.approx(paper, rel=1e-9)


def test_rates_that_coincide_only_as_exact_decimals_resonate():
    found = iterate("E' = -(0.1+0.2)*E; I' = 0.3*E - 0.3*I; E(0) = 1; I(0) = 0", "ivim", 2)
    assert is_same(found.formulas["I"], "3*t/10*exp(-3*t/10)")


def test_rates_that_coincide_only_as_irrational_numbers_resonate():
    found = iterate("E' = -sqrt(6)*E; I' = E - sqrt(2)*sqrt(3)*I; E(0) = 1; I(0) = 0", "ivim", 2)
    assert value(found.formulas["I"], 1) == pytest.approx(math.exp(-math.sqrt(6)), rel=1e-14)


def test_cancelling_terms_ask_for_the_digits_that_they_need():
    formula = iterate(SLOW_BIRTHS, "ivim", 4).formulas["I"]
    assert value(formula, 1) == pytest.approx(0.01482043, abs=5e-9)

    def error_with(digits):
        with mpmath.workdps(120):
            rounded = precise_value(in_decimals(formula.expression(), digits), 1)
        return abs(rounded / value(formula, 1) - 1)

    assert error_with(formula.digits) < 1e-8
    assert error_with(formula.digits - 8) > 1e-8


def test_coefficients_past_4300_digits():
    found = iterate("I' = -0.123456789*I^2; I(0) = 1", "vim", 9)
    formula = pickle.loads(pickle.dumps(found)).formulas["I"]  # noqa: S301
    assert len(expression_text(formula.terms[-1].coefficient)) > 2 * 4300
    assert value(formula, 1) == pytest.approx(0.890110, abs=5e-7)


@pytest.mark.parametrize("method", ["vim", "ivim", "dtm", "hpm"])
def test_iterate_0_is_the_start(method):
    found = iterate(SIR, method, 0).formulas
    assert [formula.as_sympy() * 100 for formula in found.values()] == [99, 1, 0]


@pytest.mark.parametrize("method", ["dtm", "adm", "hpm"])
def test_the_series_methods_agree_on_sir(method):
    model = "S' = -S*I/100; I' = S*I/100 - I/50; R' = I/50; S(0) = 20; I(0) = 15; R(0) = 10"
    found = iterate(model, method, 4)
    assert is_same(
        found.formulas["S"], "20 - 3*t - 9*t**2/200 + 561*t**3/20000 + 6363*t**4/8000000"
    )
    assert any("same series as DTM" in note for note in found.notes) == (method == "hpm")


def test_the_series_methods_differ_on_a_source_that_moves():
    model = "y' = cos(t) - y; y(0) = 1"
    assert is_same(iterate(model, "dtm", 3).formulas["y"], "1 - t**3/6")
    assert is_same(iterate(model, "adm", 1).formulas["y"], "sin(t) + cos(t) - t")
    assert is_same(iterate(model, "hpm", 1).formulas["y"], "1 + sin(t) - t")


def test_dtm_of_saturated_incidence():
    assert is_same(iterate(SATURATED, "dtm", 2).formulas["I"], "1/10 + 11*t/400 + 137*t**2/64000")


def test_dtm_50_is_the_taylor_series():
    assert is_same(
        iterate("y' = 1 + y^2; y(0) = 0", "dtm", 50).formulas["y"],
        " + ".join(
            f"{abs(sympy.bernoulli(2 * k)) * 4**k * (4**k - 1)}/{2 * k}!*t**{2 * k - 1}"
            for k in range(1, 26)
        ),
    )


def test_a_conserved_total_divides_like_a_constant():
    moving = SIR.replace("b*S*I", "b*S*I/N").replace("0.99", "1.99") + "N = S + I + R"
    fixed = moving.replace("N = S + I + R", "N = 2")
    assert iterate(moving, "vim", 4).formulas == iterate(fixed, "vim", 4).formulas
    assert iterate(moving, "ivim", 4).formulas["S"].kind == "taylor"


def test_irrational_constants_stay_exact_until_they_grow():
    model = SIR.replace("b = 0.3", "b = sqrt(2)/4 + pi/100")
    assert is_same(iterate(model, "vim", 1).formulas["S"], "0.99 - 0.0099*(sqrt(2)/4 + pi/100)*t")
    kinds = [
        each.formulas["S"].kind for each in iterates_of(parse_model(model), Settings("vim", 7))
    ]
    assert kinds[:4] == ["exact"] * 4
    assert kinds[-1] == "rounded"


def test_the_options_of_the_papers():
    model = "x' = -y; y' = x - y; x(0) = 1; y(0) = 0"
    assert is_same(iterate(model, "vim", 2, sequential=True).formulas["y"], "t - t**2/2 - t**3/6")
    assert is_same(iterate(model, "ivim", 1, highest_power=2).formulas["y"], "t - t**2/2")
    typed = iterate(model, "ivim", 1, linear_rates=(("y", "2"),))
    assert is_same(typed.formulas["y"], "(1 - exp(-2*t))/2")
    guessed = iterate(model, "vim", 1, first_guess=(("y", "3 + sin(t)"),))
    assert is_same(guessed.formulas["x"], "cos(t) - 3*t")
    assert is_same(guessed.formulas["y"], "cos(t) - 1 - 2*t")


def test_an_option_that_the_method_lacks_is_ignored():
    assert iterate(SIR, "dtm", 3, highest_power=1).formulas == iterate(SIR, "dtm", 3).formulas


def test_stages_end_at_a_pulse_and_restart_exactly():
    model = "X' = u - 0.1*X; u = if(t >= 1 and t < 1.5, 1000, 0); X(0) = 0"
    during, after = (iterate(model, "ivim", 1, on) for on in (2, 3))
    assert is_same(during.formulas["X"], "10000 - 10000*exp(-(t - 1)/10)")
    assert (after.start, after.formulas["X"].kind) == (Fraction(3, 2), "exact")
    assert value(after.formulas["X"], 5) == pytest.approx(343.680, abs=5e-4)


def test_jumps_at_one_time_read_the_state_before_it():
    model = "x' = 1; y' = 0; x(0) = 0; y(0) = 7; at t = 30: x = y; at t = 30: y = min(x, 99)"
    found = iterate(model, "vim", 1, on=2).formulas
    assert is_same(found["x"], "t - 23")
    assert is_same(found["y"], "30")


def test_long_restart_values_are_rounded_and_say_so():
    found = iterate("y' = -y; y(0) = 1", "mvim", 10, on=9, stage="0.5")
    factor = sum(Fraction(-1, 2) ** k / math.factorial(k) for k in range(11))
    assert found.formulas["y"].kind == "rounded"
    assert "rounded" in found.notes[0]
    assert value(found.formulas["y"], 4.5) == pytest.approx(float(factor**9), rel=1e-12)

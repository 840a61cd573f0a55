from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

from solver.model.expression import Number
from solver.model.parsing import parse_expression
from solver.model.writing import expression_text
from solver.notation.decimals import in_decimals, rounded_text
from solver.notation.latex import latex
from solver.notation.typesetting import iterate_label, math_of, name_math, number_math

NAMES = ("a", "b", "S", "I", "I_p", "beta", "births")


@pytest.mark.parametrize(
    ("name", "shown"),
    [
        ("beta", r"\beta"),
        ("Lambda", r"\Lambda"),
        ("alpha1", r"\alpha_{1}"),
        ("I_p", "I_{p}"),
        ("Ip", "I_{p}"),
        ("betaH", r"\beta_{H}"),
        ("mu_human", r"\mu_{\mathrm{human}}"),
        ("k_1_beta", r"k_{1,\beta}"),
        ("Pop", r"\mathit{Pop}"),
        ("pin", r"\mathit{pin}"),
        ("_x", r"\mathit{\_x}"),
    ],
)
def test_names(name, shown):
    assert latex(name_math(name)) == shown


@pytest.mark.parametrize(
    ("text", "shown"),
    [
        ("(beta*S)*(I)", r"\beta SI"),
        ("a - (b - S)", "a - (b - S)"),
        ("a + (-b)", "a - b"),
        ("a*(-b)", "-ab"),
        ("-(a + b)*S", "-(a + b)S"),
        ("(a + b)/(S*I)", r"\frac{a + b}{SI}"),
        ("(-a)^2", "(-a)^{2}"),
        ("-a^2", "-a^{2}"),
        ("(a^b)^2", "(a^{b})^{2}"),
        ("(a/b)^2", r"\left(\frac{a}{b}\right)^{2}"),
        ("I_p^2", "I_{p}^{2}"),
        ("2*3^a", r"2\cdot 3^{a}"),
        ("2*(1/3)", r"2\cdot\frac{1}{3}"),
        ("births*S", r"\mathit{births}\,S"),
        ("exp(-3*t/10)", "e^{-3t/10}"),
        ("a^(1/(2*b))", "a^{1/(2b)}"),
        ("(1.5e-7)^2", r"(1.5\times 10^{-7})^{2}"),
        ("sqrt(abs(a))*log(b)", r"\sqrt{|a|}\ln(b)"),
    ],
)
def test_expressions_have_only_the_brackets_that_they_need(text, shown):
    assert latex(math_of(parse_expression(text, NAMES))) == shown


def test_a_chain_of_conditions_is_one_set_of_cases():
    shown = latex(math_of(parse_expression("if(t < 1, a, if(t <= 2, b, 0))", NAMES)))
    assert shown.count(r"\left\{") == 1
    assert r"b & \text{if }t\leq 2" in shown


def test_a_model_with_its_own_e_gets_exp():
    assert latex(math_of(parse_expression("e*exp(t)", ["e"]))) == r"e\exp(t)"


def test_the_index_of_an_iterate_joins_the_subscript():
    assert latex(iterate_label("Ip", 3)) == "I_{p,3}(t)"


def test_integers_past_pythons_limit():
    assert latex(math_of(Number(Fraction(10**5000 + 1, 3)))) == rf"\frac{{1{'0' * 4999}1}}{{3}}"
    assert rounded_text(Fraction(2, 3 * 10**5000), 3) == "6.67e-5001"


@pytest.mark.parametrize(
    ("value", "shown"),
    [(-9.33e-6, r"-9.33\times 10^{-6}"), (0.9999999, "1"), (1200.0, "1200"), (-1e999, r"-\infty")],
)
def test_numbers(value, shown):
    assert latex(number_math(value)) == shown


@given(st.floats(allow_nan=False, allow_infinity=False), st.integers(1, 17))
def test_rounding_is_pythons_but_for_ties(value, digits):
    nudged = Fraction(value) * (1 + Fraction(1, 10**900))
    ours, pythons = Fraction(rounded_text(nudged, digits)), Fraction(f"{value:.{digits - 1}e}")
    assert ours == pythons or ours + pythons == 2 * Fraction(value)


@pytest.mark.parametrize(
    ("text", "decimal"),
    [
        ("sqrt(2)*t^2*exp(-t/3)/2", "0.70711*t^2*exp(-0.33333*t)"),
        ("(1 - exp(-1/10^60))*t", "1e-60*t"),
    ],
)
def test_constants_become_one_decimal(text, decimal):
    assert expression_text(in_decimals(parse_expression(text, ()), 5)) == decimal

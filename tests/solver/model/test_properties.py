from contextlib import suppress

import pytest
import sympy
from hypothesis import given
from hypothesis import strategies as st

from solver.model.calculus import derivative, signed_terms
from solver.model.evaluation import evaluate
from solver.model.expression import add
from solver.model.parsing import parse_expression
from solver.model.reading import parse_model
from solver.model.renaming import rename_in_text
from solver.model.symbolic import from_sympy, to_sympy
from solver.model.writing import expression_text, model_text
from solver.problems import InputError

FULL = """# Title
derivative: caputo, order 0.9
S' = m - β S(E+I)/N  # susceptible
S → E : if(t ≥ 1 and not I > 2, 0.5, 1)·S²
E -> I : max(E, 0.1)*e^(-t); I -> : 2I
S(0) = 0,9 - I(0); E(0) = 1e-3; I(0) = 1/7
m = 0.3; beta = m^2; N = S + E + I
at t = 30: S = S/2; at t = 2: m = 0.1
"""
PIECES = st.sampled_from(
    [*"SEImt()[],;:#'=<>+-*/^²⁻.019e \n→\x00½ⁿ", "if(", "exp(", " and ", "1e9"]
)
VALUES = {"x": 0.7, "y": 1.3, "t": 0.4}

formulas = st.recursive(
    st.sampled_from(["x", "y", "t", "2", "0.5", "1e-1"]),
    lambda inner: st.builds(
        str.format,
        st.sampled_from(
            [
                "{} + {}", "{} - {}", "({})*({})", "({})/(2 + ({})^2)", "-({})*{}", "({})^3",
                "sin({})", "tanh({})", "atan({})", "exp(cos({}))", "sqrt(1 + ({})^2)",
                "log(2 + cos({}))", "x^cos({})", "if(x < y, {}, {})", "max({}, 1/7, x/9)",
            ]
        ),
        inner,
        inner,
    ),
    max_leaves=6,
).map(lambda text: parse_expression(text, VALUES))  # fmt: skip


@st.composite
def mutated_models(draw):
    text = FULL
    for _ in range(draw(st.integers(0, 3))):
        start = draw(st.integers(0, len(text)))
        text = (
            text[:start]
            + draw(PIECES | st.text(max_size=2))
            + text[start + draw(st.integers(0, 3)) :]
        )
    return text


def test_the_full_sample_survives_writing():
    assert parse_model(model_text(parse_model(FULL))) == parse_model(FULL)


@given(mutated_models() | st.lists(PIECES).map(lambda pieces: "S(0) = 1; S' = " + "".join(pieces)))
def test_any_text_gives_our_error_or_a_model_that_survives_writing(text):
    renamed = rename_in_text(text, "S", "Susceptible")
    model = None
    with suppress(InputError):
        model = parse_model(text)
    if model:
        assert parse_model(model_text(model)) == model
        assert parse_model(rename_in_text(renamed, "Susceptible", "S")) == model


@given(formulas)
def test_rewriting_keeps_the_value(formula):
    assert parse_expression(expression_text(formula), VALUES) == formula
    expected = pytest.approx(float(to_sympy(formula).subs(VALUES)), abs=1e-9)
    for same in (formula, add(signed_terms(formula)), from_sympy(to_sympy(formula))):
        assert float(evaluate(same, VALUES)) == expected


@given(formulas)
def test_derivatives_agree_with_sympy(formula):
    expected = sympy.diff(to_sympy(formula), sympy.Symbol("x")).subs(VALUES)
    found = evaluate(derivative(formula, "x"), VALUES)
    assert float(found) == pytest.approx(float(expected), abs=1e-9)

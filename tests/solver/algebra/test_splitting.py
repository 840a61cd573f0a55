from fractions import Fraction

import pytest

from solver.algebra.splitting import linear_rates, source_terms
from solver.methods.ivim import IVIM
from solver.model.evaluation import evaluate
from solver.model.reading import parse_model
from solver.model.resolving import system_of
from solver.settings import Settings


def system(rate):
    return system_of(parse_model(f"x' = {rate}; y' = 0; x(0) = 1; y(0) = 1; a = 2; b = 3"))


@pytest.mark.parametrize(
    ("rate", "expected"),
    [
        ("1 - a*x - x*y", 2),
        ("-(a + b)*x + x/4", Fraction(19, 4)),
        ("a*x*(1 - x/b)", -2),
        ("(1 - x)^2", 2),
        ("-(x + y)/a", Fraction(1, 2)),
        ("-x/(1 + y) - t*x - x^2 - if(t < 1, a, b)*x", 0),
    ],
)
def test_the_linear_rate_sums_the_constant_multiples(rate, expected):
    model = system(rate)
    assert evaluate(linear_rates(model, IVIM.scheme, Settings())[0], model.values) == expected


def test_sources_are_the_terms_without_a_compartment():
    model = system("a*(1 - x) + t*(b + y)")
    at = {**model.values, "t": 5, "x": 7, "y": 11}
    assert [evaluate(part, at) for part in source_terms(model)[0]] == [17, 41]

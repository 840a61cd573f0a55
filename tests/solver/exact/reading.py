"""Formulas as numbers and as SymPy, by ways that share no code with the exact engine."""

from fractions import Fraction

import mpmath
import sympy

from solver.model.reading import parse_model
from solver.notation.decimals import precise_value
from solver.settings import Settings
from solver.solving.formulas import last_iterate

T = sympy.Symbol("t")


def iterate(model, method, iterations, on=1, **options):
    model = parse_model(model) if isinstance(model, str) else model
    for time in {"stage", "until"} & options.keys():
        options[time] = Fraction(options[time])
    return last_iterate(model, Settings(method, iterations, **options), on)


def value(formula, time):
    with mpmath.workdps(formula.digits + 20):
        time = Fraction(time)
        return float(
            precise_value(formula.expression(), mpmath.mpf(time.numerator) / time.denominator)
        )


def printed(text):
    """A formula from a paper or from a test, in which every name is a plain symbol."""
    names = {name: sympy.Symbol(name) for name in ("S", "E", "I", "Q", "N", "beta", "gamma")}
    return sympy.sympify(text, locals=names, rational=True)


def is_same(formula, text):
    difference = formula.as_sympy() - printed(text)
    return sympy.expand(difference) == 0 or sympy.cancel(sympy.expand(difference)) == 0

"""Formulas with terms such as log(1 + t), held against each other by their Taylor coefficients."""

import math
from dataclasses import replace
from fractions import Fraction

from flint import arb, arb_series, ctx

from ..algebra.formula import Formula, Term
from ..algebra.terms import power_of
from ..exact.balls import rational
from ..model.expression import (
    TIME,
    Call,
    Expression,
    Name,
    Negative,
    Number,
    Power,
    Product,
    Quotient,
    Sum,
    number,
)
from ..model.functions import in_primitives
from ..problems import InputError
from .amounts import Amount, as_printed, exactly
from .expansion import Origins, Shape, Terms
from .reading import Expanded

# Flint's series stop there by default.
_LENGTH = 10
_BITS = 1024


def as_expansions(series: Expanded, formula: Formula, start: Fraction) -> tuple[Expanded, Formula]:
    """Both about the start of the stage, unless the print is a power series already."""
    is_power_series = bool(series.terms) and not any(
        shape.rate or shape.wave or shape.in_denominator for shape, _ in series.terms
    )
    if not is_power_series:
        if series.dots != "none":
            raise InputError(
                "Only a sum of terms such as 0.5 t^2 e^(-3t) can be checked with terms left out.",
                "Give the whole formula, or its power series.",
            )
        terms = _taylor_terms(series.expression, start, is_print=True)
        series = replace(series, terms=terms, origins=Origins(start))
    origin = series.origins.power
    time = Sum((TIME, Negative(Number(origin))))
    right = tuple(
        Term(number(amount.value), power_of(time, int(shape.power)))
        for shape, amount in _taylor_terms(formula.expression(), origin, is_print=False)
    )
    is_cut = is_power_series or formula.kind == "taylor"
    return series, Formula(right, kind="taylor" if is_cut else "rounded")


def _taylor_terms(expression: Expression, origin: Fraction, is_print: bool) -> Terms:
    with ctx.workprec(_BITS):
        try:
            balls = _series(expression, origin, is_print).coeffs()
        except (ValueError, ZeroDivisionError):
            balls = [arb.nan()]
        # Past this size a coefficient could not be written out.
        if not all(abs(ball) < 2**_BITS for ball in balls):
            raise InputError(
                f"The formula has no Taylor series at t = {float(origin):g} to check it by.",
                "Check its divisors, roots and logarithms.",
            )
        return [(Shape(power=Fraction(k)), _amount(ball)) for k, ball in enumerate(balls)]


def _amount(ball: arb) -> Amount:
    """Only a printed decimal makes a ball wide."""
    if ball.rad() * 2 ** (_BITS // 2) < 1:
        return exactly(Fraction(0) if ball.contains(0) else _fraction(ball.mid()))
    return Amount(_fraction(ball.mid()), _fraction(ball.lower()), _fraction(ball.upper()))


def _fraction(point: arb) -> Fraction:
    return Fraction(int((point * 2**_BITS).mid().floor().unique_fmpz() or 0), 2**_BITS)


def _series(expression: Expression, origin: Fraction, is_print: bool) -> arb_series:
    """A printed decimal is the ball of all values that round or cut to it."""

    def of(node: Expression) -> arb_series:
        match node:
            case Number(value, spelling):
                ends = [value]
                if is_print and spelling:
                    amount = as_printed(spelling).firm()
                    ends = [amount.low, amount.high]
                return _polynomial(arb(rational(ends[0])).union(arb(rational(ends[-1]))))
            case Name():
                return _polynomial(arb(rational(origin)), arb(1))
            case Negative(operand):
                return -of(operand)
            case Sum(terms):
                return sum(map(of, terms), _polynomial())
            case Product(factors):
                return math.prod(map(of, factors), start=_polynomial(arb(1)))
            case Quotient(top, bottom):
                return of(top) * of(bottom).inv()
            case Power(base, Number(value)) if value.denominator == 1 and 0 <= value < 1000:
                return _whole_power(of(base), int(value))
            case Power(base, exponent):
                return (of(exponent) * of(base).log()).exp()
            case Call("pi"):
                return _polynomial(arb.pi())
            case Call("tanh", (argument,)):
                return 1 - 2 * (1 + (2 * of(argument)).exp()).inv()
            case Call("sinh" | "cosh"):
                return of(in_primitives(node))
            case Call(function, (argument,)):
                return getattr(of(argument), function)()
        raise ValueError

    return of(expression)


def _whole_power(base: arb_series, exponent: int) -> arb_series:
    """By squaring, which unlike exp and log allows a base that is zero or negative."""
    if exponent == 0:
        return _polynomial(arb(1))
    half = _whole_power(base, exponent // 2)
    return half * half * base if exponent % 2 else half * half


def _polynomial(*coefficients: arb) -> arb_series:
    return arb_series(list(coefficients), prec=_LENGTH)

"""Sums of powers of t^α, written as formulas."""

from collections.abc import Hashable, Sequence
from fractions import Fraction
from functools import cache, partial

from flint import arb

from ..algebra.formula import Formula, Term
from ..algebra.terms import unpacked
from ..exact.balls import rational, rounded, spelling
from ..exact.digits import digits_needed
from ..exact.field import Field, Scalar
from ..exact.stage import Stage
from ..exact.writing import Writer
from ..model.expression import ONE, TIME, Expression, Power, add, multiply, number
from .powers import ROUNDED_BITS, Basis, Exponent, Powers

_GUARD_DIGITS = 5
MOST_DIGITS = int(0.3 * ROUNDED_BITS) - 2 * _GUARD_DIGITS


def formula_of(function: object, stage: Stage, field: Field) -> Formula:
    """An iterate, a term or an integrand of either fractional engine."""
    if not isinstance(function, Powers):
        return Writer(stage, field).formula(function)  # type: ignore[arg-type]
    basis, terms = function.basis, _merged(function)

    @cache
    def digits() -> int:
        return digits_needed(partial(_sampled, basis, terms), stage.begin, stage.end)

    def written(coefficient: Scalar) -> Expression:
        if not field.rounded:
            return field.expression(coefficient)
        return unpacked(spelling(rounded(lambda: arb(coefficient), digits() + _GUARD_DIGITS)))

    return Formula(
        tuple(Term(written(c), _shape(basis, exponent)) for exponent, c in terms),
        kind="taylor" if function.is_cut else "rounded" if field.rounded else "exact",
        digits=digits,
    )


def _merged(function: Powers) -> list[tuple[Exponent, Scalar]]:
    """In rising powers. Where α is a number, t and t^(2α) may be one power."""
    basis = function.basis
    merged: dict[Hashable, tuple[Exponent, Scalar]] = {}
    for exponent in sorted(function.terms, key=basis.size):
        key = basis.field.key(basis.scalar(exponent))
        known = merged[key][1] if key in merged else basis.field.zero
        merged[key] = exponent, known + function.terms[exponent]
    return [term for term in merged.values() if term[1]]


def _shape(basis: Basis, exponent: Exponent) -> Expression:
    power = basis.scalar(exponent)
    value = basis.field.rational(power)
    if value is not None:
        return (
            ONE
            if value == 0
            else TIME
            if value == 1
            else Power(TIME, basis.field.expression(power))
        )
    order = basis.field.expression(basis.order)
    return Power(TIME, add((multiply((number(exponent[1]), order)), number(exponent[0]))))


def _sampled(
    basis: Basis, terms: Sequence[tuple[Exponent, Scalar]], times: Sequence[Fraction]
) -> list[tuple[arb, arb]]:
    balls = [(basis.field.ball(basis.scalar(e)), basis.field.ball(c)) for e, c in terms]
    samples = []
    for time in filter(None, times):
        values = [coefficient * arb(rational(time)) ** power for power, coefficient in balls]
        samples.append((sum(values, arb(0)), sum(map(abs, values), arb(0))))
    return samples

"""The engine's functions of τ, written as formulas in the model's own time t."""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from typing import Literal

from flint import arb, fmpq_poly

from ..algebra.formula import Formula
from ..algebra.terms import Coefficient, PackedTerms, Run, power_of, unpacked
from ..model.expression import (
    ONE,
    TIME,
    Call,
    Expression,
    Negative,
    Product,
    add,
    multiply,
    negate,
    number,
)
from .balls import rounded, spelling
from .digits import block_sampler, digits_needed, term_sampler
from .field import Field, Mode, Polynomial, Scalar
from .functions import Closed, Function, Taylor
from .logarithms import integral
from .products import Blocks
from .reducing import lowest_terms
from .stage import Stage

# Unpickling lets other threads run between two runs, but not within one.
_RUN_LENGTH = 32
# A rounded formula spells so many more digits than its curve needs.
_GUARD_DIGITS = 5
_CONSTANT_DIGITS = 40


class Writer:
    """Writes the functions of one stage. The slow parts wait until a formula is read."""

    def __init__(self, stage: Stage, field: Field) -> None:
        self._stage = stage
        self._field = field
        self.is_rounded = stage.start.rounded or field.rounded
        self._kind: Literal["exact", "rounded"] = "rounded" if self.is_rounded else "exact"
        begin = time_number(stage.begin) if self.is_rounded else number(stage.begin)
        self._tau = add((TIME, negate(begin))) if stage.begin else TIME
        # Compartments share most of their modes.
        self._waves: dict[Mode, Expression] = {field.steady: ONE}

    def formula(self, function: Function) -> Formula:
        if isinstance(function, Closed):
            return self._of_blocks(function.blocks)
        assert isinstance(function, Taylor)
        if self._stage.cut is not None:
            return self.polynomial(function.polynomial)
        return self._with_logarithms(function) or self.expansion(function.polynomial)

    def polynomial(self, polynomial: Polynomial) -> Formula:
        return self._of_blocks(Closed.of(self._field, polynomial).blocks)

    def expansion(self, polynomial: Polynomial) -> Formula:
        """The start of a Taylor series, which stays in powers of t - t0."""
        return self._of_blocks(Closed.of(self._field, polynomial).blocks, is_expansion=True)

    def quotient(self, top: Polynomial, bottom: Polynomial) -> Formula:
        over, under = self.polynomial(top), self.polynomial(bottom)
        if bottom.degree() == 0:
            return over
        return Formula(over.terms, under.terms, over.kind, lambda: max(over.digits, under.digits))

    def constant(self, scalar: Scalar) -> Expression:
        """A rate or a start value, as a decimal if it is the long fraction of a rounded one."""
        value = self._field.rational(scalar)
        if self.is_rounded and value is not None and value.q > 10**9:
            # Sums and products of rounded constants are spelled in full: near resonance, the
            # coefficients depend on their last digit.
            return unpacked(spelling(rounded(lambda: arb(value), _CONSTANT_DIGITS)))
        return self._field.expression(scalar)

    def _of_blocks(self, blocks: Blocks, is_expansion: bool = False) -> Formula:
        stage = self._stage
        origin, variable = (stage.begin, self._tau) if is_expansion else (Fraction(0), TIME)

        if stage.begin and not is_expansion:
            blocks = {mode: self._in_time(polynomial) for mode, polynomial in blocks.items()}
            self._field.weigh(blocks.values())

        def digits() -> int:
            sampler = block_sampler(self._field, blocks, stage.begin, origin)
            return digits_needed(sampler, stage.begin, stage.end)

        def runs() -> list[Run]:
            spelled = digits() + _GUARD_DIGITS if self.is_rounded else None
            return [
                run
                for mode in sorted(blocks, key=self._order)
                for run in self._runs(variable, self._wave(mode), blocks[mode], spelled)
            ]

        kind = "taylor" if is_expansion else self._kind
        return Formula(PackedTerms(runs), kind=kind, digits=digits)

    def _with_logarithms(self, function: Taylor) -> Formula | None:
        found = function.integrand and integral(*function.integrand, self._spelled)
        if not found:
            return None
        polynomial, pieces = found[0] + function.polynomial[0], found[1]

        def terms(digits: int | None) -> PackedTerms:
            runs = list(self._runs(TIME, ONE, self._in_time(polynomial), digits))
            for weight, shape in pieces:
                runs += self._runs(TIME, shape, fmpq_poly([weight]), digits)
            return PackedTerms(lambda: runs)

        digits = digits_needed(term_sampler(terms(None)), self._stage.begin, self._stage.end)
        spelled = digits + _GUARD_DIGITS if self.is_rounded else None
        return Formula(terms(spelled), kind=self._kind, digits=digits)

    def _spelled(self, polynomial: fmpq_poly) -> Expression:
        powers = enumerate(self._in_time(polynomial).coeffs())
        return add(multiply((self.constant(c), power_of(TIME, k))) for k, c in powers)

    def _in_time(self, polynomial: Polynomial) -> Polynomial:
        field, begin = self._field, self._stage.begin
        if not begin:
            return polynomial
        length = polynomial.degree() + 1
        # Shifting takes the work of many products, so it gets a smaller share of the limit.
        growth = length**2 * (begin.numerator * begin.denominator).bit_length()
        field.budget.check_size(length, 4 * (field.weigh([polynomial]) * field.is_numeric + growth))
        return polynomial(field.polynomial([field.scalar(-begin), field.one]))

    def _runs(
        self, variable: Expression, wave: Expression, polynomial: Polynomial, digits: int | None
    ) -> Iterator[Run]:
        entries = self._coefficients(polynomial, digits)
        for first in range(0, len(entries), _RUN_LENGTH):
            powers, coefficients = zip(*entries[first : first + _RUN_LENGTH], strict=True)
            yield Run(variable, wave, powers, coefficients)

    def _coefficients(
        self, polynomial: Polynomial, digits: int | None
    ) -> Sequence[tuple[int, Coefficient]]:
        field = self._field
        if not field.is_numeric:
            return [(k, field.expression(c)) for k, c in enumerate(polynomial.coeffs()) if c]
        if digits is None:
            return lowest_terms(polynomial)
        bottom = polynomial.denom()
        return [
            (k, spelling(rounded(lambda top=top: arb(top) / bottom, digits)))  # type: ignore[misc]
            for k, top in enumerate(polynomial.numer().coeffs())
            if top
        ]

    def _wave(self, mode: Mode) -> Expression:
        if mode not in self._waves:
            calls = [Call("exp", (self._times_tau(mode.rate),))] if mode.rate else []
            if mode.frequency:
                calls += [Call("sin" if mode.sine else "cos", (self._times_tau(mode.frequency),))]
            self._waves[mode] = Product(tuple(calls)) if len(calls) > 1 else calls[0]
        return self._waves[mode]

    def _times_tau(self, scalar: Scalar) -> Expression:
        field = self._field
        if field.is_negative(scalar):
            return Negative(self._times_tau(-scalar))
        if field.is_numeric and not self.is_rounded and scalar != 1:
            return Product((field.expression(scalar), self._tau))
        return multiply((self.constant(scalar), self._tau))

    def _order(self, mode: Mode) -> tuple[object, ...]:
        """The polynomial first, and then from the slowest wave to the fastest."""
        field = self._field
        if field.is_numeric:
            size = abs(mode.rate)
            # Integers compare far quicker than fractions, and this one nearly always decides.
            return (int(size.p) << 32) // int(size.q), size, mode.rate, mode.frequency, mode.sine
        sizes = (abs(float(field.ball(scalar))) for scalar in (mode.rate, mode.frequency))
        return mode is not field.steady, *sizes, mode.sine


def time_number(time: Fraction) -> Expression:
    """A time as a decimal where one is exact, since users type stages of 0.5."""
    decimal = number(float(time))
    return decimal if time.denominator > 1 and decimal == number(time) else number(time)

"""Rational functions, kept as products of powers of irreducible polynomials.

Products then cost nothing, and a result is already in the form that a paper prints.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction
from math import prod
from typing import Any

from flint import fmpq, fmpq_mpoly_ctx

from ... import limits
from ...model.expression import (
    Call,
    Choice,
    Expression,
    Name,
    Negative,
    Number,
    Power,
    Product,
    Quotient,
    Sum,
    add,
    children,
    multiply,
    names_in,
    negate,
    number,
)
from ...model.numerals import decimal_text

# A python-flint polynomial in several variables.
Polynomial = Any


class BeyondAlgebra(ArithmeticError):
    """The problem is not rational, or its polynomials grow too large."""


class Ring:
    """Its variables are the unknowns, then the parameters and any part such as exp(−μτ)."""

    def __init__(self, unknowns: Sequence[str], expressions: Iterable[Expression]) -> None:
        self.unknowns = len(unknowns)
        atoms = dict.fromkeys(atom for node in expressions for atom in _atoms(node))
        if any(not isinstance(a, Name) and names_in(a) & set(unknowns) for a in atoms):
            raise BeyondAlgebra
        self.atoms = list(dict.fromkeys([*map(Name, unknowns), *atoms]))
        self.context = fmpq_mpoly_ctx.get(("x", max(1, len(self.atoms))), "lex")
        self.variables = self.context.gens()
        self._place = {atom: k for k, atom in enumerate(self.atoms)}
        self._known: dict[str, Factor] = {}

    def constant(self, value: Any) -> Rational:
        return Rational(self, fmpq(value), {})

    def factored(self, polynomial: Polynomial) -> Rational:
        if len(polynomial) > limits.ANALYSIS_FORMULA_TERMS:
            raise BeyondAlgebra
        content, factors = polynomial.factor()
        powers = {self._known.setdefault(str(p), Factor(p)): int(k) for p, k in factors}
        return Rational(self, content, powers)

    def read(self, node: Expression, given: Mapping[Expression, Rational] = {}) -> Rational:
        """`node`, with the `given` atoms replaced."""
        match node:
            case Number(value):
                return self.constant(fmpq(value.numerator, value.denominator))
            case Negative(operand):
                return -self.read(operand, given)
            case Sum(terms):
                return self.sum([self.read(term, given) for term in terms])
            case Product(factors):
                return prod((self.read(f, given) for f in factors), start=self.constant(1))
            case Quotient(above, below):
                return self.read(above, given) / self.read(below, given)
            case Power(base, exponent) if (power := _whole(exponent)) is not None:
                return self.read(base, given) ** power
        return given[node] if node in given else self.factored(self.variables[self._place[node]])

    def sum(self, terms: Iterable[Rational]) -> Rational:
        terms = [term for term in terms if term]
        if len(terms) < 2:
            return terms[0] if terms else self.constant(0)
        factors = dict.fromkeys(factor for term in terms for factor in term.powers)
        common = Rational(
            self, fmpq(1), {f: min(t.powers.get(f, 0) for t in terms) for f in factors}
        )
        return common * self.factored(sum((term / common).numerator() for term in terms))

    def written(self, polynomial: Polynomial) -> Expression:
        """Positive terms first, and parameters before unknowns."""
        order = [*range(self.unknowns, len(self.atoms)), *range(self.unknowns)]
        return add(
            _scaled(size, [_raised(self.atoms[k], powers[k]) for k in order if powers[k]], [])
            for powers, size in sorted(polynomial.terms(), key=lambda term: term[1] < 0)
        )


class Factor:
    """An irreducible polynomial. A ring has one object for each, so they compare by identity."""

    def __init__(self, polynomial: Polynomial) -> None:
        self.polynomial = polynomial
        self.degrees = [int(degree) for degree in polynomial.degrees()]
        self.is_one_signed = len({size > 0 for size in polynomial.coeffs()}) == 1


class Rational:
    def __init__(self, ring: Ring, content: Any, powers: Mapping[Factor, int]) -> None:
        self.ring = ring
        self.content = content
        self.powers = {factor: k for factor, k in powers.items() if k and content}

    def __bool__(self) -> bool:
        return bool(self.content)

    def __neg__(self) -> Rational:
        return Rational(self.ring, -self.content, self.powers)

    def __add__(self, other: Rational) -> Rational:
        return self.ring.sum([self, other])

    def __sub__(self, other: Rational) -> Rational:
        return self + -other

    def __mul__(self, other: Rational) -> Rational:
        powers = self.powers | {f: self.powers.get(f, 0) + k for f, k in other.powers.items()}
        return Rational(self.ring, self.content * other.content, powers)

    def __truediv__(self, other: Rational) -> Rational:
        return self * other**-1

    def __pow__(self, power: int) -> Rational:
        return Rational(
            self.ring, self.content**power, {f: k * power for f, k in self.powers.items()}
        )

    @property
    def size(self) -> int:
        """The number of terms in print."""
        return sum(len(factor.polynomial) for factor in self.powers)

    def numerator(self) -> Polynomial:
        result = self.ring.context.constant(self.content)
        for factor, power in self.powers.items():
            for _ in range(power):
                if len(result) * len(factor.polynomial) > 50 * limits.ANALYSIS_FORMULA_TERMS:
                    raise BeyondAlgebra
                result *= factor.polynomial
        return result

    def replaced(self, variable: int, value: Rational) -> Rational:
        result = self.ring.constant(self.content)
        for factor, power in self.powers.items():
            if factor.degrees[variable]:
                parts = enumerate(coefficients(self.ring, factor.polynomial, variable))
                result *= self.ring.sum(part * value**k for k, part in parts) ** power
            else:
                result *= Rational(self.ring, fmpq(1), {factor: power})
        return result

    def expression(self) -> Expression:
        """A minus sign goes into a difference, where there is one to take it."""
        content, above, below = self.content, [], []
        for factor, power in sorted(self.powers.items(), key=self._print_order):
            polynomial = factor.polynomial
            if content < 0 and power % 2 and not factor.is_one_signed:
                content, polynomial = -content, -polynomial
            written = _raised(self.ring.written(polynomial), abs(power))
            above.append(written) if power > 0 else below.append(written)
        return _scaled(content, above, below)

    def _print_order(self, item: tuple[Factor, int]) -> tuple[object, ...]:
        factor, _ = item
        has_unknown = any(factor.degrees[: self.ring.unknowns])
        return len(factor.polynomial), has_unknown, [-degree for degree in factor.degrees]


def coefficients(ring: Ring, polynomial: Polynomial, variable: int) -> list[Rational]:
    """Of the powers 0, 1, … of one variable."""
    parts = []
    while polynomial:
        lowest = polynomial.subs({variable: 0})
        parts.append(ring.factored(lowest))
        polynomial = (polynomial - lowest) / ring.variables[variable]
    return parts


def _whole(exponent: Expression) -> int | None:
    match exponent:
        case Number(value) if value.denominator == 1:
            return value.numerator
        case Negative(Number(value)) if value.denominator == 1:
            return -value.numerator
    return None


def _atoms(node: Expression) -> list[Expression]:
    if isinstance(node, Name | Call | Choice):
        return [node]
    if isinstance(node, Power) and _whole(node.exponent) is None:
        return [node]
    return [atom for child in children(node) for atom in _atoms(child)]


def _raised(base: Expression, power: int) -> Expression:
    return base if power == 1 else Power(base, number(int(power)))


def _scaled(size: Any, above: list[Expression], below: list[Expression]) -> Expression:
    value = Fraction(abs(int(size.p)), int(size.q))
    if value.denominator > 100 and (spelling := decimal_text(value)):
        above, value = [Number(value, spelling), *above], Fraction(1)
    top = multiply([number(value.numerator), *above])
    if value.denominator != 1 or below:
        top = Quotient(top, multiply([number(value.denominator), *below]))
    return negate(top) if size < 0 else top

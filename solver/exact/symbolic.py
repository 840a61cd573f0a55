"""Coefficients that hold symbols, or constants such as sqrt(2) and exp(-m) treated as symbols."""

from collections.abc import Hashable, Iterable, Mapping, Sequence
from fractions import Fraction
from functools import cache

from flint import arb, ctx, fmpq, fmpq_mpoly, fmpq_mpoly_ctx

from .. import limits
from ..algebra.terms import power_of, unpacked
from ..model.expression import (
    ONE,
    ZERO,
    Call,
    Comparison,
    Expression,
    Name,
    Negative,
    Number,
    Power,
    Product,
    Quotient,
    add,
    multiply,
    names_in,
    negate,
    node_count,
)
from .balls import ball, refined
from .budget import Budget, TooLarge
from .elements import Element
from .field import Field

# A constant that is zero to this many bits is taken to be zero, as sqrt(6) - sqrt(2) sqrt(3) is.
_ZERO_BITS = 2048
# Factoring a longer numerator costs more than it gives the reader.
_FACTORED_MONOMIALS = 200
_NODES_A_MONOMIAL = 16
_ROOM = limits.IRRATIONAL_CONSTANTS


class Symbolic(Field):
    """Rational functions of `symbols`, which maps each name to its present value.

    The generators are τ, then room for the irrational constants (the newest first, so that
    a root ranks above its radicand), then the symbols.
    """

    def __init__(
        self, budget: Budget, taylor_degree: int, symbols: Mapping[str, Expression]
    ) -> None:
        self.symbols = symbols
        self._context = fmpq_mpoly_ctx.get(("x", 1 + _ROOM + len(symbols)), "lex")
        self._unit = self._context.constant(1)
        self.tau = self._context.gen(0)
        self._meanings: dict[int, Expression] = {
            1 + _ROOM + index: Name(name) for index, name in enumerate(symbols)
        }
        self._generators = {meaning: index for index, meaning in self._meanings.items()}
        self._bulks: dict[int, int] = {}
        self._root_relations: list[fmpq_mpoly] = []
        # Shared nodes keep a long formula small on its way to the window.
        self._power_node = cache(lambda index, power: power_of(self._meanings[index], power))
        super().__init__(budget, taylor_degree)

    def generator(self, meaning: Expression) -> Element:
        if meaning not in self._generators:
            index = _ROOM + len(self.symbols) - len(self._generators)
            if index == 0:
                raise TooLarge(f"would hold more than {_ROOM} irrational constants")
            self._generators[meaning], self._meanings[index] = index, meaning
            if bulk := node_count(meaning) // _NODES_A_MONOMIAL:
                self._bulks[index] = bulk
        return Element(self, self._context.gen(self._generators[meaning]), self._unit)

    def without_squared_roots(self, polynomial: fmpq_mpoly) -> fmpq_mpoly:
        for relation in self._root_relations:
            polynomial %= relation
        return polynomial

    def lift(self, value: fmpq) -> Element:
        return Element(self, self._context.constant(value), self._unit)

    def rational(self, scalar: Element) -> fmpq | None:
        if scalar.top.is_constant() and scalar.bottom.is_one():
            return scalar.top.leading_coefficient() if scalar else fmpq(0)
        return None

    def polynomial(self, coefficients: Sequence[Element]) -> Element:
        terms = (Element(self, c.top * self.tau**k, c.bottom) for k, c in enumerate(coefficients))
        return self.total(terms)

    def key(self, scalar: Element) -> Hashable:
        return str(scalar.top), str(scalar.bottom)

    def vanishes(self, scalar: Element) -> bool:
        if not scalar or self._has_symbols(scalar.top):
            return not scalar
        return self._is_zero_now(scalar.top)

    def is_negative(self, scalar: Element) -> bool:
        return bool(scalar) and scalar.top.leading_coefficient() < 0

    def whole_power(self, base: Element, exponent: int) -> Element:
        if exponent < 0:
            return self.one / self.whole_power(base, -exponent)
        if exponent < 2:
            return base if exponent else self.one
        half = self.whole_power(base, exponent // 2)
        self.weigh([half])
        return half * half * base if exponent % 2 else half * half

    def irrational(self, function: str, *arguments: Element) -> Element:
        call = Call(function, tuple(map(self.expression, arguments)))
        is_number = not names_in(call)
        if is_number and function != "exp" and any(self.rational(x) is None for x in arguments):
            # Such as cos(pi) and log(exp(1)).
            with ctx.workprec(_ZERO_BITS):
                halves = (2 * ball(call, {})).unique_fmpz()
            if halves is not None:
                return self.lift(fmpq(halves, 2))
        return self.generator(call)

    def irrational_power(self, base: Element, exponent: Element) -> Element:
        ratio, radicand = self.rational(exponent), self.expression(base)
        if ratio is None or ratio.q > 12:
            return self.generator(Power(radicand, self.expression(exponent)))
        degree = int(ratio.q)
        meaning: Expression = Power(radicand, Number(Fraction(1, degree)))
        meaning = Call("sqrt", (radicand,)) if degree == 2 else meaning
        is_new = meaning not in self._generators
        root = self.generator(meaning)
        if is_new and base.bottom.is_one():
            self._root_relations.append(root.top**degree - base.top)
        return self.whole_power(root, int(ratio.p))

    def weigh(self, polynomials: Iterable[Element]) -> int:
        monomials = bits = 0
        for polynomial in polynomials:
            monomials += len(polynomial.top) * self._bulk(polynomial.top)
            bits += sum(c.height_bits() for c in polynomial.top.coeffs())
        self.budget.check_monomials(monomials)
        self.budget.check_size(0, bits)
        # As an expression tree, a monomial takes about a kilobyte.
        return bits + 8000 * monomials

    def _bulk(self, polynomial: fmpq_mpoly) -> int:
        """A long generator, such as the root of a restart value, is spelled in every monomial."""
        if not self._bulks:
            return 1
        return 1 + sum(self._bulks.get(index, 0) for index in self._used(polynomial))

    def expression(self, scalar: Element) -> Expression:
        if (value := self.rational(scalar)) is not None:
            return unpacked((int(value.p), int(value.q)))
        (over, top), (under, bottom) = self._factored(scalar.top), self._factored(scalar.bottom)
        content = over / under
        numerator = multiply((Number(Fraction(int(abs(content.p)))), *top))
        denominator = multiply((Number(Fraction(int(content.q))), *bottom))
        size = numerator if denominator == ONE else Quotient(numerator, denominator)
        return Negative(size) if content < 0 else size

    def conditions(self, polynomials: Iterable[Element]) -> list[tuple[Comparison, bool]]:
        """What keeps the divisors from zero, and whether the present values meet it."""
        bottoms = {str(p.bottom): p.bottom for p in polynomials}
        factors = {str(f): f for bottom in bottoms.values() for f, _ in bottom.factor()[1]}
        found = [
            (self._differing(factor), not self._is_zero_now(factor))
            for factor in sorted(factors.values(), key=len)
            if self._has_symbols(factor)
        ]
        # First those that positive parameters can break: two rates that must differ.
        return sorted(found, key=lambda pair: pair[0].right == ZERO)

    def balls(self, polynomial: Element) -> list[arb]:
        values = [arb(0)] * (polynomial.degree() + 1)
        for power, value in self._monomial_balls(polynomial.top):
            values[power] += value
        bottom = self._ball(polynomial.bottom)
        return [value / bottom for value in values]

    def _is_zero_now(self, polynomial: fmpq_mpoly) -> bool:
        return refined(lambda: self._ball(polynomial), 8, _ZERO_BITS).contains(0)

    def _ball(self, polynomial: fmpq_mpoly) -> arb:
        return sum((value for _, value in self._monomial_balls(polynomial)), arb(0))

    def _monomial_balls(self, polynomial: fmpq_mpoly) -> Iterable[tuple[int, arb]]:
        used = [(i, ball(self._meanings[i], self.symbols)) for i in self._used(polynomial)]
        for powers, coefficient in polynomial.terms():
            value = arb(coefficient)
            for index, generator in used:
                if powers[index]:
                    value *= generator ** powers[index]
            yield int(powers[0]), value

    def _used(self, polynomial: fmpq_mpoly) -> list[int]:
        """The generators in the polynomial but τ, with the symbols before the constants."""
        degrees = polynomial.degrees()
        return [index for index in self._meanings if degrees[index] > 0]

    def _has_symbols(self, polynomial: fmpq_mpoly) -> bool:
        return any(names_in(self._meanings[index]) for index in self._used(polynomial))

    def _factored(self, polynomial: fmpq_mpoly) -> tuple[fmpq, list[Expression]]:
        if len(polynomial) <= _FACTORED_MONOMIALS:
            content, factors = polynomial.factor()
        else:
            content = fmpq(0)
            for coefficient in polynomial.coeffs():
                content = content.gcd(coefficient)
            factors = [(polynomial / content, 1)]
        # Single symbols first, in the order of the model.
        factors.sort(key=lambda factor: (len(factor[0]), self._rank(factor[0])))
        return content, [power_of(add(self._monomials(f)), int(power)) for f, power in factors]

    def _rank(self, polynomial: fmpq_mpoly) -> list[tuple[bool, int]]:
        return [(index <= _ROOM, index) for index in self._used(polynomial)]

    def _monomials(self, polynomial: fmpq_mpoly) -> list[Expression]:
        used, monomials = self._used(polynomial), []
        for powers, coefficient in polynomial.terms():
            factors = [self._power_node(i, int(powers[i])) for i in used if powers[i]]
            size = abs(coefficient)
            if size != 1 or not factors:
                factors.insert(0, unpacked((int(size.p), int(size.q))))
            monomial = Product(tuple(factors)) if len(factors) > 1 else factors[0]
            monomials.append(Negative(monomial) if coefficient < 0 else monomial)
        return monomials

    def _differing(self, polynomial: fmpq_mpoly) -> Comparison:
        monomials = self._monomials(polynomial)
        left = add(m for m in monomials if not isinstance(m, Negative))
        return Comparison("!=", left, add(negate(m) for m in monomials if isinstance(m, Negative)))

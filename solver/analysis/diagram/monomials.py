"""Right-hand sides as sums of monomials, so that equal terms are found however they were typed."""

from collections.abc import Iterable, Mapping
from fractions import Fraction

from ...model.expression import (
    ONE,
    Expression,
    Name,
    Negative,
    Number,
    Power,
    Product,
    Quotient,
    Sum,
    add,
    multiply,
    names_in,
    negate,
)

# (index of an atom, its power), in the order of the indices.
Monomial = tuple[tuple[int, int], ...]
Terms = dict[Monomial, Fraction]

# A product with more terms than this is left as it was typed.
_MOST_TERMS = 400
_HIGHEST_POWER = 8


def total(parts: Iterable[Terms]) -> Terms:
    found: Terms = {}
    for part in parts:
        for monomial, coefficient in part.items():
            found[monomial] = found.get(monomial, 0) + coefficient
    return {monomial: coefficient for monomial, coefficient in found.items() if coefficient}


def opposite(terms: Terms) -> Terms:
    return {monomial: -coefficient for monomial, coefficient in terms.items()}


def times(left: Monomial, right: Monomial, power: int = 1) -> Monomial:
    """left · right^power"""
    powers = dict(left)
    for atom, exponent in right:
        powers[atom] = powers.get(atom, 0) + power * exponent
    return tuple(sorted(pair for pair in powers.items() if pair[1]))


class Atoms:
    """Numbers what cannot be expanded: names, calls and divisors.

    `moving` are the names that change with time; `inlined` are written out where they stand.
    """

    def __init__(self, moving: Iterable[str], inlined: Mapping[str, Expression] | None = None):
        self.atoms: list[Expression] = []
        self.moves: list[bool] = []
        self._moving = frozenset(moving)
        self._inlined = inlined or {}
        self._indices: dict[object, int] = {}

    def whole(self, node: Expression, key: object = None, power: int = 1) -> Terms:
        """`node` as one atom."""
        index = self._indices.setdefault(key or node, len(self.atoms))
        if index == len(self.atoms):
            self.atoms.append(node)
            self.moves.append(not self._moving.isdisjoint(names_in(node)))
        return {((index, power),): Fraction(1)}

    def expand(self, node: Expression) -> Terms:
        match node:
            case Number(value):
                return {(): value} if value else {}
            case Name(name) if name in self._inlined:
                return self.expand(self._inlined[name])
            case Negative(operand):
                return opposite(self.expand(operand))
            case Sum(terms):
                return total(map(self.expand, terms))
            case Product(factors):
                return self._product(node, map(self.expand, factors))
            case Quotient(top, bottom):
                return self._product(node, (self.expand(top), self._inverse(bottom)))
            case Power(base, Number(k)) if k.denominator == 1 and k <= _HIGHEST_POWER:
                return self._product(node, [self.expand(base)] * int(k))
        return self.whole(node)

    def _inverse(self, node: Expression) -> Terms:
        if isinstance(node, Product):
            return self._product(node, map(self._inverse, node.factors))
        terms = self.expand(node)
        if len(terms) != 1:
            return self.whole(node, frozenset(terms.items()), power=-1)
        ((monomial, coefficient),) = terms.items()
        return {times((), monomial, -1): 1 / coefficient}

    def _product(self, node: Expression, factors: Iterable[Terms]) -> Terms:
        product: Terms = {(): Fraction(1)}
        for factor in factors:
            if min(len(product), len(factor)) > 1 and len(product) * len(factor) > _MOST_TERMS:
                return self.whole(node)
            product = total(
                {times(left, right): a * b for right, b in factor.items()}
                for left, a in product.items()
            )
        return product

    def moving_part(self, monomial: Monomial) -> Monomial:
        return tuple(pair for pair in monomial if self.moves[pair[0]])

    def names(self, monomial: Monomial) -> set[str]:
        return {name for atom, _ in monomial for name in names_in(self.atoms[atom])}

    def expression(self, terms: Terms) -> Expression:
        """The sum of `terms`, with their common factor taken out."""
        if len(terms) < 2:
            return add(self._term(*item) for item in terms.items())
        if all(coefficient < 0 for coefficient in terms.values()):
            return negate(self.expression(opposite(terms)))
        common = tuple(sorted(set.intersection(*map(set, terms))))
        ordered = sorted(terms.items(), key=lambda item: item[1] < 0)
        rest = add(self._term(times(monomial, common, -1), c) for monomial, c in ordered)
        return self._term(common, Fraction(1), rest)

    def _term(
        self, monomial: Monomial, coefficient: Fraction, rest: Expression = ONE
    ) -> Expression:
        powers = [(self.atoms[atom], power) for atom, power in monomial] + [(rest, 1)]
        powers.sort(key=lambda pair: not self._moving.isdisjoint(names_in(pair[0])))
        return product_of(coefficient, powers)


def product_of(coefficient: Fraction, powers: Iterable[tuple[Expression, int]]) -> Expression:
    """The coefficient times the powers, with the negative ones as one divisor."""
    above: list[Expression] = [_decimal(abs(coefficient))]
    below: list[Expression] = []
    for base, power in powers:
        if power:
            factor = base if abs(power) == 1 else Power(base, Number(Fraction(abs(power))))
            (above if power > 0 else below).append(factor)
    term = Quotient(multiply(above), multiply(below)) if below else multiply(above)
    return negate(term) if coefficient < 0 else term


def _decimal(value: Fraction) -> Number:
    """Spelled as a decimal where a short one is exact."""
    if value.denominator > 1 and Fraction(1, 10**4) <= value < 10**6:
        spelling = f"{float(value):.8g}"
        if Fraction(spelling) == value:
            return Number(value, spelling)
    return Number(value)

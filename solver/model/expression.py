"""Expression trees: the one form of a formula, from the parser to every export."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from fractions import Fraction


@dataclass(frozen=True, slots=True)
class Number:
    """An exact rational. `spelling` is the decimal to print it as, if it was given as one."""

    value: Fraction
    spelling: str = field(default="", compare=False)


@dataclass(frozen=True, slots=True)
class Name:
    name: str


@dataclass(frozen=True, slots=True)
class Sum:
    """Two or more terms. A difference has a `Negative` term."""

    terms: tuple[Expression, ...]


@dataclass(frozen=True, slots=True)
class Negative:
    operand: Expression


@dataclass(frozen=True, slots=True)
class Product:
    factors: tuple[Expression, ...]


@dataclass(frozen=True, slots=True)
class Quotient:
    numerator: Expression
    denominator: Expression


@dataclass(frozen=True, slots=True)
class Power:
    base: Expression
    exponent: Expression


@dataclass(frozen=True, slots=True)
class Call:
    """One of `functions.FUNCTIONS`. Results may also call `gamma`, Euler's function."""

    function: str
    arguments: tuple[Expression, ...]


@dataclass(frozen=True, slots=True)
class Comparison:
    """A condition; `operator` is one of < <= > >= == !=."""

    operator: str
    left: Expression
    right: Expression


@dataclass(frozen=True, slots=True)
class Logic:
    """A condition; `operator` is `and`, `or`, or `not` with one operand."""

    operator: str
    operands: tuple[Expression, ...]


@dataclass(frozen=True, slots=True)
class Choice:
    """`if(condition, then, otherwise)`: the only place where a condition may stand."""

    condition: Expression
    then: Expression
    otherwise: Expression


Expression = (
    Number | Name | Sum | Negative | Product | Quotient | Power | Call | Comparison | Logic | Choice
)

ZERO = Number(Fraction(0))
ONE = Number(Fraction(1))
TIME = Name("t")
PI = Call("pi", ())


def number(value: int | float | Fraction) -> Expression:
    """A constant, with its sign outside. A float stands for its shortest decimal."""
    if value < 0:
        return Negative(number(-value))
    if isinstance(value, float):
        spelling = repr(abs(float(value))).removesuffix(".0")
        return Number(Fraction(spelling), spelling)
    return Number(Fraction(value))


def terms_of(node: Expression) -> tuple[Expression, ...]:
    """The terms as they stand, with no bracket multiplied out."""
    return node.terms if isinstance(node, Sum) else (node,)


def add(terms: Iterable[Expression]) -> Expression:
    """The flat sum of `terms`, without zeros."""
    flat = [part for term in terms for part in terms_of(term)]
    kept = tuple(term for term in flat if term != ZERO)
    return Sum(kept) if len(kept) > 1 else kept[0] if kept else ZERO


def negate(operand: Expression) -> Expression:
    if isinstance(operand, Negative):
        return operand.operand
    return ZERO if operand == ZERO else Negative(operand)


def multiply(factors: Iterable[Expression]) -> Expression:
    """The flat product of `factors`, without ones and with one sign in front."""
    kept: list[Expression] = []
    negative = False
    for factor in factors:
        while isinstance(factor, Negative):
            negative, factor = not negative, factor.operand
        if factor == ZERO:
            return ZERO
        if factor != ONE:
            kept.extend(factor.factors if isinstance(factor, Product) else (factor,))
    product = Product(tuple(kept)) if len(kept) > 1 else kept[0] if kept else ONE
    return Negative(product) if negative else product


def children(node: Expression) -> tuple[Expression, ...]:
    match node:
        case Number() | Name():
            return ()
        case Sum(parts) | Product(parts) | Call(_, parts) | Logic(_, parts):
            return parts
        case Negative(operand):
            return (operand,)
        case Quotient(left, right) | Power(left, right) | Comparison(_, left, right):
            return (left, right)
        case Choice(condition, then, otherwise):
            return (condition, then, otherwise)


def map_children(node: Expression, change: Callable[[Expression], Expression]) -> Expression:
    """`node` with `change` applied to each of its direct children."""
    parts = tuple(map(change, children(node)))
    match node:
        case Number() | Name():
            return node
        case Sum() | Product():
            return type(node)(parts)
        case Call(label) | Logic(label):
            return type(node)(label, parts)
        case Comparison(operator):
            return Comparison(operator, *parts)
        case _:
            return type(node)(*parts)


def walk(node: Expression) -> Iterator[Expression]:
    """Every node of the tree, parents first, left to right."""
    pending = [node]
    while pending:
        node = pending.pop()
        yield node
        pending.extend(reversed(children(node)))


def node_count(node: Expression) -> int:
    return sum(1 for _ in walk(node))


def names_in(node: Expression) -> set[str]:
    """The names that `node` reads, `t` included."""
    return {part.name for part in walk(node) if isinstance(part, Name)}


def substitute(node: Expression, replacements: Mapping[str, Expression]) -> Expression:
    if isinstance(node, Name):
        return replacements.get(node.name, node)
    return map_children(node, lambda child: substitute(child, replacements))

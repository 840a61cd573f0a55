"""The additive terms of each equation, and which compartments each one needs to be non-zero."""

from collections import defaultdict
from dataclasses import dataclass
from itertools import product
from math import prod

import numpy as np

from ...model.expression import (
    ONE,
    ZERO,
    Expression,
    Name,
    Negative,
    Product,
    Quotient,
    Sum,
    multiply,
    names_in,
    negate,
)
from .dynamics import Dynamics
from .tape import Tape

Needs = frozenset[int]

# A product that would expand into more terms than this is kept whole.
_MOST_TERMS = 5000
# The multiples of a generic state at which each term is tried.
_MAGNITUDES = np.array([1e-4, 2e-4, 1e-8, 0.03, 0.3, 1, 2, 4, 7, 13, 100, 1e4, 1e8])


@dataclass(frozen=True, eq=False)
class Term:
    equation: int
    # With its sign.
    expression: Expression
    # The term is non-zero when all compartments of one route are: βSI has the one route {S, I}.
    routes: tuple[Needs, ...]
    # Its value at a small generic state, with no parameter at zero: its sign says gain or loss.
    weight: float
    # The power with which it grows when the whole state is scaled up from near zero.
    degree: float
    # Whether its sign depends on the state, as that of x·log(K/x) does.
    wavers: bool
    # Whether a parameter at zero switches it off.
    is_off: bool
    parameters: frozenset[str]
    # The place, in its equation, of the product that it was expanded from.
    origin: int
    # Whether it came from the 1 of a factor such as (1 − I), which stands for those still left.
    is_limited: bool


@dataclass(frozen=True)
class _Part:
    above: tuple[Expression, ...] = ()
    below: tuple[Expression, ...] = ()
    negative: bool = False
    is_limited: bool = False

    def times(self, other: "_Part") -> "_Part":
        return _Part(
            self.above + other.above,
            self.below + other.below,
            self.negative != other.negative,
            self.is_limited or other.is_limited,
        )

    def expression(self) -> Expression:
        size = multiply(self.above)
        size = Quotient(size, multiply(self.below)) if self.below else size
        return negate(size) if self.negative else size


class Terms:
    """Sums of constants, such as (γ + μ), are not expanded."""

    def __init__(self, dynamics: Dynamics) -> None:
        self._dynamics = dynamics
        self._index = {name: i for i, name in enumerate(dynamics.names)}
        self._generic = dynamics.varied(
            {k: np.float64(0.37) for k in dynamics.system.parameters if not dynamics.constants[k]}
        )
        self._known_routes: dict[Expression, tuple[Needs, ...]] = {}
        self.all = self._terms()
        self._on_route: dict[Needs, list[Term]] = defaultdict(list)
        for term in self.all:
            for route in term.routes:
                self._on_route[route].append(term)
        self.gains = [term for term in self.all if term.weight > 0]
        self.tape = Tape(term.expression for term in self.all)

    def on(self, route: Needs, equation: int | None = None) -> list[Term]:
        """The terms with this route, in one equation or in all."""
        return [term for term in self._on_route.get(route, ()) if equation in (None, term.equation)]

    def net(self, route: Needs, equation: int) -> float:
        return sum(term.weight for term in self.on(route, equation))

    def _terms(self) -> list[Term]:
        dynamics = self._dynamics
        found = [
            (i, origin, part)
            for i, rate in enumerate(dynamics.rates)
            for origin, summand in enumerate(_summands(rate))
            for part in self._expand(summand)
        ]
        expressions = [part.expression() for _, _, part in found]
        tape, states = Tape(expressions), dynamics.generic_states(1) * _MAGNITUDES
        weights = np.nan_to_num(dynamics.evaluate(tape, states, self._generic))
        with np.errstate(all="ignore"):
            degrees = np.log2(weights[:, 1] / weights[:, 0])
        is_off = ~np.asarray(dynamics.evaluate(tape, states).any(axis=1))
        return [
            Term(
                equation=i,
                expression=expressions[k],
                routes=self._routes_of(part.above),
                weight=float(weights[k, 0]) or (-1e-300 if part.negative else 1e-300),
                degree=float(degrees[k]),
                wavers=bool(weights[k].min() < 0 < weights[k].max()),
                is_off=bool(is_off[k]),
                parameters=dynamics.parameters_in(expressions[k]),
                origin=origin,
                is_limited=part.is_limited,
            )
            for k, (i, origin, part) in enumerate(found)
        ]

    def _expand(self, node: Expression) -> list[_Part]:
        match node:
            case Negative(operand):
                return [part.times(_Part(negative=True)) for part in self._expand(operand)]
            case Quotient(above, below):
                return [part.times(_Part(below=(below,))) for part in self._expand(above)]
            case Product(factors):
                choices = [self._expand(factor) for factor in factors]
                if prod(map(len, choices)) <= _MOST_TERMS:
                    parts = [_Part()]
                    for choice in choices:
                        parts = [part.times(other) for part in parts for other in choice]
                    return parts
            case Sum() if self._reads_state(node):
                return self._expand_sum(node)
        return [] if node == ZERO else [_Part(() if node == ONE else (node,))]

    def _expand_sum(self, node: Sum) -> list[_Part]:
        parts = [part for term in node.terms for part in self._expand(term)]
        is_fixed = [not any(map(self._reads_state, part.above + part.below)) for part in parts]
        if not any(is_fixed):
            return parts
        if len(parts) == 2 and frozenset() not in self._routes(node):
            # In 1 − exp(−βI) the two terms mean nothing apart.
            return [_Part((node,))]
        falls = any(p.negative and not fixed for p, fixed in zip(parts, is_fixed, strict=True))
        return [
            part.times(_Part(is_limited=falls and fixed))
            for part, fixed in zip(parts, is_fixed, strict=True)
        ]

    def _reads_state(self, node: Expression) -> bool:
        return not names_in(node).isdisjoint(self._index)

    def _routes_of(self, factors: tuple[Expression, ...]) -> tuple[Needs, ...]:
        ways = product(*map(self._routes, factors))
        return tuple(dict.fromkeys(frozenset().union(*way) for way in ways))

    def _routes(self, factor: Expression) -> tuple[Needs, ...]:
        if factor not in self._known_routes:
            read = sorted(self._index[name] for name in names_in(factor) & self._index.keys())
            is_plain = isinstance(factor, Name) or not read
            self._known_routes[factor] = (
                (frozenset(read),) if is_plain else self._probe(factor, read)
            )
        return self._known_routes[factor]

    def _probe(self, factor: Expression, read: list[int]) -> tuple[Needs, ...]:
        """The routes of a factor such as min(I, K) or (I + A)², by trying it."""
        tape, state = Tape([factor]), self._dynamics.generic_states(1)
        alone = np.eye(len(state))[:, read]

        def is_non_zero(mask: np.ndarray) -> np.ndarray:
            values = self._dynamics.evaluate(tape, state * mask, self._generic)[0]
            return np.nan_to_num(values) != 0

        if is_non_zero(np.zeros_like(state))[0]:
            return (frozenset(),)
        if required := frozenset(np.compress(~is_non_zero(1 - alone), read).tolist()):
            return (required,)
        enough = np.compress(is_non_zero(alone), read).tolist()
        return tuple(frozenset([i]) for i in enough) or (frozenset(),)


def _summands(rate: Expression) -> list[Expression]:
    match rate:
        case Sum(terms):
            return [summand for term in terms for summand in _summands(term)]
        case Negative(operand):
            return [negate(summand) for summand in _summands(operand)]
    return [rate]

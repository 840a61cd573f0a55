"""The terms of a formula, packed so that thousands cross to the window in a moment."""

import numbers
from bisect import bisect_right
from collections.abc import Callable, Hashable, Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from functools import cached_property, partial
from itertools import accumulate
from typing import Any, NamedTuple, overload

from ..model.expression import ONE, Expression, Negative, Number, Power, multiply

# (numerator, denominator) in lowest terms, a signed decimal, or anything else.
Coefficient = tuple[int, int] | str | Expression
# Below this size a gcd takes less time than avoiding it.
_SHORT_BITS = 64


@dataclass(frozen=True, slots=True)
class Term:
    """`coefficient` is free of t. `shape` is the rest, such as t^2*exp(-3*t/10), or ONE.

    Equal shapes are equal expressions, so that terms can be matched between iterates.
    """

    coefficient: Expression
    shape: Expression


class Run(NamedTuple):
    """Terms coefficient * variable^power * wave that follow one another in a formula."""

    variable: Expression
    wave: Expression
    powers: tuple[int, ...]
    coefficients: tuple[Coefficient, ...]

    def term(self, index: int) -> Term:
        shape = multiply((power_of(self.variable, self.powers[index]), self.wave))
        return Term(unpacked(self.coefficients[index]), shape)


class PackedTerms(Sequence[Term]):
    """A sequence that loads its runs when first read, and builds a `Term` only when asked."""

    def __init__(self, load: Callable[[], Sequence[Run]]) -> None:
        self._load = load

    @cached_property
    def runs(self) -> tuple[Run, ...]:
        runs = tuple(self._load())
        # The engine's own objects are as large again, and are no longer needed.
        self._load = partial(tuple, runs)
        return runs

    @cached_property
    def _offsets(self) -> list[int]:
        return list(accumulate((len(run.powers) for run in self.runs), initial=0))

    def __len__(self) -> int:
        return self._offsets[-1]

    @overload
    def __getitem__(self, index: int) -> Term: ...
    @overload
    def __getitem__(self, index: slice) -> tuple[Term, ...]: ...
    def __getitem__(self, index: int | slice) -> Term | tuple[Term, ...]:
        if isinstance(index, slice):
            return tuple(self[position] for position in range(len(self))[index])
        position = range(len(self))[index]
        run = bisect_right(self._offsets, position) - 1
        return self.runs[run].term(position - self._offsets[run])

    def __iter__(self) -> Iterator[Term]:
        return (run.term(index) for run in self.runs for index in range(len(run.powers)))

    def __eq__(self, other: object) -> bool:
        if isinstance(other, PackedTerms):
            return self.runs == other.runs
        return isinstance(other, tuple) and tuple(self) == other

    def __hash__(self) -> int:
        return hash(tuple(self))

    def __repr__(self) -> str:
        return f"<{len(self)} terms>"

    def __reduce__(self) -> tuple[Any, ...]:
        return PackedTerms, (partial(tuple, self.runs),)


def changed_terms(terms: Sequence[Term], previous: Sequence[Term]) -> tuple[bool, ...]:
    """For each of `terms`, whether `previous` lacks it or has it with another coefficient."""
    if not (isinstance(terms, PackedTerms) and isinstance(previous, PackedTerms)):
        known = set(previous)
        return tuple(term not in known for term in terms)
    before: dict[Hashable, dict[int, Coefficient]] = {}
    for run in previous.runs:
        entries = zip(run.powers, run.coefficients, strict=True)
        before.setdefault((run.variable, run.wave), {}).update(entries)
    changed: list[bool] = []
    for run in terms.runs:
        old = before.get((run.variable, run.wave), {})
        changed += (old.get(k) != c for k, c in zip(run.powers, run.coefficients, strict=True))
    return tuple(changed)


def power_of(base: Expression, exponent: int) -> Expression:
    return Power(base, Number(Fraction(exponent))) if exponent > 1 else base if exponent else ONE


def unpacked(coefficient: Coefficient) -> Expression:
    match coefficient:
        case str():
            spelling = coefficient.removeprefix("-")
            size = Number(Fraction(Decimal(spelling)), spelling)
            return size if spelling == coefficient else Negative(size)
        case (numerator, denominator):
            size = Number(reduced_fraction(abs(numerator), denominator))
            return size if numerator >= 0 else Negative(size)
        case _:
            return coefficient


def reduced_fraction(numerator: int, denominator: int) -> Fraction:
    """The fraction of two coprime integers, without the gcd that is slow on long ones."""
    if denominator.bit_length() < _SHORT_BITS:
        return Fraction(numerator, denominator)
    return Fraction(_Coprime(numerator, denominator))  # type: ignore[call-overload]


@numbers.Rational.register
@dataclass(slots=True)
class _Coprime:
    """`Fraction` takes the parts of any `numbers.Rational` to be in lowest terms."""

    numerator: int
    denominator: int

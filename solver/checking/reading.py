"""Pasted text → printed series, each multiplied out in every way that it can be read."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from fractions import Fraction
from itertools import combinations

from ..model.expression import Expression, Number
from ..model.model import Model
from ..model.resolving import system_of
from ..problems import InputError, Place
from .claims import Claim, claims_in
from .expansion import Expander, Origins, OtherShape, Terms, origins_of
from .grammar import Dots, parse_claim
from .scanning import Reading


@dataclass(frozen=True)
class Expanded:
    """`terms` is empty if `expression` cannot be multiplied out."""

    expression: Expression
    terms: Terms
    origins: Origins
    dots: Dots


@dataclass(frozen=True)
class PrintedSeries:
    """`n` is the iterate that its label names, if any. The usual reading comes first."""

    name: str
    n: int | None
    readings: list[Expanded]


def read_series(text: str, model: Model) -> list[PrintedSeries]:
    """In the order of the model's compartments."""
    claims = sorted(claims_in(text, model.names), key=lambda claim: model.names.index(claim.name))
    values = _constants(model)
    return [PrintedSeries(claim.name, claim.n, _readings(claim, values)) for claim in claims]


def _constants(model: Model) -> dict[str, Expression]:
    """What a series in symbols may read: each parameter, and S_0 for the start of S."""
    system = system_of(model)
    starts = zip((f"{name}0" for name in system.names), system.start_values, strict=True)
    values = dict(starts) | dict(system.values)
    return {name.replace("_", ""): Number(Fraction(value)) for name, value in values.items()}


def _readings(claim: Claim, values: Mapping[str, Expression]) -> list[Expanded]:
    usual, readings, problems = Reading(), [], []
    for reading in _ways_to_read(usual):
        try:
            readings.append(_expanded(*parse_claim(claim, values, reading)))
        except InputError as problem:
            problems.append(problem)
    if not readings:
        first = problems[0]
        raise type(first)(first.cause, first.remedy, first.place or Place(claim.line))
    return readings


def _expanded(expression: Expression, dots: Dots) -> Expanded:
    origins = origins_of(expression)
    try:
        return Expanded(expression, Expander(origins, True).fraction(expression), origins, dots)
    except OtherShape:
        return Expanded(expression, [], origins, dots)


def _ways_to_read(usual: Reading) -> Iterator[Reading]:
    """The usual reading, and once it has been tried, the others that it left in doubt."""
    yield usual
    doubts = sorted(usual.met, key=lambda doubt: doubt.value)
    for size in range(1, len(doubts) + 1):
        yield from (Reading(frozenset(chosen)) for chosen in combinations(doubts, size))

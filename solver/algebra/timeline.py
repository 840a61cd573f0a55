"""The times at which a model jumps, whatever its state does, and the stages between them."""

import math
from collections.abc import Iterator, Mapping
from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple

from .. import limits
from ..model.evaluation import evaluate
from ..model.expression import (
    Call,
    Comparison,
    Expression,
    Name,
    Negative,
    Product,
    Quotient,
    Sum,
    children,
)
from ..model.system import System, Value
from ..problems import InputError, LimitError
from .enclosures import changes, too_many_switches

_FAR = Fraction(2**100)


class TimeParts(NamedTuple):
    """The parts of the rates that read t and no compartment."""

    # Comparisons and calls of floor.
    steps: tuple[Expression, ...]
    # Sums, such as t - 5: a smooth pulse or ramp is centred where one is zero.
    shifts: tuple[Expression, ...]


def time_borders(
    system: System, until: Fraction, values: Mapping[str, Value] | None = None
) -> list[Fraction]:
    """The times in (0, until) of `at` jumps and of changes in conditions on t, in order.

    They are exact where they are simple fractions, and otherwise right to a double's precision.
    `values` replaces the system's own constants.
    """
    values = system.values if values is None else values
    found = {Fraction(evaluate(jump.time, values)) for jump in system.jumps}
    for step in time_parts(system).steps:
        found.update(_changes_of(step, values, until))
    borders = sorted(time for time in found if 0 < time < until)
    if len(borders) > limits.SWITCHES:
        raise too_many_switches()
    return borders


def landmarks(system: System, until: Fraction, values: Mapping[str, Value]) -> list[Fraction]:
    """Times at which a solver should look at the rates, lest it step over a smooth pulse."""
    lines = (_line(shift, values) for shift in time_parts(system).shifts)
    roots = {-line[1] / line[0] for line in lines if line and line[0]}
    return sorted(root for root in roots if 0 < root < until)


def stage_borders(system: System, until: Fraction, stage: Fraction | None) -> list[Fraction]:
    """0, each multiple of the stage length, each time border, and `until`."""
    return sorted({Fraction(0), *multiples(stage, until), *time_borders(system, until), until})


def multiples(stage: Fraction | None, until: Fraction) -> list[Fraction]:
    """The multiples of a stage length in (0, until)."""
    if stage is None:
        return []
    if stage <= 0:
        raise InputError("The stage length must be above zero.")
    if until > stage * limits.STAGES:
        raise LimitError(
            f"This needs more than {limits.STAGES:,} stages.",
            f"Use stages of at least {float(until / limits.STAGES):.3g}, or a tolerance.",
        )
    return [k * stage for k in range(1, math.ceil(until / stage))]


@lru_cache(maxsize=16)
def time_parts(system: System) -> TimeParts:
    compartments = set(system.names)
    steps: dict[Expression, None] = {}
    shifts: dict[Expression, None] = {}
    seen: dict[int, int] = {}
    time, state = 1, 2

    def reads(node: Expression) -> int:
        if isinstance(node, Name):
            return time if node.name == "t" else state if node.name in compartments else 0
        if id(node) not in seen:
            found = 0
            for child in children(node):
                found |= reads(child)
            seen[id(node)] = found
            if found == time and isinstance(node, Sum):
                shifts[node] = None
            elif found == time and _is_step(node):
                steps[node] = None
        return seen[id(node)]

    for rate in system.rates:
        reads(rate)
    return TimeParts(tuple(steps), tuple(shifts))


def _is_step(node: Expression) -> bool:
    return isinstance(node, Comparison) or (isinstance(node, Call) and node.function == "floor")


def _changes_of(
    step: Expression, values: Mapping[str, Value], until: Fraction
) -> Iterator[Fraction]:
    is_comparison = isinstance(step, Comparison)
    parts = children(step)
    line = _line(Sum((parts[0], Negative(parts[1]))) if is_comparison else parts[0], values)
    if line is None:
        yield from map(_simplest, changes(step, values, float(until)))
        return
    slope, offset = line
    if slope == 0 or (isinstance(step, Comparison) and step.operator in ("==", "!=")):
        return
    low, high = sorted((offset, offset + slope * until))
    if not is_comparison and high - low > limits.SWITCHES:
        raise too_many_switches()
    for level in (0,) if is_comparison else range(math.ceil(low), math.floor(high) + 1):
        yield (level - offset) / slope


def _line(node: Expression, values: Mapping[str, Value]) -> tuple[Fraction, Fraction] | None:
    """(a, b) if `node` is a t + b."""
    if _degree(node) > 1:
        return None
    try:
        # Far apart, so that an irrational offset leaves the slope its digits.
        start, later = (Fraction(evaluate(node, {**values, "t": t})) for t in (Fraction(0), _FAR))
    except (ArithmeticError, ValueError):
        return None  # It has no value, so it can only stand in a branch that is not taken.
    return (later - start) / _FAR, start


def _degree(node: Expression) -> int:
    """The degree in t, where 2 stands for anything that is not a straight line."""
    degrees = [_degree(child) for child in children(node)]
    match node:
        case Name("t"):
            return 1
        case Sum() | Negative():
            return max(degrees)
        case Product():
            return sum(degrees)
        case Quotient() if degrees[1] == 0:
            return degrees[0]
    return 2 if any(degrees) else 0


def _simplest(time: float) -> Fraction:
    """A short fraction within rounding of `time`, or else `time` itself."""
    short = Fraction(time).limit_denominator(100_000)
    return short if abs(short - time) <= 1e-15 * max(time, 1e-10) else Fraction(time)

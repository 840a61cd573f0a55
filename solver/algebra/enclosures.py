"""Interval arithmetic on formulas of t, to find every time at which a condition changes.

Sampling can miss a pulse. A range that holds all of a formula's values on an interval cannot.
"""

from collections.abc import Callable, Mapping
from functools import reduce

import numpy as np

from .. import limits
from ..model.expression import (
    Call,
    Choice,
    Comparison,
    Expression,
    Logic,
    Name,
    Negative,
    Number,
    Power,
    Product,
    Quotient,
    Sum,
    children,
)
from ..model.system import Value
from ..problems import LimitError
from .curves import Array

# The least and the greatest value on each of many intervals. A condition is 0 or 1.
Range = tuple[Array, Array]

_RISING: dict[str, Callable[[Array], Array]] = {
    "exp": np.exp,
    "tanh": np.tanh,
    "atan": np.arctan,
    "floor": np.floor,
    "log": lambda x: np.log(np.maximum(x, 0)),
    "sqrt": lambda x: np.sqrt(np.maximum(x, 0)),
}


def changes(step: Expression, values: Mapping[str, Value], until: float) -> list[float]:
    """The times in (0, until) at which a condition, or a call of floor, changes its value."""
    left, right = np.array([0.0]), np.array([until])
    with np.errstate(all="ignore"):
        while left.size:
            low, high = _enclose(step, (left, right), values)
            undecided = np.broadcast_to(low < high, left.shape)
            left, right = left[undecided], right[undecided]
            middle = (left + right) / 2
            wide = (left < middle) & (middle < right) & (right - left > 1e-30 * until)
            if not wide.any() or left.size > 8 * limits.SWITCHES:
                break
            left = np.concatenate((left, middle[wide]))
            right = np.concatenate((np.where(wide, middle, right), right[wide]))
        before, after = (_enclose(step, (end, end), values)[0] for end in (left, right))
    if left.size and (right - left).max() > 1e-9 * until:
        raise too_many_switches()
    return sorted(right[np.broadcast_to(np.abs(before - after) > 0, left.shape)].tolist())


def too_many_switches() -> LimitError:
    return LimitError(
        f"The model's conditions change more than {limits.SWITCHES:,} times, or cannot be decided.",
        "Shorten the interval, or replace the condition by a smooth function.",
    )


def _enclose(node: Expression, time: Range, values: Mapping[str, Value]) -> Range:
    parts = [_enclose(child, time, values) for child in children(node)]
    match node:
        case Name("t"):
            return time
        case Name(name):
            return _point(values[name])
        case Number(value):
            return _point(value)
        case Negative():
            return -parts[0][1], -parts[0][0]
        case Sum():
            return reduce(lambda a, b: (a[0] + b[0], a[1] + b[1]), parts)
        case Product():
            return reduce(lambda a, b: _corners(np.multiply, a, b), parts)
        case Quotient():
            return _unbounded_where(_holds_zero(parts[1]), _corners(np.divide, *parts))
        case Power():
            return _power(*parts)
        case Call(function):
            return _call(function, parts)
        case Comparison(operator):
            return _compare(operator, *parts)
        case Logic("not"):
            return 1 - parts[0][1], 1 - parts[0][0]
        case Logic(operator):
            return _call("min" if operator == "and" else "max", parts)
        case Choice():
            (surely, maybe), then, otherwise = parts
            low, high = _hull(then, otherwise)
            return (
                np.where(surely, then[0], np.where(maybe, low, otherwise[0])),
                np.where(surely, then[1], np.where(maybe, high, otherwise[1])),
            )


def _point(value: Value) -> Range:
    point = np.array([float(value)])
    return point, point


def _hull(a: Range, b: Range) -> Range:
    return np.fmin(a[0], b[0]), np.fmax(a[1], b[1])


def _corners(operation: Callable[[Array, Array], Array], a: Range, b: Range) -> Range:
    corners = [operation(x, y) for x in a for y in b]
    return reduce(np.fmin, corners), reduce(np.fmax, corners)


def _holds_zero(a: Range) -> Array:
    return np.where((a[0] <= 0) & (a[1] >= 0) & (a[0] < a[1]), 1.0, 0.0)


def _unbounded_where(where: Array, a: Range) -> Range:
    return np.where(where, -np.inf, a[0]), np.where(where, np.inf, a[1])


def _power(base: Range, exponent: Range) -> Range:
    # Each side of zero is monotonic, so the extremes lie at the ends or at the point nearest zero.
    nearest = np.clip(0.0, *base)
    ends = _hull(_corners(np.power, base, exponent), _corners(np.power, (nearest,) * 2, exponent))
    return _unbounded_where(_holds_zero(base) * (exponent[0] < 0), ends)


def _call(function: str, parts: list[Range]) -> Range:
    if function == "pi":
        return _point(np.pi)
    if function in ("min", "max"):
        pick = np.minimum if function == "min" else np.maximum
        return reduce(lambda a, b: (pick(a[0], b[0]), pick(a[1], b[1])), parts)
    low, high = parts[0]
    if function in _RISING:
        return _RISING[function](low), _RISING[function](high)
    if function == "abs":
        return np.abs(np.clip(0.0, low, high)), np.maximum(-low, high)

    def passes(phase: float, period: float) -> Array:
        return np.sign(np.floor((high - phase) / period) - np.floor((low - phase) / period))

    if function == "tan":
        ends = np.tan(low), np.tan(high)
        # The second test is for a pole that rounding puts just outside the interval.
        return _unbounded_where(passes(np.pi / 2, np.pi) + (ends[0] > ends[1]), ends)
    wave, crest = (np.sin, np.pi / 2) if function == "sin" else (np.cos, 0.0)
    least, most = _hull((wave(low),) * 2, (wave(high),) * 2)
    return (
        np.where(passes(crest + np.pi, 2 * np.pi), -1.0, least),
        np.where(passes(crest, 2 * np.pi), 1.0, most),
    )


def _compare(operator: str, a: Range, b: Range) -> Range:
    if operator in ("==", "!="):
        surely = ((a[0] == b[1]) & (a[1] == b[0])).astype(float)
        maybe = ((a[0] <= b[1]) & (a[1] >= b[0])).astype(float)
        return (surely, maybe) if operator == "==" else (1 - maybe, 1 - surely)
    if operator in (">", ">="):
        a, b = b, a
    below = np.less if operator in ("<", ">") else np.less_equal
    return 1.0 * below(a[1], b[0]), 1.0 * below(a[0], b[1])

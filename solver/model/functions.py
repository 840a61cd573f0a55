"""The functions of the model text."""

import math
from collections.abc import Callable
from fractions import Fraction

from .expression import (
    ONE,
    PI,
    Call,
    Expression,
    Negative,
    Number,
    Power,
    Product,
    Quotient,
    Sum,
)

# What an engine must implement. Each takes one argument, but min and max take two and pi none.
PRIMITIVES: dict[str, Callable[..., Fraction | float]] = {
    "exp": math.exp,
    "log": math.log,
    "sqrt": math.sqrt,
    "sin": math.sin,
    "cos": math.cos,
    "tan": math.tan,
    "tanh": math.tanh,
    "atan": math.atan,
    "abs": abs,
    "floor": lambda x: Fraction(math.floor(x)),
    "min": min,
    "max": max,
    "pi": lambda: math.pi,
}

_TWO = Number(Fraction(2))


def _call(function: str, argument: Expression) -> Expression:
    return Call(function, (argument,))


def _asin(x: Expression) -> Expression:
    # The half-angle form has no zero divisor at x = ±1.
    cosine = _call("sqrt", Sum((ONE, Negative(Power(x, _TWO)))))
    return Product((_TWO, _call("atan", Quotient(x, Sum((ONE, cosine))))))


_COMPOSITES: dict[str, Callable[[Expression], Expression]] = {
    "sinh": lambda x: Quotient(Sum((_call("exp", x), Negative(_call("exp", Negative(x))))), _TWO),
    "cosh": lambda x: Quotient(Sum((_call("exp", x), _call("exp", Negative(x)))), _TWO),
    "asin": _asin,
    "acos": lambda x: Sum((Quotient(PI, _TWO), Negative(_asin(x)))),
    "log10": lambda x: Quotient(_call("log", x), _call("log", Number(Fraction(10)))),
    "ceil": lambda x: Negative(_call("floor", Negative(x))),
}

FUNCTIONS = frozenset(PRIMITIVES) | frozenset(_COMPOSITES)


def in_primitives(call: Call) -> Expression:
    """One call, rewritten so that it uses `PRIMITIVES` only."""
    if call.function in _COMPOSITES:
        return _COMPOSITES[call.function](call.arguments[0])
    if len(call.arguments) <= 2:
        return call
    half = len(call.arguments) // 2
    halves = (call.arguments[:half], call.arguments[half:])
    return Call(
        call.function,
        tuple(h[0] if len(h) == 1 else in_primitives(Call(call.function, h)) for h in halves),
    )

"""Refuses formulas that no engine could work with, before one tries."""

import math
import sys
from collections.abc import Mapping
from typing import NamedTuple

from .. import limits
from ..problems import InputError, LimitError
from .evaluation import Value, evaluate, too_large
from .expression import (
    Choice,
    Expression,
    Name,
    Power,
    Product,
    Quotient,
    children,
)


def finite_value(formula: Expression, values: Mapping[str, Value]) -> Value:
    value = evaluate(formula, values)
    if not -sys.float_info.max <= value <= sys.float_info.max:
        raise too_large()
    return value


class _Measure(NamedTuple):
    node: Expression
    operations: int
    depth: int
    # How high a power of the moving quantities it can be; 0 for a constant.
    degree: float


class Soundness:
    """Shared subtrees are measured once, so a chain of doublings is refused, not unfolded."""

    def __init__(self, constants: Mapping[str, Value]) -> None:
        self._constants = constants
        self._measures: dict[int, _Measure] = {}

    def check(self, formula: Expression, at_one_time: bool = False) -> None:
        """With `at_one_time`, t has been replaced, so a zero divisor says nothing in general."""
        self._measure(formula, is_certain=not at_one_time)

    def _measure(self, node: Expression, is_certain: bool) -> _Measure:
        if id(node) in self._measures:
            return self._measures[id(node)]
        # A branch of an `if` may be undefined where it is not taken.
        is_certain = is_certain and not isinstance(node, Choice)
        parts = [self._measure(child, is_certain) for child in children(node)]
        operations = 1 + sum(part.operations for part in parts)
        depth = 1 + max((part.depth for part in parts), default=0)
        if operations > limits.RATE_OPERATIONS or depth > limits.RATE_DEPTH:
            raise LimitError(
                "With its definitions written out, this formula is too long or too deeply nested.",
                f"The limits are {limits.RATE_OPERATIONS:,} operations and"
                f" {limits.RATE_DEPTH} levels.",
            )
        degree = self._degree(node, parts)
        if degree > limits.EXPONENT:
            raise LimitError(
                f"This power is too high (the limit is {limits.EXPONENT}).", "Check the exponent."
            )
        if degree and is_certain:
            self._check_constant_parts(node, parts)
        self._measures[id(node)] = _Measure(node, operations, depth, degree)
        return self._measures[id(node)]

    def _degree(self, node: Expression, parts: list[_Measure]) -> float:
        if isinstance(node, Name):
            return 0 if node.name in self._constants else 1
        degrees = [part.degree for part in parts]
        if isinstance(node, Power) and degrees[0] and not degrees[1]:
            exponent = finite_value(node.exponent, self._constants)
            return degrees[0] * max(1, abs(float(exponent)))
        return math.fsum(degrees) if isinstance(node, Product) else max(degrees, default=0)

    def _check_constant_parts(self, node: Expression, parts: list[_Measure]) -> None:
        values = [None if p.degree else finite_value(p.node, self._constants) for p in parts]
        if isinstance(node, Quotient) and values[1] == 0:
            raise InputError("This divides by zero.", "Change the divisor.")

"""Arithmetic on a mixture of scalars and things that vary, such as functions of t."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import Any, ClassVar

from .field import Field, Scalar

# A scalar or a `Varying`.
Value = Any
Parts = Sequence[tuple[Scalar, Value]]


class Varying(ABC):
    """In an operation on several values, the one of highest `rank` takes the others in."""

    rank: ClassVar[int]
    field: Field

    @abstractmethod
    def combined(self, parts: Parts) -> Value:
        """Σ weight * value, where self is the highest of the values."""

    @abstractmethod
    def times(self, other: Value) -> Value: ...

    @abstractmethod
    def power(self, exponent: Scalar) -> Value: ...

    @abstractmethod
    def apply(self, function: str) -> Value: ...


def rank(value: Value) -> int:
    return getattr(value, "rank", 0)


def combination(field: Field, parts: Parts) -> Value:
    """Σ weight * value."""
    highest: Varying | None = None
    for _, value in parts:
        if getattr(value, "rank", 0) > (highest.rank if highest is not None else 0):
            highest = value
    if highest is not None:
        return highest.combined(parts)
    return field.total(weight * value for weight, value in parts)


def product(left: Value, right: Value) -> Value:
    if rank(left) < rank(right):
        left, right = right, left
    if rank(right):
        return left.times(right)
    return left.combined([(right, left)]) if rank(left) else left * right


def power(field: Field, base: Value, exponent: Scalar) -> Value:
    return base.power(exponent) if rank(base) else field.power(base, exponent)


def apply(field: Field, function: str, argument: Value) -> Value:
    return argument.apply(function) if rank(argument) else field.apply(function, argument)

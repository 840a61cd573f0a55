"""Expressions evaluated on arrays, real or complex.

A complex step, f'(x) = Im f(x + ih) / h, gives derivatives to full precision. NumPy orders complex
numbers by their real part first, so at a kink it takes the derivative from above.
"""

import operator
from collections.abc import Callable, Iterable, Mapping
from functools import reduce
from typing import Any

import numpy as np

from ...model.expression import (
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

Operation = Callable[..., Any]

_BY_LABEL: dict[str, Operation] = {
    "exp": np.exp,
    "log": np.log,
    "sqrt": np.sqrt,
    "sin": np.sin,
    "cos": np.cos,
    "tan": np.tan,
    "tanh": np.tanh,
    "atan": np.arctan,
    "abs": lambda x: np.where(np.less(x, 0), -x, x),
    "floor": lambda x: np.floor(np.real(x)),
    "min": np.minimum,
    "max": np.maximum,
    "pi": lambda: np.float64(np.pi),
    "<": np.less,
    "<=": np.less_equal,
    ">": np.greater,
    ">=": np.greater_equal,
    "==": np.equal,
    "!=": np.not_equal,
    "and": lambda *parts: reduce(np.logical_and, parts),
    "or": lambda *parts: reduce(np.logical_or, parts),
    "not": np.logical_not,
}

_BY_TYPE: dict[type, Operation] = {
    Sum: lambda *parts: reduce(operator.add, parts),
    Product: lambda *parts: reduce(operator.mul, parts),
    Negative: operator.neg,
    Quotient: operator.truediv,
    Power: operator.pow,
    Choice: np.where,
}


class Tape:
    """Each distinct subexpression is computed once. What cannot be computed is NaN or infinite."""

    def __init__(self, expressions: Iterable[Expression]) -> None:
        self._cells: list[Any] = []
        self._inputs: list[tuple[int, str]] = []
        self._steps: list[tuple[int, Operation, tuple[int, ...]]] = []
        self._known: dict[object, int] = {}
        # The list keeps every node alive, so that no id is used twice.
        expressions = list(expressions)
        visited: dict[int, int] = {}
        self._outputs = [self._record(node, visited) for node in expressions]

    def __len__(self) -> int:
        return len(self._cells)

    def __call__(self, values: Mapping[str, Any], like: np.ndarray | None = None) -> np.ndarray:
        """One row for each expression, each with the shape and type of `like` if it is given."""
        cells = self._cells.copy()
        for cell, name in self._inputs:
            cells[cell] = values[name]
        with np.errstate(all="ignore"):
            for cell, operation, arguments in self._steps:
                cells[cell] = operation(*[cells[argument] for argument in arguments])
        outputs = [cells[cell] for cell in self._outputs]
        if like is None:
            return np.array(np.broadcast_arrays(*outputs), dtype=float)
        rows = np.empty((len(outputs), *like.shape), like.dtype)
        for i, output in enumerate(outputs):
            rows[i] = output
        return rows

    def _record(self, node: Expression, visited: dict[int, int]) -> int:
        if id(node) not in visited:
            arguments = tuple(self._record(child, visited) for child in children(node))
            operation = _operation(node)
            key = (operation, arguments) if operation else node
            if key not in self._known:
                cell = self._known[key] = len(self._cells)
                self._cells.append(as_float(node.value) if isinstance(node, Number) else None)
                if operation:
                    self._steps.append((cell, operation, arguments))
                elif isinstance(node, Name):
                    self._inputs.append((cell, node.name))
            visited[id(node)] = self._known[key]
        return visited[id(node)]


def value_of(expression: Expression, values: Mapping[str, Any]) -> float:
    return float(Tape([expression])(values).item())


def as_float(value: Any) -> np.float64:
    """A NumPy float, which divides by zero without raising; infinite if it is too large."""
    try:
        return np.float64(value)
    except OverflowError:
        return np.float64(np.inf if value > 0 else -np.inf)


def _operation(node: Expression) -> Operation | None:
    match node:
        case Call(label) | Comparison(label) | Logic(label):
            return _BY_LABEL[label]
    return _BY_TYPE.get(type(node))

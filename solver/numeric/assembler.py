"""Writing instructions: each distinct one once, and none that a 0 or a 1 makes idle."""

from collections.abc import Iterable

import numpy as np

from ..algebra.curves import Array
from . import instructions as op
from .instructions import ONE, STATE, ZERO, Indices

Instruction = tuple[int, int, int, int, int]


class Assembler:
    """Methods take and return registers."""

    def __init__(self, compartments: int) -> None:
        self.lines: list[Instruction] = []
        self.size = STATE + compartments
        self.literals: dict[int, float] = {ZERO: 0.0, ONE: 1.0}
        self._known: dict[tuple[int, int, int, int] | float, int] = {0.0: ZERO, 1.0: ONE}

    def fork(self, kept: int) -> "Assembler":
        """A copy with the first `kept` instructions, to write on."""
        twin = Assembler(0)
        twin.lines, twin.size = self.lines[:kept], self.size
        twin.literals, twin._known = self.literals.copy(), self._known.copy()
        for operation, _, a, b, c in self.lines[kept:]:
            twin._known.pop((operation, a, b, c), None)
        return twin

    def code(self) -> Indices:
        return np.array(self.lines, np.uint32).reshape(-1, 5)

    def initial_values(self) -> Array:
        values = np.zeros(self.size)
        values[list(self.literals)] = list(self.literals.values())
        return values

    def new_register(self) -> int:
        self.size += 1
        return self.size - 1

    def literal(self, value: float) -> int:
        if value not in self._known:
            self._known[value] = self.new_register()
            self.literals[self._known[value]] = value
        return self._known[value]

    def emit(self, operation: int, a: int, b: int = ZERO, c: int = ZERO) -> int:
        key = (operation, a, b, c)
        if key not in self._known:
            self._known[key] = self.new_register()
            self.lines.append((operation, self._known[key], a, b, c))
        return self._known[key]

    def add(self, a: int, b: int) -> int:
        if a == ZERO or b == ZERO:
            return a or b
        if a in self.literals and b in self.literals:
            return self.literal(self.literals[a] + self.literals[b])
        return self.emit(op.ADD, min(a, b), max(a, b))

    def subtract(self, a: int, b: int) -> int:
        if a in self.literals and b in self.literals:
            return self.literal(self.literals[a] - self.literals[b])
        return a if b == ZERO else self.emit(op.SUBTRACT, a, b)

    def multiply(self, a: int, b: int) -> int:
        a, b = min(a, b), max(a, b)
        if a <= ONE:
            return b if a == ONE else ZERO
        if a in self.literals and b in self.literals:
            return self.literal(self.literals[a] * self.literals[b])
        return self.emit(op.MULTIPLY, a, b)

    def divide(self, a: int, b: int) -> int:
        if a in self.literals and self.literals.get(b):
            return self.literal(self.literals[a] / self.literals[b])
        return a if b == ONE else self.emit(op.DIVIDE, a, b)

    def select(self, condition: int, then: int, otherwise: int) -> int:
        return then if then == otherwise else self.emit(op.SELECT, condition, then, otherwise)

    def power(self, base: int, exponent: int) -> int:
        """Whole powers are products, so that they have a series at zero."""
        value = self.literals.get(exponent)
        if value == 0.5:
            return self.emit(op.SQRT, base)
        if value is None or not value.is_integer() or abs(value) > 1024:
            return self.emit(op.POWER, base, exponent)
        result = ONE
        for bit in f"{abs(int(value)):b}":
            result = self.multiply(self.multiply(result, result), base if bit == "1" else ONE)
        return self.divide(ONE, result) if value < 0 else result

    def dot(self, pairs: Iterable[tuple[int, int]]) -> int:
        """The sum of the products of `pairs`."""
        total = ZERO
        for a, b in pairs:
            if total == ZERO or min(a, b) <= ONE or (a in self.literals and b in self.literals):
                total = self.add(total, self.multiply(a, b))
            else:
                total = self.emit(op.MULTIPLY_ADD, a, b, total)
        return total

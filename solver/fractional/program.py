"""The numeric engine's instructions, run by numpy on whole arrays, so that nothing is compiled."""

import operator
from collections.abc import Callable, Iterable, Sequence
from typing import Any

import numpy as np

from ..algebra.curves import Array
from ..model.expression import Expression
from ..model.system import System
from ..numeric import instructions as op
from ..numeric.assembler import Assembler
from ..numeric.derivatives import Expansion
from ..numeric.translation import Translator

# Each holds a number, or an array that broadcasts to [row, node].
Registers = list[Any]

_BINARY: dict[int, Callable[[Any, Any], Any]] = {
    op.MULTIPLY: operator.mul, op.ADD: operator.add, op.SUBTRACT: operator.sub,
    op.DIVIDE: np.divide, op.POWER: np.power,
}  # fmt: skip
_UNARY: dict[int, Callable[[Any], Any]] = {
    op.EXP: np.exp, op.LOG: np.log, op.SQRT: np.sqrt, op.SIN: np.sin, op.COS: np.cos,
    op.TAN: np.tan, op.TANH: np.tanh, op.ATAN: np.arctan, op.FLOOR: np.floor,
    op.ABOVE: lambda a: 1.0 * (a > 0),
    op.AT_LEAST: lambda a: 1.0 * (a >= 0),
    op.EQUAL: lambda a: 1.0 * (a == 0),
}  # fmt: skip


class Program:
    """Formulas of t and the state. `varied` gives some parameters one value for each row."""

    def __init__(
        self, system: System, formulas: Iterable[Expression], varied: dict[str, Array] | None = None
    ) -> None:
        varied = varied or {}
        self.out = Assembler(len(system.names))
        translator = Translator(system, self.out, tuple(varied), holds=True)
        self.results = [translator.write(formula) for formula in formulas]
        self.end = len(self.out.lines)
        self._initial: Registers = self.out.initial_values().tolist()
        for name, values in varied.items():
            self._initial[translator.inputs[name]] = values[:, None]

    def __call__(self, times: Array | float, middle: float, states: Array) -> Array:
        """Indexed [row, formula, node], for states indexed [row, compartment, node]."""
        return gathered(self.loaded(times, middle, states), self.results, states.shape)

    def loaded(self, times: Array | float, middle: float, states: Array) -> Registers:
        registers = self._initial.copy()
        registers[op.TIME], registers[op.PIECE_TIME] = times, middle
        registers[op.STATE : op.STATE + states.shape[1]] = states.swapaxes(0, 1)
        self.run(registers, 0, self.end)
        return registers

    def run(self, r: Registers, first: int, last: int) -> None:
        for operation, target, a, b, c in self.out.lines[first:last]:
            if operation in _BINARY:
                r[target] = _BINARY[operation](r[a], r[b])
            elif operation == op.MULTIPLY_ADD:
                r[target] = r[a] * r[b] + r[c]
            elif operation == op.SELECT:
                r[target] = np.where(r[a] != 0, r[b], r[c])
            else:
                r[target] = _UNARY[operation](r[a])


def gathered(registers: Registers, results: Sequence[int], shape: tuple[int, ...]) -> Array:
    found = np.empty((shape[0], len(results), shape[2]))
    for i, register in enumerate(results):
        found[:, i] = registers[register]
    return found


class SeriesProgram(Program):
    """[p^k] f(t, Σ p^j v_j), one k after another. With `expands_time`, t is t0 + p (t - t0)."""

    def __init__(self, system: System, expands_time: bool) -> None:
        super().__init__(system, system.rates)
        self._states = range(op.STATE, op.STATE + len(system.names))
        self._time = [op.TIME] if expands_time else []
        self._expansion = Expansion(self.out, self.end, [*self._time, *self._states])
        # For each k: the registers of v_k, the lines to run, and the registers of the results.
        self._orders: list[tuple[list[int], int, int, list[int]]] = []

    def begun(self, start: float, times: Array | float, middle: float, first: Array) -> Registers:
        """Registers for a series whose v_0 is `first`, on a stage that begins at `start`."""
        registers = self.loaded(start if self._time else times, middle, first)
        registers[op.STAGE_AGE] = times - start
        return registers

    def coefficient(self, registers: Registers, k: int, term: Array) -> Array:
        """[p^k] f, given v_k, once all lower coefficients have been asked for."""
        if k == len(self._orders):
            self._extend(k)
        inputs, first, last, results = self._orders[k]
        registers += self._initial[len(registers) :]
        for register, values in zip(inputs, term.swapaxes(0, 1), strict=True):
            registers[register] = values
        self.run(registers, first, last)
        return gathered(registers, results, term.shape)

    def _extend(self, k: int) -> None:
        out = self.out
        first = self._orders[-1][2] if k else self.end
        inputs = [out.new_register() for _ in self._states] if k else list(self._states)
        time = dict.fromkeys(self._time, (op.TIME, op.STAGE_AGE, op.ZERO)[min(k, 2)])
        self._expansion.extend(time | dict(zip(self._states, inputs, strict=True)))
        results = [self._expansion.coefficient(rate, k) for rate in self.results]
        self._orders.append((inputs, first, len(out.lines), results))
        self._initial += [out.literals.get(r, 0.0) for r in range(len(self._initial), out.size)]

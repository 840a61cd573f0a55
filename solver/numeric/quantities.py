"""The rates, their Jacobian and other formulas, evaluated from Python."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from ..algebra.curves import Array
from ..algebra.schemes import Variational
from ..model.expression import Expression
from ..model.system import System
from ..settings import Settings
from .assembler import Assembler
from .compiling import runnable
from .instructions import EPSILON, PIECE_TIME, STATE, TIME, Indices, bound_rounding, run
from .programs import program_of
from .tape import Tape, indices, tape_of
from .translation import Translator

_LANES = 256


def rates_at(system: System, times: Array, states: Array, inside: Array | None = None) -> Array:
    """f(t, u) for states indexed [compartment, point]. Conditions on t read `inside`, if given."""
    tape = tape_of(system)
    inside = times if inside is None else inside
    return _at_points(tape.assembler, tape.rates, times, inside, states)


def values_at(system: System, formulas: Sequence[Expression], times: Array, states: Array) -> Array:
    """Formulas in the form of `System`, indexed [formula, point]. NaN where one has no value."""
    out = Assembler(len(system.names))
    results = indices(map(Translator(system, out).write, formulas))
    return _at_points(out, results, times, times, states)


def _at_points(
    out: Assembler, results: Indices, times: Array, inside: Array, states: Array
) -> Array:
    code, evaluate = out.code(), runnable(run, len(out.lines) * len(times))
    registers = np.repeat(out.initial_values()[:, None], min(_LANES, len(times)), axis=1)
    values = np.empty((len(results), len(times)))
    for first in range(0, len(times), _LANES):
        lanes = min(_LANES, len(times) - first)
        points = slice(first, first + lanes)
        registers[TIME, :lanes], registers[PIECE_TIME, :lanes] = times[points], inside[points]
        registers[STATE : STATE + len(states), :lanes] = states[:, points]
        evaluate(code, 0, len(code), registers, lanes, True)
        values[:, points] = registers[results, :lanes]
    return values


class Rates:
    """f(t, u) at one point, on one piece. Under given `modes` it is smooth; else it decides."""

    def __init__(self, tape: Tape, inside: float, modes: Array | None = None) -> None:
        self._tape, self._inside, self._modes = tape, inside, modes
        self._results = tape.rates.astype(np.intp)
        self._registers = self._prepared(tape.assembler.initial_values())

    def __call__(self, time: float, state: Array) -> Array:
        tape = self._tape
        return self._after(tape.code, tape.rates_end, self._registers, time, state)[self._results]

    def jacobian(self, time: float, state: Array) -> Array:
        """With zero for an entry that has no finite value."""
        code, registers, rows, entries = self._jacobian_tape
        values = self._after(code, len(code), registers, time, state)[entries[:, 1]]
        matrix = np.zeros((len(state), len(state)))
        matrix[rows, entries[:, 0]] = np.where(np.isfinite(values), values, 0)
        return matrix

    def fastest_decay(self, time: float, state: Array) -> float:
        """The largest rate at which a compartment acts on itself."""
        return float(np.abs(self.jacobian(time, state).diagonal()).max()) + 1e-300

    def blur(self, time: float, state: Array, step: float) -> Array:
        """How far rounding in the rates can move each compartment in one step."""
        tape, blur = self._tape, np.zeros(len(state))
        noise = np.abs(self._after(tape.code, tape.rates_end, self._registers, time, state))
        # Each pass takes one compartment's blur on to those that it feeds.
        for _ in range(3):
            noise[STATE : STATE + len(state)] = np.abs(state) + blur
            bound = runnable(bound_rounding, tape.rates_end)
            bound(tape.code, 0, tape.rates_end, self._registers, 0, noise)
            blur = noise[self._results] * step
        return EPSILON * blur

    @cached_property
    def _jacobian_tape(self) -> tuple[Indices, Array, np.ndarray, Indices]:
        program, constants = program_of(self._tape, Variational("jacobian"), Settings())
        rows = np.repeat(np.arange(len(program.rows)), program.rows[:, 2] - program.rows[:, 0])
        return program.code, self._prepared(constants), rows, program.entries

    def _prepared(self, constants: Array) -> Array:
        registers = constants[:, None].copy()
        registers[PIECE_TIME] = self._inside
        if self._modes is not None:
            registers[self._tape.modes, 0] = self._modes
        return registers

    def _after(self, code: Indices, end: int, registers: Array, time: float, state: Array) -> Array:
        lane = registers[:, 0]
        lane[TIME] = time
        lane[STATE : STATE + len(state)] = state
        runnable(run, 2 * end)(code, 0, end, registers, 1, self._modes is None)
        return lane

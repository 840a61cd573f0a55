"""The classical Runge–Kutta method at a fixed step. A step that holds a jump or a switch is cut."""

import math
from fractions import Fraction
from functools import lru_cache, partial
from typing import NamedTuple

import numpy as np

from .. import limits
from ..algebra.curves import Array
from ..problems import LimitError
from ..progress import Watcher
from . import instructions as op
from .assembler import Assembler, Instruction
from .compiling import is_interpreting, runnable
from .course import Course, Piece
from .instructions import ONE, PIECE_TIME, STATE, TIME, Indices, repeat
from .stepping import Stepper
from .tape import Tape, indices

# From so many instructions in all, it pays to turn the step into machine code.
_WORTH_COMPILING = 30_000_000
_RECORDED_NUMBERS = 200_000


class Step(NamedTuple):
    """One step as a tape. `kept` are the registers of the state, its slope, and the next state."""

    code: Indices
    kept: Indices
    constants: Array
    length: int


@lru_cache(maxsize=4)
def _step_of(tape: Tape) -> Step:
    out = tape.assembler.fork(0)
    h, state = out.new_register(), list(range(STATE, STATE + len(tape.rates)))
    half, third, sixth = (out.divide(h, out.literal(parts)) for parts in (2.0, 3.0, 6.0))

    def slope(lead: int, along: list[int]) -> list[int]:
        moved = {u: out.dot(((ONE, u), (lead, k))) for u, k in zip(state, along, strict=True)}
        renamed = _rewritten(out, tape, moved | {TIME: out.add(TIME, lead)})
        return [renamed.get(rate, rate) for rate in tape.rates.tolist()]

    k1 = slope(op.ZERO, state)
    k2 = slope(half, k1)
    k3 = slope(half, k2)
    k4 = slope(h, k3)
    after = [
        out.add(u, out.dot(zip((sixth, third, third, sixth), ks, strict=True)))
        for u, *ks in zip(state, k1, k2, k3, k4, strict=True)
    ]
    return Step(out.code(), indices([*state, *k1, *after]), out.initial_values(), h)


def _rewritten(out: Assembler, tape: Tape, renamed: dict[int, int]) -> dict[int, int]:
    """Write the rates again for other inputs. The modes are inputs too, so they are left out."""
    lines: list[Instruction] = tape.assembler.lines[: tape.rates_end]
    modes = set(tape.modes.tolist())
    for operation, target, *operands in lines:
        if target not in modes:
            renamed[target] = out.emit(operation, *(renamed.get(r, r) for r in operands))
    return renamed


class RungeKutta(Stepper):
    def __init__(self, tape: Tape, course: Course, watch: Watcher, step: Fraction) -> None:
        if course.until > step * limits.RK4_STEPS:
            raise LimitError(
                f"RK4 would take more than {limits.RK4_STEPS:,} steps.",
                f"Use a step of at least {float(course.until / limits.RK4_STEPS):.2g}.",
            )
        super().__init__(tape, course, watch)
        self._length = step

    def begin(self, state: Array) -> None:
        self._step = step = _step_of(self.tape)
        self._registers = step.constants[:, None].copy()
        work = len(step.code) * float(self.course.until / self._length)
        if work > _WORTH_COMPILING:
            from .native import machine_repeat

            self._repeat, is_slow = machine_repeat(step.code, step.kept), False
        else:
            self._repeat, is_slow = runnable(repeat, 2 * work), is_interpreting()
        # A switch throws away the steps after it, so few are taken at once.
        rows = 64 if is_slow else _RECORDED_NUMBERS // len(step.kept)
        rows = min(rows, max(64, int(work) // 100_000)) if self.switches else rows
        self._record = np.empty((rows + 1, len(step.kept)))

    def cross(self, piece: Piece, state: Array) -> Array:
        self._registers[PIECE_TIME] = piece.inside
        time, last_output = piece.start, max(output for _, output in self.course.stops(piece))
        while time < piece.end:
            length, count = self._next_steps(time, piece.end)
            origin, modes = float(time), self.modes_at(float(time), state)
            record = self._run(origin, state, modes, float(length), count)
            path = partial(_hermite, record, float(length))
            age, state = length * count, record[count, 0].copy()
            with np.errstate(all="ignore"):
                if crossing := self.crossing(path, modes, origin, 0.0, float(age)):
                    age, state = min(Fraction(crossing[0]), age), crossing[1]
                time += age
                self.write(path, origin, float(age), last_output, time == piece.end)
            self.pace.reached(float(time))
        return state

    def _next_steps(self, time: Fraction, end: Fraction) -> tuple[Fraction, int]:
        """Whole steps from a multiple of the step, or else one short step."""
        whole = min((end - time) // self._length, len(self._record) - 1)
        if whole and time % self._length == 0:
            return self._length, whole
        return min(end, (math.floor(time / self._length) + 1) * self._length) - time, 1

    def _run(self, time: float, state: Array, modes: Array, length: float, count: int) -> Array:
        """Indexed [step, part of `Step.kept`, compartment]. One more step gives the last slope."""
        step, lane = self._step, self._registers[:, 0]
        lane[STATE : STATE + len(state)], lane[self.tape.modes], lane[step.length] = (
            state,
            modes,
            length,
        )
        record = self._record[: count + 1]
        self._repeat(step.code, self._registers, step.kept, record, time, length)
        return record.reshape(count + 1, 3, len(state))


def _hermite(record: Array, length: float, ages: Array) -> Array:
    """Between steps, the cubic with their values and slopes. It has the order of the method."""
    places = ages / length
    before = np.clip(np.floor(places).astype(int), 0, len(record) - 2)
    s = (places - before)[:, None]
    start, slope, end = record[before, 0], length * record[before, 1], record[before + 1, 0]
    last_slope, rise = length * record[before + 1, 1], end - start
    curve = start + s * rise + s * (1 - s) * ((1 - s) * (slope - rise) - s * (last_slope - rise))
    # A step towards where a held branch has no value still shows which way the switch lies.
    return np.where(np.isfinite(curve), curve, start + np.where(s > 0, s * slope, 0)).T

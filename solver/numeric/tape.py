"""A model's rates as a list of instructions, which one compiled kernel runs for every model."""

from collections.abc import Iterable, Sequence
from functools import cached_property, lru_cache

import numpy as np

from ..algebra.curves import Array
from ..model.system import System
from . import instructions as op
from .assembler import Assembler
from .instructions import ONE, ZERO, Indices
from .translation import Translator


class Tape:
    """Instructions up to `rates_end` fill the registers `rates`; the rest fill `margins`.

    Each switch (a condition on the state, abs, min, max or floor) is held in one of `modes`.
    The modes are right for as long as no margin is negative.
    """

    def __init__(self, system: System, varied: Sequence[str] = ()) -> None:
        self.system = system
        self.assembler = Assembler(len(system.names))
        translator = Translator(system, self.assembler, varied, holds=True)
        self.varied = indices(translator.inputs[name] for name in varied)
        self.rates = indices(map(translator.write, system.rates))
        self.rates_end = len(self.assembler.lines)
        switches = [line for line in self.assembler.lines if line[0] >= op.ABOVE and line[4] == ONE]
        self.modes = indices(line[1] for line in switches)
        margins = [(m, line[1]) for line in switches for m in self._margins(*line[:3])]
        self.margins = indices(margin for margin, _ in margins)
        # For each margin of a condition: the comparison, and the registers of its two sides.
        self.conditions = [translator.conditions.get(mode) for _, mode in margins]
        self.starts = np.array([float(value) for value in system.start_values])

    @cached_property
    def code(self) -> Indices:
        return self.assembler.code()

    def registers(self, lanes: int) -> Array:
        """Fresh registers, indexed [register, lane], with the constants in place."""
        return np.repeat(self.assembler.initial_values()[:, None], lanes, axis=1)

    def _margins(self, operation: int, mode: int, gap: int) -> tuple[int, ...]:
        out = self.assembler
        if operation == op.FLOOR:
            return out.subtract(gap, mode), out.subtract(out.add(mode, ONE), gap)
        opposite = out.subtract(ZERO, gap)
        if operation == op.EQUAL:
            return out.select(mode, gap, ONE), out.select(mode, opposite, ONE)
        return (out.select(mode, gap, opposite),)


@lru_cache(maxsize=8)
def tape_of(system: System, varied: tuple[str, ...] = ()) -> Tape:
    return Tape(system, varied)


def indices(values: Iterable[int]) -> Indices:
    return np.fromiter(values, np.uint32)

"""Solving one model again and again, with other values for some of its constants."""

from collections.abc import Iterable

import numpy as np

from ..algebra.curves import Array
from ..algebra.schemes import Variational
from ..algebra.timeline import time_parts
from ..model.evaluation import evaluate
from ..model.expression import Expression, names_in
from ..model.system import System, Value
from ..problems import InputError
from ..progress import unwatched
from ..settings import Settings
from .course import Course
from .marching import Marcher
from .sliding import SlidingError
from .tape import tape_of


class Variants:
    """The tape and the memory serve every set, so one set costs little but the kernel's time."""

    def __init__(
        self, system: System, names: tuple[str, ...], settings: Settings, times: Array
    ) -> None:
        for name in names:
            if name not in system.constants and name not in system.names:
                raise InputError(f"“{name}” is not a constant or a compartment.", "Vary another.")
        self._system, self._names, self._until = system, names, settings.until
        self._constants = [k for k, name in enumerate(names) if name in system.constants]
        self._starts = [k for k, name in enumerate(names) if name in system.names]
        self._started = [system.names.index(names[k]) for k in self._starts]
        self._tape = tape_of(system, tuple(names[k] for k in self._constants))
        self._marcher = Marcher(self._tape, Variational("jacobian"), settings, times)
        self._moved = {names[k] for k in self._constants}
        self._derived = []
        for name, formula in system.constants.items():
            if name not in self._moved and self._move([formula]):
                self._moved.add(name)
                self._derived.append(name)
        self._moves_starts = self._move(system.starts)
        events = [part for jump in system.jumps for part in (jump.time, jump.value)]
        steps, shifts = time_parts(system)
        self._moves_course = self._move([*events, *steps, *shifts])
        self._course = Course(system, self._until, times)

    def solve(self, row: Array) -> Array | float:
        """Curves indexed [compartment, time], valid until the next call; NaN if there are none."""
        course, starts = self._course, self._tape.starts.copy()
        if not np.isfinite(row).all():
            return np.nan
        try:
            values = self._values(row) if self._moves_starts or self._moves_course else {}
            if self._moves_starts:
                starts[:] = [evaluate(start, values) for start in self._system.starts]
            if self._moves_course:
                course = Course(self._system, self._until, course.times, values=values)
            starts[self._started] = row[self._starts]
            self._marcher.vary(row[self._constants], starts)
            self._marcher.run(course, starts, unwatched)
        except SlidingError:
            raise
        except InputError:
            return np.nan
        return self._marcher.output.values[0]

    def _move(self, formulas: Iterable[Expression]) -> bool:
        return any(not self._moved.isdisjoint(names_in(formula)) for formula in formulas)

    def _values(self, row: Array) -> dict[str, Value]:
        values = {**self._system.values, **{self._names[k]: float(row[k]) for k in self._constants}}
        for name in self._derived:
            values[name] = evaluate(self._system.constants[name], values)
        return values

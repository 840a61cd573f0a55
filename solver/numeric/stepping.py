"""What the two time steppers share: pieces, jumps, switches and the output grid."""

from abc import ABC, abstractmethod

import numpy as np

from ..algebra.curves import Array, Curves
from ..progress import Watcher
from .course import Course, Piece
from .pace import Pace
from .switches import Path, Switches
from .tape import Tape
from .workspace import new_values


class Stepper(ABC):
    def __init__(self, tape: Tape, course: Course, watch: Watcher) -> None:
        self.tape, self.course, self.times = tape, course, course.times
        self.pace = Pace(watch, float(course.until), self._so_far)
        self.switches = Switches(tape, float(course.until)) if len(tape.modes) else None
        self.cursor = 0
        self._values = new_values(1, len(tape.rates), self.times)
        self._values.fill(np.nan)

    @abstractmethod
    def begin(self, state: Array) -> None:
        """Get ready to start from `state`."""

    @abstractmethod
    def cross(self, piece: Piece, state: Array) -> Array:
        """Write the outputs of one piece, and give the state at its end."""

    def solve(self) -> Curves:
        state = self.tape.starts
        self.begin(state)
        for piece in self.course.pieces:
            if self.switches:
                self.switches.enter(piece.inside)
            state = self.cross(piece, self.course.after_jumps(piece.start, state))
        self.course.finish(self._values)
        return self._so_far()

    def modes_at(self, time: float, state: Array) -> Array:
        return self.switches.decide(time, state) if self.switches else np.empty(0)

    def crossing(
        self, path: Path, modes: Array, origin: float, left: float, right: float
    ) -> tuple[float, Array] | None:
        """The first switch on a step, as its age and the state there."""
        if self.switches is None:
            return None
        found = self.switches.first_crossing(path, modes, origin, left, right)
        if found and (problem := self.switches.passed(origin + found[0])):
            raise self.pace.failed(problem)
        return found

    def write(self, path: Path, origin: float, age: float, last_output: int, is_last: bool) -> None:
        """Write the outputs before `age`, or all up to `last_output`."""
        end = (
            last_output if is_last else min(int(self.times.searchsorted(origin + age)), last_output)
        )
        if end > self.cursor:
            self._values[0, :, self.cursor : end] = path(self.times[self.cursor : end] - origin)
            self.cursor = end

    def _so_far(self) -> Curves:
        borders = np.array([0.0, float(self.course.until)])
        return Curves(self.tape.system.names, self.times, self._values, borders, (0,))

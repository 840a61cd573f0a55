"""The interval, cut into pieces inside which the model does not jump at any known time."""

import math
from collections.abc import Mapping
from fractions import Fraction
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ..algebra.curves import Array
from ..algebra.timeline import landmarks, multiples, time_borders, time_parts
from ..model.evaluation import evaluate
from ..model.system import StateJump, System, Value
from ..problems import InputError, LimitError

_ZERO = Fraction(0)


class Piece(NamedTuple):
    start: Fraction
    end: Fraction
    # Times for the solver to stop at, counted from the start. The last one is the length.
    stops: tuple[float, ...]
    # For each stop, the first output that lies at or beyond it.
    outputs: tuple[int, ...]
    # A time at which conditions on t have the values that they have on the whole piece.
    inside: float


class Course:
    """An output at a border belongs to the later piece, so it shows the value after a jump."""

    def __init__(
        self,
        system: System,
        until: Fraction,
        times: Array,
        stage: Fraction | None = None,
        values: Mapping[str, Value] | None = None,
    ) -> None:
        self.system, self.until, self.times = system, until, times
        self._values = system.values if values is None else values
        self._jumps: dict[Fraction, list[StateJump]] = {}
        for jump in system.jumps:
            self._jumps.setdefault(Fraction(evaluate(jump.time, self._values)), []).append(jump)
        if stage is None and not system.jumps and not any(time_parts(system)):
            self.pieces = [Piece(_ZERO, until, (float(until),), (len(times),), 0.0)]
            return
        borders = time_borders(system, until, self._values)
        if time_parts(system).steps:
            _check_apart(borders)
        marks = landmarks(system, until, self._values)[::-1]
        self.pieces = []
        for start, end in pairwise([_ZERO, *sorted(multiples(stage, until) + borders), until]):
            stops = []
            while marks and marks[-1] < end:
                stops.append(marks.pop())
            if start < end:
                self.pieces.append(self._piece(start, [t for t in stops if t > start] + [end]))

    def _piece(self, start: Fraction, stops: list[Fraction]) -> Piece:
        outputs = self.times.searchsorted([float(stop) for stop in stops]).tolist()
        if stops[-1] == self.until:
            outputs[-1] = len(self.times)
        ages = tuple(float(stop - start) for stop in stops)
        return Piece(start, stops[-1], ages, tuple(outputs), float(start) + ages[-1] / 2)

    def inside_times(self) -> Array:
        """For each output, the `inside` of its piece."""
        counts = np.diff([0, *(piece.outputs[-1] for piece in self.pieces)])
        return np.repeat([piece.inside for piece in self.pieces], counts)

    def after_jumps(self, time: Fraction, state: Array) -> Array:
        if not self._jumps or time not in self._jumps:
            return state
        names, after = self.system.names, state.copy()
        before = {**self._values, **dict(zip(names, state.tolist(), strict=True)), "t": time}
        for jump in self._jumps[time]:
            try:
                after[names.index(jump.target)] = float(evaluate(jump.value, before))
            except InputError as problem:
                cause = f"The jump of {jump.target} at t = {float(time):g} has no value."
                raise InputError(cause, problem.cause) from None
        return after

    def finish(self, values: Array) -> None:
        """Apply the jumps at the very end to `values`, indexed [iterate, compartment, time]."""
        if self._jumps and self.until in self._jumps:
            first = self.times.searchsorted(float(self.until))
            for row in values if first < len(self.times) else ():
                row[:, first:] = self.after_jumps(self.until, row[:, -1])[:, None]


def _check_apart(borders: list[Fraction]) -> None:
    for start, end in pairwise(borders):
        # Two doubles this close are one irrational time, found twice.
        are_doubles = start == float(start) and end == float(end)
        if end - start < 8 * math.ulp(end) and not are_doubles:
            raise LimitError(
                f"The pulse at t = {float(start):g} is shorter than the last digit of that time.",
                f"Write it as a jump: at t = {float(start):g}: X = X + amount.",
            )

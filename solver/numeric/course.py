"""The interval, cut into pieces inside which the model does not jump at any known time."""

import math
from collections.abc import Iterator, Mapping
from fractions import Fraction
from functools import lru_cache
from heapq import merge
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
    # Where the solver must stop, as ages counted from the start and as times. The last is the end.
    stops: tuple[float, ...]
    stop_times: tuple[float, ...]
    # The start as a float, and a time at which conditions on t are as on the whole piece.
    origin: float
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
            end = (float(until),)
            self.pieces = [Piece(_ZERO, until, end, end, 0.0, 0.0)]
            return
        known = _own_marks(system, until) if values is None else _marks(system, until, values)
        self.pieces = _cut(known, multiples(stage, until)) if stage else known.pieces

    def stops(self, piece: Piece) -> Iterator[tuple[float, int]]:
        """The age of each stop, and the first output that lies at or beyond it."""
        end = self.pieces[-1].stop_times[-1]
        for age, time in zip(piece.stops, piece.stop_times, strict=True):
            yield age, len(self.times) if time == end else int(self.times.searchsorted(time))

    def inside_times(self) -> Array:
        """For each output, the `inside` of its piece."""
        later = np.array([piece.origin for piece in self.pieces]).searchsorted(self.times, "right")
        return np.array([piece.inside for piece in self.pieces])[later - 1]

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


class _Marks(NamedTuple):
    borders: list[Fraction]
    landmarks: list[Fraction]
    pieces: list[Piece]


def _marks(system: System, until: Fraction, values: Mapping[str, Value]) -> _Marks:
    borders = time_borders(system, until, values)
    if time_parts(system).steps:
        _check_apart(borders)
    marks = _Marks([_ZERO, *borders, until], landmarks(system, until, values), [])
    return marks._replace(pieces=_cut(marks, []))


@lru_cache(maxsize=8)
def _own_marks(system: System, until: Fraction) -> _Marks:
    return _marks(system, until, system.values)


def _cut(marks: _Marks, stage_ends: list[Fraction]) -> list[Piece]:
    pieces, pending = [], marks.landmarks[::-1]
    for start, end in pairwise(merge(marks.borders, stage_ends)):
        stops = []
        while pending and pending[-1] < end:
            stops.append(pending.pop())
        stops = [time for time in stops if time > start] + [end]
        ages, origin = tuple(float(stop - start) for stop in stops), float(start)
        if ages[-1]:
            times = tuple(map(float, stops))
            pieces.append(Piece(start, end, ages, times, origin, origin + ages[-1] / 2))
    return pieces


def _check_apart(borders: list[Fraction]) -> None:
    for start, end in pairwise(borders):
        # Two doubles this close are one irrational time, found twice.
        are_doubles = start == float(start) and end == float(end)
        if end - start < 8 * math.ulp(end) and not are_doubles:
            raise LimitError(
                f"The pulse at t = {float(start):g} is shorter than the last digit of that time.",
                f"Write it as a jump: at t = {float(start):g}: X = X + amount.",
            )

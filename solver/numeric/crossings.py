"""Switches on the kernel's panels, where there is a path for each iterate."""

from functools import partial
from typing import NamedTuple

import numpy as np

from ..algebra.curves import Array
from .chebyshev import interpolate
from .layout import Output, Work
from .switches import Switches


class Crossing(NamedTuple):
    age: float
    iterate: int
    state: Array


class Crossings:
    """For a call of the kernel that makes one panel.

    With `end_stages`, a stage keeps to one branch, and ends where its last iterate leaves it.
    Otherwise each iterate switches at its own time, as the correction functional has it.
    """

    def __init__(self, switches: Switches, work: Work, output: Output, end_stages: bool) -> None:
        self.switches, self.end_stages = switches, end_stages
        self._work, self._panel = work, output.panels[0]

    def hold(self, time: float) -> None:
        """Before a panel: decide its modes, and remember where it starts."""
        work = self._work
        if self.end_stages and np.isnan(work.starts[-1]).any():
            # The last iterate chooses the branch for all of them.
            work.starts[:] = np.nan
        self._before = work.starts.copy(), work.term_starts.copy(), work.peaks.copy()
        if self.end_stages:
            work.modes[:] = self.switches.decide(time, work.starts[-1])
        else:
            work.modes[:] = [self.switches.decide(time, start) for start in work.starts]

    def first(self, origin: float, end: float) -> Crossing | None:
        """The first switch on the panel just made, which ends at the age `end`."""
        left, last, first = float(self._panel[0]), int(self._panel[2]), None
        for n in [last] if self.end_stages else range(last):
            path, modes = partial(self._path, n), self._work.modes[n]
            # An iterate inherits the rounding of those that it is built from.
            sizes = np.abs(self._before[0][[0, max(n - 1, 0)]]).max(axis=0)
            if found := self.switches.first_crossing(path, modes, origin, left, end, sizes):
                first, end = Crossing(found[0], n, found[1]), found[0]
        return first

    def undo(self) -> None:
        self._work.starts[:], self._work.term_starts[:], self._work.peaks[:] = self._before

    def go_to(self, crossing: Crossing) -> None:
        starts, last = self._work.starts, int(self._panel[2])
        if self.end_stages:
            starts[:] = crossing.state
            return
        for n in range(last + 1):
            starts[n] = self._path(n, np.array([crossing.age]))[:, 0]
        starts[crossing.iterate] = crossing.state

    def _path(self, n: int, ages: Array) -> Array:
        left, width, _ = self._panel
        with np.errstate(all="ignore"):
            return interpolate(self._before[0][n], self._work.values[n], (ages - left) / width)

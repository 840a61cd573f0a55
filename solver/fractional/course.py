"""What every fractional solver shares: the start, the jumps, and the way from border to border."""

from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from itertools import pairwise

import numpy as np

from ..algebra.curves import Array
from ..algebra.timeline import landmarks
from ..model.expression import Name
from ..model.system import System
from ..progress import Progress, Watcher
from .integral import Integral
from .marching import March, Panel, Piece, Step
from .order import NO_JUMP, check_jumps
from .program import Program


class Course:
    """One system on [0, borders[-1]]. With `varied`, each row has parameters of its own."""

    def __init__(
        self, system: System, borders: Sequence[float], varied: dict[str, Array] | None = None
    ) -> None:
        self.system = system
        # Two exact times may be one double.
        self.borders = sorted(set(borders))
        varied = varied or {}
        self._varied = {k: values for k, values in varied.items() if k not in system.names}
        rows = max(map(len, varied.values()), default=1)
        self.rates = Program(system, system.rates, self._varied)
        blank = np.zeros((rows, len(system.names), 1))
        constants = (Name(system.derivative.order), *(jump.time for jump in system.jumps))
        orders, *self._jump_times = Program(system, constants, self._varied)(0.0, 0.0, blank)[
            ..., 0
        ].T
        check_jumps(system, [time[0] for time in self._jump_times], borders[-1])
        orders = orders[:1] if np.ptp(orders) == 0 else orders
        self.integral = Integral(system.derivative.kind, orders, borders[-1])
        starts = Program(system, system.starts, self._varied)(0.0, 0.0, blank)[..., 0]
        for i, name in enumerate(system.names):
            starts[:, i] = varied.get(name, starts[:, i])
        self.starts = starts + self._impulse(0.0, starts)

    def march(self, times: Array, tolerance: float, iterates: int = 0) -> March:
        """A march with a row for each set of parameters, or else for each of `iterates`."""
        starts = np.repeat(self.starts, max(1, iterates), axis=0)
        march = March(self.integral, starts, times, tolerance, is_explicit=iterates > 0)
        if self.system.derivative.kind == NO_JUMP:
            at_start = self.rates(0.0, self.borders[1] / 2, self.starts[..., None])
            march.base -= (self.integral.instant * at_start)[..., 0]
        return march

    def panels(
        self,
        march: March,
        step: Step,
        watch: Watcher,
        restart: Callable[[Panel], None] | None = None,
    ) -> Iterator[tuple[Panel, Piece]]:
        """Each stage's opening, of no width, and then its panels. `restart` begins a stage."""
        last = self.borders[-1]
        marks = [float(mark) for mark in landmarks(self.system, Fraction(last), self.system.values)]
        for start, end in pairwise(self.borders):
            if restart:
                march.follow_last_row()
            if start:
                march.jump(self._impulse(start, march.state))
            opening = march.panel(start, 0.0, (start + end) / 2)
            if restart:
                restart(opening)
                # Iterate 0 has just been given another past.
                opening = march.panel(start, 0.0, opening.middle)
            yield opening, step(opening)
            for panel, piece in march.across(start, end, step, marks):
                watch(Progress(f"t = {panel.start:.4g}", panel.start, last))
                yield panel, piece
        if (impulse := self._impulse(last, march.state)).any():
            march.jump(impulse)
            yield march.panel(last, 0.0, last), march.resting()

    def _impulse(self, time: float, state: Array) -> Array:
        change = np.zeros_like(state)
        for jump, at in zip(self.system.jumps, self._jump_times, strict=True):
            if abs(at[0] - time) <= 1e-14 * time:
                i = self.system.names.index(jump.target)
                value = Program(self.system, [jump.value], self._varied)(
                    time, time, state[..., None]
                )
                change[:, i] = value[:, 0, 0] - state[:, i]
        return change

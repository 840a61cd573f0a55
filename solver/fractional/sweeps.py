"""The iterates of each method on one panel, as values at its nodes.

With H = u(0) + K (all earlier stages) and K taken from the start t0 of the stage:

VIM:            u_0 = u(t0),  u_{n+1} = H + K f(t, u_n)
HPM, ADM, DTM:  u_0 = v_0,    u_{n+1} = H + K Σ_{k ≤ n} [p^k] f(t, Σ p^j v_j),  v_j = u_j - u_{j-1}

where v_0 = u(t0), to which ADM adds K g for the terms g that hold no compartment.
"""

from collections.abc import Callable, Iterator
from itertools import count

import numpy as np

from ..algebra import schemes
from ..algebra.curves import Array
from ..algebra.splitting import first_guesses, source_terms
from ..settings import Settings
from .course import Course
from .marching import March, Panel
from .order import NO_JUMP
from .program import Program, SeriesProgram

# An iterate, and the rates of which it is the integral; each indexed [1, compartment, node].
Row = tuple[Array, Array]


class Sweep:
    """Row 0 of the march holds u_0, which does not look back beyond its stage."""

    def __init__(
        self, course: Course, scheme: schemes.Variational | schemes.Series, settings: Settings
    ) -> None:
        system = self._system = course.system
        self._course = course
        self._start = 0.0
        self._is_sequential = settings.sequential
        self.guesses = {} if settings.tolerance else first_guesses(system, settings)
        self._guessed = Program(system, self.guesses.values())
        self._source: Program | None = None
        self._series: SeriesProgram | None = None
        if isinstance(scheme, schemes.Series):
            self.guesses = {}
            self._series = SeriesProgram(system, scheme.expands_time)
            if scheme.source_first:
                self._source = Program(system, (g for g, _ in source_terms(system)))

    def first_base(self, opening: Panel) -> Array:
        """Begin a stage, and give the constant to which K g is added in u_0."""
        self._start = opening.start
        base = opening.before[-1:]
        if self._source and (opening.start or self._system.derivative.kind == NO_JUMP):
            source = self._source(opening.start, opening.middle, base[..., None])
            return base - (self._course.integral.instant * source)[..., 0]
        return base

    def restart(self, march: March, opening: Panel) -> None:
        march.base[0], march.memory[0] = self.first_base(opening), 0.0

    def rows(self, panel: Panel, past: Callable[[int], Array]) -> Iterator[Row]:
        """Iterates 0, 1, … without end. `past(n)` is what iterate n has from earlier panels."""
        u = past(0).copy()
        rates = self._source(panel.times, panel.middle, u) if self._source else np.zeros_like(u)
        u += rates @ panel.local
        if self.guesses and not self._start:
            guessed = [self._system.names.index(name) for name in self.guesses]
            u[:, guessed] = self._guessed(panel.times, panel.middle, u)
        yield u, rates
        if self._series:
            yield from self._partial_sums(self._series, panel, past, u)
        else:
            yield from self._corrections(panel, past, u)

    def _corrections(self, panel: Panel, past: Callable[[int], Array], u: Array) -> Iterator[Row]:
        size = u.shape[1]
        groups = [slice(i, i + 1) for i in range(size)] if self._is_sequential else [slice(size)]
        for n in count(1):
            u, rates = u.copy(), np.empty_like(u)
            for group in groups:
                rates[:, group] = self._course.rates(panel.times, panel.middle, u)[:, group]
                u[:, group] = past(n)[:, group] + rates[:, group] @ panel.local
            yield u, rates

    def _partial_sums(
        self, series: SeriesProgram, panel: Panel, past: Callable[[int], Array], u: Array
    ) -> Iterator[Row]:
        registers = series.begun(self._start, panel.times, panel.middle, u)
        term, rates = u, np.zeros_like(u)
        for n in count(1):
            rates = rates + series.coefficient(registers, n - 1, term)
            total = past(n) + rates @ panel.local
            u, term = total, total - u
            yield u, rates

"""DTM for Caputo–Fabrizio models, whose solutions have ordinary Taylor series after the jump.

Transforming u = u(0) + (1 - α) f + α ∫ f gives U(k) = (1 - α) F(k) + α F(k - 1) / k for k ≥ 1.
F(k) holds U(k) only as J U(k), so each step solves one linear system.
"""

from collections.abc import Callable, Iterator
from dataclasses import replace
from itertools import pairwise

import numpy as np
from numpy.polynomial.polynomial import polyval

from .. import limits
from ..algebra.curves import Array
from ..problems import InputError, LimitError
from ..progress import Progress, Watcher
from .collocation import after_jump
from .course import Course
from .marching import March, Panel
from .program import SeriesProgram
from .sweeps import Row


class TaylorSweep:
    """Each stage restarts from the last one's end value, which is all that this kernel recalls."""

    def __init__(self, course: Course, degree: int) -> None:
        self._course = course
        self._degree = degree
        self._series = SeriesProgram(course.system, expands_time=True)
        self._instant = float(course.integral.instant.item())
        self._start = self._middle = 0.0
        # U(k) and F(k), indexed [k, compartment].
        self._values = self._rates = np.zeros(0)

    def restart(self, march: March, opening: Panel) -> None:
        self.expand(
            replace(opening, before=opening.before[-1:], past=opening.past[-1:]), march.sizes[-1:]
        )

    def expand(self, opening: Panel, sizes: Array) -> None:
        if opening.start:
            state = opening.before[..., None]
            rates = self._course.rates(opening.start, self._middle, state)
            opening = replace(opening, past=state - self._instant * rates)
        self._start, self._middle = opening.start, opening.middle
        first = after_jump(self._course.rates, opening, self._course.integral.instant, sizes)
        if not opening.start and np.isnan(first).any():
            raise no_expansion()
        self._values, self._rates = self._transforms(first[..., None])

    def _transforms(self, first: Array) -> tuple[Array, Array]:
        series, size = self._series, first.shape[1]
        registers = series.begun(self._start, self._start + 1, self._middle, first)
        values, rates = [first], [series.coefficient(registers, 0, first)]
        probes = series.coefficient(registers, 1, np.eye(size, size + 1)[None])[0]
        matrix = np.eye(size) - self._instant * (probes[:, :-1] - probes[:, -1:])
        try:
            inverse = np.linalg.inv(matrix)
        except np.linalg.LinAlgError:
            raise no_expansion() from None
        for k in range(1, self._degree + 1):
            known = series.coefficient(registers, k, np.zeros_like(first))
            values.append(inverse @ (self._instant * known + (1 - self._instant) * rates[-1] / k))
            rates.append(series.coefficient(registers, k, values[-1]))
        return np.array(values)[:, 0, :, 0], np.array(rates)[:, 0, :, 0]

    def rows(self, panel: Panel, past: Callable[[int], Array]) -> Iterator[Row]:
        powers = (panel.times - self._start) ** np.arange(self._degree + 1)[:, None, None]
        undo = np.linalg.pinv(panel.local)
        for n, u in enumerate(np.cumsum(self._values[..., None] * powers, axis=0)):
            yield u[None], (u - past(n)) @ undo

    def borders_for(self, march: March, tolerance: float, watch: Watcher) -> list[float]:
        """Stages so short that the last two terms are below the tolerance."""
        borders, state, sizes = [0.0], march.state, march.sizes
        for start, end in pairwise(self._course.borders):
            while borders[-1] < end:
                watch(Progress(f"t = {borders[-1]:.4g}", borders[-1], self._course.borders[-1]))
                opening = march.panel(borders[-1], 0.0, (start + end) / 2)
                self.expand(replace(opening, before=state), sizes)
                sizes = np.maximum(sizes, np.abs(self._values[0]))
                width = self._reach(tolerance * sizes[0], end - borders[-1])
                if len(borders) > limits.FRACTIONAL_STAGES or not width > 1e-13 * borders[-1]:
                    raise LimitError(
                        f"The Taylor series cannot meet the tolerance past t = {borders[-1]:.6g}.",
                        "Shorten the interval, or use the reference.",
                    )
                state = np.atleast_2d(polyval(width, self._values))
                borders.append(end if width == end - borders[-1] else borders[-1] + width)
        return borders

    def _reach(self, allowed: Array, longest: float) -> float:
        degrees = np.array([[self._degree - 1], [self._degree]])
        width = np.min((allowed / np.abs(self._values[-2:])) ** (1 / degrees), initial=longest)
        # The series does not see a kink ahead, but f at its end value does.
        while width > 1e-13 * self._start:
            end = polyval(width, self._values)[None, :, None]
            true = self._course.rates(self._start + width, self._middle, end)[0, :, 0]
            miss = np.abs(true - polyval(width, self._rates)) * (self._instant + width)
            if (miss <= 30 * allowed).all():
                break
            width /= 2
        return float(width)


def no_expansion() -> InputError:
    return InputError(
        "This Caputo–Fabrizio model has no Taylor series at the start: "
        "u = u(0) + (1 − α) f(u) has no simple root there.",
        "Change the order, or choose VIM, ADM or HPM.",
    )

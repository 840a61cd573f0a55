"""The solution, as sketches for the Trajectories tab."""

from dataclasses import dataclass, replace

import numpy as np

from solver.algebra.curves import Array
from solver.fitting.points import data_points
from solver.model.resolving import system_of
from solver.session.session import Session

from ..solving.solution import Solution
from ..solving.zoom import time_range, value_range_of
from .ranges import bulk_of, settled_part, value_range, within
from .sketch import Line, Sketch, Span, Trace

SMALL_PLOTS = 12


@dataclass
class Trajectories:
    """`solution` must have curves."""

    solution: Solution
    session: Session
    is_dimmed: bool = False

    def __post_init__(self) -> None:
        assert self.solution.curves
        self.curves = self.solution.curves
        self.names = self.curves.names
        self.until = float(self.curves.times[-1])
        self.colours = self.session.appearance.colours_of(self.names)
        self.shown = [i for i, n in enumerate(self.names) if n not in self.session.view.hidden]
        self._points = data_points(self.session.observations)

    def sketches(self) -> list[Sketch]:
        view = self.session.view
        if view.separate and self.shown:
            return [self._small_sketch(i) for i in self.shown[:SMALL_PLOTS]]
        sketch = self._sketch(self.shown)
        return [replace(sketch, y_range=value_range_of(view) or sketch.y_range)]

    def _small_sketch(self, i: int) -> Sketch:
        sketch = self._sketch([i])
        low, high = sketch.y_range
        # Headroom for the title.
        return replace(sketch, title=self.names[i], y_range=(low, high + 0.12 * (high - low)))

    def _sketch(self, shown: list[int]) -> Sketch:
        solution, curves = self.solution, self.curves
        x_range = time_range(self.session.view, self.until) or (0.0, self.until)
        traces = tuple(self._trace(i) for i in shown)
        names = {trace.name for trace in traces}
        observed = tuple(
            (self.colours[points.quantity], _in_order(points.times, points.values))
            for points in self._points
            if points.quantity in names
        )
        borders = curves.borders if len(curves.borders) > 2 else None
        stage = solution.stage
        return Sketch(
            traces,
            x_limits=(0.0, self.until),
            x_range=x_range,
            y_range=self._y_range(shown, traces, [line for _, line in observed], x_range),
            logarithmic=self.session.view.logarithmic,
            borders=borders,
            chosen=None if borders is None else (borders[stage - 1], borders[stage]),
            trusted_until=self._trusted_until(shown),
            observed=observed,
            shades_change=True,
            is_dimmed=self.is_dimmed,
            is_reference_dimmed=not solution.is_measured,
        )

    def _trace(self, i: int) -> Trace:
        curves, reference, name = self.curves, self.solution.reference, self.names[i]
        n = min(self.solution.step, len(curves.values) - 1)
        return Trace(
            name,
            self.colours[name],
            line=Line(curves.times, curves.values[n, i]),
            before=Line(curves.times, curves.values[n - 1, i]) if n else None,
            reference=Line(reference.times, reference.values[-1, i]) if reference else None,
            poles=tuple(time for row, whose, time in curves.poles if (row, whose) == (n, name)),
            jumps_from=self._jumps_from(i, curves.values[n, i, 0]),
        )

    def _jumps_from(self, i: int, landing: float) -> float | None:
        traced = self.solution.traced
        if traced is None or traced.model.derivative.kind != "caputo-fabrizio":
            return None
        start = float(system_of(traced.model).start_values[i])
        return None if start == landing else start

    def _trusted_until(self, shown: list[int]) -> float | None:
        if self.solution.accuracy is None or not shown:
            return None
        times = self.solution.accuracy.errors.trusted_until
        return float(times[min(self.solution.step, len(times) - 1), shown].min())

    def _y_range(
        self, shown: list[int], traces: tuple[Trace, ...], observed: list[Line], x_range: Span
    ) -> Span:
        """The same for every step, so that the iterates move and the axes stay."""
        curves = self.curves
        sure = observed + [trace.reference for trace in traces if trace.reference]
        sure += [Line(np.zeros(1), np.array([t.jumps_from])) for t in traces if t.jumps_from]
        lasts = [Line(curves.times, curves.values[-1, i]) for i in shown]
        if not self.solution.is_measured:
            settled = [settled_part(curves.times, curves.values[:, i]) for i in shown]
            if self.solution.is_current and (
                self.solution.problem or self.solution.reference_problem
            ):
                # Perhaps a blow-up, beside which even the settled part is huge.
                near, far = ([bulk_of(within(x, x_range)) for x in xs] for xs in (settled, lasts))
                return value_range(near, far, self.session.view.logarithmic)
            sure += settled
        return value_range(
            (within(line, x_range) for line in sure),
            (within(line, x_range) for line in lasts),
            self.session.view.logarithmic,
        )


def _in_order(times: Array, values: Array) -> Line:
    order = np.argsort(times)
    return Line(times[order], values[order])

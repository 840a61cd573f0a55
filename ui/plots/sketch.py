"""What one plot shows, as plain data."""

from dataclasses import dataclass

import numpy as np

from solver.algebra.curves import Array

from ..solving.zoom import Span


@dataclass(frozen=True, eq=False)
class Line:
    x: Array
    y: Array

    def at(self, x: float) -> float:
        """The value at the nearest point."""
        return float(self.y[np.abs(self.x - x).argmin()])


@dataclass(frozen=True, eq=False)
class Trace:
    """One compartment: the iterate on show, the one before it, and the reference."""

    name: str
    colour: str
    line: Line
    before: Line | None = None
    reference: Line | None = None
    poles: tuple[float, ...] = ()
    # The start value, where the curve jumps away from it at once.
    jumps_from: float | None = None


@dataclass(frozen=True, eq=False)
class Sketch:
    """`y_range` is in decades on a logarithmic plot; all else is in the data's own units."""

    traces: tuple[Trace, ...]
    x_limits: Span
    x_range: Span
    y_range: Span
    logarithmic: bool = False
    title: str = ""
    x_name: str = "t"
    # x counts iterates: it has whole ticks, and the lines have a bead at each.
    is_counted: bool = False
    borders: Array | None = None
    # The stage, or the iterate, that the user picked.
    chosen: Span | None = None
    trusted_until: float | None = None
    # (colour, points) of each observed series.
    observed: tuple[tuple[str, Line], ...] = ()
    shades_change: bool = False
    is_dimmed: bool = False
    is_reference_dimmed: bool = False


def on_scale(values: Array, logarithmic: bool) -> Array:
    """Heights on the axis; NaN for a value that a logarithmic axis has no place for."""
    return np.log10(np.where(values > 0, values, np.nan)) if logarithmic else values

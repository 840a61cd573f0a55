"""A figure as data. The window plots it, and matplotlib draws it for a file or a report."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from .blocks import Inline

Numbers = NDArray[np.float64] | Sequence[float]


@dataclass(frozen=True, eq=False)
class Line:
    """A curve; NaN leaves a gap. Lines with one label share an entry of the legend.

    In black and white, each colour becomes a dash pattern of its own. No colour means ink.
    """

    x: Numbers
    y: Numbers
    label: Inline = ""
    colour: str = ""
    style: Literal["solid", "dashed", "dotted", "faint", "points", "joined points"] = "solid"


@dataclass(frozen=True, eq=False)
class Band:
    """The area between two curves."""

    x: Numbers
    low: Numbers
    high: Numbers
    label: Inline = ""
    colour: str = ""


@dataclass(frozen=True, eq=False)
class Bars:
    """One horizontal bar for each name, the first at the top."""

    names: tuple[Inline, ...]
    values: Numbers
    colour: str = ""


@dataclass(frozen=True, eq=False)
class Field:
    """A heat map of values[y, x], with a contour at each of `levels`."""

    x: Numbers
    y: Numbers
    values: NDArray[np.float64]
    label: Inline = ""
    levels: tuple[float, ...] = ()


Mark = Line | Band | Bars | Field


@dataclass(frozen=True, eq=False)
class Plot:
    """One pair of axes. Without a range, an axis fits the marks."""

    marks: tuple[Mark, ...]
    x_label: Inline = ""
    y_label: Inline = ""
    log_x: bool = False
    log_y: bool = False
    y_range: tuple[float, float] | None = None


@dataclass(frozen=True, eq=False)
class Figure:
    """Plots in a grid, under one legend. `title` names it in a list; `caption` is a sentence."""

    title: str
    plots: tuple[Plot, ...]
    caption: str = ""

    @property
    def columns(self) -> int:
        """The width of the grid."""
        return 1 if len(self.plots) < 2 else 2 if len(self.plots) in (2, 4) else 3

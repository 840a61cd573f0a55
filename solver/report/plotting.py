"""A `Figure` on a matplotlib sheet."""

from math import ceil
from textwrap import wrap
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure as Sheet
from matplotlib.ticker import MaxNLocator

from ..algebra.curves import Array
from ..notation.blocks import Inline
from ..notation.figures import Band, Bars, Field, Figure, Line, Numbers, Plot
from ..notation.math import Upright
from ..notation.plain import plain_text
from ..notation.spacing import estimated_width
from .look import CM_PER_INCH, Look
from .mathtext import label_text
from .pens import Pens

# Beyond this, matplotlib's own arithmetic on ticks and margins overflows.
_LARGEST = 1e150


def plot_figure(sheet: Sheet, figure: Figure, look: Look) -> None:
    columns = figure.columns
    rows = ceil(len(figure.plots) / columns)
    height = look.height or _natural_height(figure, look, rows)
    sheet.set_size_inches(look.width / CM_PER_INCH, height / CM_PER_INCH)
    sheet.set_layout_engine("constrained")
    pens = Pens(figure, look.ink)
    legend: dict[str, Any] = {}
    for place, plot in enumerate(figure.plots, 1):
        axes = sheet.add_subplot(rows, columns, place)
        for mark in plot.marks:
            if isinstance(mark, Line | Band):
                artist = _curve(axes, mark, pens, plot.log_y)
                if mark.label:
                    legend.setdefault(label_text(mark.label), artist)
            elif isinstance(mark, Bars):
                _bars(axes, mark, "0.55" if look.ink == "black" else mark.colour or "#0072b2")
            else:
                _field(sheet, axes, mark, "Greys" if look.ink == "black" else "cividis")
        _dress(axes, plot)
        em = look.font_size / 72 * CM_PER_INCH
        _name_y_axis(axes, plot.y_label, look.width / columns / em, height / rows / em)
    if legend:
        _legend(sheet, legend, has_free_cell=rows * columns > len(figure.plots), rows=rows)


def _natural_height(figure: Figure, look: Look, rows: int) -> float:
    bars = [len(m.names) for plot in figure.plots for m in plot.marks if isinstance(m, Bars)]
    if bars:
        return min(2 + 0.05 * look.font_size * max(bars) * rows, 21)
    shape = {1: 0.48, 2: 0.56}.get(figure.columns, 0.78)
    return rows * shape * look.width / figure.columns + 0.8


def _drawable(numbers: Numbers, is_log: bool = False) -> Array:
    values = np.asarray(numbers, dtype=float)
    kept = (np.abs(values) < _LARGEST) & ((values > 1 / _LARGEST) | (not is_log))
    return np.where(kept, values, np.nan)


def _curve(axes: Axes, mark: Line | Band, pens: Pens, is_log: bool) -> Any:
    if isinstance(mark, Line):
        return axes.plot(mark.x, _drawable(mark.y, is_log), **pens.of(mark))[0]
    low, high = _drawable(mark.low, is_log), _drawable(mark.high, is_log)
    return axes.fill_between(mark.x, low, high, color=pens.colour(mark.colour), alpha=0.2, lw=0)


def _bars(axes: Axes, bars: Bars, colour: str) -> None:
    places = range(len(bars.names))
    axes.barh(places, _drawable(bars.values), color=colour, height=0.65)
    axes.set_yticks(places, [label_text(name) for name in bars.names])
    axes.axvline(0, color="black", linewidth=0.6)
    axes.invert_yaxis()


def _field(sheet: Sheet, axes: Axes, field: Field, colours: str) -> None:
    values = np.ma.masked_invalid(field.values)
    mesh = axes.pcolormesh(field.x, field.y, values, cmap=colours, rasterized=True)
    sheet.colorbar(mesh, ax=axes, label=label_text(field.label))
    crossed = sorted(level for level in field.levels if values.min() < level < values.max())
    if crossed and min(values.shape) > 1:
        axes.contour(field.x, field.y, values, crossed, colors="white", linewidths=2.4)
        axes.contour(field.x, field.y, values, crossed, colors="black", linewidths=0.9)


def _dress(axes: Axes, plot: Plot) -> None:
    axes.set_xlabel(label_text(plot.x_label))
    lines = [mark for mark in plot.marks if isinstance(mark, Line)]
    if plot.log_x:
        axes.set_xscale("log")
        places = sorted({float(x) for line in lines for x in line.x})
        if 0 < len(places) <= 8:
            axes.set_xticks(places, [f"{x:.4g}" for x in places])
            axes.set_xticks([], minor=True)
    elif lines and all(np.all(np.mod(line.x, 1) == 0) for line in lines):
        axes.xaxis.set_major_locator(MaxNLocator(nbins="auto", integer=True))
    if plot.log_y and any(np.isfinite(_drawable(line.y, True)).any() for line in lines):
        axes.set_yscale("log")
    if lines and not any(line.style.endswith("points") for line in lines):
        axes.margins(x=0)
    if plot.y_range:
        axes.set_ylim(*plot.y_range)


def _name_y_axis(axes: Axes, label: Inline, width: float, height: float) -> None:
    """A label longer than the plot is high (in em) stands above it instead, wrapped."""
    if estimated_width(Upright(label) if isinstance(label, str) else label) < height:
        axes.set_ylabel(label_text(label))
        return
    words = plain_text(label).replace("_", "_ ")
    lines = (line.replace("_ ", "_") for line in wrap(words, max(8, int(2 * width) - 4)))
    axes.set_title("\n".join(map(label_text, lines)), size="x-small")


def _legend(sheet: Sheet, entries: dict[str, Any], has_free_cell: bool, rows: int) -> None:
    """In the grid's empty corner if it fits there, else below in as many columns as fit."""
    artists, labels = list(entries.values()), list(entries)
    if has_free_cell:
        corner = sheet.axes[0].get_subplotspec().get_gridspec()[rows - 1, -1]  # type: ignore[union-attr]
        cell = corner.get_position(sheet).transformed(sheet.transFigure)
        legend = sheet.legend(artists, labels)
        size = legend.get_window_extent()
        legend.remove()
        if size.width < cell.width and size.height < cell.height:
            axes = sheet.add_subplot(corner)
            axes.set_axis_off()
            axes.legend(artists, labels, loc="center").set_in_layout(False)
            return
    for columns in range(min(len(labels), 8), 0, -1):
        legend = sheet.legend(artists, labels, loc="outside lower center", ncols=columns)
        if columns == 1 or legend.get_window_extent().width < sheet.bbox.width:
            return
        legend.remove()

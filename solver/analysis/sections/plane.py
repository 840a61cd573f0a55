"""The phase plane of two compartments."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
from contourpy import contour_generator

from ...algebra.curves import Array
from ...model.expression import names_in
from ...notation.blocks import paragraph
from ...notation.figures import Figure, Line, Plot
from ...notation.typesetting import name_math
from ...problems import InputError
from ..analysis import Analysis
from ..page import Page
from ..studies.outbreak import solved
from .bifurcation import VERDICT_COLOURS
from .ranges import shown_compartment

_ARROWS = 17


def page(analysis: Analysis) -> Page:
    pair = _pair(analysis)
    rows = [analysis.names.index(name) for name in pair]
    path = solved(analysis.model, np.linspace(0, analysis.until, 1501), analysis.watch)[rows]
    points = [each for each in analysis.equilibria().found if not each.dimension]
    if analysis.structure.populations.counters & set(rows):
        points = []
    marks = [
        Line(path[0], path[1], "solution"),
        Line(path[0, :1], path[1, :1], "start", style="points"),
    ]
    for verdict, colour in VERDICT_COLOURS.items():
        if states := [each.state[rows] for each in points if each.stability.verdict == verdict]:
            x, y = np.transpose(states)
            marks.append(Line(x, y, f"{verdict} equilibrium", colour, "points"))
    caption = f"The solution in {pair[0]} and {pair[1]} up to t = {analysis.until:g}"
    if reason := _why_no_field(analysis, rows):
        caption += f". There are no arrows: {reason}."
    else:
        caption += ", with the flow and the nullclines."
        seen = np.array(
            [np.concatenate([mark.x for mark in marks]), np.concatenate([mark.y for mark in marks])]
        )
        marks = [*_field(analysis, rows, seen), *marks]
    plot = Plot(tuple(marks), name_math(pair[0]), name_math(pair[1]))
    return Page(
        (paragraph(caption),),
        Figure("Phase plane", (plot,), caption),
        replace(analysis.choices, plane=pair),
    )


def _pair(analysis: Analysis) -> tuple[str, str]:
    names, (across, up) = analysis.names, analysis.choices.plane
    if len(names) < 2:
        raise InputError("A phase plane needs two compartments.", "This model has one.")
    if across == up and up in names:
        raise InputError(f"Both axes show {up}.", "Choose two different compartments.")
    if up not in names:
        usual = [shown_compartment(analysis)] if analysis.infected else []
        up = next(name for name in [*usual, names[1], names[0]] if name != across)
    return across if across in names else next(name for name in names if name != up), up


def _why_no_field(analysis: Analysis, rows: list[int]) -> str:
    dynamics = analysis.dynamics
    if analysis.has_memory:
        return "with a fractional order the direction depends on the whole past"
    if dynamics.varies_in_time:
        return "the rates change with time"
    read = names_in(dynamics.rates[rows[0]]) | names_in(dynamics.rates[rows[1]])
    others = {i for i, name in enumerate(analysis.names) if name in read} - set(rows)
    if others := others - _remainder(analysis, rows).keys():
        return f"their rates depend on {analysis.structure.listed(others)} too"
    return ""


def _remainder(analysis: Analysis, rows: list[int]) -> dict[int, list[int]]:
    """Each compartment that a conserved total fixes from the two, with those of them in it."""
    groups = analysis.structure.populations.closed_groups
    return {
        min(rest): [i for i in group if i in rows]
        for group in groups
        if len(rest := set(group) - set(rows)) == 1
    }


def _field(analysis: Analysis, rows: list[int], seen: Array) -> Iterator[Line]:
    low, high = np.minimum(np.nanmin(seen, axis=1), 0), np.nanmax(seen, axis=1)
    width = 1.08 * np.where(high > low, high - low, 1)
    terms = analysis.structure.terms.all
    for k, i in enumerate(rows):
        grid = np.meshgrid(*(low + width * np.linspace(1e-6, 1, 121)[:, None]).T)
        rate = _rates(analysis, rows, np.array(grid))[k]
        if low[k] == 0 and all(i in t.routes[0] for t in terms if t.equation == i):
            # Per head, or the zero on the axis would pull a nullcline that runs close to it.
            rate = rate / grid[k]
        curves = [np.asarray(c) for c in contour_generator(grid[0], grid[1], rate).lines(0.0)]
        if curves:
            x, y = np.vstack(
                [part for curve in curves for part in (curve, np.full((1, 2), np.nan))]
            ).T
            name = analysis.names[i]
            yield Line(x, y, f"{name}′ = 0", analysis.colours[name], "dashed")
    yield _arrows(analysis, rows, low[:, None], width[:, None])


def _arrows(analysis: Analysis, rows: list[int], low: Array, width: Array) -> Line:
    """All of one length, drawn in a unit square that is then stretched to the plot."""
    centres = np.reshape(np.meshgrid(*[(np.arange(_ARROWS) + 0.5) / _ARROWS] * 2), (2, -1))
    x, y = _rates(analysis, rows, low + width * centres) / width
    with np.errstate(all="ignore"):
        half = 0.3 / _ARROWS * (x + 1j * y) / np.hypot(x, y)
    shape = np.array([-1, 1, np.nan, 0.4 + 0.3j, 1, 0.4 - 0.3j, np.nan])
    points = ((centres[0] + 1j * centres[1])[:, None] + half[:, None] * shape).ravel()
    return Line(low[0] + width[0] * points.real, low[1] + width[1] * points.imag, style="faint")


def _rates(analysis: Analysis, rows: list[int], points: Array) -> Array:
    """NaN where the two would exceed a conserved total."""
    dynamics = analysis.dynamics
    states = np.zeros((dynamics.size, *points.shape[1:]))
    states[rows] = points
    for i, others in _remainder(analysis, rows).items():
        left = dynamics.start[[i, *others]].sum() - states[others].sum(axis=0)
        states[i] = left
        states[rows] = np.where(left < 0, np.nan, states[rows])
    return dynamics.evaluate(dynamics.tape, states)[rows]

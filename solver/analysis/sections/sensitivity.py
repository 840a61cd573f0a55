"""The sensitivity indices of R0, and its map over two parameters."""

from dataclasses import replace

import numpy as np

from ...notation.blocks import Block, Paragraph, Table, Working, paragraph
from ...notation.figures import Bars, Field, Figure, Line, Plot
from ...notation.math import Ratio, Scripts, Symbol, Upright, row
from ...notation.typesetting import math_of, name_math
from ...problems import InputError
from ..analysis import Analysis
from ..page import Page
from ..structure.tape import value_of
from .ranges import range_of, range_past_threshold
from .writing import R0, equation, names_math, time_notes, value_math

_MOST_BARS = 20
_MAP_POINTS = 61


def without_r0(analysis: Analysis) -> Page:
    return Page((paragraph(R0, f" is not defined. {analysis.reproduction.reason}", warning=True),))


def r0_notes(analysis: Analysis) -> list[Paragraph]:
    condition = analysis.reproduction.condition
    text = f" is meant for {condition}: the model as it stands has a source of infection."
    return [paragraph(R0, text, warning=True)] * bool(condition) + time_notes(analysis)


def page(analysis: Analysis) -> Page:
    if analysis.reproduction.value is None:
        return without_r0(analysis)
    if not analysis.indices:
        return Page(
            (paragraph("There are no indices: ", R0, " is zero, or the model has no parameter."),)
        )
    indices = {
        name: index for name, index in analysis.indices.items() if index and np.isfinite(index)
    }
    names = sorted(indices, key=lambda name: -round(abs(indices[name]), 9))
    p = Symbol("p")
    definition = row(Ratio(p, R0), Ratio(row(Upright("∂"), R0), row(Upright("∂"), p)))
    blocks = [
        paragraph(
            "The index ", definition, " is the change of ", R0, " in % when ", p, " rises by 1%."
        )
    ]
    rows = tuple((name_math(n), float(analysis.dynamics.constants[n]), indices[n]) for n in names)
    table = [Table(("Parameter", "Value", "Index"), rows)] * bool(rows)
    bars = Bars(tuple(map(name_math, names[:_MOST_BARS])), [indices[n] for n in names[:_MOST_BARS]])
    figure = Figure(
        "Sensitivity of R0",
        (Plot((bars,), "Sensitivity index"),),
        "Normalised sensitivity indices of R0.",
    )
    return Page(
        (*blocks, *r0_notes(analysis), *table, *_others(analysis), *_formulas(analysis)),
        figure if rows else None,
    )


def _others(analysis: Analysis) -> list[Block]:
    zero = [name for name, index in analysis.indices.items() if not index]
    kinked = [name for name, index in analysis.indices.items() if np.isnan(index)]
    blocks: list[Block] = [paragraph("The index is 0 for ", names_math(zero), ".")] * bool(zero)
    reason = (
        "the smallest change upsets a balance, such as births against deaths or a tie of strains"
    )
    return blocks + [
        paragraph("There is no index for ", names_math(kinked), f": {reason}.")
    ] * bool(kinked)


def _formulas(analysis: Analysis) -> list[Block]:
    formula, constants = analysis.r0_formula(), analysis.dynamics.constants
    lines = tuple(
        equation(Scripts(Symbol("Υ"), name_math(name)), math_of(index), value_math(value))
        for name, index in (formula.indices if formula else ())
        if (value := analysis.indices.get(name)) and abs(value_of(index, constants) - value) < 1e-6
    )
    return [Working("The indices as formulas", lines)] if lines else []


def map_page(analysis: Analysis) -> Page:
    generation, choices = analysis.reproduction.generation, analysis.choices
    if not generation or analysis.reproduction.value is None:
        return without_r0(analysis)
    is_y_chosen = not choices.map_x.parameter
    x = range_past_threshold(
        analysis, choices.map_x, (0.2, 2), choices.map_y.parameter if is_y_chosen else ""
    )
    y = range_of(analysis, choices.map_y, (0.2, 2), x.parameter)
    count = _MAP_POINTS if len(analysis.names) <= 30 else 15
    grid = np.meshgrid(x.values(count), y.values(count))
    numbers = generation.numbers(
        {x.parameter: grid[0].ravel(), y.parameter: grid[1].ravel()}, analysis.watch
    )
    if np.isnan(numbers).all():
        raise InputError("R0 is not defined anywhere in these ranges.", "Change them.")
    lowest, highest = np.nanmin(numbers), np.nanmax(numbers)
    line = "The line is R0 = 1" if lowest < 1 < highest else "R0 does not cross 1"
    caption = f"R0 runs from {lowest:.4g} to {highest:.4g}. {line}. The dot is the model itself."
    caption += " R0 is not defined in the blank part." * bool(np.isnan(numbers).any())
    here = [[analysis.dynamics.constants[r.parameter]] for r in (x, y)]
    marks = (
        Field(x.values(count), y.values(count), numbers.reshape(count, count), R0, (1.0,)),
        Line(here[0], here[1], style="points"),
    )
    figure = Figure(
        "Map of R0", (Plot(marks, name_math(x.parameter), name_math(y.parameter)),), caption
    )
    return Page(
        (paragraph(caption), *r0_notes(analysis)),
        figure,
        replace(choices, map_x=x.sweep, map_y=y.sweep),
    )

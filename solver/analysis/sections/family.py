"""One curve for each of several values of a parameter, or of the order."""

from dataclasses import replace

import numpy as np

from ... import limits
from ...notation.blocks import paragraph
from ...notation.figures import Figure, Line, Plot
from ...notation.math import Symbol, row
from ...notation.typesetting import EQUALS, name_math, number_math
from ...problems import LimitError
from ...session.appearance import PALETTE
from ...solving.batch import solve_batch
from ..analysis import Analysis
from ..page import Page
from ..structure.structure import listed
from .ranges import range_of, shown_compartment

_MOST_PLOTS = 12


def page(analysis: Analysis) -> Page:
    choices = analysis.choices
    if not 2 <= choices.family_size <= limits.FAMILY_CURVES:
        raise LimitError(
            f"A family has from 2 to {limits.FAMILY_CURVES} curves.", "Change their number."
        )
    span, shown = range_of(analysis, choices.family, (0.5, 1.5)), shown_compartment(analysis)
    values, times = span.values(choices.family_size), np.linspace(0, analysis.until, 401)
    curves = solve_batch(
        analysis.model, [span.parameter], values[:, None], times, 1e-7, watch=analysis.watch
    )
    labels = [
        row(name_math(span.parameter), EQUALS, number_math(float(value), 4)) for value in values
    ]

    def plot(name: str) -> Plot:
        own = curves[:, analysis.names.index(name)]
        lines = tuple(
            Line(times, y, label, colour)
            for y, label, colour in zip(own, labels, PALETTE, strict=False)
        )
        return Plot(lines, Symbol("t"), name_math(name))

    names = analysis.names[:_MOST_PLOTS] if choices.family_of_all else [shown]
    caption = f"{listed(names)} for {len(values)} values of {span.parameter}."
    failed = [
        f"{value:.4g}" for value, each in zip(values, curves, strict=True) if np.isnan(each).any()
    ]
    text = f"The model could not be solved to the end for {span.parameter} = {listed(failed)}."
    figure = Figure("Family of curves", tuple(map(plot, names)), caption)
    used = replace(choices, family=span.sweep, shown=shown)
    return Page((paragraph(text, warning=True),) * bool(failed), figure, used)

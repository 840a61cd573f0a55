"""The fit to the user's data, where one is set up."""

from collections.abc import Iterator
from itertools import cycle

from ...fitting.fit import fit
from ...fitting.summary import fit_blocks
from ...notation.figures import Figure, Line, Plot
from ...notation.math import Symbol
from ...session.appearance import PALETTE
from ..choices import has_fit
from ..description import Content
from ..subject import Subject


def fit_section(subject: Subject) -> Iterator[Content]:
    if not has_fit(subject.session):
        return
    found = fit(subject.model, subject.session.observations, watch=subject.quietly)
    yield from fit_blocks(found)
    plots = tuple(
        Plot(
            (
                Line(track.times, track.curve, colour=colour),
                Line(track.points.times, track.points.values, style="points"),
            ),
            Symbol("t"),
            track.points.series,
        )
        for track, colour in zip(found.tracks, cycle(PALETTE))
    )
    yield Figure("Fit", plots, "The data (points) and the fitted model (lines).")

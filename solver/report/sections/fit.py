"""The fit to the user's data, where one is set up."""

from collections.abc import Iterator
from itertools import cycle

from ...fitting.fit import fit
from ...fitting.summary import fit_blocks, fit_figure
from ...session.appearance import PALETTE
from ..choices import has_fit
from ..description import Content, prose
from ..subject import Subject


def fit_section(subject: Subject) -> Iterator[Content]:
    if not has_fit(subject.session):
        return
    found = fit(subject.model, subject.session.observations, watch=subject.quietly)
    series = (track.points.series for track in found.tracks)
    figure = fit_figure(found.tracks, dict(zip(series, cycle(PALETTE))), "t")
    yield prose(figure, " shows the model at the estimates below, beside the data.")
    yield from (figure, *fit_blocks(found))

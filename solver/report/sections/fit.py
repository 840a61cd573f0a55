"""The fit to the user's data, where one is set up."""

from collections.abc import Iterator
from itertools import cycle

from ...fitting.choices import for_model
from ...fitting.fit import fit
from ...fitting.points import time_label
from ...fitting.summary import fit_blocks, fit_figure
from ...session.appearance import PALETTE
from ..choices import has_fit
from ..description import Content, prose
from ..subject import Subject


def fit_section(subject: Subject) -> Iterator[Content]:
    if not has_fit(subject.session):
        return
    observations = for_model(subject.session.observations, subject.model)
    found = fit(subject.model, observations, subject.session.analysis, watch=subject.quietly)
    series = (track.points.series for track in found.tracks)
    figure = fit_figure(found.tracks, dict(zip(series, cycle(PALETTE))), time_label(observations))
    yield prose(figure, " shows the model at the estimates below, beside the data.")
    yield from (figure, *fit_blocks(found))

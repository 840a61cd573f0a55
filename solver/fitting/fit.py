"""A fit from start to end."""

import time

import numpy as np

from ..algebra.curves import Array
from ..files.tables.layout import quoted
from ..model.model import Model
from ..problems import InputError
from ..progress import Progress, Watcher, unwatched
from ..session.analysis import AnalysisChoices
from ..session.observations import Observations
from .appraisal import Appraisal
from .objectives import OBJECTIVES
from .prediction import Predictor
from .result import Fit, Track
from .search import LOCAL_SEARCHES, Search
from .unknowns import Unknowns, unknowns_of

_FRAME_SECONDS = 0.08


def first_tracks(
    model: Model, observations: Observations, *, watch: Watcher = unwatched
) -> tuple[Track, ...]:
    """The model beside the data, at the first guesses."""
    unknowns = unknowns_of(model, observations.free)
    return Predictor(model, observations, unknowns).tracks(unknowns.guess)


def fit(
    model: Model,
    observations: Observations,
    choices: AnalysisChoices | None = None,
    *,
    watch: Watcher = unwatched,
) -> Fit:
    """The best tracks so far are sent as `Progress.partial`. `choices` define R0."""
    if not observations.observed:
        raise InputError("No series observes the model.", "Say what a column measures.")
    if not observations.free:
        raise InputError("Nothing is free to be fitted.", "Choose a parameter or a start value.")
    unknowns = unknowns_of(model, observations.free)
    predictor = Predictor(model, observations, unknowns)
    _check(predictor, unknowns, observations.objective)
    distance = OBJECTIVES[observations.objective]
    search = Search(
        lambda values, tolerance: distance(
            predictor.observed, predictor.predict(values, tolerance)
        ),
        np.concatenate([points.times for points in predictor.series]),
        unknowns,
        _Reporter(predictor, watch),
    )
    with np.errstate(all="ignore"):
        optimum = search.run()
        if not np.isfinite(optimum.cost):
            raise InputError(
                "The model cannot be solved closely at the best values.", "Set bounds."
            )
        appraisal = Appraisal(predictor, unknowns, optimum, observations.objective == "poisson")
        return appraisal.fit(search.ends, choices)


def _check(predictor: Predictor, unknowns: Unknowns, objective: str) -> None:
    if len(predictor.observed) < len(unknowns.names):
        cause = f"There are more free values ({len(unknowns.names)}) than observations."
        raise InputError(cause, "Free fewer, or add observations.")
    for points in predictor.series if objective == "poisson" else ():
        is_count = (points.values >= 0) & (points.values == np.round(points.values))
        if not is_count.all():
            value, at = points.values[~is_count][0], points.times[~is_count][0]
            raise InputError(
                f"{quoted(points.series)} is {value:g} at t = {at:g}, which is not a count.",
                "The Poisson likelihood needs whole numbers from 0 up; choose least squares.",
            )


class _Reporter:
    def __init__(self, predictor: Predictor, watch: Watcher) -> None:
        self._predictor = predictor
        self._watch = watch
        self._shown: Array | None = None
        self._due = 0.0

    def __call__(self, done: int, best: Array) -> None:
        tracks = None
        if (
            self._watch is not unwatched
            and best is not self._shown
            and time.monotonic() > self._due
        ):
            tracks, self._shown = self._predictor.tracks(best), best
            self._due = time.monotonic() + _FRAME_SECONDS
        text = f"Fitting from start {done + 1}" if done < LOCAL_SEARCHES else "Refining the fit"
        self._watch(Progress(text, done, LOCAL_SEARCHES + 1, tracks))

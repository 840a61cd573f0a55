"""Edits of a session that the Data tab makes. Quick to import."""

from collections.abc import Mapping
from dataclasses import replace

from ..files.tables.naming import loosely
from ..model.changes import set_values_in_text
from ..model.model import Model
from ..model.resolving import system_of, typed_parameters
from ..session.observations import Data, Free, Observations, Observed
from ..session.session import Session

_FEW_PARAMETERS = 3
_APPLIED_DIGITS = 8


def with_data(before: Observations, data: Data, model: Model | None) -> Observations:
    """New data keeps the choices that still apply, and gets likely ones where none do."""
    names = [series.name for series in data.series]
    observed = tuple(link for link in before.observed if link.series in names)
    start = before.start if observed and data.dated == before.data.dated else ""
    free = before.free
    if model and not observed:
        named = (Observed(name, _namesake(name, model)) for name in names)
        observed = tuple(link for link in named if link.quantity)
        observed = observed or (Observed(names[0], likely_quantity(names[0], model)),)
    if model and not free and len(parameters := typed_parameters(model)) <= _FEW_PARAMETERS:
        free = tuple(map(Free, parameters))
    return replace(before, data=data, start=start, observed=observed, free=free)


def _namesake(series: str, model: Model) -> str:
    return next((name for name in model.names if loosely(name) == loosely(series)), "")


def likely_quantity(series: str, model: Model) -> str:
    infected = (name for name in model.names if name[0] in "Ii")
    return _namesake(series, model) or next(infected, model.names[0])


def with_estimates(session: Session, values: Mapping[str, float]) -> Session:
    """The estimates become the model's values, and so the next fit's first guesses."""
    rounded = {name: float(f"{value:.{_APPLIED_DIGITS}g}") for name, value in values.items()}
    free = tuple(replace(each, guess=None) for each in session.observations.free)
    return replace(
        session,
        text=set_values_in_text(session.text, rounded),
        observations=replace(session.observations, free=free),
    )


def for_model(observations: Observations, model: Model) -> Observations:
    """Without the free values that the model no longer has as constants or starts."""
    known = {*model.names, *system_of(model).values}
    return replace(observations, free=tuple(x for x in observations.free if x.name in known))

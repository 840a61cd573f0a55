"""What the exact engine asks of the numeric one, because no formula can say it."""

from fractions import Fraction

import numpy as np

from ..algebra.curves import Array
from ..algebra.schemes import Integrator, Series, Variational
from ..methods.registry import method_named
from ..model.model import Model
from ..model.resolving import system_of
from ..numeric.curves import marched, solved
from ..numeric.tape import tape_of
from ..problems import InputError
from ..progress import unwatched
from ..settings import Settings
from .in_force import settings_in_force


def states_at(
    model: Model, settings: Settings, times: list[Fraction], every_iterate: bool = False
) -> Array:
    """The iterates in full at rising times, indexed [iterate, compartment, time]."""
    scheme, settings = _iterating(settings)
    grid = np.array([float(time) for time in times])
    return solved(system_of(model), scheme, settings, grid, every_iterate, False, unwatched).values


def has_switches(model: Model) -> bool:
    """Whether the rates hold abs, min, max, or a condition or floor that reads the state."""
    return len(tape_of(system_of(model)).modes) > 0


def stage_plan(model: Model, settings: Settings) -> tuple[tuple[Fraction, ...], tuple[int, ...]]:
    """The borders and iteration counts of the stages, where only solving can tell them."""
    scheme, settings = _iterating(settings)
    marcher, course = marched(system_of(model), scheme, settings, np.empty(0))
    exact = {piece.origin: piece.start for piece in course.pieces}
    borders = (exact.get(time, Fraction(f"{time:.15g}")) for time in marcher.borders)
    return (*borders, settings.until), tuple(marcher.counts)


def first_switch(model: Model, settings: Settings, stage: int) -> float | None:
    """When an iterate first changes branch inside a stage (from 1) that does not end there."""
    scheme, settings = _iterating(settings)
    return marched(system_of(model), scheme, settings, np.empty(0))[0].first_switches.get(stage)


def _iterating(settings: Settings) -> tuple[Variational | Series, Settings]:
    method = method_named(settings.method)
    if isinstance(method.scheme, Integrator):
        raise InputError(f"{method.label} has no stages.", "Choose an iterating method.")
    return method.scheme, settings_in_force(settings)

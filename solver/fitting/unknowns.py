"""The free parameters and start values, with their first guesses and bounds."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from .. import limits
from ..algebra.curves import Array
from ..model.changes import declared
from ..model.model import Model
from ..model.resolving import system_of
from ..problems import InputError, LimitError
from ..session.observations import Free

# Below this, a fractional model is all but flat.
_LOWEST_ORDER = 0.05


@dataclass(frozen=True, eq=False)
class Unknowns:
    names: tuple[str, ...]
    guess: Array
    lower: Array
    upper: Array
    # The size of a value that matters, which is the guess unless that is 0.
    scale: Array


def present_value(model: Model, name: str) -> float:
    system = system_of(model)
    if name in system.names:
        return float(system.start_values[system.names.index(name)])
    if name not in system.values:
        raise InputError(f"{name} changes with time, so it cannot be fitted.", "Free a constant.")
    return float(system.values[name])


def usual_bounds(model: Model, name: str, guess: float) -> tuple[float, float]:
    """Rates and populations keep their sign."""
    if model.is_fractional and name == model.derivative.order:
        return min(_LOWEST_ORDER, guess), 1.0
    return (0.0 if guess >= 0 else -np.inf), np.inf


def unknowns_of(model: Model, free: Sequence[Free]) -> Unknowns:
    if len(free) > limits.FREE_PARAMETERS:
        raise LimitError(f"More than {limits.FREE_PARAMETERS} values are free.", "Fix some.")
    by_name = {declared(each.name, model.declared_names): each for each in free}
    rows = [_unknown(model, name, each) for name, each in by_name.items()]
    return Unknowns(tuple(by_name), *np.array(rows, float).reshape(-1, 4).T)


def _unknown(model: Model, name: str, free: Free) -> tuple[float, float, float, float]:
    present = present_value(model, name)
    guess = present if free.guess is None else free.guess
    least, most = usual_bounds(model, name, guess)
    upper = most if free.upper is None else min(free.upper, most)
    lower = free.lower if free.lower is not None else least if least < upper else -np.inf
    if not lower < upper:
        raise InputError(f"The lower bound of {name} is not below its upper one.", "Change one.")
    if not lower <= guess <= upper and free.guess is not None:
        raise InputError(f"The first guess of {name} is outside its bounds.", "Change one of them.")
    guess = min(max(guess, lower), upper)
    return guess, lower, upper, abs(guess) or _scale_of_zero(model, name, upper)


def _scale_of_zero(model: Model, name: str, upper: float) -> float:
    if 0 < upper < np.inf:
        return upper / 10
    starts = [abs(float(value)) for value in system_of(model).start_values if value]
    return min(starts, default=1.0) if name in model.names else 0.01

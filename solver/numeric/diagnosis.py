"""Why a solution ends or crawls, in the user's words."""

import numpy as np

from ..algebra.curves import Array
from ..problems import InputError
from .quantities import Rates

STIFF_REMEDY = "JVIM with a tolerance takes long stages on such models."


def dead_end(names: tuple[str, ...], rates: Rates, time: float, state: Array) -> InputError:
    """The problem at a time past which no step, however short, succeeds."""
    with np.errstate(all="ignore"):
        slopes = rates(time, state)
        growth = np.nan_to_num(slopes / state, nan=0.0, posinf=0.0, neginf=0.0)
    largest, fastest = int(np.abs(state).argmax()), int(np.abs(growth).argmax())
    is_huge = abs(state[largest]) > 1e150
    if is_huge or growth[fastest] * time > 1e8:
        name = names[largest if is_huge else fastest]
        how = "outgrows the largest number" if is_huge else "grows without bound"
        return InputError(
            f"The solution blows up at t = {time:.6g}: {name} {how}.",
            "End the interval before that time, or check the signs in the equations.",
        )
    undefined = np.flatnonzero(~np.isfinite(slopes))
    if undefined.size or time:
        name = names[undefined[0] if undefined.size else fastest]
        return InputError(
            f"The solution ends at t = {time:.6g}: the rate of {name} has no finite value there.",
            "Look for a zero divisor, or a root or logarithm of a negative number.",
        )
    return InputError(
        "The method cannot leave t = 0: a rate, or a derivative that it needs, has no value there.",
        "Look for a root or a fractional power of zero. VIM and JVIM need no derivatives of it.",
    )


def is_held_back(rates: Rates, time: float, state: Array, step: float) -> bool:
    """Whether `step` is set by a fast decay that has already run its course: stiffness."""
    with np.errstate(all="ignore"):
        drift = np.abs(rates(time, state)) * step
    if not np.all(drift <= 0.05 * np.abs(state) + 1e-10 * np.abs(state).max()):
        return False
    return bool(-np.linalg.eigvals(rates.jacobian(time, state)).real.min() * step > 0.3)


def without_dust(state: Array, peaks: Array) -> Array | None:
    """The state with what is left of an emptied compartment set to zero, if there is any.

    Under a root, a compartment empties in finite time, and any step would take it below zero.
    """
    is_dust = (state != 0) & (np.abs(state) < 1e-12 * peaks)
    return np.where(is_dust, 0.0, state) if is_dust.any() else None

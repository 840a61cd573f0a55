"""Normalised sensitivity indices of R0: (p / R0) · ∂R0/∂p for each free parameter p."""

import numpy as np

from ...model.expression import add
from ...progress import Watcher, unwatched
from .reproduction import Reproduction

_STEP = 1e-3
_OFFSETS = np.array([-3, -2, -1, 1, 2, 3])
# Differences of sixth order across the value, and of third order on each side of it.
_CENTRAL = np.array([-1, 9, -45, 45, -9, 1]) / 60
_FROM_BELOW = np.array([-2, 9, -18, 0, 0, 0]) / 6
_FROM_ABOVE = -_FROM_BELOW[::-1]
_FINE_STEP = 1e-6


def sensitivity_indices(reproduction: Reproduction, watch: Watcher = unwatched) -> dict[str, float]:
    """NaN where R0 has no derivative, as at a tie of two strains."""
    generation, value = reproduction.generation, reproduction.value
    if not generation or not value:
        return {}
    dynamics = generation.structure.dynamics
    read = dynamics.parameters_in(add([*dynamics.rates, *dynamics.system.starts]))
    indices = dict.fromkeys(dynamics.system.parameters, 0.0)
    names = [name for name in indices if name in read and dynamics.constants[name]]
    # The second, finer step is for a parameter such as a share of 0.999, whose range ends nearby.
    for step in (_STEP, _FINE_STEP):
        if not names:
            break
        factors = np.exp(step * np.kron(np.eye(len(names)), _OFFSETS))
        values = {
            name: dynamics.constants[name] * row for name, row in zip(names, factors, strict=True)
        }
        changes = (generation.numbers(values, watch).reshape(len(names), -1) / value - 1) / step
        indices |= {name: _slope(row, step) for name, row in zip(names, changes, strict=True)}
        names = [name for name in names if np.isnan(indices[name])]
    return indices


def _slope(changes: np.ndarray, step: float) -> float:
    below, above = changes[:3] @ _FROM_BELOW[:3], changes[3:] @ _FROM_ABOVE[3:]
    if abs(below - above) <= 1e-6 * (1 + abs(above)):
        slope = changes @ _CENTRAL
    elif step == _FINE_STEP and np.isnan(below) != np.isnan(above):
        slope = np.nansum([below, above])
    else:
        return np.nan
    # Digits past these are rounding, and would turn an index of 0 or 1 into something else.
    return round(float(slope), 11 if step == _STEP else 7) + 0.0

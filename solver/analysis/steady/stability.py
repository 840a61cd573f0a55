"""Linear stability of an equilibrium, for the ordinary and the fractional derivatives."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from ...algebra.curves import Array
from ...model.expression import Choice, add, walk
from ..structure.dynamics import Constants, eigenvalues_of
from ..structure.populations import echelon, pivots_of
from ..structure.structure import Structure

Verdict = Literal["stable", "unstable", "undecided"]


@dataclass(frozen=True, eq=False)
class Stability:
    # Without counters, and with one compartment of each conserved total eliminated.
    jacobian: Array
    # The rightmost first.
    eigenvalues: np.ndarray
    verdict: Verdict


class Linearisation:
    """A conserved total adds a zero eigenvalue that says nothing about stability, so it goes."""

    def __init__(self, structure: Structure) -> None:
        self._dynamics = dynamics = structure.dynamics
        self._may_jump = any(isinstance(node, Choice) for node in walk(add(dynamics.rates)))
        backwards = echelon(structure.populations.laws[:, ::-1])
        self.eliminated = [dynamics.size - 1 - i for i in pivots_of(backwards)]
        gone = {*self.eliminated, *structure.populations.counters}
        self.kept = [i for i in range(dynamics.size) if i not in gone]
        # Row k holds how much of each kept compartment is in the total that eliminates the k-th.
        self.shares = backwards[:, ::-1][:, self.kept]

    def at(self, state: Array, flat: int = 0, constants: Constants | None = None) -> Stability:
        """`flat` is the dimension of the continuum that the state lies on."""
        dynamics = self._dynamics
        constants = constants or dynamics.constants
        full = dynamics.slopes(dynamics.tape, state[:, None], range(dynamics.size), constants)[0]
        rows = full[self.kept]
        with np.errstate(all="ignore"):
            jacobian = rows[:, self.kept] - rows[:, self.eliminated] @ self.shares
        # An infinite slope, as of √I at zero, comes out of a complex step as a huge one.
        jacobian[abs(jacobian) > 1e40] = np.nan
        if self._may_jump and self._jumps_at(state, constants):
            jacobian[:] = np.nan
        values = eigenvalues_of(jacobian[None])[0].astype(complex)
        noise = 1e-11 * abs(values).max(initial=0)
        values.real[abs(values.real) <= noise] = 0
        values.imag[abs(values.imag) <= 1e4 * noise * (values.real != 0)] = 0
        values = values[np.lexsort((-values.imag, -values.real))]
        derivative = dynamics.system.derivative
        order = 1.0 if derivative.kind == "ordinary" else float(constants[derivative.order])
        across = values[np.argsort(abs(values))[flat:]]
        return Stability(jacobian, values, verdict_of(across, derivative.kind, order))

    def _jumps_at(self, state: Array, constants: Constants) -> bool:
        """As if(I > 0, r, 0) does at I = 0. A complex step sees only the slope past the jump."""
        beside = state[:, None] + [0, 1e-100]
        rates = self._dynamics.evaluate(self._dynamics.tape, beside, constants)
        return bool((np.ptp(rates, axis=1) > 1e-40).any())


def verdict_of(eigenvalues: np.ndarray, derivative: str, order: float) -> Verdict:
    margins = stability_margins(eigenvalues, derivative, order)
    if (margins < -1e-12).any():
        return "unstable"
    return "stable" if (margins > 1e-12).all() else "undecided"


def stability_margins(eigenvalues: np.ndarray, derivative: str, order: float) -> Array:
    """Positive for each eigenvalue whose mode dies away, zero on the border."""
    angles = abs(np.angle(eigenvalues))
    if derivative.startswith("caputo-fabrizio"):
        # The mode is exp(st) with s = αλ / (1 − (1 − α)λ); Re s has the sign of this, negated.
        margins = (1 - order) * abs(eigenvalues) - np.cos(angles)
    else:
        margins = angles - order * np.pi / 2
    return np.where(eigenvalues == 0, 0.0, margins)


def hurwitz_determinants(coefficients: Array) -> list[float]:
    """Δ1 … Δn of λⁿ + a1 λⁿ⁻¹ + … + an, given 1, a1 … an. All are positive if it is stable."""
    degree = len(coefficients) - 1
    places = 2 * np.arange(degree)[None, :] - np.arange(degree)[:, None] + 1
    matrix = np.where((places >= 0) & (places <= degree), coefficients[places.clip(0, degree)], 0)
    return [float(np.linalg.det(matrix[:k, :k])) for k in range(1, degree + 1)]

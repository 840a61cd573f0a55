"""The operator K in u = u(0) + K f, applied panel by panel.

Caputo:          K f = I^α f = ∫ from 0 to t of (t - s)^(α-1) f(s) ds / Γ(α)
Caputo–Fabrizio: K f = (1 - α) f + α ∫ from 0 to t of f(s) ds

On a panel f is a polynomial, held by its values at `NODES`, and K is exact. Earlier panels act
through a memory of fixed size, because the kernel is a sum of exponentials:

    t^(α-1) / Γ(α) = sin(πα)/π · ∫ over all x of exp((1 - α) x - t e^x) dx

and the trapezoidal rule in x converges geometrically. So the cost is linear in the panels.
Arrays are indexed [row, compartment, node or mode]; a row is an iterate or a set of parameters.
"""

import math
from functools import cached_property

import numpy as np
from numpy.polynomial import legendre

from ..algebra.curves import Array

POINTS = 16
# The Radau points of (0, 1], with which collocation damps stiff components.
NODES = (1 + legendre.legroots([0] * (POINTS - 1) + [-1, 1]).real) / 2
NODES[-1] = 1.0
# values @ TO_LEGENDRE are the coefficients of the Legendre polynomials of the panel.
TO_LEGENDRE = np.linalg.inv(legendre.legvander(2 * NODES - 1, POINTS - 1)).T
# The narrowest panel, as a share of the whole interval.
NARROWEST = 1e-20

# The rule's error is about exp(-π² / _SPACING).
_SPACING = 0.33
_SLOWEST = 1e-10
_FASTEST = 40 / (NODES[0] * NARROWEST)


def interpolated(values: Array, places: Array) -> Array:
    """Values at `NODES`, read at other places of [0, 1]."""
    return values @ TO_LEGENDRE @ legendre.legvander(2 * places - 1, POINTS - 1).T


class Integral:
    """K for each row's order (or one order for all rows), on an interval of length `span`."""

    def __init__(self, kind: str, orders: Array, span: float) -> None:
        self.span = span
        alpha = np.asarray(orders, dtype=float).reshape(-1, 1, 1)
        if kind == "caputo":
            self.instant, self.power, self._gain = 0 * alpha, alpha, 1 + 0 * alpha
            self._decays, self._weights = _exponentials(alpha, span)
        else:
            self.instant, self.power, self._gain = 1 - alpha, np.ones((1, 1, 1)), alpha
            self._decays, self._weights = np.zeros(1), alpha
        self._unit = TO_LEGENDRE @ _integrals_of_legendre(self.power)

    def scale(self, width: float) -> Array:
        """K on a panel is `instant` times the identity, plus this times K on a unit panel."""
        return self._gain * width**self.power

    def local(self, width: float) -> Array:
        """The matrix for which f @ local is what a panel's own f adds to u there."""
        return self.instant * np.eye(POINTS) + self.scale(width) * self._unit

    @cached_property
    def eigensystem(self) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """(d, V, V⁻¹) with V diag(d) V⁻¹ = K on a unit panel."""
        values, vectors = np.linalg.eig(self._unit)
        return values, vectors, np.linalg.inv(vectors)

    def blank_memory(self, rows: int, compartments: int) -> Array:
        return np.zeros((rows, compartments, len(self._decays)))

    def past(self, memory: Array, width: float) -> Array:
        """What all earlier panels add to u at the nodes of the next one."""
        return (memory * self._weights) @ _decay(np.outer(self._decays, width * NODES))

    def remembered(self, memory: Array, width: float, rates: Array) -> Array:
        """The memory after one more panel."""
        exponents = self._decays * width
        return memory * _decay(exponents) + rates @ (width * _moments(exponents))


def _decay(exponents: Array) -> Array:
    # Underflow is slow, and what is left at 100 is far below rounding.
    return np.exp(-np.minimum(exponents, 100)) * (exponents < 100)


def _exponentials(alpha: Array, span: float) -> tuple[Array, Array]:
    """Decay rates and weights. All that decay too slowly to tell apart are one of rate 0."""
    decays = np.exp(np.arange(math.log(_SLOWEST), math.log(_FASTEST), _SPACING)) / span
    rest = np.maximum(1 - alpha, 1e-300)
    weights = _SPACING * np.sin(np.pi * rest) / np.pi * decays**rest
    lumped = weights[..., :1] / np.expm1(_SPACING * rest)
    return np.concatenate(([0.0], decays)), np.concatenate((lumped, weights), axis=-1)


def _integrals_of_legendre(alpha: Array) -> Array:
    """I^α of each Legendre polynomial at the nodes: x^α times a Jacobi polynomial."""
    y = 2 * NODES - 1
    first = NODES**alpha / np.vectorize(math.gamma)(1 + alpha)
    found = [first, (y - alpha) * first / (1 + alpha)]
    for k in range(1, POINTS - 1):
        found.append(((2 * k + 1) * y * found[k] - (k - alpha) * found[k - 1]) / (k + 1 + alpha))
    return np.concatenate(found, axis=1)


_GAUSS_NODES, _GAUSS_WEIGHTS = legendre.leggauss(48)
_AT_GAUSS = interpolated(np.eye(POINTS), (1 + _GAUSS_NODES) / 2) * _GAUSS_WEIGHTS / 2
# (-1)^j times the j-th derivative of each node's Lagrange polynomial at 1.
_END_SLOPES = TO_LEGENDRE @ np.array(
    [
        [(-1) ** j * float(math.comb(k + j, j) * math.perm(k, j)) for j in range(POINTS)]
        for k in range(POINTS)
    ]
)


def _moments(exponents: Array) -> Array:
    """∫ from 0 to 1 of exp(-z (1 - x)) times each Lagrange polynomial, for rising z."""
    gentle, steep = np.split(exponents, [np.searchsorted(exponents, 60)])
    by_quadrature = _AT_GAUSS @ np.exp(np.outer((_GAUSS_NODES - 1) / 2, gentle))
    by_parts = _END_SLOPES @ np.vander(1 / steep, POINTS, increasing=True).T / steep
    return np.concatenate((by_quadrature, by_parts), axis=1)

"""One panel: a Chebyshev series on [0, 1], fixed by its start and its values at `NODES`.

The nodes are Radau's. Collocation there damps stiff components, and its end value, which is all
that the next panel inherits, has twice the order of the series.
"""

import numpy as np
from numpy.polynomial import chebyshev, legendre

from ..algebra.curves import Array

DEGREE = 16


def _radau_points() -> Array:
    polynomial = legendre.Legendre.basis(DEGREE) - legendre.Legendre.basis(DEGREE - 1)
    points = np.sort(polynomial.roots().real)
    points -= polynomial(points) / polynomial.deriv()(points)
    points[-1] = 1
    return points


_POINTS = _radau_points()
NODES = (_POINTS + 1) / 2
WITH_START = np.concatenate(([0.0], NODES))

# Each matrix acts on a row from the right.
# From the values at WITH_START to the coefficients.
TO_SERIES = np.linalg.inv(chebyshev.chebvander(2 * WITH_START - 1, DEGREE)).T.copy()
# From the rise over the start at NODES to the coefficients of T_1 … T_DEGREE.
RISE_TO_SERIES = TO_SERIES[1:, 1:].copy()
# From a slope at NODES to its integral from 0, at NODES.
INTEGRAL: Array = np.linalg.solve(
    chebyshev.chebvander(_POINTS, DEGREE - 1).T,
    chebyshev.chebval(_POINTS, chebyshev.chebint(np.eye(DEGREE), lbnd=-1, scl=0.5)),
).astype(float, order="C")
# From coefficients to those of the derivative.
DIFFERENTIAL = chebyshev.chebder(np.eye(DEGREE + 1), scl=2).T
# From the rise to the derivative, at the start and at NODES.
_SLOPES = TO_SERIES[1:] @ DIFFERENTIAL @ chebyshev.chebvander(2 * WITH_START - 1, DEGREE - 1).T
START_SLOPE, SLOPE_AT_NODES = _SLOPES[:, 0][None].copy(), _SLOPES[:, 1:].copy()
# From the rise to each of the last two coefficients.
TAIL = RISE_TO_SERIES[:, -2:].T.copy()
NODE_ROW = NODES[None]
# From the values at NODES alone to the coefficients of a series of one degree less.
NODES_TO_SERIES = np.linalg.inv(chebyshev.chebvander(_POINTS, DEGREE - 1)).T.astype(
    float, order="C"
)


def _diagonalised() -> tuple[Array, Array, Array]:
    values, vectors = np.linalg.eig(INTEGRAL.T)
    upper = values.imag > 0
    forth, back = np.linalg.inv(vectors)[upper].T, 2 * vectors[:, upper].conj()
    return (
        values[upper].view(float)[None],
        forth.copy().view(float),
        back.copy().view(float).T.copy(),
    )


# In its eigenvectors the integral is a product with EIGENVALUES, one for each conjugate pair. The
# change of basis loses half of the digits, so it is only ever applied to a correction.
EIGENVALUES, TO_EIGEN, FROM_EIGEN = _diagonalised()


def interpolate(start: Array, values: Array, shares: Array) -> Array:
    """The panel with these values, [compartment, node], at these shares of its width."""
    series = (values - start[:, None]) @ RISE_TO_SERIES
    # T_k(x) - T_k(-1) as a product, so that the rise keeps its digits just after the start.
    half_angle = np.arcsin(np.sqrt(np.clip(shares, 0, 1)))
    k = np.arange(1, DEGREE + 1)[:, None]
    basis = np.where(k % 2, 2, -2) * np.sin(k * half_angle) ** 2
    return start[:, None] + series @ basis

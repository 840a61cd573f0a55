"""Polynomials with rational coefficients at many points: in doubles where that is safe."""

import numpy as np
from flint import arb, arb_poly, fmpq_poly

from ..algebra.curves import Array
from .balls import refined

# Doubles serve where the terms are at most so many times their sum.
_SAFE_CANCELLATION = 1e3


def sampled(polynomial: fmpq_poly, points: Array) -> Array:
    """The values at points that are not negative, each to about 1e-12 of itself."""
    tops, bottom = polynomial.numer().coeffs(), polynomial.denom()
    coefficients = np.array([float(arb(top) / bottom) for top in reversed(tops)])
    with np.errstate(all="ignore"):
        values, bounds = np.polyval(coefficients, points), np.polyval(abs(coefficients), points)
        is_safe = np.isfinite(bounds) & (bounds <= _SAFE_CANCELLATION * abs(values))
    if np.count_nonzero(abs(coefficients) > 1e-290) < np.count_nonzero([bool(top) for top in tops]):
        is_safe[:] = False
    for index in np.flatnonzero(~is_safe):
        point = arb(float(points[index]))
        values[index] = float(refined(lambda x=point: arb_poly(tops)(x) / bottom, 50))  # type: ignore[misc]
    return values

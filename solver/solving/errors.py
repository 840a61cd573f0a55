"""Curves against the reference. Needs numpy only."""

import numpy as np

from ..algebra.curves import Curves, Errors


def errors_of(curves: Curves, reference: Curves, trust: float = 0.01) -> Errors:
    """Both must be on one grid. Where an iterate has no value, its error is infinite.

    Times that the reference did not reach count for nothing, and trust ends at the first of them.
    """
    truth = reference.values[-1, [reference.names.index(name) for name in curves.names]]
    is_known = np.isfinite(truth)
    with np.errstate(all="ignore"):
        absolute = np.abs(curves.values - truth)
        counted = np.where(is_known, np.where(np.isnan(absolute), np.inf, absolute), 0.0)
        points = np.where(is_known.any(axis=-1), is_known.sum(axis=-1), np.nan)
        largest = counted.max(axis=-1) * (points / points)
        # Squares of a diverging iterate would overflow.
        unit = np.where((largest > 0) & (largest < np.inf), largest, 1.0)
        rms = unit * np.sqrt(((counted / unit[..., None]) ** 2).sum(axis=-1) / points)
        mean = counted.sum(axis=-1) / points
    bound = trust * np.where(is_known, np.abs(truth), 0.0).max(axis=-1, keepdims=True)
    is_lost = ~(absolute <= bound)
    trusted_until = curves.times[np.where(is_lost.any(axis=-1), is_lost.argmax(axis=-1), -1)]
    return Errors(absolute, mean, largest, rms, trusted_until)

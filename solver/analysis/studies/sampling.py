"""Latin-hypercube samples of parameters, and partial rank correlation coefficients."""

from collections.abc import Sequence

import numpy as np
from scipy.stats import qmc, rankdata

from ...algebra.curves import Array


def latin_hypercube(lows: Sequence[float], highs: Sequence[float], count: int, seed: int) -> Array:
    """Uniform within the ranges; indexed [sample, parameter]."""
    return qmc.scale(qmc.LatinHypercube(len(lows), rng=seed).random(count), lows, highs)


def prcc(samples: Array, output: Array) -> Array:
    """Each parameter's rank correlation with `output`, with the other parameters' regressed out.

    Samples without an output are left out. It is NaN if the output does not vary.
    """
    is_known = np.isfinite(output)
    samples, output = samples[is_known], output[is_known]
    count = samples.shape[1]
    if len(output) < count + 3 or np.ptp(output) <= 1e-10 * abs(output).max():
        return np.full(count, np.nan)
    correlations = np.corrcoef(rankdata(np.column_stack([samples, output]), axis=0), rowvar=False)
    # The ridge keeps the inverse finite where the output's ranks are those of one parameter.
    precision = np.linalg.inv(correlations + 1e-12 * np.eye(count + 1))
    return -precision[-1, :-1] / np.sqrt(precision[-1, -1] * np.diag(precision)[:-1])

"""How far predictions are from observations, as residuals whose squares are to be least."""

import numpy as np
from scipy.special import xlogy

from ..algebra.curves import Array

# A Poisson mean must be positive, and a solver's zero may come out just below.
SMALLEST_MEAN = 1e-9


def plain_residuals(observed: Array, predicted: Array) -> Array:
    return predicted - observed


def deviance_residuals(observed: Array, predicted: Array) -> Array:
    """Their squares add up to -2 log L and a constant, for Poisson counts."""
    mean = np.maximum(predicted, SMALLEST_MEAN)
    deviance = 2 * (xlogy(observed, observed / mean) - (observed - mean))
    return np.sign(mean - observed) * np.sqrt(np.maximum(deviance, 0))


OBJECTIVES = {"least-squares": plain_residuals, "poisson": deviance_residuals}

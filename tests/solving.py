"""Short ways to solve a model text in a test."""

from fractions import Fraction

import numpy as np

from solver.model.reading import parse_model
from solver.settings import Settings
from solver.solving.curves import trace

ROBERTSON = """
a' = -0.04*a + 1e4*b*c
b' = 0.04*a - 1e4*b*c - 3e7*b^2
c' = 3e7*b^2
a(0) = 1; b(0) = 0; c(0) = 0
"""


def settings_for(method, until, **options):
    times = {k: Fraction(str(options[k])) for k in ("every", "stage", "step") if options.get(k)}
    return Settings(method=method, until=Fraction(str(until)), **options | times)


def solved(text, method, until, *, times=None, every_iterate=False, residuals=False, **options):
    model = parse_model(text) if isinstance(text, str) else text
    settings = settings_for(method, until, **options)
    return trace(model, settings, times, every_iterate=every_iterate, residuals=residuals)


def accurately(text, method, until, **options):
    """By any method, to about nine digits or better."""
    if method in ("rk4", "reference"):
        return solved(text, method, until, step=Fraction(until) / 4000, **options)
    return solved(text, method, until, tolerance=1e-10, **options)


def scaled_error(values, truth):
    """The largest error of any curve, as a share of that curve's largest magnitude."""
    return np.max(np.abs(values - truth).max(axis=-1) / np.abs(truth).max(axis=-1))

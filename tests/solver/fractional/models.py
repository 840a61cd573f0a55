"""Fractional models for the tests of both engines."""

from fractions import Fraction

import numpy as np

from solver.model.reading import parse_model
from solver.settings import Settings
from solver.solving.curves import trace

KINDS = CAPUTO, WITH_JUMP, NO_JUMP = "caputo", "caputo-fabrizio", "caputo-fabrizio-no-jump"
METHODS = ("vim", "adm", "hpm", "dtm")
DECAY = "y' = -y; y(0) = 1"
BIRTHS = "S' = 0.2 - 0.2*S - 0.9*S*I; I' = 0.9*S*I - 0.4*I; S(0) = 0.9; I(0) = 0.1"
FORCED = "y' = 1 + t^2/3 - t*y^2/2; y(0) = 0.5"


def fractional(text, kind, order):
    return parse_model(f"{text}\nderivative: {kind}, order alpha\nalpha = {order}")


def settings_for(method, until, **options):
    return Settings(method=method, until=Fraction(until), **options)


def solved(model, method, times, every_iterate=False, residuals=False, **options):
    settings = settings_for(method, max(times), **options)
    times = np.array(times, dtype=float)
    return trace(model, settings, times, every_iterate=every_iterate, residuals=residuals)

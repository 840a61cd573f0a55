from fractions import Fraction

import numpy as np
import pytest

from solver.methods.registry import METHODS
from tests.solving import solved

# The solution is (cos t, sin t). The rates are nonlinear, read t, and have a linear part.
CIRCLE = """
x' = -y + x*(1 - x^2 - y^2) + (x - cos(t))/2
y' = x + y*(1 - x^2 - y^2) + x*y - sin(2*t)/2
x(0) = 1; y(0) = 0
"""


def error_at_the_end(method, iterations, length):
    curves = solved(CIRCLE, method, 1, every=1, iterations=iterations, stage=length, step=length)
    return np.abs(curves.values[-1, :, -1] - [np.cos(1), np.sin(1)]).max()


@pytest.mark.parametrize("iterations", [1, 2, 3])
@pytest.mark.parametrize("method", METHODS.values(), ids=METHODS)
def test_each_method_converges_at_its_declared_order(method, iterations):
    coarse, fine = (error_at_the_end(method.name, iterations, Fraction(1, n)) for n in (32, 64))
    if method.order is None:
        assert fine < 1e-12
    else:
        assert np.log2(coarse / fine) == pytest.approx(method.order(iterations), abs=0.25)

import math
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from solver.algebra.timeline import stage_borders, time_borders
from solver.model.reading import parse_model
from solver.model.resolving import system_of


def system(condition, more=""):
    return system_of(parse_model(f"y' = if({condition}, 1, 0); y(0) = 0; a = 1/3; {more}"))


@pytest.mark.parametrize(
    ("condition", "expected"),
    [
        ("t > a and 2*t < 7", "1/3 7/2"),
        ("t^2 > 9/4", "3/2"),
        ("abs(t - 2) < 0.1", "19/10 21/10"),
        ("floor(t/4) == 1", "4 8"),
        ("1/(t - 3) > 1", "3 4"),
        ("if(t < 5, t, 10 - t) > 4", "4 5 6"),
        ("t == 3 or t > 99 or y > 1 or t < 0", ""),
        ("(t - 2)^2 < 0", ""),
    ],
)
def test_simple_borders_are_exact(condition, expected):
    assert time_borders(system(condition), Fraction(10)) == list(map(Fraction, expected.split()))


@pytest.mark.parametrize(
    ("condition", "expected"),
    [
        ("cos(t) > 0", [math.pi / 2, 3 * math.pi / 2]),
        ("tan(t) > 1", [math.pi / 4, math.pi / 2, 5 * math.pi / 4, 3 * math.pi / 2]),
        ("exp(-t) < 1/2", [math.log(2)]),
        ("log(t + 1) > 1", [math.e - 1]),
        ("t > pi", [math.pi]),
    ],
)
def test_irrational_borders(condition, expected):
    assert time_borders(system(condition), Fraction(5)) == pytest.approx(expected, rel=1e-14)


@given(st.integers(1, 9), st.integers(1, 9), st.integers(-13, 13))
def test_every_sign_change_on_a_fine_grid_is_found(p, q, level):
    borders = time_borders(system(f"sin({p}*t) + t*cos({q}*t)/5 > {level}/7.1"), Fraction(5))
    t = np.linspace(0, 5, 20001)
    holds = np.sin(p * t) + t * np.cos(q * t) / 5 > level / 7.1
    crossed = np.searchsorted(np.array(borders, float), t[1:]) % 2 == 1
    assert ((holds[1:] != holds[1]) == crossed).all()


def test_stages_end_at_multiples_and_at_jumps():
    borders = stage_borders(system("t > 1", "at t = 2.5: y = 0"), Fraction(5), Fraction(2))
    assert borders == [0, 1, 2, 2.5, 4, 5]

import math

import numpy as np
import pytest

from solver.problems import InputError, LimitError
from tests.inputs import SIR
from tests.solving import accurately, solved

KINDS = ["jvim", "vim", "dtm", "adm", "rk4", "reference"]


@pytest.mark.parametrize("method", KINDS)
@pytest.mark.parametrize(
    ("rate", "area"),
    [
        ("if(t >= 1 and t < 1 + 1e-12, 1e12, 0)", 1),
        ("if(abs(t - 7.77) < 1e-6, 1e6, 0)", 2),
        ("if(sin(t) > 0.999, 1, 0)", 3 * 2 * math.acos(0.999)),
        ("if(t - 7*floor(t/7) < 0.001, 1, 0)", 0.003),
        ("if(t == 5 or not t < 19, 1, 0)", 1),
        ("max(0, 1 - abs(t - 5.3)/1e-4)", 1e-4),
        ("if(y > 1 and y < 1.000001, 1e6, 0)", 1),
        ("if((y - 3)^2 < 1e-8, 1, 0)", 2e-4),
        ("floor(y/4)", 40),
        ("if(y < 1, 0, if(y > 2, 1, log(y)))", 17 + 2 * math.log(2)),
    ],
)
def test_no_method_steps_over_a_pulse(method, rate, area):
    curves = accurately(f"X' = {rate}; y' = 1; X(0) = 0; y(0) = 0", method, 20, every=20)
    assert curves["X"][-1] == pytest.approx(area, rel=1e-8)


@pytest.mark.parametrize("method", ["vim", "ivim", "dtm", "hpm"])
def test_nor_does_a_fixed_number_of_iterations(method):
    text = "X' = if(t > 3 and t < 3.000001, 1e6, 0) + if(y > 5 and y < 5.001, 1e3, 0)"
    curves = solved(text + "; y' = 1; X(0) = 0; y(0) = 0", method, 10, iterations=2)
    assert curves["X"][-1] == pytest.approx(2, rel=1e-10)


@pytest.mark.parametrize("method", ["jvim", "dtm", "reference"])
def test_a_narrow_smooth_pulse(method):
    curves = accurately("X' = exp(-((t - 5.3)/0.001)^2); X(0) = 0", method, 100)
    assert curves["X"][-1] == pytest.approx(0.001 * math.sqrt(math.pi), rel=1e-9)


@pytest.mark.parametrize("method", KINDS)
def test_jumps_read_the_values_before_and_show_those_after(method):
    text = """x' = 1; y' = 0; x(0) = 0; y(0) = 5
    at t = 0: y = 7; at t = 0.3: x = y; at t = 0.3: y = x; at t = 0.6: y = -1"""
    curves = accurately(text, method, "0.6", every=0.1)
    assert curves["x"] == pytest.approx([0, 0.1, 0.2, 7, 7.1, 7.2, 7.3])
    assert curves["y"] == pytest.approx([7, 7, 7, 0.3, 0.3, 0.3, -1])


@pytest.mark.parametrize("method", KINDS)
def test_a_branch_that_has_no_value_past_its_switch(method):
    curves = accurately("y' = if(x > 0, sqrt(x), 0); x' = -1; x(0) = 1; y(0) = 0", method, 3)
    assert curves["y"][-1] == pytest.approx(2 / 3, rel=1e-4 if method == "rk4" else 1e-9)


@pytest.mark.parametrize("method", KINDS)
def test_a_start_on_the_threshold(method):
    text = "y' = if(x == 0, 5, x/x) + if(x > 0, 1, 7); x' = t; x(0) = 0; y(0) = 0"
    assert accurately(text, method, 1)["y"][-1] == pytest.approx(2, rel=1e-8)


def test_a_stage_ends_at_a_switch():
    curves = solved("y' = if(y < 1.5, 1, 2); y(0) = 0", "mvim", 3, stage=1)
    assert curves.borders == pytest.approx([0, 1, 1.5, 2, 3])


@pytest.mark.parametrize("method", KINDS)
def test_sliding_along_a_threshold(method):
    curves = accurately(SIR.replace("b = 0.3", "b = if(I > 0.1, 0.05, 0.3)"), method, 100)
    s, i = curves["S"], curves["I"]
    held = (curves.times > 13) & (s > 0.34)
    assert "slides along the threshold" in curves.notes[0]
    assert i[held] == pytest.approx(0.1, rel=1e-8)
    # Infection just replaces recovery, until S = g/b lets I fall under b = 0.3.
    assert np.diff(s[held]) / np.diff(curves.times[held]) == pytest.approx(-0.01, rel=1e-6)
    free = s < 0.33
    invariant = i[free] + s[free] - np.log(s[free]) / 3
    assert invariant == pytest.approx(0.1 + 1 / 3 + math.log(3) / 3, rel=1e-8)


@pytest.mark.parametrize("method", ["jvim", "rk4", "reference"])
def test_sliding_that_cannot_be_followed_gets_a_message(method):
    with pytest.raises(InputError, match=r"At t = 0\.5 the solution sticks"):
        accurately("y' = 1 - 2*floor(y); y(0) = 0.5", method, 2)


@pytest.mark.parametrize(
    ("rate", "message"),
    [
        ("if(sin(1e7*t) > 0, 1, 0)", "change more than"),
        ("floor(1e9*t)", "change more than"),
        ("if(t > 1 and t < 1 + 1e-20, 1e20, 0)", "Write it as a jump"),
    ],
)
def test_conditions_past_the_limits(rate, message):
    with pytest.raises(LimitError, match=message):
        solved(f"y' = {rate}; y(0) = 0", "vim", 10)


def test_a_first_guess_outlasts_a_switch_at_the_very_start():
    model = "y' = -if(y > 0.6, 1, 1.2); y(0) = 0.3"
    curves = solved(model, "vim", 1, iterations=0, stage=1, first_guess=(("y", "1 + t"),))
    assert curves.values[0, 0] == pytest.approx(1 + curves.times)

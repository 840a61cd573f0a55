from math import gamma, log2

import numpy as np
import pytest
from scipy.integrate import solve_ivp
from scipy.optimize import fsolve
from scipy.special import erfcx

from solver.fractional.collocation import Collocation
from solver.fractional.course import Course
from solver.model.changes import with_values
from solver.model.resolving import system_of
from solver.problems import InputError
from solver.solving.batch import solve_batch
from tests.solver.fractional.models import (
    BIRTHS,
    CAPUTO,
    DECAY,
    KINDS,
    NO_JUMP,
    WITH_JUMP,
    fractional,
    solved,
)

TIMES = np.array([0.5, 1, 2, 5])


@pytest.mark.parametrize(
    ("order", "expected"),
    [
        (0.5, [0.5231565837, 0.4275835762, 0.3362040024, 0.2323262944]),
        (0.9, [0.5826134670, 0.3760660214, 0.1811154703, 0.0452231167]),
    ],
)
def test_caputo_decay_is_the_mittag_leffler_function(order, expected):
    curves = solved(fractional(DECAY, CAPUTO, order), "reference", TIMES)
    assert curves["y"] == pytest.approx(expected, abs=2e-10)


@pytest.mark.parametrize("order", [0.25, 0.9])
def test_caputo_fabrizio_decay_with_and_without_its_jump(order):
    times = np.array([0, *TIMES])
    smooth = np.exp(-order * times / (2 - order))
    for kind, expected in ((WITH_JUMP, smooth / (2 - order)), (NO_JUMP, smooth)):
        curves = solved(fractional(DECAY, kind, order), "reference", times)
        assert curves["y"] == pytest.approx(expected, abs=1e-10)
        assert any("jump" in note for note in curves.notes) == (kind == WITH_JUMP)


@pytest.mark.parametrize("rate", [1e-3, 1e4])
def test_slow_and_stiff_decay_over_many_decades(rate):
    times = np.logspace(-8, 5, 27)
    curves = solved(fractional(f"y' = -{rate}*y; y(0) = 1", CAPUTO, 0.5), "reference", times)
    assert curves["y"] == pytest.approx(erfcx(rate * np.sqrt(times)), abs=1e-9)


def manufactured(order, powers, weight=1):
    """y' = g(t) - weight y^2, whose solution is the sum of t^p."""
    exact = " + ".join(f"t^{p}" for p in powers)
    slopes = (f"{gamma(p + 1) / gamma(p + 1 - order)!r}*t^{p - order:.10g}" for p in powers)
    return fractional(
        f"y' = {' + '.join(slopes)} + {weight}*(({exact})^2 - y^2); y(0) = 0", CAPUTO, order
    )


@pytest.mark.parametrize("order", [0.25, 0.5, 0.75, 0.99])
def test_a_nonlinear_solution_that_is_singular_at_zero(order):
    powers, times = (order, round(1.7 * order, 6), 2), np.linspace(0, 2, 201)
    curves = solved(manufactured(order, powers), "reference", times)
    assert curves["y"] == pytest.approx(sum(times**p for p in powers), abs=2e-9)


@pytest.mark.parametrize("order", [0.25, 0.8])
def test_equal_panels_show_an_order_that_rises_towards_16(order):
    course = Course(system_of(manufactured(order, [80], 0.1)), [0.0, 1.0])

    def error(panels):
        march, largest = course.march(np.array([1.0]), 1e-11), 0.0
        for k in range(panels):
            panel = march.panel(k / panels, 1 / panels, 0.5)
            piece = Collocation(course.rates, march, 1e-11)(panel)
            march.accept(panel, piece)
            largest = np.maximum(largest, np.abs(piece.values - panel.times**80).max())
        return largest

    coarse, middle, fine = map(error, (2, 4, 8))
    assert 7 < log2(coarse / middle) < log2(middle / fine) < 18
    assert log2(middle / fine) > 10.5


def test_the_cost_grows_linearly_with_the_interval():
    def panels(until):
        course = Course(
            system_of(fractional("y' = cos(t) - y^3; y(0) = 1", CAPUTO, 0.6)), [0, until]
        )
        march = course.march(np.linspace(0, until, 50), 1e-8)
        count = sum(1 for _ in course.panels(march, Collocation(course.rates, march, 1e-8), id))
        return count, march.memory.size

    (short, memory), (long, same_memory) = panels(25.0), panels(100.0)
    assert long < 4.5 * short
    assert memory == same_memory


@pytest.mark.parametrize("method", ["reference", "vim"])
def test_a_pulse_and_an_impulse_are_remembered(method):
    text = "x' = if(t >= 1 and t < 1.5, 10, 0); x(0) = 0; at t = 3: x = x + 7; at t = 5: x = 2*x"
    times = np.array([0.5, 1, 1.2, 1.5, 2, 3, 4, 5])
    pulse = np.maximum(times - 1, 0) ** 0.3 - np.maximum(times - 1.5, 0) ** 0.3
    expected = (10 * pulse / gamma(1.3) + 7 * (times >= 3)) * np.where(times == 5, 2, 1)
    assert solved(fractional(text, CAPUTO, 0.3), method, times)["x"] == pytest.approx(
        expected, abs=1e-9
    )


def test_caputo_fabrizio_jumps_to_the_root_with_infection_and_then_follows_its_ode():
    text = "S' = -6*S*I; I' = 6*S*I - I; S(0) = 0.999; I(0) = 0.001"

    def rates(u):
        return np.array([-6 * u[0] * u[1], 6 * u[0] * u[1] - u[1]])

    def slope(t, u):
        jacobian = np.array([[-6 * u[1], -6 * u[0]], [6 * u[1], 6 * u[0] - 1]])
        return np.linalg.solve(np.eye(2) - 0.5 * jacobian, 0.5 * rates(u))

    first = fsolve(lambda u: u - [0.999, 0.001] - 0.5 * rates(u), [0.5, 0.4], xtol=1e-13)
    expected = solve_ivp(slope, (0, 5), first, "DOP853", TIMES, rtol=1e-12, atol=1e-14).y
    curves = solved(fractional(text, WITH_JUMP, 0.5), "reference", TIMES)
    assert first[1] > 0.3
    assert curves.values[0] == pytest.approx(expected, abs=1e-9)


@pytest.mark.parametrize(
    ("text", "kind", "reason"),
    [
        ("y' = y^2; y(0) = 1", CAPUTO, "blows up"),
        ("y' = if(y < 1, 1, -1); y(0) = 0", CAPUTO, "switches back"),
        ("y' = y^2; y(0) = 1", WITH_JUMP, "no solution"),
        ("y' = -y; y(0) = 1; at t = 1: y = 2", NO_JUMP, "cannot be set"),
    ],
)
def test_what_has_no_solution_is_refused(text, kind, reason):
    with pytest.raises(InputError, match=reason):
        solved(fractional(text, kind, 0.5), "reference", TIMES)


@pytest.mark.parametrize("kind", KINDS)
def test_a_batch_may_vary_the_order_a_start_and_a_switching_time(kind):
    model = fractional(BIRTHS.replace("0.4*I", "if(t < T, 0.4, 0.8)*I") + "; T = 1", kind, 0.9)
    names = ("alpha", "I", "T")
    sets = np.array([[0.5, 0.1, 1.5], [1.0, 0.2, 1.5], [0.8, 0.05, 3.0], [1.5, 0.1, 1.5]])
    batch = solve_batch(model, names, sets, TIMES, 1e-9)
    for found, values in zip(batch, sets[:3].tolist(), strict=False):
        alone = solved(
            with_values(model, dict(zip(names, values, strict=True))), "reference", TIMES
        )
        assert found == pytest.approx(alone.values[0], abs=1e-8)
    assert np.isnan(batch[3]).all()


def test_a_set_that_blows_up_does_not_harm_the_others():
    model = fractional("y' = k*y^2 - y; y(0) = 1; k = 0", CAPUTO, 0.5)
    batch = solve_batch(model, ["k"], np.array([[0.0], [3.0]]), TIMES, 1e-8)
    assert batch[0, 0] == pytest.approx(erfcx(np.sqrt(TIMES)), abs=1e-8)
    assert np.isnan(batch[1]).all()


def test_a_narrow_smooth_pulse_is_not_stepped_over():
    model = fractional("x' = exp(-1e6*(t - 37)^2); x(0) = 0", CAPUTO, 0.5)
    area = np.sqrt(np.pi / 1e6)
    assert solved(model, "reference", [100])["x"] == pytest.approx(area / np.sqrt(63 * np.pi))

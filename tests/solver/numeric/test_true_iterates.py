"""Curves against the definitions, worked out by SciPy and SymPy."""

import numpy as np
import pytest
import sympy
from scipy.integrate import solve_ivp

from solver.problems import InputError
from tests.solving import scaled_error, solved

EVERY_FUNCTION = """
x' = 1 - 0.7*x - x*y/(1 + y^2) + tanh(y)*cos(t) + atan(x)/5 + (4 + x)^1.5/99
y' = sqrt(1 + x^2) - 0.4*y + log(2 + x*x)*exp(-y) - tan(sin(y)/2) + 2^(-x) - (1 - exp(-x))
x(0) = 0.5; y(0) = 0.2
"""
KINKED = """
x' = -0.7*x + abs(y - 0.4) + if(x > 0.55, 0.1, 0.3) + min(t, 1)/4
y' = -0.4*y + max(x, 0.6) + floor(3*y)/10
x(0) = 0.5; y(0) = 0.2
"""
START = np.array([0.5, 0.2])


def smooth_rates(t, u, m=np):
    x, y = u
    atan = np.arctan if m is np else m.atan
    return [
        1 - 0.7 * x - x * y / (1 + y**2) + m.tanh(y) * m.cos(t) + atan(x) / 5 + (4 + x) ** 1.5 / 99,
        m.sqrt(1 + x**2) - 0.4 * y + m.log(2 + x * x) * m.exp(-y) - m.tan(m.sin(y) / 2)
        + 2 ** (-x) - 1 + m.exp(-x),
    ]  # fmt: skip


def kinked_rates(t, u):
    x, y = u
    return [
        -0.7 * x + abs(y - 0.4) + (0.1 if x > 0.55 else 0.3) + min(t, 1) / 4,
        -0.4 * y + max(x, 0.6) + np.floor(3 * y) / 10,
    ]


def by_definition(rates, linear, count, times, is_sequential=False):
    """All iterates as one system of equations: u_n' = L u_n + f(t, u_{n-1}) - L u_{n-1}."""

    def slopes(t, flat):
        u = np.vstack((START, flat.reshape(count, 2)))
        forcing = np.array([rates(t, before) for before in u[:-1]])
        if is_sequential:
            forcing[:, 1] = [rates(t, (u[n + 1, 0], u[n, 1]))[1] for n in range(count)]
        return (forcing + (u[1:] - u[:-1]) @ linear.T).ravel()

    span, start = (0, times[-1]), np.tile(START, count)
    result = solve_ivp(slopes, span, start, "DOP853", times, rtol=3e-14, atol=1e-15, max_step=0.1)
    return result.y.reshape(count, 2, -1)


def jacobian_at_the_start():
    return np.array([np.imag(smooth_rates(0, START + 1e-30j * e)) * 1e30 for e in np.eye(2)]).T


@pytest.mark.parametrize(
    ("method", "linear", "options"),
    [
        ("vim", np.zeros((2, 2)), {}),
        ("vim", np.zeros((2, 2)), {"sequential": True}),
        ("ivim", np.diag([-0.7, -0.4]), {}),
        ("ivim", np.diag([-0.7, -0.4]), {"sequential": True}),
        ("ivim", np.diag([-0.7, -30]), {"linear_rates": (("y", "3*10"),)}),
        ("jvim", jacobian_at_the_start(), {}),
    ],
)
def test_variational_iterates_of_every_function(method, linear, options):
    curves = solved(EVERY_FUNCTION, method, 3, iterations=3, every_iterate=True, **options)
    truth = by_definition(smooth_rates, linear, 3, curves.times, "sequential" in options)
    assert scaled_error(curves.values[1:], truth) < 1e-11


@pytest.mark.parametrize(("method", "linear"), [("vim", [0, 0]), ("ivim", [-0.7, -0.4])])
def test_each_iterate_switches_at_its_own_time(method, linear):
    curves = solved(KINKED, method, 3, iterations=3, every_iterate=True)
    truth = by_definition(kinked_rates, np.diag(linear), 3, curves.times)
    assert curves.borders.tolist() == [0, 3]
    assert scaled_error(curves.values[1:], truth) < 1e-10


def test_the_taylor_series_of_every_function():
    t, x, y = sympy.symbols("t x y")
    rates, derivative, coefficients = smooth_rates(t, (x, y), sympy), y, []
    for k in range(4):
        coefficients.append(float(derivative.subs({t: 0, x: 0.5, y: 0.2}) / sympy.factorial(k)))
        if k < 3:
            moving = zip((t, x, y), (1, *rates), strict=True)
            derivative = sum(derivative.diff(name) * rate for name, rate in moving)
    curves = solved(EVERY_FUNCTION, "dtm", 2, iterations=3)
    assert curves["y"] == pytest.approx(np.polyval(coefficients[::-1], curves.times), abs=1e-12)


@pytest.mark.parametrize("method", ["dtm", "adm", "hpm"])
def test_long_series_of_every_function_reach_the_solution(method):
    curves = solved(EVERY_FUNCTION, method, 0.1, iterations=24)
    truth = solve_ivp(smooth_rates, (0, 0.1), START, "DOP853", curves.times, rtol=3e-14, atol=1e-15)
    assert scaled_error(curves.values[0], truth.y) < 1e-11


def test_adm_and_hpm_differ_in_where_the_source_goes():
    text = "y' = cos(t) - y^2; y(0) = 0"
    adm = solved(text, "adm", 9, iterations=1, every_iterate=True)
    hpm = solved(text, "hpm", 9, iterations=3, every_iterate=True)
    first = np.sin(adm.times)
    second = first - adm.times / 2 + np.sin(2 * adm.times) / 4
    assert adm.values[:, 0] == pytest.approx(np.array([first, second]), abs=1e-12)
    assert hpm.values[:, 0] == pytest.approx(np.array([0 * first, first, first, second]), abs=1e-12)


def test_a_first_guess_serves_the_first_stage_only():
    options = {"iterations": 1, "stage": 1, "every": 0.5, "first_guess": (("y", "exp(-k*t)"),)}
    curves = solved("y' = -k*y; y(0) = 1; k = 1", "vim", 2, every_iterate=True, **options)
    expected = np.exp([[0, -0.5, -1, -1, -1], [0, -0.5, -1, -1, -1]]) * [[1] * 5, [1, 1, 1, 0.5, 0]]
    assert curves.values[:, 0] == pytest.approx(expected, abs=1e-13)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"first_guess": (("y", "y + 1"),)}, "first guess of y reads y"),
        ({"first_guess": (("z", "1"),)}, "not a compartment"),
        ({"linear_rates": (("y", "t"),)}, "linear rate of y reads t"),
        ({"linear_rates": (("y", "2*q"),)}, "In the linear rate of y"),
        ({"linear_rates": (("y", "1/(1 - 1)"),)}, "In the linear rate of y"),
    ],
)
def test_typed_formulas_are_checked(options, message):
    with pytest.raises(InputError, match=message):
        solved("y' = -y; y(0) = 1", "ivim", 1, **options)


def test_a_very_fast_linear_part():
    times = np.array([0, 1e-9, 1e-8, 1, 100])
    curves = solved("y' = 1e9*(2 - y); y(0) = 1", "ivim", 100, iterations=2, times=times)
    assert curves["y"] == pytest.approx(2 - np.exp(-1e9 * times), rel=1e-11)


def test_a_high_iterate_is_right_though_those_before_it_are_huge():
    curves = solved("y' = -y; y(0) = 1", "vim", 30, iterations=120)
    assert curves["y"] == pytest.approx(np.exp(-curves.times), abs=1e-10)


def test_a_series_that_cancels_says_so():
    assert "lost digits" in solved("y' = -y; y(0) = 1", "dtm", 30, iterations=120).notes[0]
    assert not solved("y' = -y; y(0) = 1", "dtm", 3, iterations=120).notes


def test_an_iterate_ends_at_a_pole_and_those_before_it_go_on():
    curves = solved("y' = -1/y; y(0) = 1", "vim", 2, iterations=2, every=0.3, every_iterate=True)
    t = curves.times
    assert curves.values[1, 0] == pytest.approx(1 - t)
    assert curves["y"][:4] == pytest.approx(1 + np.log(1 - t[:4]), abs=1e-11)
    assert np.isnan(curves["y"][4:]).all()
    assert "from t = 1.2 on" in curves.notes[0]


def test_a_series_does_not_come_back_after_a_pole():
    curves = solved("y' = 1/(t - 1); y(0) = 0", "hpm", 3, iterations=2, every=0.4)
    assert curves["y"][:3] == pytest.approx(np.log([1, 0.6, 0.2]), abs=1e-11)
    assert np.isnan(curves["y"][3:]).all()


def test_overflow_is_marked():
    curves = solved("y' = y^2; y(0) = 1", "vim", 50, iterations=12, every_iterate=True)
    assert np.isfinite(curves.values[:7]).all()
    assert np.isnan(curves["y"][-1])
    assert curves["y"][1] == pytest.approx(1 / (1 - curves.times[1]))

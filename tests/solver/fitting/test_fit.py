from dataclasses import replace

import numpy as np
import pytest
from scipy.integrate import solve_ivp
from scipy.special import erfcx
from scipy.stats import linregress
from scipy.stats import t as student

from solver.files.tables.reading import read_table
from solver.fitting.fit import first_tracks, fit
from solver.fitting.points import data_points
from solver.fitting.quantities import quantity_of
from solver.fitting.summary import fit_blocks
from solver.model.changes import with_values
from solver.model.reading import parse_model
from solver.model.writing import expression_text
from solver.notation.plain import blocks_text
from solver.problems import InputError
from solver.session.observations import Data, Free, Observations, Observed, Series
from tests.inputs import SIR, shared

T = np.arange(1.0, 11)


def observing(quantity, values, free, times=T, **choices):
    data = Data("", (Series("y", tuple(times), tuple(values)),))
    free = tuple(Free(each) if isinstance(each, str) else each for each in free)
    return Observations(data, observed=(Observed("y", quantity),), free=free, **choices)


def published(file, observed, start=""):
    data = read_table(shared(f"outside/data/{file}").read_bytes()).data
    links = tuple(Observed(*link) for link in observed)
    return Observations(data, start, observed=links, free=(Free("b"), Free("g")))


OFF_BY = [(1, 1), (3, 1 / 3), (1 / 3, 3), (1 / 10, 1 / 10)]


@pytest.mark.parametrize("off", OFF_BY)
def test_the_boarding_school(off):
    model = with_values(
        parse_model(SIR), {"S": 762, "I": 1, "b": 0.002 * off[0], "g": 0.45 * off[1]}
    )
    found = fit(
        model, published("boarding_school_1978_sbied.csv", [("confined", "I")], "1978-01-21")
    )
    assert found.values == pytest.approx({"b": 0.00218208, "g": 0.446289}, rel=2e-6)
    assert found.sse == pytest.approx(4484.29, abs=0.005)
    assert found.r0.value == pytest.approx(763 * 0.00218208 / 0.446289, rel=1e-5)
    assert not found.warnings


def test_several_waves_are_fitted_from_a_wrong_period():
    times = np.arange(0.5, 50, 0.5)
    prey = solve_ivp(
        lambda t, u: [u[0] * (1.1 - 0.4 * u[1]), u[1] * (0.1 * u[0] - 0.4)],
        (0, 50),
        [10, 5],
        t_eval=times,
        rtol=1e-9,
    ).y[0]
    text = "x' = x*(a - b*y); y' = y*(0.1*x - c); x(0) = 10; y(0) = 5; a = 3.3; b = 0.2; c = 1.2"
    found = fit(parse_model(text), observing("x", prey, "abc", times))
    assert found.values == pytest.approx({"a": 1.1, "b": 0.4, "c": 0.4}, rel=1e-3)


@pytest.mark.parametrize("off", OFF_BY)
def test_eyam(off):
    model = with_values(
        parse_model(SIR), {"S": 254, "I": 7, "b": 0.018 * off[0], "g": 2.8 * off[1]}
    )
    found = fit(model, published("eyam_1666_raggett.csv", [("S", "S"), ("I", "I")]))
    assert found.values == pytest.approx({"b": 0.0177310, "g": 2.84717}, rel=3e-6)
    assert found.sse == pytest.approx(167.63, abs=0.005)


def test_a_straight_line_has_the_intervals_of_linear_regression():
    y = 5 + 2 * T + np.cos(7 * T)
    line = linregress(T, y)
    found = fit(parse_model("x' = k; k = 1; x(0) = 0"), observing("x", y, ["k", "x(0)"]))
    slope, start = found.estimates
    assert (slope.value, slope.error) == pytest.approx((line.slope, line.stderr), rel=1e-6)
    assert (start.value, start.error) == pytest.approx(
        (line.intercept, line.intercept_stderr), 1e-6
    )
    assert slope.interval == pytest.approx(student.interval(0.95, 8, line.slope, line.stderr))
    assert found.tracks[0].residuals == pytest.approx(y - line.intercept - line.slope * T, abs=1e-6)


def test_the_poisson_estimate_of_a_constant_rate_is_the_mean_count():
    counts = [3, 0, 5, 2, 4, 1, 6, 3, 2, 4]
    model = parse_model("x' = k; k = 1; x(0) = 0")
    (rate,) = fit(model, observing("new(x)", counts, ["k"], objective="poisson")).estimates
    assert (rate.value, rate.error) == pytest.approx((3, np.sqrt(3 / 10)), rel=1e-5)


def test_counts_that_scatter_too_widely_get_a_warning():
    model = parse_model("x' = k; k = 1; x(0) = 0")
    found = fit(model, observing("new(x)", [0, 90] * 5, ["k"], objective="poisson"))
    assert "too narrow" in found.warnings[0]


def test_new_cases_between_uneven_rows_with_a_gap():
    def sir(t, u):
        return [-0.5 * u[0] * u[1], 0.5 * u[0] * u[1] - 0.2 * u[1]]

    times = np.array([0, 5, 10, 15, 20, 30, 35, 50.0])
    susceptible = solve_ivp(sir, (0, 50), [0.99, 0.01], t_eval=times, rtol=1e-11, atol=1e-13).y[0]
    cases = [123, *-np.diff(susceptible)]
    cases[3] = None
    found = fit(parse_model(SIR), observing("new(I)", cases, ["b", "g"], times))
    assert found.values == pytest.approx({"b": 0.5, "g": 0.2}, rel=1e-6)
    assert "integral of b*S*I" in blocks_text(fit_blocks(found))
    assert found.point_count == 6


def test_r0_has_the_relative_error_of_the_one_free_rate():
    found = fit(parse_model(SIR), observing("I", 0.01 * np.exp(0.2 * T) + 0.001 * np.cos(T), ["b"]))
    assert found.r0.interval == pytest.approx(np.array(found.estimates[0].interval) / 0.1, 1e-6)


def test_a_formula_with_a_free_constant_and_a_start_that_follows_one():
    model = parse_model("x' = -k*x; x(0) = 2*a; k = 1/d; d = 1; a = 1; c = 1")
    found = fit(model, observing("x + c*t", 8 * np.exp(-T / 4) + 3 * T, ["d", "a", "c"]))
    assert found.values == pytest.approx({"d": 4, "a": 4, "c": 3}, rel=1e-6)


def test_the_time_of_a_jump():
    model = parse_model("x' = k; x(0) = 0; k = 1; when = 3; at t = when: k = 0")
    found = fit(model, observing("x", np.minimum(T, 6.5), ["when"]))
    assert found.values["when"] == pytest.approx(6.5, rel=1e-6)


def test_the_order_of_a_fractional_derivative():
    model = parse_model("y' = -y; y(0) = 1\nderivative: caputo, order alpha\nalpha = 0.9")
    found = fit(model, observing("y", erfcx(np.sqrt(T[:4])), ["alpha"], T[:4]))
    assert found.values["alpha"] == pytest.approx(0.5, rel=1e-6)


def test_only_the_product_of_two_rates_is_determined():
    model = parse_model("x' = -a*b*x; x(0) = 1; a = 1; b = 1; unused = 7")
    values = 2 * np.exp(-T / 4) + 0.01 * np.cos(T)
    found = fit(model, observing("x", values, ["a", "b", "x", "unused"]))
    assert [each.interval is None for each in found.estimates] == [True, True, False, True]
    assert found.values["unused"] == pytest.approx(7)
    assert "do not depend on unused" in found.warnings[0]
    assert "cannot tell a and b apart" in found.warnings[1]


def test_early_growth_hardly_tells_infection_from_recovery():
    found = fit(parse_model(SIR), observing("I", 0.01 * np.exp(0.2 * T - 0.001 * T**2), ["b", "g"]))
    assert "hardly tell b and g" in found.warnings[0]


def test_a_bound_holds_and_is_reported():
    model = parse_model("x' = k; k = 1; x(0) = 0")
    found = fit(model, observing("x", 2 * T, [Free("k", upper=1.9)]))
    assert found.values["k"] == pytest.approx(1.9)
    assert "bound 1.9" in found.warnings[0]
    assert fit(model, observing("x", -2 * T, [Free("k", lower=-9)])).values == pytest.approx(
        {"k": -2}
    )


def test_trials_that_blow_up_are_passed_over():
    model = parse_model("x' = k*x^2; x(0) = 1; k = 0.2")
    assert fit(model, observing("x", 1 / (1 - 0.08 * T), ["k"])).values == pytest.approx(
        {"k": 0.08}
    )


def test_the_watcher_sees_the_curve_move_and_can_stop_it():
    seen = []

    def watch(progress):
        seen.append(progress.partial)
        if len(seen) == 3:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        fit(parse_model(SIR), observing("I", T / 100, ["b"]), watch=watch)
    assert len(seen[0][0].predicted) == len(T)


def test_dates_count_from_the_start_in_the_models_unit():
    data = read_table(b"date,n\n2020-02-22,1\n2020-02-29,2\n2020-03-14,3").data
    chosen = Observations(data, "29/02/2020", "week", (Observed("n", "I"),))
    assert data_points(chosen)[0].times.tolist() == [-1, 0, 2]
    assert first_tracks(parse_model(SIR), chosen)[0].points.values.tolist() == [2, 3]
    assert data_points(replace(chosen, start="half typed")) == ()


@pytest.mark.parametrize(
    ("equations", "quantity", "rate"),
    [
        ("I' = (b*S - g)*I", "new(I)", "b*S*I"),
        ("I' = b*(1 - I)*I - g*I", "new(I)", "b*(1 - I)*I"),
        ("S -> I : b*S; I -> : g*I", "NEW( I )", "b*S"),
        ("-> S : g; S -> I : b*S", "new(S + I)", "g"),
        ("I' = 0", "new(g*I)", "g*I"),
    ],
)
def test_what_new_counts(equations, quantity, rate):
    model = parse_model(f"S' = 0; {equations}; S(0) = 1; I(0) = 1; b = 1; g = 1")
    assert expression_text(quantity_of(quantity, model).formula) == rate


@pytest.mark.parametrize(
    ("observations", "message"),
    [
        (observing("J", T, ["b"]), "In “J”"),
        (observing("new(S)", T, ["b"]), "Nothing flows into S"),
        (observing("I", T, ["c"]), "no “c”"),
        (observing("I", T, []), "Nothing is free"),
        (observing("I", T, [Free("b", lower=2, upper=1)]), "lower bound"),
        (observing("I", T, [Free("b", guess=2, upper=1)]), "outside its bounds"),
        (observing("I", T / 4, ["b"], objective="poisson"), "0.25 at t = 1, which is not a count"),
        (observing("I", T, ["b"], start="20"), "no values after t = 0"),
        (observing("I", T, ["b"], start="2020-01-01"), "times are numbers"),
        (observing("I", [1], ["b", "g"], [1]), "more free values"),
    ],
)
def test_refusals(observations, message):
    with pytest.raises(InputError, match=message):
        fit(parse_model(SIR), observations)

import numpy as np
import pytest

import solver
from solver import limits
from solver.methods.registry import METHODS
from solver.model.reading import parse_model
from solver.numeric import pace
from solver.problems import InputError, LimitError
from solver.solving.curves import trace
from solver.solving.grid import output_times
from solver.solving.probing import first_switch, has_switches, stage_plan
from tests.inputs import SIR, paper_model
from tests.solving import accurately, settings_for, solved

SATURATED = "S' = -0.5*S*I/(1+2*I); I' = 0.5*S*I/(1+2*I) - 0.1*I; S(0) = 0.9; I(0) = 0.1"
BILLIONS = """
S' = -b*S*I/N; I' = b*S*I/N - g*I; R' = g*I; N = S + I + R
S(0) = 7999999999; I(0) = 1; R(0) = 0; b = 0.3; g = 0.1
"""
PULSE = "X' = u - 0.1*X; u = if(t >= 1 and t < 1.5, 1000, 0); X(0) = 0"


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize(
    ("text", "name", "until", "expected"),
    [
        (SIR, "I", 10, 0.0653929),
        (PULSE, "X", 5, 343.680),
        (SIR.replace("b = 0.3", "b = if(t < 20, 0.3, 0.05)"), "I", 40, 0.0557494),
        (SIR + "at t = 20: b = 0.05", "I", 40, 0.0557494),
        (SIR.replace("b = 0.3", "b = 0.3*(1 + 0.5*cos(t))"), "I", 10, 0.0606940),
        (BILLIONS, "I", 120, 2.357841e9),
        (SIR, "S", 400, 0.0587974),
    ],
    ids=["sir", "pulse", "lockdown", "jump", "seasons", "billions", "final size"],
)
def test_known_solutions(method, text, name, until, expected):
    assert accurately(text, method, until)[name][-1] == pytest.approx(expected, rel=2e-6)


def test_iterates_of_saturated_incidence():
    assert solved(SATURATED, "vim", 4, iterations=3)["I"][-1] == pytest.approx(0.22938334, abs=1e-8)
    assert solved(SATURATED, "ivim", 4, iterations=3)["I"][-1] == pytest.approx(
        0.22818365, abs=1e-8
    )
    series = solved(SATURATED, "dtm", 4, iterations=2)
    t = series.times
    assert series["I"] == pytest.approx(1 / 10 + 11 * t / 400 + 137 * t**2 / 64000, abs=1e-14)


@pytest.mark.parametrize("method", ["dtm", "adm", "hpm"])
def test_the_three_series_agree_on_sir(method):
    text = "S' = -0.01*S*I; I' = 0.01*S*I - 0.02*I; S(0) = 20; I(0) = 15"
    curves = solved(text, method, 5, iterations=4)
    series = np.polyval([6363 / 8000000, 561 / 20000, -9 / 200, -3, 20], curves.times)
    assert curves["S"] == pytest.approx(series, abs=1e-12)
    assert any("same series as DTM" in note for note in curves.notes) == (method == "hpm")


@pytest.mark.parametrize(
    ("text", "method", "iterations", "until", "expected"),
    [
        ("E' = -(0.1+0.2)*E; I' = 0.3*E - 0.3*I; E(0) = 1; I(0) = 0", "ivim", 2, 5, 0.334695),
        ("I' = -0.123456789*I^2; I(0) = 1", "vim", 9, 1, 0.890110),
        (
            "S' = mu - b*S*I - mu*S; I' = b*S*I - (g+mu)*I; mu = 1/25550; b = 0.5; g = 0.1\n"
            "S(0) = 0.99; I(0) = 0.01",
            *("ivim", 4, 1, 0.01482043),
        ),
    ],
)
def test_iterates_whose_exact_terms_are_awkward(text, method, iterations, until, expected):
    curves = solved(text, method, until, iterations=iterations)
    assert curves["I"][-1] == pytest.approx(expected, rel=1e-6)


@pytest.mark.parametrize("method", ["vim", "ivim", "jvim", "dtm", "hpm"])
def test_iterate_zero_is_flat(method):
    assert (solved(SIR, method, 10, iterations=0).values[0].T == [0.99, 0.01, 0]).all()


def test_a_diverging_iterate_is_followed():
    assert 1e13 < np.abs(solved(paper_model("seiqr"), "vim", 60).values).max() < 1e15


def test_stages_restart_every_iterate_and_the_last_may_be_short():
    curves = solved("y' = -y; y(0) = 1", "mvim", 1.25, iterations=1, stage=0.5, every=0.25,
                    every_iterate=True)  # fmt: skip
    assert (curves.borders.tolist(), curves.counts) == ([0, 0.5, 1, 1.25], (1, 1, 1))
    assert curves.values[0, 0] == pytest.approx([1, 1, 0.5, 0.5, 0.25, 0.25])
    assert curves.values[1, 0] == pytest.approx([1, 0.75, 0.5, 0.375, 0.25, 0.1875])


def test_residuals():
    curves = solved("y' = -y; y(0) = 1", "vim", 3, iterations=2, every_iterate=True, residuals=True)
    t = curves.times
    assert curves.residuals[:, 0] == pytest.approx(np.array([t**0, -t, t**2 / 2]), abs=1e-10)


def test_the_residual_is_taken_on_the_right_side_of_a_border():
    text = "y' = if(t > 1, 5, 1); y(0) = 0"
    curves = solved(text, "vim", 2, iterations=1, every=0.5, residuals=True)
    assert np.abs(curves.residuals).max() < 1e-10


def test_shown_quantities():
    model = parse_model(
        SIR + "N = S + I + R; half = g/2; share = R/(R + 0*S); late = if(t > 1, t, 0)"
    )
    settings = settings_for("jvim", 2, every=1, tolerance=1e-9)
    curves = trace(model, settings, show=("N", "half", "share", "late", "b"))
    expected = [[1, 1, 1], [0.05] * 3, [np.nan, 1, 1], [0, 0, 2], [0.3] * 3]
    assert curves.values[-1] == pytest.approx(np.array(expected), nan_ok=True)
    with pytest.raises(InputError, match="no quantity “M”"):
        trace(model, settings, show=("M",))


@pytest.mark.parametrize("method", ["jvim", "rk4", "reference"])
def test_times_in_any_order_and_past_the_end(method):
    times = np.array([3.0, 0, 1, 1, 0.123])
    curves = accurately("y' = -y; y(0) = 1", method, 2, times=times)
    assert curves["y"] == pytest.approx(np.exp(-times), rel=1e-9)
    with pytest.raises(InputError, match="before the start"):
        accurately("y' = -y; y(0) = 1", method, 2, times=-times)


def test_the_grid_holds_both_ends_and_exact_decimals():
    assert output_times(settings_for("vim", 1, every=0.3)).tolist() == [0, 0.3, 0.6, 0.9, 1]
    assert output_times(settings_for("vim", 1, every=5)).tolist() == [0, 1]


def test_options_that_a_method_lacks_are_ignored():
    plain = solved(SIR, "dtm", 5)
    assert (
        solved(SIR, "dtm", 5, sequential=True, first_guess=(("S", "t"),))["S"] == plain["S"]
    ).all()


def test_plans_for_the_exact_engine():
    model = parse_model("y' = if(y < 1, 1, 2); y(0) = 0")
    assert has_switches(model)
    assert not has_switches(parse_model(PULSE))
    borders, counts = stage_plan(model, settings_for("mvim", 2, stage="4/3", iterations=2))
    assert (list(map(str, borders)), counts) == (["0", "1", "4/3", "2"], (2, 2, 2))
    assert first_switch(model, settings_for("vim", 2, iterations=2), 1) == pytest.approx(1)


@pytest.mark.parametrize(
    ("method", "options", "message"),
    [
        ("vim", {"every": "1e-15"}, "rows"),
        ("mvim", {"stage": "1e-9"}, "stages"),
        ("rk4", {"step": "1e-12"}, "steps"),
        ("vim", {"every": "1e-6", "iterations": 100, "every_iterate": True}, "numbers"),
        ("vim", {"iterations": 10**6}, "iterations"),
    ],
)
def test_limits_are_refused_at_once(method, options, message):
    with pytest.raises(LimitError, match=message):
        solved(SIR, method, 1, **options)


def test_the_limit_on_time(monkeypatch):
    monkeypatch.setattr(limits, "SOLVING_SECONDS", 0)
    monkeypatch.setattr(pace, "_REPORT_SECONDS", 0)
    with pytest.raises(LimitError, match="has only reached t ="):
        solved(SIR, "mvim", 100, stage=0.01)


def test_multistage_methods_need_a_stage():
    with pytest.raises(InputError, match="Give a stage length or a tolerance"):
        solved(SIR, "mivim", 1)


def test_stages_are_reported_as_they_come_and_a_watcher_can_stop_them(monkeypatch):
    monkeypatch.setattr(pace, "_REPORT_SECONDS", 0)
    monkeypatch.setattr(pace, "_PARTIAL_SECONDS", 0)
    seen = []

    def watch(progress):
        seen.append(progress)
        if progress.text == "Stage 3 of 10":
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        trace(parse_model(SIR), settings_for("mvim", 10, stage=1, every=1), watch=watch)
    assert np.isfinite(seen[-1].partial["I"]).tolist() == [True] * 3 + [False] * 8


def test_a_late_stage_and_an_approximant_start_where_the_cut_iterates_end():
    # Cut after t, each stage is a step of Euler's method, which multiplies y by 9/10.
    model = parse_model("y' = -y; y(0) = 1")
    cut = {"iterations": 3, "highest_power": 1, "stage": 0.1}
    late = solver.iterates(model, "vim", on=61, **cut)["y"].as_sympy()
    assert float(late.subs("t", 6)) == pytest.approx(0.9**60, rel=1e-12)
    curve = solver.solve(model, "vim", until=1, every=0.1, pade=(1, 0), **cut)["y"]
    assert curve == pytest.approx(0.9 ** np.arange(11), rel=1e-12)


@pytest.mark.parametrize("method", ["reference", "rk4"])
def test_rounding_never_carries_a_stepper_off_a_threshold_silently(method):
    # y tends to 1/2 from above, but anything below 1/2 runs away.
    settings = settings_for(method, 100)
    resting = trace(parse_model("y' = -abs(y - 0.5); y(0) = 1"), settings)
    assert abs(resting["y"][-1] - 0.5) < 1e-8 or "rests on a threshold" in " ".join(resting.notes)
    for rate in ("-abs(y - 0.5)/10 - 0.01", "if(y > 0.5, -0.1, 0.1)"):
        passing_or_sliding = trace(parse_model(f"y' = {rate}; y(0) = 1"), settings)
        assert "rests on" not in " ".join(passing_or_sliding.notes)

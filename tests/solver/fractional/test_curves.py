from fractions import Fraction
from math import gamma

import numpy as np
import pytest
from scipy.special import erfcx

from solver.files.opening import open_session
from solver.methods.registry import METHODS as EVERY_METHOD
from solver.model.reading import parse_model
from solver.problems import InputError
from tests.inputs import ROOT, paper_model
from tests.solver.fractional.models import (
    BIRTHS,
    CAPUTO,
    DECAY,
    FORCED,
    KINDS,
    METHODS,
    WITH_JUMP,
    fractional,
    solved,
)

TIMES = np.linspace(0, 2, 9)


@pytest.mark.parametrize("method", METHODS)
def test_iterate_n_of_decay_is_a_partial_sum_and_its_residual_the_last_term(method):
    model = fractional(DECAY, CAPUTO, 0.4)
    curves = solved(model, method, TIMES, every_iterate=True, residuals=True, iterations=6)
    terms = np.array([(-(TIMES**0.4)) ** k / gamma(0.4 * k + 1) for k in range(7)])
    assert curves.values[:, 0] == pytest.approx(terms.cumsum(axis=0), abs=1e-9)
    assert curves.residuals[:, 0] == pytest.approx(terms, abs=1e-8)


def test_a_stage_keeps_the_past():
    curves = solved(
        fractional(DECAY, CAPUTO, 0.5), "mvim", [1.5, 2], iterations=1, stage=Fraction(1)
    )
    t, border = curves.times, 1 - 1 / gamma(1.5)
    past = (np.sqrt(t) - np.sqrt(t - 1)) / gamma(1.5)
    assert curves["y"] == pytest.approx(1 - past - border * np.sqrt(t - 1) / gamma(1.5), abs=1e-10)


@pytest.mark.parametrize("method", METHODS)
def test_stages_converge_to_the_solution_with_memory(method):
    curves = solved(
        fractional(DECAY, CAPUTO, 0.5), method, TIMES, iterations=22, stage=Fraction(1, 2)
    )
    assert curves["y"] == pytest.approx(erfcx(np.sqrt(TIMES)), abs=1e-9)


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("method", METHODS)
def test_a_tolerance_is_met_across_a_kink_and_a_switch(method, kind):
    text = (
        "S' = 0.1 - b*S*I/(1 + I); I' = b*S*I/(1 + I) - min(0.3*I, 0.04); b = if(t < 4, 0.7, 0.2)"
    )
    model, times = fractional(text + "; S(0) = 1; I(0) = 0.05", kind, 0.8), np.linspace(0, 6, 25)
    curves = solved(model, method, times, tolerance=1e-7)
    assert curves.values == pytest.approx(solved(model, "reference", times).values, abs=1e-7)
    assert len(curves.counts) == len(curves.borders) - 1


@pytest.mark.parametrize("method", EVERY_METHOD)
def test_order_1_is_the_ordinary_model(method):
    options = {"stage": Fraction(1)} if EVERY_METHOD[method].needs_stages else {}
    expected = solved(parse_model(BIRTHS), method, TIMES, **options).values
    for kind in KINDS:
        found = solved(fractional(BIRTHS, kind, 1), method, TIMES, **options).values
        assert found == pytest.approx(expected, abs=1e-12)


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("method", [*METHODS, "reference"])
def test_an_order_near_1_is_near_the_ordinary_model(method, kind):
    options = {"every_iterate": True, "iterations": 3, "stage": Fraction(2, 3)}
    expected = solved(parse_model(FORCED), method, TIMES, **options).values
    found = solved(fractional(FORCED, kind, "1 - 1e-10"), method, TIMES, **options).values
    assert found == pytest.approx(expected, abs=1e-8)


def test_newest_values_and_a_first_guess_are_used():
    model = fractional("x' = -x; y' = x; x(0) = 1; y(0) = 0", CAPUTO, 0.5)
    curves = solved(model, "vim", TIMES, iterations=1, sequential=True, first_guess=(("x", "t"),))
    assert curves["x"] == pytest.approx(1 - TIMES**1.5 / gamma(2.5), abs=1e-9)
    assert curves["y"] == pytest.approx(TIMES**0.5 / gamma(1.5) - TIMES**2 / 2, abs=1e-9)


def test_an_iterate_that_overflows_leaves_the_earlier_ones_whole():
    model = fractional("y' = y^2; y(0) = 1", CAPUTO, 0.5)
    curves = solved(model, "vim", [0, 0.01, 30], every_iterate=True, iterations=9)
    assert curves.values[1, 0, -1] == pytest.approx(1 + np.sqrt(30) / gamma(1.5))
    assert np.isfinite(curves["y"]).tolist() == [True, True, False]


@pytest.mark.parametrize(
    ("method", "options", "reason"),
    [
        ("ivim", {}, "ordinary derivative"),
        ("jvim", {}, "ordinary derivative"),
        ("rk4", {}, "ordinary derivative"),
        ("dtm", {"pade": (2, 2)}, "Padé"),
        ("vim", {"highest_power": 3}, "highest power"),
        ("vim", {"tolerance": 1e-6}, "does not converge"),
    ],
)
def test_what_has_no_fractional_meaning_is_refused(method, options, reason):
    with pytest.raises(InputError, match=reason):
        solved(fractional("y' = -5*y; y(0) = 1", WITH_JUMP, 0.5), method, TIMES, **options)


def test_an_iterate_lost_in_rounding_is_left_out():
    curves = solved(fractional(DECAY, CAPUTO, 0.9), "vim", [5, 40], iterations=150)
    assert curves["y"][0] == pytest.approx(0.0452231167, abs=1e-9)
    assert np.isnan(curves["y"][1])
    assert "rounding" in curves.notes[-1]


@pytest.mark.parametrize("method", ["reference", "vim"])
def test_a_condition_on_the_state_switches_where_it_should(method):
    model = fractional("x' = 1; y' = if(x < 1, 1, 3); x(0) = 0; y(0) = 0", CAPUTO, 0.3)
    switch = gamma(1.3) ** (1 / 0.3)
    expected = (TIMES**0.3 + 2 * np.maximum(TIMES - switch, 0) ** 0.3) / gamma(1.3)
    assert solved(model, method, TIMES, iterations=2)["y"] == pytest.approx(expected, abs=1e-8)


def test_one_case_in_eight_billion_is_followed():
    text = "S' = -0.5*S*I/8e9; I' = 0.5*S*I/8e9; S(0) = 7999999999; I(0) = 1"
    curves = solved(fractional(text, CAPUTO, 0.5), "reference", TIMES)
    assert curves["I"] == pytest.approx(erfcx(-0.5 * np.sqrt(TIMES)), rel=1e-8)


@pytest.mark.parametrize("kind", [CAPUTO, WITH_JUMP])
def test_the_2020_model_is_an_example_in_both_forms(kind):
    model = parse_model(open_session(ROOT / f"resources/examples/travel-{kind}.epiterate").text)
    assert model.derivative.kind == kind
    assert model.rates() == paper_model("travel").rates()
    expected = solved(model, "reference", TIMES).values
    assert solved(model, "vim", TIMES, iterations=40).values == pytest.approx(expected, abs=1e-6)


@pytest.mark.parametrize("every_iterate", [False, True])
def test_a_tolerance_keeps_a_jump_at_the_very_end(every_iterate):
    model = fractional(f"{DECAY}; at t = 1: y = y + 2", CAPUTO, 0.5)
    curves = solved(model, "vim", [0, 1], every_iterate, residuals=True, tolerance=1e-8)
    assert curves.values[-1, 0] == pytest.approx([1, 2.4275835762])

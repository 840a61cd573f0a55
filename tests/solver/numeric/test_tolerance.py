import gc
import math
import weakref

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from solver.model.reading import parse_model
from solver.problems import InputError, LimitError
from solver.solving.curves import trace
from tests.inputs import SIR
from tests.solving import ROBERTSON, accurately, scaled_error, settings_for, solved

ITERATING = ["vim", "ivim", "jvim", "dtm", "adm", "hpm"]
# The multiple of the tolerance that docs/methods.md promises.
MULTIPLE = 10

MODELS = {
    "a billionth": SIR + "X' = 1e-9*I*(2 + sin(3*t)) - X; X(0) = 0",
    "one case in a billion": "S -> I : S*(1 - exp(-I/2)); I -> : I/10; S(0) = 1; I(0) = 1e-9",
    "cycles": "x' = x - x*y; y' = x*y - y; x(0) = 3; y(0) = 1",
    "a long chain": "x0' = -x0; x0(0) = 1\n"
    + "\n".join(f"x{k}' = x{k - 1} - x{k}; x{k}(0) = 0" for k in range(1, 40)),
    "a threshold": SIR.replace("b = 0.3", "b = if(I > 0.1, 0.2, 0.3)"),
    "a fractional power": "S -> I : S*I^0.8; I -> R : I/5; S(0) = 1; I(0) = 1e-4; R(0) = 0",
}


@pytest.mark.parametrize("name", MODELS)
def test_each_compartment_meets_the_tolerance(name):
    model = parse_model(MODELS[name])
    truth = solved(model, "reference", 80).values
    for method in ITERATING:
        for tolerance in (1e-3, 1e-6, 1e-10):
            curves = solved(model, method, 80, tolerance=tolerance)
            assert scaled_error(curves.values, truth) < MULTIPLE * tolerance, (method, tolerance)


# Each factor is bounded while the compartments sum to a few, so no solution blows up.
FACTORS = (
    "1",
    "{}",
    "{}^2",
    "{0}/(0.1 + {0})",
    "exp(-3*{})",
    "sqrt(0.01 + {})",
    "(1 + sin(t)*{}/7)",
)


@st.composite
def flow_models(draw):
    """A ring of nonlinear flows with some shortcuts. Starts differ by up to six decades."""
    names = [f"x{k}" for k in range(draw(st.integers(2, 6)))]
    name = st.sampled_from(names)
    shortcuts = draw(st.lists(st.permutations(names).map(lambda order: order[:2]), max_size=3))
    lines = [f"{x}(0) = 1e-{draw(st.integers(0, 6)) if k else 0}" for k, x in enumerate(names)]
    for source, target in [*zip(names, names[1:] + names[:1], strict=True), *shortcuts]:
        factor = draw(st.sampled_from(FACTORS)).format(draw(name))
        lines.append(f"{source} -> {target} : {draw(st.integers(1, 40))}/20*{source}*{factor}")
    return "\n".join(lines)


@given(flow_models(), st.integers(1, 60), st.integers(3, 10))
def test_random_nonlinear_models_meet_the_tolerance(text, until, digits):
    model, tolerance = parse_model(text), 10.0**-digits
    truth = solved(model, "reference", until).values
    for method in ("mvim", "mivim", "jvim", "dtm"):
        curves = solved(model, method, until, tolerance=tolerance)
        assert scaled_error(curves.values, truth) < MULTIPLE * tolerance, method


def test_curves_are_freed_without_a_garbage_collection():
    solved(SIR, "ivim", 100, tolerance=1e-6)
    gc.disable()
    try:
        values = weakref.ref(solved(SIR, "ivim", 100, tolerance=1e-6).values.base)
        assert values() is None
    finally:
        gc.enable()


def test_what_was_picked_is_shown_and_gives_the_same_iterates():
    curves = solved(SIR, "ivim", 100, tolerance=1e-9, every_iterate=True)
    assert len(curves.borders) == len(curves.counts) + 1 > 2
    assert len(curves.values) == max(curves.counts) + 1
    first = curves.times[curves.times < curves.borders[1]]
    options = {"iterations": curves.counts[0], "times": first, "every_iterate": True}
    fixed = solved(SIR, "ivim", curves.borders[1], **options).values
    assert np.abs(curves.values[: len(fixed), :, : len(first)] - fixed).max() < 1e-5


@pytest.mark.parametrize("method", ["jvim", "reference"])
def test_robertson(method):
    # The values at t = 40 and t = 1e11 are those of Hairer and Wanner's test problem ROBER.
    curves = accurately(ROBERTSON, method, 10**11, times=np.array([40, 1000, 1e11]))
    assert curves["a"] == pytest.approx([0.7158270687, 0.3368745307, 2.08334015e-8], rel=1e-7)
    assert curves["b"][0] == pytest.approx(9.185534765e-6, rel=1e-8)
    assert len(curves.counts) < 200


@pytest.mark.parametrize("method", ["vim", "ivim", "dtm"])
def test_other_methods_say_that_the_model_is_stiff(method):
    with pytest.raises(LimitError, match=r"stiff.*JVIM"):
        solved(ROBERTSON, method, 1000, tolerance=1e-6)
    assert "JVIM" in solved(ROBERTSON, method, 5, tolerance=1e-6).notes[0]


def test_a_long_run_that_is_not_stiff_gets_no_such_advice():
    curves = solved(MODELS["cycles"], "vim", 2000, tolerance=1e-9)
    assert len(curves.counts) > 1000
    assert not curves.notes


@pytest.mark.parametrize("method", ["vim", "jvim", "dtm", "reference"])
@pytest.mark.parametrize(
    ("rate", "message"),
    [
        ("y^2/2", "blows up at t = 2: y"),
        ("exp(y - 1)", "blows up at t = 1: y"),
        ("1/(t - 1.5)", "blows up at t = 1.5: y"),
        ("-1/y", "ends at t = 0.5: the rate of y"),
        ("sqrt(1 - t)", "ends at t = 1: the rate of y"),
    ],
)
def test_a_solution_that_ends_gives_the_time(method, rate, message):
    with pytest.raises(InputError, match=message):
        accurately(f"y' = {rate}; y(0) = 1", method, 3)


def test_the_curve_up_to_a_blow_up_is_handed_over():
    seen, settings = [], settings_for("jvim", 2, every=0.4, tolerance=1e-9)
    with pytest.raises(InputError):
        trace(parse_model("y' = y^2; y(0) = 1"), settings, watch=seen.append)
    expected = [1, 1 / 0.6, 5, np.nan, np.nan, np.nan]
    assert seen[-1].partial["y"] == pytest.approx(expected, nan_ok=True)


@pytest.mark.parametrize("method", ["vim", "ivim", "jvim", "reference"])
@pytest.mark.parametrize(
    ("text", "until", "expected"),
    [
        ("y' = if(t < 100, -1, 1)*y; y(0) = 1", 200, 1),
        ("y' = -sqrt(y); y(0) = 1", 3, 0),
        ("y' = sqrt(t); y(0) = 0", 4, 16 / 3),
        ("y' = t^30; y(0) = 0", 1, 1 / 31),
        ("y' = 1 + sqrt(y); y(0) = 0", 2 - 2 * math.log(2), 1),
        (SIR + "y' = S + I + R - 1; y(0) = 0", 100, 0),
    ],
    ids=["comes back", "empties", "root of t", "flat start", "root of y", "only rounding"],
)
def test_solutions_at_the_edge_of_zero(method, text, until, expected):
    assert accurately(text, method, until)["y"][-1] == pytest.approx(expected, rel=1e-9, abs=1e-11)


@pytest.mark.parametrize("method", ITERATING)
@pytest.mark.parametrize("tolerance", [1e-3, 1e-6, 1e-10, 1e-12])
def test_a_compartment_that_fades_far_comes_back_within_the_tolerance(method, tolerance):
    curves = solved("y' = if(t < 170, -1, 1)*y; y(0) = 1", method, 340, tolerance=tolerance)
    assert abs(curves["y"][-1] - 1) < MULTIPLE * tolerance


def test_the_extremes_of_interval_and_tolerance():
    curves = solved("y' = 2 - y; y(0) = 1", "jvim", 10**90, tolerance=1e-20)
    assert curves["y"][1:] == pytest.approx(2, rel=1e-13)
    assert "no tolerance below 1e-14" in curves.notes[0]


def test_no_infection_stays_none():
    assert not solved(SIR.replace("I(0) = 0.01", "I(0) = 0"), "jvim", 1000, tolerance=1e-9)[
        "I"
    ].any()


def test_a_series_that_does_not_exist_is_refused():
    with pytest.raises(InputError, match="cannot leave t = 0"):
        accurately("y' = sqrt(t); y(0) = 0", "dtm", 1)


def test_the_reference_gives_up_early_where_the_end_is_out_of_reach(monkeypatch):
    monkeypatch.setattr("solver.numeric.reference._LAP", 200)
    model = parse_model("x' = 1e7*y; y' = -1e7*x; x(0) = 1; y(0) = 0")
    with pytest.raises(LimitError, match=r"Past t = \d[.\d]*e-06, the reference needs more"):
        solved(model, "reference", 10)

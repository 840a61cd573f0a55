from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from solver.analysis.analysis import Analysis
from solver.analysis.pages import written
from solver.analysis.steady.bifurcation import Bifurcation
from solver.analysis.steady.stability import hurwitz_determinants
from solver.analysis.structure.region import leaks_of
from solver.model.changes import with_derivative
from solver.model.evaluation import evaluate
from solver.model.reading import parse_model
from solver.notation.plain import blocks_text
from solver.progress import unwatched
from solver.settings import Settings
from solver.solving.curves import reference_curves
from tests.inputs import SIR, paper_model
from tests.solver.analysis.textbook import BACKWARD, DEFINED, UNDEFINED


def found(text):
    return Analysis(parse_model(text)).equilibria().found


def test_seiqr():
    free, endemic = Analysis(paper_model("seiqr")).equilibria().found
    assert (free.kind, free.stability.verdict) == ("disease-free", "unstable")
    assert endemic.state == pytest.approx([51 / 56, 75 / 1904, 45 / 1904, 75 / 3808, 25 / 3808])
    expected = [-0.04709, -0.28065, -0.3, -0.4, -0.75668]
    assert endemic.stability.eigenvalues == pytest.approx(expected, abs=6e-6)
    assert endemic.stability.verdict == "stable"


def test_the_seven_compartment_model():
    analysis = Analysis(paper_model("seven"))
    (only,) = analysis.equilibria().found
    (total,) = analysis.totals
    assert only.state == pytest.approx([1, 0, 0, 0, 0, 0, 0])
    assert (total.start, total.bound, total.starts_outside) == (1592, pytest.approx(1), True)


@pytest.mark.parametrize("extra", ["", "X' = 0; X(0) = 0"])
def test_sir_has_a_continuum(extra):
    equilibria = Analysis(parse_model(SIR + extra)).equilibria()
    (line,) = equilibria.found
    assert (line.dimension, line.present, equilibria.is_complete) == (1, (0, 2), True)
    assert line.state[:3] == pytest.approx([1, 0, 0])


def test_within_the_conserved_total():
    text = "S -> I : b*S*I; I -> R : g*I; R -> S : w*R; b = 0.003; g = 0.1; w = 0.1"
    _, endemic = found(f"{text}; S(0) = 90; I(0) = 5; R(0) = 5")
    assert endemic.state == pytest.approx([100 / 3] * 3)
    assert (len(endemic.stability.eigenvalues), endemic.stability.verdict) == (2, "stable")


def test_a_death_count_does_not_hide_the_endemic_state():
    _, endemic = found(DEFINED["births and a death count"][0])
    assert endemic.state[:2] == pytest.approx([30, 70 / 6])
    assert endemic.growing == (2,)


def test_sizes_far_apart():
    text = """S' = m*N - m*S - b*S*I/N; I' = b*S*I/N - (g + m)*I; R' = g*I - m*R; N = S + I + R
    m = 1/25550; b = 1.5; g = 0.1; S(0) = 8e9; I(0) = 0; R(0) = 0"""
    r0 = 1.5 / (0.1 + 1 / 25550)
    assert found(text)[1].state[:2] == pytest.approx([8e9 / r0, 8e9 * (r0 - 1) / 25550 / 1.5])


@pytest.mark.parametrize(
    ("text", "states", "verdicts"),
    [
        ("x' = x*(1 - x) - 0.09; x(0) = 0.5", [[0.1], [0.9]], "unstable stable"),
        ("x' = x*log(5/x); x(0) = 1", [[5]], "stable"),
        ("x' = 1; x(0) = 1", [], ""),
        (UNDEFINED["Lotka-Volterra"][0], [[3, 2], [0, 0]], "undecided unstable"),
    ],
)
def test_models_without_infection(text, states, verdicts):
    equilibria = found(text)
    assert np.array([each.state for each in equilibria]) == pytest.approx(np.array(states))
    assert [each.stability.verdict for each in equilibria] == verdicts.split()


def test_hurwitz_determinants_of_a_cubic():
    assert hurwitz_determinants(np.array([1.0, 6, 11, 6])) == pytest.approx([6, 60, 360])


def test_a_backward_bifurcation_is_seen():
    analysis = Analysis(parse_model(BACKWARD))
    assert [e.stability.verdict for e in analysis.equilibria().found] == [
        "stable",
        "unstable",
        "stable",
    ]
    assert "Backward bifurcation" in blocks_text(written("Bifurcation", analysis).blocks)
    # With x = bI, the endemic states have b = x + 1.01(sx + 0.22)/(sx + 0.04), least at the fold.
    x = np.linspace(0, 5, 100_001)
    fold = (x + 1.01 * (0.1 * x + 0.22) / (0.1 * x + 0.04)).min()
    diagram = Bifurcation(analysis.model, "b", 1, 8, unwatched)
    assert diagram.changes == pytest.approx([fold, 1.01 * 0.22 / 0.04], rel=1e-4)


def test_a_forward_bifurcation_is_not_called_backward():
    text = blocks_text(written("Bifurcation", Analysis(paper_model("seiqr"))).blocks)
    assert "0.255" in text
    assert "Backward" not in text


def spiral(real, imaginary):
    """Eigenvalues real ± i·imaginary at (1, 1)."""
    return parse_model(
        f"x' = a*(x - 1) - w*(y - 1); y' = w*(x - 1) + a*(y - 1); a = {real}; w = {imaginary}\n"
        "x(0) = 1.1; y(0) = 1"
    )


@pytest.mark.parametrize(
    ("kind", "order", "verdict"),
    [
        ("caputo", 0.45, "stable"),
        ("caputo", 0.55, "unstable"),
        ("caputo-fabrizio", 0.4, "stable"),
        ("caputo-fabrizio", 0.6, "unstable"),
        ("caputo", 1, "unstable"),
    ],
)
def test_fractional_stability_is_what_the_solution_does(kind, order, verdict):
    model = with_derivative(spiral(1, 1), kind, order)
    (centre,) = Analysis(model).equilibria().found
    assert centre.stability.verdict == verdict
    distance = np.hypot(
        *reference_curves(model, Settings(until=Fraction(12))).values[-1, :, -1] - 1
    )
    assert (distance < 0.1) == (verdict == "stable")


def test_what_has_no_fractional_meaning_is_refused_with_the_reason():
    analysis = Analysis(with_derivative(parse_model(SIR), "caputo-fabrizio", 0.8))
    pages = {
        title: blocks_text(written(title, analysis).blocks)
        for title in ("Region", "Outbreak", "Phase plane", "Equilibria")
    }
    assert "not made for the Caputo–Fabrizio" in pages["Region"]
    assert "never leave" not in pages["Region"]
    assert "never leave" in blocks_text(written("Region", Analysis(parse_model(SIR))).blocks)
    assert "No final size" in pages["Outbreak"]
    assert "whole past" in pages["Phase plane"]
    assert "determinant" not in pages["Equilibria"]


@pytest.mark.parametrize(
    ("name", "bounds"),
    [
        ("water", [100, 1000]),
        ("limited treatment", [100]),
        ("bracketed", [1]),
        ("growing population", [None]),
    ],
)
def test_bounds(name, bounds):
    assert [
        total.bound for total in Analysis(parse_model(DEFINED[name][0])).totals
    ] == pytest.approx(bounds)


def test_a_constant_loss_can_make_a_compartment_negative():
    assert not leaks_of(Analysis(parse_model(SIR)).structure)
    (leak,) = leaks_of(Analysis(parse_model(SIR + "S -> R : 0.01")).structure)
    assert (leak.term.equation, leak.is_real) == (0, True)


def test_the_order_is_swept_like_any_parameter():
    model = with_derivative(spiral(1, 1), "caputo", 0.9)
    assert Bifurcation(model, "alpha", 0.2, 1, unwatched).changes == pytest.approx([0.5], abs=1e-4)


ENDS = st.sampled_from(["X", "Y", "Z", ""])
FACTORS = st.sampled_from(["1", "0", "2", "X", "Y", "Z", "(1 - X)", "Y/(2 + Y)", "min(Z, 1)"])


@given(st.lists(st.tuples(ENDS, ENDS, FACTORS), max_size=6), st.sampled_from([-1, 0, 0.3, 50]))
def test_whatever_is_called_an_equilibrium_is_feasible_and_at_rest(flows, start):
    lines = [f"{a} -> {b} : {a or 1}*{factor}" for a, b, factor in flows if a != b]
    lines.append(f"X' = 0; Y' = 0; Z' = 0; X(0) = 1; Y(0) = {start}; Z(0) = 0")
    model = parse_model("\n".join(lines))
    for each in Analysis(model).equilibria().found:
        values = dict(zip(model.names, each.state.tolist(), strict=True))
        rates = [evaluate(model.rates()[name], values) for name in model.names]
        assert each.state.min() >= 0
        assert abs(np.delete(rates, list(each.growing))).max() <= 1e-8 * (1 + each.state.max()) ** 2


CONSTANT_CARE = """
S' = 10 - 0.1*S - 0.01*S*I; I' = 0.01*S*I - 0.3*I - if(I > 0, 1, 0); S(0) = 80; I(0) = 10
"""


@pytest.mark.parametrize(
    ("text", "bounds"),
    [
        (DEFINED["foxes that crowd each other"][0], [0.5 / 0.25]),
        (DEFINED["Ross"][0], [1, 1]),
        (CONSTANT_CARE, [10 / 0.1]),
        ("x' = x*(x - 1)*(1 - x/7); x(0) = 2", [7]),
        ("x' = x*(1 - x)*(2 - x); x(0) = 3", [None]),
        (UNDEFINED["Lotka-Volterra"][0], [None]),
    ],
)
def test_bounds_of_totals_that_are_not_linear(text, bounds):
    assert [total.bound for total in Analysis(parse_model(text)).totals] == bounds


def test_a_rate_that_jumps_at_an_equilibrium_leaves_it_undecided():
    found = Analysis(parse_model(CONSTANT_CARE)).equilibria().found
    assert [each.stability.verdict for each in found] == ["undecided", "unstable", "stable"]


def test_a_loss_that_is_cancelled_is_no_leak():
    assert not leaks_of(Analysis(parse_model(DEFINED["maternal immunity"][0])).structure)

import numpy as np
import pytest
from scipy.integrate import solve_ivp

from solver.analysis.diagram.scaling import droppable, scaled, suggested_sizes, without
from solver.model.evaluation import evaluate
from solver.model.parsing import parse_expression
from solver.model.reading import parse_model
from solver.model.resolving import system_of
from solver.model.writing import expression_text, model_text
from solver.problems import InputError
from tests.inputs import SIR

GIVENS = "; S(0) = 90; I(0) = 7; R(0) = 3; b = 0.3; g = 0.1; m = 0.02; A = 5"
NAMES = {"S", "I", "R", "A", "m", "N", "t"}


def equations(model):
    return [expression_text(rate) for rate in model.rates().values()]


def at_time_5(model):
    system = system_of(parse_model(model_text(model)))

    def rates(t, state):
        values = {**system.values, **dict(zip(system.names, state, strict=True)), "t": t}
        return [float(evaluate(rate, values)) for rate in system.rates]

    start = np.array(system.start_values, dtype=float)
    return solve_ivp(rates, (0, 5), start, method="DOP853", rtol=1e-10, atol=1e-12).y[:, -1]


def test_the_2021_paper_scales_by_births_over_deaths():
    model = parse_model("S' = A - m*S - b*S*I; I' = b*S*I - (g + m)*I; R' = g*I - m*R" + GIVENS)
    size = suggested_sizes(model)[0]
    assert expression_text(size) == "A/m"
    assert equations(scaled(model, size))[0] == "m - m*S - A*b*S*I/m"
    assert system_of(scaled(model, size)).start_values[0] == pytest.approx(90 * 0.02 / 5)


@pytest.mark.parametrize("size", ["A/m", "100", "A + m", "N", "S + I + R", "S + I"])
@pytest.mark.parametrize(
    "text",
    [
        "S' = m*N - b*S*I/N - m*S; I' = b*S*I/N - (g + m)*I; R' = g*I - m*R; N = S + I + R",
        "-> S : A; S -> I : k*S; I -> R : min(A, g*I); I -> : m*I^2; k = b*I/(1+I); N = S+I+R",
    ],
)
def test_the_scaled_model_gives_the_shares(text, size):
    model = parse_model(text + GIVENS)
    people = at_time_5(model)
    values = {**system_of(model).values, **dict(zip("SIR", people, strict=True)), "N": sum(people)}
    formula = parse_expression(size, NAMES)
    shares = people / float(evaluate(formula, values))
    assert at_time_5(scaled(model, formula))[:3] == pytest.approx(shares, rel=1e-7)


def test_a_conserved_total_cancels():
    text = "S' = m*N - b*S*I/N - m*S; I' = b*S*I/N - (g + m)*I; R' = g*I - m*R; N = S + I + R"
    result = scaled(parse_model(text + GIVENS), parse_expression("N", NAMES))
    assert equations(result) == ["m - b*S*I - m*S", "b*S*I - (g + m)*I", "g*I - m*R"]


@pytest.mark.parametrize("size", ["S*I", "t + 1", "0", "S + S"])
def test_other_sizes_are_refused(size):
    with pytest.raises(InputError, match="population size"):
        scaled(parse_model(SIR), parse_expression(size, NAMES))


def test_only_an_unread_compartment_can_be_dropped():
    model = parse_model("S -> I : b*S*I/100; I -> R : g*I; R -> : m*R; share = R/100" + GIVENS)
    assert droppable(model) == ("R",)
    assert at_time_5(without(model, "R")) == pytest.approx(at_time_5(model)[:2], rel=1e-8)
    assert droppable(parse_model("S -> I : b*S*I/N; I -> R : g*I; N = S + I + R" + GIVENS)) == ()

import numpy as np
import pytest
import sympy

import solver
from solver.analysis.diagram.editing import without_arrow
from solver.analysis.diagram.flows import flows_of
from solver.fitting.choices import with_estimates
from solver.fitting.fit import fit
from solver.model.reading import parse_model
from solver.model.renaming import rename_in_text
from solver.model.resolving import system_of
from solver.model.writing import model_text
from solver.session.observations import Data, Free, Observations, Observed, Series
from solver.session.session import Session

SI = "S' = -b*S*I/N; I' = b*S*I/N; b = 0.5; N = 100; I(0) = 4; S(0) = N - I(0)"
T = np.arange(1.0, 11)


def logistic(start):
    return 100 / (1 + (100 / start - 1) * np.exp(-T / 2))


def starts(text):
    return system_of(parse_model(text)).start_values


def observing(quantity, values):
    data = Data("", (Series("y", tuple(T), tuple(values)),))
    return Observations(data, observed=(Observed("y", quantity),), free=(Free("I"),))


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (SI, (96, 4)),
        (SI + "; I0 = 7; I_start = 8", (96, 4)),
        ("x' = 0; y' = 0; z' = 0; x(0) = 2 y(0); y(0) = z(0.0) + 1; z(0) = 3", (8, 4, 3)),
        ("x' = 0; y' = 0; x(0) = k; k = 2 + t; y(0) = x(0) + k(0)", (2, 4)),
        ("x' = 0; x(0) = k(0); k = 5", (5,)),
    ],
)
def test_a_start_reads_other_starts(text, expected):
    assert starts(text) == expected


def test_a_moving_total_at_the_start_stays_as_it_was():
    model = parse_model("x' = -N(0); y' = -y; N = x + y + t; x(0) = 3; y(0) = 1")
    assert solver.solve(model, until=2, every=1)["x"] == pytest.approx([3, -1, -5])


def test_a_new_start_moves_whatever_reads_it():
    curves = solver.solve(parse_model(SI), until=10, every=1, set={"I": 20}, tolerance=1e-10)
    assert curves["I"][1:] == pytest.approx(logistic(20), rel=1e-8)


def test_a_new_value_may_read_a_start():
    model = parse_model("x' = 0; y' = 0; x(0) = 1; y(0) = 2")
    assert solver.solve(model, until=1, set={"x": "5*y(0)", "y": 3})["x"][0] == 15


@pytest.mark.parametrize(("before", "after"), [("2 + t", "7"), ("2", "7 + t"), ("t", "7*y")])
def test_a_new_formula_changes_its_value_at_the_start(before, after):
    model = parse_model(f"x' = k(0); y' = 1; x(0) = 0; y(0) = 1; k = {before}")
    assert solver.solve(model, until=2, set={"k": after})["x"][-1] == pytest.approx(14)


def test_a_symbolic_start_reaches_whatever_reads_it():
    first = solver.iterates(parse_model(SI), "vim", iterations=0, symbolic="I")
    assert first["S"].as_sympy() == 100 - sympy.Symbol("I0")


def test_a_fit_moves_whatever_reads_the_start():
    found = fit(parse_model(SI), observing("I", logistic(9)))
    assert found.values == pytest.approx({"I": 9}, rel=1e-6)
    applied = with_estimates(Session(SI), found.values)
    assert starts(applied.text) == pytest.approx((91, 9), rel=1e-6)


def test_an_observed_quantity_reads_a_start_that_is_being_fitted():
    model = parse_model("I' = 0.5*I*(1 - I/100); I(0) = 4")
    found = fit(model, observing("I - I(0)", logistic(9) - 9))
    assert found.values == pytest.approx({"I": 9}, rel=1e-6)


def test_the_text_survives_writing_and_renaming():
    assert parse_model(model_text(parse_model(SI))) == parse_model(SI)
    assert rename_in_text(SI, "I", "J").endswith("S(0) = N - J(0)")


def test_an_edit_in_the_diagram_keeps_a_start_as_it_was_typed():
    text = "x' = -x/N(0) - x; y' = x/N(0); N = x + y; x(0) = 3; y(0) = 1"
    (outflow,) = (flow for flow in flows_of(parse_model(text)) if flow.target is None)
    assert without_arrow(text, outflow).startswith("x' = -x/N(0);")


def test_a_first_guess_does_not_take_a_start_for_a_product():
    with pytest.raises(solver.InputError, match="cannot read b at t = 0"):
        solver.solve(parse_model(SI), "vim", until=1, first_guess={"I": "4 + b(0)*t"})

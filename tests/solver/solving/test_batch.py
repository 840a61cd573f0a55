import numpy as np
import pytest

from solver.model.reading import parse_model
from solver.problems import InputError
from solver.solving.batch import solve_batch

TIMES = np.array([2.0, 0, 0.5, 1])


def test_parameters_reach_derived_constants_and_start_values():
    model = parse_model("y' = -k*y; z' = 0; k = 2*h; h = 1; y(0) = 3*h; z(0) = 0")
    values = np.column_stack((np.linspace(0.1, 3, 40), np.arange(40)))
    results = solve_batch(model, ["h", "z"], values, TIMES, 1e-10)
    h = values[:, :1]
    assert results[:, 0] == pytest.approx(3 * h * np.exp(-2 * h * TIMES), rel=1e-8)
    assert (results[:, 1] == values[:, 1:]).all()


@pytest.mark.parametrize(
    "text",
    [
        "y' = if(t < c, 0, 1); y(0) = 0",
        "y' = if(x < c, 0, 1); x' = 1; x(0) = 0; y(0) = 0",
        "y' = max(0, t - c)/max(t - c, 1e-12); y(0) = 0",
        "y' = x; x' = 0; at t = c: x = 1; x(0) = 0; y(0) = 0",
        "y' = r; r = 0; at t = c: r = 1; y(0) = 0",
    ],
)
def test_a_varied_parameter_moves_a_switch(text):
    starts = np.array([[0.2], [0.7], [1.9], [5]])
    results = solve_batch(parse_model(text + "; c = 1"), ["c"], starts, TIMES)
    assert results[:, 0] == pytest.approx(np.maximum(TIMES - starts, 0), abs=1e-9)


def test_a_set_that_sticks_to_a_threshold_slides():
    model = parse_model("y' = if(y > c, -1, 1); y(0) = 0; c = 1")
    results = solve_batch(model, ["c"], np.array([[0.75], [9]]), TIMES)
    assert results[:, 0] == pytest.approx(np.minimum(TIMES, [[0.75], [9]]), abs=1e-7)


def test_a_set_that_fails_is_nan_and_leaves_the_others_right():
    model = parse_model("y' = a*y^2; y(0) = 1; a = 0")
    results = solve_batch(model, ["a"], np.array([[1], [np.nan], [-1]]), TIMES)
    assert np.isnan(results[:2]).all()
    assert results[2, 0] == pytest.approx(1 / (1 + TIMES))


def test_an_unknown_name_is_refused():
    with pytest.raises(InputError, match="“q” is not a constant"):
        solve_batch(parse_model("y' = -y; y(0) = 1"), ["q"], np.ones((1, 1)), TIMES)

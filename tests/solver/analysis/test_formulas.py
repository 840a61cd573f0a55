import time
from importlib import import_module

import pytest

from solver.analysis.analysis import Analysis
from solver.analysis.pages import written
from solver.analysis.structure.tape import value_of
from solver.analysis.symbolic import answers
from solver.analysis.symbolic.budget import within
from solver.analysis.symbolic.census import census_of
from solver.analysis.symbolic.problems import Equations
from solver.model.parsing import parse_expression
from solver.model.reading import parse_model
from solver.notation.plain import blocks_text
from tests.inputs import paper_model
from tests.solver.analysis.textbook import BACKWARD, DEFINED


@pytest.fixture(autouse=True)
def in_this_process(monkeypatch):
    """The same algebra without a process for each model. `within` has its own tests below."""

    def run(target, argument):
        module, function = target.split(":")
        try:
            return getattr(import_module(f"solver.analysis.symbolic.{module}"), function)(argument)
        except ArithmeticError:
            return None

    monkeypatch.setattr(answers, "within", lambda _, tasks, watch: [run(*task) for task in tasks])


def derived(model, *topics):
    analysis = Analysis(model)
    analysis.derive(topics)
    return analysis


def equations(unknowns, *zeros):
    names = tuple(unknowns.split())
    return Equations(names, tuple(parse_expression(zero, names) for zero in zeros))


@pytest.mark.parametrize("name", DEFINED)
def test_every_textbook_model_has_a_formula(name):
    analysis = derived(parse_model(DEFINED[name][0]), "r0")
    formula = analysis.r0_formula()
    assert not formula.has_numbers
    assert value_of(formula.closed, analysis.dynamics.constants) == pytest.approx(DEFINED[name][1])


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("treatment", "b*v/((d + v + r1)*(d + r2) - v*p*r2)"),
        ("leaky waning vaccine", "b/(m + g)*(m + theta + s*phi)/(m + theta + phi)"),
        ("two strains", "L/m*max(b/(g + m), c/(h + m))"),
        ("relapse switched off", "b/g"),
    ],
)
def test_formulas_hold_at_other_values(name, expected):
    analysis = derived(parse_model(DEFINED[name][0]), "r0")
    values = {k: 0.9**n for n, k in enumerate(analysis.dynamics.system.parameters, 1)}
    right = value_of(parse_expression(expected, values), values)
    assert value_of(analysis.r0_formula().closed, values) == pytest.approx(right)


def test_a_rate_of_the_total_puts_parameters_first():
    text = "S' = -b*S*I; I' = b*S*I - d*I; b = 2; d = 1; S(0) = 1; I(0) = 1"
    analysis = derived(parse_model(text), "region")
    assert "dN/dt = -dI" in blocks_text(written("Region", analysis).blocks)


def test_the_seven_compartment_model_in_print():
    analysis = derived(paper_model("seven"), "region", "r0", "equilibria")
    text = "\n".join(
        blocks_text(written(t, analysis).blocks) for t in ("Region", "R0", "Equilibria")
    )
    for part in ("dN/dt = β - μN", "N(0) = 1592", "8913/2044952", "1 feasible", "none is missing"):
        assert part in text


def test_an_endemic_state_is_written_with_r0():
    analysis = derived(parse_model(DEFINED["births and a death count"][0]), "equilibria")
    assert "m/b(R_0 - 1)" in blocks_text(written("Equilibria", analysis).blocks)


def test_two_endemic_states_solve_a_quadratic():
    analysis = derived(parse_model(BACKWARD), "equilibria")
    equilibria = analysis.equilibria()
    assert equilibria.is_complete
    assert [len(analysis.solution_for(e).coefficients) for e in equilibria.found] == [0, 3, 3]


def test_no_promise_is_made_for_a_model_that_is_not_rational():
    analysis = derived(parse_model(DEFINED["exponential incidence"][0]), "equilibria")
    assert "cannot promise" in blocks_text(written("Equilibria", analysis).blocks)


def test_exact_algebra_finds_what_the_search_misses():
    analysis = derived(
        parse_model("x' = (x - 1)*(x - 1.001)*(x - 1.002)*(1e9 - x); x(0) = 1"), "equilibria"
    )
    assert [each.state[0] for each in analysis.equilibria().found] == pytest.approx(
        [1, 1.001, 1.002, 1e9]
    )


def test_equations_that_are_linear_in_nothing():
    census = census_of(equations("x y", "x^2 + y^2 - 5", "x^2*y^2 - 4"))
    assert sorted(set(census.points)) == [(1, 2), (2, 1)]


def test_the_budget_holds_inside_one_call_and_keeps_earlier_results():
    quick = ("census:census_of", equations("x", "x - 2"))
    endless = ("census:census_of", equations("x", "(x^1000)^5 - 3*(x^999)^4 + x^7 - 1"))
    (result,) = within(60, [quick])
    assert result.points == ((2,),)
    started = time.monotonic()
    assert within(0.7, [quick, endless, quick]) in ([], [result])
    assert time.monotonic() - started < 20


def test_a_watcher_stops_the_algebra():
    def stop(progress):
        raise InterruptedError

    with pytest.raises(InterruptedError):
        within(600, [("census:census_of", equations("x", "(x^1000)^5 - x^7 - 1"))], stop)

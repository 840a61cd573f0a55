"""The standard's meaning of each construct, against solutions worked by hand."""

import contextlib
import math
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from solver.files.sbml.reading import read_sbml
from solver.model.reading import parse_model
from solver.model.writing import model_text
from solver.problems import InputError
from solver.settings import Settings
from solver.solving.curves import trace
from tests.sbml_models import Sbml

T = np.linspace(0, 4, 9)


def check(sbml, **expected):
    model = parse_model(model_text(read_sbml(sbml.text().encode(), expected)))
    settings = Settings("jvim", tolerance=1e-10, until=Fraction(4))
    curves = trace(model, settings, T, show=tuple(expected))
    for name, values in expected.items():
        np.testing.assert_allclose(curves[name], values + 0 * T, 1e-7, 1e-8, err_msg=name)


def cell(level=3, version=2, size=2):
    return Sbml(level, version).space("c", size)


def test_a_species_is_a_concentration_unless_it_has_only_substance_units():
    sbml = cell().species("A", initialAmount=6)
    sbml.species("B", initialConcentration=1, hasOnlySubstanceUnits=True)
    sbml.species("X", initialConcentration=5, boundaryCondition=True)
    sbml.reaction("J", {"A": 1, "X": 1}, {"B": 2}, "c*k*A", k=0.5)
    decay = np.exp(-T / 2)
    check(sbml, A=3 * decay, B=2 + 12 * (1 - decay), X=5, J=3 * decay, c=2)


def test_transport_between_spaces_conserves_the_amount():
    sbml = cell().space("d", 8).species("A", initialAmount=2).species("B", "d", initialAmount=0)
    check(sbml.reaction("J", {"A": 1}, {"B": 1}, "c*A"), B=(1 - np.exp(-T)) / 4)


def test_a_species_conversion_factor_replaces_the_models():
    sbml = cell(size=1).parameters(all=3, own=5).species("A", initialAmount=0)
    sbml.species("B", initialAmount=0, conversionFactor="own").model.setConversionFactor("all")
    check(sbml.reaction("J", {"A": 1}, {"B": 1}, "2"), A=-6 * T, B=10 * T)


def test_stoichiometry_may_change():
    old = cell(2, 4).species("A", initialAmount=0).reaction("J", {}, {"A": "time"}, "4")
    check(old, A=T**2)
    new = cell().species("A", initialAmount=0).reaction("J", {}, {"A": "n"}, "4").rate("n", "1")
    check(new, A=2 * T + T**2, n=1 + T)


def test_local_parameters_hide_global_ones_and_each_other():
    sbml = cell(size=1).species("A", initialAmount=0).parameters(k=100)
    sbml.reaction("J", {}, {"A": 1}, "k", k=1).reaction("K", {}, {"A": 1}, "k + J", k=10)
    check(sbml, A=12 * T, k=100)


@pytest.mark.parametrize("grows", [("rate", "1"), ("rule", "2 + time")])
def test_a_growing_space_dilutes_all_but_a_concentration_under_a_rate_rule(grows):
    sbml = cell().species("A", initialConcentration=3).species("R", initialConcentration=1)
    sbml.species("X", initialAmount=4, boundaryCondition=True, constant=True)
    getattr(sbml, grows[0])("c", grows[1]).rate("R", "1").reaction("J", {}, {"A": 1}, "1")
    check(sbml, A=(6 + T) / (2 + T), X=4 / (2 + T), R=1 + T)


def test_a_space_that_jumps_keeps_the_amounts_in_it():
    sbml = cell().species("A", initialConcentration=3).species("R", initialConcentration=1)
    sbml.rate("R", "0").event("time >= 1", {"c": "8"}).event("time >= 3", {"A": "5"})
    check(sbml, A=np.select([T < 1, T < 3], [3, 0.75], 5), R=np.where(T < 1, 1, 0.25))


def test_initial_assignments_read_everything_at_the_start():
    sbml = cell().species("A", initialAmount=6).parameters(p=None, q=None, r=None, k=7)
    sbml.rate("A", "1").rule("r", "A*k + time").start("p", "r + 1").start("q", "p")
    check(sbml.rate("q", "p").event("time > 1", {"k": "0"}), p=22, q=22 + 22 * T, A=3 + T)


def test_rate_of():
    sbml = cell().species("A", initialAmount=2).parameters(p=None, k=1, q=None)
    sbml.reaction("J", {"A": 1}, {}, "c*A").rule("p", "rateOf(A)").rule("q", "rateOf(k)")
    check(sbml, p=-np.exp(-T), q=0)


def test_a_model_needs_no_differential_equation():
    check(Sbml().parameters(p=None, q=4).rule("p", "q*time"), p=4 * T, q=4)


def test_reserved_ids_gain_an_underscore_and_constants_stay_constants():
    sbml = Sbml().parameters(t=2, exp=3, e=5, E=1, p=None, q=None).rate("E", "2e-3*e")
    sbml.rule("p", "t*time + exponentiale").rule("q", "pi").parameters(pi=10)
    check(sbml, t_=2, exp_=3, E=1 + T / 100, p=2 * T + math.e, q=math.pi, pi=10)


FORMULAS = {
    "sec(x) + csc(x) + cot(x)": 1 / math.cos(0.4) + 1 / math.sin(0.4) + 1 / math.tan(0.4),
    "sech(x) + csch(x) + coth(x)": 1 / math.cosh(0.4) + 1 / math.sinh(0.4) + 1 / math.tanh(0.4),
    "arcsin(x) + 2*arccos(x) + arctan(x)": math.asin(0.4) + 2 * math.acos(0.4) + math.atan(0.4),
    "arcsec(y) + 2*arccsc(y) + arccot(y)": math.acos(-0.4) + 2 * math.asin(-0.4) - math.atan(0.4),
    "arcsinh(y) + arccosh(-y) + arctanh(x)": math.asinh(-2.5) + math.acosh(2.5) + math.atanh(0.4),
    "arcsech(x) + arccsch(y) + arccoth(y)": math.acosh(2.5) + math.asinh(-0.4) + math.atanh(-0.4),
    "ln(x) + log10(x) + log(2, x)": math.log(0.4) + math.log10(0.4) + math.log2(0.4),
    "sqrt(x) + root(3, x) + x^y": 0.4**0.5 + 0.4 ** (1 / 3) + 0.4**-2.5,
    "abs(y) + 10*floor(y) + 100*ceil(y)": 2.5 - 30 - 200,
    "quotient(y, x) + rem(y, x)": -6 - 0.1,
    "min(x, y, 1) + max(x) + max(x, y, 1)": -2.5 + 0.4 + 1,
    "factorial(4) + factorial(ceil(10*x))": 48,
    "factorial(ceil(50*x))": math.factorial(20),
    "plus() + times() + plus(x) + times(x, 2, 3)": 3.8,
    "(x > y) + 2*(x < y) + 4*true + 8*false + 16*lt(y, x, 1) + 32*eq(x, x, y)": 21,
    "xor(x, y, 1) + 2*xor(x, y) + 4*implies(0, 0) + 8*and() + 16*or() + 32*not(x)": 13,
    "piecewise(1, x > 1, 2, x, 3) + piecewise(10, y > 0, 20)": 22,
    "avogadro": 6.02214179e23,
    "twice(twice(x)) + delay(x, 0)": 2,
}


@pytest.mark.parametrize("formula", FORMULAS)
def test_operators(formula):
    sbml = Sbml().function("twice", "lambda(y, 2*y)").parameters(x=0.4, y=-2.5, p=None)
    check(sbml.rule("p", formula), p=FORMULAS[formula])


def test_a_sum_of_a_thousand_terms():
    text = Sbml().parameters(x=1, p=None).rule("p", "x + x").text()
    model = read_sbml(text.replace("<plus/>", "<plus/>" + "<ci>x</ci>" * 998).encode())
    assert model_text(model).count("+ x") == 999


def clocked():
    return Sbml().parameters(x=1, a=1, b=2, tau=1).rate("x", "0")


@pytest.mark.parametrize(
    ("trigger", "initially", "fired"),
    [
        ("time >= 1", True, T >= 1),
        ("time > 1", True, T > 1),
        ("2*time - 1 >= 2*tau", True, T >= 1.5),
        ("tau <= time && time < 3", True, T >= 1),
        ("time == 2", True, T >= 2),
        ("time >= 0", False, T >= 0),
        ("time >= 0", True, T < 0),
        ("time > 0", True, T > 0),
        ("time < 1", False, T >= 0),
        ("true", False, T >= 0),
        ("time >= 1 && a == 0", True, T < 0),
        ("piecewise(1, time >= 2, 0) > 0.5", True, T >= 2),
        ("(time >= 1 && time < 2) || time >= 3", True, 1 * (T >= 1) + (T >= 3)),
    ],
)
def test_an_event_fires_when_its_trigger_turns_true(trigger, initially, fired):
    check(clocked().event(trigger, {"x": "x + 1"}, initially=initially, delay="0"), x=1 + fired)


def test_simultaneous_assignments_read_the_values_before():
    sbml = clocked().event("time >= 1", {"a": "b", "b": "a"}).event("time >= 1", {"x": "10*a"})
    check(sbml, a=np.where(T < 1, 1, 2), b=np.where(T < 1, 2, 1), x=np.where(T < 1, 1, 10))


def test_priorities_order_events_that_read_at_execution():
    sbml = clocked().event("time >= 1", {"x": "x + 1"}, early=False, priority="1")
    sbml.event("time >= 1", {"x": "x*10"}, early=False, priority="2")
    check(sbml, x=np.where(T < 1, 1, 11))


def test_an_event_may_set_off_or_cancel_another():
    sbml = clocked().event("time >= 1", {"a": "5"}, priority="2").event("a > 3", {"x": "a + 1"})
    sbml.event("time >= 1 && a < 3", {"b": "0"}, persistent=False, priority="1")
    check(sbml, x=np.where(T < 1, 1, 6), b=2)


def test_an_event_may_move_its_own_time():
    sbml = clocked().event("time >= tau && time < 3.2", {"x": "2*x", "tau": "tau + 1"})
    check(sbml, x=2 ** np.minimum(np.floor(T), 3))


def test_a_parameter_may_record_the_state():
    sbml = Sbml().parameters(x=0, a=0, b=0).rate("x", "1").event("time >= 1", {"a": "x"})
    check(sbml.event("time >= 2", {"b": "a + time"}), a=1 * (T >= 1), b=3 * (T >= 2))


def test_what_has_no_effect_is_named_in_the_description():
    sbml = clocked().parameters(unset=None).event("time < -1", {"x": "0"})
    sbml.model.createConstraint()
    description = read_sbml(sbml.text().encode()).description
    assert all(word in description for word in ("never fires", "constraints", "unset"))


def with_package(name, element):
    namespace = f"http://www.sbml.org/sbml/level3/version1/{name}/version1"
    text = clocked().text().replace("<sbml ", f'<sbml xmlns:p="{namespace}" p:required="false" ')
    return text.replace("</model>", f"<p:{element}/></model>")


def with_algebraic_rule():
    return (
        clocked()
        .text()
        .replace('<rateRule variable="x"', "<rateRule")
        .replace("rateR", "algebraicR")
    )


def bomb():
    entities = "".join(f'<!ENTITY e{n + 1} "{f"&e{n};" * 10}">' for n in range(9))
    return f'<!DOCTYPE sbml [<!ENTITY e0 "ha">{entities}]><sbml>&e9;</sbml>'


def doubling():
    sbml = clocked().function("f0", "lambda(u, u + u)")
    for n in range(40):
        sbml.function(f"f{n + 1}", f"lambda(u, f{n}(f{n}(u)))")
    return sbml.rule("a", "f40(x)").text()


REFUSED = {
    "algebraic rule": with_algebraic_rule,
    "a delay .the event": lambda: clocked().event("time > 1", {"x": "0"}, delay="tau").text(),
    "a delay .the rule for a": lambda: clocked().rule("a", "delay(x, 1)").text(),
    "fast reaction .J": lambda: cell(3, 1).reaction("J", {}, {}, "1", fast=True).text(),
    "package “comp”": lambda: with_package("comp", "listOfSubmodels"),
    "package “fbc”": lambda: with_package("fbc", "listOfObjectives"),
    "triggered by the state": lambda: clocked().event("x > 2", {"a": "0"}).text(),
    "not linear in time": lambda: clocked().event("sin(time) > 0.5", {"a": "0"}).text(),
    "repeats without end": lambda: clocked().event("time > tau", {"tau": "tau + 1"}).text(),
    "gives k no value": lambda: clocked().parameters(k=None).rule("a", "k").text(),
    "undefined id “z”": lambda: clocked().rule("a", "z").text(),
    "infinite": lambda: clocked().parameters(k=math.inf).text(),
    "cycle|circular": lambda: clocked().rule("a", "b").rule("b", "a").text(),
    "too long": doubling,
    "DOCTYPE declaration": bomb,
    "DOCTYPE": lambda: '<!DOCTYPE s [<!ENTITY e SYSTEM "other.xml">]><sbml>&e;</sbml>',
    "nested": lambda: "<sbml>" + "<a>" * 100_000,
    "not SBML": lambda: "<html/>",
    "damaged": lambda: clocked().text()[:-30],
}


@pytest.mark.parametrize("reason", REFUSED)
def test_refusals_name_their_reason(reason):
    with pytest.raises(InputError, match=reason):
        read_sbml(REFUSED[reason]().encode())


def test_a_file_in_another_encoding():
    text = clocked().text().replace("UTF-8", "UTF-16").replace("<model", '<model name="Müller"')
    assert read_sbml(text.encode("utf-16")).description == "Müller"


RICH = (
    cell().species("A", initialAmount=6).species("B", initialConcentration=0).parameters(k=1, p=2)
    .function("f", "lambda(u, piecewise(u, u > 0, 0))").start("p", "A/k").rate("c", "0.1")
    .reaction("J", {"A": 2}, {"B": "n"}, "c*f(A)*q*n", q=0.5)
    .event("time > p", {"k": "k + 1", "A": "B"}, priority="1").text().splitlines()
)  # fmt: skip
LINE = st.integers(0, len(RICH) - 1)


@given(st.lists(st.tuples(LINE, LINE, st.sampled_from(["copy", "drop", "swap"])), max_size=3))
def test_a_mutated_file_gives_a_model_or_our_own_error(mutations):
    lines = list(RICH)
    for target, source, how in mutations:
        lines[target] = "" if how == "drop" else RICH[source] + (RICH[target] * (how == "copy"))
    model = None
    with contextlib.suppress(InputError):
        model = read_sbml("\n".join(lines).encode())
    assert model is None or parse_model(model_text(model)).names == model.names

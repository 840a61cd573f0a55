from fractions import Fraction

import pytest
import sympy

from solver.model.writing import expression_text
from solver.problems import InputError
from tests.inputs import SIR
from tests.solver.exact.reading import T, is_same, iterate, value

CHAIN = "E' = -a*E; I' = a*E - g*I; E(0) = 1; I(0) = 0; a = 0.3; g = 0.2"
EVERYTHING = ("b", "g", "S", "I", "R")
PRESENT = {"b": "0.3", "g": "0.1", "S0": "0.99", "I0": "0.01", "R0": "0"}


def at_present_values(formula, time):
    values = {sympy.Symbol(name): sympy.Rational(text) for name, text in PRESENT.items()}
    return float(formula.as_sympy().xreplace({**values, T: sympy.Rational(time)}).evalf(30))


def test_the_first_iterate_as_papers_print_it():
    found = iterate(SIR, "vim", 1, symbols=EVERYTHING)
    assert is_same(found.formulas["I"], "I0 + (b*S0*I0 - g*I0)*t")
    assert not found.conditions


def test_a_chosen_few():
    assert is_same(iterate(SIR, "vim", 1, symbols=("g",)).formulas["R"], "g*t/100")


def test_rates_that_must_differ_are_stated():
    found = iterate(CHAIN, "ivim", 2, symbols=("a", "g"))
    assert is_same(found.formulas["I"], "a*(exp(-g*t) - exp(-a*t))/(a - g)")
    assert list(map(expression_text, found.conditions)) == ["a != g"]
    assert not found.notes


def test_present_values_that_break_a_condition_get_a_warning():
    found = iterate(CHAIN.replace("0.2", "0.3"), "ivim", 2, symbols=("a", "g"))
    assert "present values break a != g" in found.notes[0]
    assert found.formulas["I"].digits == 10


def test_a_start_symbol_avoids_a_name_that_is_taken():
    found = iterate("S' = -S0*S; S(0) = 1; S0 = 2", "vim", 1, symbols=("S", "S0"))
    assert is_same(found.formulas["S"], "S_0 - S0*S_0*t")
    assert found.notes == ("S_0 stands for S(0).",)


def test_a_derived_constant_follows_the_symbols_that_it_reads():
    found = iterate("y' = c; c = 2*sqrt(a); a = 4; y(0) = a", "vim", 1, symbols=("a",))
    assert is_same(found.formulas["y"], "a + 2*sqrt(a)*t")


@pytest.mark.parametrize(
    ("rate", "method", "count", "options"),
    [
        ("b*S*I", "vim", 3, {}),
        ("b*S*I", "ivim", 3, {}),
        ("b*S*I", "mvim", 1, {"stage": 1, "on": 2}),
        ("b*S*I", "mivim", 1, {"stage": 1, "on": 2}),
        ("b*S*I", "dtm", 2, {"pade": (1, 1)}),
        ("b*S*I*cos(g*t)", "ivim", 2, {}),
        ("b*S*I/(1 + I)", "adm", 3, {}),
        ("b*S*(1 - exp(-I))", "dtm", 3, {}),
    ],
)
def test_putting_the_values_in_gives_the_plain_formula(rate, method, count, options):
    model = SIR.replace("b*S*I", rate)
    symbolic = iterate(model, method, count, symbols=EVERYTHING, **options).formulas["I"]
    plain = iterate(model, method, count, **options).formulas["I"]
    assert at_present_values(symbolic, "1.5") == pytest.approx(value(plain, "1.5"), rel=1e-12)


def test_restart_values_that_are_too_long_become_symbols():
    found = iterate(SIR, "mvim", 3, on=3, stage=Fraction(1), symbols=EVERYTHING)
    names = {str(symbol) for symbol in found.formulas["I"].as_sympy().free_symbols}
    assert names == {"t", "b", "g", "S_start", "I_start"}
    assert "S_start = 0.98" in found.notes[0]


def test_an_unknown_symbol_is_refused():
    with pytest.raises(InputError, match="“x” cannot stay a symbol"):
        iterate(SIR, "vim", 1, symbols=("x",))


def test_a_long_root_counts_in_every_term_that_spells_it():
    long = " + ".join(f"{k}*a^{k}" for k in range(1, 200))
    text = f"y' = exp({long})*y*z - a*z; z' = y*z; y(0) = 1; z(0) = 1; a = 0.1"
    assert iterate(text.replace(long, "a"), "vim", 5, symbols=("a", "y", "z"))
    with pytest.raises(InputError, match="symbolic terms"):
        iterate(text, "vim", 5, symbols=("a", "y", "z"))

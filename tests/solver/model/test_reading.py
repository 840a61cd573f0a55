import math
from fractions import Fraction

import pytest

from solver.model.evaluation import evaluate
from solver.model.juxtaposition import UndeclaredNameError
from solver.model.parsing import parse_expression, parse_number
from solver.model.reading import parse_model
from solver.model.resolving import system_of
from solver.problems import InputError, LimitError, Place

VALUES = {"S": 2, "E": 3, "I": 5, "b": 7, "beta": 11, "mu": 13, "alpha1": 17, "t": 19}


def rates_at(text, t=0, **state):
    system = system_of(parse_model(text))
    start = dict(zip(system.names, system.start_values, strict=True))
    return [evaluate(rate, {**system.values, **start, **state, "t": t}) for rate in system.rates]


@pytest.mark.parametrize(
    ("typed", "value"),
    [
        ("b S(E+I)", 112), ("βSI", 110), ("2S", 4), ("S²", 4), ("SI²", 50), ("S^2I", 20),
        ("S⁻¹", 0.5), ("−µ·I", -65), ("μ×I", 65), ("𝛽 ⋅ S", 22), ("α₁S", 34), ("S**3", 8),
        ("-S^2", -4), ("2^3^2", 512), ("2^-1", 0.5), ("b*-S", -14), ("S(t)*I(t)", 10),
        ("[S + {E}]·2", 10), ("1/2S", 1), ("b/S I", 17.5), ("b/S/I", 0.7), ("0,1", 0.1),
        ("0,125", 0.125), ("1,000,000", 1e6), ("1,000.5", 1000.5), (".5", 0.5), ("2.", 2),
        ("2e-1", 0.2), ("2e−1", 0.2), ("1E-3", 0.001), ("2E3", 2000),
        ("3 x 10^-1", 0.3), ("3x10⁻¹", 0.3), ("2E", 6), ("2E - 1", 5),
        ("3×10⁻²", 0.03), ("max(0,1)", 1), ("min(S, E, 1)", 1), ("exp(-0,5)", math.exp(-0.5)),
        ("e^(-t)", math.exp(-19)), ("Se^{-1}", 2 / math.e), ("2πt", 38 * math.pi),
        ("βcos(t)", 11 * math.cos(19)), ("ln(S)", math.log(2)), ("Exp(1)", math.e),
        ("√(4)", 2), ("asin(1)", math.pi / 2), ("cosh(1)", math.cosh(1)), ("ceil(1.5)", 2),
        ("if(t<20,0.3,0.05)", 0.3), ("if(1 ≤ S < 2, 1, 0)", 0), ("if(S = 2, 1, 0)", 1),
        ("if(S > 9 and E > 0 or not I > 9, 1, 0)", 1), ("if((S > 9 or E > 0) and I > 9, 1, 0)", 0),
    ],
)  # fmt: skip
def test_formulas_are_read_as_people_type_them(typed, value):
    assert float(evaluate(parse_expression(typed, VALUES), VALUES)) == pytest.approx(value, 1e-14)


def test_decimals_are_exact():
    assert parse_number("0.1") + parse_number("0,2") == Fraction(3, 10)


@pytest.mark.parametrize(
    "left_side", ["I'", "I’", "I′", "I'(t)", "dI/dt", "dI(t)/dt", "d I / d t", "d/dt I"]
)
def test_every_spelling_of_a_derivative(left_side):
    assert rates_at(f"{left_side} = −µ·I; μ = 0.1; I(0) = 2") == [Fraction(-1, 5)]


def test_flows_add_to_equations_and_set_the_order():
    text = "I → R : g*I\n-> S : 7\nS' = -S\nR -> : R\nS(0) = 1; R(0) = 3; I(0) = 2; g = 5"
    assert parse_model(text).names == ("I", "R", "S")
    assert rates_at(text) == [-10, 7, 6]


def test_comments_become_descriptions():
    model = parse_model("# Title\n# More\n\nx' = k\nx(0) = 1; k = 2  # rate; 5% # of x")
    assert model.description == "Title\nMore"
    assert model.definitions[0].description == "rate; 5% # of x"


def test_jumps_at_one_time_read_the_values_before_it():
    text = "x' = a + 10*b; x(0) = 0; a = 1; b = 2; at t = 5: a = b; at t = 5: b = a"
    assert [rates_at(text + "; at t = 8: a = a*t", t)[0] for t in (4, 5, 8)] == [21, 12, 26]


def test_a_branch_that_is_not_taken_may_be_undefined():
    assert rates_at("x' = if(k > 0, x/k, 3); x(0) = 1; k = 0") == [3]


def test_equations_may_end_as_a_paper_ends_them():
    assert rates_at("dx/dt = -k x,\ndy/dt = k x.\nk = 0,5,\nx(0) = 4, y(0) = 0.") == [-2, 2]


def test_a_bracket_after_a_moving_name_is_a_product_unless_it_may_be_a_call():
    assert rates_at("x' = f(1 - x) + f(k) + k(x) + k(t - 1); f = 2*x; k = 5; x(0) = 3") == [28]


def test_a_declared_x_is_no_sign():
    assert rates_at("x' = 3 x*10^2; x(0) = 2") == [600]


def test_a_long_chain_of_parameters():
    chain = "".join(f"k{i} = k{i + 1} + 1\n" for i in range(3000))
    assert rates_at(f"x' = k0; x(0) = 0\n{chain}k3000 = 0") == [3000]


def test_an_undeclared_name_gives_its_place_and_the_nearest_name():
    with pytest.raises(UndeclaredNameError, match="Did you mean “gamma”") as raised:
        parse_model("I(0) = 1\ngamma = 1;  I' = -gama*I")
    assert (raised.value.place, raised.value.name) == (Place(2, 19), "gama")


@pytest.mark.parametrize(
    ("second_line", "words"),
    [
        ("k = 2E-1", r"2×10\^-1 or 2\*E -1"),
        ("k = 1,000", "1000 or 1.000"),
        ("k = 1.000,5", "not a number"),
        ("a = 1; ab = 1; bc = 1; c = 1; k = abc", r"ab\*c or as a\*bc"),
        ("a = 1; g = 1; m = 1; k = gamma", "“gamma” is not declared"),
        ("k = e*E", "“e” is not declared"),
        ("k = E/2E", r"/\(2\*E\) or /2\*E"),
        ("k = e^-2t", "how far “\\^” reaches"),
        ("k = max(0,5, E)", "arguments of max"),
        ("k = if(t < 1, 0,3, 0)", "arguments of if"),
        ("k = E(t - 1)", "delay"),
        ("k = 5 - E(2)", "cannot read E at t = 2"),
        ("b(t) = cos(t); k = b(t - 1)", "delay"),
        ("b(t) = cos(t); k = b(2)", "cannot read b at t = 2"),
        ("k = 1; at t = 1: k = 2; c = k(0)", "k jumps"),
        ("X' = 1; X(0) = k; k = X(0)", "cycle"),
        ("b = cos(t); k = b(t - 1)", "delay"),
        ("f = E/(1 + E); k = f(E)", r"Write f or f\*E"),
        ("f = E/(1 + E); k = f(E(t))", r"Write f or f\*E"),
        ("k = 1,,", "not expected"),
        ("k = E_{h}", "braces"),
        ("f(E) = E/2", "without arguments"),
        ("D^0.5 E = 1", "derivative: caputo"),
        ("E <-> X : 1", "each direction"),
        ("k = t < 1", "comparison"),
        ("k = if(1, 2, 3)", "condition is needed"),
        ("k = (1 + 2", "not closed"),
        ("k = 1 +", "ends too early"),
        ("k = 2 3", "operator is missing"),
        ("k =", "empty"),
        ("k = __import__('os')", "no meaning"),
        ("k = 1; k = 2", "defined twice"),
        ("μ = 1; mu = 2", "defined twice"),
        ("E = 1", "defined twice"),
        ("E' = 1", "defined twice: here and on line 1"),
        ("a = b; b = c; c = a", "cycle"),
        ("t = 1", "the time"),
        ("k = 1/(2 - 2)", "divides by zero"),
        ("z = 0; E -> : E/z", "divides by zero"),
        ("E -> : 1/(E - 1)", "At the start values, this divides by zero"),
        ("k = log(-1)", "not defined"),
        ("k = (-1)^0.5", "negative"),
        ("X' = 1", "no start value"),
        ("X(0) = 1", "no equation"),
        ("X' = 1; X(0) = E", "cannot depend"),
        ("E(5) = 1", "t = 0"),
        ("E -> E : 1", "starts where it ends"),
        ("at t = E: E = 1", "must be constant"),
        ("at t = 1: E = 1; at t = 1: E = 2", "jumps twice"),
        ("k = 1; at t = 1: k = E", "Make it a compartment"),
        ("derivative: caputo, order 1.5", "at most 1"),
        ("derivative: riesz, order 0.5", "known kind"),
    ],
)
def test_mistakes_name_their_line_and_cause(second_line, words):
    with pytest.raises(InputError, match=words) as raised:
        parse_model(f"E' = -E; E(0) = 1\n{second_line}")
    assert raised.value.place.line == 2


@pytest.mark.parametrize(
    "second_line",
    [
        "k = 9^9^9^9",
        "k = 1e999999999",
        "k = 10^400",
        "E -> : E^100000",
        "E -> : ((E^100)^100)^100",
        "k = " + "(" * 5000 + "1" + ")" * 5000,
        "k = " + "-" * 5000 + "1",
        "k = 1" + "/2" * 5000,
        "k = 2" + "^2" * 5000,
        "a0 = E;" + ";".join(f"a{i + 1} = a{i} + a{i}" for i in range(80)),
        "a0 = 3;" + ";".join(f"a{i + 1} = a{i}*a{i}" for i in range(80)),
    ],
    ids=lambda line: line[:24],
)
def test_absurd_sizes_are_refused(second_line):
    with pytest.raises(LimitError) as raised:
        parse_model(f"E' = -E; E(0) = 1\n{second_line}")
    assert raised.value.place.line == 2


@pytest.mark.parametrize("text", ["", " \n", "# only a comment"])
def test_an_empty_model(text):
    with pytest.raises(InputError, match="empty"):
        parse_model(text)


@pytest.mark.parametrize(
    "text",
    [
        "x' = -a*x, y' = max(x, a)\nx(0) = 2, y(0)=0,a = 0,5",
        "d/dt(x) = -a*x; y' = if(a<0, a, if(x > 1, x, 0)); x(0.0) = 2; y(t = 0) = 0; a = 0.5",
        "x -> ∅ : a*x; 0 -> y : x; x(0) = 2; y(0) = 0; a = 0.5",
    ],
)
def test_statements_as_papers_write_them(text):
    assert rates_at(text) == [-1, 2]


def test_an_unknown_function_is_not_taken_for_a_distant_one():
    with pytest.raises(UndeclaredNameError, match=r"no known function\. Add"):
        parse_expression("pow(t, 2)", ())
    with pytest.raises(UndeclaredNameError, match="Did you mean “sqrt”"):
        parse_expression("sqr(t)", ())

from fractions import Fraction
from itertools import combinations

import pytest
from hypothesis import given
from hypothesis import strategies as st

from solver.analysis.diagram.diagram import diagram_of
from solver.analysis.diagram.editing import with_arrow, without_arrow, without_box
from solver.analysis.diagram.flows import flows_of
from solver.model.evaluation import evaluate
from solver.model.model import Model
from solver.model.reading import parse_model
from solver.model.writing import expression_text
from solver.problems import InputError
from tests.inputs import SIR, paper_model

GIVENS = "; S(0) = 5; I(0) = 3; R(0) = 2; b = 0.3; g = 0.1; p = 0.4; m = 0.02"


def arrows(model):
    return {(f.source, f.target): expression_text(f.rate) for f in flows_of(model)}


def test_seiqr_has_the_arrows_of_its_paper():
    assert arrows(paper_model("seiqr")) == {
        (None, "S"): "m",
        ("S", "E"): "beta*S*(E + I)",
        ("E", "I"): "p*E",
        ("E", "Q"): "g*E",
        ("I", "Q"): "sigma*I",
        ("Q", "R"): "theta*Q",
    } | {(name, None): f"m*{name}" for name in "SEIQR"}


@pytest.mark.parametrize(
    ("equations", "expected"),
    [
        (
            "S' = -b*S*I; I' = (1 - p)*b*S*I; R' = p*b*S*I",
            {("S", "I"): "(1 - p)*b*S*I", ("S", "R"): "p*b*S*I"},
        ),
        (
            "S' = -b*S; I' = 0.25*b*S; R' = 0.75*b*S",
            {("S", "I"): "0.25*b*S", ("S", "R"): "0.75*b*S"},
        ),
        ("S' = (1 - p)*m; I' = 0; R' = p*m", {(None, "S"): "(1 - p)*m", (None, "R"): "p*m"}),
        ("S' = 0; I' = -g*I; R' = p*g*I", {("I", "R"): "p*g*I", ("I", None): "g*(1 - p)*I"}),
        ("S' = 0; I' = -g*I; R' = k*g*I; k = 50", {("I", None): "g*I", (None, "R"): "k*g*I"}),
        ("S' = 0; I' = -k*I; R' = g*I; k = g + m", {("I", "R"): "g*I", ("I", None): "m*I"}),
        (
            "S' = 0; I' = b*S*(1 - I) - g*I; R' = 0",
            {(None, "I"): "b*S*(1 - I)", ("I", None): "g*I"},
        ),
        ("S' = -b*S*I/(1 + I); I' = I*S/(I + 1)*b; R' = 0", {("S", "I"): "b*S*I/(1 + I)"}),
        (
            "S' = m*(S + I) - m*S; I' = -m*I; R' = 0",
            {(None, "S"): "m*(S + I)", ("S", None): "m*S", ("I", None): "m*I"},
        ),
    ],
)
def test_terms_are_matched(equations, expected):
    assert arrows(parse_model(equations + GIVENS)) == expected


FACTORS = st.sampled_from(
    ["b", "g", "p", "(1 - p)", "(g + m)", "S", "I", "(S + I)", "2", "1/(1 + I)", "exp(-R)", "I^2"]
)
TERMS = st.tuples(st.sampled_from("+-"), st.lists(FACTORS, min_size=1, max_size=3).map("*".join))


@given(st.lists(st.lists(TERMS.map("".join), min_size=1, max_size=4), min_size=3, max_size=3))
def test_flows_add_up_to_the_equations(sides):
    text = ";".join(
        f"{name}' = 0 {' '.join(side)}" for name, side in zip("SIR", sides, strict=True)
    )
    model = parse_model(text + GIVENS)
    point = {name: Fraction(7 + 3 * i, 11 + i * i) for i, name in enumerate("SIRbgpm")}
    rebuilt = Model(model.compartments, flows=flows_of(model)).rates()
    for name, rate in model.rates().items():
        assert evaluate(rebuilt[name], point) == pytest.approx(evaluate(rate, point), abs=1e-12)


def by_age(groups):
    lines = ["b = 0.3; a = 0.01; m = 0.01"]
    for i in range(groups):
        lines += [f"S{i} -> I{i} : b*S{i}*I0; I{i} -> R{i} : b*I{i}; R{i} -> S{i} : m*R{i}"]
        for x in "SIR":
            lines += [f"{x}{i}(0) = 1; {x}{i} -> : m*{x}{i}"]
            lines += [f"{x}{i - 1} -> {x}{i} : a*{x}{i - 1}"] * (i > 0)
    return parse_model("\n".join(lines))


def chain(length):
    return parse_model(
        "\n".join(f"X{i} -> X{i + 1} : X{i}; X{i + 1}(0) = 0" for i in range(length))
        + "\nX0(0) = 1"
    )


@pytest.mark.parametrize(
    "make",
    [
        lambda: paper_model("seven"),
        lambda: paper_model("travel"),
        lambda: by_age(10),
        lambda: chain(30),
    ],
)
def test_no_label_or_box_covers_another(make):
    diagram = diagram_of(make())
    areas = [(box.x, box.y, box.width, box.height) for box in diagram.boxes]
    areas += [(*arrow.label_at, *arrow.label_size) for arrow in diagram.arrows]
    for (x, y, width, height), (a, b, wide, tall) in combinations(areas, 2):
        assert abs(x - a) >= (width + wide) / 2 or abs(y - b) >= (height + tall) / 2
    assert all(diagram.left < x < diagram.left + diagram.width for x, *_ in areas)
    assert diagram.width < 100


def test_chosen_places_are_kept_and_absurd_ones_ignored():
    places = [("S", (3.0, 9.0)), ("I", (3.0, 9.0)), ("R", (float("nan"), 1e300)), ("Z", (0.0, 0.0))]
    susceptible, infected, recovered = diagram_of(parse_model(SIR), places).boxes
    assert (susceptible.x, susceptible.y) == (infected.x, infected.y) == (3, 9)
    assert abs(recovered.x) + abs(recovered.y) < 50


def test_a_matched_arrow_can_be_changed_and_removed():
    recovery = flows_of(parse_model(SIR))[1]
    changed = parse_model(with_arrow(SIR, "I", "R", "2*g*I", recovery))
    assert arrows(changed) == {("S", "I"): "b*S*I", ("I", "R"): "2*g*I"}
    assert changed.names == ("S", "I", "R")
    assert arrows(parse_model(without_arrow(SIR, recovery))) == {("S", "I"): "b*S*I"}
    assert parse_model(without_box(SIR, "R")).names == ("S", "I")


@pytest.mark.parametrize("rate", ["g*I; z = 1", "g*I\nz = 1", "", "1/R"])
def test_a_bad_rate_is_refused(rate):
    with pytest.raises(InputError):
        with_arrow(SIR, "I", None, rate)

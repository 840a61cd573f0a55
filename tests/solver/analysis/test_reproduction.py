from fractions import Fraction
from math import isnan, sqrt

import numpy as np
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

from solver.analysis.analysis import Analysis
from solver.analysis.sections.reproduction import caveats
from solver.analysis.threshold.reproduction import reproduction_numbers
from solver.files.sbml.reading import read_sbml
from solver.model.changes import with_values
from solver.model.reading import parse_model
from solver.session.analysis import AnalysisChoices
from tests.inputs import SIR, paper_model, shared
from tests.solver.analysis.textbook import DEFINED, UNDEFINED


def analysed(text, **choices):
    return Analysis(parse_model(text), AnalysisChoices(**choices))


@pytest.mark.parametrize("name", DEFINED)
def test_textbook_models(name):
    text, r0, infected = DEFINED[name]
    analysis = analysed(text)
    assert analysis.reproduction.value == pytest.approx(r0, rel=1e-11)
    assert not analysis.reproduction.reason
    assert {analysis.names[i] for i in analysis.infected} == set(infected.split())


@pytest.mark.parametrize("name", UNDEFINED)
def test_the_reason_is_given_where_there_is_none(name):
    text, word = UNDEFINED[name]
    found = analysed(text).reproduction
    assert found.value is None or found.condition
    assert word in found.reason


@pytest.mark.parametrize(
    ("name", "r0"), [("seiqr", Fraction(56, 51)), ("seven", Fraction(8913, 2044952))]
)
def test_the_papers(name, r0):
    assert Analysis(paper_model(name)).reproduction.value == pytest.approx(float(r0), rel=1e-13)


@pytest.mark.parametrize(
    ("text", "word"),
    [
        ("x' = x*(1 - x/9) - x*y; y' = x*y - y; x(0) = 2; y(0) = 1", "predator"),
        ("x' = x*(1 - x/9) - x/5; x(0) = 2", "logistic"),
        ("S' = 1 - S*I - 2*S; I' = S*I - I; V' = S; S(0) = 1; I(0) = 1; V(0) = 0", "reads V"),
    ],
)
def test_an_r0_that_could_mislead_says_so(text, word):
    (warning,) = caveats(analysed(text))
    assert word in warning
    assert not caveats(analysed(SIR))


def test_a_choice_that_cuts_the_chain_of_infection_says_so():
    text = DEFINED["stages"][0]
    assert "leaves out B" in caveats(analysed(text, infected=("A", "C")))[0]
    assert not caveats(analysed(text, infected=("A", "B", "C")))


def test_an_animal_source_gives_r0_only_without_it():
    found = Analysis(paper_model("travel")).reproduction
    leaving = 0.04 / 2502 + 0.01
    susceptible = 0.3 / (leaving - 0.009 / 2502)
    assert found.condition == "Z = 0"
    assert "no disease-free state" in found.reason
    assert found.value == pytest.approx(
        0.8 * susceptible / 2502 * 0.75 / (0.85 + leaving) / (0.05 + leaving)
    )


def test_sidarthe():
    model = read_sbml(shared("outside/biomodels/BIOMD0000000955.xml").read_bytes())
    assert Analysis(model).reproduction.value == pytest.approx(2.378, abs=5e-4)


def test_a_count_of_cases_that_the_rates_read_starts_at_zero():
    text = "S' = -b*exp(-C)*S*I; I' = b*exp(-C)*S*I - g*I; C' = b*exp(-C)*S*I; b = 3; g = 1"
    assert analysed(
        f"{text}; S(0) = 0.9; I(0) = 0.1; C(0) = 0.1"
    ).reproduction.value == pytest.approx(3)


def test_the_user_may_choose_the_infected_and_the_new_infections():
    assert analysed(SIR, infected=("I", "R")).reproduction.value == pytest.approx(3)
    prey = analysed(UNDEFINED["logistic prey"][0], infected=("y",))
    assert prey.reproduction.value == pytest.approx(0.5 * 5 / 6 / 0.2)
    linear = analysed("I' = b*I - g*I; b = 3; g = 2; I(0) = 1", infected=("I",))
    assert linear.reproduction.value == pytest.approx(1.5)
    cells, r0, _ = DEFINED["target cells"]
    assert analysed(cells, new_infections=(("V", "p*I"),)).reproduction.value == pytest.approx(
        sqrt(r0)
    )


def test_a_split_that_makes_no_sense_gives_no_number():
    found = analysed(SIR, new_infections=(("I", "-g*I"),)).reproduction
    assert found.value is None
    assert "for ever" in found.reason


def test_many_parameter_sets_at_once():
    values = np.array([[0.3, 0.1, 0.99], [0.5, 0.25, 1.99], [0.3, 0, 0.99]])
    numbers = reproduction_numbers(parse_model(SIR), ["b", "g", "S"], values)
    assert numbers == pytest.approx([3, 4, np.nan], nan_ok=True)


def test_sensitivity_indices_of_seiqr():
    expected = {"A": 1, "b": 1, "m": -1133 / 680, "p": -9 / 136, "g": -2 / 17, "sigma": -3 / 20}
    assert Analysis(paper_model("seiqr")).indices == pytest.approx(
        expected | {"theta": 0}, abs=1e-10
    )


def test_sensitivity_near_the_end_of_a_range_and_at_a_kink():
    text = DEFINED["vaccination at birth"][0].replace("p = 0.4", "p = 0.999")
    assert analysed(text).indices["p"] == pytest.approx(-999, rel=1e-5)
    tied = analysed(DEFINED["two strains"][0].replace("c = 0.002; h = 0.03", "c = 0.004; h = 0.1"))
    assert isnan(tied.indices["b"])
    assert tied.indices["L"] == pytest.approx(1)


OPEN = [
    "saturated", "media", "leaky waning vaccine", "closed with waning vaccine", "relapse",
    "treatment", "two strains", "water", "vector and host", "absorbed virus and immunity",
    "births equal deaths", "reinfection and waning", "SIS in one equation",
]  # fmt: skip


@given(st.sampled_from(OPEN), st.randoms())
def test_the_disease_free_state_is_stable_exactly_when_r0_is_below_one(name, random):
    model = parse_model(DEFINED[name][0])
    values = Analysis(model).dynamics.system.values
    # p is a share in some of the models.
    changed = {k: float(v) * 10 ** random.uniform(-1, 1) for k, v in values.items() if k != "p"}
    analysis = Analysis(with_values(model, changed))
    r0 = analysis.reproduction.value
    assume(abs(r0 - 1) > 1e-6)
    (free,) = (each for each in analysis.equilibria().found if each.kind == "disease-free")
    assert free.stability.verdict == ("stable" if r0 < 1 else "unstable")

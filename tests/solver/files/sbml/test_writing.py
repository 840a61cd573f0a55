from fractions import Fraction

import libsbml
import numpy as np
import pytest
import roadrunner

from solver.files.sbml.reading import read_sbml
from solver.files.sbml.writing import sbml_text
from solver.model.reading import parse_model
from solver.problems import InputError
from solver.settings import Settings
from solver.solving.curves import reference_curves
from tests.inputs import SIR

MODELS = {
    "equations": SIR,
    "flows, definitions and jumps": """
        # Vaccination <in> two rounds & more
        # A second line.
        S -> I : beta*S*I/N   # "infection" <b>
        I -> R : g*I
        -> S : m*N
        S' = -m*S
        S(0) = N0 - I0; I(0) = I0; R(0) = 0; N0 = 1000; I0 = 2*pi; m = 1/300
        N = S + I + R; beta = b*(1 + 0.2*cos(t)); b = 0.6; g = 1/7; when = 7.3
        at t = when: S = S - 0.3*S; at t = when: R = R + 0.3*S
        at t = 0: R = 5
        at t = 12.1: b = b/2
    """,
    "functions and odd names": """
        x' = if(t >= 1 and not t > 1.5 or t > 18, 100, 0) - abs(x)^1.5/10 + min(time, 1, 2)
        time' = tanh(x) + log(2 + sin(t)) - log10(5)*sqrt(time) + atan(é) + acos(0.3) + ceil(é)
        x(0) = 0; time(0) = 1; é = 1e-7; population = 3; big = 12345678901234567890
    """,
}


@pytest.mark.parametrize("name", MODELS)
def test_an_export_is_valid_and_means_the_same(name):
    model = parse_model("\n".join(line.strip() for line in MODELS[name].strip().splitlines()))
    text = sbml_text(model)
    document = libsbml.readSBMLFromString(text)
    document.checkConsistency()
    errors = [document.getError(i) for i in range(document.getNumErrors())]
    assert [error.getMessage() for error in errors if error.isError() or error.isFatal()] == []

    runner = roadrunner.RoadRunner(text)
    runner.integrator.relative_tolerance = runner.integrator.absolute_tolerance = 1e-11
    expected = np.array(runner.simulate(0, 20, 41, list(model.names))).T
    for each in (model, read_sbml(text.encode())):
        curves = reference_curves(each, Settings(until=Fraction(20), every=Fraction(1, 2)))
        np.testing.assert_allclose(curves.values[-1], expected, rtol=1e-6, atol=1e-7)


def test_a_fractional_model_is_refused():
    model = parse_model(SIR + "derivative: caputo, order alpha\nalpha = 0.9")
    with pytest.raises(InputError, match="no fractional"):
        sbml_text(model)

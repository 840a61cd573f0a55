"""The two engines share no arithmetic, so each tests the other."""

from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from solver.methods.registry import METHODS
from solver.model.reading import parse_model
from solver.settings import Settings
from solver.solving.curves import trace
from solver.solving.formulas import iterates_of
from tests.solver.exact.reading import value

WITH_FORMULAS = [name for name, method in METHODS.items() if method.has_formulas]
# Few values, so that rates often coincide or cancel.
TENTHS = st.sampled_from(["0", "0.1", "0.2", "0.3", "-0.1", "-0.3", "-0.5", "1/7", "-1"])
FORCING = st.sampled_from(["1"] * 6 + ["t", "cos(2*t)", "exp(-t/10)", "if(t < 0.3, 1, 2)"])


@st.composite
def problems(draw, method):
    names = ["x", "y", "z"][: draw(st.integers(1, 3))]
    lines = []
    for name in names:
        terms = [f"({draw(TENTHS)})*{name}"]
        for _ in range(draw(st.integers(1, 2))):
            factors = draw(st.lists(st.sampled_from(names), max_size=2))
            terms.append("*".join([f"({draw(TENTHS)})", draw(FORCING), *factors]))
        lines += [f"{name}' = {' + '.join(terms)}", f"{name}(0) = 0.6 + {draw(TENTHS)}"]
    if draw(st.integers(0, 3)) == 0:
        lines.append(f"at t = 0.7: x = x/2 + {names[-1]}")
    lengths = [Fraction(2, 5), Fraction(1, 2)] + [None] * (not METHODS[method].needs_stages)
    chosen = Settings(
        method,
        draw(st.integers(1, 3)),
        until=Fraction(1),
        stage=draw(st.sampled_from(lengths)),
        sequential=len(names) < 3 and draw(st.booleans()),
        linear_rates=draw(st.sampled_from([(), (("x", "0.3"),), (("x", "-2"),)])),
        first_guess=draw(st.sampled_from([(), (), (("x", "1 - t"),), (("x", "exp(-t)"),)])),
    )
    return parse_model("\n".join(lines)), chosen, draw(st.integers(0, 4))


@pytest.mark.parametrize("method", WITH_FORMULAS)
@settings(max_examples=settings.default.max_examples // 3)
@given(data=st.data())
def test_every_iterate_of_a_random_polynomial_model(method, data):
    model, chosen, pick = data.draw(problems(method))
    borders = trace(model, chosen).borders
    stage = 1 + pick % (len(borders) - 1)
    times = borders[stage - 1] + (borders[stage] - borders[stage - 1]) * np.array([0.3, 0.9])
    curves = trace(model, chosen, times, every_iterate=True)
    for each, expected in zip(iterates_of(model, chosen, stage), curves.values, strict=True):
        found = [[value(formula, time) for time in times] for formula in each.formulas.values()]
        assert np.array(found) == pytest.approx(expected, rel=1e-10, abs=1e-10)


@pytest.mark.parametrize("method", ["vim", "ivim", "adm", "hpm"])
def test_a_high_enough_power_cuts_nothing_that_shows(method):
    model = parse_model("x' = 1 - x*y/(1 + y); y' = x*y - y*cos(t) - y; x(0) = 1; y(0) = 0.5")
    whole = Settings(method, 3, until=Fraction(1), stage=Fraction(1, 4))
    cut = Settings(method, 3, until=Fraction(1), stage=Fraction(1, 4), highest_power=20)
    found, expected = (trace(model, s, every_iterate=True, residuals=True) for s in (cut, whole))
    assert found.values == pytest.approx(expected.values, abs=1e-11)
    assert found.residuals == pytest.approx(expected.residuals, abs=1e-9)


def test_the_formula_of_a_stage_that_a_tolerance_picked():
    model = parse_model("y' = -y^2; y(0) = 1")
    last = iterates_of(model, Settings("dtm", tolerance=1e-8), 3)[-1]
    middle = (last.start + last.end) / 2
    assert value(last.formulas["y"], middle) == pytest.approx(1 / (1 + float(middle)), rel=1e-7)

from fractions import Fraction

import pytest
import sympy

from solver.derivation.derivation import derivation
from solver.model.evaluation import evaluate
from solver.model.reading import parse_model
from solver.notation.plain import blocks_text
from solver.problems import InputError, LimitError
from solver.solving.formulas import iterates_of, last_iterate
from tests.solver.fractional.models import (
    BIRTHS,
    CAPUTO,
    DECAY,
    FORCED,
    KINDS,
    METHODS,
    NO_JUMP,
    WITH_JUMP,
    fractional,
    settings_for,
    solved,
)

t, alpha = sympy.symbols("t alpha")
SYMBOL = ("alpha",)


def formula(model, method, iterations, **options):
    iterate = last_iterate(model, settings_for(method, 2, iterations=iterations, **options))
    return next(iter(iterate.formulas.values()))


def values_at(iterate, time, order):
    point = {"t": Fraction(time), "alpha": order}
    return [float(evaluate(each.expression(), point)) for each in iterate.formulas.values()]


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("order", [alpha, sympy.Rational(9, 10), sympy.Rational(1, 2)])
def test_caputo_decay_gives_the_mittag_leffler_terms(method, order):
    model = fractional(DECAY, CAPUTO, 0.7 if order == alpha else order)
    found = formula(model, method, 5, symbols=SYMBOL if order == alpha else ())
    expected = sum((-1) ** k * t ** (k * order) / sympy.gamma(k * order + 1) for k in range(6))
    assert found.kind == "exact"
    assert sympy.expand(found.as_sympy() - expected) == 0


def test_a_square_brings_its_own_gamma_factors():
    found = formula(fractional("y' = y^2; y(0) = 1", CAPUTO, 0.7), "vim", 2, symbols=SYMBOL)
    one, two, three = (sympy.gamma(k * alpha + 1) for k in (1, 2, 3))
    cubic = two / one**2 / three * t ** (3 * alpha)
    assert found.as_sympy() == 1 + t**alpha / one + 2 * t ** (2 * alpha) / two + cubic


def test_caputo_fabrizio_iterates_are_polynomials():
    found = formula(fractional(DECAY, WITH_JUMP, 0.7), "vim", 2, symbols=SYMBOL).as_sympy()
    first = alpha - alpha * t
    assert sympy.expand(found - (1 - (1 - alpha) * first - alpha * sympy.integrate(first, t))) == 0


@pytest.mark.parametrize(("kind", "start"), [(WITH_JUMP, 1 / (2 - alpha)), (NO_JUMP, 1)])
def test_caputo_fabrizio_dtm_is_the_taylor_polynomial(kind, start):
    found = formula(fractional(DECAY, kind, 0.7), "dtm", 3, symbols=SYMBOL).as_sympy()
    expected = sum(start * (-alpha * t / (2 - alpha)) ** k / sympy.factorial(k) for k in range(4))
    assert sympy.cancel(found - expected) == 0


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("text", [BIRTHS, FORCED])
def test_formulas_and_curves_agree(text, method, kind):
    model, stage = fractional(text, kind, 0.7), 1 if kind == CAPUTO else 3
    options = {"iterations": 3, "stage": Fraction(1, 2), "sequential": kind == NO_JUMP}
    times = [stage / 2 - 0.5, stage / 2 - 0.125]
    curves = solved(model, method, [*times, 2], every_iterate=True, **options)
    for iterate in iterates_of(model, settings_for(method, 2, **options), stage):
        for k, time in enumerate(times):
            assert values_at(iterate, time, 0.7) == pytest.approx(
                curves.values[iterate.n, :, k], abs=1e-9
            )


@pytest.mark.parametrize("method", METHODS)
def test_without_the_jump_every_iterate_begins_at_the_start_values(method):
    curves = solved(fractional(BIRTHS, NO_JUMP, 0.7), method, [0, 1], every_iterate=True)
    assert curves.values[..., 0].ravel() == pytest.approx([0.9, 0.1] * 5)


@pytest.mark.parametrize("kind", [CAPUTO, NO_JUMP])
@pytest.mark.parametrize("method", METHODS)
def test_a_symbolic_order_set_to_1_gives_the_ordinary_formula(method, kind):
    found = formula(fractional(FORCED, kind, 0.5), method, 2, symbols=SYMBOL).as_sympy()
    assert (
        sympy.expand(found.subs(alpha, 1) - formula(parse_model(FORCED), method, 2).as_sympy()) == 0
    )


def test_late_iterates_are_rounded_or_refused_but_never_wrong():
    model = fractional(BIRTHS, CAPUTO, 0.7)
    iterate = last_iterate(model, settings_for("vim", 2, iterations=7))
    assert iterate.formulas["S"].kind == "rounded"
    expected = solved(model, "vim", [2], iterations=7).values[0, :, 0]
    assert values_at(iterate, 2, 0.7) == pytest.approx(expected, abs=1e-9)
    with pytest.raises(LimitError, match="fewer symbols"):
        last_iterate(model, settings_for("vim", 2, iterations=9, symbols=SYMBOL))


def test_a_quotient_is_expanded_unless_its_divisor_is_conserved():
    text = "S' = -S*I/N; I' = S*I/N; S(0) = 9; I(0) = 1; N = "
    assert formula(fractional(text + "S + I", CAPUTO, 0.7), "vim", 3).kind == "exact"
    model = fractional(text + "10 + I", CAPUTO, 0.7)
    iterate = last_iterate(model, settings_for("vim", 2, iterations=3))
    assert iterate.formulas["S"].kind == "taylor"
    expected = solved(model, "vim", [0.05], iterations=3).values[0, :, 0]
    assert values_at(iterate, 0.05, 0.7) == pytest.approx(expected, abs=1e-9)


def test_a_later_caputo_stage_has_no_formula():
    with pytest.raises(InputError, match="keeps the whole past"):
        iterates_of(fractional(DECAY, CAPUTO, 0.7), settings_for("mvim", 2, stage=Fraction(1)), 2)


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("method", METHODS)
def test_the_derivation_ends_in_the_iterate(method, kind):
    settings = settings_for(method, 2, iterations=3)
    text = blocks_text(derivation(fractional("y' = -7*y; y(0) = 1", kind, 0.5), settings, 2))
    assert ("Γ" in text) == (kind == CAPUTO)
    assert "49" in text.splitlines()[-1]


def test_no_later_stage_is_built_on_formulas_that_miss_a_switch():
    model = fractional("y' = -if(y > 0.9, 1, 0.5); y(0) = 1", NO_JUMP, 0.8)
    with pytest.raises(InputError, match="curves only"):
        last_iterate(model, settings_for("vim", 2, iterations=2, stage=Fraction(1)), 2)

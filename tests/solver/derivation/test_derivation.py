import pickle
import unicodedata
from fractions import Fraction

import pytest

from solver.derivation.derivation import derivation
from solver.methods.registry import METHODS
from solver.model.reading import parse_model
from solver.notation.blocks import Table
from solver.notation.plain import blocks_text, plain_text
from solver.settings import Settings
from tests.inputs import SIR, paper_model

EVERY_FUNCTION = """
x' = sin(x*y) - x^3*t + sqrt(y)/(1 + x) + if(t < 2, 1, 0) + 2^x - x/3
y' = abs(x)*log(y) + tanh(x)^1.5 + 1/y - atan(t) - k*y
x(0) = 0.5; y(0) = 2; k = sqrt(2); at t = 3: y = 1
"""
STAGES = {"stage": Fraction(1, 10), "until": Fraction(1, 2)}


def blocks_of(model, method, n, on=1, **options):
    model = parse_model(model) if isinstance(model, str) else model
    return derivation(model, Settings(method, **options), n, on)


def text_of(*arguments, **options):
    return squeezed(blocks_text(blocks_of(*arguments, **options)))


def squeezed(text):
    return unicodedata.normalize("NFC", "".join(text.split()))


def assert_shows(text, *pieces):
    assert [piece for piece in pieces if squeezed(piece) not in text] == []


def test_ivim_on_seiqr_has_the_multipliers_of_the_2021_paper():
    assert_shows(
        text_of(paper_model("seiqr"), "ivim", 1),
        "S' + mS = m - βS(E + I), a_S = m = 3/10",
        "λ_S(s, t)[S_n'(s) + m S_n(s) - m + β S̃_n(s)(Ẽ_n(s) + Ĩ_n(s))]ds",
        "(∂λ)/(∂s) - aλ = 0, 1 + λ(t, t) = 0",
        "λ_E(s, t) = -e^((p + m + g)(s - t)) = -e^(17(s - t)/25)",
        "R_(n+1)(t) = R_n(t) - ∫_0^t e^(m(s - t))[R_n'(s) + m R_n(s) - θ Q_n(s)]ds",
        "R_1(t) = R_0(t) - ∫_0^t e^(3(s - t)/10)[-1/25]ds",
    )


def test_vim_shows_the_integrand_of_the_step():
    # y_1 = 1 + t misses y' = y^2 by 1 - (1 + t)^2.
    assert_shows(
        text_of("y' = y^2; y(0) = 1", "vim", 2),
        "λ(s, t) = -1",
        "y_2(t) = y_1(t) - ∫_0^t [-2s - s^2]ds",
    )


def test_the_options_show_in_the_formulas():
    options = {"sequential": True, "linear_rates": (("x", "2"),), "first_guess": (("x", "3"),)}
    assert_shows(
        text_of("x' = -y; y' = x; x(0) = 1; y(0) = 0", "ivim", 1, **options),
        "x' + 2x = -y + 2x",
        "[y_n'(s) - x_(n+1)(s)]",
        "+ (-2)e^(2(0 - t))",
    )


def test_a_later_stage_integrates_from_its_own_start():
    text = text_of("y' = y; y(0) = 1", "mvim", 1, on=2, iterations=1, stage=Fraction(3))
    assert_shows(text, "stage 2 of 4", "y_1(t) = y_0(t) - ∫_3^t [-4]ds")


def test_forcing_keeps_its_name():
    text = text_of("y' = b*y^2; b = if(t < 1, 2, 3); y(0) = 1", "vim", 1)
    assert_shows(text, "y' = b(t)y^2", "b(t) = {2, if t < 1; 3, otherwise}", "[-2]ds")


def test_letters_of_the_model_are_not_used_twice():
    model = "s' = -p*s*lambda; s(0) = 1; p = 1; lambda = 2"
    assert_shows(text_of(model, "vim", 1), "Λ(τ, t) = -1")
    assert_shows(text_of(model, "hpm", 1), "s' = q[-psλ]")


def test_dtm_shows_the_recurrence_and_the_table():
    blocks = blocks_of("y' = 1 + y^2; y(0) = 0", "dtm", 5, iterations=5)
    assert_shows(squeezed(blocks_text(blocks)), "(k + 1)ŷ(k + 1) = δ(k) + ∑_(j=0)^k ŷ(j)ŷ(k - j)")
    table = [block for block in blocks if isinstance(block, Table)][-1]
    assert [plain_text(line[1]) for line in table.rows] == ["0", "1", "0", "1/3", "0", "2/15"]


def test_dtm_gives_each_function_a_rule():
    assert_shows(
        text_of("y' = exp(y); y(0) = 0", "dtm", 1),
        "w_1 = e^y, ŵ_1(k) = 1/k ∑_(j=1)^k j ŷ(j) ŵ_1(k - j)",
    )


def test_adomian_polynomials_of_a_square_are_the_textbook_ones():
    assert_shows(
        text_of("y' = t + y^2; y(0) = 0", "adm", 1),
        "g_y = t, N_y = y^2",
        "A_(y,1) = 2y_0 y_1",
        "A_(y,2) = 2y_0 y_2 + y_1^2",
        "∫_0^t [1/4 s^4]ds = 1/20 t^5",
    )


def test_hpm_says_when_it_equals_dtm():
    assert_shows(text_of(SIR, "hpm", 2), "S_2' = -b(S_0 I_1 + S_1 I_0)", "same series as DTM")
    assert_shows(text_of("y' = t*y; y(0) = 1", "hpm", 2), "the two differ")


def test_jvim_shows_the_jacobian_and_the_residual():
    blocks = blocks_of(SIR, "jvim", 1)
    assert_shows(squeezed(blocks_text(blocks)), "λ(s, t) = -e^(J(t - s))", "(∂f_I)/(∂I) = bS - g")
    jacobian, residual = (block for block in blocks if isinstance(block, Table))
    assert jacobian.rows[1][1:] == pytest.approx((0.003, 0.197, 0))
    assert residual.rows[-1][1:] == pytest.approx((0.00297, -0.00197, -0.001))


def test_a_step_past_the_size_limit_keeps_the_rest():
    assert_shows(text_of(SIR, "ivim", 30, iterations=30), "The multiplier", "too long to write out")


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("options", [{}, {"pade": (1, 1), "highest_power": 2, "symbols": ("x",)}])
def test_every_method_has_a_derivation_that_can_cross_the_pipe(method, options):
    for on, n in ((1, 0), (2, 1)):
        blocks = blocks_of(EVERY_FUNCTION, method, n, on, iterations=1, **STAGES, **options)
        text = blocks_text(pickle.loads(pickle.dumps(blocks)))  # noqa: S301
        assert METHODS[method].title in text
        assert "_mark" not in text
        assert not any(getattr(block, "warning", False) for block in blocks)

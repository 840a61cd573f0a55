"""The right values are from the papers' recomputation, or worked out by hand."""

from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

from solver.algebra.formula import Formula, Term
from solver.checking.checker import check_series
from solver.checking.comparing import compare
from solver.checking.reading import read_series
from solver.checking.summary import verdict_lines
from solver.export.formats import export_iterate
from solver.model.expression import TIME, number
from solver.model.reading import parse_model
from solver.problems import InputError, LimitError
from solver.settings import Settings
from solver.solving.formulas import last_iterate
from tests.inputs import SIR, paper_model, shared

VIM2, IVIM1, IVIM2 = Settings("vim", 2), Settings("ivim", 1), Settings("ivim", 2)
STAGED = Settings("mvim", 2, stage=Fraction(3))
SIR_MODEL = parse_model(SIR)
DECAY = "y' = -y; y(0) = 1"
CAPUTO = f"{DECAY}; alpha = 0.9; derivative: caputo, order alpha"


def line(text, settings=VIM2, model="seiqr", stage=1):
    model = parse_model(model) if "=" in model else paper_model(model)
    return "\n".join(verdict_lines(check_series(text, model, settings, stage)))


def test_the_2025_paper_differs_in_three_compartments():
    text = shared("papers/printed-seven.txt").read_text(encoding="utf-8")
    lines = line(text, model="seven").splitlines()
    assert [each.split()[:2] for each in lines] == [
        [name, "differs" if name in ("S", "E", "Is") else "agrees"]
        for name in ("S", "E", "Ip", "Is", "Ia", "H", "R")
    ]
    assert "printed 908.18, right 675.675" in lines[0]
    assert "printed 55.01, right -146.41" in lines[1]


# S_2 = 1/10 + 37/150 t - 13799/225000 t^2 + 37037/5062500 t^3
#     = 0.1 + 0.246666… t - 0.0613288… t^2 + 0.00731595… t^3
@pytest.mark.parametrize(
    "text",
    [
        "S(t) = 0.1 + 0.2467t − 0.06133t² + 0.007316t³",
        "S_2(t) = 0.1 + 0.2466 t - 0.06132 t^2 + 0.007315 t^3.",
        "S₂(𝑡) = 0.1 + 0.247𝑡 − 6.13 × 10⁻² 𝑡² + 7.32×10^-3 𝑡^{3},   (15)",
        "S2(t) = 0.1 + 0.2467t − 6.133 × 10−2t2 + 7.316 × 10−3t3",
        "S 2 (t) ≈ 0.1 + 0.2467 t –\n– 0.06133 t\n2\n+ 7.316e-3 t 3",
        "We obtain the following\ns(t) = 0,1 + 0,2467·t − 0,06133·t^2 + ⋯\nand so on.",
        "S = 1/10 + 37t/150 - 13799/225000 t^2 + 37037*t**3/5062500",
        "S(t) = 1\n10 + 37\n150 t − 13799\n225000 t2 + 37037t3\n5062500",
        "S(t) = 0.1 + 0.246 666 667 t + . . .",
        "S(t) = \\sum_{k} S(k) t^k = 0.1 + 0.2467t + O(t^2)",
        "S(t) = 0.1 + t(0.2467 - 0.06133t) + ...",
        "S(t) = 0.1 + 0.2467t - 0.12266 t^2/2! + \\cdots",
        "S(t) = 0.1 + … + 0.007316t^3",
        "• S[2] := .1+.2466666667*t + ..",
        "⎧ (a) Ignored heading\n1. S(t) = 0.1 + 0.2467t + …\n2. I(t) = 0.2 - 0.01t + …\n⎩",
        "S(t) = 0.1 + 0.2467t + …,  0 ≤ t ≤ 3.",
        "S_2(t) = S_0 + S_1 + S_2\n  = 0.1 + 0.2467t + …, for t ∈ [0, 3]",
        "S^{(2)}(t) = S_0 + (m - m S_0 - βS_0(E_0 + I_0))t + …",
        r"""\begin{align} % from the source
        S_{2}\left(t\right) &= \frac{1}{10} + \dfrac{37}{150}\,t \nonumber \\[2pt]
          &\quad - \frac{13799t^{2}}{225000} + 7.316\times 10^{-3}\,t^{3}. \label{eq:s}
        \end{align}""",
        r"$S(t) = 0{,}1 + 2.467 \cdot 10^{-1} t + \ldots$",
    ],
)
def test_formulas_as_people_copy_them_agree(text):
    assert line(text).startswith("S agrees with VIM iterate 2")


# S_1 = 83/90 - 37/45 exp(-3t/10), and E_1 = 7/204 + 271/1020 exp(-17t/25)
@pytest.mark.parametrize(
    "text",
    [
        r"S_1(t) = \frac{83}{90} - \frac{37}{45} e^{-\frac{3}{10}t}",
        r"S(t) = \frac{83}{90} - \frac{37}{45}\mathrm{e}^{-3t/10}",
        "S(t) = 0.9222 − 0.8222e−0.3t",
        "S(t) = 0.9222 − 0.8222 e^-0.3t",
        "S(t) = 0.9222 − 0.8222e⁻⁰·³ᵗ",
        "S(t) = 83/90 - (37/45) E^(-3 t/10)",
        "S(t) = 83/90 - 37/(45 e^{3t/10})",
        "S(t) = (83 - 74 exp(-0.3t))/90",
        "S(t) = 0.922 - 0.822exp(-3*t/10), E(t) = 0.0343 + 0.2657e^{-0.7t}",
    ],
)
def test_exponential_terms_agree(text):
    assert "differs" not in line(text, IVIM1)


def test_a_flattened_exponent_is_not_taken_for_a_power_of_ten():
    assert line("y = 2e−3t", IVIM1, "y' = -3*y; y(0) = 2").startswith("y agrees")
    assert line("y = 1 + 2e-3t", Settings("vim", 1), "y' = 0.002; y(0) = 1").startswith("y agrees")


@pytest.mark.parametrize(
    "label", ["I_p", "I_{p}", "Iₚ", "I p ", "I_{p,2}", "Ip2", "I_{p_2}", "I_{2,p}"]
)
def test_a_subscript_names_the_compartment(label):
    assert line(f"{label}(t) = 50 - 1.5t + 12.27t^2", model="seven").startswith("Ip agrees")


def test_a_digit_that_belongs_to_a_name_is_no_iterate():
    model = "S1' = -S1; S2' = S1; S1(0) = 1; S2(0) = 0"
    assert line("S_2(t) = t - t^2/2\nS_{1,1}(t) = 1 - t", model=model).splitlines() == [
        "S1 agrees with VIM iterate 1",
        "S2 agrees with VIM iterate 2",
    ]


@pytest.mark.parametrize(
    ("terms", "finding"),
    [
        (
            "+ 0.2467t + 0.06133t^2 + 0.007316t^3",
            "printed 0.06133, right -0.06132888889 (wrong sign)",
        ),
        ("- 37/150 t - 0.06133t^2 + 0.007316t^3", "printed -37/150, right 37/150 (wrong sign)"),
        ("+ 0.2647t - 0.06133t^2 + 0.007316t^3", "swapped digits"),
        ("+ 0.2467t - 13979/225000t^2 + 0.007316t^3", "right -13799/225000 (swapped digits)"),
        ("+ 0.2467 - 0.06133t^2 + 0.007316t^3", "a lost factor t"),
        ("+ 0.2467t - 0.06133t + 0.007316t^3", "a lost factor t"),
        ("+ 0.2467t - 0.06133t^2 + 0.007316t^4", "an extra factor t"),
        ("+ 0.2467t - 0.6133t^2 + 0.007316t^3", "misplaced decimal point"),
        ("+ 0.2467t - 0.12266t^2 + 0.007316t^3", "a factor of 2"),
        ("+ 0.2867t - 0.06133t^2 + 0.007316t^3", "one wrong digit"),
        ("+ 0.2468t - 0.06133t^2 + 0.007316t^3", "last digit"),
        ("+ 0.2465t - 0.06133t^2 + 0.007316t^3", "last digit"),
        ("+ 0.2467t - 0.06133t^2", "t^3 printed none, right 0.007315950617 (missing term"),
        ("+ 0.2467t + 0.007316t^3 + …", "t^2 printed none"),
        ("+ 0.2467t - 0.06133t^2 + 0.007316t^3 + 0.01t^4", "printed 0.01, right none (extra term)"),
    ],
)
def test_the_slip_is_named(terms, finding):
    [verdict] = check_series(f"S(t) = 0.1 {terms}", paper_model("seiqr"), VIM2)
    assert len(verdict.differences) == 1
    assert finding in verdict_lines([verdict])[0]


@given(
    st.fractions(-1000, 1000, max_denominator=999).filter(bool),
    st.sampled_from([1, -1, 2, -10, Fraction(1001, 1000), Fraction(-3, 7)]),
    st.sampled_from(["{0.numerator}/{0.denominator}", "{1:.5e}", "{1:.9f}"]),
)
def test_a_coefficient_agrees_only_if_it_is_right(slope, factor, spelling):
    printed = spelling.format(slope * factor, float(slope * factor))
    formula = Formula((Term(number(slope), TIME),))
    [series] = read_series(f"S = {printed} t", SIR_MODEL)
    verdict = compare(series.readings[0], formula, "S", "the line")
    assert verdict_lines([verdict])[0].split()[1] == ("agrees" if factor == 1 else "differs")


def test_cutting_does_not_reach_the_next_number():
    model = "y' = 1.5; y(0) = 0"
    assert line("y = 1.4t", model=model).startswith("y differs")
    assert line("y = 1.50t", model=model).startswith("y agrees")
    assert line("y = 4t/3", model=model).startswith("y differs")


def test_the_lost_factor_t_of_the_2022_paper():
    text = (
        "S_2(t) = 283087/3442500 e^{-3t/10} + 1430467/2065500 + 581/13500 e^{-t/2}"
        " - 259/16875 e^{-4t/5} - 1286321783/1667891250 e^{-3t/10}"
        " + 157451/523260 e^{-17t/25} - 70189/468180 e^{-49t/50}"
    )
    [verdict] = check_series(text, paper_model("seiqr"), IVIM2)
    assert [difference.slip for difference in verdict.differences] == ["a lost factor t"]


@pytest.mark.parametrize(
    ("text", "settings", "match"),
    [
        ("S(t) = 0.1 + 0.2467t", VIM2, "VIM iterate 1"),
        ("S(t) = 0.9222 - 0.8222e^{-0.3t}", VIM2, "IVIM iterate 1"),
        ("S(t) = 0.1 + 0.2467t - 0.06133t^2", VIM2, "DTM iterate 2"),
        ("S(t) = 0.2 - 0.01t - 0.0246t^2", VIM2, "I of VIM iterate 2"),
    ],
)
def test_a_match_elsewhere_is_named(text, settings, match):
    assert f"It matches {match}" in line(text, settings)


def test_a_later_stage_is_checked_in_global_time_or_about_its_start():
    printed = "S = 0.06119180166 + 0.1969222813 t - 0.02004986881 t^2 + 0.0005207718727 t^3"
    assert line(printed, STAGED, stage=2) == "S agrees with MVIM iterate 2 on stage 2"
    assert "It matches MVIM iterate 2 on stage 2" in line(printed, STAGED, stage=1)
    # 75065252299/351562500000 + 3 * 95643185201/1054687500000 = 0.48557…
    assert line("S_1 = 0.48557 + 0.09068(t - 3)", STAGED, stage=2).startswith("S agrees")
    assert "time since its stage" in line("S_1 = 0.48557 + 0.09068t", STAGED, stage=2)


@pytest.mark.parametrize(
    "text",
    [
        r"y(t) = 1 - \frac{t^\alpha}{\Gamma(\alpha+1)} + \frac{t^{2\alpha}}{\Gamma(2\alpha + 1)}",
        "y(t) = 1 - 1/gamma(19/10)*t^(9/10) + 1/gamma(14/5)*t^(9/5)",
        "y(t) = 1 - t^0.9/Γ(1.9) + t^1.8/Γ(2.8)",
        "y(t) = 1 − 1.03975t0.9 + 0.59648t1.8",
    ],
)
def test_fractional_powers_agree(text):
    assert line(text, model=CAPUTO).startswith("y agrees")


def test_a_wrong_fractional_power_is_found():
    assert "wrong power" in line("y = 1 - 1.03975t^{0.9} + 0.59648t^{1.6}", model=CAPUTO)


def test_a_pade_approximant_may_be_scaled():
    settings = Settings("dtm", 2, pade=(1, 1))
    assert line("y = (2 - t)/(2 + t)", settings, DECAY).startswith("y agrees")
    assert "in the denominator" in line("y = (1 - 0.5t)/(1 + 0.7t)", settings, DECAY)


def test_waves_agree():
    model = "y' = cos(2*t + 1); y(0) = 0"
    assert line("y = (sin(2t + 1) - sin(1))/2", model=model).startswith("y agrees")
    assert line("y = 0.4207cos 2t + 0.2702 sin(2t) - 0.4207", model=model).startswith("y agrees")


def test_a_summand_of_adm_agrees_as_such():
    assert "agrees with the last summand" in line("y_2(t) = t^2/2", Settings("adm", 2), DECAY)


@pytest.mark.parametrize("format", ["latex", "text", "sympy", "maple", "mathematica", "matlab"])
@pytest.mark.parametrize("digits", [None, 7])
def test_our_own_exports_agree(format, digits):
    model, settings = paper_model("seiqr"), Settings("mivim", 2, stage=Fraction(2))
    text = export_iterate(last_iterate(model, settings, 2), format, digits)
    assert [each.agrees for each in check_series(text, model, settings, 2)] == [True] * 5


@pytest.mark.parametrize(
    ("text", "cause", "place"),
    [
        ("", "no formula", None),
        ("S(t) = 1\nX(t) = 2", "“X” is no compartment", 2),
        ("S(t) = 1 +\n 2 q", "“q” is neither t nor a parameter", 2),
        ("I(t) = (1 + t", "not closed", 1),
        ("I(t) = 1/0", "divides by zero", 1),
        ("\nI(t) = log(-1)", "real", 2),
        ("S(t) = 1 + t\nS(0) = 0.99", "does not start the series", 2),
        ("S(t) = 1 + t, b = 0.99", "does not start the series", 1),
        ("S(t) =", "ends too early", 1),
    ],
)
def test_unreadable_text_says_where(text, cause, place):
    with pytest.raises(InputError, match=cause) as raised:
        read_series(text, parse_model(SIR))
    assert (raised.value.place and raised.value.place.line) == place


@pytest.mark.parametrize(
    "body", ["(1+t)^99999", "9^9^9", "2^(10^9)", "(" * 500, "1e999999999", "9999999!"]
)
def test_absurd_formulas_are_refused(body):
    with pytest.raises(InputError):
        read_series(f"S = {body}", parse_model(SIR))


def test_too_long_a_text_is_refused():
    with pytest.raises(LimitError):
        read_series("S = 1" + " " * 3_000_000, parse_model(SIR))


PIECES = [
    *"0123456789 \n+-−*/^(){}[].,=!_…²⁻₂te×bΓπ√$&\\",
    *(
        "S(t) =",
        "I_2 =",
        r"\frac",
        "e^{",
        "exp(",
        "sin",
        "cos(",
        "10^",
        "0.5",
        "t^",
        "log",
        "atan(",
        "tanh",
        "(t - 3)",
    ),
]


@given(
    st.lists(st.sampled_from(PIECES) | st.characters(), max_size=12).map("".join),
    st.integers(0, 60),
    st.integers(0, 60),
)
def test_any_text_gives_verdicts_or_our_own_error(inserted, start, length):
    seed = r"S_2(t) = 0.99 - 2.97×10^{-3} t + \frac{1}{3}t^2 e^{-t/2} + …"
    try:
        verdicts = check_series(seed[:start] + inserted + seed[start + length :], SIR_MODEL, IVIM1)
    except InputError as error:
        assert error.cause  # noqa: PT017
    else:
        assert all(each.split()[1] in ("agrees", "differs") for each in verdict_lines(verdicts))


# VIM 2 is 1 + log(1 + t) = 1 + t - t^2/2 + t^3/3 - …
@pytest.mark.parametrize(
    ("text", "finding"),
    [
        ("y = 1 + log(1 + t)", "agrees with the Taylor expansion of VIM iterate 2"),
        ("y = 0.3069 + ln(2.000 + 2.000t)", "agrees"),
        ("y = 1 + t - 0.5t^2 + 0.333t^3 + ...", "agrees"),
        ("y = 1 + t - 0.5t^2 - 0.333t^3 + ...", "t^3 printed -0.333"),
        ("y = 1 + log(1 + 2t)/2", "t^2 printed -1, right -1/2"),
        ("y = 1 + log((1 + t)^5)/5", "agrees"),
        ("y = 1 + arctan(t)", "differs"),
        ("y = 2 - e^(-t)", "t^3 printed 0.1666666667"),
    ],
)
def test_other_functions_are_checked_by_their_taylor_coefficients(text, finding):
    assert finding in line(text, model="y' = 1/y; y(0) = 1")


@pytest.mark.parametrize(
    "text",
    [
        "y := t -> 1 - .1e1*t + .5*t^2;",
        "y[t_] := 1. - t + 5.`20*^-1 t^2",
        "y = y0 - Symbol('beta')*y0*t + Symbol('beta')**2*y0/2*t**2",
    ],
)
def test_series_from_other_programs(text):
    assert "agrees" in line(text, model="y' = -beta*y; y(0) = 1; beta = 1")


def test_parameters_named_like_eulers_number_and_function():
    assert "agrees" in line("y = 1 - e t + e^2 t^2/2", model="y' = -e*y; y(0) = 1; e = 0.3")
    assert "agrees" in line("y = e^{-e t}", IVIM1, model="y' = -e*y; y(0) = 1; e = 0.3")
    model = CAPUTO.replace("-y", "-gamma*y") + "; gamma = 0.3"
    assert "agrees" in line("y_1 = 1 - gamma*t^alpha/gamma(alpha + 1)", model=model)

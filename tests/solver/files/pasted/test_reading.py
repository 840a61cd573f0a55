import contextlib

import pytest
from hypothesis import given
from hypothesis import strategies as st

from solver.files.pasted.reading import read_pasted
from solver.model.evaluation import evaluate
from solver.model.reading import parse_model
from solver.model.resolving import system_of
from solver.problems import InputError

VALUES = {"S(0)": "0.9", "I(0)": "0.1", "beta": "3", "gamma": "0.5", "Lambda": "2"}


def rates_at_start(source, values=VALUES):
    pasted = read_pasted(source)
    assert set(pasted.needed) <= set(values)
    system = system_of(parse_model(pasted.text(values)))
    state = {**system.values, **dict(zip(system.names, system.start_values, strict=True)), "t": 1}
    return {n: float(evaluate(r, state)) for n, r in zip(system.names, system.rates, strict=True)}


SOURCES = [
    r"\frac{dS}{dt} &= \Lambda - \beta S I \\ \frac{dI}{dt} &= \beta SI-\gamma I",
    r"""\begin{align} % the model
        \dfrac{\mathrm{d}S(t)}{\mathrm{d}t} &= \Lambda \nonumber \\
            &\quad - \beta\, S(t) I(t), \label{eq:S} \\[2mm]
        \frac{{\rm d} I}{{\rm d} t} &=
            \left(\beta S - \gamma\right)
            I.
    \end{align}""",
    r"\begin{cases} \dot S = \Lambda - \beta\cdot S\cdot I, \\ "
    r"\dot{I}(t) = [\beta S-\gamma]I \end{cases}",
    r"\[\left\{\begin{array}{rcl} S' &=& \Lambda-\beta SI\\ "
    r"I^{\prime}(t) &=& I\{\beta S-\gamma\}\end{array}\right.\]",
    r"$\frac{d}{dt}S = \Lambda - \beta SI$, \quad "
    r"$\frac{d}{d t}\left(I\right) = \beta SI - \gamma I$, where $t \geq 0$.",
    r"\frac{\partial S}{\partial \tau} = \Lambda - f(S,I) \\ "
    r"\dv{I}{\tau} = f(S,I) - \gamma I \\ f(x,y) = \beta xy",
    r"\dot S = \Lambda-\beta SI \text{,} \\ \dot I = \beta SI-\gamma I \text{ for all } t > 0",
    "dS/dt = Λ − βSI\ndI/dt = βSI − γI",
    "dS/dt = Lambda - beta*S*I\ndI/dt = beta*S*I - gamma*I",
    "S' = Lambda - beta S I\nI' = beta S I - gamma I",
    "diff(S(t), t) = Lambda - beta*S(t)*I(t), diff(I(t), t) = beta*S(t)*I(t) - gamma*I(t)",
    """> restart; with(plots): local gamma, I;
    > eq1 := diff(S(t), t) = Lambda - beta*S(t)*I(t);  # births
    > eq2 := D(I)(t) = beta*S(t)*I(t)
          - gamma*I(t):
    > ics := S(0) = .9, I(0) = 1e-1;
    > sol := dsolve({eq1, eq2, ics}, numeric, range = 0..10);
    > odeplot(sol, [t, S(t)], 0..10, color = red);""",
    "dsolve({diff(S(t),t) = Lambda-beta*S(t)*I(t), "
    "diff(I(t),t) = (beta*S(t)-gamma)*I(t)}, numeric);",
    "dS/dt = Λ − βSI (1)\ndI/dt = βSI − γI (2)",
    r"""The model (see \cite{km}) is: \begin{numcases}{} {dS \over dt} = \Lambda - \beta.S.I \\
    \noalign{\medskip} \frac{{\text {d}}{I}}{{\text {d}}t} = \underbrace{\beta SI}_{\text{new}}
    - \gamma I, \quad t \in [0, \infty) \end{numcases} Here $-\beta SI$ leaves, and $S+I=N$.""",
    r"\dot S + \beta SI = \Lambda \\ \dot I - \beta SI + \gamma' I = 0 \\ \gamma_{prime} = 50\%",
    r"\dot S = \Lambda - \beta SI \\ \dot I = \beta SI - gNI/K \\ g=0,5, N = 1,000,000, K = 10^6",
    "a, b := 3, .5: (diff(S(t),t)) = Lambda-k[v, h]*S(t)*I(t): k[v,h] := a: "
    "diff(I(t),t) + b*I(t) = a*S(t)*I(t)",
]  # fmt: skip


@pytest.mark.parametrize("source", SOURCES)
def test_one_system_written_in_many_ways(source):
    assert rates_at_start(source) == pytest.approx({"S": 1.73, "I": 0.22})


@pytest.mark.parametrize(
    ("right", "value"),
    [
        (r"\frac12 S^2I + \frac{1}{1+S}", 0.0405 + 1 / 1.9),
        (r"2.5\times 10^{-3} - 0{,}5 + 1{,}000", 999.5025),
        (r"e^{-2t} + \mathrm{e}^{I} + \exp\left(S\right)", 0.135335283 + 1.105170918 + 2.459603111),
        (r"\cos(2\pi t) + \sin^2 t + \ln{S}", 1 + 0.708073418 - 0.105360516),
        (r"\sqrt{S} + \sqrt[3]{8} + |I - S| + \max\{S, I\}", 0.948683298 + 2 + 0.8 + 0.9),
        (r"\beta(1-I)S/\gamma - -I", 4.96),
        (r"\begin{cases} 5, & \text{if } 0 \le t < 1, \\ S & \text{otherwise}. \end{cases}", 0.9),
    ],
)
def test_latex_formulas(right, value):
    assert rates_at_start(rf"\dot S = {right} \\ \dot I = 0")["S"] == pytest.approx(value)


def test_maple_formulas():
    source = "b := t -> piecewise(t < 1, 5, t >= 1 and t < 2, 7, 9); diff(S(t), t) = b(t)*S(t)**2"
    assert rates_at_start(source + " + cos(Pi*t) + ln(1.)") == pytest.approx({"S": 7 * 0.81 - 1})


def test_subscripts_accents_and_long_names():
    pasted = read_pasted(
        r"\dot{S}_h = -\beta_1 S_{h} Is \\ \frac{dIs}{dt} = \bar\mu_{\mathrm{v}} N^* "
        r"- \varepsilon Is \\ S_h(0) = S_0 \ge 0"
    )
    assert pasted.sketch.names == ("S_h", "Is")
    assert pasted.needed == ("Is(0)", "beta_1", "mu_v_bar", "N_star", "varepsilon", "S_0")
    assert read_pasted("x' = k1 x - beta2").needed == ("x(0)", "k1", "beta2")
    assert read_pasted("diff(x[1](t), t) = k__a*x[1](t)").needed == ("x_1(0)", "k_a")


def test_pi_is_a_parameter_outside_an_angle():
    rates = rates_at_start(r"\dot S = \pi + \cos(\pi t)", {"S(0)": "1", "pi": "10"})
    assert rates == pytest.approx({"S": 9})


@pytest.mark.parametrize(
    ("left", "kind"),
    [
        (r"{}^{C}_{0}D_t^{\alpha} S(t)", "caputo"),
        (r"D^\alpha S", "caputo"),
        (r"\frac{d^\alpha S}{dt^\alpha}", "caputo"),
        (r"{}^{\mathrm{CF}}D^{\alpha}_t S", "caputo-fabrizio"),
    ],
)
def test_fractional_derivatives(left, kind):
    model = parse_model(read_pasted(left + " = -S").text({"S(0)": "1", "alpha": "0.5"}))
    assert (model.derivative.kind, model.derivative.order) == (kind, "alpha")


def test_no_value_is_made_up():
    assert read_pasted(r"\dot S = -kS").text({}).split() == "S' = -k*S S(0) = k =".split()  # noqa: SIM905


@pytest.mark.parametrize(
    ("source", "message"),
    [
        (r"\frac{d^2S}{dt^2} = -S", "not a first derivative"),
        ("diff(S(t), t$2) = -S(t)", "not a first derivative"),
        ("\\dot S = 1 \\\\\n\\dot I = I(t-\\tau)", "line 2: .*delay"),
        (r"\dot S = \sum_i S_i", r"\\sum"),
        (r"\dot S = \frac{1}{2", "ends too early"),
        (r"\dot S = S/2N", "unclear"),
        (r"\dot S = -f(S, t)", "not defined"),
        (r"\dot S = 1 \\ \dot S = 2", "twice"),
        (r"{}^{ABC}D^\alpha S = 1", "ABC"),
        (r"\dot S = 1 \\ \dot I = -\dot S", "only on the left"),
        (r"\dot S = " + "(" * 500 + "1" + ")" * 500, "nested"),
        (r"\dot S = " + r"\frac" * 2000, "nested"),
        ("a = 1", "No differential equation"),
    ],
)
def test_refusals(source, message):
    with pytest.raises(InputError, match=message):
        read_pasted(source)


PIECES = [
    *"{}()[]^_=&,;|'-/\n\\1tSd<",
    r"\\",
    r"\frac",
    r"\dot",
    r"\sqrt",
    r"\sin",
    r"\bar",
    ":=",
    "²",
]


@given(
    st.sampled_from(SOURCES),
    st.lists(st.tuples(st.floats(0, 1), st.integers(0, 4), st.sampled_from(PIECES)), max_size=4),
)
def test_mutated_source_gives_a_model_or_our_own_error(source, edits):
    for share, length, piece in edits:
        start = int(share * len(source))
        source = source[:start] + piece + source[start + length :]
    with contextlib.suppress(InputError):
        pasted = read_pasted(source)
        model = parse_model(pasted.text(dict.fromkeys(pasted.needed, "0.5")))
        assert model.names == pasted.sketch.names

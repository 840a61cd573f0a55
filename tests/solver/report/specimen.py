"""A report with one of everything that is hard to set."""

import numpy as np

from solver.analysis.diagram.diagram import diagram_of
from solver.model.parsing import parse_expression
from solver.model.reading import parse_model
from solver.notation.blocks import Display, Heading, Table, Working, paragraph
from solver.notation.figures import Figure, Line, Plot
from solver.notation.math import Accent, Fenced, Grid, Operator, Scripts, Symbol, Upright, row
from solver.notation.typesetting import math_of, name_math
from solver.report.description import Listing, Report, prose
from tests.inputs import SIR

NASTY = r'50% of a_b & c < d, #1 costs $5 \input{x} {y} ^ ~ "q" @z *b* // <w:p/>'
FOREIGN = "Ρυθμός θανάτου β, скорость заражения, Müller, 感染率"
LONG_NAME = (
    "Hospitalised_asymptomatic_individuals_under_quarantine_in_the_northern_province_of_the_country"
)


def typeset(text):
    return math_of(parse_expression(text, {"a", "b", "S", "beta", "t", LONG_NAME}))


def long_sum(terms):
    return typeset(" - ".join(f"{k}234567/7654321*t^{k}*exp(-3*t/10)" for k in range(2, terms)))


def specimen():
    s, t = Symbol("s"), Symbol("t")
    integral = row(
        *(Scripts(Operator("∫"), Upright("0"), t), Symbol("λ"), Fenced(row(s, Operator(","), t))),
        *(Fenced(row(Scripts(Symbol("S"), Symbol("n"), Operator("′")), Operator("−")), "[", "]"),),
        *(Upright("d"), s, Operator("+"), Scripts(Operator("∑"), row(Symbol("k")), Symbol("n"))),
        Accent(Symbol("I")),
    )
    matrix = Fenced(Grid(((typeset("-a*b/(a + S)"),) * 3,) * 3))
    wide = Table(
        ("Interval", "Method", *(name_math(f"X{k}") for k in range(9))),
        tuple((f"[0, {i // 2}]", "MIVIM", *(1.234e-7 * k for k in range(9))) for i in range(6)),
        NASTY,
        frozenset({(0, 3), (1, 4)}),
        digits=4,
        scientific=True,
    )
    wordy = Table(
        ("Name", "Value", "Description"),
        (
            (name_math(LONG_NAME), long_sum(5), f"{NASTY} {FOREIGN}"),
            (name_math("beta"), typeset("1/7"), "x" * 150),
            (name_math("a"), typeset("2"), "many words " * 400),
            *((name_math(f"b{k}"), typeset("0.5"), "") for k in range(50)),
        ),
    )
    times = np.linspace(0, 1, 20)
    lines = (Line(times, times, NASTY, "#0072b2"), Line(times, times**2, typeset("beta/2"), "red"))
    figure = Figure("Curves", (Plot(lines, t, "_y"),), f"{NASTY} {FOREIGN}")
    formulas = (
        integral,
        matrix,
        row(Symbol("in"), Fenced(Symbol("over"), "{", "}")),
        typeset("if(t < 20 and S > 1, sqrt(a)/2, abs(b) + min(a, b) + floor(a))"),
        long_sum(12),
        long_sum(200),
        typeset(f"{'123456789' * 20}/7*{LONG_NAME}"),
        typeset(f"({' + '.join(['a*b*beta*S'] * 30)})/(a + b)"),
    )
    content = (
        Heading(NASTY),
        paragraph(NASTY, " ", FOREIGN, " ", "unbroken" * 30),
        paragraph("Inline ", typeset("beta*S/2"), ", and long: ", long_sum(6), ". Then more."),
        Working("Formulas", tuple(map(Display, formulas))),
        Heading("Tables", 2),
        prose("See ", wide, "."),
        wide,
        wordy,
        Listing(f"S' = -b*S   # {NASTY}\n\n{'a + ' * 50}b"),
        figure,
        diagram_of(parse_model(SIR)),
    )
    return Report(NASTY, content)

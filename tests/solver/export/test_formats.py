"""Copies are run in the programs that they are for, where those are at hand."""

import shutil
import subprocess
from dataclasses import replace
from fractions import Fraction

import numpy as np
import pytest
import sympy

from solver.algebra.formula import Formula, Iterate, Term
from solver.export.formats import FORMATS, export_cautions, export_iterate, export_model
from solver.model.expression import ONE, TIME, Number, Power
from solver.model.reading import parse_model
from solver.settings import Settings
from solver.solving.curves import trace
from solver.solving.formulas import last_iterate
from tests.inputs import SIR

needs_octave = pytest.mark.skipif(not shutil.which("octave"), reason="Octave is not installed")

BIRTHS = (
    "S' = mu - b*S*I - mu*S; I' = b*S*I - (g+mu)*I; R' = g*I - mu*R\n"
    "S(0) = 0.99; I(0) = 0.01; R(0) = 0; mu = 1/25550; b = 0.5; g = 0.1"
)
RESERVED = "E' = -lambda*E; I' = lambda*E - gamma*I; E(0) = 1; I(0) = 0; lambda = 1/2; gamma = 1/7"
CASES = {
    "flat": (SIR, Settings("vim", 0), 1),
    "polynomial": (SIR, Settings("vim", 4), 1),
    "later stage": (SIR, Settings("mivim", 2, stage=Fraction(2)), 3),
    "pade": (SIR, Settings("dtm", 4, pade=(2, 2), until=Fraction(5)), 1),
    "cancelling": (BIRTHS, Settings("ivim", 4), 1),
    "waves": ("I' = (1 + cos(2*t))*I/10; I(0) = 1", Settings("vim", 2), 1),
}
# X(5) = 343.680 from the pulse; Y doubles at t = 2, and its rate halves at t = 4.
EVENTS = (
    "X' = u - 0.1*X; u = if(t >= 1 and t < 1.5, 1000, 0); X(0) = 0\n"
    "end' = -lambda*end; end(0) = 1; lambda = 0.2\n"
    "at t = 2: end = 2*end; at t = 4: lambda = 0.1"
)
AT_FIVE = [343.680, 2 * np.exp(-0.9)]


def iterate_and_curve(case):
    text, settings, stage = CASES[case]
    model = parse_model(text)
    iterate = last_iterate(model, settings, stage)
    iterate = replace(iterate, end=iterate.end or settings.until)
    times = np.linspace(float(iterate.start), float(iterate.end), 11)
    return iterate, times, trace(model, settings, times)["I"]


def run_python(code):
    namespace = {}
    exec(code, namespace)  # noqa: S102
    return namespace


def run_octave(code, folder):
    (folder / "copied.m").write_text(code, encoding="utf-8")
    command = ["octave", "--no-gui", "--no-init-file", "--quiet", "copied.m"]
    run = subprocess.run(command, cwd=folder, capture_output=True, text=True, timeout=100)
    assert run.returncode == 0, run.stderr
    return [
        np.array(line.split()[1:], dtype=float)
        for line in run.stdout.splitlines()
        if line.startswith("result")
    ]


def printed(values):
    return f"printf('result'); printf(' %.17g', {values}); printf('\\n');\n"


@pytest.mark.parametrize("case", CASES)
@pytest.mark.parametrize("decimal", [False, True])
def test_python_gives_the_plotted_values(case, decimal):
    iterate, times, curve = iterate_and_curve(case)
    function = run_python(export_iterate(iterate, "python", decimal=decimal))["I"]
    assert function(times) == pytest.approx(curve, rel=1e-7 if decimal else 1e-9)


@needs_octave
def test_matlab_gives_the_plotted_values(tmp_path):
    code, curves = "", []
    for case in CASES:
        iterate, times, curve = iterate_and_curve(case)
        only_i = replace(iterate, formulas={"I": iterate.formulas["I"]})
        code += export_iterate(only_i, "matlab") + printed(f"I({times.tolist()})")
        curves.append(curve)
        if case == "cancelling":
            assert "not its formula but a spline" in code
            code += printed("I([1, 11])")
            curves.append([0.01482043, np.nan])
    results = run_octave(code, tmp_path)
    for result, curve in zip(results, curves, strict=True):
        assert result == pytest.approx(curve, rel=1e-9 if len(curve) > 2 else 1e-6, nan_ok=True)


def test_matlab_warns_where_it_cannot_give_the_values():
    iterate = last_iterate(parse_model(BIRTHS), Settings("ivim", 4))
    assert "warning('Doubles cannot sum" in export_iterate(replace(iterate, end=None), "matlab")


def test_decimals_carry_the_digits_that_cancel():
    iterate = last_iterate(parse_model(BIRTHS), Settings("ivim", 4))
    only_i = replace(iterate, formulas={"I": iterate.formulas["I"]})
    formula = sympy.sympify(export_iterate(only_i, "sympy", decimal=True).partition(" = ")[2])
    assert float(formula.subs("t", 1)) == pytest.approx(0.01482043, abs=1e-8)
    assert (
        f"it takes {only_i.formulas['I'].digits} digits" in export_cautions(only_i, "latex", 10)[0]
    )


def test_sympy_reads_thousands_of_terms_and_thousands_of_digits():
    huge = Fraction(7**6000, 3**10000)
    terms = [Term(ONE, Power(TIME, Number(Fraction(k)))) for k in range(2, 3200)]
    text = export_iterate(Iterate(1, {"S": Formula((Term(Number(huge), ONE), *terms))}), "sympy")
    name, formula = text.rstrip("\n").split(" = ")
    constant, others = sympy.parse_expr(formula).as_coeff_Add()
    assert (name, len(others.args)) == ("S", len(terms))
    assert (constant.p, constant.q) == huge.as_integer_ratio()


def test_reserved_names_are_made_safe():
    iterate = last_iterate(parse_model(RESERVED), Settings("vim", 1, symbols=("lambda", "E")))
    t, rate, start = sympy.symbols("t lambda E0")
    assert sympy.sympify(export_iterate(iterate, "sympy").split("I = ")[1]) == start * rate * t
    assert run_python(export_iterate(iterate, "python"))["I"](2, 3, 0.5) == 3
    assert "I_ := t ->" in export_iterate(iterate, "maple")
    assert "lambda_" in export_iterate(iterate, "maple")
    assert "myI[t_] :=" in export_iterate(iterate, "mathematica")


def test_maple_and_mathematica_spell_a_formula():
    iterate = last_iterate(parse_model("y' = -y/2; y(0) = 3"), Settings("ivim", 1))
    assert export_iterate(iterate, "maple").endswith("y := t -> 3*exp(-1/2*t);\n")
    assert export_iterate(iterate, "mathematica", 5).endswith("y[t_] := (3*Exp[-0.5*t])\n")


def test_the_python_script_solves_the_model(capsys):
    run_python(export_model(parse_model(EVENTS), "python", 5))
    header, *_, last = capsys.readouterr().out.splitlines()
    assert header == "t,X,end"
    assert [*map(float, last.split(","))] == pytest.approx([5, *AT_FIVE], rel=2e-6)


@needs_octave
def test_the_matlab_script_solves_the_model(tmp_path):
    code = export_model(parse_model(EVENTS), "matlab", 5) + printed("values(end, :)")
    assert run_octave(code, tmp_path)[0] == pytest.approx(AT_FIVE, rel=2e-6)


def test_the_plain_text_of_a_model_reads_back():
    model = parse_model(EVENTS)
    assert parse_model(export_model(model, "text")) == model


@pytest.mark.parametrize("format", FORMATS)
def test_a_fractional_model_is_never_copied_as_an_ordinary_one(format):
    model = parse_model("y' = -y; y(0) = 1; alpha = 0.9; derivative: caputo, order alpha")
    text = export_model(model, format)
    assert any(mark in text for mark in ("caputo", r"^{\mathrm{C}}D", ">C</mi>"))
    assert not any(solver in text for solver in ("solve_ivp", "ode45", "dsolve", "NDSolve"))

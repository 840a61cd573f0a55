"""Line breaking, LaTeX as pdflatex sees it, MathML and tables."""

import re
import shutil
import subprocess
from xml.etree import ElementTree

import pytest

from solver.notation.blocks import Table
from solver.notation.breaking import INDENT, break_lines
from solver.notation.latex import display_latex, escape
from solver.notation.math import Fenced, Operator, Symbol, Upright, row
from solver.notation.mathml import mathml
from solver.notation.plain import plain_text
from solver.notation.spacing import estimated_width
from solver.notation.tables import shown_cell, table_latex, table_tsv
from solver.notation.typesetting import name_math, number_math
from tests.solver.notation.wide_formulas import WIDE

TABLE = Table(
    ("=SUM(A1)", name_math("Ip"), "50% & <b>_x"),
    (("[a]", 0.1 + 0.2, number_math(-1.5e-7)), ("-1", float("nan"), "a\tb")),
    "Errors of #1",
    frozenset({(0, 1), (1, 0)}),
)


@pytest.mark.parametrize("kind", WIDE)
@pytest.mark.parametrize("width", [14, 31])
def test_lines_fit_and_lose_no_digit(kind, width):
    first, *others = break_lines(WIDE[kind], width)
    assert estimated_width(first) <= width
    assert all(estimated_width(line) <= width - INDENT for line in others)
    digits = re.sub(r"\D", "", "".join(map(plain_text, (first, *others))))
    whole = re.sub(r"\D", "", plain_text(WIDE[kind]))
    assert digits == whole + "12" * (kind == "root")


def test_a_differential_stays_with_its_integrand():
    integral = row(Operator("∫"), Fenced(WIDE["sum"], "[", "]"), Upright("d"), Symbol("s"))
    for width in range(14, 40):
        assert plain_text(break_lines(integral, width)[-1]).endswith("] ds")


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="pdflatex is not installed")
def test_latex_compiles_and_stays_on_the_page(tmp_path):
    text = escape("\\input{x} $^~_#%&{}| “é ß ő” β ≤ x² R₀ 中 Ж \x07 😀 --- [1]")
    body = [text, display_latex(WIDE.values()), table_latex(TABLE)]
    (tmp_path / "page.tex").write_text(
        "\\documentclass{article}\\usepackage{amsmath,amssymb,booktabs}\\begin{document}\n"
        + "\n\n".join(body)
        + "\n\\end{document}\n",
        encoding="ascii",
    )
    command = ["pdflatex", "-interaction=nonstopmode", "-halt-on-error", "page.tex"]
    run = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, errors="replace")
    assert run.returncode == 0, run.stdout[-1500:]
    assert "Overfull" not in run.stdout


def test_mathml_is_well_formed_and_has_real_fractions():
    root = ElementTree.fromstring(mathml(list(WIDE.values())))
    tags = {element.tag.partition("}")[2] for element in root.iter()}
    assert root.tag == "{http://www.w3.org/1998/Math/MathML}math"
    assert {"mfrac", "msup", "mfenced", "mtable"} <= tags
    assert "β" in "".join(root.itertext())


def test_a_spreadsheet_gets_full_numbers_and_no_formula():
    assert table_tsv(TABLE).splitlines() == [
        "'=SUM(A1)\tI_p\t50% & <b>_x",
        "[a]\t0.30000000000000004\t-1.5e-7",
        "-1\t\ta b",
    ]


def test_a_table_of_errors_keeps_its_trailing_zeros():
    table = Table(
        ("MAE",), ((9.33e-6,), (1.5e-4,)), bold=frozenset({(0, 0)}), digits=4, scientific=True
    )
    assert table_latex(table).splitlines()[4:6] == [
        r"$\boldsymbol{9.330\times 10^{-6}}$ \\",
        r"$1.500\times 10^{-4}$ \\",
    ]


def test_rounded_cells_keep_their_last_zero():
    table = Table(("x",), (), digits=4)
    shown = [plain_text(shown_cell(table, x)) for x in (0.89503, -12.001, 0.1 + 0.2, 60.0, 1230.2)]
    assert [each.replace("−", "-") for each in shown] == ["0.8950", "-12.00", "0.3", "60", "1230"]


def test_the_halves_of_a_broken_bracket_are_equally_small():
    # The first line begins with a plain term, and the last ends in a fraction.
    source = display_latex(WIDE["brackets"])
    assert "\\\\" in source
    assert r"\left" not in source
    assert r"\right" not in source

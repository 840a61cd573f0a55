import io
import re
from xml.etree import ElementTree

import numpy as np
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st
from matplotlib.figure import Figure as Sheet
from matplotlib.mathtext import MathTextParser
from PIL import Image

from solver.notation.figures import Band, Bars, Field, Figure, Line, Plot
from solver.notation.math import Scripts, Symbol, Upright
from solver.problems import InputError
from solver.report.drawing import drawn, save_figure
from solver.report.look import Look
from solver.report.mathtext import label_text
from solver.report.pens import Pens
from solver.report.plotting import plot_figure
from solver.session.appearance import PALETTE
from tests.solver.report.specimen import LONG_NAME, NASTY, typeset

X = np.linspace(0, 1, 5)
LINES = tuple(Line(X, X * k, f"run {k}", colour) for k, colour in enumerate(PALETTE))
SMALL = Figure(
    "Curves", (Plot(LINES[:2], typeset("if(t < 1, floor(beta^2/2), sqrt(a))"), NASTY + "$"),)
)


def test_files_have_the_chosen_size_and_vectors_hold_no_bitmap(tmp_path):
    look = Look(width=5.08, height=7.62, dpi=100)
    png, pdf, svg = (
        save_figure(SMALL, tmp_path / f"a.{end}", look) for end in ("png", "pdf", "svg")
    )
    with Image.open(png) as image:
        assert image.size == (200, 300)
    assert re.search(rb"/MediaBox \[ 0 0 144 216 \]", pdf.read_bytes())
    assert not re.search(rb"/Subtype /(Image|Type3)", pdf.read_bytes())
    assert ElementTree.parse(svg).getroot().get("width") == "144pt"
    assert b"<image" not in svg.read_bytes()


def test_black_and_white_has_no_colour_in_any_kind_of_mark():
    plots = (
        Plot((*LINES[:2], Band(X, X, 2 * X, "band", "#ff0000"), Line(X, [1e308, np.inf, 0, 1, 2]))),
        Plot((Bars(("a", Symbol("β")), (1, -1), "#00ff00"),)),
        Plot((Field(X, X, np.outer(X, X), "R", (0.5,)),)),
        Plot((Line(X, 0 * X),), log_y=True),
    )
    picture = drawn(Figure("All", plots), "png", Look(dpi=40, ink="black"))
    pixels = np.asarray(Image.open(io.BytesIO(picture)).convert("RGB"))
    assert np.ptp(pixels, axis=2).max() == 0
    assert pixels.min() < 100


@pytest.mark.parametrize("others", [(), (Line(X, X, "Reference", style="dashed"),)])
@pytest.mark.parametrize("ink", ["patterns", "black"])
def test_no_two_lines_differ_by_colour_alone(ink, others):
    lines = (*LINES, *others)
    pens = Pens(Figure("Many", (Plot(lines),)), ink)
    looks = {(pen["linestyle"], pen.get("marker")) for pen in map(pens.of, lines)}
    assert len(looks) == len(lines)


@pytest.mark.parametrize(
    ("name", "look", "message"),
    [("a.jpg", Look(), "End the name in"), ("a.png", Look(100, 100, 2400), "Lower the resolution")],
)
def test_refusals(tmp_path, name, look, message):
    with pytest.raises(InputError, match=message):
        save_figure(SMALL, tmp_path / name, look)
    assert not list(tmp_path.iterdir())


@settings(max_examples=25)
@example("\x1b")
@example("#A")
@given(st.text(st.characters(max_codepoint=127), max_size=8) | st.text(max_size=4))
def test_any_text_can_stand_in_a_typeset_label(text):
    label = label_text(Scripts(Symbol(text), Upright(text)))
    assert MathTextParser("path").parse(label).width >= 0


def test_a_label_too_long_for_its_axis_stands_above_the_plot():
    sheet = Sheet()
    labels = (Symbol("S"), Symbol(LONG_NAME))
    plot_figure(sheet, Figure("Two", tuple(Plot((), y_label=y) for y in labels)), Look())
    short, long = sheet.axes
    assert (short.get_ylabel(), long.get_ylabel()) == ("$S$", "")
    assert "".join(lines := long.get_title().splitlines()) == LONG_NAME
    assert len(lines) > 1

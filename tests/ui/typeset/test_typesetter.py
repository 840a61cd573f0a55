"""What is painted is looked at, pixel by pixel."""

import numpy as np
import pytest
from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QGuiApplication, QImage, QPainter, QPalette
from PySide6.QtWidgets import QMenu

from solver.notation.blocks import Display, Heading, Table, Working, paragraph
from solver.notation.math import Accent, Operator, Root, Scripts, Symbol, Upright, row
from solver.notation.typesetting import PLUS, joined, name_math
from tests.solver.notation.wide_formulas import WIDE
from ui.typeset.blocks_view import BlocksView
from ui.typeset.font import LARGER_FORMS, grown, math_family
from ui.typeset.layout import Typesetter
from ui.typeset.lines import formula_box
from ui.typeset.math_label import MathLabel

LIMITS = (Upright("0"), Symbol("t"))
SIGNS = row(
    *(Symbol("j"), Scripts(Operator("∫"), *LIMITS), Scripts(Operator("∑"), *LIMITS)),
    *(Accent(name_math("Ip")), Root(Symbol("Ж")), Symbol("f")),
)


def lightness(image):
    grey = image.convertToFormat(QImage.Format.Format_Grayscale8)
    return np.array(grey.constBits()).reshape(grey.height(), -1)[:, : grey.width()]


def test_the_bundled_font_has_brackets_that_grow(qapp):
    assert math_family() == "STIX Two Math"
    for sign in [*LARGER_FORMS, "|", "⌊"]:
        assert grown(sign, 20, 45).height == pytest.approx(45, abs=8)
        assert 2 < grown(sign, 20, 45).width < 40


@pytest.mark.parametrize("math", [SIGNS, *WIDE.values()], ids=["signs", *WIDE])
def test_ink_stays_inside_its_box_and_the_box_inside_the_width(qapp, math):
    box = formula_box(math, Typesetter(17), 330)
    image = QImage(int(box.width) + 40, int(box.height) + 40, QImage.Format.Format_RGB32)
    image.fill(Qt.GlobalColor.white)
    with QPainter(image) as painter:
        box.paint(painter, 20, 20 + box.ascent)
    rows, columns = np.nonzero(lightness(image) < 200)
    assert box.width <= 330
    assert 19 <= columns.min() <= 26
    assert box.width + 12 <= columns.max() <= box.width + 21
    assert 19 <= rows.min() < rows.max() <= box.height + 21


def test_a_label_wraps_and_takes_its_ink_from_the_palette(qtbot):
    label = MathLabel(WIDE["sum"])
    qtbot.addWidget(label)
    assert label.heightForWidth(300) > 2 * label.heightForWidth(900)
    label.setPalette(QPalette(QColor("black")))
    label.resize(300, label.heightForWidth(300))
    pixels = lightness(label.grab().toImage())
    assert (np.median(pixels), pixels.max()) == (0, 255)


@pytest.fixture
def view(qtbot):
    view = BlocksView()
    qtbot.addWidget(view)
    view.resize(500, 300)
    view.show()
    return view


def test_working_opens_by_keyboard_and_its_formula_copies(qtbot, view):
    view.set_blocks([Heading("R0"), Working("Steps", (Display(name_math("beta")),))])
    assert len(view.strips) == 2
    for key in (Qt.Key.Key_Tab, Qt.Key.Key_Return):
        qtbot.keyClick(view, key)
    for key in (Qt.Key.Key_Down, Qt.Key.Key_C):
        qtbot.keyClick(view, key, Qt.KeyboardModifier.ControlModifier)
    assert r"& \beta" in QGuiApplication.clipboard().text()


def test_a_table_copies_from_its_link(qtbot, view):
    view.set_blocks([Table(("t", "S"), ((0.5, 1 / 3),))])
    place = view.strip_rect(1).center().toPoint()
    qtbot.mouseClick(view.viewport(), Qt.MouseButton.LeftButton, pos=place)
    view.findChild(QMenu).actions()[0].trigger()
    view.findChild(QMenu).close()
    assert QGuiApplication.clipboard().text() == "t\tS\n0.5\t0.3333333333333333\n"


def test_a_long_document_scrolls_to_its_very_end(qtbot, view):
    long_sum = joined((Scripts(Symbol("t"), above=Upright(str(k))) for k in range(5000)), PLUS)
    rows = tuple((float(k), "word " * 30) for k in range(500))
    view.set_blocks([Display(long_sum), Table(("k", "text"), rows), paragraph("The end.")])
    qtbot.keyClick(view, Qt.Key.Key_End)
    last = view.strip_rect(len(view.strips) - 1)
    assert view.viewport().height() - 12 <= last.bottom() <= view.viewport().height()
    assert view.horizontalScrollBar().maximum() == 0

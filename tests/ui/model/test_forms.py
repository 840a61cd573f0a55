from dataclasses import replace
from fractions import Fraction

import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtGui import QColor
from PySide6.QtWidgets import QColorDialog

from solver.model.reading import parse_model
from solver.model.resolving import system_of
from solver.notation.latex import latex
from solver.session.session import Session
from tests.inputs import SIR
from ui.model.panel import ModelPanel


@pytest.fixture
def panel(bench, qtbot):
    panel = ModelPanel(bench)
    qtbot.addWidget(panel)
    panel.resize(400, 900)
    with qtbot.waitActive(panel):
        panel.show()
        panel.activateWindow()
    return panel


@pytest.fixture
def retype(qtbot):
    def retype(field, text):
        field.setFocus()
        field.selectAll()
        qtbot.keyClicks(field, text)
        qtbot.keyClick(field, Qt.Key.Key_Return)

    return retype


def command(row, label):
    dict(row.commands())[label]()


def test_a_model_is_built_from_nothing(bench, panel, qtbot, retype):
    bench.document.open(Session())
    forms = panel.forms
    for start in ("0.99", "0.01", "0"):
        forms.compartments.add_button.click()
        retype(forms.compartments.rows[-1].start, start)
    for row, rate in zip(forms.equations.rows, ("-b*S*I", "b*S*I - g*I", "g*I"), strict=True):
        retype(row.rate, rate)
    qtbot.waitUntil(forms.note.add_parameters.isVisible)
    assert forms.note.add_parameters.text() == "Add parameters b, g"
    assert latex(forms.equations.rows[2].preview.math).replace(" ", "").endswith("=gI")
    forms.note.add_parameters.click()
    assert forms.parameters.rows[0].value.hasFocus()
    for row, value in zip(forms.parameters.rows, ("0.3", "0.1"), strict=True):
        retype(row.value, value)
    assert bench.document.problem is None
    assert bench.document.model == parse_model(SIR)


def test_a_half_typed_flow_leaves_the_equations_above_it_in_place(bench, panel, qtbot):
    bench.document.open(Session("S -> I : S; S(0) = 1; I(0) = 0"))
    preview, rate = panel.forms.equations.rows[0].preview, panel.forms.flows.rows[0].rate
    before = preview.math
    rate.end(False)
    qtbot.keyClicks(rate, "*(")
    assert (preview.math, preview.isEnabled()) == (before, False)


def test_what_is_typed_after_a_click_replaces_a_lone_zero(bench, panel, qtbot):
    field = panel.forms.compartments.rows[2].start
    qtbot.mouseClick(field, Qt.MouseButton.LeftButton)
    qtbot.keyClicks(field, "5")
    assert system_of(bench.document.model).start_values[2] == 5


def test_flows_and_jumps_are_built_in_the_forms(bench, panel, qtbot, retype):
    bench.document.open(Session("S' = 0; I' = 0; S(0) = 1; I(0) = 0"))
    panel.forms.flows.add_button.click()
    retype(panel.forms.flows.rows[0].rate, "2 S")
    panel.forms.flows.add_button.click()
    retype(panel.forms.flows.rows[1].rate, "I")
    qtbot.keyClick(panel.forms.flows.rows[1].target, Qt.Key.Key_Down)
    panel.forms.jumps.add_button.click()
    jump = panel.forms.jumps.rows[0]
    retype(jump.time, "1 + 2")
    qtbot.keyClick(jump.target, Qt.Key.Key_Down)
    retype(jump.value, "I/2")
    expected = "S -> I : 2*S; I -> S : I; S(0) = 1; I(0) = 0; at t = 1 + 2: I = I/2"
    assert bench.document.model == parse_model(expected)


def test_a_rename_reaches_everything_in_one_step(bench, panel, retype):
    row = panel.forms.compartments.rows[1]
    row.swatch.click()
    dialog = row.findChild(QColorDialog)
    dialog.setCurrentColor(QColor("#123456"))
    dialog.accept()
    retype(row.name_field, "Y")
    assert bench.document.model == parse_model(SIR.replace("I", "Y"))
    assert bench.document.session.appearance.colours == (("Y", "#123456"),)
    bench.document.history.undo()
    assert (bench.document.session.text, row.name_field.text()) == (SIR, "I")


def test_a_name_in_use_is_refused_and_stays_typed(bench, panel, retype):
    field = panel.forms.parameters.rows[0].name_field
    retype(field, "S")
    assert (bench.document.session.text, field.text()) == (SIR, "S")


def test_a_drag_is_one_step_to_undo(bench, panel, qtbot):
    slider = panel.forms.parameters.rows[0].slider
    handle = QPoint(slider.width() * 3 // 5, slider.height() // 2)
    qtbot.mousePress(slider, Qt.MouseButton.LeftButton, pos=handle)
    for shift in (4, 8, 12):
        qtbot.mouseMove(slider, handle + QPoint(shift, 0))
    qtbot.mouseRelease(slider, Qt.MouseButton.LeftButton, pos=handle + QPoint(12, 0))
    assert system_of(bench.document.model).values["b"] > Fraction(3, 10)
    bench.document.history.undo()
    assert bench.document.session.text == SIR


def test_moving_and_removing(bench, panel):
    command(panel.forms.compartments.rows[2], "Move up")
    command(panel.forms.parameters.rows[0], "Move down")
    assert bench.document.model.names == ("S", "R", "I")
    assert [row.name for row in panel.forms.parameters.rows] == ["g", "b"]
    command(panel.forms.compartments.rows[1], "Remove")
    assert bench.document.model.names == ("S", "I")


def test_a_mistake_shows_at_its_field_and_the_last_model_stays(bench, panel, qtbot, retype):
    row = panel.forms.equations.rows[1]
    retype(row.rate, "b*S*(I")
    qtbot.waitUntil(panel.forms.note.isVisible)
    assert panel.forms.note.parent() is row
    assert "not closed" in panel.forms.note.label.text()
    assert "b*S*(I" in bench.document.session.text
    assert bench.document.model.names == ("S", "I", "R")


def test_the_text_and_the_forms_follow_each_other(bench, panel, qtbot, retype):
    retype(panel.forms.parameters.rows[0].description, "contact rate")
    panel.tabs.setCurrentWidget(panel.text_view)
    assert "b = 0.3  # contact rate" in panel.text_view.toPlainText()
    qtbot.keyClick(panel.text_view, Qt.Key.Key_End, Qt.KeyboardModifier.ControlModifier)
    qtbot.keyClicks(panel.text_view, "k = 2*b")
    panel.tabs.setCurrentWidget(panel.forms)
    assert panel.forms.parameters.rows[2].result.text() == "= 0.6"


def test_a_fractional_derivative_gets_an_order_and_a_method_that_suits_it(bench, panel, qtbot):
    row = panel.forms.derivative.rows[0]
    qtbot.keyClick(row.kind, Qt.Key.Key_Down)
    qtbot.keyClick(row.slider, Qt.Key.Key_Left)
    model = bench.document.model
    assert model.derivative.kind == "caputo"
    assert system_of(model).values[model.derivative.order] == Fraction(89, 100)
    assert bench.document.session.settings.method == "vim"


def test_a_mistake_beyond_the_rows_on_show_is_still_reported(bench, panel, qtbot):
    text = "".join(f"x{i}' = -x{i}; x{i}(0) = 1\n" for i in range(200)) + "x0 -> : oops"
    bench.document.open(replace(Session(), text=text.replace("-x199", "-")))
    qtbot.waitUntil(panel.note.isVisible)
    panel.show_button.click()
    assert panel.text_view.textCursor().blockNumber() == 199

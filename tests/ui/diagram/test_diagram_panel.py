import pytest
from PySide6.QtCore import QPoint, Qt

from solver.model.writing import expression_text
from solver.session.session import Session
from tests.inputs import SIR
from ui.diagram.panel import DiagramPanel

LEFT = Qt.MouseButton.LeftButton


@pytest.fixture
def panel(bench, qtbot):
    panel = DiagramPanel(bench)
    qtbot.addWidget(panel)
    panel.resize(900, 520)
    panel.show()
    qtbot.waitExposed(panel)
    return panel


def drag(qtbot, view, start, end):
    qtbot.mousePress(view.viewport(), LEFT, pos=start)
    qtbot.mouseMove(view.viewport(), end)
    qtbot.mouseRelease(view.viewport(), LEFT, pos=end)


def titles(panel):
    return {arrow.title for arrow in panel.view.arrows}


def test_a_dragged_box_is_saved_and_undone(panel, bench, qtbot):
    view = panel.view
    before = view.boxes["I"].box
    start = view.mapFromScene(view.boxes["I"].pos())
    drag(qtbot, view, start, start + QPoint(0, 90))
    assert (view.mapFromScene(view.boxes["I"].pos()) - start - QPoint(0, 90)).manhattanLength() < 4
    x, y = dict(bench.document.session.appearance.places)["I"]
    assert x == pytest.approx(before.x, abs=0.01)
    assert y == view.boxes["I"].box.y > before.y + 3
    bench.document.history.undo()
    assert view.boxes["I"].box == before


def test_an_arrow_is_drawn_with_a_new_parameter_in_one_step(panel, bench, qtbot):
    view = panel.view
    ends = (view.boxes["R"].handle(), view.boxes["S"].pos())
    drag(qtbot, view, *map(view.mapFromScene, ends))
    qtbot.keyClicks(panel.flow_form.rate, "w*R\r")
    assert "“w” is not declared" in panel.message.text
    assert panel.flow_form.rate.text() == "w*R"
    qtbot.mouseClick(panel.declare, LEFT)
    assert "R → S: w*R" in titles(panel)
    bench.document.history.undo()
    assert bench.document.session.text == SIR


def test_a_model_is_drawn_from_nothing_by_keyboard(panel, bench, qtbot):
    bench.document.open(Session())
    for name in "AB":
        qtbot.keyClick(panel.buttons["Add compartment"], Qt.Key.Key_Space)
        qtbot.keyClicks(panel.name_form.name, name + "\r")
    qtbot.keyClicks(panel.view, " \r")
    qtbot.keyClicks(panel.flow_form.target, "B")
    qtbot.keyClicks(panel.flow_form.rate, "2A\r")
    assert titles(panel) == {"A → B: 2*A"}
    qtbot.keyClick(panel.view, Qt.Key.Key_Down)
    assert panel.view.boxes["A"].box.y == panel.view.boxes["B"].box.y + 1
    qtbot.keyClick(panel.view, Qt.Key.Key_PageUp)
    qtbot.keyClick(panel.view, Qt.Key.Key_Delete)
    assert titles(panel) == set()
    assert bench.document.model.names == ("A", "B")


def test_scaling_and_dropping_show_first_and_can_be_undone(panel, bench, qtbot):
    qtbot.mouseClick(panel.buttons["Scale…"], LEFT)
    panel.scaling.choice.setEditText("S*I")
    assert not panel.scaling.form.apply.isEnabled()
    panel.scaling.choice.setEditText("50")
    assert "50" in panel.scaling.preview.text()
    assert bench.document.session.text == SIR
    qtbot.mouseClick(panel.scaling.form.apply, LEFT)
    assert expression_text(bench.document.model.rates()["S"]) == "-50*b*S*I"
    qtbot.mouseClick(panel.buttons["Drop…"], LEFT)
    qtbot.mouseClick(panel.dropping.form.apply, LEFT)
    assert list(panel.view.boxes) == ["S", "I"]
    bench.document.history.setIndex(0)
    assert bench.document.session.text == SIR


def test_a_large_model_is_laid_out_in_the_background(panel, bench, qtbot):
    flows = "".join(f"X{i} -> X{i + 1} : X{i}; X{i + 1}(0) = 0\n" for i in range(199))
    bench.document.open(Session(text=flows + "X0(0) = 1"))
    assert len(panel.view.boxes) == 3
    qtbot.waitUntil(lambda: len(panel.view.boxes) == 200, timeout=60_000)
    assert len(panel.view.arrows) == 199

from dataclasses import replace
from fractions import Fraction

import pytest
from PySide6.QtCore import Qt

from solver.files.session_file import parse_session, session_text
from solver.session.session import Session
from solver.settings import Settings
from ui.compare.panel import ComparePanel

DECAY = Session("y' = -k*y; y(0) = 1; k = 1", Settings("vim", 1, until=Fraction(1)))


@pytest.fixture
def panel(bench, qtbot):
    bench.document.open(DECAY)
    panel = ComparePanel(bench)
    qtbot.addWidget(panel)
    panel.show()
    return panel


def settle(qtbot, panel):
    qtbot.waitUntil(lambda: panel.is_current, timeout=120_000)


def change(bench, **parts):
    bench.document.edit("Change", replace(bench.document.session, **parts))


def enter(qtbot, field, text):
    field.clear()
    qtbot.keyClicks(field, text)
    qtbot.keyClick(field, Qt.Key.Key_Return)


def test_pinned_runs_are_tabulated_saved_and_follow_the_model(bench, panel, qtbot):
    panel.runs.pin.click()
    assert not panel.runs.pin.isEnabled()
    change(bench, settings=replace(DECAY.settings, iterations=2))
    panel.runs.pin.click()
    settle(qtbot, panel)
    labels = [line.label for line in panel.current_figure().plots[0].marks]
    assert labels == ["VIM, n = 1", "VIM, n = 2", "Reference"]

    qtbot.keyClicks(panel.setup.study, "V")
    enter(qtbot, panel.setup.lists["times"], "0.5")
    settle(qtbot, panel)
    assert panel.text.blocks[0].rows[0][2:] == pytest.approx((0.60653066, 0.5, 0.625))
    assert panel.current_figure() is None
    assert parse_session(session_text(bench.document.session)) == bench.document.session

    change(bench, text=DECAY.text.replace("k = 1", "k = 2"))
    assert not panel.is_current
    settle(qtbot, panel)
    assert panel.text.blocks[0].rows[0][2:] == pytest.approx((0.36787944, 0, 0.5))


def test_a_run_can_be_recalled_removed_and_brought_back(bench, panel):
    panel.runs.pin.click()
    change(bench, settings=Settings("dtm", 5, until=Fraction(3)))
    panel.runs.recall.click()
    assert bench.document.session.settings == Settings("vim", 1, until=Fraction(3))
    panel.runs.remove.click()
    assert panel.runs.list.count() == 0
    bench.document.history.undo()
    assert panel.runs.list.item(0).text() == "VIM, n = 1"


def test_a_mistake_stays_as_typed_beside_its_message(bench, panel, qtbot):
    field = panel.setup.steps["reference_step"]
    enter(qtbot, field, "-1")
    bench.document.look(study="values")
    assert (field.text(), bench.document.session.settings.reference_step) == ("-1", None)
    assert "more than 0" in panel.notice.text
    enter(qtbot, field, "1/4")
    settle(qtbot, panel)
    assert "RK4 with step 0.25" in panel.text.blocks[0].caption
    assert not panel.notice.text


def test_a_broken_model_leaves_no_result_that_passes_for_current(bench, panel, qtbot):
    settle(qtbot, panel)
    change(bench, text="y' = ")
    assert panel.current_figure() is None
    assert not panel.export.isEnabled()
    bench.document.history.undo()
    settle(qtbot, panel)

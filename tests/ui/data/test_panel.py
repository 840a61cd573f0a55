from dataclasses import replace
from math import exp

import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication

from solver.files.session_file import parse_session, session_text
from solver.model.resolving import system_of
from solver.session.observations import Free, Observed
from solver.session.session import Session
from tests.ui.driving import SLOW, choose, type_into
from ui.data.panel import DataPanel

DECAY = "x' = -k*x  # decay\nx(0) = 100\nk = 1\n"
CELLS = "time\tx\tother\n" + "".join(f"{t}\t{100 * exp(-t / 4):.8f}\t{t}\n" for t in range(8))


@pytest.fixture
def panel(bench, qtbot):
    bench.document.open(Session(DECAY))
    panel = DataPanel(bench)
    qtbot.addWidget(panel)
    panel.show()
    return panel


def paste(panel, qtbot, cells=CELLS):
    QApplication.clipboard().setText(cells)
    panel.paste_cells()
    qtbot.waitUntil(lambda: bool(panel.dialog.reading.first_rows), timeout=SLOW)
    return panel.dialog


def load(panel, qtbot):
    paste(panel, qtbot).use.click()
    qtbot.waitUntil(lambda: bool(panel.plot.tracks), timeout=SLOW)


def fit(panel, qtbot):
    panel.fit_button.click()
    assert panel.fit_button.text() == "Stop"
    qtbot.waitUntil(lambda: not panel.fitter.job.busy, timeout=SLOW)


def test_paste_fit_apply_and_undo(panel, bench, qtbot):
    load(panel, qtbot)
    assert panel.plot.tracks[0].predicted[1] == pytest.approx(100 * exp(-1))
    fit(panel, qtbot)
    assert "8 observations" in panel.results.text()
    assert panel.plot.tracks[0].predicted[1] == pytest.approx(100 * exp(-1 / 4))
    assert panel.current_figure().plots[0].marks[0].y[0] == 100

    panel.apply_button.click()
    assert bench.document.session.text == DECAY.replace("k = 1", "k = 0.25")
    assert panel.fitter.is_current
    assert not panel.apply_button.isEnabled()
    assert parse_session(session_text(bench.document.session)) == bench.document.session

    bench.document.history.undo()
    assert bench.document.session.text == DECAY
    assert panel.apply_button.isEnabled()


def test_a_fit_cannot_be_applied_to_another_model(panel, bench, qtbot):
    load(panel, qtbot)
    fit(panel, qtbot)
    bench.document.edit("Edit", replace(bench.document.session, text=DECAY.replace("-k", "-2*k")))
    assert not panel.apply_button.isEnabled()
    qtbot.waitUntil(lambda: panel.plot.tracks[0].predicted[1] < 14, timeout=SLOW)


def test_stop_leaves_no_result(panel, qtbot):
    load(panel, qtbot)
    panel.fit_button.click()
    panel.fit_button.click()
    assert (panel.fit_button.text(), panel.notice.text) == ("Fit", "Stopped.")
    qtbot.wait(1)
    assert panel.notice.geometry().left() > panel.setup.geometry().right(), "it would move Fit"
    assert not panel.apply_button.isEnabled()


def test_free_values_guesses_and_bounds(panel, bench, qtbot):
    load(panel, qtbot)
    table = panel.setup.free
    table.item(1, 1).setText("0,5")
    table.item(0, 3).setText("soon")
    assert "not a number" in panel.notice.text
    assert (table.item(0, 3).text(), panel.fit_button.isEnabled()) == ("soon", False)
    table.item(0, 3).setText("1/5")
    assert bench.document.session.observations.free == (Free("k", upper=0.2), Free("x", 0.5))
    fit(panel, qtbot)
    panel.apply_button.click()
    assert float(system_of(bench.document.model).values["k"]) == 0.2
    table.item(0, 0).setCheckState(Qt.CheckState.Unchecked)
    assert bench.document.session.observations.free == (Free("x"),)


def test_choosing_what_is_observed(panel, bench, qtbot):
    load(panel, qtbot)
    panel.setup.observed.add.click()
    second = panel.setup.observed.rows[1]
    type_into(second.quantity.lineEdit(), "x + zz")
    qtbot.waitUntil(lambda: "In “x + zz”" in panel.notice.text, timeout=SLOW)
    type_into(second.quantity.lineEdit(), "100 - x")
    panel.setup.observed.rows[0].remove.click()
    assert bench.document.session.observations.observed == (Observed("other", "100 - x"),)
    assert bench.document.session.renamed("x", "y").observations.observed[0].quantity == "100 - y"


def test_the_preview_lets_an_ambiguous_date_be_settled(panel, bench, qtbot):
    dialog = paste(panel, qtbot, "Outbreak\ndate;x\n01/02/2020;5\n01/03/2020;6")
    assert "line 3: The date “01/02/2020” is ambiguous" in dialog.notice.text
    assert "--dates" not in dialog.notice.text
    assert not dialog.use.isEnabled()
    choose(dialog.choices["date_order"], "Month first")
    qtbot.waitUntil(dialog.use.isEnabled, timeout=SLOW)
    assert dialog.series.item(1, 0).text() == "2020-01-03"
    dialog.use.click()
    type_into(panel.setup.start, "2020-01-01")
    assert panel.plot.points[0].times.tolist() == [1, 2]


def test_data_too_large_to_be_saved_is_not_taken(panel, qtbot, monkeypatch):
    monkeypatch.setattr("solver.limits.SESSION_POINTS", 10)
    dialog = paste(panel, qtbot)
    assert "too many for a session" in dialog.notice.text
    assert not dialog.use.isEnabled()


def test_a_missing_file_gets_a_message(panel, answers, tmp_path):
    panel.open_file(tmp_path / "absent.csv")
    assert "Cannot read" in answers.asked[0]

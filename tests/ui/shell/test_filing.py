import csv
import json
import os
from dataclasses import replace
from fractions import Fraction

import pytest
from PySide6.QtCore import QMimeData, QPoint, Qt, QUrl
from PySide6.QtGui import QDragEnterEvent, QDragMoveEvent, QDropEvent, QImage
from PySide6.QtWidgets import QApplication, QPushButton

from solver.files.opening import open_session
from solver.files.session_file import save_session
from solver.session.session import Session
from solver.settings import Settings
from tests.inputs import SIR, shared
from tests.ui.driving import SLOW, menu_item, settle, type_into
from ui.widgets.dialogs import Button

# Their successors are not in every Qt that we support.
pytestmark = pytest.mark.filterwarnings("ignore:.*QDrag.*deprecated")


def drop(window, *paths, on=None):
    data = QMimeData()
    data.setUrls([QUrl.fromLocalFile(str(path)) for path in paths])
    held = Qt.MouseButton.NoButton, Qt.KeyboardModifier.NoModifier
    place = on.mapTo(window, on.rect().center()) if on else QPoint(1, 1)
    for event in (QDragEnterEvent, QDragMoveEvent, QDropEvent):
        QApplication.sendEvent(window.windowHandle(), event(place, Qt.CopyAction, data, *held))
    QApplication.processEvents()


def test_a_saved_session_comes_back_with_its_step_and_view(qtbot, window, answers, tmp_path):
    document = window.bench.document
    qtbot.keyClicks(window.method_bar.until, "0")
    window.stepper.back.trigger()
    for item in ("Errors", "Logarithmic"):
        menu_item(window, "View", item).trigger()
    answers.given = [tmp_path / "my model"]
    menu_item(window, "File", "Save").trigger()
    assert not window.isWindowModified()
    saved = document.session
    assert saved.settings.until == 100

    menu_item(window, "File", "New").trigger()
    qtbot.waitUntil(window.workspace.trajectories.empty.isVisible)
    assert window.workspace.trajectories.empty.headline.text() == "Start a model"
    offers = window.workspace.trajectories.empty.findChildren(QPushButton)
    assert [button.text() for button in offers] == ["Open…", "Paste equations…", "Examples"]
    menu_item(window, "File", "Open recent", "my model.epiterate").trigger()
    assert document.session == saved
    assert (window.workspace.results.title, window.stepper.slider.value()) == ("Errors", 3)
    assert window.windowTitle().startswith("my model")


def test_work_is_lost_only_on_the_users_word(window, answers):
    type_into(window.method_bar.until, "20")
    assert window.isWindowModified()
    window.bench.document.history.undo()
    assert not window.isWindowModified()
    window.bench.document.history.redo()
    # The second answer is Save, whose file dialog is then dismissed.
    for answer in (Button.Cancel, Button.Save):
        answers.given = [answer]
        assert not window.close()
    answers.given = [Button.Discard]
    assert window.close()


def test_a_full_disk_leaves_the_old_file_and_says_so(window, answers, tmp_path, monkeypatch):
    def fill_up(_):
        raise OSError(28, "No space left on device")

    path = tmp_path / "a.epiterate"
    window.filing.save_to(path)
    type_into(window.method_bar.until, "20")
    monkeypatch.setattr(os, "fsync", fill_up)
    answers.given = [Button.Save, Button.Ok]
    assert not window.close()
    assert "No space left" in answers.asked[-1]
    assert window.isWindowModified()
    assert open_session(path).settings.until == 10


def test_a_newer_session_is_neither_opened_nor_replaced(window, answers, tmp_path):
    path = tmp_path / "newer.epiterate"
    path.write_text(newer := json.dumps({"format": "epiterate-session", "version": 99}))
    drop(window, path)
    answers.given = [path]
    menu_item(window, "File", "Save as").trigger()
    answers.given = [path]
    menu_item(window, "File", "Export", "Model as text").trigger()
    assert ["newer Epiterate" in text for text in answers.asked] == [True] * 3
    assert (path.read_text(), window.bench.document.session.text) == (newer, SIR)


def test_save_asks_before_replacing_another_windows_work(window, answers, tmp_path):
    path = tmp_path / "a.epiterate"
    window.filing.save_to(path)
    save_session(Session("theirs"), path)
    os.utime(path, (1, 1))
    assert not window.filing.save()
    assert open_session(path).text == "theirs"
    answers.given = [Button.Yes]
    assert window.filing.save()


def test_model_text_and_data_may_be_dropped_together(window, tmp_path):
    (model := tmp_path / "decay.txt").write_text("y' = -y; y(0) = 1")
    (data := tmp_path / "counts.csv").write_text("t,y\n0,1\n1,0.4\n2,0.1\n")
    drop(window, data, model)
    document = window.bench.document
    preview = window.workspace.results.panel("Data").dialog
    assert preview.isVisible()
    preview.reject()
    assert (document.model.names, window.workspace.results.title) == (("y",), "Data")
    assert window.filing.path is None


def test_a_file_dropped_on_the_model_is_opened_and_not_typed_in(window, tmp_path):
    model = window.workspace.model
    for y, target in enumerate((model.forms.title, model.text_view, window.method_bar.until)):
        model.tabs.setCurrentIndex(int(target is model.text_view))
        QApplication.processEvents()
        path = tmp_path / "decay.txt"
        path.write_text(f"y' = -y; y(0) = {y}")
        drop(window, path, on=target)
        assert window.bench.document.session.text == path.read_text()


def test_sbml_is_read_outside_the_window(qtbot, window):
    drop(window, shared("outside/biomodels/BIOMD0000000955.xml"))
    assert window.bench.document.session.text == SIR
    qtbot.waitUntil(lambda: len(window.bench.document.model.names) == 8, timeout=SLOW)
    settle(qtbot, window.bench)
    assert window.status.trust.text().startswith("Trusted on all of [0, 100]")
    assert window.bench.document.session.view.decimal
    assert not window.isWindowModified()


def test_exports_hold_the_iterate_on_show(qtbot, window, answers, tmp_path):
    settings = Settings("vim", 2, Fraction(1), every=Fraction(1, 2))
    session = Session("y' = -y; y(0) = 1", settings)
    window.filing.adopt(replace(session, view=replace(session.view, step=1)), "decay")
    settle(qtbot, window.bench)
    for item in ("Plot", "Errors", "Curves"):
        answers.given = [tmp_path / item]
        menu_item(window, "File", "Export", item).trigger()
    qtbot.waitUntil((tmp_path / "Curves.csv").exists, timeout=SLOW)
    curves, errors = (
        list(csv.DictReader((tmp_path / name).read_text().splitlines()))
        for name in ("Curves.csv", "Errors.csv")
    )
    assert [float(row["y"]) for row in curves] == pytest.approx([1, 0.5, 0])
    assert [float(row["max"]) for row in errors] == pytest.approx([0.63212, 0.36788, 0.13212], 1e-4)
    assert QImage(tmp_path / "Plot.png").width() > 1500

import os
import random
import subprocess
import sys
import threading
from dataclasses import replace
from fractions import Fraction

import numpy as np
import psutil
import pytest
from PySide6.QtCore import Qt
from PySide6.QtGui import QAction, QPalette
from PySide6.QtWidgets import QApplication, QLineEdit, QTableWidget, QWidget

from solver.model.changes import set_values_in_text
from solver.session.session import Session
from tests.inputs import ROOT, SIR
from tests.ui.driving import audit_controls, choose, menu_item, settle, spoken_name, type_into
from ui.theme import apply_theme
from ui.widgets.dialogs import Button

HEAVY = ("sympy", "flint", "scipy", "numba", "matplotlib", "libsbml", "typst", "docx")
START = f"""
import sys
from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QApplication
import ui.app
opened = ui.app.open_window
def open_and_close(*arguments):
    window = opened(*arguments)
    QTimer.singleShot(0, window.close)
    return window
ui.app.open_window = open_and_close
print(ui.app.run(None), [name for name in {HEAVY} if name in sys.modules])
"""


@pytest.mark.skipif(sys.platform != "linux", reason="only there can the home folder be moved")
def test_it_starts_without_the_heavy_libraries_and_ends_cleanly(tmp_path):
    homes = {f"XDG_{kind}_HOME": str(tmp_path) for kind in ("CONFIG", "STATE")}
    command = [sys.executable, "-c", START]
    ran = subprocess.run(command, cwd=ROOT, env=os.environ | homes, capture_output=True, text=True)
    assert (ran.returncode, ran.stdout) == (0, "0 []\n"), ran.stderr
    assert (tmp_path / "epiterate" / "epiterate.log").read_text() == ""


def test_every_tab_fits_a_small_screen_and_its_controls_have_names_and_take_keys(qtbot, window):
    nameless, unreached = set(), set()
    for tabs, index in window.workspace.pages():
        window.workspace.turn_to(tabs, index)
        page = tabs.widget(index)
        qtbot.waitUntil(lambda page=page: bool(page.findChildren(QWidget)))
        settle(qtbot, window.bench)
        without_name, out_of_reach = audit_controls(window)
        nameless |= without_name
        unreached |= out_of_reach
    assert not nameless
    assert not unreached
    assert window.minimumSizeHint().width() <= 1366
    assert window.minimumSizeHint().height() <= 700


def test_no_two_commands_share_a_key(window):
    keys = [key.toString() for action in window.findChildren(QAction) for key in action.shortcuts()]
    assert len(keys) == len(set(keys))


def test_undo_reaches_the_document_from_every_field(qtbot, window):
    document, tabs, tried = window.bench.document, window.workspace.model.tabs, 0
    before = document.session
    for index in (0, 2):
        tabs.setCurrentIndex(index)
        qtbot.waitUntil(
            lambda: any(map(QWidget.isVisible, tabs.currentWidget().findChildren(QLineEdit)))
        )
        QApplication.processEvents()
        for field in filter(QWidget.isVisible, window.findChildren(QLineEdit)):
            text, name = field.text(), spoken_name(field)
            field.setFocus()
            type_into(field, "z" if "Name" in name else "2/2" if "Padé" in name else "2")
            assert document.session != before, name
            qtbot.keyClick(QApplication.focusWidget(), Qt.Key.Key_Z, Qt.ControlModifier)
            assert (document.session, field.text()) == (before, text), name
            tried += 1
    assert tried == 36


def test_another_model_keeps_nothing_of_the_old_one(qtbot, window):
    settle(qtbot, window.bench)
    assert window.status.trust.text().startswith("Trusted")
    name = window.workspace.model.forms.compartments.rows[0].name_field
    type_into(name, "I")
    window.filing.adopt(Session("S' = ; S(0) = 1"), "Unfinished")
    assert (name.text(), window.status.trust.text(), window.stepper.position.text()) == (
        "S",
        "",
        "",
    )
    assert not window.stepper.play.isEnabled()


def test_the_plot_and_headers_turn_dark_with_the_window(qtbot, window):
    settle(qtbot, window.bench)
    view, before = window.workspace.trajectories.view, QPalette(QApplication.palette())
    table = QTableWidget(1, 1, window)
    table.resize(300, 100)
    try:
        for theme, is_dark in (("Dark", True), ("Light", False)):
            menu_item(window, "View", "Theme", theme).trigger()
            QApplication.processEvents()
            assert (view.grab().toImage().pixelColor(2, 2).lightness() < 60) == is_dark
            assert (table.grab().toImage().pixelColor(280, 8).lightness() < 60) == is_dark
    finally:
        apply_theme("system")
        QApplication.setPalette(before)


class Walker:
    """Every model on the walk has its own S(0), by which any curve shows whose it is."""

    def __init__(self, window, answers, path, seed):
        self.window, self.answers, self.path = window, answers, path
        self.document, self.random = window.bench.document, random.Random(seed)
        self.moves = [getattr(self, name) for name in dir(self) if name.startswith("do_")]

    def _write(self, text):
        self.document.edit("Type", replace(self.document.session, text=text))

    def do_edit(self):
        start = Fraction(self.random.randrange(1, 10**6), 10**6)
        self._write(set_values_in_text(SIR, {"S": start, "b": start}))

    def do_mistype(self):
        text = self.document.session.text
        self._write(self.random.choice([text + "\nx = (", text + "\nV' = S; V(0) = 0", ""]))

    def do_step(self):
        names = ("first", "back", "forward", "last", "play", "earlier", "later")
        getattr(self.window.stepper, self.random.choice(names)).trigger()

    def do_undo(self):
        menu_item(self.window, "Edit", self.random.choice(["Undo", "Undo", "Redo"])).trigger()

    def do_switch_method(self):
        bar = self.window.method_bar
        box = self.random.choice([bar.method, bar.method, bar.tolerance])
        choose(box, box.itemText(self.random.choice([0, self.random.randrange(box.count())])))

    def do_retype_a_setting(self):
        bar = self.window.method_bar
        field = self.random.choice([bar.until, bar.stage, bar.iterations])
        type_into(field, self.random.choice(["0", "1", "3", "", "x"]))

    def do_stop_or_retry(self):
        menu_item(self.window, "Solve", self.random.choice(["Stop", "Solve again"])).trigger()

    def do_look(self):
        items = ("Trajectories", "Errors", "Iterates", "Derivation", "Options", "Model", "Separate")
        items += ("Logarithmic", "Zoom in", "Move later", "Fit")
        # These are slow to start, and have tests of their own.
        items += ("Compare", "Analysis", "Data") if "WALK" in os.environ else ()
        menu_item(self.window, "View", self.random.choice(items)).trigger()

    def do_save(self):
        assert self.window.filing.save_to(self.path)
        self.saved = self.document.session

    def do_open(self):
        self.window.filing.flushing.emit()
        self.answers.given = [Button.Discard] * self.window.isWindowModified()
        self.window.open(self.path)
        assert self.document.session == self.saved


def check_nothing_older_passes_for_current(window):
    solution, document = window.bench.solution, window.bench.document
    if solution.is_current:
        assert document.problem is None
        start = float(document.model.compartments[0].start.value)
        assert solution.curves.names == document.model.names
        assert np.allclose(solution.curves.values[0, 0, 0], start, rtol=1e-12)
        if solution.is_measured:
            assert solution.reference["S"][0] == pytest.approx(start, rel=1e-12)


def test_a_random_walk_raises_nothing_leaks_nothing_and_shows_nothing_stale(
    qtbot, window, answers, tmp_path
):
    """WALK=seed:moves takes another walk, through every tab."""
    seed, moves = map(int, os.environ.get("WALK", "1:120").split(":"))
    bench, tab = window.bench, window.workspace.trajectories
    walker = Walker(window, answers, tmp_path / "walk.epiterate", seed)
    walker.do_save()
    bench.solution.changed.connect(lambda: check_nothing_older_passes_for_current(window))
    threads, children = threading.active_count(), set(psutil.Process().children())
    for move in range(1, moves + 1):
        walker.random.choice(walker.moves)()
        check_nothing_older_passes_for_current(window)
        qtbot.wait(walker.random.choice([0, 1, 10]))
        if move % 20 == 0:
            settle(qtbot, bench)
            if tab.isVisible() and not bench.solution.is_current:
                qtbot.waitUntil(lambda: all(sketch.is_dimmed for sketch in tab.view.sketches))
    window.filing.adopt(Session(SIR), "SIR")
    settle(qtbot, bench)
    assert bench.solution.is_measured
    assert not [text for text in answers.asked if not text.startswith("Save the changes")]
    lanes = bench.workers.lanes.values()
    assert window.close()
    qtbot.waitUntil(lambda: all(lane.is_idle for lane in lanes), timeout=60_000)
    alive = {p.pid for p in set(psutil.Process().children()) - children if p.status() != "zombie"}
    assert alive <= {lane.pid for lane in lanes}
    # Python counts the thread of each lane from its first use.
    assert threading.active_count() <= threads + len(lanes)

from dataclasses import replace
from fractions import Fraction

import pytest
from PySide6.QtCore import Qt
from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QMenu

from solver.algebra.terms import Run
from solver.session.session import Session
from solver.settings import Settings
from tests.inputs import SIR
from ui.formulas.copying import fill_copy_model_menu
from ui.formulas.derivation_panel import DerivationPanel
from ui.formulas.iterate_strips import change_colour
from ui.formulas.iterates_panel import IteratesPanel

PATIENCE = 60_000
DECAY = "y' = -y/3; y(0) = 1"


def shown(qtbot, kind, bench, text, settings):
    bench.document.open(Session(text, settings))
    panel = kind(bench)
    qtbot.addWidget(panel)
    panel.resize(800, 260)
    panel.show()
    qtbot.waitUntil(lambda: panel.is_settled, timeout=PATIENCE)
    return panel


def choose(menu, label):
    menu.aboutToShow.emit()
    next(action for action in menu.actions() if action.text() == label).trigger()


def copied(qtbot, panel, label="Plain text"):
    QGuiApplication.clipboard().clear()
    choose(panel.copy_menu, label)
    qtbot.waitUntil(lambda: not panel.copier.job.busy, timeout=PATIENCE)
    return QGuiApplication.clipboard().text()


def highlighted_columns(panel):
    image, colour = panel.sheet.viewport().grab().toImage(), change_colour(panel.palette())
    rows = range(0, 60, 3)
    return [x for x in range(image.width()) if any(image.pixelColor(x, y) == colour for y in rows)]


def test_the_formula_follows_the_step_and_highlights_what_is_new(qtbot, bench):
    panel = shown(qtbot, IteratesPanel, bench, DECAY, Settings("vim", 2))
    assert copied(qtbot, panel) == "y(t) = 1 - 1/3*t + 1/18*t^2\n"
    second = highlighted_columns(panel)
    bench.solution.go_to(1)
    assert panel.title.text() == "VIM iterate 1"
    assert copied(qtbot, panel) == "y(t) = 1 - 1/3*t\n"
    assert max(highlighted_columns(panel)) == pytest.approx(min(second), abs=3)
    qtbot.keyClick(panel.form, Qt.Key.Key_Down)
    assert bench.document.session.view.decimal
    assert copied(qtbot, panel) == "y(t) = 1 - 0.3333333333*t\n"
    bench.solution.go_to(0)
    assert not highlighted_columns(panel)


def test_an_edit_dims_the_old_formula_and_nothing_old_is_copied(qtbot, bench):
    panel = shown(qtbot, IteratesPanel, bench, DECAY, Settings("vim", 1))
    document = bench.document
    document.edit("Type", replace(document.session, text="y' = -y/; y(0) = 1"))
    assert panel.sheet.is_dimmed
    document.edit("Type", replace(document.session, text="y' = -y/4; y(0) = 1"))
    assert panel.sheet.is_dimmed
    assert panel.iterate is None
    assert copied(qtbot, panel) == ""
    qtbot.waitUntil(lambda: not panel.sheet.is_dimmed, timeout=PATIENCE)
    assert copied(qtbot, panel) == "y(t) = 1 - 1/4*t\n"


def test_the_formula_follows_the_stage(qtbot, bench):
    settings = Settings("mvim", 1, until=Fraction(3), stage=Fraction(1))
    panel = shown(qtbot, IteratesPanel, bench, DECAY, settings)
    bench.document.look(stage=2)
    qtbot.waitUntil(lambda: "stage 2 of 3: 1 ≤ t ≤ 2" in panel.title.text(), timeout=PATIENCE)
    assert copied(qtbot, panel) == "y(t) = 8/9 - 2/9*t\n"


def test_symbols_are_chosen_from_the_menu(qtbot, bench):
    panel = shown(qtbot, IteratesPanel, bench, "y' = -k*y; y(0) = 1; k = 2", Settings("vim", 1))
    choose(panel.symbols.menu(), "k")
    qtbot.waitUntil(lambda: panel.iterate is not None, timeout=PATIENCE)
    assert copied(qtbot, panel) == "y(t) = 1 - k*t\n"


def test_a_method_without_formulas_says_so(qtbot, bench):
    panel = shown(qtbot, IteratesPanel, bench, SIR, Settings("rk4"))
    assert "RK4 gives curves but no formulas" in panel.notice.text
    assert not panel.sheet.strips


def test_past_the_size_limit_earlier_iterates_stay(qtbot, bench):
    panel = shown(qtbot, IteratesPanel, bench, "y' = y^900; y(0) = 1", Settings("vim", 4))
    assert "Curves have no such limit" in panel.notice.text
    assert panel.iterate is None
    bench.solution.go_to(1)
    assert panel.notice.text == ""
    assert copied(qtbot, panel) == "y(t) = 1 + t\n"


def test_only_the_terms_in_view_are_built(qtbot, bench, monkeypatch):
    panel = shown(qtbot, IteratesPanel, bench, "y' = y^2; y(0) = 1", Settings("vim", 9))
    bench.solution.go_to(0)
    built, term = [], Run.term
    monkeypatch.setattr(Run, "term", lambda run, index: built.append(index) or term(run, index))
    bench.solution.go_to(9)
    qtbot.keyClick(panel.sheet, Qt.Key.Key_End)
    assert "512 terms" in panel.title.text()
    assert len(built) < 200
    assert copied(qtbot, panel).endswith("*t^511\n")


def test_the_derivation_follows_the_step(qtbot, bench):
    panel = shown(qtbot, DerivationPanel, bench, DECAY, Settings("vim", 2))
    second = panel.view.text()
    assert "y_2" in second
    bench.solution.go_to(1)
    assert panel.view.is_dimmed
    qtbot.waitUntil(lambda: not panel.view.is_dimmed, timeout=PATIENCE)
    assert "y_2" not in panel.view.text()
    bench.solution.go_to(2)
    assert (panel.view.text(), panel.view.is_dimmed) == (second, False)


def test_the_model_is_copied_only_while_it_can_be_read(qtbot, bench):
    menu, said = QMenu(), []
    qtbot.addWidget(menu)
    bench.announced.connect(said.append)
    fill_copy_model_menu(menu, bench)
    choose(menu, "Mathematica")
    assert "S'[t] == -b*S[t]*myI[t]" in QGuiApplication.clipboard().text()
    bench.document.edit("Type", replace(bench.document.session, text=SIR + "+"))
    choose(menu, "Maple")
    assert said[-1].startswith("Nothing was copied")

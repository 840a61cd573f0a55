from dataclasses import replace
from fractions import Fraction

from PySide6.QtCore import Qt
from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QMenu

from solver.algebra.terms import Run
from solver.session.session import Session
from solver.settings import Settings
from tests.inputs import SIR
from ui.formulas.change_key import mark_pens
from ui.formulas.copying import fill_copy_model_menu
from ui.formulas.derivation_panel import DerivationPanel
from ui.formulas.iterates_panel import IteratesPanel
from ui.formulas.requests import NEW
from ui.typeset.lines import Lines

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
    image, colour = panel.sheet.viewport().grab().toImage(), mark_pens(panel.palette())[NEW].color()
    rows = range(60)
    return [x for x in range(image.width()) if any(image.pixelColor(x, y) == colour for y in rows)]


def test_the_formula_follows_the_step_and_highlights_what_is_new(qtbot, bench):
    panel = shown(qtbot, IteratesPanel, bench, DECAY, Settings("vim", 2))
    assert copied(qtbot, panel) == "y(t) = 1 - 1/3*t + 1/18*t^2\n"
    second = highlighted_columns(panel)
    bench.solution.go_to(1)
    assert panel.title.text() == "VIM iterate 1"
    assert copied(qtbot, panel) == "y(t) = 1 - 1/3*t\n"
    assert 0 < min(second) - max(highlighted_columns(panel)) < 30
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
    qtbot.waitUntil(lambda: "stage 2: 1 ≤ t ≤ 2" in panel.title.text(), timeout=PATIENCE)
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
    # Iterate n has 2ⁿ terms, and agrees with 1/(1 - t) up to tⁿ.
    assert panel.key.accessibleDescription() == "256 new, 247 changed, 9 kept"
    assert len(built) < 200
    assert copied(qtbot, panel).endswith("*t^511\n")


def test_lines_run_on_and_every_term_is_set_once_in_any_order(qtbot, bench, monkeypatch):
    panel = shown(qtbot, IteratesPanel, bench, "y' = y^2; y(0) = 1", Settings("vim", 7))
    bench.document.look(decimal=True)
    page, added, add = panel.sheet._current_page(), [], Lines.add
    monkeypatch.setattr(
        Lines, "add", lambda lines, run, **how: add(lines, run, **how) and not added.append(run)
    )
    count = len(panel.sheet.strips)
    for width, order in ((700, range(count)), (3000, [4, 0, 1, *range(count - 1, 4, -1), 3, 2])):
        added.clear()
        boxes = [panel.sheet.strips[i].lay_out(replace(page, width=width)) for i in order]
        assert len(added) == len({run.math for run in added}) == 1 + 128
        if width == 700:
            last_lines = [box.parts[-1][2].parts[-1][2] for box in boxes[1:-1]]
            assert min(line.width for line in last_lines) > 500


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

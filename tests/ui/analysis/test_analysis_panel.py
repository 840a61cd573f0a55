from dataclasses import replace

import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest

from solver.analysis.pages import SECTIONS
from solver.model.changes import set_derivative_in_text, set_values_in_text
from solver.notation.figures import Figure, Line, Plot
from solver.notation.math import Symbol
from solver.session.analysis import AnalysisChoices, Sweep
from solver.session.session import Session
from tests.inputs import SIR
from tests.solver.analysis.textbook import BACKWARD
from tests.ui.driving import SLOW, choose, type_into
from ui.analysis.controls import NumberField
from ui.analysis.panel import LAYOUTS, TITLES, AnalysisPanel
from ui.figures.figure_view import FigureView


@pytest.fixture
def panel(bench, qtbot):
    panel = AnalysisPanel(bench)
    qtbot.addWidget(panel)
    panel.resize(940, 600)
    panel.show()
    return panel


def finished(qtbot, page):
    qtbot.waitUntil(lambda: page.is_final, timeout=SLOW)
    return page


def turn_to(qtbot, panel, title):
    panel.titles.setCurrentRow(TITLES.index(title))
    return finished(qtbot, panel.page)


def retype(bench, text):
    bench.document.edit("Type", replace(bench.document.session, text=text))


def tick(rows, row):
    rows.setCurrentRow(row)
    QTest.keyClick(rows, Qt.Key.Key_Space)


def test_every_page_shows_something(panel, bench, qtbot):
    assert LAYOUTS.keys() == SECTIONS.keys()
    bench.document.open(Session(text=BACKWARD, analysis=AnalysisChoices(samples=30)))
    for title, layout in LAYOUTS.items():
        page = turn_to(qtbot, panel, title)
        assert page.text.isVisible() or page.plots.isVisible(), title
        assert (panel.current_figure() is not None) == (layout.figure_share > 0), title
        assert panel.minimumSizeHint().width() <= 940, title


def test_a_dimmed_page_shows_nothing_of_the_page_before(panel, bench, qtbot):
    def shades_on_screen():
        qtbot.wait(50)
        area = panel.page.results
        corner = area.mapTo(panel, area.rect().topLeft())
        shot = panel.screen().grabWindow(panel.winId()).toImage()
        return {
            shot.pixelColor(corner.x() + x, corner.y() + y).lightness()
            for x in range(20, area.width() - 20, 9)
            for y in range(20, area.height() - 20, 9)
        }

    turn_to(qtbot, panel, "Sensitivity")
    assert min(shades_on_screen()) < 110
    retype(bench, SIR + "\nq = (")
    assert 130 < min(shades_on_screen()) < 220
    panel.titles.setCurrentRow(TITLES.index("Outbreak"))
    assert len(shades_on_screen()) == 1


def test_r0_follows_the_model_and_waits_out_a_mistake(panel, bench, qtbot):
    page = turn_to(qtbot, panel, "R0")
    assert "R_0 = b/g = 3" in page.text.text()
    for value in (0.4, 0.45, 0.5):
        retype(bench, set_values_in_text(SIR, {"b": value}))
    assert not page.is_current
    assert "R_0 = b/g = 5" in finished(qtbot, page).text.text()
    retype(bench, SIR + "I' = (")
    assert "mistake" in page.notice.text
    bench.document.history.undo()
    assert not finished(qtbot, page).notice.text


def test_choosing_the_infected_and_the_terms_can_be_undone(panel, bench, qtbot):
    page = turn_to(qtbot, panel, "R0")
    tick(page.form.infected, 2)
    assert "as chosen: I and R" in finished(qtbot, page).text.text()
    tick(page.form.terms, 1)
    assert "is not defined" in finished(qtbot, page).text.text()
    page.form.automatic.click()
    assert bench.document.session.analysis == AnalysisChoices()
    bench.document.history.undo()
    assert page.form.infected.ticked_texts() == ("I", "R")


def test_a_range_is_typed_and_a_bad_one_is_explained(panel, bench, qtbot):
    page = turn_to(qtbot, panel, "Family")
    fields = {field.accessibleName(): field for field in page.findChildren(NumberField)}
    choose(page.form.parameter, "g")
    type_into(fields["Vary to"], "1/4")
    assert finished(qtbot, page).page.used.family == Sweep("g", 0.05, 0.25)
    type_into(fields["Vary from"], "0.3")
    qtbot.waitUntil(lambda: "is empty" in page.notice.text, timeout=SLOW)
    assert not page.export.isEnabled()
    type_into(fields["Curves"], "99")
    assert "whole number" in page.notice.text
    assert fields["Curves"].text() == "99"


def test_a_sampled_parameter_gets_its_own_range(panel, bench, qtbot):
    bench.document.open(Session(text=SIR, analysis=AnalysisChoices(samples=30)))
    page = turn_to(qtbot, panel, "Uncertainty")
    tick(page.form.sampled, 0)
    page.form.sampled.setCurrentRow(1)
    type_into(page.form.high, "0.2")
    assert finished(qtbot, page).page.used.uncertain == (Sweep("g", 0.08, 0.2),)
    page.reported.click()
    assert bench.document.session.analysis.reported == ("Uncertainty",)


def test_one_click_draws_a_curve_for_each_order(panel, bench, qtbot):
    assert not panel.orders.isVisible()
    retype(bench, set_derivative_in_text(SIR, "caputo", 0.9))
    panel.orders.click()
    page = finished(qtbot, panel.page)
    assert [len(plot.marks) for plot in page.page.figure.plots] == [5, 5, 5]
    assert page.page.used.family == Sweep("alpha", 0.6, 1)


def test_labels_stay_text(qtbot):
    view = FigureView()
    qtbot.addWidget(view)
    view.show_figure(Figure("", (Plot((Line([0, 1], [0, 1], "<b>x"),), Symbol("<u>")),)))
    assert "&lt;b&gt;x" in view.legend.text()
    assert "&lt;u&gt;" in view.canvases[0].plotItem.getAxis("bottom").labelText

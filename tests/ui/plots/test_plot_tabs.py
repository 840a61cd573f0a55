import itertools
from dataclasses import replace
from fractions import Fraction

import numpy as np
import pytest
from PySide6.QtCore import QPointF, Qt, QTimer
from PySide6.QtGui import QColor

from solver.session.session import Session
from solver.session.view import View
from solver.settings import Settings
from tests.inputs import SIR, shared
from tests.ui.driving import SLOW, settle
from ui.plots.errors_tab import ErrorsTab
from ui.plots.pixels import exits, thinned
from ui.plots.readout import reading
from ui.plots.sketch import Line
from ui.plots.trajectories_tab import TrajectoriesTab

LEFT = Qt.MouseButton.LeftButton
DECAY = "y' = -y; y(0) = 1"


@pytest.fixture
def show(qtbot, bench):
    def show(session, kind=TrajectoriesTab):
        bench.document.open(session)
        tab = kind(bench)
        qtbot.addWidget(tab)
        tab.resize(900, 500)
        tab.show()
        settle(qtbot, bench)
        tab.grab()
        return tab

    return show


def pixel_of(view, x, y):
    return view.mapFromScene(view.plots[0].vb.mapViewToScene(QPointF(x, y)))


def test_the_axis_keeps_to_the_solution_before_a_blow_up(show):
    tab = show(Session("y' = y^2; y(0) = 1", Settings("vim", 5, Fraction(10))))
    assert "blows up at t = 1" in tab.notice.text
    assert 2 < tab.view.sketches[0].y_range[1] < 20


def test_a_step_glides_to_the_iterate_and_keeps_the_one_before(qtbot, bench, show):
    tab = show(Session(DECAY, Settings("vim", 3, Fraction(1))))
    bench.solution.go_to(2)
    qtbot.waitUntil(lambda: tab.view.sketches[0].traces[0].line.y[-1] == pytest.approx(0.5))
    sketch = tab.view.sketches[0]
    assert sketch.traces[0].before.y[-1] == pytest.approx(0, abs=1e-12)
    assert sketch.trusted_until == pytest.approx(0.4046, abs=0.003)
    assert reading(sketch, sketch.traces, 1.0)[1] == ["y", "0.5", "0.367879"]
    assert [text for _, text in tab.key.entries][:2] == ["VIM iterate 2", "iterate 1"]


def test_the_plot_keeps_up_while_edits_never_pause(qtbot, bench, show):
    tab = show(Session(DECAY))
    starts, drag = itertools.count(2), QTimer()

    def move():
        text = f"y' = -y; y(0) = {next(starts)}"
        bench.document.edit("Drag", replace(bench.document.session, text=text))

    drag.timeout.connect(move)
    drag.start(0)
    qtbot.waitUntil(lambda: tab.view.sketches[0].traces[0].line.y[0] > 5, timeout=SLOW)
    drag.stop()


def test_the_curve_is_painted_where_the_axes_say(show):
    tab = show(Session(DECAY, Settings("vim", 1, Fraction(1))))
    image = tab.view.grab().toImage()
    place = pixel_of(tab.view, 0.5, 0.5)
    near = [image.pixelColor(place.x(), place.y() + dy) for dy in (-1, 0, 1)]
    on, off = max(near, key=QColor.saturation), image.pixelColor(place.x(), place.y() + 8)
    assert abs(on.hue() - QColor("#0072b2").hue()) < 10
    assert on.saturation() > 150 > 20 > off.saturation()


def test_an_iterate_that_reaches_1e13_leaves_the_reference_readable(show):
    text = shared("papers/seiqr.txt").read_text(encoding="utf-8")
    sketch = show(Session(text, Settings("vim", 4, Fraction(60)))).view.sketches[0]
    assert max(np.abs(trace.line.y).max() for trace in sketch.traces) > 1e12
    assert -0.2 < sketch.y_range[0] < 0.8 < sketch.y_range[1] < 1.2


def test_a_click_picks_a_stage_and_a_double_click_undoes_the_zoom(qtbot, bench, show):
    tab = show(Session(SIR, Settings("mivim", stage=Fraction(2)), view=View(time_range=(2, 9))))
    assert tab.view.plots[0].vb.viewRange()[0] == [2, 9]
    place = pixel_of(tab.view, 5, 0.5)
    qtbot.mouseClick(tab.view.viewport(), LEFT, pos=place)
    assert bench.solution.stage == 3
    qtbot.waitUntil(lambda: tab.view.sketches[0].chosen == (4, 6))
    qtbot.mouseDClick(tab.view.viewport(), LEFT, pos=place)
    qtbot.mouseRelease(tab.view.viewport(), LEFT, pos=place)
    assert bench.document.session.view.time_range is None


def test_legend_and_switches_choose_the_plots(qtbot, bench, show):
    tab = show(Session(SIR))
    item = tab.legend.visualItemRect(tab.legend.item(0)).center()
    qtbot.mouseClick(tab.legend.viewport(), LEFT, pos=item)
    qtbot.mouseClick(tab.separate, LEFT)
    qtbot.mouseClick(tab.logarithmic, LEFT)
    qtbot.waitUntil(lambda: [sketch.title for sketch in tab.view.sketches] == ["I", "R"])
    low, high = tab.view.sketches[0].y_range
    assert -2.5 < low < np.log10(0.01) < np.log10(0.065) < high < -0.5


def test_a_log_scale_says_that_it_leaves_values_out(show):
    tab = show(Session(DECAY, Settings("vim", 1), view=View(logarithmic=True)))
    assert "leaves out" in tab.notes.text()


def test_a_pole_is_marked(show):
    tab = show(Session("y' = y^2/2; y(0) = 1", Settings("dtm", 4, Fraction(3), pade=(2, 2))))
    assert tab.view.sketches[0].traces[0].poles == pytest.approx([2])
    assert tab.view.sketches[0].y_range[1] < 50


def test_a_blow_up_shows_the_curve_as_far_as_it_goes(show):
    tab = show(
        Session("y' = y^2/2; y(0) = 1", Settings("mivim", until=Fraction(3), tolerance=1e-8))
    )
    assert "t = 2" in tab.notice.text
    assert tab.view.sketches[0].traces[0].line.at(1.5) == pytest.approx(4)


def test_the_jump_of_caputo_fabrizio_is_drawn(show):
    text = DECAY + "; derivative: caputo-fabrizio, order a; a = 0.5"
    trace = show(Session(text, Settings("reference"))).view.sketches[0].traces[0]
    assert (trace.jumps_from, trace.line.y[0]) == pytest.approx((1, 1 / 1.5))


def test_a_mistake_dims_the_last_result(qtbot, bench, show):
    tab = show(Session(SIR))
    assert not tab.view.sketches[0].is_dimmed
    bench.document.edit("Type", replace(bench.document.session, text=SIR + "x = ("))
    qtbot.waitUntil(lambda: tab.view.sketches[0].is_dimmed)
    # Not at once, or the plot would jump at every key of a formula.
    assert not tab.notice.text
    qtbot.waitUntil(lambda: "last good result" in tab.notice.text)


@pytest.mark.parametrize("span", [(5, 5), (9, 1), (-1e308, 1e308), (50, 60)])
def test_a_senseless_zoom_from_a_file_is_ignored(show, span):
    view = View(step=-7, stage=99, time_range=span, value_range=span[:1] * 2, hidden=("nobody",))
    assert show(Session(SIR, view=view)).view.sketches[0].x_range == (0, 10)


def test_the_errors_tab_follows_the_step(qtbot, bench, show):
    tab = show(Session(DECAY, Settings("vim", 3, Fraction(1))), ErrorsTab)
    largest = np.abs(np.cumsum([1, -1, 1 / 2, -1 / 6]) - np.exp(-1))
    assert tab.against_n.sketches[0].traces[0].line.y == pytest.approx(largest)
    qtbot.mouseClick(tab.against_n.viewport(), LEFT, pos=pixel_of(tab.against_n, 2.1, -1))
    qtbot.mouseClick(tab.residual, LEFT)
    qtbot.waitUntil(lambda: tab.caption.text().startswith("Residual of VIM iterate 2"))
    # The residual of 1 - t + t²/2 is t²/2.
    assert tab.against_time.sketches[0].traces[0].line.y[-1] == pytest.approx(0.5)
    row = tab.table.blocks[0].rows[0]
    assert (row[0], row[2], row[4]) == ("y", pytest.approx(largest[2]), pytest.approx(0.5))


def test_thinning_keeps_a_spike_and_a_gap():
    y = np.zeros(601)
    y[301], y[451] = -900, np.nan
    thin = thinned(Line(np.arange(601.0), y))
    assert len(thin.x) < 100
    assert {301, 451} <= set(thin.x)


def test_a_curve_is_marked_where_it_crosses_the_edge():
    line = Line(np.array([0.0, 10, 20, 30]), np.array([50.0, -50, 50, 250]))
    assert exits(line, height=100) == [(5, True), (22.5, False)]

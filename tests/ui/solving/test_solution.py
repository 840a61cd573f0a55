from dataclasses import replace
from fractions import Fraction

import numpy as np
import psutil
import pytest

from solver.session.session import Session
from solver.settings import Settings
from tests.ui.driving import SLOW, settle
from ui.solving.wording import trust_sentence

DECAY = "y' = -k*y; y(0) = 1; k = {}"


def edit(bench, **changes):
    bench.document.edit("Edit", replace(bench.document.session, **changes))


def open_decay(bench, **settings):
    bench.document.open(Session(DECAY.format(1), Settings("vim", 2, Fraction(1), **settings)))


def test_iterates_reference_and_errors_match_the_closed_forms(qtbot, bench):
    open_decay(bench, every=Fraction(1, 2))
    settle(qtbot, bench)
    solution = bench.solution
    t = solution.curves.times
    expected = np.array([t**0, 1 - t, 1 - t + t**2 / 2])
    assert solution.curves.values[:, 0] == pytest.approx(expected, abs=1e-9)
    assert solution.reference["y"] == pytest.approx(np.exp(-t), abs=1e-9)
    # The table is taken on the output grid, however coarse, and not on the plot's.
    on_grid = [0, 0.625 - np.exp(-0.5), 0.5 - np.exp(-1)]
    assert solution.errors.mean[2, 0] == pytest.approx(np.mean(on_grid))


def test_trust_ends_where_the_error_reaches_one_percent(qtbot, bench):
    open_decay(bench)
    settle(qtbot, bench)
    # 1 - t + t²/2 - exp(-t) = 0.01 at t = 0.4046.
    assert trust_sentence(bench.solution).startswith("Trusted until t = 0.40")


def test_a_burst_of_edits_ends_on_the_last_and_no_older_result_passes_for_it(qtbot, bench):
    open_decay(bench)
    solution, slopes = bench.solution, []

    def check():
        if solution.is_current and solution.is_whole:
            rate = float(bench.document.session.text.rpartition("=")[2])
            slopes.append((1 - solution.curves.values[1, 0, -1], rate))

    solution.changed.connect(check)
    for rate in range(2, 30):
        edit(bench, text=DECAY.format(rate))
        assert not solution.is_current
        assert solution.errors is None
        qtbot.wait(rate % 4 * 3)
    settle(qtbot, bench)
    assert slopes[-1][1] == 29
    assert all(slope == pytest.approx(rate) for slope, rate in slopes)


def test_a_mistake_keeps_the_last_result_and_other_compartments_drop_it(qtbot, bench):
    settle(qtbot, bench)
    solution, curves = bench.solution, bench.solution.curves
    edit(bench, text=bench.document.session.text + "\nS' = (")
    assert solution.curves is curves
    assert not solution.is_current
    edit(bench, text=DECAY.format(1))
    assert solution.curves is None
    assert solution.reference is None


def test_the_last_step_follows_the_count_and_another_stays(qtbot, bench):
    solution = bench.solution
    edit(bench, settings=Settings(iterations=6))
    assert solution.step == 6
    solution.go_to(3)
    edit(bench, settings=Settings(iterations=2))
    assert solution.step == 2
    edit(bench, settings=Settings(iterations=5))
    assert solution.step == 3


def test_stop_leaves_it_stopped_until_it_is_retried(qtbot, bench):
    solution = bench.solution
    bench.workers.stop()
    assert solution.is_stopped
    assert solution.is_settled
    bench.retried.emit()
    settle(qtbot, bench)
    assert solution.is_measured


def test_a_zoom_gets_points_of_its_own(qtbot, bench):
    bench.document.look(time_range=(1.0, 1.01))
    settle(qtbot, bench)
    times = bench.solution.curves.times
    assert ((times >= 1) & (times <= 1.01)).sum() > 500


def test_it_says_when_the_solver_was_killed_and_goes_on(qtbot, bench):
    solution, lane = bench.solution, bench.workers.lanes["curves"]
    settle(qtbot, bench)
    edit(bench, settings=Settings("rk4", step=Fraction(1, 10**7)))
    qtbot.waitUntil(lambda: bench.workers.progress is not None, timeout=SLOW)
    psutil.Process(lane.pid).kill()
    settle(qtbot, bench)
    assert "solver process ended" in solution.problem.cause
    edit(bench, settings=Settings("mivim", tolerance=1e-8))
    settle(qtbot, bench)
    assert solution.curves["I"][-1] == pytest.approx(0.0653929, rel=1e-5)

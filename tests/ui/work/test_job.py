import subprocess
import sys

import psutil
import pytest

from solver.problems import LimitError, Place
from tests.inputs import ROOT
from ui.work.lane import Lane
from ui.work.workers import Workers

CHORES = "tests.ui.work.chores"
SLOW = 60_000


@pytest.fixture(scope="module")
def pool(workers):
    pool = Workers()
    pool.lanes["hasty"] = Lane(patience_ms=50)
    pool.lanes["patient"] = Lane(patience_ms=10 * SLOW)
    pool.lanes["frugal"] = Lane(patience_ms=50, spent_bytes=5000)
    yield pool
    pool.close()


def outcome(qtbot, job, signal, chore, *args):
    with qtbot.waitSignal(getattr(job, signal), timeout=SLOW) as caught:
        job.start(f"{CHORES}:{chore}", *args)
    return caught.args[0]


def is_gone(pid):
    try:
        return psutil.Process(pid).status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


def test_every_partial_result_arrives_in_order_before_the_result(qtbot, pool):
    job, partials = pool.job("patient"), []
    job.progressed.connect(lambda progress: partials.append(progress.partial))
    assert outcome(qtbot, job, "finished", "count", 50) == 50
    assert partials == list(range(50))
    assert not job.busy


def test_a_process_that_gave_a_huge_answer_gives_its_memory_back(qtbot, pool):
    job = pool.job("frugal")
    pid = outcome(qtbot, job, "finished", "pid")
    assert outcome(qtbot, job, "finished", "pid") == pid
    assert outcome(qtbot, job, "finished", "count", 200) == 200
    qtbot.waitUntil(lambda: is_gone(pid))


def test_a_newer_request_ends_the_older_one_without_killing_the_process(qtbot, pool):
    job = pool.job("patient")
    before = outcome(qtbot, job, "finished", "pid")
    outcome(qtbot, job, "progressed", "report_forever")
    with qtbot.assertNotEmitted(job.progressed), qtbot.assertNotEmitted(job.failed):
        assert outcome(qtbot, job, "finished", "pid") == before


def test_a_request_that_never_reports_is_killed_for_a_newer_one(qtbot, pool):
    job = pool.job("hasty")
    stuck = outcome(qtbot, job, "progressed", "hold_the_gil").partial
    with qtbot.assertNotEmitted(job.failed):
        assert outcome(qtbot, job, "finished", "pid") != stuck
    assert is_gone(stuck)


def test_jobs_on_one_lane_take_turns_and_only_their_last_requests_run(qtbot, pool):
    first, second, results = pool.job("patient"), pool.job("patient"), []
    for job in (first, second):
        job.finished.connect(results.append)
    for job, to in ((first, 1), (second, 2), (second, 3), (first, 4)):
        job.start(f"{CHORES}:count", to)
    qtbot.waitUntil(lambda: not pool.busy, timeout=SLOW)
    assert results == [3, 4]


def test_a_stuck_lane_holds_up_no_other_and_stop_ends_it(qtbot, pool):
    stuck_job = pool.job("patient")
    stuck = outcome(qtbot, stuck_job, "progressed", "hold_the_gil").partial
    assert outcome(qtbot, pool.job("hasty"), "finished", "count", 2) == 2
    assert pool.progress.text == "Holding"
    with qtbot.waitSignal(stuck_job.stopped):
        pool.stop()
    assert not pool.busy
    qtbot.waitUntil(lambda: is_gone(stuck), timeout=SLOW)


def test_problems_cross_the_pipe_whole(qtbot, pool):
    job = pool.job("hasty")
    problem = outcome(qtbot, job, "failed", "refuse")
    assert (problem.cause, problem.remedy, problem.place) == ("No.", "Ask nicely.", Place(3, 4))
    assert isinstance(outcome(qtbot, job, "failed", "exhaust_memory"), LimitError)
    with qtbot.waitSignal(pool.faulted, timeout=SLOW) as caught:
        assert "Traceback" not in str(outcome(qtbot, job, "failed", "blunder"))
    assert "1 / 0" in caught.args[0]


def test_the_death_of_the_process_is_reported_and_survived(qtbot, pool):
    job = pool.job("hasty")
    assert "solver process ended" in outcome(qtbot, job, "failed", "die").cause
    idle = outcome(qtbot, job, "finished", "pid")
    psutil.Process(idle).kill()
    qtbot.waitUntil(lambda: pool.lanes["hasty"].pid is None, timeout=SLOW)
    assert outcome(qtbot, job, "finished", "pid") != idle


WINDOW = f"""
from PySide6.QtCore import QCoreApplication
from ui.work.workers import Workers
application, workers = QCoreApplication([]), Workers()
job = workers.job("formulas")
job.progressed.connect(lambda progress: print(progress.partial, flush=True))
job.start("{CHORES}:hold_the_gil")
application.exec()
"""


@pytest.mark.skipif(sys.platform == "darwin", reason="there it ends at its next report")
def test_the_solver_dies_with_a_killed_window_even_while_it_holds_the_gil(qtbot):
    with subprocess.Popen(
        [sys.executable, "-c", WINDOW], cwd=ROOT, stdout=subprocess.PIPE
    ) as window:
        solver = int(window.stdout.readline())
        assert not is_gone(solver)
        window.kill()
    qtbot.waitUntil(lambda: is_gone(solver), timeout=10_000)

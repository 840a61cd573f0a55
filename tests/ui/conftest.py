import gc

import pytest

from solver.session.session import Session
from tests.inputs import SIR
from tests.ui.driving import Answers
from ui.bench import Bench
from ui.document import Document
from ui.work.collector import Collector
from ui.work.workers import Workers


@pytest.fixture(scope="session")
def workers(qapp):
    """Solver processes that stay warm from test to test."""
    collector = Collector()
    workers = Workers()
    yield workers
    workers.close()
    collector.stop()
    gc.enable()


@pytest.fixture
def bench(workers, qtbot):
    """A bench on SIR. An unexpected exception in a solver process fails the test."""
    faults = []
    listening = workers.faulted.connect(faults.append)
    bench = Bench(Document(Session(text=SIR)), workers)
    yield bench
    # Nothing of this test may go on asking the shared processes for work.
    bench.document.open(Session())
    bench.document.blockSignals(True)
    workers.abandon()
    workers.disconnect(listening)
    assert not faults, faults[0]


@pytest.fixture
def answers(qapp):
    answers = Answers()
    yield answers
    answers.stop()
    assert not answers.given, "a dialog that the test expected never came"


@pytest.fixture
def window(bench, answers, qtbot, tmp_path):
    """The whole window on SIR, with its preferences and recovery files in a scratch folder."""
    from ui.main_window import MainWindow
    from ui.shell.home import Home

    window = MainWindow(bench, Home(tmp_path / "home"))
    window.resize(1366, 740)
    window.show()
    qtbot.waitUntil(window.isActiveWindow)
    yield window
    if window.isVisible():
        window.filing.adopt(Session(), "Untitled")
        assert window.close()
    window.deleteLater()

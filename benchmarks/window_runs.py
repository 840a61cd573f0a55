"""Scripted runs of the real window: `python -m benchmarks.window_runs NAME` prints one as JSON."""

import json
import math
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress

import psutil
from PySide6.QtCore import QEvent, QEventLoop, QObject, QPoint, QPointF, Qt, QTimer
from PySide6.QtGui import QMouseEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QSlider

from benchmarks.timing import check
from solver.files.examples import examples
from ui.app import open_window
from ui.work.workers import Workers

DRAG_SECONDS = 3
LEFT, PLAIN = Qt.MouseButton.LeftButton, Qt.KeyboardModifier.NoModifier


class Run(QObject):
    def __init__(self, application: QApplication, workers: Workers) -> None:
        super().__init__()
        self.workers = workers
        self.window = open_window(application, workers, None)
        self.solution = self.window.bench.solution
        self.plot = self.window.workspace.trajectories.view
        self.plot.viewport().installEventFilter(self)
        # How many paints showed curves that the one before had not.
        self.redraws = 0
        self.paints = 0
        self._painted: object = None

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.Paint and self.plot.sketches:
            values = self.plot.sketches[0].traces[0].line.y
            self.redraws += values.base is not self._painted
            self._painted = values.base
            self.paints += 1
        return False

    def until(self, is_done: Callable[[], object], every_ms: int = 2) -> None:
        """QTest.qWait would sleep with the GIL held, and starve the drivers."""
        loop, timer = QEventLoop(), QTimer()
        timer.timeout.connect(lambda: is_done() and loop.quit())
        timer.start(every_ms)
        loop.exec()
        timer.stop()

    def pause(self, seconds: float) -> None:
        end = time.perf_counter() + seconds
        self.until(lambda: time.perf_counter() > end)

    def settle(self) -> None:
        self.pause(0.4)
        self.until(lambda: self.solution.is_settled and not self.workers.busy)

    @contextmanager
    def stalls(self) -> Iterator[list[float]]:
        """The gaps between the ticks of a timer that is always due."""
        ticks, gaps, timer = [time.perf_counter()], [], QTimer()
        timer.timeout.connect(lambda: ticks.append(time.perf_counter()))
        timer.start(1)
        yield gaps
        timer.stop()
        gaps += map(float.__sub__, ticks[1:], ticks)

    def slider(self) -> QSlider:
        return self.window.workspace.model.findChildren(QSlider)[2]

    def first_curve(self) -> float:
        self.until(lambda: self.redraws)
        shown = time.time()
        self.until(lambda: self.window.status.activity.text().startswith("Compiling"))
        return shown

    def responses(self) -> dict[str, float]:
        self.settle()
        times = {"step": max(self._step(n) for n in (0, 1, 2, 3, 4, 3, 2, 1, 0, 4))}
        with self.stalls() as gaps:
            times["redraws"] = self._drag()
        times["drag_stall"] = max(gaps)
        self.window.bench.document.history.undo()
        self.settle()
        with self.stalls() as gaps:
            self.window.method_bar.iterations.setValue(6)
            self.settle()
        times["formula_stall"] = max(gaps)
        iterate = self.window.workspace.formulas.panel("Iterates").iterate
        check(len(iterate.formulas["S"].terms) == 7756, "the terms of IVIM 6")
        return times | {"stop": self._stop()}

    def _step(self, n: int) -> float:
        began, paints = time.perf_counter(), self.paints
        self.window.stepper.slider.setValue(n)
        self.until(lambda: self.paints > paints, every_ms=0)
        seconds = time.perf_counter() - began
        self.pause(0.3)
        return seconds

    def _drag(self) -> float:
        slider, began, before = self.slider(), time.perf_counter(), self.redraws
        handle = slider.width() * slider.value() // slider.maximum()

        def place() -> QPoint:
            swing = slider.width() / 3 * math.sin(6 * (time.perf_counter() - began))
            return QPoint(handle + round(swing), slider.height() // 2)

        def move() -> bool:
            here = QPointF(place())
            held = Qt.MouseButton.NoButton, LEFT, PLAIN
            event = QMouseEvent(QEvent.Type.MouseMove, here, slider.mapToGlobal(here), *held)
            QApplication.sendEvent(slider, event)
            return time.perf_counter() - began > DRAG_SECONDS

        QTest.mousePress(slider, LEFT, PLAIN, place())
        self.until(move, every_ms=8)
        QTest.mouseRelease(slider, LEFT, PLAIN, place())
        return (self.redraws - before) / DRAG_SECONDS

    def _stop(self) -> float:
        self.slider().setValue(self.slider().value() + 1)
        self.pause(0.6)
        check(self.workers.busy, "there was nothing to stop")
        began = time.perf_counter()
        self.window.status.stop.trigger()
        self.until(lambda: all(lane.is_idle for lane in self.workers.lanes.values()))
        return time.perf_counter() - began

    def memory(self) -> dict[str, object]:
        self.settle()
        self._edit(100)
        before = megabytes()[1]
        self._edit(1000)
        after, sizes = megabytes()[1], []
        workspace = self.window.workspace
        for example in examples():
            self.window.filing.adopt(example.session(), example.path.stem)
            for tabs, index in workspace.pages():
                workspace.turn_to(tabs, index)
                self.settle()
                sizes.append(megabytes())
        return {"before": before, "after": after, "peak": max(sizes)}

    def _edit(self, count: int) -> None:
        """Each is solved and drawn, and every twentieth gets its reference and formulas too."""
        slider = self.slider()
        for k in range(count):
            slider.sliderPressed.emit()
            slider.setValue(slider.maximum() // 4 + k % (slider.maximum() // 2))
            self.until(lambda: self.solution.is_current)
            if k % 20 == 19:
                self.settle()


def megabytes() -> tuple[float, float]:
    """Of the window and its solver processes: with shared pages shared out, and summed."""
    shared = summed = 0
    for process in (psutil.Process(), *psutil.Process().children(recursive=True)):
        with suppress(psutil.Error):
            sizes = process.memory_full_info()
            shared, summed = shared + getattr(sizes, "pss", sizes.rss), summed + sizes.rss
    return shared / 1e6, summed / 1e6


if __name__ == "__main__":
    application, workers = QApplication([]), Workers()
    try:
        run = Run(application, workers)
        print(json.dumps(getattr(run, sys.argv[1])()))
        run.window.recovery.close()
    finally:
        workers.close()

"""The window's speed and memory. Each scripted run of window_runs.py has a process of its own."""

import json
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from typing import Any

from benchmarks.timing import ROOT, Row, duration, figure

STARTS = 5
_FIRST_PAINT = """
import os, time
def leave_when_painted(application, window):
    while not window.windowHandle().isExposed():
        application.processEvents()
    window.repaint()
    print(time.time(), flush=True)
    os._exit(0)
"""
BARE = """
from PySide6.QtWidgets import QApplication
import pyqtgraph
application = QApplication([])
window = pyqtgraph.PlotWidget()
window.resize(1360, 730)
window.show()
leave_when_painted(application, window)
"""
OURS = """
import main, ui.app
opened = ui.app.open_window
ui.app.open_window = lambda app, *rest: leave_when_painted(app, opened(app, *rest))
main.main()
"""


def _output(*arguments: str, is_first_start: bool = False) -> tuple[float, Any]:
    """When the run began, and what it printed."""
    with tempfile.TemporaryDirectory() as scratch:
        environment = os.environ | {"XDG_CONFIG_HOME": scratch, "XDG_STATE_HOME": scratch}
        # An installed program has its bytecode, as the peer's libraries do.
        environment.pop("PYTHONDONTWRITEBYTECODE", None)
        if is_first_start:
            environment["NUMBA_CACHE_DIR"] = scratch
        if sys.platform == "linux" and not {"DISPLAY", "WAYLAND_DISPLAY"} & set(environment):
            environment["QT_QPA_PLATFORM"] = "offscreen"
        began = time.time()
        command = [sys.executable, *arguments]
        return began, json.loads(subprocess.check_output(command, cwd=ROOT, env=environment))


def _run(name: str, is_first_start: bool = False) -> Any:
    return _output("-m", "benchmarks.window_runs", name, is_first_start=is_first_start)[1]


def _seconds_to_window(program: str) -> float:
    began, painted = _output("-c", _FIRST_PAINT + program)
    return painted - began


def _at_most(work: str, limit: float, seconds: float) -> Row:
    return Row(work, "", f"≤ {duration(limit)}", duration(seconds), seconds <= limit)


def start_rows() -> Iterator[Row]:
    turns = [(_seconds_to_window(OURS), _seconds_to_window(BARE)) for _ in range(STARTS)]
    ours, bare = map(min, zip(*turns, strict=True))
    yield Row(
        "first window with the example's form filled",
        "a bare PySide6 and pyqtgraph window",
        "≤ 1.5× its time",
        f"{ours / bare:.2f}× ({duration(ours)} against {duration(bare)})",
        ours <= 1.5 * bare,
    )
    began, curve = _output("-m", "benchmarks.window_runs", "first_curve", is_first_start=True)
    yield _at_most("first curve of the very first start, kernel not compiled", 4, curve - began)


def response_rows() -> Iterator[Row]:
    times = _run("responses")
    rate = times["redraws"]
    yield Row("redraws under a slider, SEIQR", "", "30 a second", figure(rate), rate >= 30)
    yield _at_most("longest stall under that slider", 0.05, times["drag_stall"])
    yield _at_most("slowest step between computed iterates, to painted", 0.05, times["step"])
    yield _at_most("longest stall during IVIM 6", 0.05, times["formula_stall"])
    yield _at_most("Stop during IVIM 6, until the solver is idle", 0.2, times["stop"])


def memory_rows() -> Iterator[Row]:
    sizes = _run("memory")
    shared, summed = sizes["peak"]
    yield Row(
        "memory of all processes, every example and tab",
        "",
        "≤ 600 MB",
        f"{shared:.0f} MB ({summed:.0f} MB if shared libraries count once for each process)",
        shared <= 600,
    )
    before, after = sizes["before"], sizes["after"]
    measured = f"{before:.0f} MB to {after:.0f} MB"
    yield Row("memory over 1,000 edits", "", "flat", measured, after <= 1.03 * before)


def rows() -> Iterator[Row]:
    yield from response_rows()
    yield from start_rows()
    yield from memory_rows()

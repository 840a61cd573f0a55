"""Starts the window."""

import gc
import os
import signal
import sys
from pathlib import Path

from PySide6.QtCore import QTimer
from PySide6.QtGui import QIcon
from PySide6.QtWidgets import QApplication

from solver.files.examples import examples
from solver.session.session import Session

from .bench import Bench
from .document import Document
from .main_window import MainWindow
from .shell.faults import start_log
from .shell.home import ICON, Home
from .theme import apply_theme
from .work.collector import Collector
from .work.compiler import Compiler
from .work.workers import Workers

_SCREENS = ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM")


def run(path: str | None) -> int:
    if sys.platform == "linux" and not any(map(os.environ.get, _SCREENS)):
        # Qt would abort.
        print("There is no display for the window. For commands, see --help.", file=sys.stderr)
        return 2
    application = QApplication(sys.argv[:1])
    workers = Workers()
    try:
        # The name keeps the window alive.
        _window = open_window(application, workers, path)
        # Python would only notice Ctrl+C at the next event. Unsaved work is recovered next time.
        signal.signal(signal.SIGINT, signal.SIG_DFL)
        return application.exec()
    finally:
        # Qt aborts a process that exits with a thread running.
        workers.close()


def open_window(application: QApplication, workers: Workers, path: str | None) -> MainWindow:
    home = Home()
    start_log(home.log_file)
    Collector(application)
    # A driver that unpacks a large result gives the window its turn this often.
    sys.setswitchinterval(0.0005)
    application.setApplicationName("Epiterate")
    application.setDesktopFileName("epiterate")
    application.setStyle("Fusion")
    application.setWindowIcon(QIcon(str(ICON)))
    apply_theme(home.theme)
    application.styleHints().colorSchemeChanged.connect(lambda: apply_theme(home.theme))

    example = None if path else examples()[0]
    bench = Bench(Document(example.session() if example else Session()), workers)
    window = MainWindow(bench, home, example.path.stem if example else "Untitled")
    window.faults.catch_all()
    compiler = Compiler(workers, window)
    compiler.resume()
    bench.document.history.indexChanged.connect(compiler.resume)
    bench.retried.connect(compiler.resume)
    window.recovery.start(may_replace=path is None)
    window.show()
    if path:
        QTimer.singleShot(0, window, lambda: window.open(Path(path)))
    # What start-up made lives to the end, and need not be searched for cycles again.
    gc.freeze()
    return window

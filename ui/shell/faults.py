"""Unexpected exceptions: logged, shown with details to copy, and survived."""

import logging
import sys
import threading
import traceback
from contextlib import suppress
from pathlib import Path
from types import TracebackType

from PySide6.QtCore import QObject, Qt, Signal, Slot
from PySide6.QtGui import QFontDatabase, QGuiApplication
from PySide6.QtWidgets import (
    QApplication,
    QDialog,
    QDialogButtonBox,
    QPlainTextEdit,
    QVBoxLayout,
    QWidget,
)

from ..widgets.basics import plain_label

LOG_BYTES = 1_000_000


def start_log(file: Path) -> None:
    """A home folder that cannot be written must not keep the window from opening."""
    with suppress(OSError):
        file.parent.mkdir(parents=True, exist_ok=True)
        if file.exists() and file.stat().st_size > LOG_BYTES:
            file.replace(file.with_suffix(".old.log"))
        style = "%(asctime)s %(process)d %(levelname)s %(message)s"
        logging.basicConfig(filename=file, encoding="utf-8", format=style)
    logging.raiseExceptions = False
    logging.captureWarnings(True)


class FaultDialog(QDialog):
    def __init__(self, log_file: Path, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle("Something went wrong")
        self.details = QPlainTextEdit(readOnly=True, tabChangesFocus=True)
        self.details.setAccessibleName("Details")
        self.details.setFont(QFontDatabase.systemFont(QFontDatabase.SystemFont.FixedFont))
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Close)
        self.copy = buttons.addButton("Copy details", QDialogButtonBox.ButtonRole.ActionRole)
        self.copy.clicked.connect(
            lambda: QGuiApplication.clipboard().setText(self.details.toPlainText())
        )
        buttons.rejected.connect(self.reject)
        message = (
            "Epiterate met an error of its own. Your work is still here, and you can save it.\n\n"
            f"If you report this, please include the details. They are also in {log_file}."
        )
        column = QVBoxLayout(self)
        for widget in (plain_label(message, wraps=True), self.details, buttons):
            column.addWidget(widget)
        self.resize(640, 400)


class Faults(QObject):
    _raised = Signal(str)

    def __init__(self, log_file: Path, window: QWidget) -> None:
        super().__init__(window)
        self._log_file, self._window = log_file, window
        self._seen: set[str] = set()
        self.dialog: FaultDialog | None = None
        # Queued, because the exception may come from a paint event or another thread.
        self._raised.connect(self._show, Qt.ConnectionType.QueuedConnection)

    def catch_all(self) -> None:
        sys.excepthook = self.take_exception
        threading.excepthook = lambda raised: self.take_exception(*raised[:3])

    def take_exception(
        self, kind: type[BaseException], error: BaseException | None, trace: TracebackType | None
    ) -> None:
        self.report("".join(traceback.format_exception(kind, error, trace)))

    @Slot(str)
    def report(self, details: str) -> None:
        # One that recurs at every repaint would otherwise leave no way to reach Save.
        if details not in self._seen:
            self._seen.add(details)
            logging.error("%s", details)
            self._raised.emit(details)

    @Slot(str)
    def _show(self, details: str) -> None:
        from .about import versions_text

        if self.dialog is None:
            self.dialog = FaultDialog(self._log_file, self._window)
            self.dialog.details.setPlainText(f"{versions_text()}\n")
        self.dialog.details.appendPlainText(details)
        modal = QApplication.activeModalWidget()
        if modal is not self.dialog:
            # Only a later modal dialog gets in front of an open one, and Qt reads this on showing.
            self.dialog.hide()
            self.dialog.setModal(modal is not None)
        self.dialog.show()

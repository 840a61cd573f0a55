"""The pinned runs, and the buttons that pin, recall and remove one."""

from dataclasses import replace

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeySequence, QShortcut
from PySide6.QtWidgets import QHBoxLayout, QListWidget, QVBoxLayout, QWidget

from solver import limits
from solver.compare.runs import described, in_session, pinned
from solver.settings import Settings

from ..document import Document
from ..widgets.basics import button, plain_label


class RunsList(QWidget):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self._shown: tuple[Settings, ...] | None = None
        self.list = QListWidget()
        self.list.setAccessibleName("Pinned runs")
        self.list.setWordWrap(True)
        self.list.setMinimumHeight(48)
        self.list.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.list.currentRowChanged.connect(self._enable)
        self.list.itemDoubleClicked.connect(self._recall)
        delete = QShortcut(QKeySequence.StandardKey.Delete, self.list)
        delete.setContext(Qt.ShortcutContext.WidgetShortcut)
        delete.activated.connect(self._remove)
        self.pin = button("Pin this run", self._pin, "Keep the toolbar's method for comparison")
        self.recall = button("Recall", self._recall, "Put the selected run back in the toolbar")
        self.remove = button("Remove", self._remove, "Unpin the selected run")
        self._hint = plain_label(
            "Pin this run, change the method in the toolbar, and pin again.", wraps=True, quiet=True
        )
        buttons = QHBoxLayout()
        buttons.addWidget(self.recall)
        buttons.addWidget(self.remove)
        column = QVBoxLayout(self)
        column.setContentsMargins(0, 0, 0, 0)
        column.addWidget(self.pin)
        column.addWidget(self._hint)
        column.addWidget(self.list, 1)
        column.addLayout(buttons)

    @property
    def _runs(self) -> tuple[Settings, ...]:
        return self._document.session.comparison.runs

    def refresh(self) -> None:
        if self._runs != self._shown:
            self._shown, row = self._runs, self.list.currentRow()
            self.list.clear()
            self.list.addItems([described(run) for run in self._runs])
            self.list.setCurrentRow(min(row, len(self._runs) - 1))
        self._hint.setVisible(len(self._runs) < 2)
        self._enable()

    def _enable(self) -> None:
        is_pinned = pinned(self._document.session.settings) in map(pinned, self._runs)
        is_full = len(self._runs) >= limits.PINNED_RUNS
        self.pin.setEnabled(not (is_pinned or is_full))
        self.pin.setText(
            "This run is pinned" if is_pinned else "The list is full" if is_full else "Pin this run"
        )
        for each in (self.recall, self.remove):
            each.setEnabled(self.list.currentRow() >= 0)

    def _pin(self) -> None:
        self._keep("Pin run", (*self._runs, pinned(self._document.session.settings)))
        self.list.setCurrentRow(len(self._runs) - 1)

    def _remove(self) -> None:
        if (row := self.list.currentRow()) >= 0:
            self._keep("Remove run", self._runs[:row] + self._runs[row + 1 :])

    def _recall(self) -> None:
        session = self._document.session
        run = in_session(self._runs[self.list.currentRow()], session.settings)
        settings = replace(run, symbols=session.settings.symbols)
        self._document.edit("Recall run", replace(session, settings=settings))

    def _keep(self, label: str, runs: tuple[Settings, ...]) -> None:
        self._document.change("comparison", label, runs=runs)

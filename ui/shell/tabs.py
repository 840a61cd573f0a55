"""Tabs whose panels are imported and built only when first shown, so that start-up stays quick."""

import importlib
from typing import Any

from PySide6.QtCore import Qt, QTimer, Signal, Slot
from PySide6.QtGui import QPaintEvent
from PySide6.QtWidgets import QTabWidget, QVBoxLayout, QWidget

from ..bench import Bench


def imported(target: str) -> Any:
    """What "module:name" names."""
    module, _, name = target.partition(":")
    return getattr(importlib.import_module(module), name)


class LazyPage(QWidget):
    filled = Signal(QWidget)

    def __init__(self, target: str, bench: Bench) -> None:
        super().__init__()
        self._target, self._bench = target, bench
        self._panel: QWidget | None = None
        self._column = QVBoxLayout(self)
        self._column.setContentsMargins(0, 0, 0, 0)

    @Slot()
    def panel(self) -> QWidget:
        if self._panel is None:
            self._panel = imported(self._target)(self._bench)
            self._column.addWidget(self._panel)
            self.filled.emit(self._panel)
        return self._panel

    def paintEvent(self, event: QPaintEvent) -> None:
        # The tab answers the click first, and fills a moment later.
        if self._panel is None:
            QTimer.singleShot(0, self, self.panel)


class Tabs(QTabWidget):
    """`panels` maps a title to the "module:class" of a panel that takes the bench."""

    def __init__(self, name: str, panels: dict[str, str], bench: Bench) -> None:
        super().__init__()
        self.setAccessibleName(name)
        self.tabBar().setAccessibleName(name)
        self.setDocumentMode(True)
        self.setElideMode(Qt.TextElideMode.ElideNone)
        self.pages = {title: LazyPage(target, bench) for title, target in panels.items()}
        for title, page in self.pages.items():
            self.addTab(page, title)

    @property
    def title(self) -> str:
        return list(self.pages)[self.currentIndex()]

    def turn_to(self, title: str) -> None:
        """An unknown title, from an edited file, gives the first tab."""
        self.setCurrentIndex(list(self.pages).index(title) if title in self.pages else 0)

    def panel(self, title: str) -> Any:
        return self.pages[title].panel()

"""Tabs whose panels are imported and built only when first shown, so that start-up stays quick."""

import importlib
from typing import Any

from PySide6.QtCore import Qt, QTimer, Slot
from PySide6.QtGui import QPaintEvent
from PySide6.QtWidgets import QTabWidget, QVBoxLayout, QWidget

from ..bench import Bench


def imported(target: str) -> Any:
    """What "module:name" names."""
    module, _, name = target.partition(":")
    return getattr(importlib.import_module(module), name)


class LazyPage(QWidget):
    def __init__(self, target: str, bench: Bench) -> None:
        super().__init__()
        self._target, self._bench = target, bench
        self.built: QWidget | None = None
        self._column = QVBoxLayout(self)
        self._column.setContentsMargins(0, 0, 0, 0)

    @Slot()
    def panel(self) -> QWidget:
        if self.built is None:
            self.built = imported(self._target)(self._bench)
            self._column.addWidget(self.built)
        return self.built

    def paintEvent(self, event: QPaintEvent) -> None:
        # The tab answers the click first, and fills a moment later.
        if self.built is None:
            QTimer.singleShot(0, self, self.panel)


class Tabs(QTabWidget):
    """`panels` maps a title to the "module:class" of a panel that takes the bench."""

    def __init__(self, name: str, panels: dict[str, str], bench: Bench) -> None:
        super().__init__()
        self.setAccessibleName(name)
        self.tabBar().setAccessibleName(name)
        self.setDocumentMode(True)
        self.setElideMode(Qt.TextElideMode.ElideNone)
        self._pages = {title: LazyPage(target, bench) for title, target in panels.items()}
        for title, page in self._pages.items():
            self.addTab(page, title)

    @property
    def title(self) -> str:
        return list(self._pages)[self.currentIndex()]

    def turn_to(self, title: str) -> None:
        """An unknown title, from an edited file, gives the first tab."""
        self.setCurrentIndex(list(self._pages).index(title) if title in self._pages else 0)

    def panel(self, title: str) -> Any:
        return self._pages[title].panel()

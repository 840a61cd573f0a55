"""A panel that follows the document while it is on show, and costs nothing behind another tab."""

from PySide6.QtCore import Slot
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QWidget

from .bench import Bench


class Panel(QWidget):
    def __init__(self, bench: Bench) -> None:
        super().__init__()
        self.bench, self.document = bench, bench.document
        self.document.changed.connect(self.follow)

    def catch_up(self) -> None:
        """Show the document as it stands."""
        raise NotImplementedError

    @Slot()
    def follow(self) -> None:
        if self.isVisible():
            self.catch_up()

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        self.follow()

"""What stands in a plot's place while there is nothing to plot."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QHBoxLayout, QMenu, QPushButton, QVBoxLayout, QWidget

from .basics import plain_label


class EmptyState(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.headline = plain_label()
        font = self.headline.font()
        font.setPointSizeF(font.pointSizeF() * 1.45)
        self.headline.setFont(font)
        self.advice = plain_label(wraps=True, quiet=True)
        self._offers = QWidget()
        self._row = QHBoxLayout(self._offers)
        column = QVBoxLayout(self)
        column.setContentsMargins(60, 8, 60, 8)
        column.addStretch()
        for label in (self.headline, self.advice):
            label.setAlignment(Qt.AlignmentFlag.AlignCenter)
            column.addWidget(label)
        column.addWidget(self._offers, alignment=Qt.AlignmentFlag.AlignHCenter)
        column.addStretch()

    def offer(self, way: QAction | QMenu) -> None:
        """A way to get a model, shown as a button while there is none."""
        text = way.title() if isinstance(way, QMenu) else way.text()
        button = QPushButton(text.replace("&", ""))
        button.setAccessibleName(button.text())
        if isinstance(way, QMenu):
            button.setMenu(way)
        else:
            button.clicked.connect(way.trigger)
        self._row.addWidget(button)

    def say(self, headline: str, advice: str = "", with_offers: bool = False) -> None:
        self.headline.setText(headline)
        self.advice.setText(advice)
        self._offers.setVisible(with_offers)

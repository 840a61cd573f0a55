"""The one-line forms under the diagram: a new compartment's name, and a flow's ends and rate."""

from collections.abc import Sequence

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QComboBox, QHBoxLayout, QLabel, QLineEdit, QWidget

from ..widgets.basics import button


class Form(QWidget):
    """Enter accepts, and Escape cancels."""

    accepted = Signal()
    cancelled = Signal()

    def __init__(self, *fields: tuple[str, QWidget]) -> None:
        super().__init__()
        self.line = QHBoxLayout(self)
        self.line.setContentsMargins(0, 0, 0, 0)
        for title, field in fields:
            label = QLabel(title)
            label.setBuddy(field)
            field.setAccessibleName(title)
            self.line.addWidget(label)
            self.line.addWidget(field, stretch=int(field is fields[-1][1]))
        self.apply = button("Apply", self.accepted.emit)
        self.line.addWidget(self.apply)
        self.line.addWidget(button("Cancel", self.cancelled.emit))
        self.setFocusProxy(fields[-1][1])

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            self.accepted.emit()
        elif event.key() == Qt.Key.Key_Escape:
            self.cancelled.emit()
        else:
            super().keyPressEvent(event)


class NameForm(Form):
    def __init__(self) -> None:
        name = QLineEdit(placeholderText="such as V")
        super().__init__(("Name of the new compartment", name))
        self.name = name


class FlowForm(Form):
    def __init__(self) -> None:
        source, target = QComboBox(), QComboBox()
        rate = QLineEdit(placeholderText="people per unit of time, such as g*I")
        for choice in (source, target):
            choice.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToContents)
            choice.setMaximumWidth(160)
        super().__init__(("From", source), ("To", target), ("Rate", rate))
        self.source, self.target, self.rate = source, target, rate

    def fill(self, names: Sequence[str], source: str | None, target: str | None, rate: str) -> None:
        for choice, chosen in ((self.source, source), (self.target, target)):
            choice.clear()
            choice.addItem("(outside)", None)
            for name in names:
                choice.addItem(name, name)
            choice.setCurrentIndex(max(0, choice.findData(chosen)))
        self.rate.setText(rate)
        self.rate.selectAll()

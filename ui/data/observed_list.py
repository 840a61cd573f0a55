"""Which series observes which quantity."""

from html import escape
from itertools import pairwise

from PySide6.QtWidgets import QComboBox, QHBoxLayout, QPushButton, QToolButton, QVBoxLayout, QWidget

from solver.fitting.choices import likely_quantity
from solver.model.model import Model
from solver.model.resolving import system_of
from solver.session.observations import Observed

from ..document import Document
from ..widgets.basics import plain_label
from ..widgets.fields import LiveField, NameChooser

_TIP = (
    "A compartment, a formula such as I + Q, or new(I) for those who entered I since the row "
    "before. new(b*S*I) adds up any rate."
)


def _suggestions(model: Model) -> list[str]:
    system = system_of(model)
    derived = [name for name in system.moving if name not in system.values]
    return [*model.names, *(f"new({name})" for name in model.names), *derived]


class LinkRow(QWidget):
    def __init__(self, owner: "ObservedList", index: int) -> None:
        super().__init__()
        self.series = NameChooser()
        self.series.setAccessibleName(f"Series {index + 1}")
        self._field = LiveField(refused="#")
        self.quantity = QComboBox(insertPolicy=QComboBox.InsertPolicy.NoInsert)
        self.quantity.setLineEdit(self._field)
        self.quantity.setCompleter(None)  # type: ignore[arg-type]
        self.quantity.setAccessibleName(f"What series {index + 1} observes")
        self.quantity.setToolTip(f"<p>{_TIP}</p>")
        self.quantity.setSizeAdjustPolicy(self.series.sizeAdjustPolicy())
        self.remove = QToolButton(autoRaise=True)
        self.remove.setText("×")
        self.remove.setToolTip("Leave this series out")
        self.remove.setAccessibleName(f"Leave out series {index + 1}")
        self._suggestions: list[str] = []
        row = QHBoxLayout(self)
        row.setContentsMargins(0, 0, 0, 0)
        row.addWidget(self.series, 5)
        row.addWidget(plain_label("is"))
        row.addWidget(self.quantity, 4)
        row.addWidget(self.remove)
        self.series.activated.connect(lambda: owner.change(index, self._link()))
        self.quantity.activated.connect(lambda: owner.change(index, self._link()))
        self._field.typed.connect(lambda _, visit: owner.change(index, self._link(), visit))
        self.remove.clicked.connect(lambda: owner.change(index, None))

    def _link(self) -> Observed:
        return Observed(self.series.currentText(), self.quantity.currentText())

    def show_link(self, link: Observed, names: list[str], suggestions: list[str]) -> None:
        self.series.show_choice(names, link.series)
        self.series.setToolTip(f"<p>{escape(link.series)}</p>")
        if suggestions != self._suggestions:
            self._suggestions = suggestions
            self.quantity.clear()
            self.quantity.addItems(suggestions)
        self._field.show_text(link.quantity)


class ObservedList(QWidget):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self.rows: list[LinkRow] = []
        self.add = QPushButton("Add a series")
        self.add.setAccessibleName(self.add.text())
        self.add.clicked.connect(self._add)
        self._column = QVBoxLayout(self)
        self._column.setContentsMargins(0, 0, 0, 0)
        self._column.addStretch()

    def refresh(self) -> None:
        observations, model = self._document.session.observations, self._document.model
        while len(self.rows) > len(observations.observed):
            spare = self.rows.pop()
            spare.hide()
            spare.deleteLater()
        while len(self.rows) < len(observations.observed):
            before = self.rows[-1].remove if self.rows else self.add
            self.rows.append(row := LinkRow(self, len(self.rows)))
            self._column.insertWidget(len(self.rows) - 1, row)
            for first, second in pairwise((before, row.series, row.quantity, row.remove)):
                self.setTabOrder(first, second)
        names = [series.name for series in observations.data.series]
        suggestions = _suggestions(model) if model else []
        for row, link in zip(self.rows, observations.observed, strict=True):
            row.show_link(link, names, suggestions)

    def change(self, index: int, link: Observed | None, gesture: object = None) -> None:
        links = list(self._document.session.observations.observed)
        links[index : index + 1] = [link] if link else []
        self._document.change(
            "observations", "Change what is observed", gesture, observed=tuple(links)
        )

    def _add(self) -> None:
        observations, model = self._document.session.observations, self._document.model
        names = [series.name for series in observations.data.series]
        used = {link.series for link in observations.observed}
        name = next((name for name in names if name not in used), names[0])
        self.change(len(self.rows), Observed(name, likely_quantity(name, model) if model else ""))

"""The left side of the Data tab: what is observed, what is free, and by which measure."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFrame, QHBoxLayout, QScrollArea, QVBoxLayout, QWidget

from solver.files.tables.dates import date_text
from solver.session.observations import DAYS_PER_UNIT

from ..document import Document
from ..widgets.basics import choice_of, plain_label
from ..widgets.fields import LiveField
from .free_table import FreeTable
from .observed_list import ObservedList

_ROWS_IN_VIEW = 4


class FitSetup(QWidget):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self.start = LiveField(letters=11)
        self.start.setAccessibleName("The date or time that is t = 0")
        self.unit = choice_of("Unit of time", {unit: f"t in {unit}s" for unit in DAYS_PER_UNIT})
        self.observed = ObservedList(document)
        self._links = QScrollArea(widgetResizable=True)
        self._links.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self._links.setFrameShape(QFrame.Shape.NoFrame)
        self._links.setAccessibleName("Observed series")
        self._links.setWidget(self.observed)
        self.free = FreeTable(document)
        self.objective = choice_of(
            "Measure of fit", {"least-squares": "Least squares", "poisson": "Poisson counts"}
        )
        self.buttons = QHBoxLayout()
        self._lay_out()
        self.start.typed.connect(
            lambda text, visit: document.change(
                "observations", "Change the start", visit, start=text
            )
        )
        self.unit.activated.connect(
            lambda: document.change("observations", "Change the unit", unit=self.unit.currentData())
        )
        self.objective.activated.connect(
            lambda: document.change(
                "observations", "Change the measure of fit", objective=self.objective.currentData()
            )
        )

    def _lay_out(self) -> None:
        clock, heading = QHBoxLayout(), QHBoxLayout()
        clock.addWidget(plain_label("t = 0 at"))
        clock.addWidget(self.start, 1)
        clock.addWidget(self.unit)
        heading.addWidget(plain_label("Observed"), 1)
        heading.addWidget(self.observed.add)
        self.buttons.addWidget(self.objective, 1)
        column = QVBoxLayout(self)
        column.setContentsMargins(0, 0, 0, 0)
        column.addLayout(clock)
        column.addLayout(heading)
        column.addWidget(self._links)
        column.addWidget(self.free, 1)
        column.addLayout(self.buttons)

    def refresh(self) -> None:
        observations = self._document.session.observations
        data = observations.data
        first = min((series.times[0] for series in data.series if series.times), default=1)
        self.start.setPlaceholderText(date_text(first) if data.dated else "0")
        self.start.show_text(observations.start)
        self.unit.setVisible(data.dated)
        self.unit.setCurrentIndex(self.unit.findData(observations.unit))
        self.objective.setCurrentIndex(self.objective.findData(observations.objective))
        self.observed.refresh()
        rows = self.observed.rows[:_ROWS_IN_VIEW]
        self._links.setFixedHeight(sum(row.sizeHint().height() + 6 for row in rows))
        self.free.refresh()

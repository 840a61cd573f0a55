"""A preview of how a table was read, with every choice open to correction."""

import re
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from PySide6.QtCore import Slot
from PySide6.QtWidgets import (
    QCheckBox,
    QComboBox,
    QDialog,
    QDialogButtonBox,
    QGridLayout,
    QVBoxLayout,
    QWidget,
)

from solver import limits
from solver.files.tables.layout import DATE_ORDERS, DECIMAL_MARKS, ENCODINGS, SEPARATORS, Layout
from solver.files.tables.reading import Reading
from solver.problems import InputError, LimitError

from ..bench import Bench
from ..widgets.basics import plain_label
from ..widgets.notice import Notice
from .previews import CellsPreview, SeriesPreview

_LABELS = {
    "sheet": "Sheet",
    "separator": "Separator",
    "header_line": "Column names",
    "time_column": "Time column",
    "date_order": "Dates",
    "encoding": "Encoding",
    "decimal": "Decimal mark",
    "series_column": "Series named by",
}
# A change to one of these gives the table other columns.
_RESHAPING = ("sheet", "separator", "encoding", "header_line")


class TableDialog(QDialog):
    """Once accepted, `reading.data` is the result."""

    def __init__(
        self, bench: Bench, content: bytes, source: str, parent: QWidget | None = None
    ) -> None:
        super().__init__(parent)
        self.setWindowTitle(f"Read {source}")
        self.resize(980, 620)
        self._content, self._source = content, source
        self._layout = Layout()
        self.reading = Reading(self._layout)
        self.choices = {key: self._chooser(key, label) for key, label in _LABELS.items()}
        self._captions = {key: plain_label(label) for key, label in _LABELS.items()}
        self.lenient = QCheckBox("Take words among the numbers as missing values")
        self.lenient.setAccessibleName(self.lenient.text())
        self.lenient.toggled.connect(lambda is_on: self._correct("text_is_missing", is_on))
        self.cells, self.series = CellsPreview(), SeriesPreview()
        self.notice = Notice("How the table was read")
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel)
        self.use = buttons.addButton("Use this data", QDialogButtonBox.ButtonRole.AcceptRole)
        self.use.setAccessibleName(self.use.text())
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        self._lay_out(buttons)
        self.use.setDefault(True)
        self._job = bench.job("tasks")
        self._job.finished.connect(self._show)
        self._job.failed.connect(self._show_problem)
        self.finished.connect(self._job.stop)
        self.notice.say("Reading…")
        self._read()

    def _chooser(self, key: str, label: str) -> QComboBox:
        box = QComboBox()
        box.setAccessibleName(label)
        box.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        box.activated.connect(lambda: self._correct(key, box.currentData()))
        return box

    def _lay_out(self, buttons: QDialogButtonBox) -> None:
        choices, tables = QGridLayout(), QGridLayout()
        # A workbook has a sheet, and text a separator, so the two share a place.
        places = ((0, 0), (0, 0), (0, 1), (0, 2), (0, 3), (2, 0), (2, 1), (2, 2))
        for (key, box), (row, column) in zip(self.choices.items(), places, strict=True):
            choices.addWidget(self._captions[key], row, column)
            choices.addWidget(box, row + 1, column)
            choices.setColumnStretch(column, 1)
        self._offer("sheet", False)
        for column, (title, table) in enumerate(
            (("In the file", self.cells), ("Read as", self.series))
        ):
            tables.addWidget(plain_label(title), 0, column)
            tables.addWidget(table, 1, column)
        page = QVBoxLayout(self)
        page.addLayout(choices)
        page.addWidget(self.lenient)
        page.addLayout(tables, 1)
        page.addWidget(self.notice)
        page.addWidget(buttons)

    def _offer(self, key: str, is_offered: bool) -> None:
        self.choices[key].setVisible(is_offered)
        self._captions[key].setVisible(is_offered)

    def _correct(self, key: str, value: object) -> None:
        changes: dict[str, Any] = (
            {"time_column": None, "series_column": None} if key in _RESHAPING else {}
        )
        self._layout = replace(self._layout, **{**changes, key: value})
        self._read()

    def _read(self) -> None:
        self.use.setEnabled(False)
        target = "solver.files.tables.reading:read_table"
        self._job.start(target, self._content, self._source, self._layout)

    @Slot(object)
    def _show_problem(self, problem: InputError) -> None:
        self.notice.say(_sentence(problem), "problem")

    @Slot(object)
    def _show(self, reading: Reading) -> None:
        self.reading = reading
        for key, options in _options(reading).items():
            self._fill(key, options)
        for key in ("sheet", "separator", "encoding"):
            self._offer(key, bool(reading.sheets) == (key == "sheet"))
        self.cells.show_reading(reading)
        self.series.show_data(reading.data)
        problem = reading.problem or _too_large(reading)
        self.use.setEnabled(problem is None)
        if problem:
            self._show_problem(problem)
            return
        faults = list(dict.fromkeys(_sentence(problem) for _, problem in reading.unread))
        left_out = [f"{len(reading.unread)} left out.", *faults[:2]] if faults else []
        count = f"{len(reading.data.series)} series read."
        self.notice.say(
            " ".join((count, *left_out, *reading.notes)), "warning" if faults else "note"
        )

    def _fill(self, key: str, options: Mapping[Any, str]) -> None:
        box, chosen = self.choices[key], getattr(self._layout, key)
        found = getattr(self.reading.layout, key) if chosen is None else None
        box.clear()
        box.addItem("Automatic" if found is None else f"Automatic: {options.get(found, found)}")
        for value, text in options.items():
            box.addItem(text, value)
        box.setCurrentIndex(list(options).index(chosen) + 1 if chosen in options else 0)


def _options(reading: Reading) -> dict[str, Mapping[Any, str]]:
    columns = {name: name for name in reading.columns}
    lines = {row.line: f"Line {row.line}" for row in reading.first_rows[:40]}
    return {
        "sheet": {name: name for name in reading.sheets},
        "separator": SEPARATORS,
        "encoding": ENCODINGS,
        "header_line": {0: "None", **lines},
        "time_column": columns,
        "series_column": {"": "the column names", **columns},
        "decimal": DECIMAL_MARKS,
        "date_order": DATE_ORDERS,
    }


def _too_large(reading: Reading) -> InputError | None:
    if sum(len(series.times) for series in reading.data.series) <= limits.SESSION_POINTS:
        return None
    cause = f"The table has more than {limits.SESSION_POINTS:,} values, too many for a session."
    return LimitError(cause, "Save only the rows and columns that you need.")


def _sentence(problem: InputError) -> str:
    """Without the flags by which a remedy tells the command line the same."""
    return re.sub(r" \(--[^()]*\)\.$", ".", str(problem))

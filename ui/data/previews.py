"""The two sides of the table dialog: the cells of the file, and the series made of them."""

from collections.abc import Sequence

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QTableWidget, QTableWidgetItem

from solver.files.tables.dates import date_text
from solver.files.tables.reading import PREVIEW_ROWS, Reading
from solver.session.observations import Data

from ..theme import problem_colour

_MOST_COLUMNS = 40
_WIDEST_COLUMN = 170


class _Preview(QTableWidget):
    def __init__(self, name: str) -> None:
        super().__init__()
        self.setAccessibleName(name)
        self.setEditTriggers(QTableWidget.EditTrigger.NoEditTriggers)
        self.setTabKeyNavigation(False)
        self.setWordWrap(False)
        self.setHorizontalScrollMode(QTableWidget.ScrollMode.ScrollPerPixel)
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 6)
        self.horizontalHeader().setMaximumSectionSize(_WIDEST_COLUMN)
        self.horizontalHeader().setTextElideMode(Qt.TextElideMode.ElideMiddle)
        self.horizontalHeader().setResizeContentsPrecision(20)

    def _fill(self, rows: Sequence[Sequence[str]]) -> list[list[QTableWidgetItem]]:
        items = [[QTableWidgetItem(cell[:200]) for cell in row[:_MOST_COLUMNS]] for row in rows]
        self.clear()
        self.setRowCount(len(items))
        self.setColumnCount(max(map(len, items), default=0))
        for index, row in enumerate(items):
            for column, item in enumerate(row):
                self.setItem(index, column, item)
        return items


class CellsPreview(_Preview):
    """The column names are bold, what is above them faint, and a line at fault red."""

    def __init__(self) -> None:
        super().__init__("The cells of the file")
        self.horizontalHeader().hide()

    def show_reading(self, reading: Reading) -> None:
        rows, header = reading.first_rows, reading.layout.header_line or 0
        problems = [reading.problem, *(problem for _, problem in reading.unread)]
        faulty = {problem.place.line for problem in problems if problem and problem.place}
        bold = self.font()
        bold.setBold(True)
        for row, items in zip(rows, self._fill([row.cells for row in rows]), strict=True):
            for item in items:
                if row.line == header:
                    item.setFont(bold)
                elif row.line in faulty:
                    item.setForeground(problem_colour(self.palette()))
                elif row.line < header or row.is_comment:
                    item.setForeground(self.palette().placeholderText())
        self.setVerticalHeaderLabels([str(row.line) for row in rows])
        self.resizeColumnsToContents()


class SeriesPreview(_Preview):
    def __init__(self) -> None:
        super().__init__("The series that were read")
        self.verticalHeader().hide()

    def show_data(self, data: Data) -> None:
        shown = data.series[: _MOST_COLUMNS - 1]
        columns: list[dict[float, list[str]]] = [{} for _ in shown]
        for column, series in zip(columns, shown, strict=True):
            for time, value in zip(series.times[:PREVIEW_ROWS], series.values, strict=False):
                column.setdefault(time, []).append("–" if value is None else f"{value:.12g}")
        times = sorted({time for column in columns for time in column})[:PREVIEW_ROWS]
        rows = [
            [_time_text(time, data.dated), *("; ".join(each.get(time, ())) for each in columns)]
            for time in times
        ]
        for items in self._fill(rows):
            for item in items:
                item.setTextAlignment(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
        self.setHorizontalHeaderLabels(["date" if data.dated else "t", *(s.name for s in shown)])
        self.resizeColumnsToContents()


def _time_text(time: float, is_dated: bool) -> str:
    if not is_dated:
        return f"{time:.12g}"
    hours, minutes = divmod(round(time % 1 * 1440), 60)
    return date_text(time) + (f" {hours:02}:{minutes:02}" if hours or minutes else "")

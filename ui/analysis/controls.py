"""Controls that each edit one of the analysis choices, and show its default when there is none."""

from collections.abc import Callable, Sequence
from typing import Any

from PySide6.QtCore import QSignalBlocker, Qt, Signal, Slot
from PySide6.QtWidgets import QComboBox, QListWidget, QListWidgetItem

from solver.model.parsing import parse_number
from solver.problems import InputError
from solver.session.analysis import AnalysisChoices

from ..document import Document
from ..figures.canvas import plain
from ..widgets.pausing_field import PausingField


class NameBox(QComboBox):
    def __init__(self, label: str, pick: Callable[[str], None]) -> None:
        super().__init__()
        self.setAccessibleName(label)
        self.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.setMinimumContentsLength(5)
        self.activated.connect(lambda index: pick(self.itemText(index)))

    def show_names(self, names: Sequence[str], current: str) -> None:
        if [self.itemText(k) for k in range(self.count())] != list(names):
            self.clear()
            self.addItems(names)
            self.setMinimumContentsLength(min(12, max(4, *map(len, names), 0)))
        self.setCurrentIndex(self.findText(current))


class NumberField(PausingField):
    """Empty means None. With `whole`, it takes a whole number within those two."""

    def __init__(
        self,
        document: Document,
        label: str,
        read: Callable[[AnalysisChoices], float | None],
        write: Callable[[Any], dict[str, Any]],
        whole: tuple[int, int] | None = None,
    ) -> None:
        super().__init__(document, label)
        self._read, self._write, self._whole = read, write, whole
        digits = len(str(whole[1])) + 2 if whole else 9
        self.setFixedWidth(self.fontMetrics().horizontalAdvance("0" * digits))
        self.reset()

    def stored_text(self) -> str:
        value = self._read(self.document.session.analysis)
        return "" if value is None else f"{value:.12g}"

    def store(self, text: str, gesture: object) -> None:
        self.document.change(
            "analysis", f"Change {self.label.lower()}", gesture, **self._write(self._value(text))
        )

    def _value(self, text: str) -> float | None:
        if not self._whole and not text.strip():
            return None
        value = parse_number(text)
        if self._whole is None:
            if abs(value) > 1e100:
                raise InputError("This is too large.", "Stay below 1e100.")
            return float(value)
        low, high = self._whole
        if value.denominator != 1 or not low <= value <= high:
            raise InputError(f"This must be a whole number from {low} to {high:,}.")
        return int(value)


class CheckList(QListWidget):
    # The row, and whether it is now ticked.
    ticked = Signal(int, bool)

    def __init__(self, label: str) -> None:
        super().__init__()
        self.setAccessibleName(label)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.itemChanged.connect(self._tell)

    def show_rows(self, rows: Sequence[tuple[str, bool]]) -> None:
        """Items are reused, because this is called while one of them is being clicked."""
        with QSignalBlocker(self):
            while self.count() > len(rows):
                self.takeItem(self.count() - 1)
            self.addItems([""] * (len(rows) - self.count()))
            for k, (text, is_ticked) in enumerate(rows):
                item = self.item(k)
                item.setText(text)
                item.setToolTip(f"<span>{plain(text)}</span>")
                item.setCheckState(Qt.CheckState.Checked if is_ticked else Qt.CheckState.Unchecked)

    def ticked_texts(self) -> tuple[str, ...]:
        items = map(self.item, range(self.count()))
        return tuple(item.text() for item in items if item.checkState() == Qt.CheckState.Checked)

    @Slot(QListWidgetItem)
    def _tell(self, item: QListWidgetItem) -> None:
        self.ticked.emit(self.row(item), item.checkState() == Qt.CheckState.Checked)

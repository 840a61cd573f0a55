"""The parameters and start values, to be ticked as free and given guesses and bounds."""

import math
from dataclasses import replace

from PySide6.QtCore import QSignalBlocker, Qt, Signal, Slot
from PySide6.QtWidgets import QHeaderView, QTableWidget, QTableWidgetItem

from solver.fitting.unknowns import present_value, usual_bounds
from solver.model.model import Model
from solver.model.parsing import parse_number
from solver.model.resolving import system_of, typed_parameters
from solver.problems import InputError
from solver.session.observations import Free

from ..document import Document
from ..theme import problem_colour

_FIELDS = {1: "guess", 2: "lower", 3: "upper"}
_UNSET = ("", "∞", "inf")


class FreeTable(QTableWidget):
    """A faint number is the default. A mistyped cell stays as typed, and `problem` says why."""

    judged = Signal()

    def __init__(self, document: Document) -> None:
        super().__init__(0, 4)
        self._document = document
        self._names: list[str] = []
        self._shown: object = None
        self._mistakes: dict[tuple[str, int], tuple[str, str]] = {}
        self.setAccessibleName("Free parameters and start values")
        self.setHorizontalHeaderLabels(["Free", "Guess", "Lower", "Upper"])
        self.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
        self.verticalHeader().hide()
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 8)
        self.setTabKeyNavigation(False)
        self.setWordWrap(False)
        self.setSelectionMode(QTableWidget.SelectionMode.SingleSelection)
        self.itemChanged.connect(self._take)

    @property
    def problem(self) -> str:
        return next((advice for _, advice in self._mistakes.values()), "")

    def refresh(self) -> None:
        model, free = self._document.model, self._document.session.observations.free
        if model is None or (model, free, self.palette().text()) == self._shown:
            return
        self._shown = (model, free, self.palette().text())
        system, chosen = system_of(model), {each.name: each for each in free}
        derived = [name for name in chosen if name in system.values]
        self._names = list(dict.fromkeys((*typed_parameters(model), *derived, *model.names)))
        self._mistakes = {key: m for key, m in self._mistakes.items() if key[0] in self._names}
        with QSignalBlocker(self):
            self.setRowCount(len(self._names))
            for row, name in enumerate(self._names):
                self._show_row(row, name, chosen.get(name), model)
        self._fit_names()

    def _fit_names(self) -> None:
        header = self.horizontalHeader()
        header.setSectionResizeMode(0, QHeaderView.ResizeMode.Interactive)
        header.resizeSection(0, max(70, min(self.sizeHintForColumn(0), 140)))

    def _cell(self, row: int, column: int) -> QTableWidgetItem:
        if (item := self.item(row, column)) is None:
            self.setItem(row, column, item := QTableWidgetItem())
        return item

    def _show_row(self, row: int, name: str, free: Free | None, model: Model) -> None:
        label = self._cell(row, 0)
        label.setText(f"{name}(0)" if name in model.names else name)
        label.setToolTip(label.text())
        label.setFlags(label.flags() & ~Qt.ItemFlag.ItemIsEditable)
        label.setCheckState(Qt.CheckState.Checked if free else Qt.CheckState.Unchecked)
        present = present_value(model, name)
        guess = present if free is None or free.guess is None else free.guess
        defaults = (present, *usual_bounds(model, name, guess))
        for (column, field), default in zip(_FIELDS.items(), defaults, strict=True):
            item, value = self._cell(row, column), getattr(free, field, None)
            if mistake := self._mistakes.get((name, column)):
                item.setText(mistake[0])
                item.setForeground(problem_colour(self.palette()))
            elif value is None:
                item.setText(_number_text(default, 4) if free or column == 1 else "")
                item.setForeground(self.palette().placeholderText())
            else:
                item.setText(_number_text(value, 15))
                item.setForeground(self.palette().text())

    @Slot(QTableWidgetItem)
    def _take(self, item: QTableWidgetItem) -> None:
        name, column = self._names[item.row()], item.column()
        chosen = {each.name: each for each in self._document.session.observations.free}
        free = chosen.setdefault(name, Free(name))
        if column:
            chosen[name] = self._with_typed(free, column, item.text().strip())
        elif item.checkState() == Qt.CheckState.Unchecked:
            del chosen[name]
            self._mistakes = {key: m for key, m in self._mistakes.items() if key[0] != name}
        self._shown = None
        in_order = tuple(chosen[each] for each in self._names if each in chosen)
        self._document.change("observations", "Change what is fitted", free=in_order)
        self.refresh()
        self.judged.emit()

    def _with_typed(self, free: Free, column: int, text: str) -> Free:
        self._mistakes.pop((free.name, column), None)
        try:
            value = None if text.lower() in _UNSET else float(parse_number(text))
        except InputError as problem:
            self._mistakes[free.name, column] = (text, f"{free.name}: {problem.advice}")
            return free
        return replace(free, **{_FIELDS[column]: value})  # type: ignore[arg-type]


def _number_text(value: float, digits: int) -> str:
    if math.isinf(value):
        return "∞" if value > 0 else "−∞"
    return f"{value:.{digits}g}"

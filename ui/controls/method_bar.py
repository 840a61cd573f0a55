"""The choices that every solve needs: the method, how far to iterate, and the interval."""

from PySide6.QtCore import QEvent, QSignalBlocker, Qt, Signal, Slot
from PySide6.QtWidgets import QComboBox, QHBoxLayout, QLabel, QSizePolicy, QSpinBox, QWidget

from solver import limits
from solver.methods.registry import METHODS

from ..bench import Bench
from ..solving.wording import picked_sentence
from ..widgets.basics import plain_label
from ..widgets.fields import is_undo_or_redo
from . import entries
from .choosing import changes_for, offered_methods, options_of
from .fields import EntryField, change_settings

TOLERANCES = (1e-3, 1e-4, 1e-6, 1e-8, 1e-10, 1e-12)


class _Count(QSpinBox):
    def event(self, event: QEvent) -> bool:
        return not is_undo_or_redo(event) and super().event(event)


class MethodBar(QWidget):
    # What is wrong with a field; empty when nothing is.
    complained = Signal(str)

    def __init__(self, bench: Bench) -> None:
        super().__init__()
        self._document = document = bench.document
        self._solution = bench.solution
        self._shown: object = None
        self._labels: dict[QWidget, QLabel] = {}
        self._row = QHBoxLayout(self)
        self._row.setContentsMargins(0, 0, 0, 0)
        self._row.setSpacing(6)
        self.method = QComboBox()
        self.method.setMaxVisibleItems(20)
        self.iterations = _Count(minimum=0, maximum=limits.ITERATIONS)
        self.iterations.setKeyboardTracking(False)
        self.tolerance = QComboBox()
        self.tolerance.setToolTip("With a tolerance, stage lengths and counts are picked for you")
        self.stage, self.step, self.until = self._fields = [
            EntryField(document, entry) for entry in (entries.STAGE, entries.STEP, entries.UNTIL)
        ]
        self.picked = plain_label(quiet=True)
        self.picked.setAccessibleName("What the tolerance picked")
        self.picked.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self._add("&Method", self.method, 11)
        self._add("&Iterations", self.iterations, 7)
        self._add("Sta&ge", self.stage, 7)
        self._add("Ste&p", self.step, 9)
        self._add("&Until", self.until, 8)
        self._add("&Tolerance", self.tolerance, 9)
        self._row.addWidget(self.picked, 1)

        self.method.activated.connect(self._choose_method)
        self.tolerance.activated.connect(self._choose_tolerance)
        self.iterations.valueChanged.connect(self._choose_count)
        for field in self._fields:
            field.judged.connect(self._complain)
        document.changed.connect(self._follow)
        self._solution.changed.connect(self._show_picked)
        self._follow()

    def _add(self, text: str, control: QWidget, digits: int) -> None:
        label = self._labels[control] = QLabel(text)
        label.setBuddy(control)
        label.setContentsMargins(8, 0, 0, 0)
        control.setAccessibleName(text.replace("&", ""))
        control.setFixedWidth(self.fontMetrics().horizontalAdvance("0" * digits) + 8)
        self._row.addWidget(label)
        self._row.addWidget(control)

    @Slot()
    def _follow(self) -> None:
        settings, methods = self._document.session.settings, offered_methods(self._document)
        if (settings, methods) == self._shown:
            return
        self._shown = (settings, methods)
        _fill(self.method, [(m.label, m.name, m.title) for m in methods], settings.method)
        self.method.setToolTip(self.method.currentData(Qt.ItemDataRole.ToolTipRole) or "")
        tolerances = sorted({*TOLERANCES, settings.tolerance or TOLERANCES[0]}, reverse=True)
        rows = [(_short(tolerance), tolerance, "") for tolerance in tolerances]
        _fill(self.tolerance, [("off", 0.0, ""), *rows], settings.tolerance or 0.0)
        with QSignalBlocker(self.iterations):
            self.iterations.setValue(min(settings.iterations, limits.ITERATIONS))
        options = options_of(settings)
        for option in ("iterations", "stage", "step", "tolerance"):
            control = getattr(self, option)
            control.setVisible(option in options)
            self._labels[control].setVisible(option in options)
        self._complain()

    @Slot()
    def _show_picked(self) -> None:
        solution, settings = self._solution, self._document.session.settings
        picks = settings.tolerance is not None and "tolerance" in options_of(settings)
        if not picks or solution.problem:
            self.picked.clear()
        elif solution.curves and solution.is_current and solution.is_whole:
            self.picked.setText(f"picked {picked_sentence(solution.curves)}")
        self.picked.setEnabled(solution.is_current)
        self.picked.setToolTip(self.picked.text())

    @Slot()
    def _complain(self) -> None:
        problems = (field.problem for field in self._fields if not field.isHidden())
        self.complained.emit(next(filter(None, problems), ""))

    @Slot()
    def _choose_method(self) -> None:
        settings, name = self._document.session.settings, self.method.currentData()
        if name != settings.method:
            change_settings(self._document, "method", **changes_for(METHODS[name], settings))

    @Slot()
    def _choose_tolerance(self) -> None:
        change_settings(self._document, "tolerance", tolerance=self.tolerance.currentData() or None)

    @Slot(int)
    def _choose_count(self, count: int) -> None:
        change_settings(self._document, "iterations", self.iterations, iterations=count)


def _fill(box: QComboBox, rows: list[tuple[str, object, str]], chosen: object) -> None:
    """`rows` are (text, value, tooltip)."""
    values = [value for _, value, _ in rows]
    if values != [box.itemData(i) for i in range(box.count())]:
        box.clear()
        for i, (text, value, tip) in enumerate(rows):
            box.addItem(text, value)
            box.setItemData(i, tip, Qt.ItemDataRole.ToolTipRole)
    box.setCurrentIndex(values.index(chosen) if chosen in values else -1)


def _short(tolerance: float) -> str:
    mantissa, power = f"{tolerance:.5e}".split("e")
    return f"{float(mantissa):g}e{int(power)}"

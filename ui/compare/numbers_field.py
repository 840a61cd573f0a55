"""A field for a list of times or lengths, which keeps a mistake as typed and says what it is."""

from fractions import Fraction

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QLineEdit

from solver.compare.numbers import parse_numbers
from solver.compare.runs import number_text
from solver.problems import InputError


class NumbersField(QLineEdit):
    # A tuple of Fractions.
    entered = Signal(object)
    # `mistake` changed.
    judged = Signal()

    def __init__(
        self, name: str, placeholder: str, *, may_be_zero: bool = False, is_single: bool = False
    ) -> None:
        super().__init__()
        self.mistake = ""
        self._may_be_zero = may_be_zero
        self._is_single = is_single
        self._numbers: tuple[Fraction, ...] = ()
        self.setAccessibleName(name)
        self.setAcceptDrops(False)
        self.setPlaceholderText(placeholder)
        if not is_single:
            self.setToolTip("Numbers such as 1, 2, 5, or a range first:step:last such as 0:0.5:2")
        self.editingFinished.connect(self._read)

    def show_numbers(self, numbers: tuple[Fraction, ...]) -> None:
        if numbers != self._numbers:
            self._numbers = numbers
            self.setText(", ".join(map(number_text, numbers)))
            self._judge("")

    def _read(self) -> None:
        try:
            numbers = self._parsed()
        except InputError as problem:
            self._judge(f"{self.accessibleName()}: {problem.advice}")
            return
        self._judge("")
        self._numbers = numbers
        self.entered.emit(numbers)

    def _parsed(self) -> tuple[Fraction, ...]:
        numbers = parse_numbers(self.text(), self._may_be_zero)
        if self._is_single and len(numbers) > 1:
            raise InputError("This takes one number.", "Write it like 0.01.")
        return numbers

    def _judge(self, mistake: str) -> None:
        if mistake != self.mistake:
            self.mistake = mistake
            self.judged.emit()

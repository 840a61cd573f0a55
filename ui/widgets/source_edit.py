"""A box for text from a paper, which shows the line that could not be read."""

from PySide6.QtGui import QTextCursor, QTextFormat
from PySide6.QtWidgets import QPlainTextEdit, QTextEdit

from solver.problems import Place

from ..theme import blend, problem_colour


class SourceEdit(QPlainTextEdit):
    def __init__(self, name: str) -> None:
        super().__init__(tabChangesFocus=True)
        self.setAccessibleName(name)

    def mark(self, place: Place | None) -> None:
        marks = []
        if place is not None:
            # A selection would hide the mark.
            cursor = self.textCursor()
            cursor.clearSelection()
            self.setTextCursor(cursor)
            mark, palette = QTextEdit.ExtraSelection(), self.palette()
            mark.cursor = QTextCursor(self.document().findBlockByNumber(place.line - 1))
            mark.cursor.movePosition(
                QTextCursor.MoveOperation.EndOfBlock, QTextCursor.MoveMode.KeepAnchor
            )
            mark.format.setBackground(blend(problem_colour(palette), palette.base().color(), 0.15))
            mark.format.setProperty(QTextFormat.Property.FullWidthSelection, True)
            marks.append(mark)
        self.setExtraSelections(marks)

"""The model as text."""

from PySide6.QtCore import QEvent, QMimeData, Slot
from PySide6.QtGui import (
    QFocusEvent,
    QFontDatabase,
    QSyntaxHighlighter,
    QTextCharFormat,
    QTextCursor,
)
from PySide6.QtWidgets import QApplication, QFrame, QPlainTextEdit, QTextEdit

from solver.problems import Place

from ..theme import problem_colour
from ..widgets.fields import is_undo_or_redo
from .editor import Editor

_HINT = "S' = -b*S*I\nI' = b*S*I - g*I\nS(0) = 0.99; I(0) = 0.01\nb = 0.3; g = 0.1"


class TextView(QPlainTextEdit):
    def __init__(self, editor: Editor) -> None:
        super().__init__()
        self._editor = editor
        self._shown = ""
        self._visit = object()
        self._is_following = False
        self.setAccessibleName("Model text")
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setFont(QFontDatabase.systemFont(QFontDatabase.SystemFont.FixedFont))
        self.setPlaceholderText(_HINT)
        self.setTabChangesFocus(True)
        self.setUndoRedoEnabled(False)
        self._highlighter = _CommentHighlighter(self.document())
        self.textChanged.connect(self._write)

    def refresh(self) -> None:
        self.setExtraSelections([])
        if self._editor.text == self._shown:
            return
        position, scroll = self.textCursor().position(), self.verticalScrollBar().value()
        self._shown, self._is_following = self._editor.text, True
        self.setPlainText(self._shown)
        self._is_following = False
        cursor = self.textCursor()
        cursor.setPosition(min(position, self.document().characterCount() - 1))
        self.setTextCursor(cursor)
        self.verticalScrollBar().setValue(scroll)

    def underline(self, place: Place) -> None:
        selection = QTextEdit.ExtraSelection()
        selection.cursor = self._cursor_at(place)
        if selection.cursor.atBlockEnd():
            selection.cursor.movePosition(QTextCursor.MoveOperation.StartOfBlock)
        selection.cursor.movePosition(
            QTextCursor.MoveOperation.EndOfBlock, QTextCursor.MoveMode.KeepAnchor
        )
        selection.format.setUnderlineStyle(QTextCharFormat.UnderlineStyle.WaveUnderline)
        selection.format.setUnderlineColor(problem_colour(self.palette()))
        self.setExtraSelections([selection])

    def go_to(self, place: Place) -> None:
        self.setTextCursor(self._cursor_at(place))
        self.setFocus()

    def event(self, event: QEvent) -> bool:
        if is_undo_or_redo(event):
            event.ignore()
            return False
        return super().event(event)

    def canInsertFromMimeData(self, source: QMimeData) -> bool:
        # A file dropped here is the window's to open.
        return not source.hasUrls() and super().canInsertFromMimeData(source)

    def focusInEvent(self, event: QFocusEvent) -> None:
        self._visit = object()
        super().focusInEvent(event)

    def _cursor_at(self, place: Place) -> QTextCursor:
        block = self.document().findBlockByNumber(min(place.line, self.blockCount()) - 1)
        cursor = QTextCursor(block)
        cursor.setPosition(block.position() + min(max(place.column - 1, 0), block.length() - 1))
        return cursor

    @Slot()
    def _write(self) -> None:
        text = self.toPlainText()
        # Highlighting also counts as a change of the text.
        if self._is_following or text == self._shown or not self.document().isModified():
            return
        self._shown = text
        # Each line is one step to undo.
        self._editor.write("Edit the text", text, (self._visit, self.textCursor().blockNumber()))


class _CommentHighlighter(QSyntaxHighlighter):
    def highlightBlock(self, text: str) -> None:
        code, mark, _ = text.partition("#")
        if mark:
            start = len(code.encode("utf-16-le", "replace")) // 2
            self.setFormat(start, 2 * len(text), QApplication.palette().placeholderText().color())

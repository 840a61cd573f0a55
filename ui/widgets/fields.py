"""Fields for the formulas of a model, and lists of its names."""

from html import escape

from PySide6.QtCore import QEvent, QRegularExpression, QSize, Qt, Signal
from PySide6.QtGui import (
    QFocusEvent,
    QKeyEvent,
    QKeySequence,
    QMouseEvent,
    QPainter,
    QPaintEvent,
    QPalette,
    QRegularExpressionValidator,
    QWheelEvent,
)
from PySide6.QtWidgets import QComboBox, QLineEdit, QStyle, QStyleOptionFrame

from ..theme import problem_colour

# A formula is wrong after most keys while it is being typed, so the message waits for a pause.
MISTAKE_PAUSE_MS = 500
_TEXT_MARGIN = 2


def is_undo_or_redo(event: QEvent) -> bool:
    """Whether this asks a field to keep a key that belongs to the document's one history."""
    keys = (QKeySequence.StandardKey.Undo, QKeySequence.StandardKey.Redo)
    return (
        event.type() == QEvent.Type.ShortcutOverride
        and isinstance(event, QKeyEvent)
        and any(event.matches(key) for key in keys)
    )


class Field(QLineEdit):
    """A line of the model. `typed` carries the text and a token for this visit to the field."""

    typed = Signal(str, object)

    def __init__(self, placeholder: str = "", letters: int = 0, refused: str = "#;") -> None:
        super().__init__()
        self._letters = letters
        self._visit = object()
        self._is_faulty = False
        # A file dropped here is the window's to open.
        self.setAcceptDrops(False)
        self.setMaxLength(1_000_000)
        self.setPlaceholderText(placeholder)
        # These would end the statement in the model text.
        allowed = QRegularExpression(rf"[^\r\n{refused}]*")
        self.setValidator(QRegularExpressionValidator(allowed, self))
        self.textEdited.connect(lambda text: self.typed.emit(text, self._visit))

    def show_text(self, text: str) -> None:
        """Leaves the cursor, and a space just typed, alone if the text is already there."""
        if self.text().split() != text.split():
            self.setText(text)
            if not self.hasFocus():
                self.setCursorPosition(0)

    def mark(self, is_faulty: bool) -> None:
        if is_faulty != self._is_faulty:
            self._is_faulty = is_faulty
            self.update()

    def sizeHint(self) -> QSize:
        hint = super().sizeHint()
        width = self.fontMetrics().horizontalAdvance("0") * (self._letters or 6) + 10
        return QSize(width, hint.height())

    def event(self, event: QEvent) -> bool:
        if is_undo_or_redo(event) and not self.isModified():
            event.ignore()
            return False
        return super().event(event)

    def focusInEvent(self, event: QFocusEvent) -> None:
        self._visit = object()
        super().focusInEvent(event)

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        super().mouseReleaseEvent(event)
        # A new row starts with a 0, which what is typed should replace.
        if self.text() == "0":
            self.selectAll()

    def paintEvent(self, event: QPaintEvent) -> None:
        option = QStyleOptionFrame()
        self.initStyleOption(option)
        room = self.style().subElementRect(QStyle.SubElement.SE_LineEditContents, option, self)
        room.adjust(_TEXT_MARGIN, 0, -_TEXT_MARGIN, 0)
        shown = self.fontMetrics().elidedText(
            self.text(), Qt.TextElideMode.ElideRight, room.width()
        )
        # In a paragraph, so that Qt wraps it; escaped, so that it stays text.
        self.setToolTip("" if shown == self.text() else f"<p>{escape(self.text()[:2000])}</p>")
        if self.hasFocus() or shown == self.text():
            super().paintEvent(event)
        else:
            with QPainter(self) as painter:
                panel = QStyle.PrimitiveElement.PE_PanelLineEdit
                self.style().drawPrimitive(panel, option, painter, self)
                painter.setPen(self.palette().color(QPalette.ColorRole.Text))
                painter.drawText(room, Qt.AlignmentFlag.AlignVCenter, shown)
        if self._is_faulty:
            with QPainter(self) as painter:
                painter.setPen(problem_colour(self.palette()))
                painter.drawRect(self.rect().adjusted(0, 0, -1, -1))


class LiveField(Field):
    """Every key goes straight into the document, so the field keeps no history of its own."""

    def __init__(self, placeholder: str = "", letters: int = 0, refused: str = "#;") -> None:
        super().__init__(placeholder, letters, refused)
        self.textEdited.connect(lambda: self.setModified(False))


class Chooser(QComboBox):
    """Scrolling the forms does not turn it."""

    def __init__(self) -> None:
        super().__init__()
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)

    def wheelEvent(self, event: QWheelEvent) -> None:
        event.ignore()


class NameChooser(Chooser):
    def __init__(self) -> None:
        super().__init__()
        self._names: list[str] = []
        self.setSizeAdjustPolicy(self.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.setMinimumContentsLength(6)

    def show_choice(self, names: list[str], chosen: str) -> None:
        if names != self._names:
            self._names = names
            self.clear()
            self.addItems(names)
            self.view().setMinimumWidth(self.view().sizeHintForColumn(0) + 24)
        self.setCurrentIndex(self.findText(chosen))
        self.setToolTip(chosen)

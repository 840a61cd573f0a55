"""A scrolling column of strips, of which only the visible ones are ever laid out."""

from bisect import bisect_right
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import accumulate
from math import ceil

from PySide6.QtCore import QEvent, QPoint, QRectF, Qt
from PySide6.QtGui import (
    QContextMenuEvent,
    QKeyEvent,
    QKeySequence,
    QMouseEvent,
    QPainter,
    QPaintEvent,
    QPalette,
    QPen,
)
from PySide6.QtWidgets import QAbstractScrollArea, QMenu, QWidget

from .boxes import Box
from .layout import Typesetter
from .lines import math_size

_MARGIN = 12
_KEPT_LAYOUTS = 80
_DIMMED = 0.4

Command = tuple[str, Callable[[], object]]


@dataclass(frozen=True)
class Page:
    """What a strip needs to lay itself out."""

    setter: Typesetter
    width: float
    palette: QPalette


# Not frozen, which would make the thousands of a long formula slow to create.
@dataclass(slots=True)
class Strip:
    lay_out: Callable[[Page], Box]
    # A guess at its height in em, which serves the scroll bar until the strip is seen.
    guess: float = 3
    # Its context menu; Ctrl+C runs the first.
    commands: Sequence[Command] = ()
    # What a click, Enter or Space does.
    activate: Callable[[], object] | None = None
    # Whether it carries on from the strip before, so that the keyboard passes over it.
    continues: bool = False


class Sheet(QAbstractScrollArea):
    """Tab goes from link to link, and Ctrl+Up and Ctrl+Down to what can be copied as well."""

    def __init__(self, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.viewport().setMouseTracking(True)
        self.verticalScrollBar().setSingleStep(24)
        self.horizontalScrollBar().setSingleStep(24)
        self.strips: Sequence[Strip] = ()
        self.is_dimmed = False
        self._heights: list[float] = []
        self._tops = [0.0]
        self._boxes: dict[int, Box] = {}
        self._page: Page | None = None
        self._current: int | None = None
        self._is_settling = False

    def set_strips(self, strips: Sequence[Strip]) -> None:
        """Show other strips, staying as far down as before."""
        em = math_size(self.font())
        same_count = len(strips) == len(self.strips)
        self._heights = self._heights if same_count else [strip.guess * em for strip in strips]
        self.strips = strips
        if self._current is not None and self._current >= len(strips):
            self._current = None
        self._boxes.clear()
        self._settle()

    def set_dimmed(self, is_dimmed: bool) -> None:
        """Dim what belongs to an older model. It cannot be copied meanwhile."""
        if is_dimmed != self.is_dimmed:
            self.is_dimmed = is_dimmed
            self.viewport().update()

    def strip_rect(self, index: int) -> QRectF:
        """Where the strip is in the viewport."""
        top = self._tops[index] - self.verticalScrollBar().value()
        return QRectF(0, top, self.viewport().width(), self._heights[index])

    def pop_up(self, commands: Sequence[Command]) -> None:
        """A menu of the commands, at the strip that was last clicked or reached by keyboard."""
        top = self.strip_rect(self._current or 0).bottom()
        self._menu(commands, QPoint(3 * _MARGIN, int(max(0, min(top, self.viewport().height())))))

    def viewportEvent(self, event: QEvent) -> bool:
        if event.type() in (QEvent.Type.Resize, QEvent.Type.Show):
            self._settle()
        return super().viewportEvent(event)

    def changeEvent(self, event: QEvent) -> None:
        if event.type() in (QEvent.Type.FontChange, QEvent.Type.PaletteChange):
            self._page = None
            self._settle()
        super().changeEvent(event)

    def scrollContentsBy(self, dx: int, dy: int) -> None:
        self._settle()

    def paintEvent(self, event: QPaintEvent) -> None:
        self._lay_out_visible()
        left = _MARGIN - self.horizontalScrollBar().value()
        with QPainter(self.viewport()) as painter:
            painter.setOpacity(_DIMMED if self.is_dimmed else 1)
            for index in self._visible():
                box, place = self._boxes[index], self.strip_rect(index)
                if index == self._current and self.hasFocus():
                    painter.setPen(QPen(self.palette().highlight().color(), 3))
                    painter.drawLine(3, int(place.top()) + 3, 3, int(place.bottom()) - 3)
                painter.setPen(self.palette().text().color())
                box.paint(painter, left, round(place.top() + box.ascent))

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        index = self._index_at(event.position().y())
        is_link = index is not None and self.strips[index].activate is not None
        shape = Qt.CursorShape.PointingHandCursor if is_link else Qt.CursorShape.ArrowCursor
        self.viewport().setCursor(shape)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self._current = self._index_at(event.position().y())
        self.viewport().update()
        if event.button() == Qt.MouseButton.LeftButton:
            self._activate()

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        if event.reason() == QContextMenuEvent.Reason.Mouse:
            self._current = self._index_at(event.pos().y())
            self._menu(self._commands(), event.pos())
        else:
            self.pop_up(self._commands())

    def keyPressEvent(self, event: QKeyEvent) -> None:
        key, bar = event.key(), self.verticalScrollBar()
        with_control = bool(event.modifiers() & Qt.KeyboardModifier.ControlModifier)
        if event.matches(QKeySequence.StandardKey.Copy):
            for _, run in self._commands()[:1]:
                run()
        elif key in (Qt.Key.Key_Return, Qt.Key.Key_Enter, Qt.Key.Key_Space):
            event.setAccepted(self._activate())
        elif key in (Qt.Key.Key_Up, Qt.Key.Key_Down) and with_control:
            self._go(key == Qt.Key.Key_Down, lambda s: bool(s.activate or s.commands))
        elif key in (Qt.Key.Key_Home, Qt.Key.Key_End):
            bar.setValue(0 if key == Qt.Key.Key_Home else bar.maximum())
        elif (
            key in (Qt.Key.Key_Left, Qt.Key.Key_Right) and not self.horizontalScrollBar().maximum()
        ):
            event.ignore()  # The window steps through the iterates with these.
        else:
            super().keyPressEvent(event)

    def focusNextPrevChild(self, next: bool) -> bool:
        if self._go(next, lambda strip: strip.activate is not None):
            return True
        self._current = None
        return super().focusNextPrevChild(next)

    def _commands(self) -> Sequence[Command]:
        """Those of the current strip, or else of the first on view that has any."""
        near = [] if self._current is None else [self._current]
        offered = (self.strips[index].commands for index in (*near, *self._visible()))
        return () if self.is_dimmed else next(filter(None, offered), ())

    def _menu(self, commands: Sequence[Command], place: QPoint) -> None:
        if commands and not self.is_dimmed:
            menu = QMenu(self)
            menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
            for label, run in commands:
                menu.addAction(label.replace("&", "&&"), run)
            menu.popup(self.viewport().mapToGlobal(place))

    def _activate(self) -> bool:
        activate = None if self._current is None else self.strips[self._current].activate
        if activate:
            activate()
        return activate is not None

    def _go(self, forward: bool, is_stop: Callable[[Strip], bool]) -> bool:
        """Make the next such strip the current one, if there is any."""
        current = self._visible().start - forward if self._current is None else self._current
        for index in range(current + 1, len(self.strips)) if forward else reversed(range(current)):
            if is_stop(self.strips[index]) and not self.strips[index].continues:
                self._current = index
                if not 0 <= self.strip_rect(index).top() <= self.viewport().height() - 3 * _MARGIN:
                    self.verticalScrollBar().setValue(int(self._tops[index]))
                self.viewport().update()
                return True
        return False

    def _index_at(self, y: float) -> int | None:
        index = bisect_right(self._tops, y + self.verticalScrollBar().value()) - 1
        return index if 0 <= index < len(self.strips) else None

    def _visible(self) -> range:
        top = self.verticalScrollBar().value()
        end = bisect_right(self._tops, top + self.viewport().height())
        return range(max(bisect_right(self._tops, top) - 1, 0), min(end, len(self.strips)))

    def _settle(self) -> None:
        if not self._is_settling:
            self._place_strips()
            if self.isVisible():
                self._lay_out_visible()
            self.viewport().update()

    def _lay_out_visible(self) -> None:
        page, bar = self._current_page(), self.verticalScrollBar()
        while missing := [index for index in self._visible() if index not in self._boxes]:
            index, top = missing[0], bar.value()
            at_end = 0 < top == bar.maximum()
            box = self._boxes[index] = self.strips[index].lay_out(page)
            growth = box.height - self._heights[index]
            self._heights[index] = box.height
            # A strip that comes in from above must not push away what is being read.
            from_above = self._tops[index] < top and index + 1 in self._boxes
            self._place_strips(None if at_end else top + growth * from_above, at_end)
        if len(self._boxes) > _KEPT_LAYOUTS:
            self._boxes = {index: self._boxes[index] for index in self._visible()}

    def _current_page(self) -> Page:
        # Room for the scroll bar is always kept, or its coming and going would rewrap the lines.
        room = self.maximumViewportSize().width() - self.verticalScrollBar().sizeHint().width()
        width = max(room - 2 * _MARGIN, 100)
        if self._page is None or self._page.width != width:
            self._page = Page(Typesetter(math_size(self.font())), width, self.palette())
            self._boxes.clear()
        return self._page

    def _place_strips(self, top: float | None = None, at_end: bool = False) -> None:
        self._tops = list(accumulate(self._heights, initial=_MARGIN / 2))
        view, bar = self.viewport(), self.verticalScrollBar()
        widest = max((box.width for box in self._boxes.values()), default=0)
        self._is_settling = True
        bar.setRange(0, max(ceil(self._tops[-1] + _MARGIN / 2) - view.height(), 0))
        bar.setPageStep(view.height())
        bar.setValue(bar.maximum() if at_end else bar.value() if top is None else round(top))
        self.horizontalScrollBar().setRange(0, max(ceil(widest) + _MARGIN - view.width(), 0))
        self.horizontalScrollBar().setPageStep(view.width())
        self._is_settling = False

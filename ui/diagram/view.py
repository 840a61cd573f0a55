"""The sheet on which the flow diagram is seen, moved and drawn. It changes nothing itself."""

from collections.abc import Mapping

from PySide6.QtCore import QEvent, QPointF, QRect, QRectF, Qt, Signal
from PySide6.QtGui import QKeyEvent, QMouseEvent, QPainter, QResizeEvent, QTransform, QWheelEvent
from PySide6.QtWidgets import QGraphicsScene, QGraphicsView

from solver.analysis.diagram.diagram import Diagram

from .items import EM, ArrowItem, BoxItem, paint_arrow

Key = Qt.Key
_NUDGES = {Key.Key_Left: (-1, 0), Key.Key_Right: (1, 0), Key.Key_Up: (0, -1), Key.Key_Down: (0, 1)}
_TURNS = {Key.Key_Space: 1, Key.Key_PageDown: 1, Key.Key_PageUp: -1}
_ZOOMS = {Key.Key_Plus: 1.25, Key.Key_Equal: 1.25, Key.Key_Minus: 0.8}
_DELETES = (Key.Key_Delete, Key.Key_Backspace)
_ENTERS = (Key.Key_Return, Key.Key_Enter)
_KEYS = {*_NUDGES, *_TURNS, *_ZOOMS, *_DELETES, *_ENTERS, Key.Key_0}
_LARGEST_FIT = 1.25
# Below this, labels cannot be read, so a large diagram opens on its first box and scrolls.
_SMALLEST_FIT = 0.4

Item = BoxItem | ArrowItem


class DiagramView(QGraphicsView):
    # (name, x, y, whether by a key)
    moved = Signal(str, float, float, bool)
    # (source, target), where None is the outside.
    drawn = Signal(object, object)
    # An item was double-clicked or entered; or a place (x, y) on the bare sheet was.
    opened = Signal(object)
    deleted = Signal(object)

    def __init__(self) -> None:
        super().__init__()
        self.setScene(QGraphicsScene(self))
        self.setAccessibleName("Flow diagram")
        self.setAcceptDrops(False)
        self.setRenderHint(QPainter.RenderHint.Antialiasing)
        self.setViewportUpdateMode(QGraphicsView.ViewportUpdateMode.FullViewportUpdate)
        self.boxes: dict[str, BoxItem] = {}
        self.arrows: list[ArrowItem] = []
        self._bounds = QRectF()
        self._is_fitted = True
        # What was in view when a box was let go. It stays, or the box would slip from the mouse.
        self._seen_at_drop: QRectF | None = None
        # Where the mouse went down, on what, and where the arrow that it draws now ends.
        self._press: QPointF | None = None
        self._held: BoxItem | None = None
        self._arrow_end: QPointF | None = None

    def show_diagram(self, diagram: Diagram | None, colours: Mapping[str, str]) -> None:
        chosen = self.chosen()
        key = chosen.key if chosen else None
        self._press = self._held = self._arrow_end = None
        for item in self._items():
            self.scene().removeItem(item)
        self.boxes = {
            b.name: BoxItem(b, colours[b.name]) for b in (diagram.boxes if diagram else ())
        }
        self.arrows = [ArrowItem(arrow) for arrow in (diagram.arrows if diagram else ())]
        for item in self._items():
            self.scene().addItem(item)
            item.setSelected(item.key == key)
        self._bounds = self.scene().itemsBoundingRect().adjusted(-EM, -EM, EM, EM)
        seen, self._seen_at_drop = self._seen_at_drop, None
        if seen and (seen.contains(self.scene().itemsBoundingRect()) or not self._is_fitted):
            self.setSceneRect(seen if self._is_fitted else seen.united(self._bounds))
        else:
            self.setSceneRect(self._bounds)
            self._refit()

    def chosen(self) -> Item | None:
        return next((item for item in self._items() if item.isSelected()), None)

    def choose(self, item: Item | None) -> None:
        self.scene().clearSelection()
        if item:
            item.setSelected(True)
            self.setAccessibleDescription(item.title)

    def fit(self, smallest: float = 0.0) -> None:
        """Show the whole diagram, from now on."""
        self._is_fitted = True
        self.setSceneRect(self._bounds)
        if self.boxes:
            room = self.maximumViewportSize()
            whole = min(room.width() / self._bounds.width(), room.height() / self._bounds.height())
            scale = max(smallest, min(_LARGEST_FIT, 0.99 * whole))
            self.setTransform(QTransform.fromScale(scale, scale))

    def zoom(self, factor: float) -> None:
        self._is_fitted = False
        if 0.02 < self.transform().m11() * factor < 5:
            self.scale(factor, factor)

    def _refit(self) -> None:
        if self._is_fitted:
            self.fit(_SMALLEST_FIT)
            if self.boxes:
                self.ensureVisible(self.chosen() or next(iter(self.boxes.values())))

    def _items(self) -> list[Item]:
        return [*self.boxes.values(), *self.arrows]

    def _item_at(self, place: QPointF) -> Item | None:
        return next((x for x in self.scene().items(place) if isinstance(x, Item)), None)

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._refit()

    def wheelEvent(self, event: QWheelEvent) -> None:
        if event.modifiers() & Qt.KeyboardModifier.ControlModifier:
            self.setTransformationAnchor(QGraphicsView.ViewportAnchor.AnchorUnderMouse)
            self.zoom(1.0015 ** event.angleDelta().y())
            self.setTransformationAnchor(QGraphicsView.ViewportAnchor.AnchorViewCenter)
        else:
            super().wheelEvent(event)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if event.button() != Qt.MouseButton.LeftButton:
            return
        place = self._press = self.mapToScene(event.position().toPoint())
        item = self._item_at(place)
        self.choose(item)
        self._held = item if isinstance(item, BoxItem) else None
        is_shifted = bool(event.modifiers() & Qt.KeyboardModifier.ShiftModifier)
        is_drawing = is_shifted or bool(self._held and self._held.is_on_handle(place))
        self._arrow_end = place if is_drawing else None

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        place = self.mapToScene(event.position().toPoint())
        if self._press is None:
            super().mouseMoveEvent(event)
        elif self._arrow_end is not None:
            self._arrow_end = place
            self.viewport().update()
        elif self._held:
            self._drag(self._held, place - self._press)
        else:
            shift = (self._press - place) * self.transform().m11()
            across, down = self.horizontalScrollBar(), self.verticalScrollBar()
            across.setValue(across.value() + round(shift.x()))
            down.setValue(down.value() + round(shift.y()))

    def _drag(self, item: BoxItem, shift: QPointF) -> None:
        home = QPointF(item.box.x, item.box.y) * EM
        place = home + shift
        # Nearly in line with another box, or with where it was, means in line.
        centres = [home, *(other.pos() for other in self.boxes.values() if other is not item)]
        place.setX(next((c.x() for c in centres if abs(c.x() - place.x()) < EM / 2), place.x()))
        place.setY(next((c.y() for c in centres if abs(c.y() - place.y()) < EM / 2), place.y()))
        item.setPos(place)
        for arrow in self.arrows:
            if item.box.name in (arrow.arrow.source, arrow.arrow.target):
                arrow.follow(item.box.name, place - home)

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        held, was_drawing = self._held, self._arrow_end is not None
        self._press = self._held = self._arrow_end = None
        self.viewport().update()
        if was_drawing:
            under = self._item_at(self.mapToScene(event.position().toPoint()))
            target = under if isinstance(under, BoxItem) else None
            if target is not held:
                self.drawn.emit(
                    held.box.name if held else None, target.box.name if target else None
                )
        elif held and held.pos() != QPointF(held.box.x, held.box.y) * EM:
            inside = self.viewport().rect().adjusted(2, 2, -2, -2)
            self._seen_at_drop = self.mapToScene(inside).boundingRect()
            self.moved.emit(held.box.name, held.x() / EM, held.y() / EM, False)

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        place = self.mapToScene(event.position().toPoint())
        self.opened.emit(self._item_at(place) or (place.x() / EM, place.y() / EM))

    def drawForeground(self, painter: QPainter, rect: QRectF | QRect) -> None:
        if self._press is not None and self._arrow_end is not None:
            paint_arrow(
                painter, [self._press, self._arrow_end], self.palette().highlight().color(), 2
            )

    def event(self, event: QEvent) -> bool:
        # These keys step through the iterates elsewhere in the window.
        is_claim = isinstance(event, QKeyEvent) and event.type() == QEvent.Type.ShortcutOverride
        if is_claim and isinstance(event, QKeyEvent) and event.key() in _KEYS:
            event.accept()
            return True
        return super().event(event)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        key, chosen, items = event.key(), self.chosen(), self._items()
        if key in _TURNS and items:
            turn = _TURNS[Key(key)]
            following = items[(items.index(chosen) + turn) % len(items) if chosen else 0]
            self.choose(following)
            self.ensureVisible(following)
        elif key in _NUDGES and isinstance(chosen, BoxItem):
            right, down = _NUDGES[Key(key)]
            self.moved.emit(chosen.box.name, chosen.box.x + right, chosen.box.y + down, True)
        elif key in _ZOOMS:
            self.zoom(_ZOOMS[Key(key)])
        elif key == Key.Key_0:
            self.fit()
        elif chosen and key in (*_ENTERS, *_DELETES):
            (self.opened if key in _ENTERS else self.deleted).emit(chosen)
        else:
            super().keyPressEvent(event)

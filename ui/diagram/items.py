"""The boxes and arrows of the flow diagram, as items of a scene."""

from collections.abc import Sequence
from functools import lru_cache
from html import escape

from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import (
    QColor,
    QPainter,
    QPainterPath,
    QPainterPathStroker,
    QPalette,
    QPen,
    QPolygonF,
)
from PySide6.QtWidgets import QGraphicsItem, QStyleOptionGraphicsItem, QWidget

from solver.analysis.diagram.diagram import Arrow, Box
from solver.analysis.diagram.places import Point
from solver.model.writing import expression_text
from solver.notation.math import Math

from ..theme import blend, legible
from ..typeset import boxes
from ..typeset.layout import Typesetter

# Scene units to the em.
EM = 18
_HANDLE = 6


@lru_cache(maxsize=4096)
def _typeset(label: Math) -> boxes.Box:
    return Typesetter(EM).box(label)


def measure(label: Math) -> Point:
    box = _typeset(label)
    return box.width / EM, max(1.0, box.height / EM)


def _paint_label(painter: QPainter, label: Math, centre: QPointF) -> None:
    box = _typeset(label)
    box.paint(painter, centre.x() - box.width / 2, centre.y() - box.height / 2 + box.ascent)


def paint_arrow(painter: QPainter, points: Sequence[QPointF], colour: QColor, width: float) -> None:
    tip = points[-1]
    shaft = [point for point in points if QLineF(point, tip).length() > 0.6 * EM]
    if not shaft:
        return
    back = QLineF(tip, shaft[-1])
    back.setLength(0.6 * EM)
    side = QPointF(back.dy(), -back.dx()) * 0.38
    painter.setPen(QPen(colour, width))
    painter.drawPolyline([*shaft, back.center()])
    head = QPainterPath()
    head.addPolygon(QPolygonF([tip, back.p2() + side, back.p2() - side]))
    painter.fillPath(head, colour)


class BoxItem(QGraphicsItem):
    """Shows a handle, from which an arrow can be dragged, while it is under the mouse or chosen."""

    def __init__(self, box: Box, colour: str) -> None:
        super().__init__()
        self.box = box
        self._colour = colour
        self._frame = QRectF(0, 0, box.width * EM, box.height * EM)
        self._frame.moveCenter(QPointF())
        self.setPos(box.x * EM, box.y * EM)
        self.setZValue(1)
        self.setAcceptHoverEvents(True)
        self.setFlag(QGraphicsItem.GraphicsItemFlag.ItemIsSelectable)
        self.setToolTip("Drag to move. Drag the dot to draw a flow.")

    @property
    def key(self) -> object:
        return self.box.name

    @property
    def title(self) -> str:
        return f"Compartment {self.box.name}"

    def handle(self) -> QPointF:
        return self.mapToScene(self._frame.topRight())

    def is_on_handle(self, place: QPointF) -> bool:
        return QLineF(place, self.handle()).length() <= _HANDLE + 3

    def boundingRect(self) -> QRectF:
        return self._frame.adjusted(-3, -_HANDLE - 3, _HANDLE + 3, 3)

    def paint(
        self, painter: QPainter, option: QStyleOptionGraphicsItem, widget: QWidget | None = None
    ) -> None:
        palette = widget.palette() if widget else QPalette()
        colour = legible(self._colour, palette)
        painter.setPen(QPen(palette.highlight(), 3) if self.isSelected() else QPen(colour, 1.6))
        painter.setBrush(blend(colour, palette.base().color(), 0.2))
        painter.drawRoundedRect(self._frame, 6, 6)
        painter.setPen(palette.text().color())
        _paint_label(painter, self.box.label, QPointF())
        if self.isSelected() or self.isUnderMouse():
            painter.setPen(QPen(palette.base(), 1.5))
            painter.setBrush(palette.highlight())
            painter.drawEllipse(self._frame.topRight(), _HANDLE, _HANDLE)


class ArrowItem(QGraphicsItem):
    def __init__(self, arrow: Arrow) -> None:
        super().__init__()
        self.arrow = arrow
        self.setFlag(QGraphicsItem.GraphicsItemFlag.ItemIsSelectable)
        self.setToolTip(f"<p>{escape(self.title[:500])}</p>")
        self._points: list[QPointF] = []
        self._label = QRectF()
        self._shape = QPainterPath()
        self.follow("", QPointF())

    @property
    def key(self) -> object:
        return self.arrow.source, self.arrow.target, self.arrow.rate

    @property
    def title(self) -> str:
        source, target = (end or "outside" for end in (self.arrow.source, self.arrow.target))
        return f"{source} → {target}: {expression_text(self.arrow.rate)}"

    def follow(self, name: str, shift: QPointF) -> None:
        """Stretch along with a box that is being dragged; the layout is redone when it lands."""
        arrow = self.arrow
        first = float(name == (arrow.source or arrow.target))
        last = float(name == (arrow.target or arrow.source))
        self.prepareGeometryChange()
        self._points = [
            QPointF(*point) * EM + shift * (first + (last - first) * i / (len(arrow.points) - 1))
            for i, point in enumerate(arrow.points)
        ]
        self._label = QRectF(0, 0, arrow.label_size[0] * EM, arrow.label_size[1] * EM)
        self._label.moveCenter(QPointF(*arrow.label_at) * EM + shift * (first + last) / 2)
        line = QPainterPath()
        line.addPolygon(QPolygonF(self._points))
        self._shape = QPainterPathStroker(QPen(Qt.GlobalColor.black, 0.7 * EM)).createStroke(line)
        self._shape.addRect(self._label)

    def shape(self) -> QPainterPath:
        return self._shape

    def boundingRect(self) -> QRectF:
        return self._shape.controlPointRect().adjusted(-2, -2, 2, 2)

    def paint(
        self, painter: QPainter, option: QStyleOptionGraphicsItem, widget: QWidget | None = None
    ) -> None:
        palette = widget.palette() if widget else QPalette()
        ink = palette.highlight().color() if self.isSelected() else palette.text().color()
        line = ink if self.isSelected() else blend(ink, palette.base().color(), 0.7)
        paint_arrow(painter, self._points, line, 2.6 if self.isSelected() else 1.4)
        painter.setPen(ink)
        _paint_label(painter, self.arrow.label, self._label.center())

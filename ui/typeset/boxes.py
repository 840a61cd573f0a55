"""Boxes, as in TeX: each has a width, and a height above and below its baseline, in pixels."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from PySide6.QtCore import QLineF, QPointF, QRectF
from PySide6.QtGui import QColor, QFont, QPainter, QPainterPath, QPen


@dataclass(slots=True)
class Box:
    """Empty space, or other boxes at (x, y) from the left end of the baseline, with y down."""

    width: float = 0
    ascent: float = 0
    descent: float = 0
    parts: Sequence[tuple[float, float, Box]] = ()

    @property
    def height(self) -> float:
        return self.ascent + self.descent

    def paint(self, painter: QPainter, x: float, y: float) -> None:
        """Draw in the colour of the painter's pen, with the baseline starting at (x, y)."""
        for right, down, part in self.parts:
            part.paint(painter, x + right, y + down)


@dataclass(slots=True, kw_only=True)
class Glyphs(Box):
    text: str
    font: QFont
    # How far the ink starts to the left of the pen, and ends to the right of it.
    inset: float = 0
    slant: float = 0

    def paint(self, painter: QPainter, x: float, y: float) -> None:
        painter.setFont(self.font)
        painter.drawText(QPointF(x + self.inset, y), self.text)


@dataclass(slots=True)
class Rule(Box):
    def paint(self, painter: QPainter, x: float, y: float) -> None:
        # On whole pixels a thin line is sharp, and equally dark wherever it falls.
        ratio = painter.device().devicePixelRatioF()
        top = round((y - self.ascent) * ratio) / ratio
        thickness = max(round(self.height * ratio), 1) / ratio
        painter.fillRect(QRectF(x, top, self.width, thickness), painter.pen().color())


@dataclass(slots=True, kw_only=True)
class Outline(Box):
    path: QPainterPath

    def paint(self, painter: QPainter, x: float, y: float) -> None:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.fillPath(self.path.translated(x, y), painter.pen().color())


@dataclass(slots=True, kw_only=True)
class Underline(Box):
    pen: QPen

    def paint(self, painter: QPainter, x: float, y: float) -> None:
        before = painter.pen()
        painter.setPen(self.pen)
        painter.drawLine(QLineF(round(x), round(y), round(x + self.width), round(y)))
        painter.setPen(before)


@dataclass(slots=True, kw_only=True)
class Coloured(Box):
    """Its parts in another ink."""

    ink: QColor

    def paint(self, painter: QPainter, x: float, y: float) -> None:
        pen = painter.pen()
        painter.setPen(self.ink)
        Box.paint(self, painter, x, y)
        painter.setPen(pen)


def placed(parts: Iterable[tuple[float, float, Box]]) -> Box:
    """The smallest box that holds the parts and the origin."""
    whole = Box(parts=list(parts))
    for x, y, part in whole.parts:
        whole.width = max(whole.width, x + part.width)
        whole.ascent = max(whole.ascent, part.ascent - y)
        whole.descent = max(whole.descent, part.descent + y)
    return whole


def beside(boxes: Iterable[Box]) -> Box:
    parts, x = [], 0.0
    for box in boxes:
        parts.append((x, 0.0, box))
        x += box.width
    return placed(parts)


def stacked(boxes: Iterable[Box], gap: float = 0) -> Box:
    """One under another, with the baseline of the first."""
    parts: list[tuple[float, float, Box]] = []
    y = 0.0
    for box in boxes:
        y += box.ascent if parts else 0
        parts.append((0.0, y, box))
        y += box.descent + gap
    return placed(parts)


def padded(box: Box, left: float = 0, top: float = 0, right: float = 0, bottom: float = 0) -> Box:
    return Box(left + box.width + right, box.ascent + top, box.descent + bottom, ((left, 0, box),))


def coloured(box: Box, ink: QColor) -> Box:
    return Coloured(box.width, box.ascent, box.descent, ((0, 0, box),), ink=ink)

"""The stepper's icons, drawn in the palette's ink so that they suit light and dark."""

from PySide6.QtCore import QPointF, Qt
from PySide6.QtGui import QColor, QIcon, QPainter, QPalette, QPen, QPixmap

# Strokes on a grid of 16 by 16. One that ends where it began is filled.
_STROKES: dict[str, list[list[tuple[float, float]]]] = {
    "first": [[(4, 4), (4, 12)], [(12, 4), (8, 8), (12, 12)]],
    "back": [[(10, 4), (6, 8), (10, 12)]],
    "forward": [[(6, 4), (10, 8), (6, 12)]],
    "last": [[(12, 4), (12, 12)], [(4, 4), (8, 8), (4, 12)]],
    "play": [[(5, 3.5), (12.5, 8), (5, 12.5), (5, 3.5)]],
    "pause": [[(x, 4), (x + 1, 4), (x + 1, 12), (x, 12), (x, 4)] for x in (4.5, 10.5)],
}
_SCALE = 4


def glyph(name: str, palette: QPalette) -> QIcon:
    icon = QIcon()
    modes = {
        QIcon.Mode.Normal: QPalette.ColorGroup.Active,
        QIcon.Mode.Disabled: QPalette.ColorGroup.Disabled,
    }
    for mode, group in modes.items():
        icon.addPixmap(_drawn(name, palette.color(group, QPalette.ColorRole.ButtonText)), mode)
    return icon


def _drawn(name: str, ink: QColor) -> QPixmap:
    pixmap = QPixmap(16 * _SCALE, 16 * _SCALE)
    pixmap.fill(Qt.GlobalColor.transparent)
    with QPainter(pixmap) as painter:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.scale(_SCALE, _SCALE)
        round_ends = Qt.PenCapStyle.RoundCap, Qt.PenJoinStyle.RoundJoin
        painter.setPen(QPen(ink, 1.7, Qt.PenStyle.SolidLine, *round_ends))
        painter.setBrush(ink)
        for stroke in _STROKES[name]:
            draw = painter.drawPolygon if stroke[0] == stroke[-1] else painter.drawPolyline
            draw([QPointF(x, y) for x, y in stroke])
    return pixmap

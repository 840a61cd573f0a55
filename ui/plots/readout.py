"""The values under the pointer."""

import math

from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFontMetricsF, QPainter, QPalette, QPen

from ..theme import blend, legible
from .painting import sheer
from .pixels import Frame
from .sketch import Line, Sketch, Trace

_PADDING = 7
_GAP = 12
_SWATCH = 12


def figure(value: float, digits: int = 6) -> str:
    return f"{value:.{digits}g}".replace("-", "−") if math.isfinite(value) else "–"


def reading(sketch: Sketch, traces: list[Trace], x: float) -> list[list[str]]:
    """A header, then a row for each trace."""
    has_reference = not sketch.is_reference_dimmed and all(t.reference for t in traces)
    rows = [
        [f"{sketch.x_name} = {figure(x)}", *(["iterate", "reference"] if has_reference else [""])]
    ]
    for trace in traces:
        lines = (trace.line, trace.reference) if has_reference else (trace.line,)
        rows.append([trace.name, *(figure(line.at(x)) if line else "–" for line in lines)])
    return rows


def paint_readout(
    painter: QPainter, frame: Frame, palette: QPalette, sketch: Sketch, pointer: QPointF
) -> None:
    lines = {trace: trace.line for trace in sketch.traces}
    if not lines or sketch.is_dimmed:
        return
    grid = next(iter(lines.values())).x
    low, high = frame.x_range
    x = Line(grid, grid).at(low + pointer.x() / frame.width * (high - low))
    across = float(frame.across(x))
    downs = {trace: float(frame.down(line.at(x))) for trace, line in lines.items()}
    room = max(1, int((frame.height - 2 * _PADDING) / painter.fontMetrics().height()) - 1)
    distance = {trace: abs(down - pointer.y()) for trace, down in downs.items()}
    nearest = sorted(lines, key=lambda t: (math.isnan(distance[t]), distance[t]))[: min(room, 10)]
    traces = [trace for trace in lines if trace in nearest]

    painter.setPen(blend(palette.text().color(), palette.base().color(), 0.35))
    painter.drawLine(QLineF(across, 0, across, frame.height))
    painter.setPen(QPen(palette.base().color(), 1.5))
    for trace in traces:
        if not math.isnan(downs[trace]):
            painter.setBrush(legible(trace.colour, palette))
            painter.drawEllipse(QPointF(across, downs[trace]), 4, 4)
    colours = [legible(trace.colour, palette) for trace in traces]
    beside = QPointF(across, pointer.y())
    _paint_table(painter, frame, palette, reading(sketch, traces, x), colours, beside)


def _paint_table(
    painter: QPainter,
    frame: Frame,
    palette: QPalette,
    rows: list[list[str]],
    colours: list[QColor],
    beside: QPointF,
) -> None:
    metrics = QFontMetricsF(painter.font())
    pitch = metrics.height()
    widths = [
        max(map(metrics.horizontalAdvance, cells)) + _GAP for cells in zip(*rows, strict=True)
    ]
    box = QRectF(0, 0, sum(widths) + 2 * _PADDING, len(rows) * pitch + 2 * _PADDING)
    fits_right = beside.x() + _GAP + box.width() < frame.width
    box.moveTo(
        max(0.0, beside.x() + _GAP if fits_right else beside.x() - _GAP - box.width()),
        max(1.0, min(beside.y() + _GAP, frame.height - box.height() - 1)),
    )
    painter.setPen(palette.mid().color())
    painter.setBrush(sheer(palette.base().color(), 0.94))
    painter.drawRoundedRect(box, 5, 5)
    for i, row in enumerate(rows):
        left, top = box.left() + _PADDING, box.top() + _PADDING + i * pitch
        if i:
            painter.fillRect(QRectF(left, top + pitch / 2 - 1.5, 8, 3), colours[i - 1])
        painter.setPen((palette.text() if i else palette.placeholderText()).color())
        for j, (cell, width) in enumerate(zip(row, widths, strict=True)):
            side = Qt.AlignmentFlag.AlignRight if j else Qt.AlignmentFlag.AlignLeft
            indent = _SWATCH if i and not j else 0
            painter.drawText(QRectF(left + indent, top, width, pitch), side, cell)
            left += width

"""The plot widget of every tab: pyqtgraph in the palette's colours."""

import html

import pyqtgraph as pg
from numpy.typing import ArrayLike
from PySide6.QtCore import QEvent, Qt, Signal
from PySide6.QtGui import QColor, QPalette, QPen
from PySide6.QtWidgets import QWidget

from ..theme import blend, legible


def plain(text: str) -> str:
    """pyqtgraph reads every label and legend entry as HTML."""
    return html.escape(text)


def restyle(plot: pg.PlotItem, palette: QPalette) -> None:
    ink, paper = palette.text().color(), palette.base().color()
    for side in ("left", "bottom", "right", "top"):
        axis = plot.getAxis(side)
        axis.setPen(blend(ink, paper, 0.35))
        axis.setTextPen(blend(ink, paper, 0.75))
    if plot.legend:
        plot.legend.setLabelTextColor(ink)
        plot.legend.setBrush(QColor(paper.red(), paper.green(), paper.blue(), 210))
        for _, label in plot.legend.items:
            label.setText(label.text, color=ink)


def tame(plot: pg.PlotItem) -> None:
    """Take away pyqtgraph's own button, and its habit of rescaling an axis by a prefix."""
    plot.hideButtons()
    for side in ("left", "bottom"):
        axis = plot.getAxis(side)
        axis.enableAutoSIPrefix(False)
        axis.setStyle(maxTickLevel=1, maxTextLevel=1, tickLength=4, tickTextOffset=4)


class Canvas(pg.PlotWidget):
    """Wheel and drag zoom and pan; a double click fits the curves again."""

    # The palette changed: draw again whatever took its colour from it.
    themed = Signal()

    def __init__(
        self, name: str, x_label: str = "t", y_label: str = "", parent: QWidget | None = None
    ) -> None:
        # The menu's exporters are broken, and it takes longer to build than the plot.
        super().__init__(parent, enableMenu=False)
        self.setAccessibleName(name)
        self.setAntialiasing(True)
        tame(self.plotItem)
        self.plotItem.layout.setContentsMargins(4, 10, 12, 4)
        self.set_labels(x_label, y_label)
        self.scene().sigMouseClicked.connect(self._fit_on_double_click)
        self._restyle()

    @property
    def ink(self) -> QColor:
        return self.palette().text().color()

    @property
    def paper(self) -> QColor:
        return self.palette().base().color()

    def set_labels(self, x_label: str, y_label: str = "") -> None:
        for side, text in (("bottom", x_label), ("left", y_label)):
            self.plotItem.setLabel(side, plain(text))

    def pen(self, colour: QColor, width: float, style: Qt.PenStyle = Qt.PenStyle.SolidLine) -> QPen:
        """Qt counts a cosmetic pen's width in the screen's own pixels, whatever the scale."""
        return pg.mkPen(colour, width=width * self.devicePixelRatioF(), style=style, cosmetic=True)

    def line(
        self,
        x: ArrayLike,
        y: ArrayLike,
        colour: str | QColor,
        *,
        width: float = 2,
        style: Qt.PenStyle = Qt.PenStyle.SolidLine,
        strength: float = 1,
        name: str | None = None,
    ) -> pg.PlotDataItem:
        """Add a curve, broken at NaN. `strength` below 1 fades it; `name` enters the legend."""
        shade = blend(legible(colour, self.palette()), self.paper, strength)
        if name and not self.plotItem.legend:
            self.plotItem.addLegend(offset=(-8, 8))
            self._restyle()
        pen = self.pen(shade, width, style)
        item = self.plotItem.plot(
            x, y, pen=pen, connect="finite", antialias=True, name=name and plain(name)
        )
        if style == Qt.PenStyle.SolidLine:
            # Several times faster than a path, for a pen wider than one pixel.
            item.curve.setSegmentedLineMode("on")
        return item

    def changeEvent(self, event: QEvent) -> None:
        super().changeEvent(event)
        # Qt sends this before pyqtgraph has built the plot, too.
        if event.type() == QEvent.Type.PaletteChange and self.__dict__.get("plotItem"):
            self._restyle()
            self.themed.emit()

    def _restyle(self) -> None:
        self.setBackground(self.paper)
        restyle(self.plotItem, self.palette())

    def _fit_on_double_click(self, click: pg.GraphicsScene) -> None:
        if click.double():
            self.plotItem.enableAutoRange()

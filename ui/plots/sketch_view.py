"""A grid of sketches that the user can point at, click and zoom."""

import math
from collections.abc import Sequence
from typing import Any

import pyqtgraph as pg
from PySide6.QtCore import QEvent, QPointF, Qt, Signal
from PySide6.QtGui import QKeyEvent

from ..figures.canvas import restyle
from .sketch import Sketch
from .sketch_plot import SketchPlot


class SketchView(pg.GraphicsLayoutWidget):
    clicked = Signal(float)
    # The ranges of x and y. None leaves an axis to fit its curves.
    zoomed = Signal(object, object)

    def __init__(self, name: str, zooms_x: bool = True, zooms_y: bool = True) -> None:
        super().__init__()
        self.setAccessibleName(name)
        self.setMinimumSize(200, 120)
        self.plots: list[SketchPlot] = []
        self._spare: list[SketchPlot] = []
        self._zooms = zooms_x, zooms_y
        self.ci.setContentsMargins(2, 8, 16, 2)
        self.ci.setSpacing(10)
        self.scene().sigMouseMoved.connect(self._point)
        self.scene().sigMouseClicked.connect(self._click)
        self._restyle()

    @property
    def sketches(self) -> list[Sketch]:
        return [plot.layer.sketch for plot in self.plots if plot.layer.sketch]

    def show_sketches(self, sketches: Sequence[Sketch]) -> None:
        if len(sketches) != len(self.plots):
            self._arrange(len(sketches))
        for plot, sketch in zip(self.plots, sketches, strict=True):
            plot.show_sketch(sketch)

    def changeEvent(self, event: QEvent) -> None:
        super().changeEvent(event)
        if event.type() == QEvent.Type.PaletteChange and "plots" in self.__dict__:
            self._restyle()

    def leaveEvent(self, event: QEvent) -> None:
        super().leaveEvent(event)
        for plot in self.plots:
            plot.point_at(None)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        # The arrows are the window's, for stepping.
        event.ignore()

    def _arrange(self, count: int) -> None:
        for plot in self.plots:
            self.ci.layout.removeItem(plot)
            plot.hide()
        plots = self.plots + self._spare
        plots += [self._new_plot() for _ in range(count - len(plots))]
        self.plots, self._spare = plots[:count], plots[count:]
        rows = 1 if count <= 3 else 2 if count <= 8 else 3
        for i, plot in enumerate(self.plots):
            self.ci.layout.addItem(plot, *divmod(i, math.ceil(count / rows)))
            plot.vb.setMouseEnabled(self._zooms[0], self._zooms[1] and count == 1)
            plot.show()
        self._restyle()

    def _new_plot(self) -> SketchPlot:
        plot = SketchPlot()
        plot.setParentItem(self.ci)
        plot.vb.sigRangeChangedManually.connect(self._zoom)
        return plot

    def _restyle(self) -> None:
        self.setBackground(self.palette().base().color())
        for plot in self.plots:
            restyle(plot, self.palette())

    def _under(self, position: QPointF) -> SketchPlot | None:
        return next((p for p in self.plots if p.vb.sceneBoundingRect().contains(position)), None)

    def _point(self, position: QPointF) -> None:
        under = self._under(position)
        for plot in self.plots:
            plot.point_at(plot.vb.mapFromScene(position) if plot is under else None)

    def _click(self, click: Any) -> None:
        plot = self._under(click.scenePos())
        if click.double():
            self.zoomed.emit(None, None)
        elif plot and click.button() == Qt.MouseButton.LeftButton:
            self.clicked.emit(plot.vb.mapSceneToView(click.scenePos()).x())

    def _zoom(self, moved: Sequence[bool]) -> None:
        x_range, y_range = (tuple(map(float, span)) for span in self.sender().viewRange())
        self.zoomed.emit(x_range, y_range if moved[1] else None)

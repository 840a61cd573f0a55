"""A figure on the screen: a grid of plots under one legend."""

from PySide6.QtCore import Qt, Slot
from PySide6.QtGui import QPalette
from PySide6.QtWidgets import QGridLayout, QLabel, QSizePolicy, QVBoxLayout, QWidget

from solver.notation.figures import Band, Figure, Line
from solver.notation.plain import plain_text

from ..theme import blend
from .marks import PlotCanvas
from .markup import markup

_SAMPLES = {"dashed": "╍╍", "dotted": "┅┅", "points": "●", "joined points": "━●━"}


class FigureView(QWidget):
    def __init__(self, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.figure: Figure | None = None
        self.canvases: list[PlotCanvas] = []
        self.legend = QLabel(wordWrap=True, textFormat=Qt.TextFormat.RichText)
        self.legend.setAccessibleName("Legend")
        self.legend.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.legend.setContentsMargins(8, 6, 8, 0)
        self.setAccessibleName("Figure")
        self.setBackgroundRole(QPalette.ColorRole.Base)
        self.setAutoFillBackground(True)
        self._grid = QGridLayout()
        self._grid.setSpacing(0)
        column = QVBoxLayout(self)
        column.setContentsMargins(0, 0, 0, 0)
        column.setSpacing(0)
        column.addWidget(self.legend)
        column.addLayout(self._grid, 1)

    def show_figure(self, figure: Figure | None) -> None:
        self.figure = figure
        plots = figure.plots if figure else ()
        while len(self.canvases) < len(plots):
            self.canvases.append(self._new_canvas())
        for canvas in self.canvases:
            self._grid.removeWidget(canvas)
        for k, canvas in enumerate(self.canvases):
            if figure and k < len(plots):
                columns = 3 if len(plots) > 4 else min(2, figure.columns)
                self._grid.addWidget(canvas, *divmod(k, columns))
                canvas.setAccessibleName(f"{figure.title} {plain_text(plots[k].y_label)}".strip())
                canvas.setAccessibleDescription(figure.caption)
                canvas.show_plot(plots[k])
            canvas.setVisible(k < len(plots))
        self._show_legend()

    def _new_canvas(self) -> PlotCanvas:
        canvas = PlotCanvas()
        canvas.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Ignored)
        canvas.themed.connect(self._show_legend)
        return canvas

    @Slot()
    def _show_legend(self) -> None:
        marks = [mark for plot in (self.figure.plots if self.figure else ()) for mark in plot.marks]
        labelled = {
            mark.label: mark for mark in marks if isinstance(mark, Line | Band) and mark.label
        }
        bands = [mark for mark in labelled.values() if isinstance(mark, Band)]
        entries = (self._entry(mark, bands) for mark in labelled.values())
        self.legend.setText("&nbsp; &nbsp; ".join(entries))
        self.legend.setVisible(bool(labelled))

    def _entry(self, mark: Line | Band, bands: list[Band]) -> str:
        canvas = self.canvases[0]
        colour = canvas.colour_of(mark.colour)
        if isinstance(mark, Band):
            # An inner band lies over the wider ones of its colour, and is that much darker.
            alike = [band.label for band in bands if band.colour == mark.colour]
            colour = blend(colour, canvas.paper, 1 - 0.75 ** (alike.index(mark.label) + 1))
        elif mark.style == "faint":
            colour = blend(colour, canvas.paper, 0.35)
        sample = "■" if isinstance(mark, Band) else _SAMPLES.get(mark.style, "━━")
        label = markup(mark.label).replace(" ", "&nbsp;")
        return f'<nobr><span style="color:{colour.name()}">{sample}</span>&nbsp;{label}</nobr>'

"""The Errors tab: error against time and against n, and the table."""

from dataclasses import replace

import numpy as np
from PySide6.QtCore import Slot
from PySide6.QtGui import QImage
from PySide6.QtWidgets import QGridLayout, QHBoxLayout, QStackedWidget, QWidget

from solver.algebra.curves import Array
from solver.notation.blocks import Table

from ..bench import Bench
from ..solving.requests import Accuracy
from ..solving.tables import ERROR_HEADER, error_rows
from ..solving.wording import iterate_title, reference_title
from ..solving.zoom import time_range
from ..typeset.blocks_view import BlocksView
from ..widgets.basics import plain_label, switch
from ..widgets.empty_state import EmptyState
from .legend import Legend
from .ranges import value_range
from .sketch import Line, Sketch, Span, Trace
from .sketch_view import SketchView
from .solution_tab import SolutionTab, picture_of


class ErrorsTab(SolutionTab):
    def __init__(self, bench: Bench) -> None:
        super().__init__(bench)
        self.against_time = SketchView("Error against time", zooms_y=False)
        self.against_n = SketchView("Largest error against n", zooms_x=False, zooms_y=False)
        self.caption = plain_label()
        self.residual = switch("Residual", "Plot |uₙ′ − f(t, uₙ)| instead of the error")
        self.legend = Legend(self.document)
        self.table = BlocksView()
        self.table.setAccessibleName("Table of errors")
        self.empty = EmptyState()
        self._sheet = self._lay_out()
        self._pages = QStackedWidget()
        self._pages.addWidget(self.empty)
        self._pages.addWidget(self._sheet)
        self.column.addWidget(self._pages, 1)
        self._tabled: object = None

        self.residual.clicked.connect(lambda on: self.document.look(residual=on))
        self.against_time.zoomed.connect(self._zoom)
        self.against_n.clicked.connect(lambda n: self.solution.go_to(round(n)))

    def picture(self) -> QImage:
        return picture_of(self._sheet)

    def draw(self) -> None:
        accuracy, measured = self.solution.accuracy, self.solution.measured
        if accuracy is None or measured is None:
            self._pages.setCurrentWidget(self.empty)
            if self.solution.is_settled:
                self.empty.say("No errors to show", "They need a model that has been solved.")
            else:
                self.empty.say("Measuring the errors…")
            return
        self._pages.setCurrentWidget(self._sheet)
        session = self.document.session
        n = min(self.solution.step, len(accuracy.errors.mean) - 1)
        colours = session.appearance.colours_of(accuracy.reference.names)
        shown = [
            (i, *pair)
            for i, pair in enumerate(colours.items())
            if pair[0] not in session.view.hidden
        ]
        is_stale = not self.solution.is_measured
        residuals = accuracy.residuals if session.view.residual else None
        sizes = accuracy.errors.absolute if residuals is None else np.abs(residuals)
        for view, sketch in (
            (self.against_time, self._time_sketch(accuracy, sizes, shown, n)),
            (self.against_n, _count_sketch(accuracy.errors.largest, shown, n)),
        ):
            view.show_sketches([replace(sketch, is_dimmed=is_stale, is_reference_dimmed=is_stale)])
        title = iterate_title(measured.settings, n)
        what = f"{'Error' if residuals is None else 'Residual'} of {title}"
        is_zero = not sizes[n].any()
        self.caption.setText(f"{what}: zero throughout" if is_zero else f"{what}, against t")
        self.residual.setChecked(session.view.residual)
        self.residual.setVisible(accuracy.residuals is not None)
        self._show_counts(len(accuracy.errors.mean) > 1)
        self.legend.show_colours(colours)
        self.table.set_dimmed(is_stale)
        if (accuracy, n) != self._tabled:
            self._tabled = (accuracy, n)
            interval = f"[0, {float(measured.settings.until):g}]"
            caption = (
                f"Errors of {title} on {interval}, against the {reference_title(measured.settings)}"
            )
            rows = tuple((*row[:-1], f"{row[-1]:.4g}") for row in error_rows(self.solution, n))
            self.table.set_blocks([Table(ERROR_HEADER, rows, caption, digits=4, scientific=True)])

    def _show_counts(self, has_iterates: bool) -> None:
        self.against_n.setVisible(has_iterates)
        self._count_caption.setVisible(has_iterates)
        self._grid.setColumnStretch(1, 2 * has_iterates)

    def _lay_out(self) -> QWidget:
        header = QHBoxLayout()
        header.setContentsMargins(14, 4, 16, 0)
        header.addWidget(self.caption, 1)
        header.addWidget(self.residual)
        self._count_caption = plain_label("Largest error, against n")
        self._count_caption.setContentsMargins(14, 4, 0, 0)
        sheet = QWidget()
        self._grid = grid = QGridLayout(sheet)
        grid.setContentsMargins(0, 0, 0, 0)
        grid.setSpacing(0)
        grid.addLayout(header, 0, 0)
        grid.addWidget(self._count_caption, 0, 1)
        grid.addWidget(self.against_time, 1, 0)
        grid.addWidget(self.against_n, 1, 1)
        grid.addWidget(self.legend, 1, 2)
        grid.addWidget(self.table, 2, 0, 1, 3)
        grid.setColumnStretch(0, 3)
        grid.setRowStretch(1, 6)
        grid.setRowStretch(2, 5)
        return sheet

    def _time_sketch(
        self, accuracy: Accuracy, sizes: Array, shown: list[tuple[int, str, str]], n: int
    ) -> Sketch:
        times, rows = accuracy.reference.times, [i for i, _, _ in shown]
        limits = (0.0, float(times[-1]))
        x_range = time_range(self.document.session.view, limits[1]) or limits
        traces = tuple(
            Trace(
                name, colour, Line(times, sizes[n, i]), Line(times, sizes[n - 1, i]) if n else None
            )
            for i, name, colour in shown
        )
        # Every error starts from zero, and the first moments would take up most of the decades.
        start = x_range[0] + 0.02 * (x_range[1] - x_range[0])
        seen = sizes[..., (times >= start) & (times <= x_range[1])][:, rows]
        trusted = accuracy.errors.trusted_until[n, rows]
        return Sketch(
            traces,
            limits,
            x_range,
            _decades(seen, rise=1e3),
            logarithmic=True,
            trusted_until=float(trusted.min(initial=limits[1])),
        )

    @Slot(object, object)
    def _zoom(self, times: Span | None, _values: Span | None) -> None:
        self.document.look(time_range=times, value_range=None)


def _count_sketch(largest: Array, shown: list[tuple[int, str, str]], n: int) -> Sketch:
    steps = np.arange(len(largest), dtype=float)
    limits = (-0.5, len(largest) - 0.5)
    return Sketch(
        tuple(Trace(name, colour, Line(steps, largest[:, i])) for i, name, colour in shown),
        limits,
        limits,
        _decades(largest[:, [i for i, _, _ in shown]], rise=1e14),
        logarithmic=True,
        x_name="n",
        is_counted=True,
        chosen=(n - 0.5, n + 0.5),
    )


def _decades(sizes: Array, rise: float) -> Span:
    """One range for every step. A diverging iterate is followed to `rise` times iterate 0."""
    ceiling = rise * np.nan_to_num(sizes[0], posinf=0).max(initial=0) or np.inf
    return value_range([np.minimum(sizes, ceiling)], [], logarithmic=True)

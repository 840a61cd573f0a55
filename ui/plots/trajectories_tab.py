"""The Trajectories tab: the iterate on show, against the one before it and the reference."""

import numpy as np
from PySide6.QtCore import QEasingCurve, QVariantAnimation, Slot
from PySide6.QtGui import QImage
from PySide6.QtWidgets import QHBoxLayout, QStackedWidget, QToolButton, QVBoxLayout, QWidget

from ..bench import Bench
from ..solving.wording import iterate_title, reference_title
from ..widgets.basics import plain_label, switch
from ..widgets.empty_state import EmptyState
from .key import Key, Style
from .legend import Legend
from .morph import between
from .painting import CROWD
from .sketch import Sketch, Span
from .sketch_view import SketchView
from .solution_tab import SolutionTab, picture_of
from .trajectory_sketches import SMALL_PLOTS, Trajectories

GLIDE_MS = 220


class TrajectoriesTab(SolutionTab):
    def __init__(self, bench: Bench) -> None:
        super().__init__(bench)
        self.view = SketchView("Trajectories against time")
        self.key = Key()
        self.legend = Legend(self.document)
        self.notes = plain_label(wraps=True, quiet=True)
        self.empty = EmptyState()
        self.fit = QToolButton()
        self.fit.setText("Fit")
        self.fit.setToolTip("Undo the zoom (double-click the plot)")
        self.separate = switch("Separate", "One small plot for each compartment")
        self.logarithmic = switch("Log", "Logarithmic scale")
        self._sheet = self._lay_out()
        self._pages = QStackedWidget()
        self._pages.addWidget(self.empty)
        self._pages.addWidget(self._sheet)
        self.column.addWidget(self._pages, 1)

        self._drawn: tuple[object, int] = (None, 0)
        self._origins: list[Sketch] = []
        self._targets: list[Sketch] = []
        self._glide = QVariantAnimation(self, startValue=0.0, endValue=1.0, duration=GLIDE_MS)
        self._glide.setEasingCurve(QEasingCurve.Type.OutCubic)
        self._glide.valueChanged.connect(self._show_between)

        look = self.document.look
        self.fit.clicked.connect(lambda: self._zoom(None, None))
        self.separate.clicked.connect(lambda on: look(separate=on))
        self.logarithmic.clicked.connect(lambda on: look(logarithmic=on, value_range=None))
        self.view.zoomed.connect(self._zoom)
        self.view.clicked.connect(self._pick_stage)

    def picture(self) -> QImage:
        """The plot with its key and legend, without the buttons."""
        self._glide.stop()
        self._show_between(1.0)
        return picture_of(self._sheet)

    def draw(self) -> None:
        solution, view = self.solution, self.document.session.view
        if solution.curves is None:
            self._explain_emptiness()
            return
        self._pages.setCurrentWidget(self._sheet)
        trajectories = Trajectories(solution, self.document.session, self.is_dimmed)
        self._glide_to(trajectories.sketches())
        self.legend.show_colours(trajectories.colours)
        self.key.show_entries(self._key_entries())
        self.notes.setText(" ".join(self._notes(trajectories)))
        self.notes.setVisible(bool(self.notes.text()))
        self.separate.setChecked(view.separate)
        self.logarithmic.setChecked(view.logarithmic)
        self.fit.setVisible(bool(view.time_range or view.value_range))

    def _lay_out(self) -> QWidget:
        header = QHBoxLayout()
        header.setContentsMargins(14, 4, 6, 0)
        header.setSpacing(8)
        # No taller than the key, or the plot would shift under a zoom.
        self.fit.setFixedHeight(self.key.sizeHint().height())
        for widget in (self.key, self.fit, self.separate, self.logarithmic):
            header.addWidget(widget)
        body = QHBoxLayout()
        body.addWidget(self.view, 1)
        body.addWidget(self.legend)
        self.notes.setContentsMargins(14, 0, 14, 4)
        sheet = QWidget()
        column = QVBoxLayout(sheet)
        column.setContentsMargins(0, 0, 0, 0)
        column.setSpacing(0)
        column.addLayout(header)
        column.addLayout(body, 1)
        column.addWidget(self.notes)
        return sheet

    def _explain_emptiness(self) -> None:
        self._glide.stop()
        self._targets = []
        self.view.show_sketches([])
        self._pages.setCurrentWidget(self.empty)
        if not self.document.session.text.strip():
            advice = (
                "Add compartments, parameters and equations at the left.\n"
                "The curves appear as soon as the model is complete."
            )
            self.empty.say("Start a model", advice, with_offers=True)
        elif self.document.problem:
            self.empty.say("The model is not complete yet", self.document.problem.advice)
        else:
            self.empty.say("No curves" if self.solution.is_settled else "Solving…")

    def _glide_to(self, sketches: list[Sketch]) -> None:
        curves, step = self._drawn
        self._drawn, self._targets = (self.solution.curves, self.solution.step), sketches
        is_alike = curves is self.solution.curves and len(sketches) == len(self.view.plots)
        if not is_alike or len(sketches[0].traces) > CROWD:
            self._glide.stop()
        elif step != self.solution.step:
            self._origins = self.view.sketches
            self._glide.stop()
            self._glide.start()
            # The first frame already moves, so that the key press is answered at once.
            self._glide.setCurrentTime(GLIDE_MS // 12)
        if self._glide.state() != QVariantAnimation.State.Running:
            self.view.show_sketches(sketches)

    @Slot(object)
    def _show_between(self, share: float) -> None:
        if len(self._origins) == len(self._targets):
            pairs = zip(self._origins, self._targets, strict=True)
            self.view.show_sketches([between(*pair, share) for pair in pairs])

    def _key_entries(self) -> list[tuple[Style, str]]:
        solution, sketches = self.solution, self._targets
        entries: list[tuple[Style, str]] = []
        if solution.curves and solution.traced:
            n = min(solution.step, len(solution.curves.values) - 1)
            entries.append(("iterate", iterate_title(solution.traced.settings, n)))
            if n and len(sketches[0].traces) <= CROWD:
                entries.append(("before", f"iterate {n - 1}"))
        if solution.reference:
            entries.append(("reference", reference_title(self.document.session.settings)))
        if any(trace.poles for sketch in sketches for trace in sketch.traces):
            entries.append(("pole", "pole"))
        if any(s.trusted_until is not None and s.trusted_until < s.x_limits[1] for s in sketches):
            entries.append(("distrust", "not trusted"))
        if solution.stage_count > 1:
            entries.append(("stage", f"stage {solution.stage:,} of {solution.stage_count:,}"))
        return entries

    def _notes(self, trajectories: Trajectories) -> list[str]:
        view, curves = self.document.session.view, self.solution.curves
        notes = [note for note in curves.notes if note not in self.notice.text] if curves else []
        lines = [trace.line for sketch in self._targets for trace in sketch.traces]
        if view.logarithmic and any((line.y[1:] <= 0).any() for line in lines):
            notes.append("A logarithmic scale leaves out values of zero and below.")
        if view.separate and len(trajectories.shown) > SMALL_PLOTS:
            notes.append(f"These are the first {SMALL_PLOTS} compartments that the legend shows.")
        return notes

    @Slot(object, object)
    def _zoom(self, times: Span | None, values: Span | None) -> None:
        kept = self.document.session.view.value_range if times else None
        self.document.look(time_range=times, value_range=values or kept)

    @Slot(float)
    def _pick_stage(self, time: float) -> None:
        if self.solution.curves and self.solution.stage_count > 1:
            stage = int(np.searchsorted(self.solution.curves.borders[1:-1], time)) + 1
            self.document.look(stage=stage)

"""One page of the tab: its controls, its figure and its text, kept in step with the document."""

from dataclasses import dataclass, replace

from PySide6.QtCore import Qt, QTimer, Slot
from PySide6.QtWidgets import (
    QCheckBox,
    QHBoxLayout,
    QVBoxLayout,
)

from solver.analysis.page import Page
from solver.problems import InputError
from solver.progress import Progress
from solver.session.appearance import Appearance
from solver.settings import Settings

from ..bench import Bench
from ..study_panel import StudyPanel
from ..widgets.basics import named
from ..widgets.notice import Notice
from .controls import NumberField
from .forms import Form

# A dragged slider asks no more often than this, so that an answer can arrive between requests.
_REQUEST_MS = 90
# An answer that comes sooner replaces the last one without a flicker.
_DIMMING_MS = 300


@dataclass(frozen=True)
class Layout:
    form: type[Form] = Form
    # The figure's share of the room, with the text below it or else to its left.
    figure_share: float = 0
    is_stacked: bool = False


class PageView(StudyPanel):
    """`is_current` says that the numbers belong to the document; `is_final`, the formulas too."""

    def __init__(self, bench: Bench, title: str, layout: Layout) -> None:
        super().__init__(bench)
        self._title, self._layout = title, layout
        self._problem = ""
        self.page = Page()
        self.is_final = False
        self.form = layout.form(self.document)
        self.notice = Notice(f"Message about {title}")
        self.text.setAccessibleName(f"{title} results")
        self.reported = named(QCheckBox("Put in reports"), "Put this figure in reports")
        self._pause = QTimer(self, singleShot=True, interval=_REQUEST_MS)
        self._dimming = QTimer(self, singleShot=True, interval=_DIMMING_MS)
        self._assemble()
        self._connect()

    def _assemble(self) -> None:
        layout, share = self._layout, self._layout.figure_share
        parts = [(self.plots, share), (self.text, 1 - share)]
        self.results.setOrientation(
            Qt.Orientation.Vertical if layout.is_stacked else Qt.Orientation.Horizontal
        )
        if not layout.is_stacked:
            parts.reverse()
        for widget, _ in parts:
            self.results.addWidget(widget)
        self.results.setSizes([int(1e4 * size) for _, size in parts])
        self.plots.hide()
        middle, bottom = QHBoxLayout(), QHBoxLayout()
        middle.addWidget(self.results, 1)
        if self.form.side:
            middle.addWidget(self.form.side)
        bottom.addStretch()
        bottom.addWidget(self.reported)
        bottom.addWidget(self.export)
        column = QVBoxLayout(self)
        column.setContentsMargins(0, 0, 0, 0)
        column.addWidget(self.form)
        column.addWidget(self.notice)
        column.addLayout(middle, 1)
        column.addLayout(bottom)
        # The other pages are in every report.
        self.form.setVisible(layout.is_stacked)
        self.reported.setVisible(layout.is_stacked)
        self.export.setVisible(share > 0)

    def _connect(self) -> None:
        self.job.progressed.connect(self._take_numbers)
        self.job.finished.connect(self._finish)
        self.job.failed.connect(self._fail)
        self.job.stopped.connect(self._stop)
        self._pause.timeout.connect(self.follow)
        self._dimming.timeout.connect(self._dim)
        self.reported.clicked.connect(self._report)
        for field in self.findChildren(NumberField):
            field.judged.connect(self._tell)
        self.bench.retried.connect(self._retry)

    def _question(self) -> tuple | None:
        """Only what the answer depends on, so that stepping or zooming asks nothing."""
        model, session = self.document.sound_model, self.document.session
        if model is None:
            return None
        choices = replace(session.analysis, reported=())
        return (
            model,
            choices,
            Settings(until=session.settings.until),
            Appearance(session.appearance.colours),
        )

    @Slot()
    def follow(self) -> None:
        question = self._question()
        if question != self.asked or question is None:
            self.is_current = self.is_final = False
        super().follow()

    def catch_up(self) -> None:
        question = self._question()
        if question is None:
            self.withdraw()
            self._fail(InputError("The analysis waits for a model without mistakes."))
        elif question != self.asked and not self._pause.isActive():
            self.asked = question
            self.job.start("solver.analysis.pages:page_of", self._title, *question)
            self._pause.start()
            if not self._dimming.isActive():
                self._dimming.start()
        elif question == self.asked and not (self.is_current or self.job.busy or self._problem):
            self._retry()
        self._show_choices()

    @Slot()
    def _retry(self) -> None:
        if not self.is_final:
            self.asked = None
            self.follow()

    @Slot(object)
    def _take_numbers(self, progress: Progress) -> None:
        if isinstance(progress.partial, Page):
            self._show(progress.partial)

    @Slot(object)
    def _finish(self, page: Page) -> None:
        self._show(page)
        self.is_final = self.is_current

    def _show(self, page: Page) -> None:
        self.page, self._problem = page, ""
        self.is_current = self.asked == self._question()
        self._dimming.stop()
        self.set_dimmed(False)
        self.text.set_blocks(page.blocks)
        self.plots.show_figure(page.figure)
        self.plots.setVisible(page.figure is not None)
        self.text.setVisible(bool(page.blocks))
        self._show_choices()
        self._tell()

    @Slot(object)
    def _fail(self, problem: InputError) -> None:
        self._problem = problem.advice
        self._dim()
        self._tell()

    @Slot()
    def _stop(self) -> None:
        if not self.is_current:
            self._fail(InputError("Stopped.", "Press F5 to go on."))

    @Slot()
    def _dim(self) -> None:
        self.set_dimmed(not self.is_current)

    @Slot()
    def _tell(self) -> None:
        mistakes = [field.problem for field in self.findChildren(NumberField) if field.problem]
        self.notice.say(next(iter(mistakes), self._problem), "problem")

    def _show_choices(self) -> None:
        if self.document.model:
            self.form.follow(self.document.model, self.page)
        self.reported.setChecked(self._title in self.document.session.analysis.reported)
        self.export.setEnabled(self.is_current and self.page.figure is not None)

    @Slot(bool)
    def _report(self, is_ticked: bool) -> None:
        others = [
            title for title in self.document.session.analysis.reported if title != self._title
        ]
        self.document.change(
            "analysis",
            "Change the report's figures",
            reported=(*others, *[self._title] * is_ticked),
        )

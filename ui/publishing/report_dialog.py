"""File → Export report: which sections, in which format."""

from pathlib import Path

from PySide6.QtCore import QUrl, Slot
from PySide6.QtGui import QDesktopServices
from PySide6.QtWidgets import (
    QCheckBox,
    QDialog,
    QDialogButtonBox,
    QFormLayout,
    QProgressBar,
    QVBoxLayout,
    QWidget,
)

from solver.problems import InputError
from solver.progress import Progress
from solver.report.choices import REPORT_FORMATS, SECTIONS, ReportChoices, figure_folder, has_fit

from ..bench import Bench
from ..widgets.basics import choice_of
from ..widgets.dialogs import ask_path_to_export
from ..widgets.notice import Notice
from .inks import ink_choice

_NUMBERS = {"exact": "Exact fractions, where they fit", "decimal": "Decimals"}
_Role = QDialogButtonBox.ButtonRole


def export_report(bench: Bench, parent: QWidget) -> None:
    dialog = ReportDialog(bench, parent)
    dialog.exec()
    dialog.deleteLater()


class ReportDialog(QDialog):
    def __init__(self, bench: Bench, parent: QWidget | None) -> None:
        super().__init__(parent)
        self.setWindowTitle("Export report")
        self._document = bench.document
        self._path: Path | None = None
        self.file_format = choice_of("Format", REPORT_FORMATS)
        self.numbers = choice_of("Formulas", _NUMBERS)
        self.ink = ink_choice()
        self.sections = {name: self._section_box(name) for name in SECTIONS}
        self.notice = Notice("Message about the report")
        self._bar = QProgressBar(maximum=0, textVisible=False)
        self._bar.setAccessibleName("Progress of the report")
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Close)
        self.save = buttons.addButton("Save…", _Role.AcceptRole)
        self.stop = buttons.addButton("Stop", _Role.ActionRole)
        self.view = buttons.addButton("Open", _Role.ActionRole)
        for button in (self.save, self.stop, self.view):
            button.setAccessibleName(f"{button.text().removesuffix('…')} the report")
        self._assemble(buttons)
        self._job = bench.job("tasks")
        self._job.progressed.connect(self._show_progress)
        self._job.finished.connect(self._finish)
        self._job.failed.connect(self._fail)
        self._job.changed.connect(self._enable)
        buttons.accepted.connect(self._ask)
        buttons.rejected.connect(self.reject)
        self.stop.clicked.connect(self._stop)
        self.view.clicked.connect(self._open)
        self.view.hide()
        if self._document.sound_model is None:
            self.notice.say("The model has a mistake or is empty. Mend it first.", "problem")
        self._enable()

    @property
    def choices(self) -> ReportChoices:
        return ReportChoices(
            tuple(name for name, box in self.sections.items() if box.isChecked()),
            self.numbers.currentData() == "decimal",
            self.ink.currentData(),
        )

    def save_to(self, path: Path) -> None:
        self._path = path
        self.view.hide()
        self.notice.say("Writing the report")
        session, model = self._document.session, self._document.model
        self._job.start("solver.report.writing:export_report", session, model, path, self.choices)

    def done(self, result: int) -> None:
        self._job.stop()
        super().done(result)

    def _section_box(self, name: str) -> QCheckBox:
        box = QCheckBox(SECTIONS[name])
        box.setAccessibleName(f"Include: {SECTIONS[name]}")
        box.setEnabled(name != "fit" or has_fit(self._document.session))
        box.setChecked(box.isEnabled())
        box.toggled.connect(self._enable)
        return box

    def _assemble(self, buttons: QDialogButtonBox) -> None:
        form = QFormLayout()
        for control in (self.file_format, self.numbers, self.ink):
            form.addRow(control.accessibleName(), control)
        for place, box in enumerate(self.sections.values()):
            form.addRow("" if place else "Sections", box)
        whole = QVBoxLayout(self)
        whole.addLayout(form)
        whole.addStretch()
        for widget in (self.notice, self._bar, buttons):
            whole.addWidget(widget)
        self.resize(500, 400)

    @Slot()
    def _enable(self) -> None:
        is_busy = self._job.busy
        has_content = bool(self._document.sound_model and self.choices.sections)
        self.save.setEnabled(has_content and not is_busy)
        self.stop.setVisible(is_busy)
        self._bar.setVisible(is_busy)

    @Slot()
    def _ask(self) -> None:
        suggestion, kind = f"report{self.file_format.currentData()}", self.file_format.currentText()
        if path := ask_path_to_export(self, self.windowTitle(), suggestion, kind):
            self.save_to(path)

    @Slot(object)
    def _show_progress(self, progress: Progress) -> None:
        self.notice.say(progress.text)

    @Slot(object)
    def _finish(self, gaps: tuple[str, ...]) -> None:
        assert self._path
        beside = f", with its figures in {figure_folder(self._path)}"
        saved = f"Saved {self._path.name}{beside * (self._path.suffix.lower() == '.tex')}."
        more = [f"The report itself names {len(gaps) - 2} more."] * (len(gaps) > 2)
        self.notice.say("\n".join((saved, *gaps[:2], *more)), "warning" if gaps else "note")
        self.view.show()

    @Slot(object)
    def _fail(self, problem: InputError) -> None:
        self.notice.say(problem.advice, "problem")

    @Slot()
    def _stop(self) -> None:
        self._job.stop()
        self.notice.say("Stopped.")

    @Slot()
    def _open(self) -> None:
        QDesktopServices.openUrl(QUrl.fromLocalFile(str(self._path)))

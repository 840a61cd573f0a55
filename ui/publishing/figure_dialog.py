"""File → Export figure: a preview, and the size, style and format to save it in."""

from dataclasses import replace
from pathlib import Path

from PySide6.QtCore import QTimer, Slot
from PySide6.QtWidgets import (
    QDialog,
    QDialogButtonBox,
    QDoubleSpinBox,
    QFormLayout,
    QHBoxLayout,
    QVBoxLayout,
    QWidget,
)

from solver.analysis.diagram.diagram import Diagram
from solver.notation.figures import Figure
from solver.problems import InputError
from solver.report.gallery import FIGURES
from solver.report.look import CM_PER_INCH, Look

from ..bench import Bench
from ..widgets.basics import choice_of, plain_label
from ..widgets.dialogs import ask_path_to_export
from ..widgets.notice import Notice
from .inks import ink_choice
from .preview import Preview

_FORMATS = {".pdf": "PDF (vector)", ".svg": "SVG (vector)", ".png": "PNG"}
_GIVEN = "given"
_PREVIEW_PIXELS = 1100
_SMALLEST_CM = 3


def export_figure(bench: Bench, parent: QWidget, figure: Figure | Diagram | None = None) -> None:
    """Without `figure`, the one that a visible panel offers as `current_figure()` comes first."""
    panels = (each for each in parent.findChildren(QWidget) if each.isVisible())
    offered = (each.current_figure() for each in panels if hasattr(each, "current_figure"))
    dialog = FigureDialog(bench, parent, figure or next(filter(None, offered), None))
    dialog.exec()
    dialog.deleteLater()


class FigureDialog(QDialog):
    def __init__(
        self, bench: Bench, parent: QWidget | None, given: Figure | Diagram | None = None
    ) -> None:
        super().__init__(parent)
        self.setWindowTitle("Export figure")
        self._bench = bench
        self._given = given
        self._figure: Figure | Diagram | None = None
        title = given.title if isinstance(given, Figure) else "Flow diagram"
        self.subject = choice_of(
            "Figure", ({_GIVEN: f"On show: {title}"} if given else {}) | FIGURES
        )
        self.file_format = choice_of("Format", _FORMATS)
        self.ink = ink_choice()
        self.width_cm = _spin_box("Width", " cm", _SMALLEST_CM, 100, Look.width)
        self.height_cm = _spin_box("Height", " cm", _SMALLEST_CM - 1, 100, 0)
        self.height_cm.setSpecialValueText("to suit")
        self.font_size = _spin_box("Text size", " pt", 4, 40, Look.font_size)
        self.dpi = _spin_box("Resolution", " dpi", 30, 2400, Look.dpi, decimals=0)
        self.pixels = plain_label(quiet=True)
        self.preview = Preview()
        self.notice = Notice("Message about the figure")
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel)
        self.save = buttons.addButton("Save…", QDialogButtonBox.ButtonRole.AcceptRole)
        self.save.setAccessibleName("Save the figure")
        buttons.accepted.connect(self._ask)
        buttons.rejected.connect(self.reject)
        self._assemble(buttons)
        self._making, self._drawing, self._saving = (bench.job("tasks") for _ in range(3))
        self._pause = QTimer(self, singleShot=True, interval=150)
        self._connect()
        if not given:
            self.subject.setCurrentIndex(self.subject.findData(self._likely_figure()))
        self.subject.currentIndexChanged.connect(self._make)
        self._make()

    @property
    def look(self) -> Look:
        height = self.height_cm.value()
        return Look(
            width=self.width_cm.value(),
            height=height if height > self.height_cm.minimum() else None,
            dpi=round(self.dpi.value()),
            font_size=self.font_size.value(),
            ink=self.ink.currentData(),
        )

    def save_to(self, path: Path) -> None:
        self.save.setEnabled(False)
        self._saving.start("solver.report.drawing:save_figure", self._figure, path, self.look)

    def done(self, result: int) -> None:
        self._pause.stop()
        for job in (self._making, self._drawing, self._saving):
            job.stop()
        super().done(result)

    def _assemble(self, buttons: QDialogButtonBox) -> None:
        form = QFormLayout()
        sizes = (self.width_cm, self.height_cm, self.font_size, self.dpi)
        for control in (self.subject, self.file_format, self.ink, *sizes):
            form.addRow(control.accessibleName(), control)
        form.addRow("", self.pixels)
        body = QHBoxLayout()
        body.addLayout(form)
        body.addWidget(self.preview, 1)
        whole = QVBoxLayout(self)
        whole.addLayout(body, 1)
        whole.addWidget(self.notice)
        whole.addWidget(buttons)
        self.resize(1040, 560)

    def _connect(self) -> None:
        self._making.finished.connect(self._take)
        self._drawing.finished.connect(self._show_picture)
        self._saving.finished.connect(self._announce)
        for job in (self._making, self._drawing, self._saving):
            job.failed.connect(self._fail)
        self._pause.timeout.connect(self._draw)
        self.ink.currentIndexChanged.connect(self._draw)
        for box in (self.width_cm, self.height_cm, self.font_size):
            box.valueChanged.connect(self._draw_soon)
        self.dpi.valueChanged.connect(self._count_pixels)
        self.file_format.currentIndexChanged.connect(self._count_pixels)

    def _likely_figure(self) -> str:
        view = self._bench.document.session.view
        if view.tab == "Errors":
            return "errors"
        return "compartments" if view.separate else "trajectories"

    @Slot()
    def _make(self) -> None:
        document, name = self._bench.document, self.subject.currentData()
        self._making.stop()
        self._drawing.stop()
        self._figure = None
        self.save.setEnabled(False)
        self.preview.show_words("Drawing…")
        self._count_pixels()
        if name == _GIVEN:
            self._take(self._given)
        elif document.sound_model is None:
            self._fail(InputError("The model has a mistake or is empty.", "Mend it first."))
        else:
            target = "solver.report.gallery:figure_named"
            self._making.start(target, name, document.session, document.model)

    @Slot(object)
    def _take(self, figure: Figure | Diagram | None) -> None:
        self._figure = figure
        self.save.setEnabled(True)
        self._draw()

    @Slot()
    def _draw_soon(self) -> None:
        self._pause.start()

    @Slot()
    def _draw(self) -> None:
        if self._figure:
            look = self.look
            dpi = round(_PREVIEW_PIXELS * CM_PER_INCH / max(look.width, look.height or 0))
            target = "solver.report.drawing:drawn"
            self._drawing.start(target, self._figure, "png", replace(look, dpi=dpi))

    @Slot(object)
    def _show_picture(self, png: bytes) -> None:
        self.notice.say("")
        self.preview.show_picture(png)
        self._count_pixels()

    @Slot()
    def _count_pixels(self) -> None:
        is_png, image, look = (
            self.file_format.currentData() == ".png",
            self.preview.image,
            self.look,
        )
        self.dpi.setEnabled(is_png)
        self.pixels.clear()
        if is_png and not image.isNull():
            across = look.width / CM_PER_INCH * look.dpi
            self.pixels.setText(
                f"about {across:.0f} × {across * image.height() / image.width():.0f} pixels"
            )

    @Slot()
    def _ask(self) -> None:
        suggestion = f"figure{self.file_format.currentData()}"
        kind = self.file_format.currentText().split()[0]
        if path := ask_path_to_export(self, self.windowTitle(), suggestion, kind):
            self.save_to(path)

    @Slot(object)
    def _announce(self, path: Path) -> None:
        self._bench.announced.emit(f"Saved {path.name}")
        self.accept()

    @Slot(object)
    def _fail(self, problem: InputError) -> None:
        self.notice.say(problem.advice, "problem")
        self.save.setEnabled(self._figure is not None)
        if self.preview.image.isNull():
            self.preview.show_words("No figure")


def _spin_box(
    name: str, unit: str, least: float, most: float, value: float, decimals: int = 1
) -> QDoubleSpinBox:
    box = QDoubleSpinBox(suffix=unit, decimals=decimals, minimum=least, maximum=most)
    box.setValue(value)
    box.setAccessibleName(name)
    return box

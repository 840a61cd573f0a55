"""Figures and diagrams as PDF, SVG and PNG."""

import io
import logging
import warnings
from pathlib import Path
from typing import Any

import matplotlib
from matplotlib.figure import Figure as Sheet

from .. import limits
from ..analysis.diagram.diagram import Diagram
from ..files.atomic import write_atomically
from ..notation.figures import Figure
from ..problems import InputError, LimitError
from ..progress import Watcher, unwatched
from .diagram_drawing import draw_diagram
from .look import FIGURE_FORMATS, Look
from .plotting import plot_figure

# Matplotlib ships these fonts, so a figure is the same on every machine.
_STYLE: dict[Any, Any] = {
    "font.family": ["STIXGeneral", "DejaVu Serif", "DejaVu Sans"],
    "mathtext.fontset": "stix",
    "axes.formatter.use_mathtext": True,
    "axes.formatter.limits": (-4, 5),
    "axes.formatter.useoffset": False,
    "axes.linewidth": 0.6,
    "xtick.direction": "in",
    "ytick.direction": "in",
    "xtick.labelsize": "small",
    "ytick.labelsize": "small",
    "legend.frameon": False,
    "legend.fontsize": "small",
    "legend.handlelength": 2.8,
    # Publishers refuse the default Type 3 fonts.
    "pdf.fonttype": 42,
    "svg.hashsalt": "epiterate",
}
_UNDATED: dict[str, dict[str, None]] = {"pdf": {"CreationDate": None}, "svg": {"Date": None}}

# These report every font that they subset and every glyph that they substitute.
for _library in ("matplotlib", "fontTools"):
    logging.getLogger(_library).setLevel(logging.ERROR)


def drawn(
    figure: Figure | Diagram, file_format: str, look: Look, *, watch: Watcher = unwatched
) -> bytes:
    """The content of a file in one of `FIGURE_FORMATS`."""
    with matplotlib.rc_context(), warnings.catch_warnings():
        warnings.simplefilter("ignore")
        # The user's own matplotlibrc might ask for TeX or a cropped page.
        matplotlib.rcdefaults()
        matplotlib.rcParams.update(_STYLE | {"font.size": look.font_size})
        sheet = Sheet()
        if isinstance(figure, Diagram):
            draw_diagram(sheet, figure, look)
        else:
            plot_figure(sheet, figure, look)
        if file_format == "png":
            _check_pixels(sheet, look.dpi)
        content = io.BytesIO()
        sheet.savefig(content, format=file_format, dpi=look.dpi, metadata=_UNDATED.get(file_format))
    return content.getvalue()


def save_figure(
    figure: Figure | Diagram, path: Path, look: Look, *, watch: Watcher = unwatched
) -> Path:
    file_format = path.suffix.lower().removeprefix(".")
    if file_format not in FIGURE_FORMATS:
        raise InputError(
            f"“{path.name}” names no format for a figure.", "End the name in .pdf, .svg or .png."
        )
    write_atomically(path, drawn(figure, file_format, look))
    return path


def _check_pixels(sheet: Sheet, dpi: int) -> None:
    width, height = sheet.get_size_inches() * dpi
    if width * height > limits.FIGURE_PIXELS:
        raise LimitError(
            f"A picture of {width:.0f} × {height:.0f} pixels is past the limit of "
            f"{limits.FIGURE_PIXELS:,}.",
            "Lower the resolution, or save it as PDF or SVG.",
        )

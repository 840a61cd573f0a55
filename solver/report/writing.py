"""A report as a file: one description, laid out once, in the format that the name asks for."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from ..files.atomic import write_atomically
from ..model.model import Model
from ..notation.figures import Figure, Plot
from ..problems import InputError
from ..progress import Progress, Watcher, unwatched
from ..session.session import Session
from .choices import REPORT_FORMATS, ReportChoices, figure_folder
from .composing import report_of
from .description import Report
from .drawing import drawn
from .look import Ink, Look
from .pages import TEXT_WIDTH_CM, Picture, Piece, laid_out


def export_report(
    session: Session,
    model: Model,
    path: Path,
    choices: ReportChoices,
    *,
    watch: Watcher = unwatched,
) -> tuple[str, ...]:
    """Write the report, and return why each part that is missing from it could not be made."""
    _check(path)
    report = report_of(session, model, choices, watch=watch)
    write_report(report, path, choices.ink, watch=watch)
    return report.gaps


def write_report(
    report: Report, path: Path, ink: Ink = "patterns", *, watch: Watcher = unwatched
) -> None:
    look = Look(width=TEXT_WIDTH_CM, dpi=250, ink=ink)
    match path.suffix.lower():
        case ".pdf":
            from .pdf import pdf_bytes

            pieces = laid_out(report)
            content = pdf_bytes(pieces, _pictures(pieces, "svg", look, watch))
        case ".docx":
            from .word import WORD_LINE_WIDTH, word_bytes
            from .word_tables import width_in_cell

            pieces = laid_out(report, WORD_LINE_WIDTH, width_in_cell)
            content = word_bytes(pieces, _pictures(pieces, "png", look, watch))
        case _:
            from .tex import tex_source

            pieces = laid_out(report)
            folder = path.with_name(figure_folder(path))
            _write_figures(folder, _pictures(pieces, "pdf", look, watch))
            content = tex_source(pieces, folder.name).encode()
    write_atomically(path, content)


def _check(path: Path) -> None:
    """Before the work, which may be long."""
    if path.suffix.lower() not in REPORT_FORMATS:
        raise InputError(
            f"“{path.name}” names no format for a report.", "End the name in .pdf, .docx or .tex."
        )
    if not path.parent.is_dir():
        raise InputError(f"There is no folder “{path.parent}”.", "Create it, or choose another.")


def _pictures(
    pieces: Sequence[Piece], file_format: str, look: Look, watch: Watcher
) -> dict[int, bytes]:
    pictures = [piece for piece in pieces if isinstance(piece, Picture)]
    found = {}
    for done, picture in enumerate(pictures):
        watch(Progress(f"Drawing figure {picture.number}", done, len(pictures)))
        try:
            found[picture.number] = drawn(picture.figure, file_format, look)
        except (ArithmeticError, RecursionError, ValueError) as error:
            excuse = f"This figure could not be drawn ({type(error).__name__}: {str(error)[:60]})."
            empty = Figure("", (Plot((), x_label=excuse),))
            found[picture.number] = drawn(empty, file_format, replace(look, height=2))
    watch(Progress("Setting the pages"))
    return found


def _write_figures(folder: Path, pictures: dict[int, bytes]) -> None:
    for number, picture in pictures.items():
        try:
            folder.mkdir(exist_ok=True)
        except OSError as error:
            raise InputError(
                f"The folder “{folder}” cannot be made: {error.strerror}.", "Choose another place."
            ) from error
        write_atomically(folder / f"figure-{number}.pdf", picture)

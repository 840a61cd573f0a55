"""Write a report on the model as .tex, .docx or .pdf."""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from .options import add_method_options, add_model_options, read_request
from .output import print_notes


def add_arguments(parser: ArgumentParser) -> None:
    add_model_options(parser)
    add_method_options(parser)
    parser.add_argument(
        "-o",
        "--output",
        required=True,
        type=Path,
        metavar="OUT",
        help="the file to write: .pdf, .docx, or .tex with a folder of figures beside it",
    )


def run(arguments: Namespace) -> int:
    from ..report.choices import ReportChoices
    from ..report.writing import export_report

    session, model = read_request(arguments)
    print_notes(export_report(session, model, arguments.output, ReportChoices()))
    return 0

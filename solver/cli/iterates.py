"""`epiterate iterates`: the formulas of the last iterate."""

from argparse import ArgumentParser, Namespace
from dataclasses import replace

from ..export.formats import FORMATS, export_cautions, export_iterate
from ..library import check_digits
from ..model.writing import expression_text
from .options import add_method_options, add_model_options, add_stage_option, read_request
from .output import print_notes


def add_arguments(parser: ArgumentParser) -> None:
    add_model_options(parser)
    add_method_options(parser)
    add_stage_option(parser)
    parser.add_argument(
        "--symbolic", action="store_true", help="keep all parameters and start values as symbols"
    )
    parser.add_argument("--symbols", metavar="NAME,…", help="keep only these as symbols")
    parser.add_argument("--digits", type=int, metavar="D", help="print decimals of D digits")
    parser.add_argument("--format", type=str.lower, choices=list(FORMATS), default="sympy")


def run(arguments: Namespace) -> int:
    check_digits(arguments.digits)
    session, model = read_request(arguments)

    from ..solving.formulas import last_iterate

    iterate = last_iterate(model, session.settings, arguments.on)
    iterate = replace(iterate, end=iterate.end or session.settings.until)
    print(export_iterate(iterate, arguments.format, arguments.digits), end="")
    print_notes(iterate.notes)
    print_notes(f"Holds if {expression_text(condition)}" for condition in iterate.conditions)
    print_notes(export_cautions(iterate, arguments.format, arguments.digits))
    return 0

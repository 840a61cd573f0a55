"""`epiterate solve`: the last iterate on a grid."""

from argparse import ArgumentParser, Namespace

from ..library import listed
from ..model.changes import declared
from .options import add_method_options, add_model_options, read_request
from .output import print_csv, print_notes


def add_arguments(parser: ArgumentParser) -> None:
    add_model_options(parser)
    add_method_options(parser)
    parser.add_argument(
        "--show", action="append", metavar="NAME,…", help="print these instead of the compartments"
    )


def run(arguments: Namespace) -> int:
    session, model = read_request(arguments, wants_iterates=False)
    labels = listed(arguments.show or ())
    names = tuple(declared(label, model.declared_names) for label in labels)

    from ..solving.curves import trace

    curves = trace(model, session.settings, show=names or None)
    print_notes(curves.notes)
    print_csv(("t", *(labels or curves.names)), zip(curves.times, *curves.values[-1], strict=True))
    return 0

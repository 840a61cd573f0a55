"""`epiterate errors`: the last iterate against the reference."""

from argparse import ArgumentParser, Namespace

from .options import add_method_options, add_model_options, read_request
from .output import print_csv, print_notes


def add_arguments(parser: ArgumentParser) -> None:
    add_model_options(parser)
    add_method_options(parser)


def run(arguments: Namespace) -> int:
    session, model = read_request(arguments)

    from ..solving.curves import reference_curves, trace
    from ..solving.errors import errors_of

    settings = session.settings
    curves = trace(model, settings)
    reference = reference_curves(model, settings)
    errors = errors_of(curves, reference, settings.trust)
    columns = (errors.mean, errors.largest, errors.rms, errors.trusted_until)
    print_notes(dict.fromkeys((*curves.notes, *reference.notes)))
    print_csv(
        ("compartment", "mae", "max", "rmse", "trusted_until"),
        zip(curves.names, *(column[-1] for column in columns), strict=True),
    )
    return 0

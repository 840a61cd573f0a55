"""`epiterate check`: a printed series against the recomputed iterate."""

import sys
from argparse import ArgumentParser, Namespace

from ..files.encoding import decode, read_bytes
from ..files.opening import located_in, open_file
from .options import add_method_options, add_model_options, add_stage_option, read_request
from .output import print_notes


def add_arguments(parser: ArgumentParser) -> None:
    add_model_options(parser)
    parser.add_argument("claims", metavar="CLAIMS", help="the formulas as printed; - reads stdin")
    add_method_options(parser)
    add_stage_option(parser)


def run(arguments: Namespace) -> int:
    session, model = read_request(arguments)
    data = sys.stdin.buffer.read() if arguments.claims == "-" else read_bytes(arguments.claims)

    from ..checking.checker import closest_iterate, judge
    from ..checking.reading import read_series
    from ..checking.summary import verdict_lines

    with located_in(arguments.claims):
        printed = read_series(decode(data), model)
    # On a later stage --iterations says how the stages before it ended, so labels still count.
    trusts_labels = arguments.iterations is None or arguments.on > 1
    settings, n = session.settings, None
    is_chosen = arguments.iterations or arguments.on > 1 or settings.tolerance or settings.pade
    if not is_chosen and open_file(arguments.file)[1] != "session":
        unlabelled = [series for series in printed if series.n is None]
        n = closest_iterate(unlabelled, model, settings) if unlabelled else None
    verdicts = judge(printed, model, settings, arguments.on, n, trusts_labels=trusts_labels)
    print("\n".join(verdict_lines(verdicts)))
    unchecked = [name for name in model.names if all(each.name != name for each in verdicts)]
    print_notes([f"No formula was given for {', '.join(unchecked)}."] if unchecked else [])
    return 0 if all(verdict.agrees for verdict in verdicts) else 1

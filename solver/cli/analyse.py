"""`analyse`: the feasible region, R0, the equilibria and the sensitivity indices."""

import json
from argparse import ArgumentParser, Namespace
from dataclasses import replace

from ..library import listed
from ..model.changes import declared
from ..problems import InputError
from .options import add_method_options, add_model_options, read_request
from .output import print_notes


def add_arguments(parser: ArgumentParser) -> None:
    add_model_options(parser)
    parser.add_argument(
        "--infected", metavar="E,I", help="the infected compartments, if not those that are found"
    )
    parser.add_argument("--json", action="store_true", help="print JSON instead of text")
    add_method_options(parser)


def run(arguments: Namespace) -> int:
    from ..analysis.analysis import Analysis
    from ..analysis.pages import analysis_blocks
    from ..analysis.summary import summary_of
    from ..notation.blocks import Heading
    from ..notation.figures import Figure
    from ..notation.plain import blocks_text
    from ..numeric.compiling import interpret_until_cached

    session, model = read_request(arguments, wants_iterates=False)
    choices = replace(session.analysis, reported=())
    if arguments.infected is not None:
        infected = tuple(declared(name, model.names) for name in listed(arguments.infected))
        if not infected:
            raise InputError("--infected names no compartment.", "Write it like --infected E,I.")
        choices = replace(choices, infected=infected)
    # The few solves for the peaks are not worth waiting for the compiler.
    interpret_until_cached()
    if arguments.json:
        analysis = Analysis(model, choices, session.settings)
        analysis.derive(("r0", "equilibria"))
        summary = summary_of(analysis)
        print_notes(summary["notes"])
        print(json.dumps(summary, indent=2, allow_nan=False))
        return 0
    for k, block in enumerate(analysis_blocks(model, choices, session.settings)):
        if isinstance(block, Heading):
            rule = ("=" if block.level == 2 else "-") * len(block.text)
            print("\n" * bool(k) + f"{block.text}\n{rule}")
        elif not isinstance(block, Figure):
            print(blocks_text([block]))
    return 0

"""`epiterate convert`: between model text, SBML and a session."""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from ..files.atomic import write_atomically
from ..files.session_file import save_session
from ..problems import InputError
from .options import add_method_options, add_model_options, read_request


def add_arguments(parser: ArgumentParser) -> None:
    add_model_options(parser, "IN")
    parser.add_argument("output", metavar="OUT", help="ends in .txt, .xml or .epiterate")
    add_method_options(parser)


def run(arguments: Namespace) -> int:
    ending = Path(arguments.output).suffix.lower()
    if ending not in (".txt", ".xml", ".sbml", ".epiterate"):
        raise InputError(
            f"The name {arguments.output} does not say which format to write.",
            "End it in .txt, .xml or .epiterate.",
        )
    session, model = read_request(arguments)
    if ending == ".epiterate":
        save_session(session, arguments.output)
    elif ending == ".txt":
        write_atomically(arguments.output, session.text.encode("utf-8", "replace"))
    else:
        from ..files.sbml.writing import sbml_text

        write_atomically(arguments.output, sbml_text(model).encode("utf-8"))
    return 0

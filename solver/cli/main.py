"""Hands a command line to its subcommand, and turns a refusal into a message and exit 2."""

import argparse
import io
import os
import sys
from collections.abc import Sequence
from importlib import import_module

from ..problems import InputError
from ..version import VERSION

# Each names a module here with `add_arguments(parser)` and `run(arguments)`.
SUBCOMMANDS = {
    "solve": "print curves as CSV",
    "iterates": "print the formulas of the last iterate",
    "errors": "print the errors against the reference as CSV",
    "analyse": "print R0, the equilibria and the sensitivity indices",
    "check": "check a printed series",
    "fit": "fit parameters to data",
    "report": "write a report as .tex, .docx or .pdf",
    "convert": "convert between model text, SBML and a session",
}


def main(argv: Sequence[str]) -> int:
    for stream in (sys.stdout, sys.stderr):
        # A redirected stream on Windows would otherwise refuse Greek letters.
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="backslashreplace")
    # The matrices are small, and on a busy machine threads that wait for each other crawl.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    arguments = _parser(argv).parse_args(argv)
    try:
        status: int = arguments.run(arguments)
        sys.stdout.flush()
        return status
    except BrokenPipeError:
        # The reader has seen enough. Without this, Python complains once more as it exits.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 0
    except KeyboardInterrupt:
        return 130
    except (InputError, OSError) as error:
        message = str(error)
    except MemoryError:
        message = "The memory ran out. Ask for fewer iterations, stages or outputs."
    except Exception as error:
        if os.environ.get("EPITERATE_TRACEBACK"):
            raise
        message = (
            f"Epiterate itself failed ({type(error).__name__}: {str(error)[:200]})."
            " Please report it; EPITERATE_TRACEBACK=1 prints the details."
        )
    print(f"epiterate: {message}", file=sys.stderr)
    return 2


def _parser(argv: Sequence[str]) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="epiterate",
        usage="epiterate [FILE]\n       epiterate SUBCOMMAND FILE [options]",
        description="Alone, opens the window. FILE is model text, a session or SBML.",
        # An abbreviation that works today would clash with a later flag.
        allow_abbrev=False,
    )
    parser.add_argument("--version", action="version", version=f"Epiterate {VERSION}")
    subparsers = parser.add_subparsers(required=True, metavar="SUBCOMMAND", prog="epiterate")
    for name, summary in SUBCOMMANDS.items():
        subparser = subparsers.add_parser(
            name, help=summary, description=summary, allow_abbrev=False
        )
        if name in argv[:1]:
            module = import_module(f".{name}", __package__)
            module.add_arguments(subparser)
            subparser.set_defaults(run=module.run)
    return parser

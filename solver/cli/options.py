"""The flags that subcommands share, and the session that they describe."""

import re
from argparse import ArgumentParser, Namespace
from collections.abc import Sequence
from dataclasses import fields, replace

from ..files.opening import located_in, open_file
from ..library import listed, reaching_stage, symbol_names
from ..methods.choosing import chosen_settings, default_method
from ..methods.registry import METHODS
from ..model.changes import set_derivative_in_text, set_values_in_text
from ..model.model import DERIVATIVES, Model
from ..model.reading import parse_model
from ..problems import InputError
from ..session.session import Session
from ..settings import Settings
from .output import print_notes

# A comma starts the next pair only before NAME=, so that 0,1 and if(a, b, c) stay whole.
_NEXT_PAIR = re.compile(r"[,;]\s*(?=[^\W\d]\w*(?:\(0\))?\s*=(?!=))")


def add_model_options(parser: ArgumentParser, metavar: str = "FILE") -> None:
    parser.add_argument("file", metavar=metavar, help="model text, a session or SBML")
    group = parser.add_argument_group("model")
    group.add_argument(
        "--set", action="append", metavar="NAME=VALUE", help="change a parameter or a start value"
    )
    group.add_argument("--derivative", type=str.lower, choices=DERIVATIVES)
    group.add_argument("--order", metavar="ALPHA", help="the order of a fractional derivative")


def add_method_options(parser: ArgumentParser) -> None:
    add = parser.add_argument_group("method", "These override a session's settings.").add_argument
    add("--method", type=str.lower, choices=list(METHODS))
    add("--until", metavar="T", help="the end of the interval")
    add("--every", metavar="H", help="the step of the output grid")
    add("--iterations", metavar="N")
    add("--stage", metavar="DT", help="restart at each multiple of this length")
    add("--tolerance", metavar="TOL", help="pick stages and iterations to meet this error")
    add("--step", metavar="H", help="the step of rk4")
    add("--pade", metavar="L/M", help="replace the iterate by its Padé approximant")
    add("--sequential", action="store_true", default=None, help="use the newest values at once")
    add("--highest-power", metavar="P", help="cut each iterate after this power of t")
    add("--linear-rates", action="append", metavar="NAME=A", help="IVIM's a_i for a compartment")
    add("--first-guess", action="append", metavar="NAME=FORMULA", help="u_0(t) for a compartment")
    add("--trust", metavar="SHARE", help="the error at which trust ends (default 0.01)")
    add("--reference-step", metavar="H", help="measure errors against RK4 at this step")


def read_request(arguments: Namespace, wants_iterates: bool = True) -> tuple[Session, Model]:
    """The file with the flags applied. Unless it `wants_iterates`, the default is the reference."""
    flags = vars(arguments)
    session, kind = open_file(arguments.file, listed(flags.get("show") or ()))
    text = session.text
    with located_in(arguments.file):
        model = parse_model(text)
    try:
        if arguments.derivative or arguments.order:
            text = set_derivative_in_text(text, arguments.derivative, arguments.order)
        if arguments.set:
            text = set_values_in_text(text, _pairs("--set", arguments.set))
        if text != session.text:
            model = parse_model(text)
    except InputError as error:
        # The file was sound, and the lines of the changed text are not its lines.
        raise type(error)(f"With these flags: {error.cause}", error.remedy) from None
    if "method" not in flags:
        return replace(session, text=text), model
    given = {field.name: flags.get(field.name) for field in fields(Settings)}
    for name in ("linear_rates", "first_guess"):
        given[name] = given[name] and _pairs("--" + name.replace("_", "-"), flags[name])
    if chosen := given["symbols"] or flags.get("symbolic"):
        given["symbols"] = symbol_names(model, chosen)
    saved = session.settings if kind == "session" else None
    method = given.pop("method") or (saved and saved.method)
    method = method or default_method(given, wants_iterates, model.is_fractional)
    settings, notes = chosen_settings(saved, method, given)
    print_notes(notes)
    if flags.get("on") is not None and arguments.until is None and not saved:
        settings = reaching_stage(settings, arguments.on)
    return replace(session, text=text, settings=settings), model


def add_stage_option(parser: ArgumentParser) -> None:
    parser.add_argument("--on", type=int, default=1, metavar="K", help="the stage, from 1")


def _pairs(flag: str, values: Sequence[str]) -> dict[str, str]:
    pairs = [pair.partition("=") for value in values for pair in _NEXT_PAIR.split(value)]
    for name, equals, _ in pairs:
        if not equals:
            raise InputError(f"{flag} {name} has no value.", f"Write {flag} NAME=VALUE.")
    return {name.strip(): value for name, _, value in pairs}

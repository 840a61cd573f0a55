"""`fit FILE DATA --free b,g --observe I=COLUMN`"""

import json
import re
from argparse import ArgumentParser, Namespace
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ..files.encoding import read_bytes
from ..files.opening import located_in
from ..files.tables import dates
from ..files.tables.layout import DATE_ORDERS, Layout
from ..files.tables.reading import Reading, read_table
from ..model.changes import declared
from ..model.model import Model
from ..model.parsing import parse_number
from ..problems import InputError
from ..session.observations import DAYS_PER_UNIT, Free, Observations, Observed
from .options import add_method_options, add_model_options, read_request
from .output import print_notes

if TYPE_CHECKING:
    from ..fitting.result import Estimate, Fit

_DECIMAL_MARKS = {"point": ".", "comma": ","}
# A comma inside brackets, a decimal or a column's name does not start the next item.
_NEXT_NAME = re.compile(r"[,;]\s*(?=[^\W\d]|$)")
_NEXT_LINK = re.compile(r"[,;](?![^()]*\))\s*(?=[^=,;]*(?:\([^=]*\))?[^=,;]*=)")


def add_arguments(parser: ArgumentParser) -> None:
    add_model_options(parser)
    parser.add_argument("data", nargs="?", metavar="DATA", help="CSV, TSV or XLSX")
    add = parser.add_argument_group("fit", "These override a session's choices.").add_argument
    add("--free", action="append", metavar="NAME[=GUESS],…", help="parameters and start values")
    add("--observe", action="append", metavar="QUANTITY=COLUMN", help="I, a formula, or new(I)")
    add("--bounds", action="append", metavar="NAME=LOW:HIGH", help="by default from 0 up")
    add("--start", metavar="DATE", help="the date or time that is t = 0")
    add("--unit", choices=DAYS_PER_UNIT, help="the model's unit of time (default day)")
    add("--objective", choices=("least-squares", "poisson"))
    add("--json", action="store_true")
    add = parser.add_argument_group("table", "For what the file leaves in doubt.").add_argument
    add("--time", metavar="COLUMN")
    add("--dates", type=str.lower, choices=DATE_ORDERS, help="the order of day, month and year")
    add("--decimal", type=str.lower, choices=_DECIMAL_MARKS)
    add("--sheet", metavar="NAME")
    add_method_options(parser)


def run(arguments: Namespace) -> int:
    session, model = read_request(arguments)
    observations = _observations(arguments, session.observations, model)
    from ..fitting.fit import fit

    if arguments.method not in (None, "reference"):
        print_notes(("A fit uses the converged solution, so the method makes no difference.",))
    result = fit(model, observations, session.analysis)
    print_notes((*result.notes, *result.warnings))
    print(json.dumps(_as_json(result), indent=2) if arguments.json else _as_text(result))
    return 0


def _observations(arguments: Namespace, saved: Observations, model: Model) -> Observations:
    given = {key: getattr(arguments, key) for key in ("start", "unit", "objective")}
    chosen = replace(saved, **{key: value for key, value in given.items() if value is not None})
    links = [_link(item) for text in arguments.observe or () for item in _NEXT_LINK.split(text)]
    chosen = replace(
        chosen, observed=tuple(links) or saved.observed, free=_free(arguments, saved, model)
    )
    if not chosen.free:
        raise InputError("Nothing is free to be fitted.", "Add --free, such as --free b,g.")
    if not chosen.observed:
        raise InputError("No column observes the model.", "Add --observe, such as I=cases.")
    if arguments.data is None:
        if not saved.data.series:
            raise InputError("There is no data.", "Name a CSV, TSV or XLSX file after the model.")
        return chosen
    content = read_bytes(arguments.data)
    with located_in(arguments.data):
        reading = _reading(content, arguments)
        links = [
            replace(each, series=reading.series_named(each.series)) for each in chosen.observed
        ]
    print_notes((f"The time is the column “{reading.layout.time_column}”.", *reading.notes))
    return replace(chosen, data=reading.data, observed=tuple(links))


def _reading(content: bytes, arguments: Namespace) -> Reading:
    layout = Layout(
        sheet=arguments.sheet,
        time_column=arguments.time,
        decimal=_DECIMAL_MARKS.get(arguments.decimal),
        date_order=arguments.dates,
        prefers_dates=bool(dates.readings(arguments.start or "")),
    )
    return read_table(content, Path(arguments.data).name, layout)


def _link(item: str) -> Observed:
    """A name alone is both the quantity and the column."""
    # In an ASCII locale, Python hands over other letters as raw bytes.
    item = item.encode(errors="surrogateescape").decode(errors="replace")
    quantity, *column = re.split(r"(?<![<>=!])=(?!=)", item, maxsplit=1)
    return Observed((column or [quantity])[0].strip(), quantity.strip())


def _pairs(texts: list[str] | None, model: Model) -> dict[str, str]:
    items = [item.partition("=") for text in texts or () for item in _NEXT_NAME.split(text)]
    return {declared(name, model.declared_names): value for name, _, value in items if name.strip()}


def _number(text: str) -> float | None:
    return float(parse_number(text)) if text.strip() else None


def _free(arguments: Namespace, saved: Observations, model: Model) -> tuple[Free, ...]:
    guesses = _pairs(arguments.free, model)
    free = {name: Free(name, _number(guess)) for name, guess in guesses.items()}
    free = free or {each.name: each for each in saved.free}
    for name, bounds in _pairs(arguments.bounds, model).items():
        lower, colon, upper = bounds.partition(":")
        if name not in free or not colon:
            fault = "has no colon" if name in free else "is not among the free values"
            raise InputError(f"--bounds {name} {fault}.", "Write --free b --bounds b=0:1.")
        free[name] = replace(free[name], lower=_number(lower), upper=_number(upper))
    return tuple(free.values())


def _as_json(fit: "Fit") -> dict[str, Any]:
    return {
        "parameters": fit.values,
        "sse": fit.sse,
        "deviance": fit.deviance,
        "standard_errors": {each.name: each.error for each in fit.estimates},
        "intervals": {each.name: each.interval for each in fit.estimates},
        "r0": fit.r0 and fit.r0.value,
        "r0_interval": fit.r0 and fit.r0.interval,
        "residuals": [
            {
                "series": track.points.series,
                "quantity": track.points.quantity,
                "t": track.points.times.tolist(),
                "values": track.residuals.tolist(),
            }
            for track in fit.tracks
        ],
        "warnings": fit.warnings,
    }


def _as_text(fit: "Fit") -> str:
    """Model text, so that the lines can be pasted back."""

    def remark(estimate: "Estimate") -> str:
        if estimate.interval is None:
            return "not determined by the data"
        return "95% interval {:.6g} to {:.6g}".format(*estimate.interval)

    lines = [f"{each.label} = {each.value:.17g}  # {remark(each)}" for each in fit.estimates]
    if fit.r0:
        lines.append(f"# R0 = {fit.r0.value:.17g}, {remark(fit.r0)}")
    if fit.deviance is not None:
        lines.append(f"# deviance = {fit.deviance:.17g}")
    return "\n".join((*lines, f"# sse = {fit.sse:.17g} on {fit.point_count} observations"))

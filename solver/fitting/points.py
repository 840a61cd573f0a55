"""Observations on the model's time axis. Quick to import, for the window draws them."""

from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from ..algebra.curves import Array
from ..files.tables import dates
from ..files.tables.layout import quoted
from ..files.tables.naming import find_name
from ..model.parsing import parse_number
from ..problems import InputError
from ..session.observations import DAYS_PER_UNIT, Observations, Observed


@dataclass(frozen=True, eq=False)
class Points:
    """A series without its missing values. `since` is the time of the row before each point."""

    series: str
    quantity: str
    times: Array
    values: Array
    since: Array

    def only(self, kept: np.ndarray) -> "Points":
        return Points(
            self.series, self.quantity, self.times[kept], self.values[kept], self.since[kept]
        )


def origin_of(observations: Observations) -> float:
    """The table's time at which t = 0."""
    data, start = observations.data, observations.start.strip()
    if not start:
        firsts = [min(series.times, default=0) for series in data.series]
        return min(firsts, default=0) if data.dated else 0
    if data.dated:
        return _date_near(start, [time for series in data.series for time in series.times])
    if dates.readings(start) and not start.isdecimal():
        cause = f"The start {quoted(start)} is a date, but the table's times are numbers."
        raise InputError(cause, "Give the start as a number, or choose a column of dates.")
    return float(parse_number(start))


def _date_near(start: str, times: list[float]) -> float:
    days = dates.readings(start)
    if "." in start[:3] and "dmy" in days:
        return days["dmy"]
    # Of 03/25/20 read as a year and as a day, only one is anywhere near the data.
    first = min(times, default=0)
    near = {day for day in days.values() if abs(day - first) < 400} or set(days.values())
    if len(near) != 1:
        fault = "may be read in two ways" if near else "is not a date"
        raise InputError(f"The start {quoted(start)} {fault}.", "Write it like 2020-03-25.")
    return near.pop()


def points_of(observations: Observations, link: Observed) -> Points:
    data = observations.data
    name = find_name(link.series, {each.name: each.other_names for each in data.series}, "series")
    series = next(each for each in data.series if each.name == name)
    if len(series.times) != len(series.values) or not series.times:
        raise InputError(f"The series {quoted(name)} is damaged.", "Open its table again.")
    unit = DAYS_PER_UNIT[observations.unit] if data.dated else 1
    times = (np.array(series.times, float) - origin_of(observations)) / unit
    values = np.array(series.values, float)
    rows = np.unique(times)
    usual_step = np.median(np.diff(rows)) if len(rows) > 1 else rows[0]
    since = np.concatenate(([rows[0] - usual_step], rows))[np.searchsorted(rows, times)]
    return Points(name, link.quantity.strip(), times, values, since).only(np.isfinite(values))


def data_points(observations: Observations) -> tuple[Points, ...]:
    """Each observed series that can be placed in time."""
    found = []
    for link in observations.observed:
        with suppress(InputError):
            found.append(points_of(observations, link))
    return tuple(found)


def time_label(observations: Observations) -> str:
    """What t counts, for an axis."""
    with suppress(InputError):
        if observations.data.dated:
            return f"t, in {observations.unit}s from {dates.date_text(origin_of(observations))}"
    return "t"

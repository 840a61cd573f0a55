"""The times at which curves are given."""

import numpy as np

from .. import limits
from ..algebra.curves import Array
from ..problems import LimitError
from ..settings import Settings

DEFAULT_STEPS = 600


def output_times(settings: Settings) -> Array:
    """Each multiple of the output step, and the end of the interval."""
    until = settings.until
    top, bottom = (settings.every or until / DEFAULT_STEPS).as_integer_ratio()
    end_top, end_bottom = until.as_integer_ratio()
    steps = -(-end_top * bottom // (end_bottom * top))
    if steps >= limits.OUTPUT_ROWS:
        raise LimitError(
            f"This asks for more than {limits.OUTPUT_ROWS:,} rows.",
            f"Use an output step above {float(until / limits.OUTPUT_ROWS):.3g}.",
        )
    # Each time is the double nearest to it, so that one on a jump falls on the right side of it.
    if max(steps * top, bottom) < 2**53:
        times = np.arange(0.0, (steps + 0.5) * top, top) / bottom
    else:
        times = np.array([k * top / bottom for k in range(steps + 1)])
    times[-1] = end_top / end_bottom
    return times[:-1] if steps > 1 and times[-2] == times[-1] else times

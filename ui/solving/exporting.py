"""Writing the curves to a file, in a solver process: the output grid may have a million rows."""

import csv
import io
from pathlib import Path

import numpy as np

from solver.files.atomic import write_atomically
from solver.model.model import Model
from solver.progress import Watcher
from solver.settings import Settings
from solver.solving.curves import trace
from solver.solving.grid import output_times


def write_curves(
    model: Model, settings: Settings, step: int | None, path: Path, *, watch: Watcher
) -> Path:
    """Iterate `step`, or the last one, with the columns of `epiterate solve`."""
    times = output_times(settings)
    curves = trace(model, settings, times, every_iterate=step is not None, watch=watch)
    values = curves.values[-1 if step is None else min(step, len(curves.values) - 1)]
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(("t", *curves.names))
    writer.writerows(row.tolist() for row in np.vstack([times, values]).T)
    write_atomically(path, text.getvalue().encode())
    return path

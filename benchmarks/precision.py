"""The work-precision plot: time against error on SEIQR, as the tolerance tightens."""

from functools import partial
from pathlib import Path

from matplotlib.figure import Figure

from benchmarks import peers
from benchmarks.timing import best_times

_COLOURS = ("#0072B2", "#009E73", "#56B4E9", "#CC79A7", "#D55E00", "#E69F00", "#000000", "#777777")


def draw(path: Path) -> None:
    ours = {
        m.upper(): peers.ours(peers.seiqr(), m, 60, 601) for m in ("jvim", "mivim", "mvim", "dtm")
    }
    others = {
        f"SciPy {method}": partial(peers.scipy_seiqr, method) for method in ("DOP853", "LSODA")
    }
    if peers.HAS_ROADRUNNER:
        labels = ("libroadrunner, BDF", "libroadrunner, Adams")
        others |= zip(labels, peers.seiqr_roadrunners(), strict=True)
    figure = Figure(figsize=(7.5, 4.2), layout="constrained")
    axes = figure.add_subplot(xscale="log", yscale="log")
    for (label, solve), colour in zip((ours | others).items(), _COLOURS, strict=False):
        calls = [partial(solve, tolerance) for tolerance in peers.TOLERANCES[:-1:2]]
        errors = [peers.seiqr_error(call()) for call in calls]
        times = [1000 * seconds for seconds in best_times(*calls)]
        axes.plot(errors, times, "o-" if label in ours else "s--", color=colour, label=label, ms=4)
    axes.set(xlabel="Largest error", ylabel="Time (ms)", title="SEIQR on [0, 60], 601 outputs")
    axes.invert_xaxis()
    axes.grid(alpha=0.3)
    figure.legend(loc="outside right center", frameon=False)
    figure.savefig(path, dpi=120)

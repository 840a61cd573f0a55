"""The numeric engine against libroadrunner, SciPy and a Python loop."""

import csv
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from statistics import geometric_mean

import numpy as np

import solver
from benchmarks import peers
from benchmarks.timing import ROOT, Row, best_times, check, figure, skipped, speedup
from solver.algebra.curves import Array

BIOMODELS = ROOT.parent / "shared/outside/biomodels"
METHODS = ("jvim", "mivim", "mvim", "dtm")
_NO_PEER = "libroadrunner is not installed"


def rows() -> Iterator[Row]:
    yield from _seiqr_rows()
    yield _biomodels_row()
    yield _rk4_row()


def _seiqr_rows() -> Iterator[Row]:
    quickest = partial(peers.quickest, error_of=peers.seiqr_error, bound=1e-9)
    plain = partial(peers.ours(peers.seiqr(), "mivim", 60, 601), 1e-9)
    best = quickest(peers.ours(peers.seiqr(), method, 60, 601) for method in METHODS)
    check(best is not None and peers.seiqr_error(plain()) <= 1e-9, "SEIQR")
    cvode = quickest(peers.seiqr_roadrunners()) if peers.HAS_ROADRUNNER else None
    dop853 = quickest([partial(peers.scipy_seiqr, "DOP853")])
    work = "SEIQR on [0, 60], 601 outputs, error ≤ 1e-9, by MIVIM at `tolerance=1e-9`"
    for peer, theirs, target in (("libroadrunner (CVODE)", cvode, 3), ("SciPy DOP853", dop853, 30)):
        if theirs is None:
            yield skipped(work, peer, f"{target}×", _NO_PEER)
            continue
        plain_time, best_time, their_time = best_times(plain, best, theirs, seconds=4)
        yield speedup(work, peer, target, plain_time, their_time)
        yield speedup("the same, by our quickest method", peer, target, best_time, their_time)


def _biomodels_row() -> Row:
    work, peer, target = "event-free BioModels at error 1e-6", "libroadrunner", "geometric mean 1×"
    if not peers.HAS_ROADRUNNER or not BIOMODELS.exists():
        return skipped(work, peer, target, _NO_PEER if BIOMODELS.exists() else f"no {BIOMODELS}")
    with (BIOMODELS / "index.csv").open(encoding="utf-8") as index:
        entries = [entry for entry in csv.DictReader(index) if entry["events"] == "0"]
    ratios = [_biomodel_ratio(BIOMODELS / e["file"], int(e["horizon"])) for e in entries]
    timed = [ratio for ratio in ratios if ratio]
    mean = geometric_mean(timed)
    measured = f"{figure(mean)}× (from {figure(min(timed))}× to {figure(max(timed))}×"
    return Row(work, peer, target, f"{measured}; {len(timed)} of {len(ratios)} models)", mean >= 1)


def _biomodel_ratio(path: Path, until: int) -> float | None:
    """The peer's time over ours, or None if the peer cannot reach the error."""
    import libsbml

    model, expected = solver.load(path), path.with_suffix(".expected.csv")
    header = expected.read_text(encoding="utf-8").partition("\n")[0].split(",")
    names = [name for name in header if name in model.names]
    truth = np.loadtxt(expected, delimiter=",", skiprows=1).T[[header.index(n) for n in names]]
    scale = np.abs(truth).max(axis=1, keepdims=True) + 1e-300

    def error_of(curves: Array) -> float:
        return float((np.abs(np.asarray(curves) - truth) / scale).max())

    document = libsbml.readSBMLFromFile(str(path))
    species = map(document.getModel().getSpecies, names)
    selections = [
        f"[{name}]" if one and not one.getHasOnlySubstanceUnits() else name
        for name, one in zip(names, species, strict=True)
    ]
    runners = peers.roadrunners(path.read_text(encoding="utf-8"), until, 51, selections)
    theirs = peers.quickest(runners, error_of, 1e-6)
    best = peers.quickest((peers.ours(model, m, until, 51, names) for m in METHODS), error_of, 1e-6)
    check(best is not None, path.name)
    if theirs is None:
        return None
    our_time, their_time = best_times(best, theirs, seconds=0.1)
    return their_time / our_time


def _rk4_row() -> Row:
    steps, timed_steps = 6_000_000, 30_000
    run = partial(solver.solve, peers.seiqr(), "rk4", step="1e-6", until=6, every="0.01")
    loop = partial(_python_rk4, 1e-6, timed_steps)
    curves = np.array([run()[name] for name in peers.seiqr().names])
    check(np.allclose(curves[:, 3], loop(), rtol=0, atol=1e-13), "RK4 against the loop")
    truth = peers.scipy_seiqr("DOP853", 1e-13)[:, 60]
    check(np.allclose(curves[:, -1], truth, rtol=0, atol=1e-11), "RK4 at t = 6")
    ours, part = best_times(run, loop, seconds=2)
    work, peer = "RK4 at a step of 1e-6 on [0, 6]", "a Python loop (timed on a part)"
    return speedup(work, peer, 100, ours, part * steps / timed_steps)


def _python_rk4(h: float, steps: int) -> list[float]:
    """On plain floats, which for five compartments is quicker than numpy."""
    f, u = peers.seiqr_rates, list(peers.SEIQR_START)
    for step in range(steps):
        t = step * h
        k1 = f(t, u)
        k2 = f(t + h / 2, [x + h / 2 * k for x, k in zip(u, k1)])  # noqa: B905
        k3 = f(t + h / 2, [x + h / 2 * k for x, k in zip(u, k2)])  # noqa: B905
        k4 = f(t + h, [x + h * k for x, k in zip(u, k3)])  # noqa: B905
        u = [x + h / 6 * (a + 2 * (b + c) + d) for x, a, b, c, d in zip(u, k1, k2, k3, k4)]  # noqa: B905
    return u

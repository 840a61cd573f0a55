"""What ten times the stages, outputs or compartments costs, and what the batch gains."""

import tracemalloc
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial

import numpy as np

import solver
from benchmarks import peers
from benchmarks.timing import Row, best_times, check, duration, figure
from solver.algebra.curves import Array
from solver.model.model import Model
from solver.model.reading import parse_model
from solver.solving.batch import solve_batch

Run = Callable[[], dict[str, Array]]
_MOST = 12


def rows() -> Iterator[Row]:
    seiqr = partial(solver.solve, peers.seiqr(), "mivim", until=60)
    stages = [partial(seiqr, iterations=6, stage=f"60/{count}") for count in (300, 3000)]
    outputs = [partial(seiqr, tolerance=1e-9, every=f"60/{count}") for count in (6000, 60000)]
    for run in (*stages, *outputs):
        curves = np.array([run()[name] for name in peers.seiqr().names])
        check(peers.seiqr_error(curves[:, :: curves.shape[1] // 600]) < 1e-8, "SEIQR")
    yield _growth("3,000 stages", "300", stages)
    yield _growth("60,000 outputs", "6,000", outputs)
    for work, method, is_sparse, is_new in (
        ("200 sparse compartments by MIVIM", "mivim", True, False),
        ("the same, as a model not seen before", "mivim", True, True),
        ("200 sparse compartments by JVIM", "jvim", True, False),
        ("200 compartments that all meet, by JVIM", "jvim", False, False),
    ):
        runs = [_towns_run(_towns(count, is_sparse), method, is_new) for count in (10, 100)]
        row = _growth(work, "20", runs)
        yield row if is_sparse else replace(row, target="stated", is_met=None)
    yield _batch_row()


def _towns(count: int, is_sparse: bool) -> Model:
    """Epidemics in a ring of towns, which meet their two neighbours or else everybody."""
    lines = ["everybody = (" + " + ".join(f"I{k}" for k in range(count)) + f")/{count}"]
    for k in range(count):
        met = f"(I{(k - 1) % count} + I{(k + 1) % count})/2" if is_sparse else "everybody"
        lines.append(f"S{k} -> I{k} : S{k}*(0.3*I{k} + 0.1*{met}); I{k} -> : 0.1*I{k}")
        lines.append(f"S{k}(0) = 0.9; I{k}(0) = {1 + k % 5}/100")
    return parse_model("\n".join(lines))


def _towns_run(model: Model, method: str, is_new: bool) -> Run:
    def run() -> dict[str, Array]:
        # A copy is a new model to every cache.
        return solver.solve(replace(model) if is_new else model, method, tolerance=1e-9, until=100)

    truth = solver.solve(model, "reference", until=100)
    check(all(np.allclose(v, truth[k], rtol=0, atol=1e-8) for k, v in run().items()), "the towns")
    return run


def _growth(work: str, smaller: str, runs: list[Run]) -> Row:
    (short, long), (small, large) = best_times(*runs), map(_peak_bytes, runs)
    measured = f"time {figure(long / short)}× ({duration(long)}), memory {figure(large / small)}×"
    is_met = max(long / short, large / small) <= _MOST
    return Row(work, f"ours with {smaller}", f"at most {_MOST}×", measured, is_met)


def _peak_bytes(run: Run) -> int:
    tracemalloc.start()
    run()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak


def _batch_row() -> Row:
    model, rates = peers.seiqr(), np.linspace(0.2, 1, 500)

    def one_by_one() -> list[Array]:
        solve = partial(solver.solve, model, "jvim", tolerance=1e-9, until=60, every=0.1)
        return [solve(set={"b": rate})["E"] for rate in rates.tolist()]

    batch = partial(solve_batch, model, ["b"], rates[:, None], peers.SEIQR_TIMES, 1e-9)
    check(np.allclose(batch()[:, 1], one_by_one(), rtol=0, atol=1e-8), "the batch")
    together, apart = best_times(batch, one_by_one)
    measured = f"{figure(apart / together)}× ({duration(together)} against {duration(apart)})"
    return Row("500 parameter sets of SEIQR in one call", "ours, one by one", "", measured)

"""Timing, and the rows of the table. Each part of the benchmark is a module with `rows()`."""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from time import perf_counter

ROOT = Path(__file__).resolve().parents[1]


@dataclass(frozen=True)
class Row:
    work: str
    peer: str
    target: str
    measured: str
    # None where there is no target, or nothing could be measured.
    is_met: bool | None = None


def speedup(work: str, peer: str, target: float, ours: float, theirs: float) -> Row:
    """`ours` and `theirs` are seconds. The target is how many times faster we should be."""
    measured = f"{figure(theirs / ours)}× ({duration(ours)} against {duration(theirs)})"
    return Row(work, peer, f"{target:g}×", measured, theirs / ours >= target)


def skipped(work: str, peer: str, target: str, reason: str) -> Row:
    return Row(work, peer, target, f"not run: {reason}")


def best_times(*calls: Callable[[], object], seconds: float = 1.0) -> list[float]:
    """The least time of each call, warm. They take turns, so that a busy moment hits them alike."""
    for call in calls:
        call()
    best, end = [float("inf")] * len(calls), perf_counter() + seconds
    while True:
        for place, call in enumerate(calls):
            # It takes a few calls to refill the processor's caches after the other's turn.
            for _ in range(10):
                start = perf_counter()
                call()
                best[place] = min(best[place], perf_counter() - start)
                if best[place] > 0.02:
                    break
        if perf_counter() > end:
            return best


def check(is_right: bool, what: str) -> None:
    """A time counts only if the answer is right."""
    if not is_right:
        raise SystemExit(f"Wrong answer in the benchmark: {what}")


def figure(value: float) -> str:
    return f"{value:,.0f}" if value >= 100 else f"{value:.2g}" if value < 10 else f"{value:.0f}"


def duration(seconds: float) -> str:
    return f"{figure(seconds)} s" if seconds >= 1 else f"{figure(seconds * 1000)} ms"

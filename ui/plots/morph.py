"""The glide from one iterate to the next."""

from dataclasses import replace

import numpy as np

from .sketch import Line, Sketch, Trace


def between(start: Sketch, end: Sketch, share: float) -> Sketch:
    """`end`, with its curves and its edge of trust `share` of the way there from `start`."""
    if share >= 1 or len(start.traces) != len(end.traces):
        return end
    pairs = zip(start.traces, end.traces, strict=True)
    sketch = replace(end, traces=tuple(_trace(*pair, share, end) for pair in pairs))
    if start.trusted_until is None or end.trusted_until is None:
        return sketch
    edge = start.trusted_until + share * (end.trusted_until - start.trusted_until)
    return replace(sketch, trusted_until=edge)


def _trace(start: Trace, end: Trace, share: float, sketch: Sketch) -> Trace:
    if start.line.x is not end.line.x:
        return end
    old, new = start.line.y, end.line.y
    if not sketch.logarithmic:
        # A curve that reaches 1e13 would otherwise leap out of sight in the first frame.
        low, high = sketch.y_range
        old, new = (y.clip(2 * low - high, 2 * high - low) for y in (old, new))
    with np.errstate(all="ignore"):
        mixed = np.where(np.isfinite(old), old + share * (new - old), new)
    return replace(end, line=Line(end.line.x, mixed))

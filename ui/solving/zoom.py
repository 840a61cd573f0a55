"""The zoom that a view holds, made safe: it may come from a file, or from a longer interval."""

from solver.session.view import View

Span = tuple[float, float]


def time_range(view: View, until: float) -> Span | None:
    """None for the whole interval."""
    if view.time_range is None:
        return None
    start, end = max(view.time_range[0], 0.0), min(view.time_range[1], until)
    return (start, end) if 1e-10 * until < end - start < until * (1 - 1e-9) else None


def value_range_of(view: View) -> Span | None:
    if view.value_range is None:
        return None
    low, high = view.value_range
    return (low, high) if 1e-13 * max(abs(low), abs(high)) < high - low < 1e300 else None


def scaled(view: View, until: float, factor: float, shift: float) -> Span | None:
    """The time range, `factor` times as long and moved on by `shift` of its length."""
    start, end = time_range(view, until) or (0.0, until)
    length = min(max((end - start) * factor, 1e-9 * until), until)
    # Iterates are best near the start, so a range that begins there stays there.
    start = ((start + end - length) / 2 if start else 0.0) + shift * length
    start = min(max(start, 0.0), until - length)
    return (start, start + length) if length < until else None

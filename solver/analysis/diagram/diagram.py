"""The flow diagram as boxes, arrows and typeset labels, for the window and for reports.

Lengths are in em of the labels' font, and y runs down.
"""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from math import dist

from ...algebra.curves import Array
from ...model.expression import Expression
from ...model.model import Flow, Model
from ...notation import math
from ...notation.math import Math
from ...notation.typesetting import math_of, name_math
from ...progress import Progress, Watcher, unwatched
from .flows import flows_of
from .places import Point, automatic_places
from .routes import Rectangle, Sheet

Measure = Callable[[Math], Point]

# A wider rate gets a short name, and is written out in the legend.
_WIDEST_LABEL = 11.0
_FARTHEST_PLACE = 1e4


@dataclass(frozen=True)
class Box:
    """(x, y) is the centre."""

    name: str
    label: Math
    x: float
    y: float
    width: float
    height: float


@dataclass(frozen=True)
class Arrow:
    """The head is at the last of `points`, and `label_at` is the label's centre."""

    source: str | None
    target: str | None
    rate: Expression
    label: Math
    points: tuple[Point, ...]
    label_at: Point
    label_size: Point


@dataclass(frozen=True)
class Diagram:
    """`legend` holds `f_k = rate` for each rate that is too long to stand beside its arrow."""

    boxes: tuple[Box, ...]
    arrows: tuple[Arrow, ...]
    left: float
    top: float
    width: float
    height: float
    legend: tuple[Math, ...] = ()


def estimated_size(label: Math) -> Point:
    """A generous (width, height), for callers that have no font to measure with."""
    match label:
        case math.Symbol(text) | math.Upright(text):
            return sum(0.8 if letter.isupper() or letter in "mw" else 0.58 for letter in text), 1.1
        case math.Operator(text):
            return 0.5 + 0.7 * len(text), 1.1
        case math.Row(items):
            sizes = [estimated_size(item) for item in items] or [(0.0, 0.0)]
            return sum(size[0] + 0.05 for size in sizes), max(size[1] for size in sizes)
        case math.Ratio(numerator, denominator):
            top, bottom = estimated_size(numerator), estimated_size(denominator)
            return max(top[0], bottom[0]) + 0.3, top[1] + bottom[1] + 0.2
        case math.Scripts(base, below, above):
            width, height = estimated_size(base)
            scripts = [estimated_size(script) for script in (below, above) if script] or [(0, 0)]
            return width + 0.72 * max(scripts)[0], height + 0.25 * sum(s[1] for s in scripts)
        case math.Root(inner) | math.Fenced(inner) | math.Accent(inner):
            width, height = estimated_size(inner)
            return width + 0.9, height + 0.1
        case math.Grid(rows):
            sizes = [estimated_size(math.Row(cells)) for cells in rows]
            return max(sizes)[0] + len(rows[0]), sum(size[1] + 0.3 for size in sizes)


def diagram_of(
    model: Model,
    places: Iterable[tuple[str, Point]] = (),
    measure: Measure = estimated_size,
    *,
    watch: Watcher = unwatched,
) -> Diagram:
    """`places` are the centres that the user chose; the other boxes are placed automatically."""
    watch(Progress("Laying out the diagram"))
    flows = [flow for flow in flows_of(model) if flow.source != flow.target]
    labels, legend = _labels(model, flows, measure)
    sizes = [measure(label) for label in labels]
    areas = _areas(model.names, flows, sizes, dict(places), measure)
    arrows = tuple(
        Arrow(flow.source, flow.target, flow.rate, label, _polyline(points), centre, size)
        for flow, label, size, (points, centre) in zip(
            flows, labels, sizes, _drawn(flows, sizes, areas), strict=True
        )
    )
    boxes = tuple(Box(name, name_math(name), *area) for name, area in areas.items())
    return Diagram(boxes, arrows, *_bounds(areas.values(), arrows), legend)


def _labels(
    model: Model, flows: Sequence[Flow], measure: Measure
) -> tuple[list[Math], tuple[Math, ...]]:
    taken = {name[0] for name in (*model.names, *(entry.name for entry in model.definitions))}
    letter = next((letter for letter in "fFJqw" if letter not in taken), "ℱ")
    labels: list[Math] = []
    short: dict[Math, Math] = {}
    for flow in flows:
        label = math_of(flow.rate)
        width, height = measure(label)
        if width > _WIDEST_LABEL or height > _WIDEST_LABEL / 3:
            fresh = math.Scripts(math.Symbol(letter), math.Upright(str(len(short) + 1)))
            label = short.setdefault(label, fresh)
        labels.append(label)
    return labels, tuple(math.row(name, math.Operator("="), rate) for rate, name in short.items())


def _areas(
    names: Sequence[str],
    flows: Sequence[Flow],
    sizes: Sequence[Point],
    chosen: dict[str, Point],
    measure: Measure,
) -> dict[str, Rectangle]:
    widths = {name: max(3.0, measure(name_math(name))[0] + 1.2) for name in names}
    links: dict[tuple[str, str], float] = {}
    margin = 2.0
    for flow, (width, _) in zip(flows, sizes, strict=True):
        if flow.source and flow.target:
            links[flow.source, flow.target] = max(width, links.get((flow.source, flow.target), 0))
        else:
            margin = max(margin, width + 3)
    places = automatic_places(widths, links, margin)
    kept = {
        name: place
        for name, place in chosen.items()
        if name in places and all(abs(value) < _FARTHEST_PLACE for value in place)
    }
    for name in (name for name in names if kept and name not in kept):
        x, y = places[name]
        while any(abs(x - a) < widths[name] + 2 and abs(y - b) < 4 for a, b in kept.values()):
            y += 4
        kept[name] = (x, y)
    return {name: Rectangle(*(kept or places)[name], widths[name], 2.2) for name in names}


def _drawn(
    flows: Sequence[Flow], sizes: Sequence[Point], areas: dict[str, Rectangle]
) -> list[tuple[Array, Point]]:
    """Each flow's points and label centre. Short links choose first, and the outside last."""
    sheet = Sheet(list(areas.values()))
    ends = {i: (f.source, f.target) for i, f in enumerate(flows) if f.source and f.target}
    pairs = set(ends.values())
    lines = {}
    for i in sorted(ends, key=lambda i: dist(*(areas[name][:2] for name in ends[i]))):
        source, target = ends[i]
        lines[i] = sheet.link(areas[source], areas[target], (target, source) in pairs)
    drawn = {i: (points, sheet.label(points, sizes[i])) for i, points in lines.items()}
    for i, flow in enumerate(flows):
        if i not in drawn:
            box = areas[flow.source or flow.target or ""]
            drawn[i] = sheet.stub(box, sizes[i], is_inflow=flow.source is None)
    return [drawn[i] for i in range(len(flows))]


def _polyline(points: Array) -> tuple[Point, ...]:
    thinned = [*points[: -1 : max(1, len(points) // 32)].tolist(), points[-1].tolist()]
    return tuple((x, y) for x, y in thinned)


def _bounds(
    boxes: Iterable[Rectangle], arrows: Sequence[Arrow]
) -> tuple[float, float, float, float]:
    areas = [*boxes, *(Rectangle(*arrow.label_at, *arrow.label_size) for arrow in arrows)]
    areas += [Rectangle(x, y, 0, 0) for arrow in arrows for x, y in arrow.points]
    left = min(area.x - area.width / 2 for area in areas) - 1
    top = min(area.y - area.height / 2 for area in areas) - 1
    right = max(area.x + area.width / 2 for area in areas) + 1
    bottom = max(area.y + area.height / 2 for area in areas) + 1
    return float(left), float(top), float(right - left), float(bottom - top)

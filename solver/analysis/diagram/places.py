"""Where the boxes of a flow diagram go: in columns, so that people flow from left to right."""

import re
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from math import sqrt
from statistics import fmean

Point = tuple[float, float]
# The room that each arrow between two compartments needs for its label.
Links = Mapping[tuple[str, str], float]

# Room for a box, and for an arrow to the outside with its label.
_ROW = 7.5
_LEAST_GAP = 4.5
_COLUMNS_BEFORE_FOLDING = 8
_IN_GROUP = re.compile(r"(.+?)(_.+|\d+)")


def automatic_places(widths: Mapping[str, float], links: Links, margin: float) -> dict[str, Point]:
    """The centre of each box. `margin` is the room to keep between groups that stand in a row."""
    if strata := _strata(widths, links):
        return _stacked(strata, widths, links, margin)
    onward: dict[str, list[str]] = {name: [] for name in widths}
    around: dict[str, list[str]] = {name: [] for name in widths}
    for source, target in links:
        onward[source].append(target)
        around[source].append(target)
        around[target].append(source)
    groups = [
        _arranged(_columns(group, onward), around, widths, links) for group in _connected(around)
    ]
    return _packed(groups, margin + max(widths.values()))


def _strata(names: Iterable[str], links: Links) -> dict[str, tuple[str, str]]:
    """(class, group) of each name, if the model repeats classes over groups: S1, I1, S2, I2."""
    matches = {name: _IN_GROUP.fullmatch(name) for name in names}
    parts = {name: (match[1], match[2]) for name, match in matches.items() if match}
    classes, groups = ({part[i] for part in parts.values()} for i in (0, 1))
    is_full = len(parts) == len(matches) == len(classes) * len(groups)
    if not is_full or min(len(classes), len(groups)) < 2:
        return {}
    is_square = all(parts[a][0] == parts[b][0] or parts[a][1] == parts[b][1] for a, b in links)
    return parts if is_square else {}


def _stacked(
    strata: dict[str, tuple[str, str]], widths: Mapping[str, float], links: Links, margin: float
) -> dict[str, Point]:
    """One layout of the classes, repeated for each group."""
    class_widths: dict[str, float] = defaultdict(float)
    class_links: dict[tuple[str, str], float] = defaultdict(float)
    for name, (kind, _) in strata.items():
        class_widths[kind] = max(class_widths[kind], widths[name])
    for (source, target), room in links.items():
        if (pair := (strata[source][0], strata[target][0]))[0] != pair[1]:
            class_links[pair] = max(class_links[pair], room + 3)
    shared = automatic_places(class_widths, class_links, margin)
    width, height = (max(place[i] for place in shared.values()) for i in (0, 1))
    groups = list(dict.fromkeys(group for _, group in strata.values()))
    across, down = width + margin + 2 * max(widths.values()) + 4, height + 1.4 * _ROW
    in_a_stack = max(6, round(sqrt(len(groups) * across / down / 1.8)))
    corners = {}
    for i, group in enumerate(groups):
        stack, level = divmod(i, in_a_stack)
        corners[group] = (stack * across, (in_a_stack - 1 - level if stack % 2 else level) * down)
    return {
        name: (shared[kind][0] + corners[group][0], shared[kind][1] + corners[group][1])
        for name, (kind, group) in strata.items()
    }


def _connected(around: Mapping[str, list[str]]) -> list[list[str]]:
    leader: dict[str, str] = {}
    groups: dict[str, list[str]] = defaultdict(list)
    for name in around:
        pending = [name]
        while pending:
            if (member := pending.pop()) not in leader:
                leader[member] = name
                pending += around[member]
        groups[leader[name]].append(name)
    return list(groups.values())


def _columns(group: Sequence[str], onward: Mapping[str, list[str]]) -> list[list[str]]:
    """Each box stands right of all that feed it, but for the arrows that close a cycle."""
    # Breadth first from the first compartment, which is where the author's story begins.
    rank: dict[str, int] = {}
    for start in group:
        queue = [start]
        for name in queue:
            if name not in rank:
                rank[name] = len(rank)
                queue += onward[name]
    forward: dict[str, list[str]] = {name: [] for name in group}
    for source in rank:
        for target in onward[source]:
            if not _reaches(forward, target, source):
                forward[source].append(target)
    depth = dict.fromkeys(group, 0)
    queue = list(rank)
    for source in queue:
        for target in forward[source]:
            if depth[target] <= depth[source]:
                depth[target] = depth[source] + 1
                queue.append(target)
    fed = {target for targets in forward.values() for target in targets}
    for name in group:
        if name not in fed and forward[name]:
            depth[name] = min(depth[target] for target in forward[name]) - 1
    return [[name for name in group if depth[name] == k] for k in sorted(set(depth.values()))]


def _reaches(forward: Mapping[str, list[str]], start: str, goal: str) -> bool:
    seen, pending = {start}, [start]
    while pending and goal not in seen:
        fresh = set(forward[pending.pop()]) - seen
        seen |= fresh
        pending += fresh
    return goal in seen


def _arranged(
    columns: list[list[str]],
    around: Mapping[str, list[str]],
    widths: Mapping[str, float],
    links: Links,
) -> dict[str, Point]:
    rows = _rows(columns, around)
    column_of = {name: k for k, column in enumerate(columns) for name in column}
    tall = max(rows.values()) - min(rows.values()) + 1
    count = len(columns)
    fold = count if count <= _COLUMNS_BEFORE_FOLDING else max(5, round(sqrt(1.4 * count * tall)))

    def slot(k: int) -> int:
        """A long chain winds back and forth."""
        return k % fold if k // fold % 2 == 0 else fold - 1 - k % fold

    gaps = [_LEAST_GAP] * fold
    for (source, target), room in links.items():
        if source in rows and abs(column_of[source] - column_of[target]) == 1:
            right = max(slot(column_of[source]), slot(column_of[target]))
            gaps[right] = max(gaps[right], room + 2)
    wide = max(widths[name] for name in rows)
    return {
        name: (sum(gaps[1 : slot(k) + 1]) + wide * slot(k), (rows[name] + k // fold * tall) * _ROW)
        for name, k in column_of.items()
    }


def _rows(columns: list[list[str]], around: Mapping[str, list[str]]) -> dict[str, float]:
    """Sweep each box towards the mean of its neighbours, which untangles the arrows."""
    rows = {n: i - (len(column) - 1) / 2 for column in columns for i, n in enumerate(column)}
    for sweep in (columns, columns[::-1], columns):
        passed: set[str] = set()
        for column in sweep:
            wanted = {
                name: fmean(
                    [rows[other] for other in around[name] if other in passed] or [rows[name]]
                )
                for name in column
            }
            column.sort(key=wanted.__getitem__)
            rows.update(zip(column, _spread([wanted[name] for name in column]), strict=True))
            passed.update(column)
    return rows


def _spread(wanted: list[float]) -> list[float]:
    """The nearest rows that are one apart, on half rows: pool adjacent violators."""
    pools: list[list[float]] = []
    for i, row in enumerate(wanted):
        pools.append([row - i])
        while len(pools) > 1 and fmean(pools[-2]) > fmean(pools[-1]):
            pools[-2:] = [pools[-2] + pools[-1]]
    levels = [round(2 * fmean(pool)) / 2 for pool in pools for _ in pool]
    return [level + i for i, level in enumerate(levels)]


def _packed(groups: list[dict[str, Point]], gap: float) -> dict[str, Point]:
    """Unconnected groups go on shelves, in a block that is about as wide as a window is."""
    spans = []
    for group in groups:
        xs, ys = zip(*group.values(), strict=True)
        spans.append((min(xs), min(ys), max(xs) - min(xs) + gap, max(ys) - min(ys) + 1.2 * _ROW))
    limit = max(max(span[2] for span in spans), sqrt(1.8 * sum(s[2] * s[3] for s in spans)))
    places: dict[str, Point] = {}
    x = y = shelf = 0.0
    for group, (left, top, width, height) in zip(groups, spans, strict=True):
        if x + width / 2 > limit:
            x, y, shelf = 0.0, y + shelf, 0.0
        places.update({name: (x + a - left, y + b - top) for name, (a, b) in group.items()})
        x, shelf = x + width, max(shelf, height)
    return places

"""Directed graphs on compartments."""

from collections import defaultdict
from collections.abc import Collection, Iterable


class Graph:
    def __init__(self, edges: Iterable[tuple[int, int]]) -> None:
        self.edges = sorted(set(edges))
        self._next: dict[int, list[int]] = defaultdict(list)
        for source, target in self.edges:
            self._next[source].append(target)
        self._from: dict[int, dict[int, int]] = {}

    def distances(self, sources: Iterable[int], avoiding: Collection[int] = ()) -> dict[int, int]:
        """The number of steps to everything that `sources` lead to, themselves included."""
        found = dict.fromkeys(sources, 0)
        queue = list(found)
        for node in queue:
            for target in self._next[node]:
                if target not in found and target not in avoiding:
                    found[target] = found[node] + 1
                    queue.append(target)
        return found

    def after(self, source: int) -> dict[int, int]:
        """`distances` from one node, remembered."""
        if source not in self._from:
            self._from[source] = self.distances([source])
        return self._from[source]

    def loop_of(self, node: int) -> frozenset[int]:
        """The strongly connected component of `node`."""
        return frozenset(other for other in self.after(node) if node in self.after(other))

    def reversed(self) -> "Graph":
        return Graph((target, source) for source, target in self.edges)

    def undirected(self) -> "Graph":
        return Graph(self.edges + self.reversed().edges)

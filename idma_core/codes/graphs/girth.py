"""The shortest cycle of a Tanner graph."""

from functools import lru_cache

import numpy as np

from ...kernels.jit import entry
from ..graph import TannerGraph


@lru_cache(maxsize=16)
def girth(graph: TannerGraph) -> int | None:
    """The length of the shortest cycle."""
    ends = np.append(graph.variables, graph.checks + graph.length).astype(np.int64)
    order = np.argsort(ends, kind="stable")
    first = np.searchsorted(ends[order], np.arange(graph.length + graph.check_count + 1))
    return _shortest_cycle(first, np.roll(ends, graph.edge_count)[order], graph.length) or None


@entry(allocates=True)
def _shortest_cycle(first: np.ndarray, neighbours: np.ndarray, sources: int) -> int:
    """Search from each bit, no deeper than could beat the best so far, and then remove that bit.

    Nodes that are left with one edge are on no cycle and go as well, so trees cost nothing.
    """
    nodes = len(first) - 1
    left, queue = first[1:] - first[:-1], np.empty(nodes, np.int64)
    seen_from, depth, best = np.full(nodes, -1), np.zeros(nodes, np.int64), nodes + 2
    for source in range(sources):
        seen_from[source], depth[source], queue[0] = source, 0, source
        head, tail = 0, int(left[source] > 1)
        while head < tail and 2 * depth[queue[head]] + 2 < best:
            node, head = queue[head], head + 1
            for other in neighbours[first[node] : first[node + 1]]:
                if left[other] < 2:
                    continue
                if seen_from[other] != source:
                    seen_from[other], depth[other], queue[tail] = source, depth[node] + 1, other
                    tail += 1
                elif depth[other] > depth[node]:
                    best = min(best, 2 * depth[other])
        if left[source] >= 0:
            left[source], queue[0], tail = -1, source, 1
            while tail:
                node, tail = queue[tail - 1], tail - 1
                for other in neighbours[first[node] : first[node + 1]]:
                    left[other] -= 1
                    if 0 <= left[other] < 2:
                        left[other], queue[tail], tail = -1, other, tail + 1
    return best if best <= nodes else 0

"""The girth of a Tanner graph: the number of edges in its shortest cycle.

Plain twin: the test `test_the_girth_is_the_shortest_way_round_any_edge`.
"""

from functools import lru_cache

import numpy as np

from ...kernels.jit import entry, kernel
from ..graph import TannerGraph

_REMOVED = -1  # a node whose degree is this or less has been taken out of the graph


@lru_cache(maxsize=16)
def girth(graph: TannerGraph) -> int | None:
    """Return the length of the shortest cycle, or `None` if there is no cycle."""
    # The checks are numbered after the bits, and each edge is listed in both directions.
    node_count = graph.length + graph.check_count
    origins = np.append(graph.variables, graph.checks + graph.length).astype(np.int64)
    destinations = np.roll(origins, graph.edge_count)
    order = np.argsort(origins, kind="stable")
    first = np.searchsorted(origins[order], np.arange(node_count + 1))
    shortest = _shortest_cycle(first, destinations[order], graph.length)
    return shortest if shortest <= node_count else None


@entry(allocates=True)
def _shortest_cycle(first: np.ndarray, neighbours: np.ndarray, bit_count: int) -> int:
    """Return the length of the shortest cycle, or more than the number of nodes if there is none.

    Node i is joined to `neighbours[first[i] : first[i + 1]]`, and the bits are the first nodes. It
    searches breadth first from each bit, no deeper than could beat the shortest cycle so far, and
    then removes that bit. Two paths that meet at depth d close a cycle of at most 2d edges.
    """
    node_count = len(first) - 1
    degree = first[1:] - first[:-1]  # in what remains of the graph
    queue = np.empty(node_count, np.int64)
    seen_from = np.full(node_count, -1)
    depth = np.zeros(node_count, np.int64)
    shortest = node_count + 2
    for source in range(bit_count):
        seen_from[source] = source
        depth[source] = 0
        head = tail = 0
        if degree[source] >= 2:
            queue[0] = source
            tail = 1
        while head < tail and 2 * depth[queue[head]] + 2 < shortest:
            node = queue[head]
            head += 1
            for neighbour in neighbours[first[node] : first[node + 1]]:
                if degree[neighbour] < 2:
                    continue
                if seen_from[neighbour] != source:
                    seen_from[neighbour] = source
                    depth[neighbour] = depth[node] + 1
                    queue[tail] = neighbour
                    tail += 1
                elif depth[neighbour] > depth[node]:
                    shortest = min(shortest, 2 * depth[neighbour])
        if degree[source] > _REMOVED:
            _remove_node(source, first, neighbours, degree, queue)
    return shortest


@kernel
def _remove_node(
    start: int, first: np.ndarray, neighbours: np.ndarray, degree: np.ndarray, stack: np.ndarray
) -> None:
    """Remove the node `start`, and in turn every node that this leaves with fewer than two edges.

    Those are on no cycle, so trees cost the search nothing. `stack` is working memory.
    """
    degree[start] = _REMOVED
    stack[0] = start
    height = 1
    while height:
        height -= 1
        node = stack[height]
        for neighbour in neighbours[first[node] : first[node + 1]]:
            degree[neighbour] -= 1
            if _REMOVED < degree[neighbour] < 2:
                degree[neighbour] = _REMOVED
                stack[height] = neighbour
                height += 1

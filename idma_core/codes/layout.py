"""Arrange a Tanner graph so that the decoder updates `WIDTH` nodes at a time.

`WIDTH` is the number of lanes in a SIMD vector, and `padded` rounds up to a multiple of it.
Nodes are sorted by falling degree and cut into blocks of `WIDTH`. A block's edges are stored as
[edge of the node][node], and blocks of one degree form a run. A node with fewer edges than its
block is padded with edges that change nothing.

Within a degree, neighbours in the graph are put close together in memory. Most nodes of a
low-rate code have degree 2, so most reads of a long code then come from the cache.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy import sparse
from scipy.sparse.csgraph import reverse_cuthill_mckee

from ..kernels.jit import entry
from ..kernels.lanes import WIDTH
from ..kernels.memory import aligned_zeros, padded
from .graph import TannerGraph
from .method import PRESENT, Method

_SMALLEST_CHECK = 3  # the decoder's loops need this many edges, so lower degrees are padded


@dataclass(frozen=True, eq=False)
class Layout:
    """A graph in the decoder's order. Each side's runs have rows of (degree, blocks).

    A variable node's position in that order is its *place*. An edge's position among the checks'
    edges is its *slot*, where the message from its check is stored.
    """

    places: NDArray[np.uint32]  # of each variable node
    check_runs: NDArray[np.int64]
    check_sources: NDArray[np.uint32]  # for each slot, its variable's place or `certain_place`
    variable_runs: NDArray[np.int64]
    variable_sources: NDArray[np.uint32]  # for each variable's edge, its slot or one past the last
    edge_count: int

    @property
    def certain_place(self) -> int:
        """Past all others. It holds a bit that is surely 0, to which a check's padding leads."""
        return padded(len(self.places))


def lay_out(graph: TannerGraph, method: Method = PRESENT, keeps_order: bool = False) -> Layout:
    """The layout of any graph. With `keeps_order`, bits of equal degree keep their order.

    Without edges, bit i has place i. `method` is the version of the construction, by which old
    seeds give the same results.
    """
    if not graph.edge_count:
        runs, sources = np.zeros((0, 2), np.int64), np.zeros(0, np.uint32)
        places = np.arange(graph.length, dtype=np.uint32)
        return Layout(places, runs, sources, runs, sources, edge_count=0)
    check_order = _order_along_degree_two(graph, method)
    _, check_runs, slots = _arrange(graph.checks, graph.check_degrees, check_order, _SMALLEST_CHECK)
    slot_count = _edge_count(check_runs)

    variable_order = np.arange(graph.length)
    if not keeps_order:  # variable nodes follow the first check that reads them
        first_slots = np.full(graph.length, slot_count, dtype=np.uint32)
        np.minimum.at(first_slots, graph.variables, slots)
        variable_order = np.argsort(first_slots, kind="stable")
    places, variable_runs, variable_edges = _arrange(
        graph.variables, graph.variable_degrees, variable_order, smallest=1
    )

    check_sources = aligned_zeros(slot_count, np.uint32)
    check_sources[:] = padded(graph.length)
    check_sources[slots] = places[graph.variables]
    variable_sources = aligned_zeros(_edge_count(variable_runs), np.uint32)
    variable_sources[:] = slot_count
    variable_sources[variable_edges] = slots
    return Layout(
        places, check_runs, check_sources, variable_runs, variable_sources, graph.edge_count
    )


def _order_along_degree_two(graph: TannerGraph, method: Method) -> np.ndarray:
    """The checks, with those that share a degree-2 node close together."""
    edges = np.flatnonzero((graph.variable_degrees == 2)[graph.variables])
    ends = graph.checks[edges[np.argsort(graph.variables[edges], kind="stable")]]
    pairs = (np.ones(len(ends) // 2), (ends[::2], ends[1::2]))
    links = sparse.csr_array(pairs, shape=(graph.check_count,) * 2)
    if method.depends_on_processor:
        order = reverse_cuthill_mckee(links)
    else:
        order = _breadth_first((links + links.T).sorted_indices())
    # Each lane walks its own stretch of that order, so the checks of one block are seldom
    # neighbours, and the layered schedule can pass a message along a chain.
    stretch = padded(len(order)) // WIDTH
    return order[np.argsort(np.arange(len(order)) % stretch, kind="stable")]


def _breadth_first(links: sparse.csr_array) -> np.ndarray:
    """The nodes of an undirected graph, each component from a node of its lowest degree on.

    This is the order of Cuthill and McKee, with ties going to the lower number. scipy's version
    leaves them to an unstable sort.
    """
    first, neighbours = links.indptr.astype(np.int64), links.indices.astype(np.int64)
    roots = np.argsort(np.diff(first), stable=True)
    order = np.empty(len(roots), np.int64)
    _visit_components(first, neighbours, roots, np.zeros(len(roots), bool), order)
    return order


@entry
def _visit_components(
    first: np.ndarray,
    neighbours: np.ndarray,
    roots: np.ndarray,
    is_found: np.ndarray,
    order: np.ndarray,
) -> None:
    """Fill in `order`. Node i's neighbours are those from `first[i]` to `first[i + 1]`."""
    found = visited = 0
    for root in roots:
        if is_found[root]:
            continue
        order[found], is_found[root] = root, True
        found += 1
        while visited < found:
            node = order[visited]
            visited += 1
            for link in range(first[node], first[node + 1]):
                neighbour = neighbours[link]
                if not is_found[neighbour]:
                    order[found], is_found[neighbour] = neighbour, True
                    found += 1


def _arrange(
    nodes: NDArray[np.int32], degrees: NDArray[np.int64], order: np.ndarray, smallest: int
) -> tuple[NDArray[np.uint32], NDArray[np.int64], NDArray[np.uint32]]:
    """For one side of the graph: each node's position, the runs, and each edge's position.

    `nodes` holds that side's end of each edge. Nodes of equal degree keep the given `order`, and no
    block has a degree under `smallest`.
    """
    order = order[np.argsort(-degrees[order], kind="stable")]
    places = np.empty(len(degrees), dtype=np.uint32)
    places[order] = np.arange(len(degrees))
    block_degrees = np.maximum(degrees[order[::WIDTH]], smallest)
    block_starts = (np.cumsum(block_degrees) - block_degrees) * WIDTH
    first_slots = block_starts[places // WIDTH] + places % WIDTH

    slots = np.empty(len(nodes), np.uint32)
    _number_edges(nodes, first_slots.astype(np.uint32), slots)
    runs = np.column_stack(np.unique(block_degrees, return_counts=True))[::-1]
    return places, np.ascontiguousarray(runs), slots


@entry
def _number_edges(nodes: np.ndarray, next_slots: np.ndarray, slots: np.ndarray) -> None:
    """The j-th edge of a node gets its first slot + j·WIDTH."""
    for edge, node in enumerate(nodes):
        slots[edge] = next_slots[node]
        next_slots[node] += WIDTH


def _edge_count(runs: NDArray[np.int64]) -> int:
    """The edges of one side, with its padding."""
    return int(runs.prod(axis=1).sum()) * WIDTH

"""Draw a random Tanner graph from an ensemble, without the structures that cause error floors.

The edges are first placed uniformly at random, as in the model that density evolution describes.
The module `cycles` then moves the few that lie on

- a 4-cycle (never allowed);
- a cycle of degree-2 nodes, which is a codeword. The shortest go first, until a few in a thousand
  of those nodes have moved. Where λ₂ η′(1) > 1, removing them all would reshape the graph, and cost
  it the ensemble's waterfall;
- one of the lightest cycles of degree-2 and degree-3 nodes, where a cycle weighs the sum of its
  nodes' weights.

The searches take a bounded number of steps for each edge, where a step is about one visit to a
check. Beyond 131,072 bits they would miss the cache at every step, so a shorter graph is drawn and
lifted by circulants, which adds no cycle. If no size of circulant divides the length, the graph
falls a few bits short.
"""

import math

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import minimum_spanning_tree

from ..degrees import Degrees
from ..graph import TannerGraph
from ..method import PRESENT, Method
from . import cycles
from .base_graph import expand
from .movable_graph import MovableGraph, edges_on_4_cycles, movable_graph
from .node_counts import LONGEST_DRAWN, node_counts, too_short

# All of these were chosen by trial. Changing one changes a seed's graph, and so stored runs.
# The weights of nodes of degree 2, 3 and more. A spare edge brings in help from outside the cycle.
# The last is above every minimum, so a cycle through such a node is never moved for its weight.
_NODE_WEIGHTS = (1, 4, cycles.OUT_OF_REACH)
# The minimums that are tried in turn: of a cycle's weight, and of a degree-2 cycle's nodes.
_MIN_WEIGHTS = range(13, 200, 2)
_MIN_DEGREE_2_LENGTHS = np.unique(np.geomspace(4, 3000, 40).astype(int)).tolist()
# The steps allowed against 4-cycles, and against each of the other two kinds of cycle.
_STEPS_FOR_4_CYCLES = 50_000_000
_BASE_STEPS, _STEPS_PER_EDGE, _MAX_STEPS_PER_EDGE = 800_000, 8, 3000
# The swaps allowed against cycles of degree-2 nodes: a share of those nodes, but at least this
# many.
_SWAPPED_SHARE, _SWAPS_ALWAYS_ALLOWED = 0.003, 30


def sample_graph(
    ensemble: Degrees, length: int, rng: np.random.Generator, method: Method = PRESENT
) -> TannerGraph:
    """Draw a graph with `length` variable nodes, or raise `InputError` if that is too short.

    `method` is the version of the construction, by which old seeds give the same graphs.

    >>> code = Degrees(variable={3: 1}, check={6: 1})
    >>> sample_graph(code, 1000, np.random.default_rng(1)).matrix().shape
    (500, 1000)
    """
    size = _circulant_size(length)
    base = _draw_base_graph(ensemble, length, size, rng, method)
    shifts = rng.integers(size, size=base.edge_count)
    return expand(base.checks, base.variables, shifts, size, (base.check_count, base.length))


def _circulant_size(length: int) -> int:
    """Return a small size that keeps the drawn graph short, and divides `length` if one does."""
    smallest = math.ceil(length / LONGEST_DRAWN)
    for size in range(smallest, 2 * smallest):
        if length % size == 0:
            return size
    return smallest


def _draw_base_graph(
    ensemble: Degrees, length: int, circulant_size: int, rng: np.random.Generator, method: Method
) -> TannerGraph:
    """Draw the graph that circulants of this size lift to `length`.

    The edges are placed at random, and then moved off the three kinds of cycle in turn.
    """
    counts = node_counts(ensemble, length, circulant_size)
    degrees = _descending_degrees(counts.variable)
    graph = _random_graph(degrees, _descending_degrees(counts.check), rng, method)
    search = cycles.cycle_search(_NODE_WEIGHTS, rng)

    search.min_cost[cycles.LENGTH] = cycles.NO_4_CYCLES
    if not cycles.remove_short_cycles(graph, search, edges_on_4_cycles(graph), _STEPS_FOR_4_CYCLES):
        purpose = f"to keep nodes of degree {degrees[0]} free of 4-cycles"
        raise too_short(length, circulant_size, purpose, enough=2 * len(degrees))

    edge_count = counts.edge_count
    max_steps = min(_BASE_STEPS + _STEPS_PER_EDGE * edge_count, _MAX_STEPS_PER_EDGE * edge_count)
    first_edges = np.cumsum(degrees) - degrees  # of each node; edges are numbered node by node
    degree_2_edges = first_edges[degrees == 2]
    cycles.raise_min_cost(
        graph,
        search,
        measure=cycles.DEGREE_2_LENGTH,
        suspect_edges=lambda: _cycle_closing_edges(graph, degree_2_edges),
        min_costs=_MIN_DEGREE_2_LENGTHS,
        max_steps=max_steps,
        max_swaps=max(_SWAPPED_SHARE * len(degree_2_edges), _SWAPS_ALWAYS_ALLOWED),
    )

    # A cycle through a degree-3 node takes its first edge or its second.
    degree_3_edges = first_edges[degrees == 3]
    cycles.raise_min_cost(
        graph,
        search,
        measure=cycles.WEIGHT,
        suspect_edges=lambda: np.append(degree_3_edges, degree_3_edges + 1),
        min_costs=_MIN_WEIGHTS,
        max_steps=max_steps,
        max_swaps=edge_count,
    )
    return graph.graph()


def _descending_degrees(count_by_degree: dict[int, int]) -> np.ndarray:
    """Return each node's degree, the highest first. The keys must ascend."""
    return np.repeat(list(count_by_degree), list(count_by_degree.values()))[::-1]


def _random_graph(
    bit_degrees: np.ndarray, check_degrees: np.ndarray, rng: np.random.Generator, method: Method
) -> MovableGraph:
    """Join nodes of these degrees by a uniformly random permutation, with no circulants."""
    bits = np.repeat(np.arange(len(bit_degrees), dtype=np.int32), bit_degrees)
    checks = np.repeat(np.arange(len(check_degrees), dtype=np.int32), check_degrees)
    zeros = np.zeros(len(bits), np.int8)
    return movable_graph(
        bits, rng.permutation(checks), shifts=zeros, types=zeros, circulant_size=1, method=method
    )


def _cycle_closing_edges(graph: MovableGraph, first_edges: np.ndarray) -> np.ndarray:
    """Return an edge of every cycle of degree-2 nodes, given the `first_edges` of those nodes.

    Each node links two checks. Every cycle has a link outside a spanning forest of the links.
    """
    linked_checks = np.sort(graph.check_of_edge[[first_edges, first_edges + 1]], axis=0)
    # A link's weight is its number from 1, so the forest's weights name the links in it.
    link_numbers = np.arange(1.0, len(first_edges) + 1)
    shape = graph.check_groups, graph.check_groups
    links = sparse.csr_array((link_numbers, tuple(linked_checks)), shape=shape)
    in_forest = minimum_spanning_tree(links).data.astype(np.int64) - 1
    return np.delete(first_edges, in_forest)

"""Draw a random Tanner graph from an ensemble, without the structures that cause error floors.

The edges are first placed uniformly at random, as in the model that density evolution describes.
`cycles` then moves the few that lie on

- a 4-cycle (never allowed);
- a cycle of degree-2 nodes, which is a codeword. The shortest go first, until a few in a thousand
  of those nodes have moved. Where λ₂ η′(1) > 1, removing them all would reshape the graph, and cost
  it the ensemble's waterfall;
- one of the lightest cycles of degree-2 and degree-3 nodes.

The searches take a bounded number of steps for each edge. Beyond 131,072 bits they would miss the
cache at every step, so a shorter graph is drawn and lifted by circulants, which adds no cycle. If
no size of circulant divides the length, the graph falls a few bits short.
"""

from functools import partial

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import minimum_spanning_tree

from ..degrees import Degrees
from ..graph import TannerGraph
from ..method import PRESENT, Method
from . import cycles
from .base_graph import expand
from .node_counts import node_counts, too_short

_COSTS = (1, 4, cycles.OUT_OF_REACH)  # a degree-3 node's spare edge brings in help from outside
_STEPS, _STEPS_EACH = 800_000, 8  # for each measure
_MOST_STEPS_EACH = 3000
_MOVED_SHARE, _FEWEST_MOVED = 0.003, 30
_MOST_STEPS = 50_000_000  # against 4-cycles
_WEIGHT_BARS = range(13, 200, 2)
_LONGEST_DRAWN = 2**17
_CHAIN_BARS = np.unique(np.geomspace(4, 3000, 40).astype(int)).tolist()


def sample_graph(
    ensemble: Degrees, length: int, rng: np.random.Generator, method: Method = PRESENT
) -> TannerGraph:
    """A graph with `length` variable nodes, or `InputError` if that is too short for the degrees.

    >>> code = Degrees(variable={3: 1}, check={6: 1})
    >>> sample_graph(code, 1000, np.random.default_rng(1)).matrix().shape
    (500, 1000)
    """
    size = _circulant(length)
    base = _draw_wires(ensemble, length // size, rng, method).graph()
    shifts = rng.integers(size, size=base.edge_count)
    return expand(base.checks, base.variables, shifts, size, (base.check_count, base.length))


def _circulant(length: int) -> int:
    least = -(-length // _LONGEST_DRAWN)
    return next((size for size in range(least, 2 * least) if length % size == 0), least)


def _draw_wires(
    ensemble: Degrees, length: int, rng: np.random.Generator, method: Method
) -> cycles.Wires:
    counts = node_counts(ensemble, length)
    degrees, check_degrees = (
        np.repeat(list(side), list(side.values()))[::-1] for side in (counts.variable, counts.check)
    )
    bit = np.repeat(np.arange(length, dtype=np.int32), degrees)
    check = rng.permutation(np.repeat(np.arange(len(check_degrees), dtype=np.int32), check_degrees))
    same = np.zeros(len(bit), np.int8)
    wires = cycles.wire(bit, check, same, same, 1, _COSTS, method)
    search, marked = cycles.search_memory(rng), np.zeros(len(bit), bool)
    search.bars[cycles.LENGTH] = cycles.NO_4_CYCLES
    cycles.mark_4_cycles(wires, np.full(len(bit), -1, np.int32), marked)
    if not cycles.clear(wires, search, np.flatnonzero(marked), _MOST_STEPS):
        raise too_short(
            length, f"to keep nodes of degree {degrees[0]} free of 4-cycles", 2 * length
        )

    steps = min(_STEPS + _STEPS_EACH * len(bit), _MOST_STEPS_EACH * len(bit))
    twos, threes = ((np.cumsum(degrees) - degrees)[degrees == degree] for degree in (2, 3))
    moves = max(_MOVED_SHARE * len(twos), _FEWEST_MOVED)
    closing, light = partial(_closing_edges, wires, twos), np.append(threes, threes + 1)
    cycles.raise_bar(wires, search, cycles.CHAIN, closing, _CHAIN_BARS, steps, moves)
    cycles.raise_bar(wires, search, cycles.WEIGHT, lambda: light, _WEIGHT_BARS, steps, len(bit))
    return wires


def _closing_edges(wires: cycles.Wires, twos: np.ndarray) -> np.ndarray:
    """Of the degree-2 nodes' first edges, those outside a spanning forest: one on every cycle."""
    checks, ends = int(wires.check_at[-1]) + 1, np.sort(wires.check[[twos, twos + 1]], axis=0)
    links = sparse.csr_array((np.arange(1.0, len(twos) + 1), tuple(ends)), shape=(checks, checks))
    return np.delete(twos, minimum_spanning_tree(links).data.astype(np.int64) - 1)

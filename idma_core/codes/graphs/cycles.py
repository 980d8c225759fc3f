"""Move the edges of a graph, quasi-cyclic or not, until it has no light cycle.

A cycle costs the sum of its bits' costs, and a bit costs more the more edges lead out of the cycle,
as in ACE conditioning (Tian, Jones, Villasenor and Wesel, 2004). There are three measures of cost,
each with a minimum, and a cycle that costs less than that is *light*. Light cycles make up the
small stopping sets and trapping sets. An edge on one swaps checks with another edge of its type,
and both take new shifts, if that closes no light cycle.

In a `MovableGraph` an edge stands for a whole circulant, and edges are numbered bit by bit. A check
has a socket for each of its edges. A row of `graph.edges` holds the edge's SOCKET and the range of
its check's sockets, from FIRST_SOCKET to before STOP_SOCKET. A row of `graph.sockets` holds the
socket's EDGE, and the BIT_FIRST_EDGE and BIT_DEGREE of that edge's bit. Both hold the edge's SHIFT.

Work is counted in *steps*, not in seconds, so that the seed alone decides the graph. A step is
about one visit to a check.

Plain twin: tests/codes/graphs/test_cycles.py, which finds the cycles as shortest paths.
"""

from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

import numpy as np

from ...kernels.jit import entry, inlined, kernel
from ...kernels.random_numbers import integer_below
from .movable_graph import (
    BIT_DEGREE,
    BIT_FIRST_EDGE,
    EDGE,
    FIRST_SOCKET,
    SHIFT,
    SOCKET,
    STOP_SOCKET,
    Index,
    MovableGraph,
    swap_checks,
)

# The measures of a cycle's cost.
LENGTH = 0  # the number of its bits
WEIGHT = 1  # the sum of its bits' weights, which depend on their degrees
DEGREE_2_LENGTH = 2  # the number of its bits, if they all have degree 2
_MEASURES = 3

FORCED = -1  # in place of a measure: move an edge even if it is on no light cycle
NO_4_CYCLES = 3  # as a minimum LENGTH, since a 4-cycle has two bits
OUT_OF_REACH = 30_000  # the cost of a bit that a measure never follows: above every minimum

# These limits were chosen by trial. Seeded graphs rest on them.
_TOP_DEGREE = 6  # from this degree on, bits cost the same
_SWAP_TRIES = 40  # after this many partners, an edge is stuck
_EDGES_PER_STUCK = 20  # a minimum is given up if more than one in this many edges is stuck
_SOCKETS_PER_STEP = 8  # a visit to a check counts a further step for this many of its sockets
_STACK_ROWS = 4096
_TABLE_ROWS = 1 << 13

_HASH_MULTIPLIER = 2654435761  # Knuth's multiplicative hash: a prime near 2^32 / golden ratio
_HASH_SHIFT = 12  # drops the product's low bits, which are poorly mixed

# The columns of `CycleSearch.visits`: the number of the search that wrote the row, the bit, and the
# cost of the cheapest path to that bit from each of the edge's two ends.
_WRITTEN_BY, _BIT, _COST_FROM = range(3)
_CHECK_END, _BIT_END = range(2)
# The columns of `CycleSearch.stack`: the edge by which a path goes on, its bit's position in the
# circulant, and the cost of the path so far.
_NEXT_EDGE, _POSITION, _PATH_COST = range(3)
# The entries of `CycleSearch.counters`.
_SEARCHES, _STEPS = range(2)


class CycleSearch(NamedTuple):
    """What makes a cycle light, and the working memory of the search for such cycles."""

    min_cost: np.ndarray  # [measure]
    bit_cost: np.ndarray  # [measure, degree]
    visits: np.ndarray  # a hash table of the bits reached; earlier searches' rows count as empty
    stack: np.ndarray  # the paths that are still to be followed
    counters: np.ndarray
    random_state: np.ndarray

    @property
    def steps(self) -> int:
        """The steps taken so far."""
        return int(self.counters[_STEPS])


def cycle_search(weights: Sequence[int], rng: np.random.Generator) -> CycleSearch:
    """Return a search whose minimum costs are all 0.

    `weights` are those of bits of degree 2, 3 and so on; the last holds for higher degrees too.
    """
    degrees = np.arange(_TOP_DEGREE + 1)
    bit_cost = np.empty((_MEASURES, len(degrees)), np.int32)
    bit_cost[LENGTH] = 1
    bit_cost[WEIGHT] = np.array(weights)[np.clip(degrees - 2, 0, len(weights) - 1)]
    bit_cost[DEGREE_2_LENGTH] = np.where(degrees == 2, 1, OUT_OF_REACH)
    return CycleSearch(
        min_cost=np.zeros(_MEASURES, np.int64),
        bit_cost=bit_cost,
        visits=np.zeros((_TABLE_ROWS, 4), np.int32),
        stack=np.zeros((_STACK_ROWS, 3), np.int64),
        counters=np.zeros(2, np.int64),
        random_state=np.array([rng.integers(2**62)]),
    )


def remove_short_cycles(
    graph: MovableGraph, search: CycleSearch, edges: np.ndarray, max_steps: int
) -> bool:
    """Move these `edges` off all cycles below the minimum LENGTH, and off parallel edges.

    Returns whether that was done within `max_steps`.
    """
    step_limit = search.steps + max_steps
    stuck_edges = edges.astype(np.int32)
    while len(stuck_edges) and search.steps < step_limit:
        stuck_count = move_edges(graph, search, stuck_edges, LENGTH, step_limit)
        stuck_edges = stuck_edges[:stuck_count]
    return search.steps < step_limit


def raise_min_cost(
    graph: MovableGraph,
    search: CycleSearch,
    measure: int,
    suspect_edges: Callable[[], np.ndarray],
    min_costs: Iterable[int],
    max_steps: int,
    max_swaps: float,
) -> None:
    """Raise the measure's minimum through `min_costs`, and move edges off the cycles below each.

    It stops once too many edges are stuck, once more than `max_swaps` have been made, or if another
    pass like the last would exceed `max_steps`. `suspect_edges` returns an edge of every cycle that
    counts. It is called again once any edge has moved.
    """
    edges = suspect_edges()
    step_limit = search.steps + max_steps
    steps_of_last_pass = 0
    moved_edges = 0  # a swap moves two
    for min_cost in min_costs:
        steps_before = search.steps
        if steps_before + steps_of_last_pass > step_limit or moved_edges > 2 * max_swaps:
            break
        checks_before = graph.check_of_edge
        min_cost_reached = search.min_cost[measure]
        search.min_cost[measure] = min_cost
        stuck_count = move_edges(graph, search, edges.astype(np.int32), measure, step_limit)
        if stuck_count > len(edges) / _EDGES_PER_STUCK:
            search.min_cost[measure] = min_cost_reached
            break
        newly_moved = int(np.count_nonzero(graph.check_of_edge != checks_before))
        if newly_moved:
            moved_edges += newly_moved
            edges = suspect_edges()
        steps_of_last_pass = search.steps - steps_before


@entry
def move_edges(
    graph: MovableGraph, search: CycleSearch, edges: np.ndarray, measure: int, step_limit: int
) -> int:
    """Move those of the `edges` that lie on a cycle that is light by `measure`, or all if FORCED.

    Returns how many are stuck, and overwrites the start of `edges` with them. It stops early once
    the search's count of steps has reached `step_limit`.
    """
    stuck_count = 0
    for listed_edge in edges:
        edge = np.int64(listed_edge)  # with one integer type, the kernels below compile only once
        if search.counters[_STEPS] >= step_limit:
            break
        if measure != FORCED and not on_light_cycle(graph, search, edge, measure):
            continue
        if not _try_to_move(graph, search, edge):
            edges[stuck_count] = listed_edge
            stuck_count += 1
    return stuck_count


@inlined
def _try_to_move(graph: MovableGraph, search: CycleSearch, edge: Index) -> bool:
    """Swap checks with a random partner such that neither is on a light cycle. Return success."""
    edge_type = graph.type_of_edge[edge]
    first = graph.first_of_type[edge_type]
    partner_count = graph.first_of_type[edge_type + 1] - first
    for _ in range(_SWAP_TRIES):
        choice = integer_below(search.random_state, partner_count)
        partner = np.int64(graph.edges_by_type[first + choice])
        old_shift = np.int64(graph.edges[edge, SHIFT])
        old_partner_shift = np.int64(graph.edges[partner, SHIFT])
        new_shift = integer_below(search.random_state, graph.circulant_size)
        new_partner_shift = integer_below(search.random_state, graph.circulant_size)
        swap_checks(graph, edge, partner, new_shift, new_partner_shift)
        if not _either_on_light_cycle(graph, search, edge, partner):
            return True
        swap_checks(graph, edge, partner, old_shift, old_partner_shift)
    return False


@inlined
def _either_on_light_cycle(
    graph: MovableGraph, search: CycleSearch, edge: Index, partner: Index
) -> bool:
    """Return whether one of the two edges lies on a cycle that is light by any measure."""
    for measure in range(_MEASURES):
        if on_light_cycle(graph, search, edge, measure):
            return True
        if on_light_cycle(graph, search, partner, measure):
            return True
    return False


@kernel
def on_light_cycle(graph: MovableGraph, search: CycleSearch, edge: Index, measure: int) -> bool:
    """Return whether the edge lies on a cycle that is light by `measure`, or has a parallel edge.

    It searches depth first, half way from each end of the edge, and sees if the two meet at a bit.
    The edge's own bit is the root. A search that fills half its table goes no further.
    """
    size = graph.circulant_size
    edges, sockets = graph.edges, graph.sockets
    stack, visits = search.stack, search.visits
    root_first_edge = sockets[edges[edge, SOCKET], BIT_FIRST_EDGE]
    root_degree = sockets[edges[edge, SOCKET], BIT_DEGREE]
    root_cost = search.bit_cost[measure, min(root_degree, _TOP_DEGREE)]
    budget = search.min_cost[measure] - 1 - root_cost  # for the other bits of a light cycle
    search.counters[_SEARCHES] += 1
    search.counters[_STEPS] += 1
    this_search = search.counters[_SEARCHES]
    free_rows = _TABLE_ROWS // 2

    for end in range(_BIT_END + 1):
        height = 0
        for root_edge in range(root_first_edge, root_first_edge + root_degree):
            if root_edge != edge and edges[root_edge, FIRST_SOCKET] == edges[edge, FIRST_SOCKET]:
                return True  # a block of the matrix may have only one shift
            # The edge itself leads to its check end, and the root's other edges leave its bit end.
            end_of_root_edge = _CHECK_END if root_edge == edge else _BIT_END
            if end_of_root_edge == end and budget > 0:
                _set_path(stack, height, root_edge, 0, 0)
                height += 1

        while height:
            height -= 1
            entering_edge = stack[height, _NEXT_EDGE]
            path_cost = stack[height, _PATH_COST]
            check_position = stack[height, _POSITION] - edges[entering_edge, SHIFT] + size
            first_socket = edges[entering_edge, FIRST_SOCKET]
            stop_socket = edges[entering_edge, STOP_SOCKET]
            search.counters[_STEPS] += 1 + (stop_socket - first_socket) // _SOCKETS_PER_STEP
            for socket in range(first_socket, stop_socket):
                leaving_edge = sockets[socket, EDGE]
                first_edge = sockets[socket, BIT_FIRST_EDGE]
                degree = sockets[socket, BIT_DEGREE]
                cost_with_bit = path_cost + search.bit_cost[measure, min(degree, _TOP_DEGREE)]
                if leaving_edge == entering_edge or cost_with_bit > budget:
                    continue
                position = (check_position + sockets[socket, SHIFT]) % size if size > 1 else 0
                bit = first_edge * size + position  # a group is named by its first edge
                row = _row_of_bit(visits, bit, this_search)
                if visits[row, _WRITTEN_BY] != this_search:
                    if free_rows == 0 or bit == root_first_edge * size:
                        continue
                    free_rows -= 1
                    visits[row, _WRITTEN_BY] = this_search
                    visits[row, _BIT] = bit
                    visits[row, _COST_FROM + _CHECK_END] = OUT_OF_REACH
                    visits[row, _COST_FROM + _BIT_END] = OUT_OF_REACH
                if (
                    end == _BIT_END
                    and visits[row, _COST_FROM + _CHECK_END] + cost_with_bit <= budget
                ):
                    return True
                if path_cost >= visits[row, _COST_FROM + end]:
                    continue
                visits[row, _COST_FROM + end] = path_cost
                if 2 * cost_with_bit <= budget:
                    for next_edge in range(first_edge, first_edge + degree):
                        if next_edge != leaving_edge and height < _STACK_ROWS:
                            _set_path(stack, height, next_edge, position, cost_with_bit)
                            height += 1
    return False


@inlined
def _row_of_bit(visits: np.ndarray, bit: int, this_search: int) -> int:
    """Return the hash table's row for this bit, or else the empty row where it belongs."""
    row = ((bit * _HASH_MULTIPLIER) >> _HASH_SHIFT) & (_TABLE_ROWS - 1)
    while visits[row, _WRITTEN_BY] == this_search and visits[row, _BIT] != bit:
        row = (row + 1) & (_TABLE_ROWS - 1)
    return row


@inlined
def _set_path(stack: np.ndarray, row: int, next_edge: int, position: int, cost: int) -> None:
    stack[row, _NEXT_EDGE] = next_edge
    stack[row, _POSITION] = position
    stack[row, _PATH_COST] = cost

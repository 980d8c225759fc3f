"""Version 1 of the drawing of graphs. Stored runs rest on it, so what it draws must never change.

Each edge takes a uniformly random free socket of a check, as in the model that density evolution
describes, and draws again if that would close

- a 4-cycle (never allowed);
- a cycle of degree-2 nodes, which is a codeword (avoided if they are fewer than the checks, so that
  they link the checks into a forest);
- one of the lightest cycles of degree-2 and degree-3 nodes, from which small stopping sets and
  trapping sets are made (avoided where possible, in the spirit of ACE conditioning).

When no free socket will do, the edge swaps with an earlier one: it takes that edge's check, and
that edge takes the free socket.

Plain twin: tests/codes/graphs/test_forest_sampling.py, which finds the cycles from the matrix.
"""

import math
from typing import NamedTuple

import numpy as np

from ...errors import InputError
from ...kernels.jit import entry, kernel
from ..degrees import Degrees
from ..graph import TannerGraph
from .node_counts import node_counts

# All of these were chosen by trial. The first four count the draws for one edge.
_ACCEPT_LIGHT_CYCLE_AFTER = 20
_SWAP_AFTER = 40
_ACCEPT_DEGREE_2_CYCLE_AFTER = 2_000
_GIVE_UP_AFTER = 100_000
# A path costs 1 for each degree-2 node and this for each degree-3 node, whose spare edge brings
# in information from outside.
_DEGREE_3_COST = 4
_LARGEST_BALL = 64  # a ball is the checks that the cheapest paths from some checks reach
_QUEUE_ROWS_PER_CHECK = 8  # of a ball
_SPLICE_DRAWS = 200  # in search of an edge of another tree

_NO_NODE = -1
# The indices of `queues[queue, row, column]`. A check is queued by the degree of the node before.
_VIA_DEGREE_2, _VIA_DEGREE_3 = range(2)
_CHECK, _PATH_COST = range(2)

_Index = int | np.int64


class _Draft(NamedTuple):
    """A graph in the making. Variable nodes get their edges in the order of their numbers."""

    first_edge: np.ndarray  # of each variable node, and one past the last
    node_of_edge: np.ndarray
    check_of_edge: np.ndarray  # for the placed edges; the entries after those are the free sockets
    neighbours: np.ndarray  # the variable nodes that have joined each check, check after check
    first_neighbour: np.ndarray  # where each check starts in `neighbours`
    neighbour_count: np.ndarray  # of each check, so far


def sample_forest(ensemble: Degrees, length: int, rng: np.random.Generator) -> TannerGraph:
    """Draw a graph with `length` variable nodes, or raise `InputError` if that is too short."""
    counts = node_counts(ensemble, length)
    order = _placing_order(list(counts.variable))
    degrees = np.repeat(order, [counts.variable[degree] for degree in order])
    check_degrees = np.repeat(list(counts.check), list(counts.check.values()))
    check_count = len(check_degrees)
    draft = _Draft(
        first_edge=np.append(0, np.cumsum(degrees)).astype(np.int32),
        node_of_edge=np.repeat(np.arange(length, dtype=np.int32), degrees),
        check_of_edge=np.repeat(np.arange(check_count, dtype=np.int32), check_degrees),
        neighbours=np.zeros(counts.edge_count, dtype=np.int32),
        first_neighbour=(np.cumsum(check_degrees) - check_degrees).astype(np.int32),
        neighbour_count=np.zeros(check_count, dtype=np.int32),
    )
    keep_forest = counts.variable.get(2, 0) < check_count
    # Two balls of this size overlap in about a fifth of the draws, at most.
    ball_size = min(math.isqrt(check_count) // 2, _LARGEST_BALL)
    if not _place_edges(draft, keep_forest, ball_size, rng):
        raise InputError(
            "length",
            f"{length:,} is too short to keep nodes of degree {max(order)} free of 4-cycles; "
            f"try {2 * length:,}, or lower degrees",
        )
    return TannerGraph(length, check_count, draft.node_of_edge, draft.check_of_edge)


def _placing_order(degrees: list[int]) -> list[int]:
    """Order the degrees: high ones are hardest to fit, and 3 must see where degree 2 went."""
    high = sorted((degree for degree in degrees if degree > 3), reverse=True)
    low = [degree for degree in (2, 3, 1) if degree in degrees]
    return high + low


@entry(allocates=True)
def _place_edges(
    draft: _Draft, keep_forest: bool, ball_size: int, rng: np.random.Generator
) -> bool:
    """Place every edge, and return whether that succeeded.

    With `keep_forest`, the degree-2 nodes form no cycle.
    """
    first_edge, check_of_edge = draft.first_edge, draft.check_of_edge
    edge_count = len(check_of_edge)
    check_count = len(draft.neighbour_count)
    # Sets are arrays of marks: an entry is in the set while it equals the set's current mark.
    near_node = np.full(len(first_edge), -1, np.int64)  # nodes that share a check with `node`
    near_partner = np.full(len(first_edge), -1, np.int64)  # and with `partner`
    in_ball = np.full(check_count, -1, np.int64)
    mark = 0
    queues = np.empty((2, _QUEUE_ROWS_PER_CHECK * (ball_size + 1), 2), np.int64)
    parents = np.arange(check_count)  # the trees that degree-2 nodes link the checks into
    first_degree_2_edge = -1

    for edge in range(edge_count):
        node = np.int64(draft.node_of_edge[edge])
        node_start = np.int64(first_edge[node])
        degree = _degree(draft, node)
        if edge == node_start:
            mark += 1
            node_mark = mark
        if degree == 2 and first_degree_2_edge < 0:
            first_degree_2_edge = edge
        joins_trees = keep_forest and degree == 2 and edge > node_start
        avoids_light_cycles = degree <= 3 and edge > node_start and not joins_trees
        mark += 1
        ball_mark = mark
        if avoids_light_cycles:
            _grow_ball(draft, node, node_start, edge, ball_size, queues, in_ball, mark, ball_mark)

        for draw in range(_GIVE_UP_AFTER + 1):
            if draw == _GIVE_UP_AFTER:
                return False

            # Draw a free socket. The edge is to take that, or else the socket of an earlier edge.
            free_socket = edge + int(rng.random() * (edge_count - edge))
            socket = free_socket
            swaps = bool(draw >= _SWAP_AFTER and draw % 2 == 1 and node_start > 0)
            if swaps:
                socket = int(rng.random() * node_start)
            # Drawing again would steer degree-2 nodes to the checks that have few of them, which
            # slows the start of decoding. So keep the socket, and splice in another tree.
            splices = (
                joins_trees
                and draw < _SWAP_AFTER
                and _in_one_tree(draft, parents, free_socket, node_start)
            )
            if splices:
                socket = _edge_of_other_tree(draft, parents, first_degree_2_edge, node_start, rng)
                swaps = True
            check = np.int64(check_of_edge[socket])
            free_check = np.int64(check_of_edge[free_socket])
            partner = np.int64(_NO_NODE)
            if swaps:
                partner = np.int64(draft.node_of_edge[socket])

            # Draw again if that closes a 4-cycle, a cycle of degree-2 nodes, or a light cycle.
            if _has_marked_neighbour(draft, check, partner, near_node, node_mark):
                continue
            if draw < _ACCEPT_DEGREE_2_CYCLE_AFTER:
                if joins_trees and _in_one_tree(draft, parents, socket, node_start):
                    continue
                if swaps and keep_forest and not splices and _degree(draft, partner) == 2:
                    continue
            mark += 1
            if avoids_light_cycles and draw < _ACCEPT_LIGHT_CYCLE_AFTER:
                stop = free_socket + 1
                balls_meet = _grow_ball(
                    draft, node, free_socket, stop, ball_size, queues, in_ball, mark, ball_mark
                )
                if balls_meet:
                    continue
            if swaps and not _try_to_move(draft, socket, free_check, near_partner, mark):
                continue

            # Place the edge. The free socket that stood at its index goes to the one used up.
            check_of_edge[free_socket] = check_of_edge[edge]
            check_of_edge[edge] = check
            _join(draft, check, node)
            # After a swap, the partner may have joined one of the node's earlier checks.
            first_changed = node_start if swaps else edge
            for placed in range(first_changed, edge + 1):
                _mark_neighbours(draft, np.int64(check_of_edge[placed]), near_node, node_mark)
            if joins_trees:
                node_root = _root(parents, np.int64(check_of_edge[node_start]))
                parents[_root(parents, check)] = node_root
            break
    return True


@kernel
def _try_to_move(draft: _Draft, edge: int, new_check: _Index, marks: np.ndarray, mark: int) -> bool:
    """Move a placed edge to another check, unless that closes a 4-cycle. Return success.

    `marks` has an entry for each variable node, and none of them may equal `mark` yet.
    """
    node = np.int64(draft.node_of_edge[edge])
    old_check = np.int64(draft.check_of_edge[edge])
    for other_edge in range(draft.first_edge[node], draft.first_edge[node + 1]):
        if other_edge != edge:
            _mark_neighbours(draft, np.int64(draft.check_of_edge[other_edge]), marks, mark)
    if new_check == old_check:
        return False
    if _has_marked_neighbour(draft, new_check, np.int64(_NO_NODE), marks, mark):
        return False
    _leave(draft, old_check, node)
    _join(draft, new_check, node)
    draft.check_of_edge[edge] = new_check
    return True


@kernel
def _grow_ball(
    draft: _Draft,
    node: _Index,
    first: _Index,
    stop: int,
    size: int,
    queues: np.ndarray,
    in_ball: np.ndarray,
    mark: int,
    other_mark: int,
) -> bool:
    """Mark the `size` checks nearest to `check_of_edge[first:stop]` in `in_ball`.

    Returns whether it met the ball that has `other_mark`, and then stops there. Paths run through
    the degree-2 and degree-3 nodes before `node`. With only two costs, a first-in first-out queue
    for each does the work of Dijkstra's heap.
    """
    head_2 = tail_2 = 0  # of the queue _VIA_DEGREE_2
    head_3 = tail_3 = 0  # of the queue _VIA_DEGREE_3
    for edge in range(first, stop):
        queues[_VIA_DEGREE_2, tail_2, _CHECK] = draft.check_of_edge[edge]
        queues[_VIA_DEGREE_2, tail_2, _PATH_COST] = 0
        tail_2 += 1
    while size > 0 and (head_2 < tail_2 or head_3 < tail_3):
        if head_3 == tail_3 or (
            head_2 < tail_2
            and queues[_VIA_DEGREE_2, head_2, _PATH_COST]
            <= queues[_VIA_DEGREE_3, head_3, _PATH_COST]
        ):
            check = queues[_VIA_DEGREE_2, head_2, _CHECK]
            cost = queues[_VIA_DEGREE_2, head_2, _PATH_COST]
            head_2 += 1
        else:
            check = queues[_VIA_DEGREE_3, head_3, _CHECK]
            cost = queues[_VIA_DEGREE_3, head_3, _PATH_COST]
            head_3 += 1
        if in_ball[check] == mark:
            continue
        if in_ball[check] == other_mark:
            return True
        in_ball[check] = mark
        size -= 1
        for place in range(draft.neighbour_count[check]):
            neighbour = draft.neighbours[draft.first_neighbour[check] + place]
            start = draft.first_edge[neighbour]
            degree = draft.first_edge[neighbour + 1] - start
            if neighbour == node or degree > 3:
                continue
            for edge in range(start, start + degree):
                next_check = draft.check_of_edge[edge]
                if next_check == check or max(tail_2, tail_3) == queues.shape[1]:
                    continue
                if degree == 2:
                    queues[_VIA_DEGREE_2, tail_2, _CHECK] = next_check
                    queues[_VIA_DEGREE_2, tail_2, _PATH_COST] = cost + 1
                    tail_2 += 1
                else:
                    queues[_VIA_DEGREE_3, tail_3, _CHECK] = next_check
                    queues[_VIA_DEGREE_3, tail_3, _PATH_COST] = cost + _DEGREE_3_COST
                    tail_3 += 1
    return False


@kernel
def _degree(draft: _Draft, node: _Index) -> int:
    return draft.first_edge[node + 1] - draft.first_edge[node]


@kernel
def _has_marked_neighbour(
    draft: _Draft, check: _Index, ignored: _Index, marks: np.ndarray, mark: int
) -> bool:
    """Return whether a marked variable node, other than `ignored`, is joined to the check."""
    for place in range(draft.neighbour_count[check]):
        neighbour = draft.neighbours[draft.first_neighbour[check] + place]
        if marks[neighbour] == mark and neighbour != ignored:
            return True
    return False


@kernel
def _mark_neighbours(draft: _Draft, check: _Index, marks: np.ndarray, mark: int) -> None:
    for place in range(draft.neighbour_count[check]):
        marks[draft.neighbours[draft.first_neighbour[check] + place]] = mark


@kernel
def _join(draft: _Draft, check: _Index, node: _Index) -> None:
    """Add the variable node to the check's neighbours."""
    draft.neighbours[draft.first_neighbour[check] + draft.neighbour_count[check]] = node
    draft.neighbour_count[check] += 1


@kernel
def _leave(draft: _Draft, check: _Index, node: _Index) -> None:
    """Remove the variable node from the check's neighbours, and put the last one in its place."""
    draft.neighbour_count[check] -= 1
    last = draft.first_neighbour[check] + draft.neighbour_count[check]
    for place in range(draft.first_neighbour[check], last):
        if draft.neighbours[place] == node:
            draft.neighbours[place] = draft.neighbours[last]


@kernel
def _edge_of_other_tree(
    draft: _Draft, parents: np.ndarray, first: int, stop: _Index, rng: np.random.Generator
) -> int:
    """Draw an edge from `first` to before `stop`, outside the tree of edge `stop` if one is hit."""
    for _ in range(_SPLICE_DRAWS):
        edge = first + int(rng.random() * (stop - first))
        if not _in_one_tree(draft, parents, edge, stop):
            break
    return edge


@kernel
def _in_one_tree(draft: _Draft, parents: np.ndarray, edge: _Index, other_edge: _Index) -> bool:
    """Return whether degree-2 nodes link the checks of two edges or free sockets."""
    root = _root(parents, np.int64(draft.check_of_edge[edge]))
    return root == _root(parents, np.int64(draft.check_of_edge[other_edge]))


@kernel
def _root(parents: np.ndarray, check: _Index) -> _Index:
    """Return the root of the check's tree, by union-find with path halving."""
    while parents[check] != check:
        parents[check] = parents[parents[check]]
        check = parents[check]
    return check

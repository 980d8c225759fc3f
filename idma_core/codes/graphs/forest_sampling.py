"""Version 1 of the drawing of graphs. Stored runs rest on it, so what it draws must never change.

Each edge takes a uniformly random free socket of a check, as in the model that density evolution
describes, and draws again if that would close

- a 4-cycle (never allowed);
- a cycle of degree-2 nodes, which is a codeword (avoided if they are fewer than the checks);
- one of the lightest cycles of degree-2 and degree-3 nodes, from which small stopping sets and
  trapping sets are made (avoided where possible, in the spirit of ACE conditioning).

When no free socket will do, the edge trades places with an earlier one.
"""

import math
from typing import NamedTuple

import numpy as np
from numba import njit

from ...errors import InputError
from ...kernels.jit import entry
from ..degrees import Degrees
from ..graph import TannerGraph
from .node_counts import node_counts

# The draws for one edge after which it accepts a light cycle, starts to trade, accepts a cycle
# of degree-2 nodes, and gives up.
_SETTLE_AFTER, _TRADE_AFTER, _CYCLE_AFTER, _GIVE_UP_AFTER = 20, 40, 2_000, 100_000
# A path costs 1 for each degree-2 node and this for each degree-3 node, whose spare edge brings
# in information from outside.
_DEGREE_3_COST = 4
_LARGEST_BALL = 64
_SPLICE_DRAWS = 200

_Index = int | np.int64


class _Draft(NamedTuple):
    """A graph in the making. Variable nodes get their edges in the order of their numbers."""

    first_edge: np.ndarray  # of each variable node, and one past the last
    owner: np.ndarray  # the variable node of each edge
    socket: np.ndarray  # the check of each placed edge; after those, the free sockets
    first_member: np.ndarray  # where each check's variable nodes start in `members`
    member_count: np.ndarray
    members: np.ndarray


def sample_forest(ensemble: Degrees, length: int, rng: np.random.Generator) -> TannerGraph:
    counts = node_counts(ensemble, length)
    # High degrees are the hardest to fit, and degree 3 must see where degree 2 went.
    order = sorted(counts.variable, key=lambda degree: ({2: 1, 3: 2, 1: 3}.get(degree, 0), -degree))
    degrees = np.repeat(order, [counts.variable[degree] for degree in order])
    check_degrees = np.repeat(list(counts.check), list(counts.check.values()))
    checks = len(check_degrees)
    draft = _Draft(
        first_edge=np.append(0, np.cumsum(degrees)).astype(np.int32),
        owner=np.repeat(np.arange(length, dtype=np.int32), degrees),
        socket=np.repeat(np.arange(checks, dtype=np.int32), check_degrees),
        first_member=(np.cumsum(check_degrees) - check_degrees).astype(np.int32),
        member_count=np.zeros(checks, dtype=np.int32),
        members=np.zeros(counts.edge_count, dtype=np.int32),
    )
    # Two balls of this size overlap in about a fifth of the draws, at most.
    ball = min(math.isqrt(checks) // 2, _LARGEST_BALL)
    if not _connect(draft, counts.variable.get(2, 0) < checks, ball, rng):
        raise InputError(
            "length",
            f"{length:,} is too short to keep nodes of degree {max(order)} free of 4-cycles; "
            f"try {2 * length:,}, or lower degrees",
        )
    return TannerGraph(length, checks, draft.owner, draft.socket)


@entry(allocates=True)
def _connect(draft: _Draft, forest: bool, ball: int, rng: np.random.Generator) -> bool:
    """Place every edge. With `forest`, the degree-2 nodes form no cycle."""
    first_edge, owner, socket = draft.first_edge, draft.owner, draft.socket
    edges, checks = len(socket), len(draft.member_count)
    # Sets are arrays of marks: an entry is in the set while it equals the set's current mark.
    near = np.full(len(first_edge), -1, np.int64)
    near_partner = np.full(len(first_edge), -1, np.int64)
    reached = np.full(checks, -1, np.int64)
    mark = 0
    queues = np.empty((2, 8 * ball + 8, 2), np.int64)
    tree, first_of_two = np.arange(checks), -1

    for edge in range(edges):
        node = np.int64(owner[edge])
        start = np.int64(first_edge[node])
        degree = first_edge[node + 1] - start
        if edge == start:
            mark += 1
            near_mark = mark
        if degree == 2 and first_of_two < 0:
            first_of_two = edge
        joins_trees = forest and degree == 2 and edge > start
        conditioned = degree <= 3 and edge > start and not joins_trees
        mark += 1
        ball_mark = mark
        if conditioned:
            _grow_ball(draft, node, start, edge, ball, queues, reached, ball_mark, ball_mark)

        for draw in range(_GIVE_UP_AFTER + 1):
            if draw == _GIVE_UP_AFTER:
                return False
            free = edge + int(rng.random() * (edges - edge))
            trade = bool(draw >= _TRADE_AFTER and draw % 2 == 1 and start > 0)
            taken = int(rng.random() * start) if trade else free
            # Drawing again would steer degree-2 nodes to the checks that have few of them, which
            # slows the start of decoding. So keep the socket, and splice in another tree.
            splice = (
                joins_trees
                and draw < _TRADE_AFTER
                and _root(tree, np.int64(socket[free])) == _root(tree, np.int64(socket[start]))
            )
            if splice:
                taken = _edge_of_other_tree(tree, socket, first_of_two, start, rng)
                trade = True
            check, spare = np.int64(socket[taken]), np.int64(socket[free])
            partner = np.int64(owner[taken]) if trade else np.int64(-1)
            if _touches(draft, check, partner, near, near_mark):
                continue
            if draw < _CYCLE_AFTER:
                if joins_trees and _root(tree, check) == _root(tree, np.int64(socket[start])):
                    continue
                if (
                    trade
                    and forest
                    and not splice
                    and first_edge[partner + 1] - first_edge[partner] == 2
                ):
                    continue
            mark += 1
            if conditioned and draw < _SETTLE_AFTER:
                hit = _grow_ball(
                    draft, node, free, free + 1, ball, queues, reached, mark, ball_mark
                )
                if hit:
                    continue
            if trade:
                for other in range(first_edge[partner], first_edge[partner + 1]):
                    if other != taken:
                        _mark_members(draft, np.int64(socket[other]), near_partner, mark)
                if check == spare or _touches(draft, spare, np.int64(-1), near_partner, mark):
                    continue
                _leave(draft, check, partner)
                _join(draft, spare, partner)
                socket[taken] = spare
            socket[free] = socket[edge]
            socket[edge] = check
            _join(draft, check, node)
            for own in range(start if trade else edge, edge + 1):
                _mark_members(draft, np.int64(socket[own]), near, near_mark)
            if joins_trees:
                tree[_root(tree, check)] = _root(tree, np.int64(socket[start]))
            break
    return True


@njit
def _grow_ball(
    draft: _Draft,
    node: _Index,
    first: _Index,
    last: int,
    size: int,
    queues: np.ndarray,
    reached: np.ndarray,
    mark: int,
    rival: int,
) -> bool:
    """Mark the `size` checks nearest to `socket[first:last]`; true on meeting the `rival` ball.

    Paths run through the degree-2 and degree-3 nodes before `node`. With only two costs, a
    first-in first-out queue for each does the work of Dijkstra's heap.
    """
    light_head = heavy_head = light_tail = heavy_tail = 0
    for edge in range(first, last):
        queues[0, light_tail, 0], queues[0, light_tail, 1] = draft.socket[edge], 0
        light_tail += 1
    while size > 0 and (light_head < light_tail or heavy_head < heavy_tail):
        if heavy_head == heavy_tail or (
            light_head < light_tail and queues[0, light_head, 1] <= queues[1, heavy_head, 1]
        ):
            check, cost = queues[0, light_head, 0], queues[0, light_head, 1]
            light_head += 1
        else:
            check, cost = queues[1, heavy_head, 0], queues[1, heavy_head, 1]
            heavy_head += 1
        if reached[check] == mark:
            continue
        if reached[check] == rival:
            return True
        reached[check] = mark
        size -= 1
        for place in range(draft.member_count[check]):
            member = draft.members[draft.first_member[check] + place]
            start, stop = draft.first_edge[member], draft.first_edge[member + 1]
            if member == node or stop - start > 3:
                continue
            for edge in range(start, stop):
                onward = draft.socket[edge]
                if onward == check or max(light_tail, heavy_tail) == queues.shape[1]:
                    continue
                if stop - start == 2:
                    queues[0, light_tail, 0], queues[0, light_tail, 1] = onward, cost + 1
                    light_tail += 1
                else:
                    queues[1, heavy_tail, 0] = onward
                    queues[1, heavy_tail, 1] = cost + _DEGREE_3_COST
                    heavy_tail += 1
    return False


@njit
def _touches(draft: _Draft, check: _Index, ignored: _Index, marks: np.ndarray, mark: int) -> bool:
    """Whether a marked variable node, other than `ignored`, is joined to the check."""
    for place in range(draft.member_count[check]):
        member = draft.members[draft.first_member[check] + place]
        if marks[member] == mark and member != ignored:
            return True
    return False


@njit
def _mark_members(draft: _Draft, check: _Index, marks: np.ndarray, mark: int) -> None:
    for place in range(draft.member_count[check]):
        marks[draft.members[draft.first_member[check] + place]] = mark


@njit
def _join(draft: _Draft, check: _Index, node: _Index) -> None:
    draft.members[draft.first_member[check] + draft.member_count[check]] = node
    draft.member_count[check] += 1


@njit
def _leave(draft: _Draft, check: _Index, node: _Index) -> None:
    draft.member_count[check] -= 1
    last = draft.first_member[check] + draft.member_count[check]
    for place in range(draft.first_member[check], last):
        if draft.members[place] == node:
            draft.members[place] = draft.members[last]


@njit
def _edge_of_other_tree(
    tree: np.ndarray, socket: np.ndarray, first: int, stop: _Index, rng: np.random.Generator
) -> int:
    """A random edge from `first` to `stop`, outside the tree of edge `stop` if one is found."""
    for _ in range(_SPLICE_DRAWS):
        edge = first + int(rng.random() * (stop - first))
        if _root(tree, np.int64(socket[edge])) != _root(tree, np.int64(socket[stop])):
            break
    return edge


@njit
def _root(tree: np.ndarray, check: _Index) -> _Index:
    """Union-find with path halving, over the checks that degree-2 nodes connect."""
    while tree[check] != check:
        tree[check] = tree[tree[check]]
        check = tree[check]
    return check

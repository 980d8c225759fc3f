"""Move the edges of a quasi-cyclic graph until it has no light cycle.

A cycle costs the sum of its bits' costs, and a bit costs more the more edges lead out of the cycle,
as in ACE conditioning (Tian, Jones, Villasenor and Wesel, 2004). Cheap cycles make up the small
stopping sets and trapping sets. An edge on one trades checks with another of its kind, and both
take new shifts, if that closes no such cycle. The bar then rises, until the work allowed is spent.
"""

from typing import NamedTuple

import numpy as np
from numba import njit

from ..kernels.lanes import ENTRY, KERNEL

_COST_BY_DEGREE = np.array([2, 2, 2, 4, 5, 6])
NO_4_CYCLES = 2 * int(_COST_BY_DEGREE[-1]) + 1  # the bar that no 4-cycle reaches
_HIGHEST_BAR, _TRIES, _STACK = 200, 40, 4096


class Wires(NamedTuple):
    """Nodes come in groups of `size`. Edge e joins bit i + `shift[e]` of its group to check i.

    A group of bits has the edges from its `first_edge`, and a group of checks those in `edge_at`
    from its `first_slot`. Edges may trade checks with the `peers` from `first_peer` to `last_peer`.
    """

    size: int
    bit: np.ndarray
    check: np.ndarray
    shift: np.ndarray
    slot: np.ndarray
    first_edge: np.ndarray
    first_slot: np.ndarray
    edge_at: np.ndarray
    cost: np.ndarray
    peers: np.ndarray
    first_peer: np.ndarray
    last_peer: np.ndarray


class Search(NamedTuple):
    """Working memory. `counters` are the present mark, the steps taken, and the random state."""

    marks: np.ndarray
    distances: np.ndarray
    stack: np.ndarray
    counters: np.ndarray


def wire(
    bit: np.ndarray, check: np.ndarray, shift: np.ndarray, kind: np.ndarray, size: int
) -> Wires:
    """From each edge's groups, its shift and its kind."""
    bit, check, shift, kind = np.array([bit, check, shift, kind])[
        :, np.argsort(bit, kind="stable")
    ].copy()
    edge_at, peers, degrees = np.argsort(check), np.argsort(kind), np.bincount(bit)
    return Wires(
        size,
        bit,
        check,
        shift,
        np.argsort(edge_at),
        np.append(0, np.cumsum(degrees)),
        np.append(0, np.cumsum(np.bincount(check))),
        edge_at,
        _COST_BY_DEGREE[np.minimum(degrees, len(_COST_BY_DEGREE) - 1)],
        peers,
        np.searchsorted(kind[peers], kind),
        np.searchsorted(kind[peers], kind, side="right"),
    )


def search_memory(wires: Wires, rng: np.random.Generator) -> Search:
    marks, distances = np.zeros((2, 2, len(wires.cost) * wires.size), np.int32)
    counters = np.array([0, 0, rng.integers(2**62)])
    return Search(marks, distances, np.zeros((_STACK, 3), np.int64), counters)


def condition(wires: Wires, search: Search, steps: int) -> int:
    """Returns the highest bar that nearly all edges clear. No edge stays parallel to another."""
    edges, bar = np.arange(len(wires.bit)), 1
    while move_edges(wires, search, edges, bar, False, 2**62):
        pass
    limit = search.counters[1] + steps
    for higher in range(5, _HIGHEST_BAR, 2):
        stuck = move_edges(wires, search, edges, higher, False, limit)
        if search.counters[1] >= limit or (stuck > len(edges) / 20 and higher > NO_4_CYCLES):
            break
        bar = higher if stuck <= len(edges) / 20 else bar
    return bar


@njit(**ENTRY)
def move_edges(
    wires: Wires, search: Search, edges: np.ndarray, bar: int, forced: bool, limit: int
) -> int:
    """Move those on a cycle that costs less than `bar`, or all if `forced`. Counts the stuck."""
    stuck = 0
    for edge in edges:
        if search.counters[1] >= limit:
            break
        if not (forced or _on_light_cycle(wires, search, edge, bar)):
            continue
        stuck += 1
        for _ in range(_TRIES):
            peers = wires.last_peer[edge] - wires.first_peer[edge]
            other = wires.peers[wires.first_peer[edge] + _below(search, peers)]
            shift, other_shift = wires.shift[edge], wires.shift[other]
            _trade(wires, edge, other, _below(search, wires.size), _below(search, wires.size))
            if not (
                _on_light_cycle(wires, search, edge, bar)
                or _on_light_cycle(wires, search, other, bar)
            ):
                stuck -= 1
                break
            _trade(wires, edge, other, shift, other_shift)
    return stuck


@njit(**KERNEL)
def _below(search: Search, count: int) -> int:
    """Knuth's linear congruential generator."""
    search.counters[2] = search.counters[2] * 6364136223846793005 + 1442695040888963407
    return (search.counters[2] >> 33 & 0x7FFFFFFF) * count >> 31


@njit(**KERNEL)
def _trade(wires: Wires, a: int, b: int, shift_a: int, shift_b: int) -> None:
    wires.check[a], wires.check[b] = wires.check[b], wires.check[a]
    wires.slot[a], wires.slot[b] = wires.slot[b], wires.slot[a]
    wires.edge_at[wires.slot[a]], wires.edge_at[wires.slot[b]] = a, b
    wires.shift[a], wires.shift[b] = shift_a, shift_b


@njit(**KERNEL)
def _on_light_cycle(wires: Wires, search: Search, edge: int, bar: int) -> bool:
    """Search half way from each end of the edge, and see whether the two meet at a bit."""
    size, group, stack = wires.size, wires.bit[edge], search.stack
    root, room = group * size, bar - 1 - wires.cost[group]
    search.counters[0] += 1
    mark = search.counters[0]
    for end in range(2):
        top = 0
        for own in range(wires.first_edge[group], wires.first_edge[group + 1]):
            if own != edge and (wires.check[own], wires.shift[own]) == (
                wires.check[edge],
                wires.shift[edge],
            ):
                return True
            if (own == edge) == (end == 0) and top < _STACK:
                stack[top, 0], stack[top, 1], stack[top, 2] = own, -wires.shift[own] % size, 0
                top += 1
        while top and room > 0:
            top -= 1
            entered, offset, distance = stack[top, 0], stack[top, 1], stack[top, 2]
            check = wires.check[entered]
            search.counters[1] += wires.first_slot[check + 1] - wires.first_slot[check]
            for slot in range(wires.first_slot[check], wires.first_slot[check + 1]):
                onward = wires.edge_at[slot]
                reached, turn = wires.bit[onward], offset + wires.shift[onward]
                turn -= size if turn >= size else 0
                bit, beyond = reached * size + turn, distance + wires.cost[reached]
                if onward == entered or bit == root or beyond > room:
                    continue
                if search.marks[end, bit] == mark and search.distances[end, bit] <= distance:
                    continue
                if (
                    end
                    and search.marks[0, bit] == mark
                    and search.distances[0, bit] + beyond <= room
                ):
                    return True
                search.marks[end, bit], search.distances[end, bit] = mark, distance
                if 2 * beyond <= room:
                    for out in range(wires.first_edge[reached], wires.first_edge[reached + 1]):
                        if out != onward and top < _STACK:
                            back = turn - wires.shift[out]
                            stack[top, 0], stack[top, 2] = out, beyond
                            stack[top, 1] = back + size if back < 0 else back
                            top += 1
    return False

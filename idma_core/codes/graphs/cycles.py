"""Move the edges of a graph, quasi-cyclic or not, until it has no light cycle.

A cycle costs the sum of its bits' costs, and a bit costs more the more edges lead out of the cycle,
as in ACE conditioning (Tian, Jones, Villasenor and Wesel, 2004). Cheap cycles make up the small
stopping sets and trapping sets. An edge on one trades checks with another of its kind, and both
take new shifts, if that closes no such cycle.

There are three measures, each with a bar that a cycle must reach.
"""

from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

import numpy as np

from ...kernels.jit import entry, kernel
from ..graph import TannerGraph
from ..method import Method
from .base_graph import expand

# The measures: the number of bits; their cost by degree; and their number, if all have degree 2.
LENGTH, WEIGHT, CHAIN = range(3)
FORCED = -1
NO_4_CYCLES = 3
OUT_OF_REACH = 30_000  # the cost of a bit that a measure never follows
_TRIES, _STACK, _TABLE = 40, 4096, 1 << 13
_DEGREES = 6  # from this degree on, bits cost the same
_EDGE, _FIRST, _DEGREE, _SHIFT = range(4)
_SLOT, _START, _STOP = range(3)

_Index = int | np.int64


class Wires(NamedTuple):
    """Nodes come in groups of `size`. Edge e joins bit i + `shift[e]` of its group to check i.

    A search costs what it takes to fetch from memory, so what it needs is kept side by side. The
    `sockets` are in the order of the checks, and hold an edge, its bit's first edge and degree, and
    its shift. The `ends` of an edge hold its socket, the range of its check's, and its shift.
    An edge may trade checks with those of its `kind`, which are the `peers` from `first_peer`.
    """

    size: int
    sockets: np.ndarray
    ends: np.ndarray
    cost: np.ndarray  # [measure, degree]
    kind: np.ndarray
    peers: np.ndarray
    first_peer: np.ndarray
    bit: np.ndarray  # the group of each edge
    check_at: np.ndarray  # and of each socket

    @property
    def check(self) -> np.ndarray:
        return self.check_at[self.ends[:, _SLOT]]

    @property
    def shift(self) -> np.ndarray:
        return self.ends[:, _SHIFT].copy()

    def graph(self) -> TannerGraph:
        shape = int(self.check_at[-1]) + 1, int(self.bit[-1]) + 1
        return expand(self.check, self.bit, self.shift, self.size, shape)


class Search(NamedTuple):
    """The `bars`, and working memory. `counters` are a mark, the steps taken and a random state."""

    bars: np.ndarray
    visits: np.ndarray  # a hash table of rows (mark, bit, its distance from each end)
    stack: np.ndarray
    counters: np.ndarray


def wire(
    bit: np.ndarray,
    check: np.ndarray,
    shift: np.ndarray,
    kind: np.ndarray,
    size: int,
    costs: Sequence[int],
    method: Method,
) -> Wires:
    """From each edge's groups, shift and kind, in the order of the bits.

    `costs` are the weights of bits of degree 2, 3 and so on; the last holds for higher ones too.
    """

    def starts(labels: np.ndarray) -> np.ndarray:
        return np.append(0, np.cumsum(np.bincount(labels))).astype(np.int32)

    edges, firsts, slots = np.arange(len(bit)), starts(bit), starts(check)
    edge_at = np.argsort(check, stable=not method.depends_on_processor)
    degree = np.arange(_DEGREES + 1)
    sockets = np.column_stack([edges, firsts[bit], np.diff(firsts)[bit], shift])[edge_at]
    ends = np.column_stack([edges, slots[check], slots[check + 1], shift])
    ends[edge_at, _SLOT] = edges
    weights = np.array(costs)[np.clip(degree - 2, 0, len(costs) - 1)]
    cost = np.array([degree * 0 + 1, weights, np.where(degree == 2, 1, OUT_OF_REACH)])
    parts = (
        sockets,
        ends,
        cost,
        kind,
        np.argsort(kind, kind="stable"),
        starts(kind),
        bit,
        check[edge_at],
    )
    return Wires._make([size, *(np.ascontiguousarray(part, np.int32) for part in parts)])


def search_memory(rng: np.random.Generator) -> Search:
    visits, stack = np.zeros((_TABLE, 4), np.int32), np.zeros((_STACK, 3), np.int64)
    return Search(np.zeros(3, np.int64), visits, stack, np.array([0, 0, rng.integers(2**62)]))


def clear(wires: Wires, search: Search, edges: np.ndarray, steps: int) -> bool:
    """Whether, within so many steps, all of these `edges` got off the cycles that are too short."""
    edges, limit = edges.astype(np.int32), search.counters[1] + steps
    while len(edges) and search.counters[1] < limit:
        edges = edges[: move_edges(wires, search, edges, LENGTH, limit)]
    return bool(search.counters[1] < limit)


def raise_bar(
    wires: Wires,
    search: Search,
    measure: int,
    suspects: Callable[[], np.ndarray],
    bars: Iterable[int],
    steps: int,
    moves: float,
) -> None:
    """Go through the `bars`, within so many steps and moves, while most edges clear them.

    `suspects` gives an edge of every cycle that counts. It is asked again once any have moved.
    """
    counters, last, moved, edges = search.counters, 0, 0, suspects()
    limit = counters[1] + steps
    for bar in bars:
        started, cleared, before = counters[1], search.bars[measure], wires.check
        if started + last > limit or moved > 2 * moves:
            break
        search.bars[measure] = bar
        if move_edges(wires, search, edges.astype(np.int32), measure, limit) > len(edges) / 20:
            search.bars[measure] = cleared
            break
        if changed := np.count_nonzero(wires.check != before):
            moved, edges = moved + int(changed), suspects()
        last = counters[1] - started


@entry
def move_edges(wires: Wires, search: Search, edges: np.ndarray, measure: int, limit: int) -> int:
    """Move those on a cycle that is light by the `measure`, or all if `FORCED`.

    Counts the stuck, and lists them first.
    """
    stuck = 0
    for edge in edges:
        a = np.int64(edge)
        if search.counters[1] >= limit:
            break
        if measure != FORCED and not _on_light_cycle(wires, search, a, measure):
            continue
        edges[stuck], stuck = edge, stuck + 1
        first, stop = wires.first_peer[wires.kind[a]], wires.first_peer[wires.kind[a] + 1]
        for _ in range(_TRIES):
            b, fits = np.int64(wires.peers[first + _below(search, stop - first)]), True
            shift_a, shift_b = np.int64(wires.ends[a, _SHIFT]), np.int64(wires.ends[b, _SHIFT])
            _trade(wires, a, b, _below(search, wires.size), _below(search, wires.size))
            for turn in range(2 * len(search.bars)):
                fits = fits and not _on_light_cycle(wires, search, b if turn & 1 else a, turn >> 1)
            if fits:
                stuck -= 1
                break
            _trade(wires, a, b, shift_a, shift_b)
    return stuck


@entry
def mark_4_cycles(wires: Wires, seen: np.ndarray, marked: np.ndarray) -> None:
    """Mark an edge of each, and of each parallel pair, in one pass. The groups have one node."""
    for edge in range(len(marked)):
        own = wires.sockets[wires.ends[edge, _SLOT], _FIRST]
        for slot in range(wires.ends[edge, _START], wires.ends[edge, _STOP]):
            if wires.sockets[slot, _EDGE] != edge:
                other = wires.sockets[slot, _FIRST]
                marked[edge] |= other == own or seen[other] == own
                seen[other] = own


@kernel
def _below(search: Search, count: int) -> int:
    """Knuth's linear congruential generator."""
    search.counters[2] = search.counters[2] * 6364136223846793005 + 1442695040888963407
    return (search.counters[2] >> 33 & 0x7FFFFFFF) * count >> 31


@kernel
def _trade(wires: Wires, a: _Index, b: _Index, shift_a: _Index, shift_b: _Index) -> None:
    sockets, ends = wires.sockets, wires.ends
    one, other = ends[a, _SLOT], ends[b, _SLOT]
    for i in range(3):
        sockets[one, i], sockets[other, i] = sockets[other, i], sockets[one, i]
        ends[a, i], ends[b, i] = ends[b, i], ends[a, i]
    ends[a, _SHIFT] = sockets[other, _SHIFT] = shift_a
    ends[b, _SHIFT] = sockets[one, _SHIFT] = shift_b


@kernel
def _on_light_cycle(wires: Wires, search: Search, edge: _Index, measure: int) -> bool:
    """Search half way from each end of the edge, and see if the two meet at a bit.

    A search that fills half its table goes no further.
    """
    size, sockets, ends, stack, visits = (
        wires.size,
        wires.sockets,
        wires.ends,
        search.stack,
        search.visits,
    )
    root, degree = sockets[ends[edge, _SLOT], _FIRST], sockets[ends[edge, _SLOT], _DEGREE]
    room = search.bars[measure] - 1 - wires.cost[measure, min(degree, _DEGREES)]
    search.counters[0] += 1
    search.counters[1] += 1
    mark, free = search.counters[0], _TABLE // 2
    for end in range(2):
        top = 0
        for own in range(root, root + degree):
            if own != edge and ends[own, _START] == ends[edge, _START]:  # one shift for a block
                return True
            if (own == edge) == (end == 0) and room > 0:
                stack[top, 0], stack[top, 1], stack[top, 2] = own, 0, 0
                top += 1
        while top:
            top -= 1
            entered, distance = stack[top, 0], stack[top, 2]
            offset = stack[top, 1] - ends[entered, _SHIFT] + size
            search.counters[1] += 1 + (ends[entered, _STOP] - ends[entered, _START]) // 8
            for slot in range(ends[entered, _START], ends[entered, _STOP]):
                onward, first, edges = (
                    sockets[slot, _EDGE],
                    sockets[slot, _FIRST],
                    sockets[slot, _DEGREE],
                )
                beyond = distance + wires.cost[measure, min(edges, _DEGREES)]
                if onward == entered or beyond > room:
                    continue
                node = (offset + sockets[slot, _SHIFT]) % size if size > 1 else 0
                bit = first * size + node
                at = bit * 2654435761 >> 12 & _TABLE - 1
                while visits[at, 0] == mark and visits[at, 1] != bit:
                    at = at + 1 & _TABLE - 1
                if visits[at, 0] != mark:
                    if free == 0 or bit == root * size:
                        continue
                    visits[at, 0], visits[at, 1], free = mark, bit, free - 1
                    visits[at, 2] = visits[at, 3] = OUT_OF_REACH
                if end and visits[at, 2] + beyond <= room:
                    return True
                if distance < visits[at, 2 + end]:
                    visits[at, 2 + end] = distance
                    for out in range(first, first + edges if 2 * beyond <= room else first):
                        if out != onward and top < _STACK:
                            stack[top, 0], stack[top, 1], stack[top, 2] = out, node, beyond
                            top += 1
    return False

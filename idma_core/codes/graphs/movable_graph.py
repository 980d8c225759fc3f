"""A Tanner graph, quasi-cyclic or not, in a form in which two edges can cheaply swap checks.

Bits and checks come in groups as large as a circulant, and one edge here stands for a whole
circulant: it joins bit (i + shift) mod size of its bit group to check i of its check group. With
circulants of size 1, that is any graph.

Edges are numbered in the order of their bits. A check has a *socket* for each of its edges, and the
sockets are numbered in the order of their checks. A search costs what it takes to fetch from
memory, so what it needs of an edge, or of a socket, is kept side by side in one row.
"""

from typing import NamedTuple

import numpy as np

from ...kernels.jit import entry, inlined, kernel
from ..graph import TannerGraph
from ..method import Method
from .base_graph import expand

# The columns of `MovableGraph.edges`: the edge's socket, and the range of its check's sockets.
SOCKET, FIRST_SOCKET, STOP_SOCKET = range(3)
# The columns of `MovableGraph.sockets`: the socket's edge, and its bit's first edge and degree.
EDGE, BIT_FIRST_EDGE, BIT_DEGREE = range(3)
SHIFT = 3  # the last column of both

Index = int | np.int64


class MovableGraph(NamedTuple):
    """Only `edges` and `sockets` change.

    An edge may swap checks with the edges of its own *type*, such as those that come from the same
    entry of a protograph.
    """

    circulant_size: int
    edges: np.ndarray  # [edge, column]
    sockets: np.ndarray  # [socket, column]
    type_of_edge: np.ndarray
    edges_by_type: np.ndarray
    first_of_type: np.ndarray  # where each type starts in `edges_by_type`, and where the last ends
    bit_of_edge: np.ndarray
    check_of_socket: np.ndarray

    @property
    def check_of_edge(self) -> np.ndarray:
        return self.check_of_socket[self.edges[:, SOCKET]]

    @property
    def check_groups(self) -> int:
        return int(self.check_of_socket[-1]) + 1

    def snapshot(self) -> "MovableGraph":
        """Return a copy that later swaps do not change."""
        return self._replace(edges=self.edges.copy(), sockets=self.sockets.copy())

    def graph(self) -> TannerGraph:
        """Return the Tanner graph, with every circulant written out."""
        shape = self.check_groups, int(self.bit_of_edge[-1]) + 1
        shifts = self.edges[:, SHIFT]
        return expand(self.check_of_edge, self.bit_of_edge, shifts, self.circulant_size, shape)


def movable_graph(
    bits: np.ndarray,
    checks: np.ndarray,
    shifts: np.ndarray,
    types: np.ndarray,
    circulant_size: int,
    method: Method,
) -> MovableGraph:
    """Build the graph from each edge's bit group, check group, shift and type. `bits` ascends."""
    edge_numbers = np.arange(len(bits))
    first_edge = _first_of_each(bits)
    first_socket = _first_of_each(checks)
    # For runs that early releases stored, the `method` asks for the unstable sort that they used.
    edge_of_socket = np.argsort(checks, stable=not method.depends_on_processor)
    socket_of_edge = np.empty_like(edge_numbers)
    socket_of_edge[edge_of_socket] = edge_numbers

    edges = np.column_stack(
        [socket_of_edge, first_socket[checks], first_socket[checks + 1], shifts]
    )
    bit_degrees = np.diff(first_edge)[bits]
    sockets = np.column_stack([edge_numbers, first_edge[bits], bit_degrees, shifts])
    return MovableGraph(
        circulant_size=circulant_size,
        edges=_as_int32(edges),
        sockets=_as_int32(sockets[edge_of_socket]),
        type_of_edge=_as_int32(types),
        edges_by_type=_as_int32(np.argsort(types, kind="stable")),
        first_of_type=_first_of_each(types),
        bit_of_edge=_as_int32(bits),
        check_of_socket=_as_int32(checks[edge_of_socket]),
    )


def _first_of_each(labels: np.ndarray) -> np.ndarray:
    """Return where each label would start if they were sorted, and where the last would end."""
    return _as_int32(np.append(0, np.cumsum(np.bincount(labels))))


def _as_int32(values: np.ndarray) -> np.ndarray:
    return np.ascontiguousarray(values, np.int32)


@kernel
def swap_checks(
    graph: MovableGraph, edge: Index, partner: Index, edge_shift: Index, partner_shift: Index
) -> None:
    """Move each of two edges into the other's socket, and give them these shifts."""
    edges, sockets = graph.edges, graph.sockets
    old_socket = edges[edge, SOCKET]
    new_socket = edges[partner, SOCKET]
    for column in range(SHIFT):
        _swap_rows(sockets, old_socket, new_socket, column)
        _swap_rows(edges, edge, partner, column)
    edges[edge, SHIFT] = edge_shift
    sockets[new_socket, SHIFT] = edge_shift
    edges[partner, SHIFT] = partner_shift
    sockets[old_socket, SHIFT] = partner_shift


@inlined
def _swap_rows(table: np.ndarray, row: Index, other_row: Index, column: int) -> None:
    table[row, column], table[other_row, column] = table[other_row, column], table[row, column]


def edges_on_4_cycles(graph: MovableGraph) -> np.ndarray:
    """Return an edge of each 4-cycle and of each parallel pair. The circulants must have size 1."""
    edge_count = len(graph.edges)
    marked = np.zeros(edge_count, bool)
    _mark_4_cycles(graph, np.full(edge_count, -1, np.int32), marked)
    return np.flatnonzero(marked)


@entry
def _mark_4_cycles(graph: MovableGraph, reached_from: np.ndarray, marked: np.ndarray) -> None:
    """Mark, in one pass, each edge through whose check a bit meets itself, or another bit again.

    A bit is named by its first edge. `reached_from` starts as −1, and keeps for each bit the last
    bit that met it. Plain twin: the test `test_requested_degrees_and_no_four_cycles`.
    """
    edges, sockets = graph.edges, graph.sockets
    for edge in range(len(marked)):
        bit = sockets[edges[edge, SOCKET], BIT_FIRST_EDGE]
        for socket in range(edges[edge, FIRST_SOCKET], edges[edge, STOP_SOCKET]):
            if sockets[socket, EDGE] != edge:
                neighbour = sockets[socket, BIT_FIRST_EDGE]
                marked[edge] |= neighbour == bit or reached_from[neighbour] == bit
                reached_from[neighbour] = bit

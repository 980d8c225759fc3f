"""Reorders a matrix so that its last m columns are invertible, as other tools' encoders need.

A quasi-cyclic matrix is reordered in whole circulants where possible, so that it stays so. Its last
columns can only be invertible if their pattern of circulants is, over GF(2), and then they often
are. So such patterns are drawn until one works.
"""

from contextlib import suppress

import numpy as np

from ...codes.encoding.matrix_encoder import Encoder, rows_of
from ...codes.encoding.triangulation import eliminate
from ...codes.graph import TannerGraph
from ...codes.graphs.redundancy import without_rows
from ...codes.kinds.matrix_code import MatrixCode, graph_rank
from ...errors import InputError

_DRAWS = 30  # of patterns, and of rows to leave out; chosen by trial


def with_parity_last(code: MatrixCode, circulant_size: int, rng: np.random.Generator) -> MatrixCode:
    """The same code with the message on its first columns, and without dependent rows."""
    graph = _independent_rows(code.graph, rng)
    is_parity = None
    if graph is code.graph and circulant_size > 1:
        is_parity = _parity_circulants(graph, circulant_size, rng)
    if is_parity is None:
        last = np.arange(graph.length) >= graph.length - graph.check_count
        # The encoder takes the bits that `parity` marks if it can, and otherwise chooses its own.
        is_parity = ~Encoder(rows_of(graph), parity=last).carries_message
    order = np.argsort(is_parity, stable=True)
    reordered = TannerGraph.from_matrix(graph.matrix()[:, order])
    with suppress(InputError):  # its punctured columns would be too scattered for a file
        return MatrixCode.from_copies(reordered, code.copies[order], code.name)
    return code


def _independent_rows(graph: TannerGraph, rng: np.random.Generator) -> TannerGraph:
    """The graph without rows that others imply. A row with a bit of its own is never one."""
    rank = graph_rank(graph)
    for _ in range(_DRAWS * (graph.check_count - rank)):
        if graph.check_count == rank:
            break
        has_own_bit = graph.checks[graph.variable_degrees[graph.variables] == 1]
        row = rng.choice(np.setdiff1d(np.arange(graph.check_count), has_own_bit))
        fewer = without_rows(graph, np.arange(graph.check_count) == row)
        if graph_rank(fewer) == rank:
            graph = fewer
    return graph


def _parity_circulants(
    graph: TannerGraph, size: int, rng: np.random.Generator
) -> np.ndarray | None:
    """Mark whole groups of `size` bits that can be the parity bits; `None` if none were found."""
    rows, columns = graph.check_count // size, graph.length // size
    ones = np.zeros((rows, columns + -columns % 64), np.int64)  # in whole words of 64 bits
    np.add.at(ones, (graph.checks // size, graph.variables // size), 1)
    pattern = np.packbits(ones // size % 2, axis=1, bitorder="little").view(np.uint64)
    has_degree_1 = graph.variable_degrees[::size] == 1
    preference = np.arange(columns, dtype=float)  # at first, the columns that are last already
    for _ in range(_DRAWS):
        order = np.lexsort((preference, has_degree_1))[::-1].copy()
        pivots = np.empty(rows, np.int64)
        rank = eliminate(pattern.copy(), order, pivots)  # fills `pivots` with independent columns
        if rank < rows:
            return None
        is_parity = np.isin(np.arange(columns), pivots).repeat(size)
        if (Encoder(rows_of(graph), parity=is_parity).carries_message != is_parity).all():
            return is_parity
        preference = rng.random(columns)
    return None

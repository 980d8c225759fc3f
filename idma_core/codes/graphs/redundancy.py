"""Rows of a parity-check matrix that may add nothing to the others."""

import numpy as np
from numpy.typing import NDArray

from ..graph import TannerGraph

_MOST_PAIRS = 5_000_000


def repeated_rows(graph: TannerGraph) -> NDArray[np.bool_]:
    """Marks those that are empty, or equal to an earlier one."""
    marks = np.random.default_rng(0).integers(2**42, size=(2, graph.length))
    sums = [np.bincount(graph.checks, own[graph.variables], graph.check_count) for own in marks]
    repeated = np.ones(graph.check_count, bool)
    repeated[np.unique(sums[0] + 1j * sums[1], return_index=True)[1]] = False
    return repeated | (graph.check_degrees == 0)


def overlapping_rows(graph: TannerGraph) -> NDArray[np.bool_]:
    """Also marks those that have most of the bits of a lighter row, as a sum of rows does."""
    marked, weights = repeated_rows(graph), graph.check_degrees
    if (graph.variable_degrees**2).sum() <= _MOST_PAIRS:
        matrix = graph.matrix().astype(np.int32)
        shared = (matrix @ matrix.T).tocoo()
        lighter = weights[shared.col]
        marked[shared.row[(weights[shared.row] > lighter) & (2 * shared.data > lighter)]] = True
    return marked


def without_rows(graph: TannerGraph, marked: NDArray[np.bool_]) -> TannerGraph:
    return TannerGraph.from_matrix(graph.matrix()[np.flatnonzero(~marked)])

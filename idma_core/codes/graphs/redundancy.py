"""Find the rows of a parity-check matrix that may add nothing to the others."""

import numpy as np
from numpy.typing import NDArray

from ..graph import TannerGraph

_MOST_PAIRS = 5_000_000  # of edges at one bit; it bounds the cost of H·Hᵀ, and was chosen by trial
_HASH_RANGE = 2**42  # a sum of up to 2^11 such integers is exact in float64


def repeated_rows(graph: TannerGraph) -> NDArray[np.bool_]:
    """Mark the rows that are empty, or equal to an earlier one."""
    # A row's fingerprint is two sums of random integers over its bits, as one complex number.
    bit_hashes = np.random.default_rng(0).integers(_HASH_RANGE, size=(2, graph.length))
    real, imaginary = (
        np.bincount(graph.checks, hashes[graph.variables], graph.check_count)
        for hashes in bit_hashes
    )
    _, first_occurrences = np.unique(real + 1j * imaginary, return_index=True)
    repeated = np.ones(graph.check_count, bool)
    repeated[first_occurrences] = False
    return repeated | (graph.check_degrees == 0)


def overlapping_rows(graph: TannerGraph) -> NDArray[np.bool_]:
    """Mark the `repeated_rows`, and those with most of the bits of a lighter row.

    A sum of sparse rows has most of the bits of each. In a matrix that is too dense to compare its
    rows, only the repeated ones are marked.
    """
    marked = repeated_rows(graph)
    if (graph.variable_degrees**2).sum() > _MOST_PAIRS:
        return marked
    matrix = graph.matrix().astype(np.int32)
    overlaps = (matrix @ matrix.T).tocoo()
    weights = graph.check_degrees
    other_is_lighter = weights[overlaps.col] < weights[overlaps.row]
    has_most_of_other = 2 * overlaps.data > weights[overlaps.col]
    marked[overlaps.row[other_is_lighter & has_most_of_other]] = True
    return marked


def without_rows(graph: TannerGraph, marked: NDArray[np.bool_]) -> TannerGraph:
    """Return the graph of the rows that are not `marked`."""
    return TannerGraph.from_matrix(graph.matrix()[np.flatnonzero(~marked)])

"""Finds the edges of a graph code whose check messages are 0 at every SNR.

Such an edge is *silent*: peeling never brings a value on it, when only the punctured bits are
erased. In a stopping set, a rounding error on these edges would grow until the code seemed to
decode, so both models hold them at 0.

A class of nodes has an *entry* for each edge type that it meets. Those of class c run from
`side.first[c]` to `side.first[c + 1]`.
"""

import numpy as np

from ..codes.edge_types import EdgeTypes, Side

_ROUNDING = 1e-9  # of a sum of shares


def silent_types(types: EdgeTypes) -> np.ndarray:
    """Return a boolean for each edge type, which says whether it is silent."""
    variables, checks, count = types.variables, types.checks, len(types.edges)
    is_sent = np.repeat(types.copies > 0, np.diff(variables.first))
    check_speaks = np.zeros(count, bool)  # on each edge type
    while True:
        bit_is_silent = ~is_sent & (_other_edges(variables, check_speaks) == 0)
        silent_share = np.bincount(variables.edge_type, variables.share * bit_is_silent, count)
        knows_the_others = _other_edges(checks, silent_share > 1 - _ROUNDING) == 0
        speaks_next = np.isin(np.arange(count), checks.edge_type[knows_the_others])
        if np.array_equal(speaks_next, check_speaks):
            return ~check_speaks
        check_speaks = speaks_next


def without_silent_edges(types: EdgeTypes) -> EdgeTypes:
    """Return the graph in which no bit counts its silent edges."""
    variables = types.variables
    edges = np.where(silent_types(types)[variables.edge_type], 0, variables.edges)
    return types._replace(variables=variables._replace(edges=edges))


def unheard_fraction(types: EdgeTypes) -> float:
    """Return the fraction of the bits that are punctured, and count no edge."""
    edges_by_class = _sum_by_class(types.variables, types.variables.edges)
    return float(types.nodes[(types.copies == 0) & (edges_by_class == 0)].sum())


def _other_edges(side: Side, is_marked: np.ndarray) -> np.ndarray:
    """For an edge of each of the side's entries, its node's other edges whose type `is_marked`."""
    own = is_marked[side.edge_type].astype(np.int64)
    return np.repeat(_sum_by_class(side, side.edges * own), np.diff(side.first)) - own


def _sum_by_class(side: Side, by_entry: np.ndarray) -> np.ndarray:
    return np.diff(np.append(0, np.cumsum(by_entry))[side.first])

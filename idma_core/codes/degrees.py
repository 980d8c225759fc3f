"""The degree distributions of a Tanner graph, in the edge perspective."""

from collections.abc import Mapping

import numpy as np
from numpy.typing import NDArray

from ..model import Model, Number
from .edge_types import EdgeTypes, Side

MAX_DEGREE = 1000


class Degrees(Model):
    """`variable[i]` is λ_i and `check[j]` is η_j: the fraction of edges at nodes of that degree.

    Keys are node degrees, so λ_i multiplies x^(i−1). Fractions may miss a sum of 1 by rounding; the
    array properties are renormalised. With puncturing or dependent rows, a code's degrees need not
    suggest its rate. The keys must ascend, which this class does not check.
    """

    variable: Mapping[int, Number]
    check: Mapping[int, Number]

    @property
    def variable_degrees(self) -> NDArray[np.int64]:
        """The variable degrees in use, ascending."""
        return _degrees(self.variable)

    @property
    def variable_fractions(self) -> NDArray[np.float64]:
        """λ_i for each of `variable_degrees`."""
        return _fractions(self.variable)

    @property
    def node_fractions(self) -> NDArray[np.float64]:
        """Λ_i, the fraction of variable nodes, for each of `variable_degrees`."""
        nodes = self.variable_fractions / self.variable_degrees
        return nodes / nodes.sum()

    @property
    def check_degrees(self) -> NDArray[np.int64]:
        """The check degrees in use, ascending."""
        return _degrees(self.check)

    @property
    def check_fractions(self) -> NDArray[np.float64]:
        """η_j for each of `check_degrees`."""
        return _fractions(self.check)

    @property
    def rate(self) -> float:
        """The design rate 1 − Σ(η_j/j) / Σ(λ_i/i), in information bits per code bit."""
        return 1 - _nodes_per_edge(self.check) / _nodes_per_edge(self.variable)


def degrees_of(types: EdgeTypes) -> Degrees | None:
    """The degrees of a graph with these edge types; `None` if it has no edge."""

    def fractions(side: Side) -> dict[int, float]:
        # A side has an entry for each class of nodes and type of edge: how many such `edges` a node
        # has, and the class's `share` of that type. `types.edges` is each type's share of all.
        class_of_entry = np.repeat(np.arange(len(side.first) - 1), np.diff(side.first))
        degrees = np.bincount(class_of_entry, side.edges).astype(int)[class_of_entry]
        shares = np.bincount(degrees, side.share * types.edges[side.edge_type])
        return {int(d): float(shares[d] / shares.sum()) for d in np.flatnonzero(shares)}

    if not len(types.edges):
        return None
    return Degrees(variable=fractions(types.variables), check=fractions(types.checks))


def _nodes_per_edge(fractions: Mapping[int, float]) -> float:
    return sum(share / degree for degree, share in fractions.items()) / sum(fractions.values())


def _degrees(fractions: Mapping[int, float]) -> NDArray[np.int64]:
    return np.array([degree for degree, share in fractions.items() if share > 0], dtype=np.int64)


def _fractions(fractions: Mapping[int, float]) -> NDArray[np.float64]:
    shares = np.array([share for share in fractions.values() if share > 0], dtype=np.float64)
    return shares / shares.sum()

"""A code as a multi-edge-type ensemble (Richardson and Urbanke, Modern Coding Theory, ch. 7).

Standards place punctured and degree-1 bits with care, and a random graph of the same degrees does
not decode at all. Colour refinement sorts a matrix's nodes into classes that look alike to belief
propagation, which recovers the protograph of a quasi-cyclic code. A matrix with no such pattern
gets a single edge type. Cost: a few sorts of the edges.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ..theory.arrays import Floats
from .graph import TannerGraph

MAX_TYPES = 400  # a graph with more is taken to have no pattern; chosen by trial
_HASH_RANGE = 2**42  # a sum of up to 2^11 such integers is exact in float64


class Side(NamedTuple):
    """The classes of variable nodes, or of check nodes, and the edges that their nodes have.

    Entries `first[c]` to `first[c + 1]` of the other arrays describe the nodes of class c. Each
    such node has `edges` of the type `edge_type`, and the class holds a `share` of that type.
    Where a type's shares sum to less than 1, its other edges lead to bits that the receiver knows.
    """

    first: np.ndarray
    edge_type: np.ndarray
    edges: np.ndarray
    share: Floats


class EdgeTypes(NamedTuple):
    """A multi-edge-type ensemble."""

    variables: Side
    checks: Side
    nodes: Floats  # each variable class's fraction of the bits
    copies: np.ndarray  # how often each bit of a variable class is sent; 0 if it is punctured
    edges: Floats  # each type's fraction of the edges

    def repeated(self, times: int) -> "EdgeTypes":
        """Return the ensemble with all that it sends repeated `times` times."""
        return self._replace(copies=self.copies * times)

    @property
    def symbols(self) -> Floats:
        """Each variable class's fraction of what is sent."""
        return self.nodes * self.copies / (self.nodes @ self.copies)


class _Labels(NamedTuple):
    """The class of each node of a graph and the type of each edge, all numbered from 0."""

    bit_classes: np.ndarray
    check_classes: np.ndarray
    edge_types: np.ndarray


def one_type(degrees: np.ndarray, fractions: Floats) -> Side:
    """Return a side with a single edge type, and a class for each degree and its edge fraction."""
    return Side(
        first=np.arange(len(degrees) + 1),
        edge_type=np.zeros_like(degrees),
        edges=degrees,
        share=fractions,
    )


def types_of_graph(graph: TannerGraph, copies: np.ndarray) -> EdgeTypes:
    """Return the ensemble that describes a graph whose bit i is sent `copies[i]` times."""
    bit_classes, check_classes, edge_types = _label_graph(graph, copies)
    class_sizes = np.bincount(bit_classes)
    return EdgeTypes(
        variables=_side(bit_classes, graph.variables, edge_types),
        checks=_side(check_classes, graph.checks, edge_types),
        nodes=class_sizes / graph.length,
        copies=(np.bincount(bit_classes, copies) / class_sizes).astype(np.int64),
        edges=np.bincount(edge_types) / graph.edge_count,
    )


def side_by_side(codes: Sequence[EdgeTypes]) -> tuple[EdgeTypes, np.ndarray]:
    """Return several codes as one unconnected graph, and the code of each variable class."""
    first_types = np.cumsum([0, *(len(code.edges) for code in codes)])

    def joined(sides: Sequence[Side]) -> Side:
        entries_by_class = np.concatenate([[0], *(np.diff(side.first) for side in sides)])
        return Side(
            first=np.cumsum(entries_by_class),
            edge_type=np.concatenate(
                [side.edge_type + first_types[i] for i, side in enumerate(sides)]
            ),
            edges=np.concatenate([side.edges for side in sides]),
            share=np.concatenate([side.share for side in sides]),
        )

    whole = EdgeTypes(
        variables=joined([code.variables for code in codes]),
        checks=joined([code.checks for code in codes]),
        nodes=np.concatenate([code.nodes for code in codes]),
        copies=np.concatenate([code.copies for code in codes]),
        edges=np.concatenate([code.edges for code in codes]),
    )
    code_of_class = np.repeat(np.arange(len(codes)), [len(code.nodes) for code in codes])
    return whole, code_of_class


def _label_graph(graph: TannerGraph, copies: np.ndarray) -> _Labels:
    """Return the finest labels that need few enough types. A class's bits have equal `copies`."""

    def split_by_copies(classes: np.ndarray) -> np.ndarray:
        return _renumbered((copies.max() + 1) * classes + copies)

    bit_classes = split_by_copies(graph.variable_degrees)
    check_classes = _renumbered(graph.check_degrees)
    labels = _refine(graph, bit_classes, check_classes)
    if labels is not None:
        return labels
    if copies.min() < copies.max():
        # A block that is punctured or repeated in part would set its bits' neighbours apart.
        labels = _refine(graph, _renumbered(graph.variable_degrees), check_classes)
        if labels is not None:
            return labels._replace(bit_classes=split_by_copies(labels.bit_classes))
    return _Labels(bit_classes, check_classes, np.zeros(graph.edge_count, dtype=np.int64))


def _renumbered(labels: np.ndarray) -> np.ndarray:
    """Replace the distinct labels by 0, 1, 2 and so on, in ascending order."""
    return np.unique(labels, return_inverse=True)[1]


def _refine(
    graph: TannerGraph, bit_classes: np.ndarray, check_classes: np.ndarray
) -> _Labels | None:
    """Split classes by their neighbours' until none splits; `None` if the types grow too many."""
    rng = np.random.default_rng(0)

    def split(
        classes: np.ndarray, node_of_edge: np.ndarray, far_class_of_edge: np.ndarray
    ) -> np.ndarray:
        # Sums of random integers stand for multisets of classes.
        hashes = rng.integers(_HASH_RANGE, size=far_class_of_edge.max() + 1)
        sums = np.bincount(node_of_edge, hashes[far_class_of_edge], len(classes))
        return _renumbered(_renumbered(sums) * len(classes) + classes)

    type_count = 0
    while type_count <= MAX_TYPES:
        check_classes = split(check_classes, graph.checks, bit_classes[graph.variables])
        bit_classes = split(bit_classes, graph.variables, check_classes[graph.checks])
        # An edge's type is the pair of the classes at its ends.
        pairs = bit_classes[graph.variables] * len(check_classes) + check_classes[graph.checks]
        edge_types = _renumbered(pairs)
        if edge_types.max() + 1 == type_count:
            return _Labels(bit_classes, check_classes, edge_types)
        type_count = edge_types.max() + 1
    return None


def _side(classes: np.ndarray, node_of_edge: np.ndarray, edge_types: np.ndarray) -> Side:
    """Count the edges of each type at each class of one side's nodes."""
    class_sizes = np.bincount(classes)
    type_sizes = np.bincount(edge_types)
    pair_of_edge = classes[node_of_edge] * len(type_sizes) + edge_types
    pairs, edge_counts = np.unique(pair_of_edge, return_counts=True)
    node_class, edge_type = np.divmod(pairs, len(type_sizes))
    return Side(
        first=np.searchsorted(node_class, np.arange(len(class_sizes) + 1)),
        edge_type=edge_type,
        edges=edge_counts // class_sizes[node_class],
        share=edge_counts / type_sizes[edge_type],
    )

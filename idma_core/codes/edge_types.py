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

MAX_TYPES = 400


class Side(NamedTuple):
    """Entries `first[c]` to `first[c + 1]` describe the nodes of class c.

    Each such node has `edges` of type `kind`, and the class holds a `share` of that type. Where a
    type's shares sum to less than 1, its other edges lead to bits that the receiver knows.
    """

    first: np.ndarray
    kind: np.ndarray
    edges: np.ndarray
    share: Floats


class EdgeTypes(NamedTuple):
    """`nodes` is each variable class's fraction of the bits, and `edges` each type's.

    The bits of a class are each sent `copies` times; punctured ones never.
    """

    variables: Side
    checks: Side
    nodes: Floats
    copies: np.ndarray
    edges: Floats

    def repeated(self, times: int) -> "EdgeTypes":
        return self._replace(copies=self.copies * times)

    @property
    def symbols(self) -> Floats:
        """Each variable class's fraction of what is sent."""
        return self.nodes * self.copies / (self.nodes @ self.copies)


def one_type(degrees: np.ndarray, fractions: Floats) -> Side:
    """A class for each degree."""
    return Side(np.arange(len(degrees) + 1), np.zeros_like(degrees), degrees, fractions)


def types_of_graph(graph: TannerGraph, copies: np.ndarray) -> EdgeTypes:
    """Of a graph whose bits are each sent so many `copies`."""

    def split_by_copies(classes: np.ndarray) -> np.ndarray:
        return _numbered((copies.max() + 1) * classes + copies)

    bits, checks = split_by_copies(graph.variable_degrees), _numbered(graph.check_degrees)
    kinds = np.zeros(graph.edge_count, dtype=np.int64)
    if refined := _refine(graph.variables, graph.checks, bits, checks):
        bits, checks, kinds = refined
    elif np.ptp(copies) and (
        refined := _refine(graph.variables, graph.checks, _numbered(graph.variable_degrees), checks)
    ):
        # A block that is punctured or repeated in part would set its bits' neighbours apart.
        bits, checks, kinds = split_by_copies(refined[0]), *refined[1:]
    return EdgeTypes(
        _side(bits, graph.variables, kinds),
        _side(checks, graph.checks, kinds),
        np.bincount(bits) / graph.length,
        (np.bincount(bits, copies) / np.bincount(bits)).astype(np.int64),
        np.bincount(kinds) / graph.edge_count,
    )


def side_by_side(codes: Sequence[EdgeTypes]) -> tuple[EdgeTypes, np.ndarray]:
    """Several codes as one unconnected graph, and the code of each variable class."""
    offsets = np.cumsum([0, *(len(code.edges) for code in codes)])

    def joined(sides: Sequence[Side]) -> Side:
        sizes = np.concatenate([[0], *(np.diff(side.first) for side in sides)])
        return Side(
            np.cumsum(sizes),
            np.concatenate([side.kind + offsets[i] for i, side in enumerate(sides)]),
            np.concatenate([side.edges for side in sides]),
            np.concatenate([side.share for side in sides]),
        )

    variables, checks, nodes, copies, edges = zip(*codes, strict=True)
    whole = EdgeTypes(
        joined(variables),
        joined(checks),
        np.concatenate(nodes),
        np.concatenate(copies),
        np.concatenate(edges),
    )
    return whole, np.repeat(np.arange(len(codes)), [len(own) for own in nodes])


def _numbered(labels: np.ndarray) -> np.ndarray:
    return np.unique(labels, return_inverse=True)[1]


def _refine(
    edge_bits: np.ndarray, edge_checks: np.ndarray, bits: np.ndarray, checks: np.ndarray
) -> tuple[np.ndarray, np.ndarray, np.ndarray] | None:
    """Split classes by their neighbours' until none splits; `None` if the types grow too many."""
    rng, types = np.random.default_rng(0), 0

    def split(own: np.ndarray, ends: np.ndarray, neighbours: np.ndarray) -> np.ndarray:
        # Sums of random integers, exact in float64, stand for multisets of classes.
        marks = rng.integers(2**42, size=neighbours.max() + 1)
        sums = np.bincount(ends, marks[neighbours], len(own))
        return _numbered(_numbered(sums) * len(own) + own)

    while types <= MAX_TYPES:
        checks = split(checks, edge_checks, bits[edge_bits])
        bits = split(bits, edge_bits, checks[edge_checks])
        kinds = _numbered(bits[edge_bits] * len(checks) + checks[edge_checks])
        if kinds.max() + 1 == types:
            return bits, checks, kinds
        types = kinds.max() + 1
    return None


def _side(classes: np.ndarray, ends: np.ndarray, kinds: np.ndarray) -> Side:
    sizes, totals = np.bincount(classes), np.bincount(kinds)
    pairs, edges = np.unique(classes[ends] * len(totals) + kinds, return_counts=True)
    owner, kind = np.divmod(pairs, len(totals))
    first = np.searchsorted(owner, np.arange(len(sizes) + 1))
    return Side(first, kind, edges // sizes[owner], edges / totals[kind])

"""A code as a multi-edge-type ensemble (Richardson and Urbanke, Modern Coding Theory, ch. 7).

Standards place punctured and degree-1 bits with care, and a random graph of the same degrees does
not decode at all. Colour refinement sorts a matrix's nodes into classes that look alike to belief
propagation, which recovers the protograph of a quasi-cyclic code. A matrix with no such pattern
gets a single edge type. Cost: a few sorts of the edges.
"""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from ..theory.arrays import Floats
from .ensemble import Ensemble
from .matrix_code import MatrixCode

MAX_TYPES = 400


class Side(NamedTuple):
    """Entries `first[c]` to `first[c + 1]` describe the nodes of class c.

    Each such node has `edges` of type `kind`, and the class holds a `share` of that type.
    """

    first: np.ndarray
    kind: np.ndarray
    edges: np.ndarray
    share: Floats


class EdgeTypes(NamedTuple):
    """`nodes` is each variable class's fraction of the bits, and `edges` each type's."""

    variables: Side
    checks: Side
    nodes: Floats
    sent: np.ndarray
    edges: Floats


@lru_cache(maxsize=32)
def edge_types(code: Ensemble | MatrixCode) -> EdgeTypes:
    if isinstance(code, Ensemble):
        sides = (
            _one_type(code.variable_degrees, code.variable_fractions),
            _one_type(code.check_degrees, code.check_fractions),
        )
        return EdgeTypes(*sides, code.node_fractions, code.node_fractions > 0, np.ones(1))
    graph, is_sent = code.graph, code.is_sent
    bits, checks = _numbered(2 * graph.variable_degrees + is_sent), _numbered(graph.check_degrees)
    kinds = np.zeros(graph.edge_count, dtype=np.int64)
    if refined := _refine(graph.variables, graph.checks, bits, checks):
        bits, checks, kinds = refined
    sizes = np.bincount(bits)
    return EdgeTypes(
        _side(bits, graph.variables, kinds),
        _side(checks, graph.checks, kinds),
        sizes / graph.length,
        np.bincount(bits, is_sent) > 0,
        np.bincount(kinds) / graph.edge_count,
    )


def _one_type(degrees: np.ndarray, fractions: Floats) -> Side:
    return Side(np.arange(len(degrees) + 1), np.zeros_like(degrees), degrees, fractions)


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

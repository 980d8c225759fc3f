"""Describe one parity-check matrix: its size, rank, degrees and girth, and where its ones lie."""

import math
from typing import Any

import numpy as np

from .graph import TannerGraph
from .kinds import matrix_code
from .kinds.matrix_code import MatrixCode, MatrixFacts, graph_rank


def matrix_facts(graph: TannerGraph) -> MatrixFacts:
    """Work out the rank and the girth, which are slow to find in a large matrix."""
    from .graphs.girth import girth  # numba is slow to load

    return MatrixFacts(rank=graph_rank(graph), girth=girth(graph))


def inspect_matrix(code: MatrixCode) -> dict[str, Any]:
    """Return the facts of a matrix with `m` rows and `n` columns, ready for JSON.

    `variable` and `check` are edge fractions by degree, and `variable_nodes` and `check_nodes` are
    numbers of nodes by degree. `girth` is `None` if there is no cycle.
    """
    graph = code.graph
    # In a server, `large_facts` looks up the rank and girth that a worker has already found.
    if matrix_code.large_facts and code.is_large:
        facts = matrix_code.large_facts(code)
    else:
        facts = matrix_facts(graph)
    return {
        "n": graph.length,
        "m": graph.check_count,
        "rank": code.rank,
        "rate": code.rate,
        "punctured": int(np.count_nonzero(code.copies == 0)),
        "sent": code.length,
        "edges": graph.edge_count,
        "variable": dict(code.ensemble.variable),
        "check": dict(code.ensemble.check),
        "variable_nodes": _count_by_degree(graph.variable_degrees),
        "check_nodes": _count_by_degree(graph.check_degrees),
        "girth": facts.girth,
    }


def _count_by_degree(degrees: np.ndarray) -> dict[int, int]:
    counts = np.bincount(degrees).tolist()
    return {degree: count for degree, count in enumerate(counts) if count}


def sparsity(graph: TannerGraph, columns: int) -> np.ndarray:
    """Return the number of ones in each square cell of a grid with at most that many `columns`."""
    side = math.ceil(graph.length / columns)
    shape = math.ceil(graph.check_count / side), math.ceil(graph.length / side)
    cells = np.zeros(shape, dtype=np.int64)
    np.add.at(cells, (graph.checks // side, graph.variables // side), 1)
    return cells

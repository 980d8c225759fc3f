"""What there is to say about one parity-check matrix."""

from typing import Any

import numpy as np

from .graph import TannerGraph
from .kinds import matrix_code
from .kinds.matrix_code import MatrixCode, MatrixFacts, graph_rank


def matrix_facts(graph: TannerGraph) -> MatrixFacts:
    from .graphs.girth import girth  # numba is slow to load

    return MatrixFacts(rank=graph_rank(graph), girth=girth(graph))


def inspect_matrix(code: MatrixCode) -> dict[str, Any]:
    """`variable` and `check` are edge fractions by degree. `girth` is `None` without a cycle."""
    graph, source = code.graph, matrix_code.large_facts
    facts = source(code) if source and code.is_large else matrix_facts(graph)

    def counts(degrees: np.ndarray) -> dict[int, int]:
        return {degree: n for degree, n in enumerate(np.bincount(degrees).tolist()) if n}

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
        "variable_nodes": counts(graph.variable_degrees),
        "check_nodes": counts(graph.check_degrees),
        "girth": facts.girth,
    }


def sparsity(graph: TannerGraph, columns: int) -> np.ndarray:
    """The number of ones in each square cell of a grid with at most that many columns."""
    side = -(-graph.length // columns)
    cells = np.zeros((-(-graph.check_count // side), -(-graph.length // side)), dtype=np.int64)
    np.add.at(cells, (graph.checks // side, graph.variables // side), 1)
    return cells

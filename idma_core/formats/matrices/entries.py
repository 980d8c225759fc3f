"""Turns a list of a matrix's entries into its Tanner graph, within the limits on its size."""

import numpy as np

from ...codes.graph import TannerGraph
from ...codes.kinds.matrix_code import MAX_EDGES, MAX_NODES, MatrixCode, graph_rank
from ...errors import InputError
from ..reading import Hints, Question, Reading, Source

# A matrix with more rows than columns is judged by the rate and the dimension k that it has as
# written. Between these bounds, which were chosen by trial, the user is asked.
_TRANSPOSED_RATE, _TRANSPOSED_DIMENSION = 0.05, 1
_AS_WRITTEN_RATE, _AS_WRITTEN_DIMENSION = 0.2, 4
_MOST_EDGES_FOR_RANK = 60_000  # a larger one is taken to be transposed


def check_shape(rows: int, columns: int, ones: int = 1, where: str = "it") -> None:
    """Refuse a size beyond the limits. `where` names the part of the file that gives it.

    Call it on what a header claims, before anything of that size is made.
    """
    if not (0 < rows <= MAX_NODES and 0 < columns <= MAX_NODES):
        raise InputError(
            "", f"{where} gives the size {rows} by {columns}; each must be 1 to {MAX_NODES:,}"
        )
    if not 0 < ones <= MAX_EDGES:
        raise InputError("", f"{where} gives {ones:,} ones; there must be 1 to {MAX_EDGES:,}")


def is_repeat(values: np.ndarray) -> np.ndarray:
    """Return a mask of the values that also occur earlier in the array."""
    _, first_places = np.unique(values, return_index=True)
    mask = np.ones(len(values), dtype=bool)
    mask[first_places] = False
    return mask


def is_binary(values: np.ndarray) -> bool:
    return bool(((values == 0) | (values == 1)).all())


def is_numbering(values: np.ndarray) -> bool:
    """Tell whether the values count up in steps of 1, from 0 or from 1."""
    return bool(values[0] in (0, 1) and (np.diff(values) == 1).all())


def graph_of(
    shape: tuple[int, int], rows: np.ndarray, columns: np.ndarray, values: np.ndarray
) -> TannerGraph:
    """Return the graph of a matrix's entries. Indices count from 0. Stored zeros are dropped."""
    height, width = shape
    nonzero = values != 0
    rows = rows[nonzero].astype(np.int64)
    columns = columns[nonzero].astype(np.int64)
    check_shape(height, width, len(rows))
    outside = (rows < 0) | (rows >= height) | (columns < 0) | (columns >= width)
    faults = {
        "lies outside the matrix": outside,
        "is not 0 or 1, and only binary codes can be used": values[nonzero] != 1,
        "is given twice": is_repeat(rows * width + columns),
    }
    for fault, is_faulty in faults.items():
        if is_faulty.any():
            i = is_faulty.argmax()
            raise InputError("", f"the entry in row {rows[i] + 1}, column {columns[i] + 1} {fault}")
    return TannerGraph(
        length=width,
        check_count=height,
        variables=columns.astype(np.int32),
        checks=rows.astype(np.int32),
    )


def dense_graph(matrix: np.ndarray) -> TannerGraph:
    check_shape(len(matrix), matrix.shape[1], int(np.count_nonzero(matrix)))
    rows, columns = np.nonzero(matrix)
    return graph_of((len(matrix), matrix.shape[1]), rows, columns, matrix[rows, columns])


def matrix_reading(graph: TannerGraph, form: str, source: Source, hints: Hints) -> Reading:
    """Return the code of a graph, and a phrase that says how its file, the `source`, was read.

    It is transposed if the user's `hints` say so, or else if it seems to be Hᵀ. A `Question` asks
    the user if that is in doubt. `form` names the format, in prose.
    """
    transpose = hints.transpose == "yes"
    if hints.transpose is None and graph.check_count > graph.length:
        transpose = _is_transposed(graph)
        if transpose:
            form += ", transposed since it has more rows than columns (--transpose no keeps it)"
        else:
            form += " with many dependent rows (--transpose yes turns it round)"
    if transpose:
        graph = TannerGraph(
            length=graph.check_count,
            check_count=graph.length,
            variables=graph.checks,
            checks=graph.variables,
        )
    return Reading(MatrixCode.from_graph(graph, source.name), f"read as {form}")


def _is_transposed(graph: TannerGraph) -> bool:
    """Tell whether a matrix with more rows than columns is Hᵀ, or H with many dependent rows."""
    if graph.edge_count > _MOST_EDGES_FOR_RANK:
        return True
    dimension = graph.length - graph_rank(graph)
    if dimension <= max(_TRANSPOSED_DIMENSION, _TRANSPOSED_RATE * graph.length):
        return True
    if dimension >= max(_AS_WRITTEN_DIMENSION, _AS_WRITTEN_RATE * graph.length):
        return False
    choices = {
        "yes": f"{graph.length:,} checks on {graph.check_count:,} bits",
        "no": f"{graph.check_count:,} checks on {graph.length:,} bits",
    }
    raise Question(
        "transpose", "this matrix has more rows than columns", guess="yes", choices=choices
    )

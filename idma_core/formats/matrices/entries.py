"""From a list of a matrix's entries to its graph, within the limits."""

import numpy as np

from ...codes.graph import TannerGraph
from ...codes.kinds.matrix_code import MAX_EDGES, MAX_NODES, MatrixCode, graph_rank
from ...errors import InputError
from ..reading import Hints, Question, Reading, Source

_SMALL_EDGES = 60_000
_CLEARLY_TURNED, _CLEARLY_AS_WRITTEN = 0.05, 0.2  # the rate of a matrix with more rows than columns


def check_shape(rows: int, columns: int, ones: int = 1, where: str = "it") -> None:
    """Call it on what a header claims, before anything of that size is made."""
    if not (0 < rows <= MAX_NODES and 0 < columns <= MAX_NODES):
        raise InputError(
            "", f"{where} gives the size {rows} by {columns}; each must be 1 to {MAX_NODES:,}"
        )
    if not 0 < ones <= MAX_EDGES:
        raise InputError("", f"{where} gives {ones:,} ones; there must be 1 to {MAX_EDGES:,}")


def graph_of(
    shape: tuple[int, int], rows: np.ndarray, columns: np.ndarray, values: np.ndarray
) -> TannerGraph:
    """Indices count from 0. Stored zeros are dropped."""
    rows, columns, values = (
        array[values != 0].astype(np.int64) for array in (rows, columns, values == 1)
    )
    check_shape(*shape, len(rows))
    places = rows * shape[1] + columns
    repeated = np.ones(len(places), dtype=bool)
    repeated[np.unique(places, return_index=True)[1]] = False
    outside = (rows < 0) | (rows >= shape[0]) | (columns < 0) | (columns >= shape[1])
    faults = {
        "lies outside the matrix": outside,
        "is not 0 or 1, and only binary codes can be used": values == 0,
        "is given twice": repeated,
    }
    for fault, found in faults.items():
        for i in np.flatnonzero(found)[:1]:
            raise InputError("", f"the entry in row {rows[i] + 1}, column {columns[i] + 1} {fault}")
    return TannerGraph(shape[1], shape[0], columns.astype(np.int32), rows.astype(np.int32))


def dense_graph(matrix: np.ndarray) -> TannerGraph:
    check_shape(len(matrix), matrix.shape[1], int(np.count_nonzero(matrix)))
    rows, columns = np.nonzero(matrix)
    return graph_of((len(matrix), matrix.shape[1]), rows, columns, matrix[rows, columns])


def matrix_reading(graph: TannerGraph, form: str, source: Source, hints: Hints) -> Reading:
    """More rows than columns mean a transposed matrix, or one with many dependent rows."""
    transpose = hints.transpose
    if transpose is None and graph.check_count > graph.length:
        small = graph.edge_count <= _SMALL_EDGES
        free = graph.length - graph_rank(graph) if small else 0  # the k of it as written
        is_turned = free <= max(1, _CLEARLY_TURNED * graph.length)
        if not is_turned and free < max(4, _CLEARLY_AS_WRITTEN * graph.length):
            size = f"{graph.check_count:,} checks on {graph.length:,} bits"
            choices = {"yes": f"{graph.length:,} checks on {graph.check_count:,} bits", "no": size}
            raise Question("transpose", "this matrix has more rows than columns", "yes", choices)
        transpose = "yes" if is_turned else "no"
        form += (
            ", transposed since it has more rows than columns (--transpose no keeps it)"
            if transpose == "yes"
            else " with many dependent rows (--transpose yes turns it round)"
        )
    if transpose == "yes":
        graph = TannerGraph(graph.check_count, graph.length, graph.checks, graph.variables)
    return Reading(MatrixCode.from_graph(graph, source.name), f"read as {form}")

"""From a list of a matrix's entries to its graph, within the limits."""

import numpy as np

from ..codes.graph import TannerGraph
from ..codes.matrix_code import MAX_EDGES, MAX_NODES
from ..errors import InputError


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
        "is not 0 or 1": values == 0,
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

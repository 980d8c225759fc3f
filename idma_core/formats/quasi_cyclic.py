"""Quasi-cyclic shift tables, as AFF3CT writes them.

A first line gives the table's columns, its rows, and the block size Z. A shift s stands for the
identity matrix with its ones moved s places to the right, and −1 for a block of zeros. A last line
may give each block column a 1 if it is sent, and a 0 if it is punctured.
"""

import math

import numpy as np

from ..codes.base_graph import expand_table
from ..codes.graph import TannerGraph
from ..codes.matrix_code import MatrixCode
from ..errors import InputError
from .alist import puncturing_comment
from .entries import check_shape
from .number_rows import NumberRows

_MOST_BLOCKS = 4_000_000


def parse_quasi_cyclic(rows: NumberRows) -> tuple[TannerGraph, np.ndarray]:
    """The graph, and a mark for each punctured column. The two counts may come in either order."""
    width, height, size = map(int, rows.numbers[:3])
    if len(rows.sizes) > 1 and rows.sizes[1] == height:
        width, height = height, width
    header = f"line {rows.lines[0]}"
    check_shape(height * max(size, 0), width * max(size, 0), where=header)
    table = (
        rows.table(1, len(rows.sizes), "shifts") if len(rows.sizes) > 1 else np.empty((0, 0), int)
    )
    if table.shape not in ((height, width), (height + 1, width)):
        raise InputError(
            "",
            f"{header} calls for {height} rows of {width} shifts, and perhaps a puncturing "
            f"pattern, but there are {len(table)} rows of {table.shape[1]}",
        )
    shifts, sent = table[:height], table[height] if len(table) > height else np.ones(width)
    for i, j in np.argwhere((shifts < -1) | (shifts >= size))[:1]:
        raise InputError(
            "",
            f"line {rows.lines[i + 1]}: the shift {shifts[i, j]} is outside −1 to {size - 1}; "
            f"reduce the table to Z = {size} by its standard's rule",
        )
    if not np.isin(sent, (0, 1)).all():
        raise InputError(
            "", f"line {rows.lines[-1]} is one row too many, or a pattern of more than 0 and 1"
        )
    check_shape(height * size, width * size, int((shifts >= 0).sum()) * size, where="the table")
    return expand_table(shifts, size), np.repeat(sent == 0, size)


def shift_table(graph: TannerGraph) -> tuple[np.ndarray, int] | None:
    """The shifts and the largest Z with which they give this matrix, if it is quasi-cyclic."""
    common = math.gcd(graph.length, graph.check_count, graph.edge_count)
    for size in (z for z in range(common, 1, -1) if not common % z):
        shape = graph.check_count // size, graph.length // size
        if math.prod(shape) > _MOST_BLOCKS:
            break
        blocks, shifts = (
            (graph.checks // size, graph.variables // size),
            (graph.variables - graph.checks) % size,
        )
        table = np.full(shape, -1)
        table[blocks] = shifts
        if (table[blocks] == shifts).all() and (table >= 0).sum() * size == graph.edge_count:
            return table, size
    return None


def format_quasi_cyclic(code: MatrixCode) -> str:
    """Puncturing that does not go by whole blocks is given in a comment."""
    if not (found := shift_table(code.graph)):
        raise InputError("", "this matrix is not made of shifted identity blocks; export an alist")
    (table, size), sent = found, code.is_sent.reshape(-1, found[1])
    rows = [[table.shape[1], len(table), size], *table.tolist()]
    by_block = (sent == sent[:, :1]).all()
    rows += [sent[:, 0].astype(int).tolist()] * bool(code.punctured and by_block)
    text = "".join(" ".join(map(str, row)) + "\n" for row in rows)
    return text if by_block else text + puncturing_comment(code)

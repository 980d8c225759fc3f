"""Matrix Market files of zeros and ones, in coordinate or array form.

scipy's reader allocates what the header claims and names no line, so it does not suit uploads.
"""

import re

import numpy as np

from ...codes.graph import TannerGraph
from ...errors import InputError, quote
from ..number_rows import NumberRows
from ..reading import Fit, Hints, Reading, Source
from .entries import check_shape, dense_graph, graph_of, matrix_reading

_BANNER = re.compile(r"%%?MatrixMarket[\s,;]+matrix[^\r\n]*", re.IGNORECASE)


_HEAD_CHARACTERS = 2000  # in which the banner must stand


def fits(source: Source) -> Fit:
    return Fit.SURE if _BANNER.search(source.text[:_HEAD_CHARACTERS]) else Fit.NO


def read(source: Source, hints: Hints) -> Reading:
    match = _BANNER.search(source.text[:_HEAD_CHARACTERS])
    banner = re.sub('[,;"]', " ", match[0]) if match else "coordinate general"
    return matrix_reading(parse_matrix_market(banner, source.rows), "Matrix Market", source, hints)


def parse_matrix_market(banner: str, rows: NumberRows) -> TannerGraph:
    """Return the graph of a file's numbers. Its first line, the `banner`, names their form."""
    words = banner.lower().split()
    is_coordinate = "coordinate" in words
    is_symmetric = "symmetric" in words
    if "complex" in words or not ("general" in words or (is_symmetric and is_coordinate)):
        raise InputError("", f"{quote(banner)} is not a general matrix of real numbers")
    header = f"line {rows.lines[0]}"
    header_size = 3 if is_coordinate else 2
    if rows.lengths[0] != header_size or len(rows.lengths) < 2:
        raise InputError("", f"{header} must give the size, and entries must follow it")
    height, width = map(int, rows.numbers[:2])
    if not is_coordinate:
        check_shape(height, width, where=header)
        by_column = _entries(rows, count=height * width, numbers_per_entry=1)
        return dense_graph(by_column.reshape(width, height).T)
    count = int(rows.numbers[2])
    check_shape(height, width, count, where=header)
    has_values = "pattern" not in words
    table = _entries(rows, count, numbers_per_entry=3 if has_values else 2)
    if is_symmetric:
        mirrored = table[table[:, 0] != table[:, 1]]
        mirrored[:, [0, 1]] = mirrored[:, [1, 0]]
        table = np.vstack([table, mirrored])
    values = table[:, 2] if has_values else np.ones(len(table))
    return graph_of((height, width), table[:, 0] - 1, table[:, 1] - 1, values)


def _entries(rows: NumberRows, count: int, numbers_per_entry: int) -> np.ndarray:
    """Return the lines below the size as a table, which must have this shape."""
    table = rows.table("numbers", first=1)
    if table.shape != (count, numbers_per_entry):
        raise InputError(
            "",
            f"line {rows.lines[0]} calls for {count:,} entries of {numbers_per_entry} numbers, but "
            f"there are {len(table):,} of {table.shape[1]}; the file may be cut short",
        )
    return table

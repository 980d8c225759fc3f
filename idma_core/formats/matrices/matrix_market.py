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


def fits(source: Source) -> Fit:
    return Fit.SURE if _BANNER.search(source.text[:2000]) else Fit.NO


def read(source: Source, hints: Hints) -> Reading:
    found = _BANNER.search(source.text[:2000])
    banner = re.sub('[,;"]', " ", found[0]) if found else "coordinate general"
    return matrix_reading(parse_matrix_market(banner, source.rows), "Matrix Market", source, hints)


def parse_matrix_market(banner: str, rows: NumberRows) -> TannerGraph:
    words, header = banner.lower().split(), f"line {rows.lines[0]}"
    listed, symmetric = "coordinate" in words, "symmetric" in words
    if "complex" in words or not ("general" in words or (symmetric and listed)):
        raise InputError("", f"{quote(banner)} is not a general matrix of real numbers")
    if rows.sizes[0] != 2 + listed or len(rows.sizes) < 2:
        raise InputError("", f"{header} must give the size, and entries must follow it")
    height, width = map(int, rows.numbers[:2])
    count = int(rows.numbers[2]) if listed else height * width
    check_shape(height, width, count if listed else 1, where=header)
    table = rows.table(1, len(rows.sizes), "numbers")
    each = (2 if "pattern" in words else 3) if listed else 1
    if table.shape != (count, each):
        raise InputError(
            "",
            f"{header} calls for {count:,} entries of {each} numbers, but there are "
            f"{len(table):,} of {table.shape[1]}; the file may be cut short",
        )
    if not listed:
        return dense_graph(table.reshape(width, height).T)
    if symmetric:
        mirrored = table[table[:, 0] != table[:, 1]][:, [1, 0, 2][:each]]
        table = np.vstack([table, mirrored])
    values = table[:, 2] if each == 3 else np.ones(len(table))
    return graph_of((height, width), table[:, 0] - 1, table[:, 1] - 1, values)

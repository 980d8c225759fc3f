"""Reads Radford Neal's `.pchk`, a parity-check matrix as little-endian int32.

After a magic number come the rows and the columns. Then −i starts row i, a positive number is a
column of that row, both counted from 1, and 0 ends the file.
"""

import numpy as np

from ...codes.graph import TannerGraph
from ...errors import InputError
from ..matrices.entries import check_shape, graph_of

MAGIC = b"\x80P\0\0"


def parse_pchk(content: bytes) -> TannerGraph:
    numbers = np.frombuffer(content, "<i4", len(content) // 4).astype(np.int64)
    if len(numbers) < 6 or numbers[3] >= 0 or numbers[-1] or not numbers[3:-1].all():
        raise InputError("", "is a .pchk file that is damaged or cut short")
    height, width = map(int, numbers[1:3])
    body = numbers[3:-1]
    starts_row = body < 0
    columns = body[~starts_row] - 1
    check_shape(height, width, len(columns))
    row_numbers = -body[starts_row]
    current_row = row_numbers[np.cumsum(starts_row) - 1]  # at each place in the body
    rows = current_row[~starts_row] - 1
    return graph_of((height, width), rows, columns, np.ones(len(rows)))

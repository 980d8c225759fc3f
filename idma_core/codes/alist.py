"""MacKay's alist format for sparse parity-check matrices.

In order: the numbers of columns and rows; the largest column and row weight; every column's
weight; every row's; each column's rows; each row's columns. Indices count from 1. Lists may be
padded with zeros, and `#` or `%` starts a comment. Both halves must describe the same matrix.
"""

import json
import re

import numpy as np

from ..errors import InputError, quote
from .graph import TannerGraph
from .matrix_code import MAX_EDGES, MAX_NODES

MAX_BYTES = 64_000_000


def parse_alist(content: bytes) -> TannerGraph:
    """A file that lists rows first, and so has more checks than bits, is turned round."""
    numbers, lines = _numbers(content)
    if len(numbers) < 4:
        raise InputError("", "is empty or cut short; an alist starts with its size")
    first, second = map(int, numbers[:2])
    if not (0 < first <= MAX_NODES and 0 < second <= MAX_NODES):
        raise InputError(
            "",
            f"line {lines[0]} gives the size {first} by {second}; each must be 1 to {MAX_NODES:,}",
        )
    start = 4 + first + second
    weights = numbers[4:start]
    edges = int(weights[:first].sum())
    if len(numbers) < start or edges != weights[first:].sum() or not 0 < edges <= MAX_EDGES:
        raise InputError(
            "",
            f"the {first} column weights and {second} row weights after line {lines[3]} must add "
            f"up to the same number of ones, from 1 to {MAX_EDGES:,}; check the size and weights",
        )
    listed = start + np.flatnonzero(numbers[start:])
    if len(listed) != 2 * edges:
        raise InputError(
            "",
            f"the weights call for {2 * edges:,} indices, but there are {len(listed):,} up to line "
            f"{lines[-1]}; the file may be cut short, or count from 0 where it must count from 1",
        )
    owner = np.repeat(np.r_[:first, :second], weights)
    other = numbers[listed] - 1
    for i in np.flatnonzero(other >= np.repeat([second, first], edges))[:1]:
        raise InputError("", f"line {lines[listed[i]]}: the index {other[i] + 1} is out of range")
    by_column = owner[:edges] * second + other[:edges]
    by_row = other[edges:] * second + owner[edges:]
    repeated = np.ones(edges, bool)
    repeated[np.unique(by_column, return_index=True)[1]] = False
    for i in np.flatnonzero(repeated | ~np.isin(by_column, by_row))[:1]:
        fault = "twice" if repeated[i] else "but that row does not list the column"
        raise InputError(
            "", f"line {lines[listed[i]]}: column {owner[i] + 1} lists row {other[i] + 1} {fault}"
        )
    columns, rows = owner[:edges].astype(np.int32), other[:edges].astype(np.int32)
    if second > first:
        return TannerGraph(second, first, rows, columns)
    return TannerGraph(first, second, columns, rows)


def _numbers(content: bytes) -> tuple[np.ndarray, np.ndarray]:
    """Every number in the file, and the line that each is on."""
    if len(content) > MAX_BYTES:
        raise InputError("", f"is larger than {MAX_BYTES // 10**6} MB")
    text = content.decode(json.detect_encoding(content), errors="replace")
    rows = []
    for number, line in enumerate(text.splitlines(), 1):
        words = re.split("[#%\x1a]", line, maxsplit=1)[0].split()
        for word in words:
            if not (word.isascii() and word.isdigit() and len(word) < 10):
                raise InputError("", f"line {number}: {quote(word)} is not a count or an index")
        rows.append(words)
    lines = np.repeat(np.arange(1, len(rows) + 1), list(map(len, rows)))
    return np.fromiter((int(word) for row in rows for word in row), np.int64), lines

"""MacKay's alist format for sparse parity-check matrices.

In order: the numbers of columns and rows; the largest column and row weight; every column's
weight; every row's; each column's rows; each row's columns. Indices count from 1. Lists may be
padded with zeros, and `#` or `%` starts a comment. Both halves must describe the same matrix.
"""

import numpy as np

from ...codes.graph import TannerGraph
from ...codes.kinds.matrix_code import MAX_EDGES, MatrixCode
from ...errors import InputError
from ..number_rows import NumberRows
from ..reading import Fit, Hints, Reading, Source
from .entries import check_shape, matrix_reading
from .puncturing import puncturing_comment, repetition_comment


def fits(source: Source) -> Fit:
    """Its weights add up, or at least its first lines have the lengths that they should."""
    rows = source.rows
    first, second = map(int, rows.numbers[:2]) if len(rows.numbers) > 8 else (0, 0)
    if min(first, second) < 1:
        return Fit.NO
    if rows.sizes[1:4].tolist() == [2, first, second] and max(first, second) > 2:
        return Fit.SURE
    edges = rows.numbers[4 : 4 + first].sum()
    balanced = edges == rows.numbers[4 + first : 4 + first + second].sum()
    listed = np.count_nonzero(rows.numbers[4 + first + second :])
    return Fit.SURE if balanced and 0 < listed == 2 * edges else Fit.NO


def read(source: Source, hints: Hints) -> Reading:
    rows = source.rows
    if rows.sizes[:2].tolist() == [3, 2] and (field := int(rows.numbers[2])) > 2:
        raise InputError(
            "", f"is a non-binary code over GF({field}); only binary codes can be used"
        )
    return matrix_reading(parse_alist(rows), "an alist", source, hints)


def parse_alist(rows: NumberRows) -> TannerGraph:
    numbers, line_of = rows.numbers, rows.line_of
    if len(numbers) < 4:
        raise InputError("", "is cut short; an alist starts with its size")
    for i in np.flatnonzero(numbers < 0)[:1]:
        raise InputError("", f"line {line_of(i)}: {numbers[i]} is not a count or an index")
    first, second = map(int, numbers[:2])
    check_shape(first, second, where=f"line {line_of(0)}")
    start = 4 + first + second
    weights = numbers[4:start]
    edges = int(weights[:first].sum())
    if len(numbers) < start or edges != weights[first:].sum() or not 0 < edges <= MAX_EDGES:
        raise InputError(
            "",
            f"the {first} column weights and {second} row weights after line {line_of(3)} must add "
            f"up to the same number of ones, from 1 to {MAX_EDGES:,}; check the size and weights",
        )
    listed = start + np.flatnonzero(numbers[start:])
    if len(listed) != 2 * edges:
        raise InputError(
            "",
            f"the weights call for {2 * edges:,} indices, but there are {len(listed):,} up to line "
            f"{rows.lines[-1]}; the file may be cut short, or count from 0 and not from 1",
        )
    owner = np.repeat(np.r_[:first, :second], weights)
    other = numbers[listed] - 1
    for i in np.flatnonzero(other >= np.repeat([second, first], edges))[:1]:
        raise InputError("", f"line {line_of(listed[i])}: the index {other[i] + 1} is out of range")
    by_column = owner[:edges] * second + other[:edges]
    by_row = other[edges:] * second + owner[edges:]
    repeated = np.ones(edges, bool)
    repeated[np.unique(by_column, return_index=True)[1]] = False
    for i in np.flatnonzero(repeated | ~np.isin(by_column, by_row))[:1]:
        fault = "twice" if repeated[i] else "but that row does not list the column"
        raise InputError(
            "", f"line {line_of(listed[i])}: column {owner[i] + 1} lists row {other[i] + 1} {fault}"
        )
    return TannerGraph(
        first, second, owner[:edges].astype(np.int32), other[:edges].astype(np.int32)
    )


def format_alist(code: MatrixCode) -> str:
    """Padded with zeros unless that is huge. Puncturing and repetition go in last comment lines."""
    sides = [side.sorted_indices() for side in (code.graph.matrix().tocsc(), code.graph.matrix())]
    weights = [np.diff(side.indptr) for side in sides]
    lines = [[code.graph.length, code.graph.check_count], [w.max() for w in weights], *weights]
    for side, weight in zip(sides, weights, strict=True):
        width = int(weight.max()) if weight.max() * len(weight) <= MAX_EDGES else 0
        lists = np.split(side.indices + 1, side.indptr[1:-1])
        lines += [own.tolist() + [0] * (width - len(own)) for own in lists]
    text = "".join(" ".join(map(str, line)) + "\n" for line in lines)
    return text + puncturing_comment(code) + repetition_comment(code)

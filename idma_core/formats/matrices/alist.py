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
from .entries import check_shape, is_binary, is_repeat, matrix_reading
from .puncturing import puncturing_comment, repetition_comment

_HEADER = 4  # numbers before the weights: the size, and the largest weights
_FEWEST_NUMBERS = 9  # with fewer, a file is not recognised as an alist


def fits(source: Source) -> Fit:
    """An alist's weights add up, or at least its first lines have the lengths that they should."""
    numbers = source.rows.numbers  # all of the file's, in one array
    if len(numbers) < _FEWEST_NUMBERS or is_binary(numbers[_HEADER:]):
        return Fit.NO
    width, height = map(int, numbers[:2])
    if min(width, height) < 1:
        return Fit.NO
    if source.rows.lengths[1:4].tolist() == [2, width, height] and max(width, height) > 2:
        return Fit.SURE
    column_weights, row_weights, indices = np.split(numbers[_HEADER:], [width, width + height])
    edges = column_weights.sum()
    if edges == row_weights.sum() and 0 < np.count_nonzero(indices) == 2 * edges:
        return Fit.SURE
    return Fit.NO


def read(source: Source, hints: Hints) -> Reading:
    rows = source.rows
    # A non-binary alist has the size of its field as a third number on its first line.
    if rows.lengths[:2].tolist() == [3, 2] and (field := int(rows.numbers[2])) > 2:
        raise InputError(
            "", f"is a non-binary code over GF({field}); only binary codes can be used"
        )
    return matrix_reading(parse_alist(rows), "an alist", source, hints)


def parse_alist(rows: NumberRows) -> TannerGraph:
    """Return the graph of an alist's numbers. Errors name the line at fault."""
    numbers = rows.numbers
    if len(numbers) < _HEADER:
        raise InputError("", "is cut short; an alist starts with its size")
    if (numbers < 0).any():
        i = np.argmax(numbers < 0)
        raise InputError("", f"line {rows.line_of(i)}: {numbers[i]} is not a count or an index")
    width, height = map(int, numbers[:2])
    check_shape(width, height, where=f"line {rows.line_of(0)}")
    lists_start = _HEADER + width + height
    weights = numbers[_HEADER:lists_start]
    edges = int(weights[:width].sum())
    if len(numbers) < lists_start or edges != weights[width:].sum() or not 0 < edges <= MAX_EDGES:
        raise InputError(
            "",
            f"the {width} column weights and {height} row weights after line "
            f"{rows.line_of(_HEADER - 1)} must add up to the same number of ones, from 1 to "
            f"{MAX_EDGES:,}; check the size and weights",
        )
    places = lists_start + np.flatnonzero(numbers[lists_start:])  # of the indices, without padding
    if len(places) != 2 * edges:
        raise InputError(
            "",
            f"the weights call for {2 * edges:,} indices, but there are {len(places):,} up to line "
            f"{rows.lines[-1]}; the file may be cut short, or count from 0 and not from 1",
        )
    indices = numbers[places] - 1
    too_large = indices >= np.repeat([height, width], edges)
    if too_large.any():
        i = too_large.argmax()
        raise InputError(
            "", f"line {rows.line_of(places[i])}: the index {indices[i] + 1} is out of range"
        )
    # Each half gives every edge, which is compared as the number column · height + row.
    variables = np.repeat(np.arange(width), weights[:width])
    checks = indices[:edges]
    by_column = variables * height + checks
    by_row = indices[edges:] * height + np.repeat(np.arange(height), weights[width:])
    repeated = is_repeat(by_column)
    is_faulty = repeated | ~np.isin(by_column, by_row)
    if is_faulty.any():
        i = is_faulty.argmax()
        fault = "twice" if repeated[i] else "but that row does not list the column"
        line = rows.line_of(places[i])
        raise InputError(
            "", f"line {line}: column {variables[i] + 1} lists row {checks[i] + 1} {fault}"
        )
    return TannerGraph(
        length=width,
        check_count=height,
        variables=variables.astype(np.int32),
        checks=checks.astype(np.int32),
    )


def format_alist(code: MatrixCode, plain: bool = False) -> str:
    """Return the code's alist, padded with zeros unless that would be huge.

    Puncturing and repetition go in last comment lines, unless it is `plain`.
    """
    matrix = code.graph.matrix()
    halves = [matrix.tocsc().sorted_indices(), matrix.sorted_indices()]  # by column, and by row
    weights = [np.diff(half.indptr) for half in halves]
    lines = [[code.graph.length, code.graph.check_count], [w.max() for w in weights], *weights]
    for half, weight in zip(halves, weights, strict=True):
        padded_length = int(weight.max()) if weight.max() * len(weight) <= MAX_EDGES else 0
        for indices in np.split(half.indices + 1, half.indptr[1:-1]):
            lines.append(indices.tolist() + [0] * (padded_length - len(indices)))
    text = "".join(" ".join(map(str, line)) + "\n" for line in lines)
    return text if plain else text + puncturing_comment(code) + repetition_comment(code)

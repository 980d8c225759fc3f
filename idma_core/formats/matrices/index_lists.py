"""A matrix as lists of indices: each row's columns, or the row and the column of each one.

Indices count from 0 or from 1. The lists of rows may follow n, m and the largest weight, and be
padded with zeros, as the PEG programs write them. Pairs may follow lines such as `nc: 1152`, as in
libldpc.
"""

import re

import numpy as np

from ...errors import InputError
from ..number_rows import NumberRows, number_rows
from ..reading import Fit, Hints, Reading, Source
from .entries import graph_of, matrix_reading
from .puncturing import punctured

_SETTING = re.compile(r"^([a-z]+) ?(?:\[\d+\])?:([\d \t]*)", re.MULTILINE)


def _row_lists(rows: NumberRows) -> tuple[np.ndarray, np.ndarray, int | None]:
    """Each one's row and column, from 0, and the n of the header."""
    lines, numbers, skipped, length = len(rows.sizes), rows.numbers, 0, None
    for count in (1, 2, 3):
        head = numbers[: rows.sizes[:count].sum()]
        if (
            2 <= len(head) <= 4
            and head[:2].min() == lines - count > 0
            and numbers.max() == head.max()
        ):
            skipped, length = count, int(head[:2].max())
    sizes = rows.sizes[skipped:]
    row, column = np.repeat(np.arange(len(sizes)), sizes), numbers[rows.sizes[:skipped].sum() :]
    last = np.cumsum(sizes) - 1
    zeros = np.flatnonzero(column == 0)
    is_padded = (np.isin(zeros, last) | np.isin(zeros + 1, zeros)).all() and np.ptp(sizes) == 0
    from_one = not len(zeros) or (is_padded and column.max() == (length or column.max()))
    return row[column >= from_one], column[column >= from_one] - from_one, length


def fits_rows(source: Source) -> Fit:
    """Every column is listed, and most of them twice; no row lists one twice."""
    row, column, length = _row_lists(source.rows)
    if source.rows.numbers.min() < 0 or not len(row) or column.max() >= len(column):
        return Fit.NO
    degrees = np.bincount(column)
    if len(np.unique(row * len(degrees) + column)) < len(row) or np.mean(degrees > 0) < 0.99:
        return Fit.NO
    if degrees.max() < 2:
        return Fit.NO
    ascending = (np.diff(column)[np.diff(row) == 0] > 0).all()
    return (
        Fit.SURE if length or ascending or len(degrees) > 4 * source.rows.sizes.max() else Fit.MAYBE
    )


def read_rows(source: Source, hints: Hints) -> Reading:
    row, column, length = _row_lists(source.rows)
    shape = int(row.max(initial=-1)) + 1, hints.bits or length or int(column.max(initial=-1)) + 1
    graph = graph_of(shape, row, column, np.ones(len(row)))
    return matrix_reading(graph, "a list of each row's columns", source, hints)


def _pairs(source: Source) -> np.ndarray:
    has_settings = _SETTING.search(source.text[:2000])
    rows = number_rows(_SETTING.sub("", source.text)) if has_settings else source.rows
    table = rows.table(0, len(rows.sizes), "numbers")
    if table.shape[1] not in (2, 3) or (table[:, 2:] != 1).any():
        raise InputError("", "needs a row and a column on each line, and at most a 1 after them")
    return table[:, :2]


def fits_pairs(source: Source) -> Fit:
    pairs = _pairs(source)
    ranges = np.ptp(pairs, axis=0) + 1
    return Fit.SURE if ranges.max() < len(pairs) and ranges.min() > 1 else Fit.NO


def read_pairs(source: Source, hints: Hints) -> Reading:
    pairs, settings = _pairs(source), dict(_SETTING.findall(source.text[:1_000_000]))
    if settings.get("shorten", "").split():
        raise InputError("", "lists shortened bits; remove their columns, and export it again")
    pairs = pairs - (pairs.min() > 0)
    rows, columns = map(int, pairs.max(axis=0) + 1)
    graph = graph_of((rows, hints.bits or columns), pairs[:, 0], pairs[:, 1], np.ones(len(pairs)))
    code, echo = matrix_reading(graph, "a list of row and column", source, hints)
    unsent = " ".join(str(int(word[:9]) + 1) for word in settings.get("puncture", "").split())
    return Reading(punctured(code, unsent), echo)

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


# Chosen by trial.
_LISTED_SHARE = 0.99  # of the columns, at least
_SPARSE_RATIO = 4  # of the columns to the longest row, above which nothing else is likely
_HEAD_CHARACTERS = 2000  # in which the settings must start
_SETTINGS_CHARACTERS = 1_000_000  # in which they must end
_MOST_DIGITS = 9  # that are read of a punctured column


def _header(rows: NumberRows) -> tuple[int, int | None]:
    """Return how many lines give n, m and the largest weight, and that n; else 0 and `None`."""
    for lines in (3, 2, 1):
        head = rows.numbers[: rows.sizes[:lines].sum()]
        if not 2 <= len(head) <= 4:
            continue
        height, width = sorted(head[:2].tolist())
        if height == len(rows.sizes) - lines > 0 and rows.numbers.max() == head.max():
            return lines, width
    return 0, None


def _row_lists(lists: NumberRows) -> tuple[np.ndarray, np.ndarray, int | None]:
    """Return the rows and the columns of the ones, from 0, and the n of the header, if any."""
    header_lines, length = _header(lists)
    sizes = lists.sizes[header_lines:]
    rows = np.repeat(np.arange(len(sizes)), sizes)
    columns = lists.numbers[lists.sizes[:header_lines].sum() :]
    if not _counts_from_one(columns, sizes, length):
        return rows[columns >= 0], columns[columns >= 0], length
    return rows[columns >= 1], columns[columns >= 1] - 1, length


def _counts_from_one(columns: np.ndarray, sizes: np.ndarray, length: int | None) -> bool:
    """Tell whether no index is 0, apart from zeros that pad the rows to one size."""
    zeros = np.flatnonzero(columns == 0)
    if not len(zeros):
        return True
    row_ends = np.cumsum(sizes) - 1
    is_trailing = np.isin(zeros, row_ends) | np.isin(zeros + 1, zeros)
    is_padded = is_trailing.all() and np.ptp(sizes) == 0
    return bool(is_padded and (length is None or columns.max() == length))


def fits_rows(source: Source) -> Fit:
    """In lists of rows nearly every column is listed, some more than once, but not by one row."""
    rows, columns, length = _row_lists(source.rows)
    if source.rows.numbers.min() < 0 or not len(rows) or columns.max() >= len(columns):
        return Fit.NO
    degrees = np.bincount(columns)
    has_repeats = len(np.unique(rows * len(degrees) + columns)) < len(rows)
    if has_repeats or np.mean(degrees > 0) < _LISTED_SHARE or degrees.max() < 2:
        return Fit.NO
    ascending = (np.diff(columns)[np.diff(rows) == 0] > 0).all()
    is_sparse = len(degrees) > _SPARSE_RATIO * source.rows.sizes.max()
    return Fit.SURE if length or ascending or is_sparse else Fit.MAYBE


def read_rows(source: Source, hints: Hints) -> Reading:
    rows, columns, length = _row_lists(source.rows)
    height = int(rows.max(initial=-1)) + 1
    width = hints.bits or length or int(columns.max(initial=-1)) + 1
    graph = graph_of((height, width), rows, columns, np.ones(len(rows)))
    return matrix_reading(graph, "a list of each row's columns", source, hints)


def _pairs(source: Source) -> np.ndarray:
    """Return the (row, column) on each line, as written."""
    has_settings = _SETTING.search(source.text[:_HEAD_CHARACTERS])
    rows = number_rows(_SETTING.sub("", source.text)) if has_settings else source.rows
    table = rows.table("numbers")
    if table.shape[1] not in (2, 3) or (table[:, 2:] != 1).any():
        raise InputError("", "needs a row and a column on each line, and at most a 1 after them")
    return table[:, :2]


def fits_pairs(source: Source) -> Fit:
    """A list of pairs has more lines than the matrix has rows or columns."""
    pairs = _pairs(source)
    shape = np.ptp(pairs, axis=0) + 1
    return Fit.SURE if shape.max() < len(pairs) and shape.min() > 1 else Fit.NO


def read_pairs(source: Source, hints: Hints) -> Reading:
    pairs = _pairs(source)
    settings = dict(_SETTING.findall(source.text[:_SETTINGS_CHARACTERS]))
    if settings.get("shorten", "").split():
        raise InputError("", "lists shortened bits; remove their columns, and export it again")
    if pairs.min() > 0:  # they count from 1
        pairs = pairs - 1
    height, width = map(int, pairs.max(axis=0) + 1)
    graph = graph_of((height, hints.bits or width), pairs[:, 0], pairs[:, 1], np.ones(len(pairs)))
    code, echo = matrix_reading(graph, "a list of row and column", source, hints)
    # The setting counts columns from 0, and `punctured` from 1.
    unsent = [int(word[:_MOST_DIGITS]) + 1 for word in settings.get("puncture", "").split()]
    return Reading(punctured(code, " ".join(map(str, unsent))), echo)

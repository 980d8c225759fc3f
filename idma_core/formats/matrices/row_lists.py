"""A matrix as a list of each row's columns, counted from 0 or from 1.

The lists may follow n, m and the largest weight, and be padded with zeros, as the PEG programs
write them. In the numbered form, each starts with its row's number, its degree, or both.

That number and that degree are a list's labels. A `Question` is an error that asks the user whether
the first line is a heading; `hints.heading` is the answer, "skip" or "row". `hints.bits` gives n.
"""

from typing import NamedTuple

import numpy as np

from ...errors import InputError
from ..number_rows import NumberRows
from ..reading import Fit, Hints, Question, Reading, Source, in_words
from .entries import graph_of, is_numbering, matrix_reading
from .size_line import heading_question, leading_sizes

# Chosen by trial.
_LISTED_SHARE = 0.99  # of the columns, at least
_SPARSE_RATIO = 4  # of the columns to the longest row, above which nothing else is likely
_MOST_SIZES = 4  # in a heading
_MOST_HEADING_LINES = 3  # all but the first have one number
_FEWEST_ROWS = 3  # from which a pattern that all rows share is no accident


class _Heading(NamedTuple):
    """How many `lines` stand above the lists, their `sizes`, and n if those fit the lists."""

    lines: int
    sizes: list[int]
    code_length: int | None = None

    @property
    def is_in_doubt(self) -> bool:
        return self.lines > 0 and self.code_length is None


class _Ones(NamedTuple):
    """The row and the column of each one, from 0."""

    rows: np.ndarray
    columns: np.ndarray

    @property
    def ascend(self) -> bool:
        return bool((np.diff(self.columns)[np.diff(self.rows) == 0] > 0).all())

    @property
    def are_plausible(self) -> bool:
        """Whether these look like the ones of a parity-check matrix.

        There are more ones than rows, and no fewer than columns. Nearly every column is listed, and
        some by several rows. No row lists a column twice.
        """
        if len(self.rows) <= self.rows.max(initial=-1) + 1 or self.columns.max() >= len(
            self.columns
        ):
            return False
        degrees = np.bincount(self.columns)
        has_repeats = len(np.unique(self.rows * len(degrees) + self.columns)) < len(self.rows)
        return bool(not has_repeats and np.mean(degrees > 0) >= _LISTED_SHARE and degrees.max() > 1)


_NO_HEADING = _Heading(lines=0, sizes=[])


def _heading(lists: NumberRows) -> _Heading:
    """Return the lines that give n and m, or that look as if they were meant to."""
    lines = 1
    while lines < min(_MOST_HEADING_LINES, len(lists.lengths)) and lists.lengths[lines] == 1:
        lines += 1
    for count in range(min(lines, len(lists.lengths) - 1), 0, -1):
        sizes = leading_sizes(lists, lines=count)
        if not 2 <= len(sizes) <= _MOST_SIZES:
            continue
        smaller, code_length = sorted(sizes[:2])
        body = lists.below(count)
        if body.numbers.max() <= code_length and len(body.lengths) == smaller:
            return _Heading(count, sizes, code_length)
        # The sizes may be n and k.
        if body.numbers.max() == code_length and len(body.lengths) == code_length - smaller:
            return _Heading(count, sizes)
        if len(body.lengths) >= _FEWEST_ROWS and _is_unlike_the_rows(sizes, body):
            return _Heading(count, sizes)
    return _NO_HEADING


def _is_unlike_the_rows(sizes: list[int], body: NumberRows) -> bool:
    """Tell whether a first line of these `sizes` stands out from the lists in the `body`.

    It does if they all ascend and it does not. It also does if it is shorter than them all, and one
    of its first two numbers is large enough to be n.
    """
    ones = _ones(body, code_length=None)
    if len(ones.rows) and ones.ascend and sizes != sorted(sizes):
        return True
    degrees = np.bincount(ones.rows, minlength=1)
    return len(sizes) < degrees.min() and max(sizes[:2]) >= body.numbers.max()


def _ones(lists: NumberRows, code_length: int | None) -> _Ones:
    rows = np.repeat(np.arange(len(lists.lengths)), lists.lengths)
    columns = lists.numbers
    if not _counts_from_one(columns, lists.lengths, code_length):
        return _Ones(rows[columns >= 0], columns[columns >= 0])
    return _Ones(rows[columns >= 1], columns[columns >= 1] - 1)


def _counts_from_one(columns: np.ndarray, row_lengths: np.ndarray, code_length: int | None) -> bool:
    """Tell whether no index is 0, apart from zeros that pad the rows to one length."""
    zeros = np.flatnonzero(columns == 0)
    if not len(zeros):
        return True
    row_ends = np.cumsum(row_lengths) - 1
    is_trailing = np.isin(zeros, row_ends) | np.isin(zeros + 1, zeros)
    is_padded = is_trailing.all() and np.ptp(row_lengths) == 0
    return bool(is_padded and (code_length is None or columns.max() == code_length))


def fits(source: Source) -> Fit:
    """A heading makes plausible lists sure, and so do indices that ascend or are sparse."""
    lists = source.rows
    heading = _heading(lists)
    ones = _ones(lists.below(heading.lines), heading.code_length)
    if lists.numbers.min() < 0:
        return Fit.NO
    if heading.is_in_doubt and _ones(lists, code_length=None).are_plausible:
        return Fit.SURE
    if not ones.are_plausible:
        return Fit.NO
    if fits_numbered(source) == Fit.MAYBE:
        return Fit.MAYBE
    is_sparse = ones.columns.max() + 1 > _SPARSE_RATIO * lists.lengths.max()
    return Fit.SURE if heading.lines or ones.ascend or is_sparse else Fit.MAYBE


def read(source: Source, hints: Hints) -> Reading:
    heading = _confirmed(_heading(source.rows), source.rows, hints)
    body = source.rows.below(heading.lines)
    return _reading(body, heading, "a list of each row's columns", source, hints)


def _confirmed(heading: _Heading, lists: NumberRows, hints: Hints) -> _Heading:
    """Return the heading, or raise a `Question` if its sizes contradict the lists."""
    if hints.heading == "row":
        return _NO_HEADING
    if hints.heading == "skip" and len(lists.lengths) > 1:
        return heading._replace(lines=max(heading.lines, 1))
    if heading.is_in_doubt:
        body = lists.below(heading.lines)
        doubt = (
            f"seems to start a heading with the sizes {in_words(heading.sizes)}, but "
            f"{len(body.lengths):,} rows with indices up to {body.numbers.max():,} follow it; the "
            "file may be cut short"
        )
        raise heading_question(lists, doubt)
    return heading


def _reading(
    body: NumberRows, heading: _Heading, form: str, source: Source, hints: Hints
) -> Reading:
    code_length = heading.code_length or _length_of_descending_lists(body, hints)
    rows, columns = _ones(body, code_length)
    height = int(rows.max(initial=-1)) + 1
    width = hints.bits or heading.code_length or int(columns.max(initial=-1)) + 1
    graph = graph_of((height, width), rows, columns, np.ones(len(rows)))
    if heading.lines:
        form += " under its sizes"
    if not _counts_from_one(body.numbers, body.lengths, code_length):
        form += ", counted from 0"
    elif (body.numbers == 0).any():
        form += ", counted from 1 and padded with zeros"
    else:
        form += ", counted from 1"
    return matrix_reading(graph, form, source, hints)


def _length_of_descending_lists(lists: NumberRows, hints: Hints) -> int | None:
    """Return n if only that can tell whether a closing 0 is a column or padding, and else `None`.

    That is so if the lists are equally long and all descend. A `Question` asks for n.
    """
    if lists.numbers.min() != 0 or np.ptp(lists.lengths) > 0:
        return None
    if not (np.diff(lists.table("columns")) < 0).all():
        return None
    if hints.bits:
        return hints.bits
    largest = int(lists.numbers.max())
    choices = {
        str(largest + 1): "columns counted from 0",
        str(largest): "columns counted from 1 and padded with zeros",
    }
    question = "the 0 that ends a descending list may be a column or padding"
    raise Question("bits", question, guess=largest + 1, choices=choices)


def _without_labels(lists: NumberRows) -> tuple[NumberRows, list[str]]:
    """Return the lists without the number and the degree that start each, and which they had."""
    labels = []
    if lists.lengths.min() > 1 and is_numbering(lists.firsts()):
        lists = lists.without_firsts()
        labels.append("number")
    if lists.lengths.min() > 1:
        rest = lists.without_firsts()
        row_starts = np.cumsum(rest.lengths) - rest.lengths
        unpadded = np.add.reduceat(rest.numbers != 0, row_starts)
        if any(np.array_equal(lists.firsts(), lengths) for lengths in (rest.lengths, unpadded)):
            lists = rest
            labels.append("degree")
    return lists, labels


def _numbered_heading(lists: NumberRows) -> _Heading:
    """Return the heading of numbered lists. One that contradicts them shows by having no label."""
    heading = _heading(lists)
    sizes = leading_sizes(lists)
    if (
        heading.code_length
        or not 2 <= len(sizes) <= _MOST_SIZES
        or len(lists.lengths) <= _FEWEST_ROWS
    ):
        return heading
    if len(_without_labels(lists.below(1))[1]) > len(_without_labels(lists)[1]):
        return _Heading(lines=1, sizes=sizes)
    return _NO_HEADING


def fits_numbered(source: Source) -> Fit:
    """The lists must be plausible without their labels.

    It is sure if they then ascend, if a label is the degree, or if they are implausible with the
    labels taken for columns.
    """
    heading = _numbered_heading(source.rows)
    body = source.rows.below(heading.lines)
    if len(body.lengths) < _FEWEST_ROWS or body.numbers.min() < 0:
        return Fit.NO
    lists, labels = _without_labels(body)
    if not labels:
        return Fit.NO
    ones = _ones(lists, heading.code_length)
    if not ones.are_plausible or ones.columns.min() > 0:
        return Fit.NO
    labelled = _ones(body, heading.code_length)
    if "degree" in labels or not labelled.are_plausible or ones.ascend:
        return Fit.SURE
    return Fit.MAYBE


def read_numbered(source: Source, hints: Hints) -> Reading:
    heading = _confirmed(_numbered_heading(source.rows), source.rows, hints)
    lists, labels = _without_labels(source.rows.below(heading.lines))
    if not labels:
        raise InputError("", "its lines do not all start with the row's number, or with its degree")
    form = f"a list of each row's {', '.join(labels)} and columns"
    return _reading(lists, heading, form, source, hints)

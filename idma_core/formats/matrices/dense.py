"""Reads a matrix that is written out in zeros and ones, perhaps under its sizes or numbered."""

import numpy as np

from ..number_rows import NumberRows
from ..reading import Fit, Hints, Reading, Source
from .entries import dense_graph, is_binary, is_numbering, matrix_reading
from .quasi_cyclic import may_be_dense
from .size_line import confirmed_table, sized_table, sizes_echo

_FEWEST_NUMBERED = 5  # columns; with fewer, 0 1 2 3 may well be a protograph's edge counts


def fits(source: Source) -> Fit:
    """Zeros and ones make it sure, unless a line above them has a third size.

    That may be the lifting size Z of a table of shifts.
    """
    rows = source.rows
    if is_binary(rows.numbers) or _without_numbering(rows) is not None:
        return Fit.SURE
    table = sized_table(rows, what="entries")
    if not is_binary(table.entries):
        return Fit.NO
    if len(table.sizes) == 2:  # the numbers on the line above the table
        return Fit.SURE
    return Fit.MAYBE if may_be_dense(table.entries) and table.agrees else Fit.NO


def read(source: Source, hints: Hints) -> Reading:
    # `hints.heading` is set if the user has said whether the first line is a heading or a row.
    entries = _without_numbering(source.rows) if hints.heading is None else None
    if entries is not None:
        form = "a dense matrix under its column numbers"
    else:
        table = confirmed_table(source.rows, "entries", hints)
        entries = table.entries
        form = "a dense matrix" + sizes_echo(table)
    return matrix_reading(dense_graph(entries), form, source, hints)


def _without_numbering(rows: NumberRows) -> np.ndarray | None:
    """Return the zeros and ones under a line of column numbers, as a data frame is saved.

    Each row may start with its own number. Any other file gives `None`.
    """
    width = int(rows.lengths[0])
    if width < _FEWEST_NUMBERED or len(rows.lengths) < 2 or not is_numbering(rows.numbers[:width]):
        return None
    entries = rows.table("entries", first=1)
    if entries.shape[1] == width + 1 and is_numbering(entries[:, 0]):
        entries = entries[:, 1:]
    return entries if entries.shape[1] == width and is_binary(entries) else None

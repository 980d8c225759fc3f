"""A base graph as a list of row, column and shift, as the 5G NR specification prints it.

An empty first cell repeats the row above. Several columns of shifts are the sets of lifting sizes.

The user's `hints` give the lifting size Z, and may name the column of shifts, counted from 1.
"""

import numpy as np

from ...codes.kinds.nr import shift_set
from ...errors import InputError, quote
from ...numbers import parse_count
from ..reading import Fit, Hints, Reading, Source, counted
from .quasi_cyclic import ask_lifting, lifted_reading

_MOST_CHARACTERS = 2_000_000
_MOST_INDEX = 2000
_NR_SETS = 8  # 5G NR has this many sets of lifting sizes
_FIRST_SHIFT_COLUMN = 3  # counted from 1, after the row and the column


def fits(source: Source) -> Fit:
    """A base graph is wider than high, and has entries for at least two thirds of its width.

    Lines that all ascend, up to any zeros that pad them, list a row's columns instead.
    """
    entries = _entries(source)
    height, width = entries[:, :2].max(axis=0) + 1
    are_plain_ones = (entries[:, 2:] == 1).all()
    if len(entries) < 2 * width / 3 or height >= width or are_plain_ones:
        return Fit.NO
    ascend = (np.diff(entries) > 0) | (entries[:, 1:] == 0)
    if ascend.all() and entries[:, 1].all():
        return Fit.NO
    in_order = (np.diff(entries[:, 0]) >= 0).all() or (np.diff(entries[:, 1]) >= 0).all()
    return Fit.SURE if in_order and len(entries) > entries.shape[1] else Fit.MAYBE


def _entries(source: Source) -> np.ndarray:
    """Return a table with a line for each block: its row, its column and its shifts."""
    if len(source.text) > _MOST_CHARACTERS or source.rows.numbers.min() < 0:
        raise InputError("", "is too long for a base graph, or has a negative entry")
    lines = source.text.splitlines()
    rows = source.rows
    width = int(rows.lengths.max())
    entries: list[list[int]] = []
    for line, numbers in zip(rows.lines, rows.lists(), strict=True):
        if len(numbers) == width:
            entries.append(numbers.tolist())
        elif entries and len(numbers) == width - 1 and _starts_empty(lines[line - 1]):
            entries.append([entries[-1][0], *numbers])
        elif entries:
            raise InputError("", f"line {line} has {len(numbers)} numbers, and others have {width}")
    table = np.array(entries)
    if width < 3 or table[:, :2].max() > _MOST_INDEX:
        raise InputError("", f"needs a row, a column and a shift on each line, up to {_MOST_INDEX}")
    if len(np.unique(table[:, :2], axis=0)) < len(table):
        raise InputError("", "gives one block two shifts")
    return table


def _starts_empty(line: str) -> bool:
    """Tell whether a line's first cell is empty."""
    return line.lstrip('"')[:1] in " ,;\t"


def read(source: Source, hints: Hints) -> Reading:
    entries = _entries(source)
    blocks = entries[:, :2] - entries[:, :2].min()  # counted from 0
    sets = entries[:, 2:]
    chosen = _chosen_set(sets.shape[1], hints)
    shifts = np.full(blocks.max(axis=0) + 1, -1)
    shifts[blocks[:, 0], blocks[:, 1]] = sets[:, chosen]
    lifting = hints.lifting or ask_lifting(shifts, source)
    form = "a list of shifts"
    if sets.shape[1] > 1:
        form += f", from column {chosen + _FIRST_SHIFT_COLUMN} (--columns chooses),"
    code, echo = lifted_reading(shifts, lifting, form, source, where=f"Z = {lifting}")
    if headings := source.rows.lines[: -len(entries)].tolist():
        echo += f". The heading on {counted('line', headings)} was passed over"
    return Reading(code, echo)


def _chosen_set(set_count: int, hints: Hints) -> int:
    """Return the index of the set of shifts: the one named, that of Z in 5G NR, or 0."""
    chosen: int | None = 0
    if hints.columns:
        chosen = parse_count(hints.columns, "columns") - _FIRST_SHIFT_COLUMN
    elif set_count == _NR_SETS and hints.lifting:
        chosen = shift_set(hints.lifting)
    if chosen is None or not 0 <= chosen < set_count:
        hint = quote(hints.columns) if hints.columns else f"Z = {hints.lifting}, no size of 5G NR,"
        raise InputError(
            "", f"{hint} chooses no set of shifts; give --columns from 3 to {set_count + 2}"
        )
    return chosen

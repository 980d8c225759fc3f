"""A base graph as a list of row, column and shift, as the 5G NR specification prints it.

An empty first cell repeats the row above. Several columns of shifts are the sets of lifting sizes.
"""

import numpy as np

from ...codes.kinds.nr import shift_set
from ...errors import InputError, quote
from ...numbers import parse_count
from ..reading import Fit, Hints, Reading, Source
from .quasi_cyclic import ask_lifting, lifted_reading

_MOST_ENTRIES, _MOST_INDEX, _NR_SETS = 20_000, 2000, 8


def fits(source: Source) -> Fit:
    entries = _entries(source)
    height, width = entries[:, :2].max(axis=0) + 1
    if not 2 * width / 3 <= len(entries) or not height < width or (entries[:, 2:] == 1).all():
        return Fit.NO
    in_order = (np.diff(entries[:, 0]) >= 0).all() or (np.diff(entries[:, 1]) >= 0).all()
    return Fit.SURE if in_order and len(entries) > entries.shape[1] else Fit.MAYBE


def _entries(source: Source) -> np.ndarray:
    if len(source.text) > 100 * _MOST_ENTRIES or source.rows.numbers.min() < 0:
        raise InputError("", "is too long for a base graph, or has a negative entry")
    lines, rows = source.text.splitlines(), source.rows
    width, entries = int(rows.sizes.max()), list[list[int]]()
    for line, numbers in zip(rows.lines, rows.lists(), strict=True):
        if len(numbers) == width:
            entries.append(numbers.tolist())
        elif entries and len(numbers) == width - 1 and lines[line - 1].lstrip('"')[:1] in " ,;\t":
            entries.append([entries[-1][0], *numbers])
        elif entries:
            raise InputError("", f"line {line} has {len(numbers)} numbers, and others have {width}")
    table = np.array(entries)
    if width < 3 or table[:, :2].max() > _MOST_INDEX:
        raise InputError("", f"needs a row, a column and a shift on each line, up to {_MOST_INDEX}")
    if len(np.unique(table[:, :2], axis=0)) < len(table):
        raise InputError("", "gives one block two shifts")
    return table


def read(source: Source, hints: Hints) -> Reading:
    entries = _entries(source)
    places, sets = entries[:, :2] - entries[:, :2].min(), entries.shape[1] - 2
    chosen = shift_set(hints.lifting) if sets == _NR_SETS and hints.lifting else 0
    chosen = parse_count(hints.columns, "columns") - 3 if hints.columns else chosen
    if chosen is None or not 0 <= chosen < sets:
        given = quote(hints.columns) if hints.columns else f"Z = {hints.lifting}, no size of 5G NR,"
        raise InputError(
            "", f"{given} chooses no set of shifts; give --columns from 3 to {sets + 2}"
        )
    shifts = np.full(places.max(axis=0) + 1, -1)
    shifts[tuple(places.T)] = entries[:, 2 + chosen]
    size = hints.lifting or ask_lifting(shifts, source.name)
    form = "a list of shifts" + f", from column {chosen + 3} (--columns chooses)," * (sets > 1)
    return lifted_reading(shifts, size, form, source, f"Z = {size}")

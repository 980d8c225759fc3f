"""A matrix as the row and the column of each one, counted from 0 or from 1.

The pairs may follow a line of sizes, or settings such as `nc: 1152`, as in libldpc: `nc`, `mc` and
`nnz` count the columns, the rows and the ones.

A `Question` is an error that asks the user whether to skip such a heading; `hints.heading` is the
answer, "skip" or "row". `hints.bits` gives the number of columns.
"""

import re

import numpy as np

from ...errors import InputError
from ..number_rows import NumberRows, number_rows
from ..reading import Fit, Hints, Question, Reading, Source
from .entries import graph_of, matrix_reading
from .puncturing import punctured
from .size_line import heading_question, leading_sizes

_SETTING = re.compile(r"^([a-z]+) ?(?:\[\d+\])?:([\d \t]*)", re.MULTILINE)

# Chosen by trial.
_HEAD_CHARACTERS = 2000  # in which the settings must start
_SETTINGS_CHARACTERS = 1_000_000  # in which they must end
_MOST_DIGITS = 9  # that are read of a setting


def _rows(source: Source) -> NumberRows:
    has_settings = _SETTING.search(source.text[:_HEAD_CHARACTERS])
    return number_rows(_SETTING.sub("", source.text)) if has_settings else source.rows


def _pairs(rows: NumberRows, first: int) -> np.ndarray:
    """Return the (row, column) on each line from `first` on, counted from 0."""
    table = rows.table("numbers", first)
    if table.shape[1] not in (2, 3) or (table[:, 2:] != 1).any():
        raise InputError("", "needs a row and a column on each line, and at most a 1 after them")
    pairs = table[:, :2]
    return pairs - 1 if pairs.min() > 0 else pairs


def _sizes(rows: NumberRows) -> list[int]:
    """Return the first line if it may give sizes: it has a count of ones, or bounds all pairs."""
    sizes = leading_sizes(rows)
    if len(rows.lengths) < 2 or len(sizes) not in (2, 3):
        return []
    shape = np.sort(_pairs(rows, first=1).max(axis=0) + 1)
    has_count = len(sizes) == 3 and sizes[2] > 1
    return sizes if has_count or (np.sort(sizes[:2]) >= shape).all() else []


def fits(source: Source) -> Fit:
    """A list of pairs has more lines than the matrix has rows or columns."""
    rows = _rows(source)
    pairs = _pairs(rows, first=1 if _sizes(rows) else 0)
    shape = np.ptp(pairs, axis=0) + 1
    return Fit.SURE if shape.max() < len(pairs) and shape.min() > 1 else Fit.NO


def read(source: Source, hints: Hints) -> Reading:
    rows = _rows(source)
    has_heading = _has_heading(rows, hints)
    pairs = _pairs(rows, first=1 if has_heading else 0)
    settings = {
        key: [int(word[:_MOST_DIGITS]) for word in text.split()]
        for key, text in _SETTING.findall(source.text[:_SETTINGS_CHARACTERS])
    }
    if settings.get("shorten"):
        raise InputError("", "lists shortened bits; remove their columns, and export it again")
    height, width = map(int, pairs.max(axis=0) + 1)
    if hints.heading is None:
        _check_settings(settings, {"nc": width, "mc": height, "nnz": len(pairs)})
    graph = graph_of((height, hints.bits or width), pairs[:, 0], pairs[:, 1], np.ones(len(pairs)))
    form = "a list of row and column" + (" under a line of sizes" if has_heading else "")
    code, echo = matrix_reading(graph, form, source, hints)
    # The setting counts columns from 0, and `punctured` from 1.
    unsent = " ".join(str(column + 1) for column in settings.get("puncture", []))
    return Reading(punctured(code, unsent), echo)


def _has_heading(rows: NumberRows, hints: Hints) -> bool:
    """Tell whether the first line gives sizes, or raise a `Question` if that is in doubt."""
    if hints.heading:
        return hints.heading == "skip" and bool(_sizes(rows))
    sizes = _sizes(rows)
    if not sizes:
        return False
    pairs = _pairs(rows, first=1)
    height, width = (pairs.max(axis=0) + 1).tolist()
    may_be_a_pair = len(sizes) == 2 or sizes[2] == 1
    counts_from_zero = rows.below(1).numbers.min() == 0
    if sorted(sizes[:2]) != sorted((height, width)) or not (
        may_be_a_pair or sizes[2] == len(pairs)
    ):
        doubt = (
            f"seems to give sizes, but {len(pairs):,} ones in {height:,} rows and {width:,} "
            "columns follow it; the file may be cut short"
        )
        raise heading_question(rows, doubt, may_be_a_pair)
    if may_be_a_pair and not counts_from_zero:
        raise heading_question(rows, "may give the sizes, or the last one of the matrix")
    return True


def _check_settings(settings: dict[str, list[int]], found: dict[str, int]) -> None:
    """Raise a `Question` if a size that the settings state is not the one that was `found`."""
    for key, size in found.items():
        if settings.get(key) not in (None, [], [size]):
            question = (
                f"the heading says {key}: {settings[key][0]}, but the pairs give {size}; the file "
                "may be cut short"
            )
            choices = {"skip": "the matrix below that heading"}
            raise Question("heading", question, guess="skip", choices=choices)

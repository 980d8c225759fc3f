"""Reads a protograph's edge counts.

They are a table, perhaps under its sizes, or follow their size and the word `dense` or `sparse`.
The second form is that of ProtographLDPC, whose `transmitted_bits` lists the columns sent.

A table's `sizes` are the numbers on the line above it. It `agrees` if it has none, or if they give
its shape.
"""

import re

import numpy as np

from ...codes.kinds.protograph import MAX_COLUMNS, Protograph
from ...errors import InputError
from ..number_rows import NumberRows, number_rows
from ..reading import Fit, Hints, Reading, Source
from .quasi_cyclic import could_be_shifts
from .size_line import confirmed_table, sized_table, sizes_echo

_KEYWORD = re.compile(r'^"?(dense|sparse)[\s",;]*?$', re.MULTILINE | re.IGNORECASE)
_SENT = re.compile(r"transmitted_bits([^\r\n]*)", re.IGNORECASE)
# Chosen by trial.
_USUAL_MOST_EDGES = 4  # between two nodes
_HEAD_CHARACTERS = 2000  # in which the keyword must stand
_MOST_CHARACTERS = 200_000


def fits(source: Source) -> Fit:
    """A keyword makes it sure, and so do small counts that cannot be a table of shifts."""
    if _KEYWORD.search(source.text[:_HEAD_CHARACTERS].replace("\r", "\n")):
        return Fit.SURE
    _check_length(source)
    table = sized_table(source.rows, "edge counts")
    base = Protograph(protograph=table.entries).base
    # Indices and addresses differ within a line, as edge counts seldom do.
    repeats = any(len(set(row)) < len(row) for row in base.tolist())
    is_small = base.max() <= _USUAL_MOST_EDGES
    if len(table.sizes) > 2:  # the third is Z
        return Fit.NO
    if not table.agrees:
        return Fit.MAYBE if repeats else Fit.NO
    if is_small and not could_be_shifts(base):
        return Fit.SURE
    return Fit.MAYBE if repeats or is_small else Fit.NO


def read(source: Source, hints: Hints) -> Reading:
    _check_length(source)
    text = "\n".join(source.text.splitlines())
    under_sizes = ""
    if keyword := _KEYWORD.search(text):
        code = _with_keyword(text, keyword[1].lower())
    else:
        table = confirmed_table(source.rows, "edge counts", hints)
        code = Protograph(protograph=table.entries)
        under_sizes = sizes_echo(table)
    form = f"the edge counts of {code.describe()}{under_sizes}"
    return Reading(code, f"read as {form}, with rate {code.rate:.4g}")


def _check_length(source: Source) -> None:
    if len(source.text) > _MOST_CHARACTERS:
        raise InputError("", f"is too long for a protograph of up to {MAX_COLUMNS} columns")


def _with_keyword(text: str, layout: str) -> Protograph:
    """Return the protograph of ProtographLDPC's form, whose `layout` is "dense" or "sparse"."""
    rows = number_rows(_SENT.sub("", _KEYWORD.sub("", text)))
    base = _base_matrix(rows, layout)
    unsent = []
    if sent_line := _SENT.search(text):
        sent = number_rows(sent_line[1]).numbers
        width = base.shape[1]
        if outside := sent[(sent < 1) | (sent > width)].tolist():
            raise InputError(
                "", f"its transmitted_bits name column {outside[0]}; count them from 1 to {width}"
            )
        unsent = np.setdiff1d(np.arange(width), sent - 1).tolist()
    return Protograph(protograph=base, punctured=unsent or None)


def _base_matrix(rows: NumberRows, layout: str) -> np.ndarray:
    """Return the edge counts that follow a size: "dense", or "sparse" as row, column and count."""
    size = rows.numbers[:2]
    if (
        rows.lengths[0] != 2
        or len(rows.lengths) < 2
        or not 0 < min(size) <= max(size) <= MAX_COLUMNS
    ):
        raise InputError("", f"must start with its rows and columns, each up to {MAX_COLUMNS}")
    base = np.zeros(size, int)
    table = rows.table("numbers", first=1)
    if layout == "dense" and table.shape == base.shape:
        return table
    places = table[:, :2]
    if layout == "sparse" and table.shape[1] == 3 and places.min() > 0 and (places <= size).all():
        base[places[:, 0] - 1, places[:, 1] - 1] = table[:, 2]
        return base
    raise InputError("", f"its entries do not fit the size {len(base)} by {base.shape[1]}")

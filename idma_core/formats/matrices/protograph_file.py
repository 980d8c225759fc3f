"""Reads a protograph's edge counts.

They are a bare table, or follow their size and the word `dense` or `sparse`. The second form is
that of ProtographLDPC, in which `transmitted_bits` lists the columns that are sent.
"""

import re

import numpy as np

from ...codes.kinds.protograph import MAX_COLUMNS, Protograph
from ...errors import InputError
from ..number_rows import NumberRows, number_rows
from ..reading import Fit, Hints, Reading, Source
from .quasi_cyclic import could_be_shifts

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
    base = _protograph(source).base
    if base.max() <= _USUAL_MOST_EDGES and not could_be_shifts(base):
        return Fit.SURE
    # Indices and addresses differ within a line, as edge counts seldom do.
    repeats = any(len(set(row)) < len(row) for row in base.tolist())
    return Fit.MAYBE if repeats or base.max() <= _USUAL_MOST_EDGES else Fit.NO


def read(source: Source, hints: Hints) -> Reading:
    code = _protograph(source)
    return Reading(code, f"read as the edge counts of {code.describe()}, with rate {code.rate:.4g}")


def _protograph(source: Source) -> Protograph:
    if len(source.text) > _MOST_CHARACTERS:
        raise InputError("", f"is too long for a protograph of up to {MAX_COLUMNS} columns")
    text = "\n".join(source.text.splitlines())
    keyword = _KEYWORD.search(text)
    if not keyword:
        return Protograph(protograph=source.rows.table("edge counts"))
    rows = number_rows(_SENT.sub("", _KEYWORD.sub("", text)))
    base = _base_matrix(rows, keyword[1].lower())
    unsent = []
    if sent_line := _SENT.search(text):
        sent = number_rows(sent_line[1]).numbers - 1
        unsent = np.setdiff1d(np.arange(base.shape[1]), sent).tolist()
    return Protograph(protograph=base, punctured=unsent or None)


def _base_matrix(rows: NumberRows, layout: str) -> np.ndarray:
    """Return the edge counts that follow a size: "dense", or "sparse" as row, column and count."""
    size = rows.numbers[:2]
    if rows.sizes[0] != 2 or len(rows.sizes) < 2 or not 0 < min(size) <= max(size) <= MAX_COLUMNS:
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

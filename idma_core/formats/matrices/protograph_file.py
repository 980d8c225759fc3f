"""A protograph's edge counts: a bare table, or one after its size and the words `dense` or
`sparse`.

The second form is that of ProtographLDPC, in which `transmitted_bits` lists the columns that are
sent.
"""

import re

import numpy as np

from ...codes.kinds.protograph import MAX_COLUMNS, Protograph
from ...errors import InputError
from ..number_rows import number_rows
from ..reading import Fit, Hints, Reading, Source
from .quasi_cyclic import could_be_shifts

_KEYWORD = re.compile(r'^"?(dense|sparse)[\s",;]*?$', re.MULTILINE | re.IGNORECASE)
_SENT = re.compile(r"transmitted_bits([^\r\n]*)", re.IGNORECASE)
_USUAL_MOST = 4


def fits(source: Source) -> Fit:
    if _KEYWORD.search(source.text[:2000].replace("\r", "\n")):
        return Fit.SURE
    base = _protograph(source).base
    if base.max() <= _USUAL_MOST and not could_be_shifts(base):
        return Fit.SURE
    # Indices and addresses differ within a line, as edge counts seldom do.
    repeats = any(len(set(row)) < len(row) for row in base.tolist())
    return Fit.MAYBE if repeats or base.max() <= _USUAL_MOST else Fit.NO


def read(source: Source, hints: Hints) -> Reading:
    code = _protograph(source)
    return Reading(code, f"read as the edge counts of {code.describe()}, with rate {code.rate:.4g}")


def _protograph(source: Source) -> Protograph:
    if len(source.text) > 200_000:
        raise InputError("", f"is too long for a protograph of up to {MAX_COLUMNS} columns")
    text = "\n".join(source.text.splitlines())
    if not (keyword := _KEYWORD.search(text)):
        return Protograph(protograph=source.rows.table(0, len(source.rows.sizes), "edge counts"))
    rows = number_rows(_SENT.sub("", _KEYWORD.sub("", text)))
    if (
        rows.sizes[0] != 2
        or len(rows.sizes) < 2
        or not 0 < min(rows.numbers[:2]) <= max(rows.numbers[:2]) <= MAX_COLUMNS
    ):
        raise InputError("", f"must start with its rows and columns, each up to {MAX_COLUMNS}")
    base, table = np.zeros(rows.numbers[:2], int), rows.table(1, len(rows.sizes), "numbers")
    if keyword[1].lower() == "dense" and table.shape == base.shape:
        base = table
    elif (
        keyword[1].lower() == "sparse"
        and table.shape[1] == 3
        and table[:, :2].min() > 0
        and (table[:, :2] <= base.shape).all()
    ):
        base[table[:, 0] - 1, table[:, 1] - 1] = table[:, 2]
    else:
        raise InputError("", f"its entries do not fit the size {len(base)} by {base.shape[1]}")
    every = np.arange(base.shape[1])
    sent = number_rows(found[1]).numbers - 1 if (found := _SENT.search(text)) else every
    return Protograph(protograph=base, punctured=np.setdiff1d(every, sent).tolist() or None)

"""Writes columns of numbers as CSV, which pgfplots, spreadsheets and our own readers take."""

import math
import re
from collections.abc import Iterable, Mapping, Sequence
from itertools import zip_longest


def format_csv(columns: Mapping[str, Sequence[float | None]], notes: Iterable[str] = ()) -> str:
    """Return CSV for pgfplots' `col sep=comma`: plain names, `nan` for gaps, `notes` as comments.

    Names and notes are reduced to characters that no spreadsheet takes for a formula.
    """
    names: list[str] = []
    for name in columns:
        plain = "_".join(re.findall(r"[A-Za-z0-9]+", name))
        if not plain[:1].isalpha():
            plain = "x" + plain
        if plain in names:
            plain = f"n{len(names)}_{plain}"
        names.append(plain)
    comments = ["# " + re.sub(r"[^\w .:=/+()-]", " ", note) for note in notes]
    rows = [",".join(map(_csv_cell, row)) for row in zip_longest(*columns.values())]
    return "\n".join([*comments, ",".join(names), *rows]) + "\n"


def _csv_cell(value: float | None) -> str:
    return "nan" if value is None or not math.isfinite(value) else repr(value)

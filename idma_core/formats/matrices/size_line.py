"""Finds a line of sizes above a table of entries, edge counts or shifts, and checks their fit."""

from typing import NamedTuple

import numpy as np

from ..number_rows import NumberRows
from ..reading import Hints, Question, in_words

_MOST_SIZES = 3  # the rows, the columns, and perhaps Z, the rank or the number of ones


class SizedTable(NamedTuple):
    """A table, and the sizes on the line above it, of which there may be none."""

    entries: np.ndarray
    sizes: list[int]

    @property
    def lifting(self) -> int | None:
        """The factor by which the sizes exceed the table's shape: 1 if equal, `None` if unrelated.

        The sizes are the rows and the columns in either order, or n and k. There must be two or
        more of them.
        """
        height, width = self.entries.shape
        smaller, larger = sorted(self.sizes[:2])
        factor, remainder = divmod(larger, max(height, width))
        lifted_short_side = factor * min(height, width)
        lifted_k = factor * (width - height)
        if not remainder and smaller in (lifted_short_side, lifted_k):
            return factor
        return None

    @property
    def agrees(self) -> bool:
        """Whether the sizes, if there are any, are those of the table itself."""
        return not self.sizes or self.lifting == 1


def leading_sizes(rows: NumberRows, lines: int = 1) -> list[int]:
    """Return the numbers on the first `lines` without their padding zeros, if all are above 0."""
    numbers = np.trim_zeros(rows.numbers[: rows.lengths[:lines].sum()], "b")
    return numbers.tolist() if (numbers > 0).all() else []


def sized_table(rows: NumberRows, what: str) -> SizedTable:
    """Return the table, and its first line apart if that seems to give sizes.

    It does if it is shorter than the rows, or is padded with zeros and gives their shape. `what`
    names the entries in an error.
    """
    sizes = leading_sizes(rows)
    if len(rows.lengths) > 1 and 2 <= len(sizes) <= _MOST_SIZES and max(sizes) > 1:
        if rows.lengths[0] < rows.lengths[1]:
            return SizedTable(rows.table(what, first=1), sizes)
        is_padded = len(sizes) < rows.lengths[0]
        if is_padded:
            table = SizedTable(rows.table(what, first=1), sizes)
            if table.agrees:
                return table
    return SizedTable(rows.table(what), [])


def confirmed_table(rows: NumberRows, what: str, hints: Hints, lifted: bool = False) -> SizedTable:
    """Return `sized_table`, or raise a `Question` if its first line is in doubt.

    If the table is `lifted`, the sizes may be those of the whole matrix. `hints.heading` is the
    user's answer to that question: "row" reads the first line as a row, and "skip" as a heading.
    """
    if hints.heading == "row":
        return SizedTable(rows.table(what), [])
    if hints.heading == "skip" and len(rows.lengths) > 1:
        first_line = rows.numbers[: rows.lengths[0]].tolist()
        return SizedTable(rows.table(what, first=1), leading_sizes(rows) or first_line)
    table = sized_table(rows, what)
    if not table.sizes:
        return table
    height, width = table.entries.shape
    if rows.lengths[0] == width:
        raise heading_question(rows, "may give the sizes, padded with zeros, or be a row")
    if not (table.agrees or (lifted and table.lifting)):
        doubt = (
            f"gives the sizes {in_words(table.sizes)}, but {height} rows of {width} {what} follow "
            "it; the file may be cut short"
        )
        raise heading_question(rows, doubt, may_be_a_row=False)
    return table


def heading_question(rows: NumberRows, doubt: str, may_be_a_row: bool = True) -> Question:
    """Return the question whether the first line is a heading. `doubt` follows its line number."""
    choices = {"skip": "the matrix below that heading"}
    if may_be_a_row:
        choices["row"] = "a matrix that starts on that line"
    question = f"line {rows.lines[0]} {doubt}"
    return Question(key="heading", question=question, guess="skip", choices=choices)


def sizes_echo(table: SizedTable) -> str:
    """Return the words to add to a format's name, if it has a line of sizes."""
    return " under a line of sizes" if table.sizes else ""

"""Lines of whole numbers, which is what all matrix formats in text are."""

import re
from typing import NamedTuple

import numpy as np

from ..errors import InputError, quote
from .text import COMMENT

_SEPARATORS = str.maketrans(",;\"'", "    ")
_DECIMAL_COMMA = re.compile(r"(?<=\d),0+(?![\d,])")
_NUMBERS = re.compile(r"[-+.\deE\s]*", re.ASCII)


class NumberRows(NamedTuple):
    """All `numbers` in one array. Row i has `sizes[i]` of them, and is on line `lines[i]`."""

    numbers: np.ndarray
    sizes: np.ndarray
    lines: np.ndarray

    def line_of(self, index: int | np.integer) -> int:
        return int(self.lines[np.searchsorted(np.cumsum(self.sizes), index, side="right")])

    def table(self, first: int, stop: int, what: str) -> np.ndarray:
        """Those rows, which must be equally long."""
        sizes, start = self.sizes[first:stop], int(self.sizes[:first].sum())
        usual = int(np.bincount(sizes).argmax())
        for i in np.flatnonzero(sizes != usual)[:1]:
            raise InputError(
                "", f"line {self.lines[first + i]} has {sizes[i]} {what}, and others have {usual}"
            )
        return self.numbers[start : start + sizes.sum()].reshape(len(sizes), usual)


def number_rows(text: str) -> NumberRows:
    """Comments, blank lines and titles above the numbers are passed over.

    Spaces, tabs, commas and semicolons separate. Inside brackets, a semicolon ends a row.
    """
    lines = [COMMENT.split(line, 1)[0] for line in text.splitlines()]
    bracketed = any(re.search(r"\[[\s\[]*(\d|-\d|$)", line) for line in lines[:20])
    rows: list[tuple[int, list[str]]] = []
    for number, line in enumerate(lines, 1):
        parts = [line]
        if bracketed:
            parts = re.split(r"[;\]]", line.rpartition("=")[2].replace("[", " "))
        elif ";" in line.rstrip("; ") or "\t" in line:
            parts = [_DECIMAL_COMMA.sub("", line)]
        for part in (part.translate(_SEPARATORS) for part in parts):
            if not (words := part.split()):
                continue
            if _NUMBERS.fullmatch(part) and (rows or part.strip("-+.eE \t")):
                rows.append((number, words))
            elif rows or _is_mistyped_row(words):
                raise _unreadable(number, words)
    if not rows:
        raise InputError("", "is empty, or holds no line of numbers")
    if all(len(words) == 1 and not words[0].strip("01") for _, words in rows):
        rows = [(number, list(words[0])) for number, words in rows]  # rows such as 01101
    try:
        numbers = np.array([word for _, words in rows for word in words], dtype=np.float64)
    except ValueError:
        numbers = np.array([0.5])
    if not ((np.abs(numbers) < 1e9) & (numbers == np.round(numbers))).all():
        raise next(_unreadable(*row) for row in rows if not all(map(_is_whole, row[1])))
    sizes, where = np.array([(len(words), number) for number, words in rows]).T
    return NumberRows(numbers.astype(np.int64), sizes, where)


def _is_mistyped_row(words: list[str]) -> bool:
    """As against a title, which must not swallow the first row of a dense matrix."""
    bits = len(words) == 1 and 2 * len(re.findall("[01]", words[0])) > len(words[0])
    return bits or 3 * sum(map(_is_whole, words)) > 2 * len(words) - 1


def _is_whole(word: str) -> bool:
    try:
        return word.isascii() and abs(float(word)) < 1e9 and float(word).is_integer()
    except ValueError:
        return False


def _unreadable(line: int, words: list[str]) -> InputError:
    word = next((word for word in words if not _is_whole(word)), " ".join(words))
    return InputError("", f"line {line}: {quote(word)} is not a count, an index or a shift")

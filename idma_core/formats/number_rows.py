"""Lines of whole numbers, which is what all matrix formats in text are."""

import re
from typing import NamedTuple

import numpy as np

from ..errors import InputError, quote
from .text import COMMENT

_TITLE_LINES = 1000
_TO_END_OF_LINE = re.compile(rf"(?:{COMMENT.pattern})[^\r\n]*")
_SEPARATORS = str.maketrans(",;\"'", "    ")
_DECIMAL_COMMA = re.compile(r"(?<=\d),0+(?![\d,])")
_DASH = re.compile(r"(?<![^\s,;\[])[-—](?![^\s,;\]])")  # alone, it marks a block of zeros
_NUMBERS = re.compile(r"[-+.\deE\s]*", re.ASCII)


class NumberRows(NamedTuple):
    """All `numbers` in one array. Row i has `sizes[i]` of them, and is on line `lines[i]`."""

    numbers: np.ndarray
    sizes: np.ndarray
    lines: np.ndarray

    def line_of(self, index: int | np.integer) -> int:
        return int(self.lines[np.searchsorted(np.cumsum(self.sizes), index, side="right")])

    def lists(self, first: int = 0) -> list[np.ndarray]:
        return np.split(self.numbers, np.cumsum(self.sizes)[:-1])[first:]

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
    lines = _TO_END_OF_LINE.sub("", text).splitlines()
    if _DASH.search(text[:1_000_000]):
        lines = [_DASH.sub("-1", line) if re.search(r"\d", line) else line for line in lines]
    bracketed = any(re.search(r"\[[\s\[]*(\d|-\d|$)", line) for line in lines[:20])
    words: list[str] = []
    sizes, where = [], []
    for number, line in enumerate(lines, 1):
        for part in _parts(line, bracketed):
            if not (own := part.split()):
                continue
            if _NUMBERS.fullmatch(part) and (words or part.strip("-+.eE \t")):
                words += own
                sizes.append(len(own))
                where.append(number)
            elif words or number > _TITLE_LINES or _is_mistyped_row(own[:100]):
                raise _unreadable(number, next((w for w in own if not _is_whole(w)), part))
    if not words:
        raise InputError("", "is empty, or holds no line of numbers")
    if max(sizes) == 1 and not "".join(words).strip("01"):  # rows such as 01101
        digits = np.frombuffer("".join(words).encode(), np.uint8).astype(np.int64) - ord("0")
        return NumberRows(digits, np.array(list(map(len, words))), np.array(where))
    # Few distinct words make up a large file, so each is read once.
    values = {word: int(float(word)) if _is_whole(word) else None for word in dict.fromkeys(words)}
    rows = NumberRows(np.empty(0), np.array(sizes), np.array(where))
    for word in (word for word, value in values.items() if value is None):
        raise _unreadable(rows.line_of(words.index(word)), word)
    return rows._replace(numbers=np.fromiter(map(values.get, words), np.int64, len(words)))


def _parts(line: str, bracketed: bool) -> list[str]:
    """The rows on a line, with only white space between their numbers."""
    if bracketed:
        line = line.rpartition("=")[2].replace("[", " ")
        return [part.translate(_SEPARATORS) for part in re.split(r"[;\]]", line)]
    if "," in line and (";" in line.rstrip("; ") or "\t" in line):
        line = _DECIMAL_COMMA.sub("", line)
    return [line.translate(_SEPARATORS)]


def _is_mistyped_row(words: list[str]) -> bool:
    """As against a title, which must not swallow the first row of a dense matrix."""
    bits = len(words) == 1 and 2 * len(re.findall("[01]", words[0])) > len(words[0])
    return bits or 3 * sum(map(_is_whole, words)) > 2 * len(words) - 1


def _is_whole(word: str) -> bool:
    try:
        return word.isascii() and abs(float(word)) < 1e9 and float(word).is_integer()
    except ValueError:
        return False


def _unreadable(line: int, word: str) -> InputError:
    return InputError("", f"line {line}: {quote(word)} is not a count, an index or a shift")

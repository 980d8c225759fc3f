"""Reads lines of whole numbers, which is what all matrix formats in text are."""

import re
from typing import NamedTuple

import numpy as np

from ..errors import InputError, quote
from .text import COMMENT

# Limits chosen by trial. The first four bound how far a search goes.
_TITLE_LINES = 1000
_TITLE_WORDS = 100
_BRACKET_LINES = 20
_DASH_CHARACTERS = 1_000_000
_NUMBER_LIMIT = 1e9  # above any count, index or shift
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
        """Return the line of the file that `numbers[index]` is on."""
        return int(self.lines[np.searchsorted(np.cumsum(self.sizes), index, side="right")])

    def lists(self) -> list[np.ndarray]:
        """Return each row's numbers."""
        return np.split(self.numbers, np.cumsum(self.sizes)[:-1])

    def table(self, what: str, first: int = 0) -> np.ndarray:
        """Return the rows from `first` on as a matrix. They must be equally long.

        `what` names their entries in the error, such as "shifts".
        """
        sizes = self.sizes[first:]
        usual = int(np.bincount(sizes).argmax())
        if (sizes != usual).any():
            i = np.argmax(sizes != usual)
            raise InputError(
                "", f"line {self.lines[first + i]} has {sizes[i]} {what}, and others have {usual}"
            )
        start = int(self.sizes[:first].sum())
        return self.numbers[start:].reshape(len(sizes), usual)


def number_rows(text: str) -> NumberRows:
    """Return the rows of whole numbers in a text.

    Comments, blank lines and titles above the numbers are passed over. Spaces, tabs, commas and
    semicolons separate. Inside brackets, a semicolon ends a row.
    """
    words, sizes, lines = _split_into_words(text)
    if not words:
        raise InputError("", "is empty, or holds no line of numbers")
    if max(sizes) == 1 and not "".join(words).strip("01"):  # rows such as 01101
        digits = np.frombuffer("".join(words).encode(), np.uint8).astype(np.int64) - ord("0")
        return NumberRows(digits, np.array(list(map(len, words))), np.array(lines))
    rows = NumberRows(np.empty(0), np.array(sizes), np.array(lines))
    # Few distinct words make up a large file, so each is read once.
    values = {}
    for word in dict.fromkeys(words):
        if not _is_whole(word):
            raise _unreadable(rows.line_of(words.index(word)), word)
        values[word] = int(float(word))
    return rows._replace(numbers=np.fromiter(map(values.get, words), np.int64, len(words)))


def _split_into_words(text: str) -> tuple[list[str], list[int], list[int]]:
    """Return the words of all rows, each row's number of words, and each row's line."""
    lines = _TO_END_OF_LINE.sub("", text).splitlines()
    if _DASH.search(text[:_DASH_CHARACTERS]):
        lines = [_DASH.sub("-1", line) if re.search(r"\d", line) else line for line in lines]
    bracketed = any(re.search(r"\[[\s\[]*(\d|-\d|$)", line) for line in lines[:_BRACKET_LINES])
    words: list[str] = []
    sizes = []
    line_numbers = []
    for line_number, line in enumerate(lines, 1):
        for row in _rows_on(line, bracketed):
            row_words = row.split()
            if not row_words:
                continue
            # Above the first row, a line of only dashes or dots is a title's underline.
            if _NUMBERS.fullmatch(row) and (words or row.strip("-+.eE \t")):
                words += row_words
                sizes.append(len(row_words))
                line_numbers.append(line_number)
            elif words or line_number > _TITLE_LINES or _is_mistyped_row(row_words[:_TITLE_WORDS]):
                culprit = next((word for word in row_words if not _is_whole(word)), row)
                raise _unreadable(line_number, culprit)
    return words, sizes, line_numbers


def _rows_on(line: str, bracketed: bool) -> list[str]:
    """Return the rows on a line, with only white space between their numbers."""
    if bracketed:
        line = line.rpartition("=")[2].replace("[", " ")
        return [part.translate(_SEPARATORS) for part in re.split(r"[;\]]", line)]
    if "," in line and (";" in line.rstrip("; ") or "\t" in line):
        line = _DECIMAL_COMMA.sub("", line)
    return [line.translate(_SEPARATORS)]


def _is_mistyped_row(words: list[str]) -> bool:
    """Tell a row with a typo from a title, which must not swallow a dense matrix's first row.

    A row is one word that is mostly bits, or words of which two thirds are whole numbers.
    """
    if len(words) == 1 and 2 * len(re.findall("[01]", words[0])) > len(words[0]):
        return True
    whole_numbers = [word for word in words if _is_whole(word)]
    return 3 * len(whole_numbers) >= 2 * len(words)


def _is_whole(word: str) -> bool:
    try:
        return word.isascii() and abs(float(word)) < _NUMBER_LIMIT and float(word).is_integer()
    except ValueError:
        return False


def _unreadable(line: int, word: str) -> InputError:
    return InputError("", f"line {line}: {quote(word)} is not a count, an index or a shift")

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
_LONGEST_LABELS = 200  # characters
_NUMBER_LIMIT = 1e9  # above any count, index or shift
_TO_END_OF_LINE = re.compile(rf"(?:{COMMENT.pattern})[^\r\n]*")
_SEPARATORS = str.maketrans(",;\"'", "    ")
_DECIMAL_COMMA = re.compile(r"(?<![\d,])(\d+),0+(?![\d,])")  # in a whole number, as in 1,00
_SEPARATING_TAB = re.compile(r"\d[\"' ]*\t[\"' \t]*[-\d]")  # with no comma beside it
_DASH = re.compile(r"(?<![^\s,;\[])[-—](?![^\s,;\]])")  # alone, it marks a block of zeros
_NUMBERS = re.compile(r"[-+&.\deE\s]*", re.ASCII)
_SUM = re.compile(r"\d{1,8}(?:[&+]\d{1,8})+", re.ASCII)  # of circulants, such as 1&5
_FAILED_NUMBER = re.compile(r"-?(?:nan|inf(?:inity)?)|n/a|#\S+|\d+", re.IGNORECASE)
_LABELS = re.compile(r"[\W_]*[^\W\d_]+(?:[\W_]+[^\W\d_]+)+[\W_]*")  # two or more words
_MOST_SIZES = 4  # on a first line that labels may follow


class NumberRows(NamedTuple):
    """All `numbers` in one array. Row i has `lengths[i]` of them, and is on line `lines[i]`.

    `titles` are the lines of words that were passed over. Lines count from 1. `sums` holds the
    place in `numbers` and the value of each further term of an entry such as `1&5`.
    """

    numbers: np.ndarray
    lengths: np.ndarray
    lines: np.ndarray
    titles: tuple[int, ...] = ()
    sums: tuple[tuple[int, int], ...] = ()

    def below(self, count: int) -> "NumberRows":
        """Return all but the first `count` rows."""
        start = self.lengths[:count].sum()
        return NumberRows(self.numbers[start:], self.lengths[count:], self.lines[count:])

    def firsts(self) -> np.ndarray:
        """Return each row's first number."""
        return self.numbers[np.cumsum(self.lengths) - self.lengths]

    def without_firsts(self) -> "NumberRows":
        """Return the rows without their first numbers."""
        numbers = np.delete(self.numbers, np.cumsum(self.lengths) - self.lengths)
        return NumberRows(numbers, self.lengths - 1, self.lines)

    def line_of(self, index: int | np.integer) -> int:
        """Return the line of the file that `numbers[index]` is on."""
        return int(self.lines[np.searchsorted(np.cumsum(self.lengths), index, side="right")])

    def lists(self) -> list[np.ndarray]:
        """Return each row's numbers."""
        return np.split(self.numbers, np.cumsum(self.lengths)[:-1])

    def table(self, what: str, first: int = 0) -> np.ndarray:
        """Return the rows from `first` on as a matrix. They must be equally long.

        `what` names their entries in the error, such as "shifts".
        """
        lengths = self.lengths[first:]
        usual = int(np.bincount(lengths).argmax())
        if (lengths != usual).any():
            i = np.argmax(lengths != usual)
            raise InputError(
                "", f"line {self.lines[first + i]} has {lengths[i]} {what}, and others have {usual}"
            )
        start = int(self.lengths[:first].sum())
        return self.numbers[start:].reshape(len(lengths), usual)


def number_rows(text: str, with_sums: bool = False) -> NumberRows:
    """Return the rows of whole numbers in a text.

    Comments, blank lines and titles above the numbers are passed over. Spaces, tabs, commas and
    semicolons separate. Inside brackets, a semicolon ends a row. An entry such as `1&5` is refused
    unless `with_sums`.
    """
    words, lengths, lines, titles = _split_into_words(text)
    if not words:
        raise InputError("", "is empty, or holds no line of numbers")
    if max(lengths) == 1 and not "".join(words).strip("01"):  # rows such as 01101
        digits = np.frombuffer("".join(words).encode(), np.uint8).astype(np.int64) - ord("0")
        return NumberRows(digits, np.array(list(map(len, words))), np.array(lines), titles)
    rows = NumberRows(np.empty(0), np.array(lengths), np.array(lines), titles)
    if with_sums:
        rows = rows._replace(sums=_take_sums(words))
    # Few distinct words make up a large file, so each is read once.
    values = {}
    for word in dict.fromkeys(words):
        if not _is_whole(word):
            raise _unreadable(rows.line_of(words.index(word)), word)
        values[word] = int(float(word))
    return rows._replace(numbers=np.fromiter(map(values.get, words), np.int64, len(words)))


def _take_sums(words: list[str]) -> tuple[tuple[int, int], ...]:
    """Cut each sum among the words to its first term. Return the other terms, with their places."""
    terms = []
    for place, word in enumerate(words):
        if _SUM.fullmatch(word):
            words[place], *others = re.split("[&+]", word)
            terms += [(place, int(term)) for term in others]
    return tuple(terms)


def _split_into_words(text: str) -> tuple[list[str], list[int], list[int], tuple[int, ...]]:
    """Return all rows' words, each row's number of words and line, and the titles' lines."""
    uncommented = _TO_END_OF_LINE.sub("", text)
    tabs_separate = "\t" in uncommented and bool(_SEPARATING_TAB.search(uncommented))
    lines = uncommented.splitlines()
    if _DASH.search(text[:_DASH_CHARACTERS]):
        lines = [_DASH.sub("-1", line) if re.search(r"\d", line) else line for line in lines]
    bracketed = any(re.search(r"\[[\s\[]*(\d|-\d|$)", line) for line in lines[:_BRACKET_LINES])
    words: list[str] = []
    lengths = []
    line_numbers = []
    titles = []
    for line_number, line in enumerate(lines, 1):
        for row in _rows_on(line, bracketed, tabs_separate):
            row_words = row.split()
            if not row_words:
                continue
            # Above the first row, a line of only dashes or dots is a title's underline.
            if _NUMBERS.fullmatch(row) and (words or row.strip("-+&.eE \t")):
                words += row_words
                lengths.append(len(row_words))
                line_numbers.append(line_number)
            elif len(lengths) == 1 and _is_sizes_above_labels(words, row):
                titles.append(line_number)
            elif words or line_number > _TITLE_LINES or _is_mistyped_row(row_words[:_TITLE_WORDS]):
                culprit = next((word for word in row_words if not _is_whole(word)), row)
                raise _unreadable(line_number, culprit)
            else:
                titles.append(line_number)
    return words, lengths, line_numbers, tuple(dict.fromkeys(titles))


def _is_sizes_above_labels(first_row: list[str], line: str) -> bool:
    """Tell whether the first row may give a matrix's sizes, and `line` name its columns."""
    may_be_sizes = len(first_row) <= _MOST_SIZES and bool("".join(first_row).strip("01"))
    return may_be_sizes and len(line) <= _LONGEST_LABELS and bool(_LABELS.fullmatch(line))


def _rows_on(line: str, bracketed: bool, tabs_separate: bool) -> list[str]:
    """Return the rows on a line, with only white space between their numbers."""
    if bracketed:
        line = line.rpartition("=")[2].replace("[", " ")
        return [part.translate(_SEPARATORS) for part in re.split(r"[;\]]", line)]
    if "," in line and (";" in line.rstrip("; ") or (tabs_separate and "\t" in line)):
        line = _DECIMAL_COMMA.sub(r"\1", line)
    return [line.translate(_SEPARATORS)]


def _is_mistyped_row(words: list[str]) -> bool:
    """Tell a row with a typo from a title, which must not swallow a dense matrix's first row.

    A row is one word that is mostly bits, or words of which two thirds are meant as numbers.
    """
    if len(words) == 1 and 2 * len(re.findall("[01]", words[0])) > len(words[0]):
        return True
    entries = [word for word in words if _is_whole(word) or _FAILED_NUMBER.fullmatch(word)]
    return 3 * len(entries) >= 2 * len(words)


def _is_whole(word: str) -> bool:
    try:
        return word.isascii() and abs(float(word)) < _NUMBER_LIMIT and float(word).is_integer()
    except ValueError:
        return False


def _unreadable(line: int, word: str) -> InputError:
    return InputError("", f"line {line}: {quote(word)} is not a count, an index or a shift")

"""Reads a log that names each value, such as `Eb/N0 = 1 dB, BER = 2e-3`, as a table."""

import re
from collections import Counter

from ..errors import InputError, quote
from .table import MAX_CHARACTERS, Table, heading_of
from .text import COMMENT

# A name, its number, and perhaps its unit.
_VALUE = re.compile(
    r"(?<![\w/])([^\W\d][\w/ ()\[\]]{0,40}?) *[=:][ \t]*"
    r"([-+]?\d+(?:[.,]\d+)?(?:e[-+]?\d+)?(?: ?db\b| ?%)?)(?![\w.:/])",
    re.IGNORECASE,
)
_BARE_ROW = re.compile(r"^[ \t\"|]*-?\d", re.MULTILINE)


def read_labelled_log(text: str) -> Table | None:
    """Return the table of the lines that have the commonest names, or `None` for any other text."""
    if len(text) > MAX_CHARACTERS or _BARE_ROW.search(text):
        return None
    lines = {
        number: line
        for number, line in enumerate(text.splitlines(), 1)
        if re.search(r"\d", line) and not COMMENT.match(line.lstrip())
    }
    names_by_line = {}
    for number, line in lines.items():
        found = _names(line)
        if len(found) > 1 and not re.search(r"\d", _VALUE.sub("", line)):
            names_by_line[number] = found
    if len(names_by_line) < 2:
        return None
    ((usual, _),) = Counter(names_by_line.values()).most_common(1)
    rows = {
        number: [value for _, value in _VALUE.findall(lines[number])]
        for number in names_by_line
        if names_by_line[number] == usual
    }
    others = tuple(number for number in lines if number not in rows)
    for number in others:
        starts_alike = _names(lines[number])[:1] == usual[:1]
        if starts_alike and len(re.findall("[=:]", lines[number])) == len(usual):
            raise InputError("", f"line {number}: {quote(lines[number])} is unlike the other lines")
    header = [heading_of(name) for name, _ in _VALUE.findall(lines[min(rows)])]
    return Table(headers=[header], rows=rows, titled=True, remark_lines=others)


def _names(line: str) -> tuple[str, ...]:
    """Return the names of a line's values, without their case and punctuation."""
    return tuple(heading_of(name).name.replace("_", "") for name, _ in _VALUE.findall(line))

"""Finds the arrays that a MATLAB, Python or C source writes out. Nothing is ever run."""

import re
from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ..text import COMMENT

_COMMENTS = re.compile(
    r"(?ms:^[ \t]*%\{[ \t]*$.*?(?:^[ \t]*%\}|\Z))"  # a block of MATLAB
    r"|(?s:/\*.*?(?:\*/|\Z))"  # a block of C
    r"|(?m:^[ \t]*function\b[^\n;]*)"  # a MATLAB function's first line, which assigns nothing
    rf"|(?:{COMMENT.pattern})[^\n]*"
)
# A name, perhaps with an index or C's sizes, that is assigned to.
_ASSIGNMENT = re.compile(
    r"(?<![\w.])([A-Za-z_][\w.]{0,62})((?:[(\[{][^=;\n]{0,80}[)\]}])?)[ \t]*([-+*/^]?)=(?!=)\s*"
)
# The calls that leave a matrix's entries as they are.
_CONVERSION = (
    r"(?:(?:\w+\.)*(?:sparse|full|logical|double|u?int\d+|array|asarray|matrix|cs[rc]_\w+)\(\s*)"
)
_OPENING = re.compile(rf"{_CONVERSION}{{0,3}}(?=[\[{{])")
_CONVERTED = re.compile(rf"{_CONVERSION}{{1,3}}([\w.]+)\s*\)+[ \t]*(?:;|$)", re.MULTILINE)
_NUMBER = r"-?\d*\.?\d+"
_RANGE = re.compile(
    rf"[\[(]?({_NUMBER}) ?:(?: ?({_NUMBER}) ?:)? ?({_NUMBER})[\])]?'?[ \t]*(?:;|$)", re.MULTILINE
)
_NUMBERS_AND_BRACKETS = re.compile(r"(?:[-+&.,;\d\seE\[\]{}]+|nan|NaN)*+", re.ASCII)
_BRACKET = re.compile(r"[\[\]{}]")
# What may follow the last bracket: the rest of the conversions, and a transposition.
_ENDING = re.compile(
    r"(?:,\s*dtype\s*=\s*[\w.'\"]+)?[ \t]*(?:\s*\))*(\.?'|\.T\b)?\)*[ \t]*(?:[;,]|$)", re.MULTILINE
)
_BARE_ROW = re.compile(r"^[ \t\"]*-?\d", re.MULTILINE)
_MOST_ASSIGNMENTS = 2000
_LONGEST_RANGE = 10_000


class Script(NamedTuple):
    """The `arrays` that a source writes out, by name. A ragged one is its text, a row on a line.

    `computed` gives the first line that computes or changes each name. That work is not done.
    """

    arrays: dict[str, np.ndarray | str]
    computed: dict[str, int]


def read_script(text: str) -> Script | None:
    """Return a source's arrays, or `None` if it has none, or has rows of numbers outside them.

    A name that is given several arrays has the line added to each, as in `H:12`.
    """
    if "=" not in text:
        return None
    code = _COMMENTS.sub(
        lambda comment: "\n" * comment[0].count("\n"), re.sub(r"\r\n?", "\n", text)
    )
    found = []
    computed: dict[str, int] = {}
    outside = []
    position = 0
    line = 1
    for _ in range(_MOST_ASSIGNMENTS):
        assignment = _ASSIGNMENT.search(code, position)
        if not assignment:
            break
        name, index, operator = assignment.groups()
        outside.append(code[position : assignment.start()])
        line += outside[-1].count("\n")
        array, end, is_whole = _value(code, assignment.end())
        is_element = index.startswith(("(", "{")) or (index and array is None)
        if array is not None and not (is_element or operator):
            found.append((name, line, array))
        converted = _CONVERTED.match(code, assignment.end())
        if (is_element or operator or not is_whole) and not (converted and converted[1] == name):
            computed.setdefault(name, line)
        line += code.count("\n", assignment.start(), end)
        position = end
    if not found or _BARE_ROW.search("=".join([*outside, code[position:]])):
        return None
    counts = Counter(name for name, _, _ in found)
    arrays = {name if counts[name] == 1 else f"{name}:{line}": array for name, line, array in found}
    return Script(arrays, computed)


def _value(code: str, start: int) -> tuple[np.ndarray | str | None, int, bool]:
    """Return the array at `start` or `None`, its end, and whether it is all that is assigned."""
    if steps := _RANGE.match(code, start):
        return _range(*steps.groups(default="1")), steps.end(), True
    opening = _OPENING.match(code, start)
    end = _closing_bracket(code, opening.end()) if opening else None
    if not opening or end is None:
        return None, start, False
    ending = _ENDING.match(code, end)
    array = _array(list(_rows(code[opening.end() : end])))
    is_transposed = ending and ending[1]
    if is_transposed:
        return (array.T, end, True) if isinstance(array, np.ndarray) else (array, end, False)
    is_empty = not re.search(r"\d", code[start:end])
    return array, end, bool(ending) and not is_empty


def _range(first: str, step: str, last: str) -> np.ndarray | None:
    """Return the values of MATLAB's `first:step:last`, as a row."""
    steps = (float(last) - float(first)) / float(step) if float(step) else -1
    if not 1 <= steps < _LONGEST_RANGE:
        return None
    values = float(first) + float(step) * np.arange(int(round(steps, 9)) + 1)
    return values.round(12)[None]


def _closing_bracket(code: str, start: int) -> int | None:
    """Return the place after the bracket that closes this one, if only numbers lie between."""
    numbers = _NUMBERS_AND_BRACKETS.match(code, start)
    depth = 0
    for bracket in _BRACKET.finditer(code, start, numbers.end() if numbers else start):
        depth += 1 if bracket[0] in "[{" else -1
        if not depth:
            return bracket.end()
    return None


def _rows(literal: str) -> Iterator[list[str]]:
    """Yield each row's words. Inner brackets hold the rows, or else a line or `;` ends one."""
    inner = re.sub(r"\.\.\.[^\n]*\n", " ", literal[1:-1])
    if _BRACKET.search(inner):
        rows = _BRACKET.split(inner)
    elif literal[0] == "{":  # a flat array of C, whose lines mean nothing
        rows = [inner]
    else:
        rows = re.split(r"[;\n]", inner)
    for row in rows:
        if words := row.replace(",", " ").replace(";", " ").split():
            yield words


def _array(rows: list[list[str]]) -> np.ndarray | str | None:
    """Return the rows as an array, or as text if they make none, or `None` for a lone number."""
    if sum(map(len, rows)) < 2:
        return None
    try:
        return np.array(rows, dtype=float)
    except ValueError:
        return "\n".join(map(" ".join, rows))

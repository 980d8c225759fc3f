"""Rate matching as text, with columns counted from 1.

Punctured columns read as `1-384, 400`, and repeated ones as `65-200 x3, 201-400 x2`.
"""

import re

import numpy as np

from ...codes.code import Code
from ...codes.kinds.matrix_code import MatrixCode
from ...codes.kinds.protograph import Protograph
from ...errors import InputError, quote
from ..reading import Reading

_PUNCTURED = re.compile(r"[#%] ?punctured columns:([^\r\n]*)", re.IGNORECASE)
_REPEATED = re.compile(r"[#%] ?repeated columns:([^\r\n]*)", re.IGNORECASE)


def with_puncturing(reading: Reading, given: str | None, file_text: str = "") -> Reading:
    """What is `given` wins over the file's comment, and that over the file's own pattern."""
    code, echo = reading
    if found := _REPEATED.search(file_text):
        code = _repeated(code, found[1])
    if given is None and (found := _PUNCTURED.search(file_text)):
        given = found[1]
    if given is not None:
        code = punctured(code, given)
    if ranges := format_puncturing(code):
        echo += f". Columns {ranges} are punctured"
    if ranges := format_repetition(code):
        echo += f". Columns {ranges} are repeated"
    return Reading(code, echo)


def _repeated(code: Code, text: str) -> Code:
    if not isinstance(code, MatrixCode):
        raise InputError("repeated", f"needs a matrix, not {code.describe()}")
    ranges = []
    for item in filter(str.strip, re.split(r'[,;"\t]', text)):
        found = re.fullmatch(r" *(\d{1,7})(?:-(\d{1,7}))? *[x×] *(\d{1,7}) *", item, re.ASCII)
        if not found:
            raise InputError(
                "", f"cannot read the repeated columns {quote(item)}; write them as 65-200 x2"
            )
        ranges.append((int(found[1]) - 1, int(found[2] or found[1]), int(found[3])))
    return code.replace(repeated=ranges or None)


def punctured(code: Code, ranges: str) -> Code:
    if not isinstance(code, MatrixCode | Protograph):
        raise InputError("punctured", f"needs a matrix or a protograph, not {code.describe()}")
    marks = np.zeros(len(code.is_sent), dtype=bool)
    tidy = re.sub(r"\s*[-–:]\s*", "-", ranges.lower().replace("none", ""))
    for item in re.findall(r"[^\s,;\"]+", tidy):
        found = re.fullmatch(r"(\d{1,7})(?:-(\d{1,7}))?", item, re.ASCII)
        if not found or not 1 <= int(found[1]) <= int(found[2] or found[1]) <= len(marks):
            raise InputError(
                "", f"the punctured columns {quote(item)} are not within 1-{len(marks)}"
            )
        marks[int(found[1]) - 1 : int(found[2] or found[1])] = True
    listed = np.flatnonzero(marks).tolist() if isinstance(code, Protograph) else _ranges(marks)
    return code.replace(punctured=listed or None)


def format_puncturing(code: Code) -> str:
    marks = ~code.is_sent if isinstance(code, MatrixCode | Protograph) else np.zeros(0, bool)
    return ", ".join(_format_range(first, stop) for first, stop in _ranges(marks))


def format_repetition(code: Code) -> str:
    ranges = code.repeated if isinstance(code, MatrixCode) else None
    return ", ".join(
        f"{_format_range(first, stop)} x{times}" for first, stop, times in ranges or ()
    )


def puncturing_comment(code: Code) -> str:
    ranges = format_puncturing(code)
    return f"# punctured columns: {ranges}\n" if ranges else ""


def repetition_comment(code: Code) -> str:
    ranges = format_repetition(code)
    return f"# repeated columns: {ranges}\n" if ranges else ""


def _format_range(first: int, stop: int) -> str:
    return f"{first + 1}-{stop}" if stop > first + 1 else str(stop)


def _ranges(marks: np.ndarray) -> list[list[int]]:
    return np.flatnonzero(np.diff(marks, prepend=0, append=0)).reshape(-1, 2).tolist()

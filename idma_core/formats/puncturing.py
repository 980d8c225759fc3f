"""The columns that are not sent, as text such as `1-384, 400`, counted from 1."""

import re

import numpy as np

from ..codes.code import Code
from ..codes.matrix_code import MatrixCode
from ..codes.protograph import Protograph
from ..errors import InputError, quote
from .reading import Reading

_COMMENT = re.compile(r"[#%] ?punctured columns:([^\r\n]*)", re.IGNORECASE)


def with_puncturing(reading: Reading, given: str | None, file_text: str = "") -> Reading:
    """What is `given` wins over the file's comment, and that over the file's own pattern."""
    if given is None and (found := _COMMENT.search(file_text)):
        given = found[1]
    code = reading.code if given is None else punctured(reading.code, given)
    ranges = format_puncturing(code)
    return Reading(code, reading.echo + f". Columns {ranges} are punctured" * bool(ranges))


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
    return ", ".join(f"{a + 1}-{b}" if b > a + 1 else str(b) for a, b in _ranges(marks))


def puncturing_comment(code: Code) -> str:
    ranges = format_puncturing(code)
    return f"# punctured columns: {ranges}\n" if ranges else ""


def _ranges(marks: np.ndarray) -> list[list[int]]:
    return np.flatnonzero(np.diff(marks, prepend=0, append=0)).reshape(-1, 2).tolist()

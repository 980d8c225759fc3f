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


def with_puncturing(reading: Reading, typed: str | None, file_text: str = "") -> Reading:
    """Apply the punctured and repeated columns, and name them in the `echo` that the user sees.

    The `typed` ranges of punctured columns win over a comment in `file_text`, and that over the
    code's own pattern.
    """
    code, echo = reading
    if match := _REPEATED.search(file_text):
        code = _repeated(code, match[1])
    if typed is None and (match := _PUNCTURED.search(file_text)):
        typed = match[1]
    if typed is not None:
        code = punctured(code, typed)
    if ranges := format_puncturing(code):
        echo += f". Columns {ranges} are punctured"
    if ranges := format_repetition(code):
        echo += f". Columns {ranges} are repeated"
    return Reading(code, echo)


def _repeated(code: Code, text: str) -> Code:
    """Return the code with the repetitions that a text such as `65-200 x2` lists."""
    if not isinstance(code, MatrixCode):
        raise InputError("repeated", f"needs a matrix, not {code.describe()}")
    ranges = []
    for item in filter(str.strip, re.split(r'[,;"\t]', text)):
        match = re.fullmatch(r" *(\d{1,7})(?:-(\d{1,7}))? *[x×] *(\d{1,7}) *", item, re.ASCII)
        if not match:
            raise InputError(
                "", f"cannot read the repeated columns {quote(item)}; write them as 65-200 x2"
            )
        first, last, times = match.groups()
        ranges.append((int(first) - 1, int(last or first), int(times)))
    return code.replace(repeated=ranges or None)


def punctured(code: Code, ranges: str) -> Code:
    """Return the code with just the columns of a text such as `1-384, 400` punctured."""
    if not isinstance(code, MatrixCode | Protograph):
        raise InputError("punctured", f"needs a matrix or a protograph, not {code.describe()}")
    is_punctured = np.zeros(len(code.is_sent), dtype=bool)
    tidy = re.sub(r"\s*[-–:]\s*", "-", ranges.lower().replace("none", ""))
    for item in re.findall(r"[^\s,;\"]+", tidy):
        is_punctured[_column_slice(item, len(is_punctured))] = True
    if isinstance(code, Protograph):
        return code.replace(punctured=np.flatnonzero(is_punctured).tolist() or None)
    return code.replace(punctured=_ranges(is_punctured) or None)


def _column_slice(item: str, length: int) -> slice:
    """Return the columns that `1-384` or `400` names, of a code with `length` of them."""
    if match := re.fullmatch(r"(\d{1,7})(?:-(\d{1,7}))?", item, re.ASCII):
        first = int(match[1])
        last = int(match[2] or match[1])
        if 1 <= first <= last <= length:
            return slice(first - 1, last)
    raise InputError("", f"the punctured columns {quote(item)} are not within 1-{length}")


def format_puncturing(code: Code) -> str:
    """Return the punctured columns as `1-384, 400`, or an empty text."""
    if not isinstance(code, MatrixCode | Protograph):
        return ""
    return ", ".join(_format_range(first, stop) for first, stop in _ranges(~code.is_sent))


def format_repetition(code: Code) -> str:
    """Return the repeated columns as `65-200 x3`, or an empty text."""
    if not isinstance(code, MatrixCode) or not code.repeated:
        return ""
    return ", ".join(
        f"{_format_range(first, stop)} x{times}" for first, stop, times in code.repeated
    )


def puncturing_comment(code: Code) -> str:
    ranges = format_puncturing(code)
    return f"# punctured columns: {ranges}\n" if ranges else ""


def repetition_comment(code: Code) -> str:
    ranges = format_repetition(code)
    return f"# repeated columns: {ranges}\n" if ranges else ""


def _format_range(first: int, stop: int) -> str:
    return f"{first + 1}-{stop}" if stop > first + 1 else str(stop)


def _ranges(mask: np.ndarray) -> list[list[int]]:
    """Return [first, stop] of each run of true values, with `stop` one past its end."""
    return np.flatnonzero(np.diff(mask, prepend=0, append=0)).reshape(-1, 2).tolist()

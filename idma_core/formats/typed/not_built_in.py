"""Codes that people ask for by name and that are not built in, and what to bring in their place."""

import re

from ...errors import InputError

_A_MATRIX = "bring its parity-check matrix as a file"
_A_CURVE = "bring its decoder's measured curve as a file, which can be analysed but not simulated"
# Each pattern, the code's name, and the remedy.
_CODES = [
    (r"dvb(?:[\s-]?[stc]2x?)?", "DVB's codes", "bring the standard's address table as a file"),
    (
        r"wimax|(?:ieee\s*)?802\.16e?",
        "WiMAX codes",
        "bring an alist or a table of shifts as a file",
    ),
    (
        r"ccsds|ar4ja",
        "CCSDS codes",
        f"{_A_MATRIX}, or type protograph [1 2 0 0 0; 0 3 1 1 1; 0 1 2 2 1] punctured 2 for AR4JA",
    ),
    (
        r"rsc|recursive",
        "recursive convolutional codes",
        "type the feedforward code with the same codewords, such as conv(7,5) for rsc(1,5/7), or "
        + _A_CURVE,
    ),
    (r"(?:lte[\s-])?turbo", "turbo codes", _A_CURVE),
    (r"(?:(?:5g|nr)[\s-])?polar", "polar codes", _A_CURVE),
    (r"bch|hamming|golay", "algebraic block codes", _A_MATRIX),
]


def refuse_by_name(text: str) -> None:
    """Raise `InputError` if a text in lower case starts with such a name, and is no file's name."""
    if re.search(r"\.[a-z]|[a-z][/\\]|\\", text):
        return
    for pattern, name, remedy in _CODES:
        if re.match(rf"(?:{pattern})(?![\w./-])", text):
            raise InputError("", f"{name} are not built in; {remedy}")

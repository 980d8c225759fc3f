"""A channel matrix as it is typed, `1, 0.5j; 0.2, 1`, or as numpy, MATLAB or Julia print it."""

import re

import numpy as np

from ...errors import InputError, quote

_MAX_CHARACTERS = 8000
_REAL = r"(?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?"
_WRAPPING = re.compile(
    r"^[^=\[\n]*=|(?:\w+\.)?(?:array|matrix|tensor)\(|,[\s;]*dtype=[\w.]+"
    r"|\b(?:complexf|float|int)\d+(?=\[)"
    r"|\d+(?:[×x]\d+|-element) [^:\n]*:"
)
_SCALE = re.compile(rf"^[\s;]*({_REAL})\s*\*(?=[ \t]*[;\n\[])")
_COLUMNS = re.compile(r"columns? \d+(?: (?:through|and) \d+)?:?")


def parse_complex_matrix(text: str) -> np.ndarray:
    """Semicolons and lines end rows, unless inner brackets do. Decimals take a point."""
    uneven = InputError("channel", "needs rows of equal length, such as 1, 0.5j; 0.2, 1")
    if len(text) > _MAX_CHARACTERS:
        raise InputError("channel", f"is longer than {_MAX_CHARACTERS:,} characters")
    lower = text.lower().replace("−", "-")
    tidy, scale = _WRAPPING.sub("", lower.strip()), 1.0
    if found := _SCALE.match(tidy):
        tidy, scale = tidy[found.end() :], float(found[1])
    blocks = [rows for part in _COLUMNS.split(tidy) if (rows := _rows(part))]
    if not blocks or any(
        len(rows) != len(blocks[0]) or len({*map(len, rows)}) != 1 for rows in blocks
    ):
        raise uneven
    matrix = np.hstack([[[_entry(word) for word in row] for row in rows] for rows in blocks])
    is_julia_vector = re.search(r"\b(?:complexf|float|int)\d+\[[^;]*,", lower)
    if not (np.isfinite(matrix).all() and scale < 1e100):
        raise InputError("channel", "holds a number that is not finite")
    return scale * (matrix.T if is_julia_vector else matrix)


def _rows(text: str) -> list[list[str]]:
    """`1 -2j` is two entries, as in MATLAB, except where numpy has padded one."""
    text = re.sub(r"[()]|\*(?=\s*[ij])", " ", re.sub(r"im?\b", "j", text))
    text = re.sub(r"(?<=[\d.]) +j", "j", re.sub(r"[ \t]*([+-])[ \t]+", r"\1", text))
    is_nested = bool(re.search(r"\[\s*\[", text))
    if is_nested or re.search(r"\.j|\d\. ", text):
        text = re.sub(rf"(\.\d*(?:e[+-]\d+)?) +(?=[+-]{_REAL}j)", r"\1", text)
    rows = re.split(r"\]" if is_nested else r"[;\]\n]", text.replace("[", " "))
    return [words for row in rows if (words := re.findall(r"[^\s,;]+", row))]


def _entry(word: str) -> complex:
    try:
        return complex(word)
    except ValueError:
        raise InputError(
            "channel", f"{quote(word)} is not a number such as 0.5, -j or 0.6-0.3j"
        ) from None


def format_complex_matrix(matrix: np.ndarray) -> str:
    def entry(z: complex) -> str:
        if not z.imag:
            return f"{z.real:.10g}"
        return f"{z.real:.10g}{z.imag:+.10g}j" if z.real else f"{z.imag:.10g}j"

    return "; ".join(", ".join(map(entry, row)) for row in matrix.tolist())

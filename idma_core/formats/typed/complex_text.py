"""A channel matrix as it is typed, `1, 0.5j; 0.2, 1`, or as numpy, MATLAB or Julia print it."""

import re

import numpy as np

from ...errors import InputError, quote

_MAX_CHARACTERS = 8000
_MAX_SCALE = 1e100
_REAL = r"(?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?"
# What surrounds the numbers: `H =`, `np.array(`, `dtype=`, and Julia's types and sizes.
_WRAPPING = re.compile(
    r"^[^=\[\n]*=|(?:\w+\.)?(?:array|matrix|tensor)\(|,[\s;]*dtype=[\w.]+"
    r"|\b(?:complexf|float|int)\d+(?=\[)"
    r"|\d+(?:[×x]\d+|-element) [^:\n]*:"
)
# MATLAB prints a common factor above a matrix, and a wide one in blocks of columns.
_SCALE = re.compile(rf"^[\s;]*({_REAL})\s*\*(?=[ \t]*[;\n\[])")
_COLUMNS = re.compile(r"columns? \d+(?: (?:through|and) \d+)?:?")
_PADDED_J = re.compile(r"\.\d* +j")  # as numpy aligns imaginary parts


def parse_complex_matrix(text: str) -> np.ndarray:
    """Return the complex matrix that a text holds.

    Semicolons and lines end rows, unless inner brackets do. Decimals take a point.
    """
    if len(text) > _MAX_CHARACTERS:
        raise InputError("channel", f"is longer than {_MAX_CHARACTERS:,} characters")
    lower = text.lower().replace("−", "-")
    tidy = _WRAPPING.sub("", lower.strip())
    scale = 1.0
    if factor := _SCALE.match(tidy):
        scale = float(factor[1])
        tidy = tidy[factor.end() :]
    blocks = _likely_blocks(tidy)
    if not blocks:
        raise InputError("channel", "needs rows of equal length, such as 1, 0.5j; 0.2, 1")
    matrix = np.hstack([[[_entry(word) for word in row] for row in rows] for rows in blocks])
    if not (np.isfinite(matrix).all() and scale < _MAX_SCALE):
        raise InputError("channel", "holds a number that is not finite")
    is_julia_vector = re.search(r"\b(?:complexf|float|int)\d+\[[^;]*,", lower)
    return scale * (matrix.T if is_julia_vector else matrix)


def _likely_blocks(text: str) -> list[list[list[str]]]:
    """Return the `_blocks`, with `2 i` as one entry or as two.

    It is one if commas separate, or if numpy has padded it. Else the rows' lengths decide. If both
    readings fit them, brackets make it two, as in MATLAB, unless it looks like numpy's padding.
    """
    joined = _blocks(text, joins_unit=True)
    looks_padded = bool(_PADDED_J.search(text))
    is_numpy = looks_padded and bool(re.search(r"\[\s*\[|\d\. +j", text))
    if "," in text or is_numpy:
        return joined
    apart = _blocks(text, joins_unit=False)
    if not joined or not apart or joined == apart:
        return joined or apart
    if "[" in text and not looks_padded:
        return apart
    raise InputError(
        "channel",
        "has an i or j after a space, which may be an entry of its own; separate the entries by "
        "commas, such as 1, 0.5j; 0.2, 1",
    )


def _blocks(text: str, joins_unit: bool) -> list[list[list[str]]]:
    """Return the `_rows` of each block of columns, or nothing if they make no matrix."""
    blocks = [rows for part in _COLUMNS.split(text) if (rows := _rows(part, joins_unit))]
    return blocks if all(_is_rectangle(rows, len(blocks[0])) for rows in blocks) else []


def _is_rectangle(rows: list[list[str]], height: int) -> bool:
    return len(rows) == height and all(len(row) == len(rows[0]) for row in rows)


def _rows(text: str, joins_unit: bool) -> list[list[str]]:
    """Return each row's entries, spelt as Python's `complex` takes them.

    `1 -2j` is two entries, as in MATLAB, except where numpy has padded one. `2 j` is one entry if
    `joins_unit`, and `1+2 j` always.
    """
    text = re.sub(r"im?\b", "j", text)  # MATLAB's i and Julia's im
    text = re.sub(r"[()]", " ", text)
    text = re.sub(r" *\* *(?=j)", "", text)
    text = re.sub(r"[ \t]*([+-])[ \t]+", r"\1", text)  # `1 + 2j` is one entry
    text = re.sub(rf"(?<=[\d.])([+-]{_REAL}) +j", r"\1j", text)
    if joins_unit:
        text = re.sub(r"(?<=[\d.]) +j", "j", text)
    is_nested = bool(re.search(r"\[\s*\[", text))
    if is_nested or re.search(r"\.j|\d\. ", text):  # as numpy prints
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
    """Return the matrix as it would be typed, such as `1, 0.5j; 0.2, 1`."""

    def entry(z: complex) -> str:
        if not z.imag:
            return f"{z.real:.10g}"
        return f"{z.real:.10g}{z.imag:+.10g}j" if z.real else f"{z.imag:.10g}j"

    return "; ".join(", ".join(map(entry, row)) for row in matrix.tolist())

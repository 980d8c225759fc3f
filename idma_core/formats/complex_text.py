"""A channel matrix as it is typed: `1, 0.5j; 0.2, 0.6 - 0.3i`."""

import re

import numpy as np

from ..errors import InputError, quote

_MAX_CHARACTERS = 4000


def parse_complex_matrix(text: str) -> np.ndarray:
    """Semicolons end rows. Commas and spaces separate entries, so decimals take a point."""
    tidy = text[:_MAX_CHARACTERS].lower().replace("−", "-").replace("i", "j").replace("*", "")
    tidy = re.sub(r"\s*([+-])\s+", r"\1", re.sub(r"[\[()]", " ", tidy))
    rows = [re.findall(r"[^\s,]+", row) for row in re.split(r"[;\]\n]", tidy)]
    rows = [row for row in rows if row]
    if len({len(row) for row in rows}) != 1 or len(text) > _MAX_CHARACTERS:
        raise InputError("channel", "needs rows of equal length, such as 1, 0.5j; 0.2, 1")
    return np.array([[_entry(word) for word in row] for row in rows])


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

"""A file that holds one user's code: a parity-check matrix, or a measured DEC curve."""

import re
from pathlib import Path

from ..codes.curve_code import CurveCode
from ..codes.matrix_code import MatrixCode
from .curve_file import CurveReading, parse_curve
from .matrix_file import MatrixReading, parse_matrix
from .numpy_archive import is_numpy
from .text import decode, read_file

_FRACTION = re.compile(
    r"[^#%a-df-z]*?(?:\.0*[1-9]|e-0*[1-9]|[;\t]\s*\d+,0*[1-9]|\d,0*[1-9]\d*[;\t]|\d,\d+ +\d+,\d)"
)
_CURVE_NAME = re.compile(r"(?<![a-z])(?:rho|ρ|snr)")


def parse_code_file(content: bytes, name: str = "", user: int = 0) -> MatrixReading | CurveReading:
    """Matrices hold whole numbers only, so fractions or a column named for an SNR mean a curve."""
    if not is_numpy(content):
        lines = decode(content)[:20_000].lower().splitlines()[:60]
        titles = " ".join(line for line in lines if not line.startswith(("#", "%")))
        is_literal = "[" in titles  # such as [1,1;0,1]
        if _CURVE_NAME.search(titles) or (not is_literal and any(map(_FRACTION.match, lines))):
            return parse_curve(content, name, user)
    return parse_matrix(content, name)


def load_code(file: str | Path) -> MatrixCode | CurveCode:
    """Read a parity-check matrix or a measured DEC curve, in any form of docs/formats.md."""
    return parse_code_file(read_file(file), Path(file).name).code

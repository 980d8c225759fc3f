"""Someone's BER curve, as CSV or as AFF3CT's output, to draw beside ours."""

import re
from typing import Annotated, Literal

from pydantic import Field

from ..errors import InputError
from ..model import Model, Number
from .numpy_archive import is_numpy
from .table import read_table
from .text import decode

MAX_POINTS = 500

_DB = r"(?:_?(?:in_)?db)?"
_AXES: dict[Literal["snr", "ebn0"], str] = {
    "snr": rf"(?:sum_)?snr(?:_sum)?{_DB}",
    "ebn0": rf"e_?b_?n_?[0o]{_DB}",
}


class BerCurve(Model):
    """`points` are (dB, BER), and `axis` says whether the dB are the sum SNR or Eb/N0."""

    name: Annotated[str, Field(max_length=200)] = ""
    axis: Literal["snr", "ebn0"]
    rate: Annotated[Literal["ber", "fer"], Field(exclude_if=lambda kind: kind == "ber")] = "ber"
    points: Annotated[
        tuple[
            tuple[Annotated[Number, Field(ge=-300, le=300)], Annotated[Number, Field(ge=0, le=1)]],
            ...,
        ],
        Field(min_length=1, max_length=MAX_POINTS),
    ]

    @property
    def echo(self) -> str:
        axis = "the sum SNR" if self.axis == "snr" else "Eb/N0"
        return f"read as a BER curve of {len(self.points)} points against {axis} in dB"


def is_ber_curve(content: bytes) -> bool:
    text = "" if is_numpy(content) else decode(content)[:20_000].lower()
    return bool(re.search(r"(?<![a-z])(ber|bit.error.rate)(?![a-z])", text))


def parse_ber_curve(content: bytes, name: str = "") -> BerCurve:
    table = read_table(decode(content))
    for axis, pattern in _AXES.items():
        if found := table.find(pattern, "ber|bit_error_rate", prefer="all_users_"):
            points = table.pairs(*found[:2])
            for line, (level, ber) in points.items():
                if not (0 <= ber <= 1 and abs(level) <= 300):
                    raise InputError("", f"line {line}: a BER of {ber:g} at {level:g} dB cannot be")
            if not 1 <= len(points) <= MAX_POINTS:
                raise InputError("", f"has {len(points)} points; give 1 to {MAX_POINTS}")
            return BerCurve(name=name[:200], axis=axis, points=sorted(points.values()))
    raise InputError(
        "",
        f"above line {min(table.rows)}, head one column 'BER', and another 'SNR' or 'Eb/N0', in "
        "dB; the two differ, so the file must say which it has",
    )

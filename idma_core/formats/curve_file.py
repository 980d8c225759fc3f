"""A measured DEC curve as a table of ρ and v."""

import re
from typing import NamedTuple

from ..codes.curve_code import CurveCode
from ..errors import InputError, quote
from ..numbers import parse_number
from .table import read_table
from .text import decode

_SNR = r"(?:rho|snr|snr_rho)(?:_?(?:in_)?db|_linear|_lin)?"
_MSE = r"v|mse|mmse|variance|mse_v"
_RATE = re.compile(
    r"^[#%\" ]*(?:code )?rate *[=:] *([\d./]+(?:,\d+)?)", re.IGNORECASE | re.MULTILINE
)


class CurveReading(NamedTuple):
    code: CurveCode
    echo: str


def parse_curve(content: bytes, name: str = "", user: int = 0) -> CurveReading:
    """A line `# rate = 1/2` gives the code rate. In a plot's data, it takes `user`'s DEC curve."""
    text = decode(content)
    table = read_table(text)
    found = table.find(_SNR, _MSE, prefer=f"dec_{user + 1}_")
    if not found and (table.headers or table.width != 2):
        given = quote(" ".join(table.headers[0])) if table.headers else "not named"
        raise InputError(
            "", f"the columns are {given}; head two of them 'rho' (or 'rho dB') and 'v'"
        )
    x, y, heading = found or (0, 1, "")
    in_db = heading.endswith("db") or any(
        row[x].lower().endswith("db") for row in table.rows.values() if row[x:]
    )
    points = []
    for line, (snr, v) in table.pairs(x, y).items():
        if not (abs(snr) <= 90 if in_db else snr >= 0) or v < 0:
            raise InputError(
                "", f"line {line}: ({snr:g}, {v:g}) is out of range; head an SNR in dB 'rho dB'"
            )
        points.append((10 ** (snr / 10) if in_db else snr, v))
    code = CurveCode(name=name[:200], rate=1, curve=points)
    echo = f"read as a DEC curve of {len(points)} points, with ρ {'in dB' if in_db else 'linear'}"
    if given_rate := _RATE.search(text):
        return CurveReading(
            code.replace(rate=parse_number(given_rate[1].replace(",", "."), "rate")), echo
        )
    rate = min(max(round(code.rate_by_area(), 4), 1e-4), 1)
    echo += f". It gives no code rate, so {rate:g} is an estimate from the area under it"
    return CurveReading(code.replace(rate=rate), echo)

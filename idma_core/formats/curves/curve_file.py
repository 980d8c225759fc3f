"""A decoder's measured curve: as ρ and v, or as an EXIT curve of I_A and I_E."""

import re

import numpy as np

from ...codes.kinds.curve_code import CurveCode
from ...errors import InputError, quote
from ...numbers import parse_number
from ...theory.mmse import information_inverse, mmse
from ..reading import Fit, Hints, Question, Reading, Source
from .ber_file import names_a_rate

_SNR = r"(?:rho|snr|snr_rho)(?:_?(?:in_)?db|_linear|_lin)?"
_MSE = r"(?:v|mse|mmse|variance|mse_v)(?:_?(?:in_)?db|_percent|_linear|_lin)?"
_PRIOR, _EXTRINSIC = (
    rf"(?:i_?{a}|i_{b})(?:_\w+)?|{c}\w*"
    for a, b, c in (("a", "in", "a_?priori"), ("e", "out", "extrinsic"))
)
_RATE = re.compile(
    r"^[#%\" ]*(?:code )?rate *[=:] *([\d./]+(?:,\d+)?)", re.IGNORECASE | re.MULTILINE
)


def _unnamed(source: Source) -> np.ndarray:
    """Two columns with no heading, in the order of the first; else nothing."""
    table = source.table
    if table.width != 2 or (table.headers and table.titled) or names_a_rate(table):
        return np.empty((0, 2))
    points = np.array(sorted(table.pairs(0, 1).values())).reshape(-1, 2)
    return points if (points % 1).any() else points[:0]


def fits(source: Source) -> Fit:
    """An MSE starts near 1, which no BER does. Only the heading tells it from a FER."""
    if source.table.find(_SNR, _MSE):
        return Fit.SURE
    points = _unnamed(source)
    return Fit.SURE if len(points) and points[-1, 1] < 0.5 < points[0, 1] else Fit.NO


def fits_exit(source: Source) -> Fit:
    if source.table.find(_PRIOR, _EXTRINSIC):
        return Fit.SURE
    points = _unnamed(source)
    rising = len(points) and points[0, 1] < points[-1, 1] and 0 <= points.min() <= points.max() <= 1
    return Fit.MAYBE if rising else Fit.NO


def _columns(source: Source, hints: Hints, x: str, y: str) -> tuple[int, int, str, str]:
    """And their names."""
    table = source.table
    found = table.find(x, y, prefer=f"dec_{source.user + 1}_")
    if not (found or hints.columns or table.width == 2):
        question = f"no two of the {table.width} columns are headed as a decoder's input and output"
        question += ". Decimal commas need semicolons between the columns" * ("," in source.text)
        raise Question("columns", question, "1,2")
    first, second = table.columns(hints.columns)[:2] if hints.columns else (found or (0, 1))[:2]
    names = next(
        (
            [h.name for h in own]
            for own in table.headers
            if not found or own[found[0]].name == found[2]
        ),
        [],
    )
    names += [""] * table.width
    return first, second, names[first], names[second]


def read(source: Source, hints: Hints) -> Reading:
    x, y, across, up = _columns(source, hints, _SNR, _MSE)
    rows = source.table.rows.values()
    in_db = across.endswith("db") or any(row[x].lower().endswith("db") for row in rows if row[x:])
    points = []
    for line, (snr, v) in source.table.pairs(x, y, 0.01 if "percent" in up else 1).items():
        v = 10 ** (min(v, 30) / 10) if up.endswith("db") else v
        if not (abs(snr) <= 90 if in_db else snr >= 0) or v < 0:
            raise InputError(
                "", f"line {line}: ({snr:g}, {v:g}) is out of range; head an SNR in dB 'rho dB'"
            )
        points.append((10 ** (snr / 10) if in_db else snr, v))
    return _with_rate(
        source,
        points,
        f"a DEC curve of {len(points)} points, with ρ {'in dB' if in_db else 'linear'}",
    )


def read_exit(source: Source, hints: Hints) -> Reading:
    pairs = source.table.pairs(*_columns(source, hints, _PRIOR, _EXTRINSIC)[:2])
    for line, pair in pairs.items():
        if not all(-0.01 <= bits <= 1.01 for bits in pair):
            raise InputError("", f"line {line}: {quote(pair)} is no mutual information from 0 to 1")
    snr, extrinsic = information_inverse(np.reshape([*pairs.values()], (-1, 2)).clip(0, 1 - 1e-7)).T
    form = (
        f"a decoder's EXIT curve of {len(pairs)} points, and converted to ρ and v through J. That "
        "assumes Gaussian LLRs"
    )
    return _with_rate(source, np.column_stack([snr, mmse(extrinsic)]).round(9).tolist(), form)


def _with_rate(source: Source, points: list, form: str) -> Reading:
    """A line `# rate = 1/2` gives the code rate."""
    code = CurveCode(name=source.name, rate=1, curve=points)
    if given := _RATE.search(source.text):
        return Reading(
            code.replace(rate=parse_number(given[1].replace(",", "."), "rate")), f"read as {form}"
        )
    rate = min(max(round(code.rate_by_area(), 4), 1e-4), 1)
    echo = (
        f"read as {form}. It gives no code rate, so {rate:g} is an estimate from the area under it"
    )
    return Reading(code.replace(rate=rate), echo)

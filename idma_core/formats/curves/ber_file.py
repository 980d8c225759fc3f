"""Reads someone's error rates, from a table or a simulator's log, to draw beside ours."""

import math
import re
from typing import Annotated, Literal, NamedTuple

from pydantic import Field

from ...errors import InputError
from ...model import Model, Number
from ..reading import MAX_NAME, Fit, Hints, Question, Source
from ..table import PERCENT, Heading, Table, cell_at

MAX_POINTS = 500
MAX_CURVES = 12
_MAX_DB = 300

Rate = Literal["ber", "bler", "fer"]
Axis = Literal["snr", "ebn0", "esn0"]
# Each axis has a pattern for its heading, and a title.
# The first that a table has is used: Eb/N0 means the same to everyone, and "SNR" does not.
_AXES: dict[Axis, tuple[str, str]] = {
    "ebn0": (r"e_?b_?(?:over_)?n_?[0o]", "Eb/N0"),
    "esn0": (r"e_?s_?(?:over_)?n_?[0o]", "Es/N0"),
    "snr": (r"snr", "the sum SNR"),
}
_RATES: dict[Rate, str] = {
    "ber": r"ber\d?|bit_error_(?:rate|ratio|probability)|p_?b",
    "bler": r"bler\d?|block_error_(?:rate|ratio|probability)",
    "fer": r"(?:fer|wer|cer)\d?|^per$|(?:frame|word|packet)_error_(?:rate|ratio|probability)",
}
# Headings of columns that only go with a curve, and of those that are no error rate at all.
_NO_CURVE = r"low|high|lower|upper|min|max|std|ci|interval|plus|minus|user_\d+"
_NO_RATE = r"errors?|frames?|bits|time|iter\w*|throughput|ser|sigma|mi|capacity|rate|mse|v"


class BerCurve(Model):
    """An error-rate curve from a file.

    `points` are (dB, error rate). `axis` says which dB, and `rate` which error rate.
    """

    name: Annotated[str, Field(max_length=MAX_NAME)] = ""
    axis: Axis
    rate: Annotated[Rate, Field(exclude_if=lambda kind: kind == "ber")] = "ber"
    points: Annotated[
        tuple[
            tuple[
                Annotated[Number, Field(ge=-_MAX_DB, le=_MAX_DB)],
                Annotated[Number, Field(ge=0, le=1)],
            ],
            ...,
        ],
        Field(min_length=1, max_length=MAX_POINTS),
    ]


class Curves(NamedTuple):
    """A file's curves, and a phrase that says how they were read."""

    curves: list[BerCurve]
    echo: str


def _has(heading: Heading, pattern: str) -> bool:
    """Tell whether whole words of the heading match the pattern, perhaps with `db` attached."""
    return bool(re.search(rf"(?:^|_)(?:{pattern})(?:db|_|$)", heading.name))


def _rate_of(heading: Heading) -> Rate | None:
    if _has(heading, _NO_CURVE):
        return None
    return next((rate for rate, pattern in _RATES.items() if _has(heading, pattern)), None)


def _axis_of(heading: Heading) -> Axis | None:
    if _rate_of(heading):
        return None
    return next((axis for axis, (pattern, _) in _AXES.items() if _has(heading, pattern)), None)


def _header(table: Table) -> list[Heading]:
    """Return the nearest header that names an axis or an error rate, or else empty headings."""
    for header in table.headers:
        if any(_axis_of(heading) or _rate_of(heading) for heading in header):
            return header
    return [Heading("", "")] * table.width


def names_a_rate(table: Table) -> bool:
    return any(map(_rate_of, _header(table)))


def fits(source: Source) -> Fit:
    """A heading makes it sure. Without one, a column of fractions that falls may be a BER."""
    table = source.table
    if any(heading.name for heading in _header(table)):
        return Fit.SURE
    cells = [cell.lower() for row in table.rows.values() for cell in row[1:]]
    has_fractions = any(re.search(r"[.,]\d*[1-9]|e-0*[1-9]", cell) for cell in cells)
    return Fit.MAYBE if has_fractions and _falls(table) else Fit.NO


def _falls(table: Table) -> bool:
    """Tell whether the last column ends no higher than it starts, along the first."""
    points = sorted(table.pairs(0, table.width - 1).values())
    return bool(points) and points[0][1] >= points[-1][1]


def read(source: Source, hints: Hints) -> Curves:
    """Return the table's curves, those of bit errors first."""
    table = source.table
    header = _header(table)
    if hints.columns:
        x, *rate_columns = table.columns(hints.columns)
        pairs = [(x, y) for y in rate_columns]
    else:
        pairs = _columns_by_heading(table, header)
    rates = [_rate_of(header[y]) or "ber" for _, y in pairs]
    curves = []
    for (x, y), rate in zip(pairs[:MAX_CURVES], rates, strict=False):
        axis = hints.axis or _axis_of(header[x])
        if axis is None:
            raise _axis_question(x)
        name = source.name
        if rates.count(rate) > 1:
            name = header[y].text or f"column {y + 1}"
        if points := _points(table, x, y, header):
            curves.append(BerCurve(name=name[:MAX_NAME], axis=axis, rate=rate, points=points))
    if not curves:
        raise InputError("", "has no error rate in its columns")
    curves.sort(key=lambda curve: curve.rate)
    return Curves(curves, _echo(curves, is_guess=not any(_rate_of(header[y]) for _, y in pairs)))


def _axis_question(column: int) -> Question:
    titles: dict[str, str] = {axis: title for axis, (_, title) in _AXES.items()}
    question = (
        "this looks like a curve of error rates, but nothing says what "
        f"column {column + 1} is, in dB"
    )
    return Question("axis", question, "ebn0", titles)


def _columns_by_heading(table: Table, header: list[Heading]) -> list[tuple[int, int]]:
    """Return the columns (axis, error rate) of each curve, with the nearest axis to its left."""
    axes = _axis_columns(header)
    rates = [i for i, heading in enumerate(header) if _rate_of(heading)]
    totals = [i for i in rates if header[i].name.startswith("all_users_")]
    rates = totals or rates
    if axes and not rates:
        rates = _legend_columns(table, header)
    if len(rates) == table.width:
        raise InputError("", "holds error rates, but no column with their SNR or Eb/N0")
    if table.width == 2 and not axes:
        return [(1, 0) if rates == [0] else (0, 1)]
    if not (axes and rates):
        reason = "cannot be matched to its heading" if table.titled else "have no heading"
        question = (
            f"the {table.width} columns {reason}; name the one in dB, and then those with a BER"
        )
        raise Question("columns", question, "1,2")
    return [(max((x for x in axes if x < y), default=axes[0]), y) for y in rates]


def _axis_columns(header: list[Heading]) -> list[int]:
    """Return the columns of the best axis that the header has. In our own CSV that is the SNR."""
    is_ours = {"snr_db", "ebn0_db", "bit_errors"} <= {heading.name for heading in header}
    for axis in ["snr"] if is_ours else list(_AXES):
        if columns := [i for i, heading in enumerate(header) if _axis_of(heading) == axis]:
            return columns
    return []


def _legend_columns(table: Table, header: list[Heading]) -> list[int]:
    """Return the columns that may be error rates, where the headings only name the curves."""
    columns = []
    for i, heading in enumerate(header):
        if _axis_of(heading) or _has(heading, _NO_RATE):
            continue
        if any(re.search(r"\d", cell_at(row, i)) for row in table.rows.values()):
            columns.append(i)
    return columns


def _points(table: Table, x: int, y: int, header: list[Heading]) -> list[tuple[float, float]]:
    """Return two columns as sorted (dB, error rate), whichever units their headings give."""
    unit = PERCENT if _has(header[y], "percent") else 1
    points = []
    for line, (level, rate) in table.pairs(x, y, unit).items():
        if _has(header[x], "lin|linear"):
            level = 10 * math.log10(level) if level > 0 else -math.inf
        # An exponent is capped against overflow, at a value that is still refused below.
        if _has(header[y], "db"):
            rate = 10 ** min(rate / 10, 1)
        elif _has(header[y], "log|log10"):
            rate = 10 ** min(rate, 1)
        if not (0 <= rate <= 1 and abs(level) <= _MAX_DB):
            raise InputError(
                "", f"line {line}: an error rate of {rate:g} at {level:g} dB cannot be"
            )
        points.append((level, rate))
    return sorted(points)


def _echo(curves: list[BerCurve], is_guess: bool) -> str:
    """Return a phrase that says how the curves were read."""
    rates = [curve.rate for curve in curves]
    kinds = []
    for rate in _RATES:
        if count := rates.count(rate):
            noun = "curves" if count > 1 else "curve"
            kinds.append(f"{count} {rate.upper()} {noun}")
    _, axis_title = _AXES[curves[0].axis]
    echo = f"read as {' and '.join(kinds)} of {len(curves[0].points)} points, "
    echo += f"against {axis_title} in dB"
    if is_guess:
        echo += ". No heading says BER, so that was assumed"
    if curves[0].axis == "esn0":
        echo += ". Es/N0 is drawn as the sum SNR for QPSK; for BPSK, the sum SNR is 3.01 dB more"
    return echo

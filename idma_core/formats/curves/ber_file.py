"""Someone's error rates, as a table or a simulator's log, to draw beside ours."""

import math
import re
from typing import Annotated, Literal, NamedTuple

from pydantic import Field

from ...errors import InputError
from ...model import Model, Number
from ..reading import Fit, Hints, Question, Source
from ..table import Heading, Table

MAX_POINTS, MAX_CURVES = 500, 12

Axis = Literal["snr", "ebn0", "esn0"]
# The first that a table has is used: Eb/N0 means the same to everyone, and "SNR" does not.
_AXES: dict[Axis, tuple[str, str]] = {
    "ebn0": (r"e_?b_?(?:over_)?n_?[0o]", "Eb/N0"),
    "esn0": (r"e_?s_?(?:over_)?n_?[0o]", "Es/N0"),
    "snr": (r"snr", "the sum SNR"),
}
_RATES: dict[Literal["ber", "fer"], str] = {
    "ber": r"ber\d?|bit_error_(?:rate|ratio|probability)|p_?b",
    "fer": r"(?:fer|bler|wer|cer)\d?|^per$|"
    r"(?:frame|block|word|packet)_error_(?:rate|ratio|probability)",
}
_NO_CURVE = r"low|high|lower|upper|min|max|std|ci|interval|plus|minus|user_\d+"
_NO_RATE = r"errors?|frames?|bits|time|iter\w*|throughput|ser|sigma|mi|capacity|rate|mse|v"


class BerCurve(Model):
    """`points` are (dB, error rate). `axis` says which dB, and `rate` whether of bits or frames."""

    name: Annotated[str, Field(max_length=200)] = ""
    axis: Axis
    rate: Annotated[Literal["ber", "fer"], Field(exclude_if=lambda kind: kind == "ber")] = "ber"
    points: Annotated[
        tuple[
            tuple[Annotated[Number, Field(ge=-300, le=300)], Annotated[Number, Field(ge=0, le=1)]],
            ...,
        ],
        Field(min_length=1, max_length=MAX_POINTS),
    ]


class Curves(NamedTuple):
    curves: list[BerCurve]
    echo: str


def _has(heading: Heading, pattern: str) -> bool:
    return bool(re.search(rf"(?:^|_)(?:{pattern})(?:db|_|$)", heading.name))


def _rate_of(heading: Heading) -> Literal["ber", "fer"] | None:
    found = (rate for rate, pattern in _RATES.items() if _has(heading, pattern))
    return None if _has(heading, _NO_CURVE) else next(found, None)


def _axis_of(heading: Heading) -> Axis | None:
    found = (axis for axis, (pattern, _) in _AXES.items() if _has(heading, pattern))
    return None if _rate_of(heading) else next(found, None)


def _header(table: Table) -> list[Heading]:
    """Empty headings if none names an axis or an error rate."""
    named = (own for own in table.headers if any(_axis_of(h) or _rate_of(h) for h in own))
    return next(named, [Heading("", "")] * table.width)


def names_a_rate(table: Table) -> bool:
    return any(map(_rate_of, _header(table)))


def fits(source: Source) -> Fit:
    table = source.table
    if any(heading.name for heading in _header(table)):
        return Fit.SURE
    cells = [cell for row in table.rows.values() for cell in row[1:]]
    return (
        Fit.MAYBE
        if any(re.search(r"[.,]\d*[1-9]|e-0*[1-9]", cell.lower()) for cell in cells)
        and _falls(table)
        else Fit.NO
    )


def _falls(table: Table) -> bool:
    points = sorted(table.pairs(0, table.width - 1).values())
    return bool(points) and points[0][1] >= points[-1][1]


def read(source: Source, hints: Hints) -> Curves:
    table = source.table
    header, curves = _header(table), []
    pairs = _chosen(table, hints) if hints.columns else _named(table, header)
    for x, y in pairs[:MAX_CURVES]:
        if (axis := hints.axis or _axis_of(header[x])) is None:
            titles: dict[str, str] = {axis: title for axis, (_, title) in _AXES.items()}
            question = "this looks like a curve of error rates, but nothing says what "
            question += f"column {x + 1} is, in dB"
            raise Question("axis", question, "ebn0", titles)
        rate = _rate_of(header[y]) or "ber"
        alike = sum((_rate_of(header[other]) or "ber") == rate for _, other in pairs)
        name = (header[y].text or f"column {y + 1}") if alike > 1 else source.name
        if points := _points(table, x, y, header):
            curves.append(BerCurve(name=name[:200], axis=axis, rate=rate, points=points))
    if not curves:
        raise InputError("", "has no error rate in its columns")
    curves.sort(key=lambda curve: curve.rate)
    return Curves(curves, _echo(curves, is_guess=not any(_rate_of(header[y]) for _, y in pairs)))


def _chosen(table: Table, hints: Hints) -> list[tuple[int, int]]:
    x, *others = table.columns(hints.columns or "")
    return [(x, y) for y in others]


def _named(table: Table, header: list[Heading]) -> list[tuple[int, int]]:
    """Each column of error rates, after the column that is its axis."""
    names, kinds = [heading.name for heading in header], list(map(_axis_of, header))
    is_ours = {"snr_db", "ebn0_db", "bit_errors"} <= set(names)
    best = "snr" if is_ours else next((axis for axis in _AXES if axis in kinds), None)
    axes = [i for i, kind in enumerate(kinds) if best and kind == best]
    rates = [i for i, heading in enumerate(header) if _rate_of(heading)]
    rates = [i for i in rates if names[i].startswith("all_users_")] or rates
    if axes and not rates:  # the headings are then a legend
        rates = [i for i, heading in enumerate(header) if not (kinds[i] or _has(heading, _NO_RATE))]
        cells = table.rows.values()
        rates = [
            i for i in rates if any(re.search(r"\d", "".join(row[i : i + 1])) for row in cells)
        ]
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


def _points(table: Table, x: int, y: int, header: list[Heading]) -> list[tuple[float, float]]:
    points = []
    for line, (level, rate) in table.pairs(x, y, 0.01 if _has(header[y], "percent") else 1).items():
        if _has(header[x], "lin|linear"):
            level = 10 * math.log10(level) if level > 0 else -math.inf
        if _has(header[y], "log|log10|db"):
            rate = 10 ** min(rate / (10 if _has(header[y], "db") else 1), 1)
        if not (0 <= rate <= 1 and abs(level) <= 300):
            raise InputError(
                "", f"line {line}: an error rate of {rate:g} at {level:g} dB cannot be"
            )
        points.append((level, rate))
    return sorted(points)


def _echo(curves: list[BerCurve], is_guess: bool) -> str:
    counts = {rate: sum(curve.rate == rate for curve in curves) for rate in _RATES}
    kinds = " and ".join(
        f"{n} {rate.upper()} curve{'s' * (n > 1)}" for rate, n in counts.items() if n
    )
    echo = f"read as {kinds} of {len(curves[0].points)} points, "
    echo += f"against {_AXES[curves[0].axis][1]} in dB"
    echo += ". No heading says BER, so that was assumed" * is_guess
    if curves[0].axis == "esn0":
        echo += ". Es/N0 is drawn as the sum SNR for QPSK; for BPSK, the sum SNR is 3.01 dB more"
    return echo

"""What the headings of a table of error rates say: axes, error rates, counts and labels.

Patterns match a heading's `name`, which is in lower case with `_` between words. A `Question` is an
error that asks the user to name the columns. Its `guess` counts them from 1.
"""

import re
from collections.abc import Iterable
from typing import Literal, NamedTuple

from ...errors import InputError
from ..reading import Question, in_words
from ..table import Heading, Table

Rate = Literal["ber", "bler", "fer"]
Axis = Literal["snr", "ebn0", "esn0"]
# Each axis has a pattern for its heading, and a title.
# The first that a curve has is used: Eb/N0 means the same to everyone, and "SNR" does not.
AXES: dict[Axis, tuple[str, str]] = {
    "ebn0": (r"e_?b_?(?:over_)?n_?[0o]?s?", "Eb/N0"),
    "esn0": (r"e_?s_?(?:over_)?n_?[0o]s?", "Es/N0"),
    "snr": (r"snrs?\d?", "the sum SNR"),
}
RATES: dict[Rate, str] = {
    "ber": r"ber\d*|bit_error_(?:rate|ratio|probability)|p_?b",
    "bler": r"bler\d*|block_error_(?:rate|ratio|probability)",
    "fer": r"(?:fer|wer|cer)\d*|^per$|(?:frame|word|packet)_error_(?:rate|ratio|probability)",
}
# Headings of columns that only go with a curve, and of those that are no error rate at all.
_NO_CURVE = (
    r"(?:low|high)(?!_rate)|lower|upper|min(?!_sum)|max(?!_log)|std|ci|interval|plus|minus|user_\d+"
)
_NO_RATE = r"errors?|frames?|bits|time|throughput|ser|sigma|mi|capacity|mse|v"
_NO_RATE_UNLESS_NUMBERED = r"iter\w*|rate"  # "rate 1/2" and "8 iterations" name curves

# The names of counts. A closing number pairs the errors with their trials, as in `err0`, `trials0`.
_TOTAL = r"(?:(?:n|nb|no|num|number|total)_?(?:of_)?)?"
_SUFFIX = r"(?:_count|_total|_sent)?_?(?P<number>\d*)"
_UNITS: dict[Rate, str] = {
    "ber": "bit",
    "bler": "block|blk",
    "fer": "frame|packet|word|codeword",
}
_ERRORS = r"err(?:or)?s?|failures?"
_ERRORS_OF_A_UNIT = f"(?:{{unit}})s?_?(?:{_ERRORS})|(?:{_ERRORS})_(?:{{unit}})s?"
_AFF3CT_NAMES = {"be": "bit_errors", "fe": "frame_errors", "fra": "frames"}


class Counts(NamedTuple):
    """The columns of the `errors` and of the `trials`, and the error `rate` that they give."""

    errors: int
    trials: int
    rate: Rate


class CurveColumns(NamedTuple):
    """Where a curve is. Without a column `y`, its error rate is the quotient of the `counts`."""

    x: int
    y: int | None
    rate: Rate
    counts: Counts | None = None

    @property
    def values(self) -> int:
        """The column that names the curve: of its error rate, or else of its errors."""
        if self.y is not None:
            return self.y
        assert self.counts
        return self.counts.errors


def has(heading: Heading, pattern: str) -> bool:
    """Tell whether whole words of the heading match the pattern, perhaps with `db` attached."""
    return bool(re.search(rf"(?:^|_)(?:{pattern})(?:db|_|$)", heading.name))


def rate_of(heading: Heading) -> Rate | None:
    if has(heading, _NO_CURVE):
        return None
    return next((rate for rate, pattern in RATES.items() if has(heading, pattern)), None)


def axis_of(heading: Heading) -> Axis | None:
    if rate_of(heading):
        return None
    return next((axis for axis, (pattern, _) in AXES.items() if has(heading, pattern)), None)


def header_of(table: Table) -> list[Heading]:
    """Return the nearest header that names an axis or an error rate, or else empty headings."""
    for header in table.headers:
        if any(axis_of(heading) or rate_of(heading) for heading in header):
            return header
    return [Heading(text="", name="")] * table.width


def names_a_rate(table: Table) -> bool:
    return any(map(rate_of, header_of(table)))


def chosen_columns(table: Table, header: list[Heading], typed: str) -> list[CurveColumns]:
    """Return the curves in the columns that a text such as `1,3,4` names, the axis first."""
    x, *rate_columns = table.columns(typed)
    counts = {pair.errors: pair for pair in _counts(header)}
    curves = []
    for y in rate_columns:
        if y in counts:
            curves.append(CurveColumns(x, y=None, rate=counts[y].rate, counts=counts[y]))
        else:
            curves.append(_stated(header, counts.values(), x, y))
    return curves


def columns_by_heading(table: Table, header: list[Heading]) -> list[CurveColumns]:
    """Return the columns of each curve, or raise a `Question` if the headings do not tell."""
    axes = [i for i, heading in enumerate(header) if axis_of(heading)]
    rates = [i for i, heading in enumerate(header) if rate_of(heading)]
    # The CSV of our own plots has the rate of all users, which is then read without each user's.
    totals = [i for i in rates if header[i].name.startswith("all_users_")]
    counts = _counts(header)
    if axes and not rates and not counts:
        rates = _legend_columns(table, header)
    if len(rates) == table.width:
        raise InputError("", "holds error rates, but no column with their SNR or Eb/N0")
    if table.width == 2 and not axes:
        x, y = (1, 0) if rates == [0] else (0, 1)
        return [_stated(header, counts, x, y)]
    if not (axes and (rates or counts)):
        reason = "cannot be matched to its heading" if table.titled else "have no heading"
        if rates:
            reason = "have no heading that names an SNR or Eb/N0"
        question = (
            f"the {table.width} columns {reason}; name the one in dB, and then those with a BER"
        )
        raise Question("columns", question, guess=f"1,{max(rates[0], 1) + 1 if rates else 2}")
    values = sorted(rates + [pair.errors for pair in counts])
    curves = [
        _stated(header, counts, _axis_for(y, table, header, axes, values), y)
        for y in totals or rates
    ]
    stated = {_is_of_bits(curve.rate) for curve in curves}
    for pair in counts:
        if _is_of_bits(pair.rate) not in stated:
            x = _axis_for(pair.errors, table, header, axes, values)
            curves.append(CurveColumns(x, y=None, rate=pair.rate, counts=pair))
    return curves


def _is_of_bits(rate: Rate) -> bool:
    return rate == "ber"


def _stated(header: list[Heading], counts: Iterable[Counts], x: int, y: int) -> CurveColumns:
    """Return the curve in column `y`, with the only counts that may lie behind it, if any."""
    rate = rate_of(header[y]) or "ber"
    alike = [pair for pair in counts if _is_of_bits(pair.rate) == _is_of_bits(rate)]
    return CurveColumns(x, y, rate, alike[0] if len(alike) == 1 else None)


def _axis_for(
    y: int, table: Table, header: list[Heading], axes: list[int], values: list[int]
) -> int:
    """Return the column of the axis that goes with the column `y`.

    `values` are the columns of error rates and of errors. The candidates are the nearest of the
    `axes` left of `y`, or else the first, and those that no such column parts from it.
    """
    nearest = max((x for x in axes if x < y), default=axes[0])
    curve_name = header[y].name.rpartition("_")[0]
    if curve_name and header[nearest].name.startswith(f"{curve_name}_"):  # as in our plots' CSV
        return nearest
    first = max((i for i in values if i < nearest), default=-1)
    last = min((i for i in values if i > nearest), default=len(header))
    nearby = [x for x in axes if first < x < last]
    is_our_export = {"snr_db", "ebn0_db", "bit_errors"} <= {heading.name for heading in header}
    kinds = {axis_of(header[x]) for x in nearby}
    best = (
        "snr" if is_our_export and "snr" in kinds else next(axis for axis in AXES if axis in kinds)
    )
    rivals = [x for x in nearby if axis_of(header[x]) == best]
    rivals = [x for x in rivals if "db" in header[x].name] or rivals
    if len({tuple(table.column(x)) for x in rivals}) > 1:
        names = in_words([header[x].text for x in rivals])
        question = f"{names} may each be the axis; name the one in dB, and then the error rates"
        raise Question("columns", question, guess=f"{rivals[0] + 1},{y + 1}")
    return rivals[-1]


def _counts(header: list[Heading]) -> list[Counts]:
    """Return each column of errors with that of its trials.

    Either may name the unit, such as frames. If neither does, a trial is taken to be a frame.
    """
    errors = _count_columns(header, _ERRORS_OF_A_UNIT, _ERRORS)
    trials = _count_columns(header, "(?:{unit})s", "trials?|runs")
    pairs = []
    for column, unit, number in errors:
        for wanted in (number, ""):
            partners = [
                (other, other_unit)
                for other, other_unit, other_number in trials
                if other_number == wanted and _go_together(unit, other_unit)
            ]
            if len(partners) == 1:
                other, other_unit = partners[0]
                pairs.append(Counts(column, other, unit or other_unit or "fer"))
                break
    return pairs


def _go_together(error_unit: Rate | None, trial_unit: Rate | None) -> bool:
    """Bit errors need a count of bits, since a bare trial may be a frame."""
    if error_unit is None:
        return True
    return _is_of_bits(error_unit) == _is_of_bits(trial_unit or "fer")


def _count_columns(
    header: list[Heading], with_unit: str, bare: str
) -> list[tuple[int, Rate | None, str]]:
    """Return the index, the unit and the closing number of each column that matches a pattern.

    The pattern `with_unit` has a `{unit}` to fill in. A match of `bare` has the unit `None`.
    """
    patterns: dict[Rate | None, str] = {
        rate: with_unit.replace("{unit}", unit) for rate, unit in _UNITS.items()
    }
    patterns[None] = bare
    found = []
    for unit, pattern in patterns.items():
        whole = re.compile(f"{_TOTAL}(?:{pattern}){_SUFFIX}")
        for i, heading in enumerate(header):
            if match := whole.fullmatch(_AFF3CT_NAMES.get(heading.name, heading.name)):
                found.append((i, unit, match["number"]))
    return found


def _legend_columns(table: Table, header: list[Heading]) -> list[int]:
    """Return the columns that may be error rates, where the headings only name the curves."""
    columns = []
    for i, heading in enumerate(header):
        is_numbered = re.search(r"\d", heading.name)
        if axis_of(heading) or has(heading, _NO_RATE):
            continue
        if has(heading, _NO_RATE_UNLESS_NUMBERED) and not is_numbered:
            continue
        if i in table.numeric_columns:
            columns.append(i)
    return columns

"""Reads someone's error rates, from a table or a simulator's log, to draw beside ours.

A level is a point's place on the SNR axis, in dB. A layout names the columns of a curve: its axis
`x`, and `values`. Those are its error rates `y`, or, if `y` is `None`, its counts of errors. A
`Question` is an error that asks the user for one of the `Hints`, such as the axis.
"""

import math
import re
from typing import Annotated, NamedTuple, Self

from pydantic import Field, model_validator

from ...errors import InputError, quote
from ...model import Count, Model, Number
from ..reading import MAX_NAME, Fit, Hints, Question, Source, counted, in_words
from ..table import PERCENT, Heading, Table
from ..text import is_unicode
from .columns import (
    AXES,
    RATES,
    Axis,
    Counts,
    CurveColumns,
    Rate,
    axis_of,
    chosen_columns,
    columns_by_heading,
    has,
    header_of,
    rate_of,
)
from .grouping import chosen_curves, group_rows
from .leftovers import leftovers

MAX_POINTS = 500
MAX_CURVES = 12  # on one plot
_MOST_READ = 1000  # curves of one file
_MAX_DB = 300
_MAX_TRIALS = 10**15  # which a double still counts exactly
_ROUNDING = 0.05  # by which a rate that is printed with two digits may differ from its counts
_GROUPED_BY_A_POINT = re.compile(r"[1-9]\d{0,2}\.\d{3}")  # perhaps, as in 10.000

_Trials = Annotated[Count, Field(ge=0, le=_MAX_TRIALS)]


class BerCurve(Model):
    """An error-rate curve from a file.

    `points` are (dB, error rate). `axis` says which dB, and `rate` which error rate. `counts` are
    each point's (frames in error, frames), if the file gives them.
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
    counts: Annotated[
        tuple[tuple[_Trials, _Trials], ...], Field(exclude_if=lambda counts: not counts)
    ] = ()

    @model_validator(mode="after")
    def _check_counts(self) -> Self:
        are_possible = all(errors <= frames and frames > 0 for errors, frames in self.counts)
        if len(self.counts) not in (0, len(self.points)) or not are_possible:
            raise InputError(
                "counts", "must give each point its errors, and as many frames or more"
            )
        return self


class Curves(NamedTuple):
    """A file's curves, and a phrase that says how they were read."""

    curves: list[BerCurve]
    echo: str


class _Point(NamedTuple):
    """An error `rate` at a `level` in dB, and the (errors, trials) behind it, if they are known."""

    level: float
    rate: float
    counts: tuple[int, int] | None


def fits(source: Source) -> Fit:
    """A heading of an axis or an error rate makes it sure. Else falling fractions may be a BER."""
    table = source.table
    if any(heading.name for heading in header_of(table)):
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
    header = header_of(table)
    if hints.columns:
        layouts = chosen_columns(table, header, hints.columns)
    else:
        layouts = columns_by_heading(table, header)
    counts = [layout.counts for layout in layouts if layout.counts]
    table = table.ungrouped({column for pair in counts for column in (pair.errors, pair.trials)})
    measured = {layout.values for layout in layouts}
    has_several_axes = len({layout.x for layout in layouts}) > 1
    curves = []
    used: set[int] = set()
    gaps: set[int] = set()
    for layout in layouts:
        axis = hints.axis or axis_of(header[layout.x])
        if axis is None:
            raise _axis_question(layout.x)
        points = _points(table, layout, header)
        if not points or (has_several_axes and _is_vertical_line(points)):
            continue
        groups, labels = group_rows(table, header, layout.x, list(points), measured, hints)
        is_one_of_several = sum(other.rate == layout.rate for other in layouts) > 1
        title = header[layout.values].text or f"column {layout.values + 1}"
        for label, lines in groups.items():
            name = ", ".join(filter(None, [label, title if is_one_of_several else ""]))
            own = [points[line] for line in lines]
            curves.append(_curve(name or source.name, axis, layout.rate, own))
        if len(curves) > _MOST_READ:
            raise InputError("", f"holds over {_MOST_READ:,} curves; choose some with --columns")
        used |= {layout.x, layout.values, *labels}
        if layout.counts and (layout.y is None or curves[-1].counts):
            used |= {layout.counts.errors, layout.counts.trials}
        gaps |= table.filled_lines(layout.x) - points.keys()
    if not curves:
        raise InputError("", "has no error rate in its columns")
    curves.sort(key=lambda curve: curve.rate)
    remarks = _remarks(layouts, header)
    remarks += dict.fromkeys(
        remark for column in sorted(measured) for remark in header[column].quantity_remarks()
    )
    if hints.curves:
        total = len(curves)
        curves = chosen_curves(curves, hints.curves)
        remarks.insert(0, f"They were chosen from {total}")
    if not (all(curve.name.isascii() for curve in curves) or is_unicode(source.content)):
        remarks.append("Names were read as Windows-1252; if they look wrong, save it as UTF-8")
    if gaps:
        remarks.append(f"An error rate is missing on {counted('line', sorted(gaps))}")
    return Curves(curves, ". ".join([_echo(curves), *remarks, *leftovers(table, header, used)]))


def check_room(curves: list[BerCurve], room: int) -> None:
    """Raise the `Question` which curves to take, if there are more than a plot has `room` for."""
    if len(curves) > room:
        listed = [
            f"{i} is {curve.name} ({curve.rate.upper()})" for i, curve in enumerate(curves, 1)
        ]
        if len(listed) > 2 * MAX_CURVES:
            listed[MAX_CURVES:-MAX_CURVES] = ["…"]
        question = (
            f"this file has {len(curves)} curves, and the plot has room for {room}: "
            + "; ".join(listed)
        )
        raise Question("curves", question, guess=f"1-{room}" if room > 1 else "1")


def _axis_question(column: int) -> Question:
    titles: dict[str, str] = {axis: title for axis, (_, title) in AXES.items()}
    question = (
        "this looks like a curve of error rates, but nothing says what "
        f"column {column + 1} is, in dB"
    )
    return Question("axis", question, guess="ebn0", choices=titles)


def _is_vertical_line(points: dict[int, _Point]) -> bool:
    """The CSV of our own plots has the Shannon limit or a threshold as two points at one SNR."""
    return len(points) == 2 and len({point.level for point in points.values()}) == 1


def _curve(name: str, axis: Axis, rate: Rate, points: list[_Point]) -> BerCurve:
    """Bits do not err independently, so only counts of frames or blocks are kept for intervals."""
    points = sorted(points, key=lambda point: point[:2])
    counts = [point.counts for point in points]
    return BerCurve(
        name=name[:MAX_NAME],
        axis=axis,
        rate=rate,
        points=[point[:2] for point in points],
        counts=counts if all(counts) and rate != "ber" else (),
    )


def _points(table: Table, layout: CurveColumns, header: list[Heading]) -> dict[int, _Point]:
    """Return a curve's points by line, whichever units their headings give."""
    counts = _counts(table, layout)
    heading = header[layout.values].without_quantities()
    unit = PERCENT if has(heading, "percent") else 1
    points = {}
    for line, (level, rate) in table.pairs(layout.x, layout.values, unit).items():
        if has(header[layout.x], "lin|linear"):
            level = 10 * math.log10(level) if level > 0 else -math.inf
        errors, trials = counts.get(line, (0, 0))
        if layout.y is None:
            if not trials and not rate:  # a point that is still to be measured
                continue
            if not trials:
                raise InputError("", f"line {line}: {rate:g} errors need as many trials or more")
            rate = errors / trials
        # An exponent is capped against overflow, at a value that is still refused below.
        elif has(heading, "db"):
            rate = 10 ** min(rate / 10, 1)
        elif has(heading, "log|log10") and not has(heading, "log_map|max_log"):
            rate = 10 ** min(rate, 1)
        if not (0 <= rate <= 1 and abs(level) <= _MAX_DB):
            raise InputError(
                "", f"line {line}: an error rate of {rate:g} at {level:g} dB cannot be"
            )
        agree = trials and math.isclose(errors / trials, rate, rel_tol=_ROUNDING)
        points[line] = _Point(level, rate, (errors, trials) if agree else None)
    return points


def _counts(table: Table, layout: CurveColumns) -> dict[int, tuple[int, int]]:
    """Return by line the errors and the trials, where they are counts that can be."""
    if not layout.counts:
        return {}
    try:
        _check_decimal_points(table, layout.counts)
        pairs = table.pairs(layout.counts.trials, layout.counts.errors)
    except InputError:
        if layout.y is None:
            raise
        return {}  # the stated error rate does without them
    return {
        line: (int(errors), int(trials))
        for line, (trials, errors) in pairs.items()
        if 0 <= errors <= trials <= _MAX_TRIALS and errors % 1 == trials % 1 == 0
    }


def _check_decimal_points(table: Table, counts: Counts) -> None:
    """Refuse a count such as `10.000` beside counts without decimals: it may be ten thousand."""
    columns = [table.column(counts.errors), table.column(counts.trials)]
    if not any(cell.isdigit() for cells in columns for cell in cells):
        return
    for cells in columns:
        for line, cell in zip(table.rows, cells, strict=True):
            if _GROUPED_BY_A_POINT.fullmatch(cell):
                raise InputError(
                    "", f"line {line}: {quote(cell)} is ambiguous; write counts in digits only"
                )


def _remarks(layouts: list[CurveColumns], header: list[Heading]) -> list[str]:
    """Return a sentence for each error rate that no heading states."""
    quotients = [
        f"{layout.rate.upper()} = {header[counts.errors].text} / {header[counts.trials].text}"
        for layout in layouts
        if layout.y is None and (counts := layout.counts)
    ]
    if quotients:
        return [f"The counts give {in_words(quotients)}"]
    if not any(rate_of(header[layout.values]) for layout in layouts):
        return ["No heading says BER, so that was assumed"]
    return []


def _echo(curves: list[BerCurve]) -> str:
    """Return a phrase that says how the curves were read."""
    rates = [curve.rate for curve in curves]
    kinds = []
    for rate in RATES:
        if count := rates.count(rate):
            noun = "curves" if count > 1 else "curve"
            kinds.append(f"{count} {rate.upper()} {noun}")
    axes = list(dict.fromkeys(curve.axis for curve in curves))
    sizes = sorted({len(curve.points) for curve in curves})
    size = f"{sizes[0]} to {sizes[-1]}" if len(sizes) > 1 else str(sizes[0])
    echo = f"read as {in_words(kinds)} of {size} {'point' if size == '1' else 'points'}, "
    echo += f"against {in_words([AXES[axis][1] for axis in axes])} in dB"
    if "esn0" in axes:
        echo += ". Es/N0 is drawn as the sum SNR for QPSK; for BPSK, the sum SNR is 3.01 dB more"
    if any(curve.counts for curve in curves):
        echo += ". Counts of frames give 95% intervals"
    if any(rate == 0 for curve in curves for _, rate in curve.points):
        echo += ". Points without errors are not drawn"
    return echo

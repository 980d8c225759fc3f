"""Reads a decoder's measured curve: as SNR ρ and MSE v, or as an EXIT curve of I_A and I_E.

ρ is the SNR at the decoder's input, and v the MSE of its extrinsic soft symbols; v against ρ is a
DEC curve. A `Question` is an error that asks the user for one of the `Hints`, such as the columns.
"""

import re
from typing import NamedTuple

import numpy as np

from ...codes.kinds.curve_code import CurveCode
from ...errors import InputError, quote
from ...numbers import parse_number
from ...theory.mmse import information_inverse, mmse
from ..reading import Fit, Hints, Question, Reading, Source, counted
from ..table import PERCENT, Heading
from .columns import names_a_rate
from .grouping import chosen_curves, group_rows
from .leftovers import leftovers

# Patterns for the columns' names.
_SNR = r"(?:rho|snr|snr_rho)(?:_?(?:in_)?db|_linear|_lin)?"
_MSE = r"(?:v|mse|mmse|variance|mse_v)(?:_?(?:in_)?db|_percent|_linear|_lin)?"
_PRIOR = r"(?:i_?a|i_in)(?:_\w+)?|a_?priori\w*"
_EXTRINSIC = r"(?:i_?e|i_out)(?:_\w+)?|extrinsic\w*"
# A rate goes on through an exponent or an operator, so that its start is never taken for the whole.
_RATE = re.compile(
    r"^[#%\" ]*(?:code )?rate *[=:] *([\d./]+(?:(?:,|e[-+]?|[ \t]*[-/:*^][ \t]*)\.?\d[\d./]*)*)",
    re.IGNORECASE | re.MULTILINE,
)


# Limits chosen by trial.
_MAX_SNR_DB = 90
_MAX_MSE_DB = 30  # against overflow
_INFORMATION_SLACK = 0.01  # how far a measured mutual information may stray beyond 0 and 1
_MAX_INFORMATION = 1 - 1e-7  # at 1, the SNR would be infinite
_LEAST_RATE = 1e-4
_DISTINCT_SHARE = 0.75  # of a curve's inputs, below which they repeat too often for chance
_TURN_SHARE = 0.01  # of a column's range, above which a step back is no noise
_MOST_CHOICES = 30  # that a question lists


class _Selection(NamedTuple):
    """The (input, output) of one curve by line, their columns' names, and what else there was."""

    pairs: dict[int, tuple[float, float]]
    x_name: str
    y_name: str
    x_cells: list[str]
    remarks: list[str]


def _unnamed_points(source: Source) -> np.ndarray:
    """Return the sorted rows of a table of two columns with no heading and some fractions.

    Any other table gives no rows.
    """
    table = source.table
    nothing = np.empty((0, 2))
    if table.width != 2 or (table.headers and table.titled) or names_a_rate(table):
        return nothing
    points = np.array(sorted(table.pairs(0, 1).values())).reshape(-1, 2)
    return points if (points % 1).any() else nothing


def fits(source: Source) -> Fit:
    """A heading makes it sure, and so does a second column that falls through 0.5.

    An MSE starts near 1, which no BER does. Only a heading tells it from a FER.
    """
    if source.table.find(_SNR, _MSE):
        return Fit.SURE
    mse = _unnamed_points(source)[:, 1]
    return Fit.SURE if len(mse) and mse[-1] < 0.5 < mse[0] else Fit.NO


def fits_exit(source: Source) -> Fit:
    """A heading makes it sure. Without one, an EXIT curve rises within the unit square."""
    if source.table.find(_PRIOR, _EXTRINSIC):
        return Fit.SURE
    points = _unnamed_points(source)
    if not len(points):
        return Fit.NO
    rises = points[0, 1] < points[-1, 1]
    return Fit.MAYBE if rises and points.min() >= 0 and points.max() <= 1 else Fit.NO


def _columns(
    source: Source, hints: Hints, x_pattern: str, y_pattern: str
) -> tuple[int, int, list[Heading]]:
    """Return the columns of the decoder's input and output, and the header, which may be blank."""
    table = source.table
    # The CSV of our EXIT plot has each user's curve, in columns that start with dec_1_ and so on.
    named = table.find(x_pattern, y_pattern, prefer=f"dec_{source.user + 1}_")
    if hints.columns:
        x, y = table.columns(hints.columns)[:2]
    elif named:
        x, y = named.x, named.y
    elif table.width == 2:
        x, y = 0, 1
    else:
        question = f"no two of the {table.width} columns are headed as a decoder's input and output"
        if "," in source.text:
            question += ". Decimal commas need semicolons between the columns"
        raise Question("columns", question, guess="1,2")
    for header in table.headers:
        if not named or header[named.x].name == named.x_name:
            return x, y, header + [Heading(text="", name="")] * (table.width - len(header))
    return x, y, [Heading(text="", name="")] * table.width


def _select(source: Source, hints: Hints, x_pattern: str, y_pattern: str) -> _Selection:
    """Return the table's curve, or raise a `Question` if it has several below one another."""
    table = source.table
    x, y, header = _columns(source, hints, x_pattern, y_pattern)
    y_name = header[y].without_quantities().name
    pairs = table.pairs(x, y, y_unit=PERCENT if "percent" in y_name else 1)
    labels: list[int] = []
    remarks = header[y].quantity_remarks()
    if gaps := sorted(table.filled_lines(x) - pairs.keys()):
        remarks.append(f"A value is missing on {counted('line', gaps)}")
    if hints.group or _may_be_several(list(pairs.values())):
        groups, labels = group_rows(table, header, x, lines=list(pairs), measured=[y], hints=hints)
        if len(groups) > 1:
            name = _chosen_name(list(groups), hints)
            pairs = {line: pairs[line] for line in groups[name]}
            remarks.append(f"It is the curve {quote(name)}, of {len(groups)}")
    remarks += leftovers(table, header, used=[x, y, *labels])
    return _Selection(pairs, header[x].name, y_name, table.column(x), remarks)


def _may_be_several(points: list[tuple[float, float]]) -> bool:
    """Tell whether many inputs repeat, and the rows go to and fro, as one steep curve's do not."""
    if len({x for x, _ in points}) >= _DISTINCT_SHARE * len(points):
        return False
    steps = np.diff(points, axis=0)
    slack = _TURN_SHARE * np.ptp(points, axis=0)
    return bool(((steps > slack).any(axis=0) & (steps < -slack).any(axis=0)).any())


def _chosen_name(names: list[str], hints: Hints) -> str:
    chosen = chosen_curves(names, hints.curves) if hints.curves else names
    if len(chosen) > 1:
        choices = {str(i): name for i, name in enumerate(names[:_MOST_CHOICES], 1)}
        raise Question(
            "curves",
            f"this file has {len(names)} curves, and a code is one",
            guess=1,
            choices=choices,
        )
    return chosen[0]


def read(source: Source, hints: Hints) -> Reading:
    """Return the code of a table of ρ and v. Either may be in dB, and v in percent."""
    pairs, snr_name, mse_name, snr_cells, remarks = _select(source, hints, _SNR, _MSE)
    in_db = any(text.lower().endswith("db") for text in [snr_name, *snr_cells])
    points = []
    for line, (snr, mse) in pairs.items():
        if mse_name.endswith("db"):
            mse = 10 ** (min(mse, _MAX_MSE_DB) / 10)
        snr_in_range = abs(snr) <= _MAX_SNR_DB if in_db else snr >= 0
        if not snr_in_range or mse < 0:
            raise InputError(
                "", f"line {line}: ({snr:g}, {mse:g}) is out of range; head an SNR in dB 'rho dB'"
            )
        points.append((10 ** (snr / 10) if in_db else snr, mse))
    form = f"a DEC curve of {len(points)} points, with ρ {'in dB' if in_db else 'linear'}"
    return _curve_reading(source, points, ". ".join([form, *remarks]))


def read_exit(source: Source, hints: Hints) -> Reading:
    """Return the code of a table of I_A and I_E, converted to ρ and v for Gaussian LLRs."""
    pairs, *_, remarks = _select(source, hints, _PRIOR, _EXTRINSIC)
    for line, pair in pairs.items():
        if not all(-_INFORMATION_SLACK <= bits <= 1 + _INFORMATION_SLACK for bits in pair):
            raise InputError("", f"line {line}: {quote(pair)} is no mutual information from 0 to 1")
    information = np.reshape(list(pairs.values()), (-1, 2)).clip(0, _MAX_INFORMATION)
    snr, extrinsic_snr = information_inverse(information).T
    points = np.column_stack([snr, mmse(extrinsic_snr)]).round(9).tolist()
    form = (
        f"a decoder's EXIT curve of {len(pairs)} points, and converted to ρ and v through J. That "
        "assumes Gaussian LLRs"
    )
    return _curve_reading(source, points, ". ".join([form, *remarks]))


def _curve_reading(source: Source, points: list, form: str) -> Reading:
    """Return the code of these (ρ, v). `form` says in prose what was read.

    A line `# rate = 1/2` gives its rate, which is else estimated from the area under the curve.
    """
    code = CurveCode(name=source.name, rate=1, curve=points)  # the rate is set below
    if rate_line := _RATE.search(source.text):
        rate = parse_number(rate_line[1].replace(",", "."), "rate")
        return Reading(code.replace(rate=rate), f"read as {form}")
    rate = min(max(round(code.rate_by_area(), 4), _LEAST_RATE), 1)
    echo = (
        f"read as {form}. It gives no code rate, so {rate:g} is an estimate from the area under it"
    )
    return Reading(code.replace(rate=rate), echo)

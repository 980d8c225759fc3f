"""`idma inspect`: how a file is read.

`given_hints` holds the flags that say what a file leaves unsaid. A reading's `echo` tells in words
how the file was understood. A `CurveCode` is known only by its decoder's transfer curve.
"""

from collections.abc import Iterable
from pathlib import Path
from typing import Annotated

import numpy as np
import typer

from ..codes.code import Code
from ..codes.inspection import inspect_matrix, sparsity
from ..codes.kinds.curve_code import CurveCode
from ..codes.kinds.matrix_code import MatrixCode
from ..errors import InputError
from ..formats.code_file import read_any
from ..formats.curves.ber_file import BerCurve, Curves
from ..formats.text import read_file
from ..formats.typed.code_text import format_code
from ..formats.typed.distribution_text import format_distribution
from .arguments import JsonFlag
from .file_flags import given_hints
from .output import print_json, remark

_SHADES = " .:+#"  # from a cell without ones to the fullest
_PATTERN_WIDTH = 48  # cells, at most


def inspect(
    file: Annotated[Path, typer.Argument(help="A code in any form, or a table of error rates.")],
    as_json: JsonFlag = False,
) -> None:
    """Show how a file is read, and a matrix's size, true rate, degrees, girth and pattern."""
    try:
        reading = read_any(read_file(file), file.name, given_hints.get())
    except InputError as error:
        raise InputError(file.name, error.message) from None
    remark(f"The file was {reading.echo}.")
    if isinstance(reading, Curves):
        _print_error_rates(reading.curves, as_json)
    elif isinstance(reading.code, CurveCode):
        _print_decoder_curve(reading.code, as_json)
    elif isinstance(reading.code, MatrixCode):
        _print_matrix(reading.code, as_json)
    else:
        _print_other_code(reading.code, as_json)


def _print_error_rates(curves: list[BerCurve], as_json: bool) -> None:
    if as_json:
        records = [curve.model_dump() | {"rate": curve.rate} for curve in curves]
        for record, curve in zip(records, curves, strict=True):
            if curve.counts:
                record["intervals"] = _intervals(curve)
        print_json({"axis": curves[0].axis, "points": curves[0].points, "curves": records})
        return
    for number, curve in enumerate(curves, 1):
        if len(curves) > 1:
            typer.echo(f"# {number}: {curve.name}, {curve.rate.upper()}")
        if curve.counts:
            rows = zip(curve.points, _intervals(curve), strict=True)
            _print_points((*point, *interval) for point, interval in rows)
        else:
            _print_points(curve.points)


def _intervals(curve: BerCurve) -> list[tuple[float, float]]:
    """Return the 95% interval of each point of a curve with counts."""
    from ..simulation.counting.intervals import fer_interval  # loads numba

    return [fer_interval(errors, frames) for errors, frames in curve.counts]


def _print_decoder_curve(code: CurveCode, as_json: bool) -> None:
    if as_json:
        print_json({"rate": code.rate, "points": code.curve})
    else:
        _print_points(code.curve)


def _print_points(points: Iterable[tuple[float, ...]]) -> None:
    typer.echo("\n".join("\t".join(f"{value:g}" for value in point) for point in points))


def _print_matrix(code: MatrixCode, as_json: bool) -> None:
    facts = inspect_matrix(code)
    for caveat in code.remarks():
        remark(caveat)
    if as_json:
        print_json(facts)
        return
    for key, value in facts.items():
        text = format_distribution(value) if isinstance(value, dict) else value
        typer.echo(f"{key.replace('_', ' '):15} {'none' if text is None else text}")
    ones_by_cell = sparsity(code.graph, _PATTERN_WIDTH)
    shades = np.ceil(ones_by_cell * (len(_SHADES) - 1) / ones_by_cell.max()).astype(int)
    for row in shades:
        typer.echo("|" + "".join(_SHADES[shade] for shade in row) + "|")


def _print_other_code(code: Code, as_json: bool) -> None:
    if as_json:
        degrees = dict(code.ensemble or {})
        fields = code.model_dump(mode="json", exclude_none=True)
        print_json({"rate": code.rate, **degrees, "code": fields})
    else:
        typer.echo(format_code(code))

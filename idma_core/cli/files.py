"""`idma inspect` and `idma export`: files in, and files out."""

from collections.abc import Iterable
from pathlib import Path
from typing import Annotated, Literal

import numpy as np
import typer

from ..codes.code import Code
from ..codes.inspection import inspect_matrix, sparsity
from ..codes.kinds.curve_code import CurveCode
from ..codes.kinds.matrix_code import MatrixCode
from ..errors import InputError
from ..formats.code_file import read_any
from ..formats.curves.ber_file import BerCurve, Curves
from ..formats.matrices.alist import format_alist
from ..formats.matrices.quasi_cyclic import format_quasi_cyclic
from ..formats.text import read_file
from ..formats.typed.code_text import format_code
from ..formats.typed.distribution_text import format_distribution
from ..formats.typed.latex import format_latex
from ..numbers import parse_count
from ..scenario import Scenario
from ..scenario_file import format_scenario
from .arguments import CodeOption, GraphsOption, JsonFlag, ScenarioArgument, open_scenario
from .file_flags import given_hints
from .output import print_file, print_json, remark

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
        print_json({"axis": curves[0].axis, "points": curves[0].points, "curves": records})
        return
    for curve in curves:
        if len(curves) > 1:
            typer.echo(f"# {curve.name}, {curve.rate.upper()}")
        _print_points(curve.points)


def _print_decoder_curve(code: CurveCode, as_json: bool) -> None:
    if as_json:
        print_json({"rate": code.rate, "points": code.curve})
    else:
        _print_points(code.curve)


def _print_points(points: Iterable[tuple[float, float]]) -> None:
    typer.echo("\n".join(f"{x:g}\t{y:g}" for x, y in points))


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
    ones = sparsity(code.graph, _PATTERN_WIDTH)
    shades = np.ceil(ones * (len(_SHADES) - 1) / ones.max()).astype(int)
    for row in shades:
        typer.echo("|" + "".join(_SHADES[shade] for shade in row) + "|")


def _print_other_code(code: Code, as_json: bool) -> None:
    if as_json:
        degrees = dict(code.ensemble or {})
        fields = code.model_dump(mode="json", exclude_none=True)
        print_json({"rate": code.rate, **degrees, "code": fields})
    else:
        typer.echo(format_code(code))


def export(
    source: ScenarioArgument,
    form: Annotated[Literal["json", "latex", "alist", "qc"], typer.Option("--as")] = "json",
    user: Annotated[int, typer.Option(help="For alist and qc: whose matrix, counted from 1.")] = 1,
    length: Annotated[str | None, typer.Option(help="For alist: as in `idma simulate`.")] = None,
    seed: Annotated[str, typer.Option(help="For alist: as in `idma simulate`.")] = "1",
    graphs: GraphsOption = None,
    code: CodeOption = None,
) -> None:
    """Print the scenario with its files inside, its degrees as LaTeX, or a user's matrix."""
    scenario = open_scenario(source, code)
    if form == "json":
        text = format_scenario(scenario)
    elif form == "latex":
        text = format_latex(scenario.codes(), scenario.name)
    else:
        typed = {"length": length, "seed": seed, "graphs": graphs}
        matrix = _simulated_matrix(scenario, user, typed)
        text = format_alist(matrix) if form == "alist" else format_quasi_cyclic(matrix)
    if form != "json" and max(scenario.repeats) > 1:
        remark("This is the code alone. Its repetition stays in the scenario, as `repeat`.")
    print_file(text)


def _simulated_matrix(scenario: Scenario, user: int, typed: dict[str, str | None]) -> MatrixCode:
    """The matrix that `idma simulate`, with these flags, gives a user who is counted from 1."""
    from ..simulation import SimulationSettings, default_length, simulated_matrix  # loads numba

    if not 1 <= user <= len(scenario.users):
        raise InputError("--user", f"must be from 1 to {len(scenario.users)}, not {user}")
    given = {key: parse_count(text, f"--{key}") for key, text in typed.items() if text}
    if "length" not in given and not scenario.codes()[user - 1].own_length:
        given["length"] = scenario.frame_length() or default_length(scenario)
    run = SimulationSettings.parse({"snr_db": [0.0], **given})
    return simulated_matrix(scenario, user - 1, run.length, run.seed, run.graphs)

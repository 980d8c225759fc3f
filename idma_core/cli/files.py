"""`idma inspect` and `idma export`: files in, and files out."""

from pathlib import Path
from typing import Annotated, Literal

import typer

from ..codes.inspection import inspect_matrix, sparsity
from ..codes.kinds.curve_code import CurveCode
from ..codes.kinds.matrix_code import MatrixCode
from ..errors import InputError
from ..formats.code_file import read_any
from ..formats.curves.ber_file import Curves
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

_SHADES = " .:+#"


def inspect(
    file: Annotated[Path, typer.Argument(help="A code in any form, or a table of error rates.")],
    as_json: JsonFlag = False,
) -> None:
    """Show how a file is read, and a matrix's size, true rate, degrees, girth and pattern."""
    try:
        found = read_any(read_file(file), file.name, given_hints.get())
    except InputError as error:
        raise InputError(file.name, error.message) from None
    remark(f"The file was {found.echo}.")
    if isinstance(found, Curves):
        curves = [curve.model_dump() | {"rate": curve.rate} for curve in found.curves]
        first = {key: curves[0][key] for key in ("axis", "points")}
        return _print_curves(first | {"curves": curves}, curves, as_json)
    code = found.code
    if isinstance(code, CurveCode):
        facts = {"rate": code.rate, "points": code.curve}
        return _print_curves(facts, [facts], as_json)
    if not isinstance(code, MatrixCode):
        degrees = dict(code.ensemble or {})
        facts = {
            "rate": code.rate,
            **degrees,
            "code": code.model_dump(mode="json", exclude_none=True),
        }
        return print_json(facts) if as_json else typer.echo(format_code(code))
    facts = inspect_matrix(code)
    for caveat in code.remarks():
        remark(caveat)
    if as_json:
        return print_json(facts)
    for key, value in facts.items():
        text = format_distribution(value) if isinstance(value, dict) else value
        typer.echo(f"{key.replace('_', ' '):15} {'none' if text is None else text}")
    cells = sparsity(code.graph, 48)
    for row in -(-cells * (len(_SHADES) - 1) // cells.max()):
        typer.echo("|" + "".join(_SHADES[shade] for shade in row) + "|")
    return None


def _print_curves(facts: dict, curves: list[dict], as_json: bool) -> None:
    if as_json:
        return print_json(facts)
    for curve in curves:
        typer.echo(
            f"# {curve['name']}, {curve['rate'].upper()}\n" if len(curves) > 1 else "", nl=False
        )
        typer.echo("\n".join(f"{x:g}\t{y:g}" for x, y in curve["points"]))
    return None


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
        text = (format_alist if form == "alist" else format_quasi_cyclic)(matrix)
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

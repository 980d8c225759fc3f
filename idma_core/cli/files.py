"""`idma inspect` and `idma export`: files in, and files out."""

from pathlib import Path
from typing import Annotated, Literal

import typer

from ..codes.curve_code import CurveCode
from ..codes.inspection import inspect_matrix, sparsity
from ..errors import InputError
from ..formats.alist import format_alist
from ..formats.ber_file import is_ber_curve, parse_ber_curve
from ..formats.code_file import parse_code_file
from ..formats.distribution_text import format_distribution
from ..formats.latex import format_latex
from ..formats.quasi_cyclic import format_quasi_cyclic
from ..formats.text import read_file
from ..numbers import parse_count
from ..scenario_file import format_scenario
from .arguments import CodeOption, GraphsOption, JsonFlag, ScenarioArgument, open_scenario
from .output import print_file, print_json, remark

_SHADES = " .:+#"


def inspect(
    file: Annotated[Path, typer.Argument(help="A matrix, a DEC curve or a BER curve.")],
    as_json: JsonFlag = False,
) -> None:
    """Show how a file is read, and a matrix's size, true rate, degrees, girth and pattern."""
    content = read_file(file)
    try:
        if is_ber_curve(content):
            curve = parse_ber_curve(content)
            return _print_curve(curve.echo, curve.model_dump(exclude={"name"}), as_json)
        code, echo = parse_code_file(content)
    except InputError as error:
        raise InputError(file.name, error.message) from None
    if isinstance(code, CurveCode):
        return _print_curve(echo, {"rate": code.rate, "points": code.curve}, as_json)
    remark(f"The file was {echo}.")
    facts = inspect_matrix(code)
    for text in code.remarks():
        remark(text)
    if as_json:
        return print_json(facts)
    for key, value in facts.items():
        text = format_distribution(value) if isinstance(value, dict) else value
        typer.echo(f"{key.replace('_', ' '):15} {'none' if text is None else text}")
    cells = sparsity(code.graph, 48)
    for row in -(-cells * (len(_SHADES) - 1) // cells.max()):
        typer.echo("|" + "".join(_SHADES[shade] for shade in row) + "|")
    return None


def _print_curve(echo: str, facts: dict, as_json: bool) -> None:
    remark(f"The file was {echo}.")
    if as_json:
        print_json(facts)
    else:
        typer.echo("\n".join(f"{x:g}\t{y:g}" for x, y in facts["points"]))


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
        text = format_latex(scenario.ensembles(), [c.rate for c in scenario.codes()], scenario.name)
    else:
        from ..simulation.cost import default_length
        from ..simulation.link import simulated_matrix
        from ..simulation.settings import SimulationSettings

        if not 1 <= user <= len(scenario.users):
            raise InputError("--user", f"must be from 1 to {len(scenario.users)}, not {user}")
        bits = (
            parse_count(length, "--length")
            if length
            else scenario.length or default_length(scenario)
        )
        drawn = SimulationSettings(snr_db=(0,), length=bits, seed=parse_count(seed, "--seed"))
        drawn = drawn.replace(graphs=parse_count(graphs, "--graphs")) if graphs else drawn
        matrix = simulated_matrix(scenario, user - 1, drawn.length, drawn.seed, drawn.graphs)
        text = (format_alist if form == "alist" else format_quasi_cyclic)(matrix)
    print_file(text)

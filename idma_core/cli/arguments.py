"""Arguments that several commands share."""

from collections.abc import Sequence
from pathlib import Path
from typing import Annotated

import typer

from ..codes.code import Code
from ..codes.ensemble import Ensemble
from ..errors import InputError
from ..formats.code_file import parse_code_file
from ..formats.distribution_text import parse_distribution, parse_regular
from ..formats.latex import is_latex, parse_latex
from ..formats.text import read_file
from ..presets import PRESETS, load_preset
from ..scenario import Scenario
from ..scenario_file import load_scenario
from .output import remark

ScenarioArgument = Annotated[
    str,
    typer.Argument(metavar="SCENARIO", help=f"A scenario file, or one of {', '.join(PRESETS)}."),
]
SchedulerOption = Annotated[
    str | None,
    typer.Option(metavar="ADDRESS", help="Run on the Dask cluster of this scheduler."),
]
JsonFlag = Annotated[bool, typer.Option("--json", help="Print one JSON object, not a table.")]


CodeOption = Annotated[
    str | None,
    typer.Option(
        help="Give every user this code: a matrix or curve file, (3,6), or 'λ | η' such as "
        "'0.5x + 0.5x^2 | x^5'. A LaTeX table from `idma export` gives each its own."
    ),
]


def open_scenario(source: str, code: str | None = None) -> Scenario:
    """The file of that name if there is one, and otherwise the preset."""
    try:
        is_preset = source in PRESETS and not Path(source).is_file()
        scenario = load_preset(source) if is_preset else load_scenario(source)
    except InputError as error:
        if error.field == "scenario" and error.message.startswith("cannot read"):
            hint = f"; give a scenario file or one of {', '.join(PRESETS)}"
            raise InputError(error.field, error.message + hint) from None
        raise
    try:
        return scenario if code is None else scenario.with_codes(_codes(code, len(scenario.users)))
    except InputError as error:
        raise InputError("--code", error.message) from None


def _codes(text: str, users: int) -> Sequence[Code]:
    if regular := parse_regular(text):
        return [regular] * users
    if text.count("|") == 1:
        variable, check = map(parse_distribution, text.split("|"))
        remark(f"λ {variable.echo}.\nη {check.echo}.")
        return [Ensemble(variable=variable.fractions, check=check.fractions)] * users
    content = read_file(text)
    if is_latex(content):
        return parse_latex(content)
    code, echo = parse_code_file(content, Path(text).name)
    remark(f"The code was {echo}.")
    return [code] * users

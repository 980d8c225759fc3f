"""Arguments that several commands share."""

from pathlib import Path
from typing import Annotated

import typer

from ..errors import InputError
from ..presets import PRESETS, load_preset
from ..scenario import Scenario
from ..scenario_file import load_scenario

ScenarioArgument = Annotated[
    str,
    typer.Argument(metavar="SCENARIO", help=f"A scenario file, or one of {', '.join(PRESETS)}."),
]
SchedulerOption = Annotated[
    str | None,
    typer.Option(metavar="ADDRESS", help="Run on the Dask cluster of this scheduler."),
]
JsonFlag = Annotated[bool, typer.Option("--json", help="Print one JSON object, not a table.")]


def open_scenario(source: str) -> Scenario:
    """The file of that name if there is one, and otherwise the preset."""
    if source in PRESETS and not Path(source).is_file():
        return load_preset(source)
    try:
        return load_scenario(source)
    except InputError as error:
        if error.message.startswith("cannot read"):
            hint = f"; give a scenario file or one of {', '.join(PRESETS)}"
            raise InputError(error.field, error.message + hint) from None
        raise

"""Arguments that several commands share."""

import os
import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, Literal

import typer

from ..errors import InputError, quote
from ..formats.code_file import parse_code_file
from ..formats.text import read_file
from ..formats.typed.code_text import EXAMPLES, CodeReading, parse_code_text
from ..formats.typed.latex import is_latex, parse_latex
from ..numbers import parse_count, parse_length, parse_number
from ..presets import PRESETS, load_preset
from ..scenario import Scenario
from ..scenario_file import load_scenario
from .file_flags import given_hints
from .output import remark

if TYPE_CHECKING:
    from ..simulation.search.target import Target

ScenarioArgument = Annotated[
    str,
    typer.Argument(metavar="SCENARIO", help=f"A scenario file, or one of {', '.join(PRESETS)}."),
]
SchedulerOption = Annotated[
    str | None,
    typer.Option(metavar="ADDRESS", help="Run on the Dask cluster of this scheduler."),
]
GraphsOption = Annotated[
    str | None,
    typer.Option(metavar="N", help="1 or 2 repeats a run of release 0.1 or 0.2."),
]
WorkersOption = Annotated[
    int | None, typer.Option(metavar="N", help="Processes; one a core by default, up to 8.")
]
FerOption = Annotated[
    str | None, typer.Option(metavar="P", help="The frame error rate to meet; 1e-2 by default.")
]
BlerOption = Annotated[
    str | None, typer.Option(metavar="P", help="Or a BLER: the mean of the users' own FERs.")
]
BerOption = Annotated[str | None, typer.Option(metavar="P", help="Or a bit error rate to meet.")]
SnrUnitOption = Annotated[
    Literal["snr", "user_snr", "ebn0"],
    typer.Option(help="What the SNRs given are: the sum SNR, the SNR per user, or Eb/N0."),
]
PerUserFlag = Annotated[
    bool, typer.Option("--per-user", help="Count each user's own errors; the worst must meet it.")
]
JsonFlag = Annotated[bool, typer.Option("--json", help="Print one JSON object, not a table.")]


CodeOption = Annotated[
    str | None,
    typer.Option(
        # The help is rich's markup, in which a bracket must be escaped.
        help=f"Give every user this code: a file, or text such as {EXAMPLES}. "
        "A LaTeX table from `idma export` gives each its own.".replace("[", "\\[")
    ),
]


# The flags that are not named as the settings that they give.
_FLAG_OF_SETTING = {
    "snr_db": "snr",
    "start_db": "snr",
    "within_db": "within",
    "spread_db": "spread",
}


def text_option(explanation: str) -> Any:
    """Return an option for a number. It is taken as text, so that 1e5 and 0,5 are understood."""
    return typer.Option(help=explanation, show_default=False)


def read_counts(texts: Mapping[str, str | None]) -> dict[str, int]:
    """Return the whole numbers of those options that were given."""
    return {key: parse_count(text, key) for key, text in texts.items() if text is not None}


def read_length(text: str | None, scenario: Scenario) -> dict[str, int]:
    """Return the `length` in bits, if `--length` was given: in bits, or in channel uses."""
    return {} if text is None else {"length": parse_length(text, scenario.bits_per_symbol)}


def read_numbers(texts: Mapping[str, str | None]) -> dict[str, float]:
    """Return the numbers of those options that were given."""
    return {key: parse_number(text, key) for key, text in texts.items() if text is not None}


def read_target(
    fer: str | None, bler: str | None, ber: str | None, per_user: bool
) -> "Target | None":
    """Return the error rate that these flags ask for, or `None` if none of them is given."""
    from ..simulation.search.target import target_of  # loads numba

    rates = read_numbers({"--fer": fer, "--bler": bler, "--ber": ber})
    return target_of(rates.get("--fer"), rates.get("--ber"), per_user, rates.get("--bler"))


@contextmanager
def as_flags(*keys: str) -> Iterator[None]:
    """Make an error in one of these settings name the flag that set it."""
    try:
        yield
    except InputError as error:
        key = error.field.partition("[")[0].rpartition(".")[2]  # `snr_db` of `frame.snr_db[0]`
        if key not in keys:
            raise
        flag = _FLAG_OF_SETTING.get(key, key).replace("_", "-")
        raise InputError(f"--{flag}", error.message) from None


def open_scenario(source: str, code: str | None = None) -> Scenario:
    """Return the scenario in the file of that name if there is one, and otherwise the preset.

    `code` is the text of `--code`, which replaces the users' codes.
    """
    try:
        is_preset = source in PRESETS and not Path(source).is_file()
        scenario = load_preset(source) if is_preset else load_scenario(source)
    except InputError as error:
        if error.field == "scenario" and error.message.startswith("cannot read"):
            hint = f"; give a scenario file or one of {', '.join(PRESETS)}"
            raise InputError(error.field, error.message + hint) from None
        raise
    if code is None:
        return scenario
    try:
        return _with_code(scenario, code)
    except InputError as error:
        subject = "the repetition " if error.field == "repeat" else ""
        raise InputError("--code", subject + error.message) from None


def _with_code(scenario: Scenario, text: str) -> Scenario:
    """Return the scenario with the code in the file named `text`, or else the one that it spells.

    The error for a text that is neither mentions both. A reading holds the `changes` to each user,
    and an `echo` that tells in words how the text or the file was understood.
    """
    is_file = os.path.exists(text)  # noqa: PTH110, since Path raises on a very long text
    reading = None if is_file else parse_code_text(text, bits_per_symbol=scenario.bits_per_symbol)
    if reading is None:
        looks_like_a_path = re.search(r"[/\\]|\.[a-zA-Z]", text)
        if not (is_file or looks_like_a_path):
            raise InputError(
                "", f"{quote(text)} is no file and no code. Type, for example, {EXAMPLES}"
            )
        content = read_file(text)
        if is_latex(content):
            return scenario.with_codes(parse_latex(content))
        code, echo = parse_code_file(content, Path(text).name, hints=given_hints.get())
        reading = CodeReading(changes={"code": code}, echo=echo)
    changed = scenario.replace(users=[user.replace(**reading.changes) for user in scenario.users])
    remark(f"The code was {reading.echo}.")
    return changed

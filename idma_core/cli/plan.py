"""`idma allocate` and `idma load`: the powers that given codes need, and how many users fit.

The package's `__init__` adds the receiver's flags, which `with_chosen_receiver` reads. `as_flags`
makes an error in one of the named settings name its flag.
"""

from typing import Annotated, Any

import typer

from ..numbers import parse_count, parse_counts, parse_number
from ..receiver_notes import model_caveat
from ..scenario_file import format_scenario
from .arguments import (
    BerOption,
    BlerOption,
    CodeOption,
    FerOption,
    JsonFlag,
    PerUserFlag,
    ScenarioArgument,
    SchedulerOption,
    WorkersOption,
    as_flags,
    open_scenario,
    read_length,
    read_target,
    text_option,
)
from .output import as_sentence, print_json, print_table, remark
from .receiver_flags import with_chosen_receiver
from .running import run

# The Eb/N0 in each of the load's rows, and their headings.
_COLUMNS = {
    "limit_db": "Shannon",
    "equal_db": "IDMA, equal",
    "allocated_db": "IDMA, allocated",
    "orthogonal_db": "TDMA",
    "noise_db": "as noise",
    "sic_db": "hard SIC",
}
_BASELINES = ("orthogonal", "noise", "sic")


def allocate(
    source: ScenarioArgument,
    spread: Annotated[str | None, text_option("The most dB between the users' powers.")] = None,
    levels: Annotated[str | None, text_option("The most distinct powers; 24 by default.")] = None,
    length: Annotated[str | None, text_option("Confirm by simulation at this length.")] = None,
    fer: FerOption = None,
    bler: BlerOption = None,
    ber: BerOption = None,
    per_user: PerUserFlag = False,
    seconds: Annotated[
        str | None, text_option("With a length: CPU time to measure; 50 by default.")
    ] = None,
    workers: WorkersOption = None,
    scheduler: SchedulerOption = None,
    code: CodeOption = None,
    as_json: Annotated[bool, typer.Option("--json", help="The output is JSON either way.")] = False,
) -> None:
    """Print the scenario with the powers, and the least SNR, at which its codes decode."""
    from ..jobs import AllocateJob  # loads numba

    scenario = with_chosen_receiver(open_scenario(source, code))
    numbers = {"spread_db": spread, "seconds": seconds}
    with as_flags(*numbers, "levels", "length", "fer", "bler", "ber"):
        if length:
            scenario = scenario.replace(**read_length(length, scenario))
        settings = {key: parse_number(text, key) for key, text in numbers.items() if text}
        counts = {"levels": None if levels is None else parse_count(levels, "levels")}
        job = AllocateJob(
            scenario, {"target": read_target(fer, bler, ber, per_user), **settings, **counts}
        )
    status = run(job, job.summary, workers, scheduler)
    if job.designed:
        remark(as_sentence(job.summary()))
        typer.echo(format_scenario(job.designed), nl=False)
    raise typer.Exit(status)


def load(
    source: ScenarioArgument,
    users: Annotated[
        str, typer.Option(help="The numbers of users, such as 1:32 or 1,2,4.")
    ] = "1:32",
    ber: Annotated[str, typer.Option(help="What a code with no threshold must reach.")] = "1e-4",
    workers: WorkersOption = None,
    scheduler: SchedulerOption = None,
    code: CodeOption = None,
    as_json: JsonFlag = False,
) -> None:
    """Find the Eb/N0 that users like the first need, against their number, with baselines."""
    from ..jobs import LoadJob  # loads numba

    scenario = open_scenario(source, code)
    with as_flags("users", "ber"):
        job = LoadJob(
            scenario, {"users": parse_counts(users, "users"), "ber": parse_number(ber, "ber")}
        )
    status = run(job, lambda: f"{len(job.points)} of {len(job.counts)} points", workers, scheduler)
    rows = job.rows()
    remark("Eb/N0 in dB, for very long codes. Equal powers are by DE; the rest are estimates.")
    if caveat := model_caveat(scenario, "These figures are"):
        remark(caveat)
    if as_json:
        print_json({"points": rows})
    else:
        print_table(["users", "sum rate", *_COLUMNS.values()], map(_cells, rows))
        if job.baselines:
            _print_baseline_settings(rows)
    raise typer.Exit(status)


def _cells(row: dict[str, Any]) -> list[str]:
    ebn0_db = ["-" if row.get(key) is None else f"{row[key]:.2f}" for key in _COLUMNS]
    return [str(row["users"]), f"{row['sum_rate']:.3f}", *ebn0_db]


def _print_baseline_settings(rows: list[dict[str, Any]]) -> None:
    """Print each baseline's settings in the last row where it has a result."""
    for baseline in _BASELINES:
        reached = [row for row in rows if row[f"{baseline}_db"] is not None]
        if reached:
            last = reached[-1]
            heading = _COLUMNS[f"{baseline}_db"]
            typer.echo(f"{heading}, at K = {last['users']}: {last[baseline + '_settings']}.")

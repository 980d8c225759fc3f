"""`idma required`: the SNR at which the codes meet an error rate, by simulation.

The package's `__init__` adds the receiver's flags, which `with_chosen_receiver` reads. `as_flags`
makes an error in one of the named settings name its flag. A `Requirement` is the search's result.
"""

from typing import TYPE_CHECKING, Annotated, Any

import typer

from ..errors import InputError
from ..receiver_notes import notes, reference_of
from ..scenario import Scenario
from .arguments import (
    BerOption,
    BlerOption,
    CodeOption,
    FerOption,
    GraphsOption,
    JsonFlag,
    PerUserFlag,
    ScenarioArgument,
    SchedulerOption,
    WorkersOption,
    as_flags,
    open_scenario,
    read_counts,
    read_length,
    read_numbers,
    read_target,
    text_option,
)
from .output import print_json, print_table, remark
from .receiver_flags import RECEIVER_FLAGS, with_chosen_receiver
from .running import run

if TYPE_CHECKING:
    from ..simulation import Requirement


def required(
    source: ScenarioArgument,
    fer: FerOption = None,
    bler: BlerOption = None,
    ber: BerOption = None,
    per_user: PerUserFlag = False,
    length: Annotated[str | None, text_option("As in `idma simulate`.")] = None,
    within: Annotated[
        str | None, text_option("The interval's half-width in dB; 0.08 by default.")
    ] = None,
    seconds: Annotated[str | None, text_option("The most CPU time; 120 by default.")] = None,
    frames: Annotated[str | None, text_option("The most frames, in all.")] = None,
    frame_errors: Annotated[
        str | None, text_option("The fewest near the target; 25 by default.")
    ] = None,
    snr: Annotated[str | None, text_option("Where to look first, in dB.")] = None,
    loss: Annotated[
        bool,
        typer.Option("--loss", help="Measure with known gains, or else the ideal receiver, too."),
    ] = False,
    seed: Annotated[str | None, text_option("Fixes graphs and noise; 1 by default.")] = None,
    graphs: GraphsOption = None,
    workers: WorkersOption = None,
    scheduler: SchedulerOption = None,
    code: CodeOption = None,
    as_json: JsonFlag = False,
) -> None:
    """Measure the SNR that the codes need for an error rate, with its 95% interval."""
    from ..jobs.kinds.required import RequiredJob  # loads numba

    scenario = with_chosen_receiver(open_scenario(source, code))
    frame = {"seed": seed, "graphs": graphs}
    counts = {"frames": frames, "frame_errors": frame_errors}
    numbers = {"within_db": within, "seconds": seconds, "start_db": snr}
    with as_flags(*frame, *counts, *numbers, *RECEIVER_FLAGS, "length", "fer", "bler", "ber"):
        frame_counts = read_counts(frame) | read_length(length, scenario)
        settings = {
            "target": read_target(fer, bler, ber, per_user) or {},
            "frame": {"snr_db": [0.0], **frame_counts},  # the search sets its own SNRs
            **read_counts(counts),
            **read_numbers(numbers),
        }
        job = RequiredJob(scenario, settings)
    # The same scenario with known gains, or else with the ideal receiver.
    reference = reference_of(scenario) if loss else None
    if loss and reference is None:
        raise InputError("--loss", "needs pilots, or a receiver that is not the ideal one")
    for note in notes(scenario.replace(length=job.settings.frame.length)):
        remark(f"Note: {note}")
    remark("Simulating; the first run also compiles the kernels.")

    def measure(search: RequiredJob) -> int:
        def summary() -> str:
            return search.requirement.headline() if search.requirement else ""

        return run(search, summary, workers, scheduler)

    status = measure(job)
    compared = None
    if reference and status == 0:
        other = RequiredJob(reference.scenario, settings)
        status = measure(other)
        compared = other.requirement
    if job.requirement and as_json:
        _print_as_json(job.requirement, compared, scenario)
    elif job.requirement:
        _print_report(job.requirement, scenario)
        if reference and compared:
            typer.echo(job.requirement.beside(compared, reference.name))
    raise typer.Exit(status)


def _print_as_json(
    requirement: "Requirement", compared: "Requirement | None", scenario: Scenario
) -> None:
    as_run = scenario.replace(length=requirement.length)
    ebn0_db = None if requirement.snr_db is None else as_run.ebn0_db(requirement.snr_db)
    extras: dict[str, Any] = {"ebn0_db": ebn0_db, "notes": notes(as_run)}
    if compared:
        extras |= {"reference": compared.to_json(), "loss_db": requirement.loss_db(compared)}
    print_json(requirement.to_json() | extras)


def _print_report(requirement: "Requirement", scenario: Scenario) -> None:
    typer.echo(f"{requirement.headline(scenario.snr_db)}.\n{requirement.explanation()}\n")
    bound = "outage" if scenario.fades_slowly else "normal approximation"
    rows = {"Shannon limit": requirement.limit_db, bound: requirement.bound_db}
    if requirement.snr_db is not None:
        rows[requirement.outcome] = requirement.snr_db
    print_table(["", "sum SNR, dB"], [[name, f"{snr_db:.2f}"] for name, snr_db in rows.items()])

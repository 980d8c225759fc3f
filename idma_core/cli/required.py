"""`idma required`: the SNR at which the codes meet an error rate, by simulation."""

from typing import Annotated, Literal

import typer

from ..numbers import parse_count, parse_number
from .arguments import (
    BerOption,
    CodeOption,
    FerOption,
    GraphsOption,
    JsonFlag,
    PerUserFlag,
    ReceiverOption,
    ScenarioArgument,
    SchedulerOption,
    WorkersOption,
    as_flags,
    open_scenario,
    read_target,
    text_option,
)
from .output import print_json, print_table, remark
from .running import run


def required(
    source: ScenarioArgument,
    fer: FerOption = None,
    ber: BerOption = None,
    per_user: PerUserFlag = False,
    length: Annotated[str | None, text_option("As in `idma simulate`.")] = None,
    within: Annotated[str | None, text_option("The interval's half-width in dB; 0.08.")] = None,
    seconds: Annotated[str | None, text_option("The most CPU time; 120.")] = None,
    frames: Annotated[str | None, text_option("The most frames, in all.")] = None,
    frame_errors: Annotated[str | None, text_option("The fewest near the target; 25.")] = None,
    snr: Annotated[str | None, text_option("Where to look first, in dB.")] = None,
    iterations: Annotated[str | None, text_option("The most for a frame; 1,000.")] = None,
    schedule: Annotated[Literal["flooding", "layered"], typer.Option()] = "flooding",
    receiver: ReceiverOption = "iterative",
    seed: Annotated[str | None, text_option("Fixes graphs and noise; 1.")] = None,
    graphs: GraphsOption = None,
    workers: WorkersOption = None,
    scheduler: SchedulerOption = None,
    code: CodeOption = None,
    as_json: JsonFlag = False,
) -> None:
    """Measure the SNR that the codes need for an error rate, with its 95% interval."""
    from ..jobs.kinds.required import RequiredJob  # loads numba

    scenario = open_scenario(source, code)
    frame = {"length": length, "iterations": iterations, "seed": seed, "graphs": graphs}
    counts = {"frames": frames, "frame_errors": frame_errors}
    numbers = {"within_db": within, "seconds": seconds, "start_db": snr}
    with as_flags(*frame, *counts, *numbers, "fer", "ber"):
        each = {key: parse_count(text, key) for key, text in frame.items() if text is not None}
        settings = {
            "target": read_target(fer, ber, per_user) or {},
            "frame": {"snr_db": [0.0], "schedule": schedule, "receiver": receiver, **each},
            **{key: parse_count(text, key) for key, text in counts.items() if text is not None},
            **{key: parse_number(text, key) for key, text in numbers.items() if text is not None},
        }
        job = RequiredJob(scenario, settings)
    remark("Simulating; the first run also compiles the kernels.")
    status = run(
        job, lambda: job.requirement.headline() if job.requirement else "", workers, scheduler
    )
    if (found := job.requirement) and as_json:
        shift = scenario.replace(length=found.length).ebn0_db(0.0)
        print_json(
            found.to_json() | {"ebn0_db": None if found.snr_db is None else found.snr_db + shift}
        )
    elif found:
        typer.echo(f"{found.headline(scenario.snr_db)}.\n{found.explanation()}\n")
        bound = "outage" if scenario.fades_slowly else "normal approximation"
        rows = {"Shannon limit": found.limit_db, bound: found.bound_db}
        rows |= {} if found.snr_db is None else {found.outcome: found.snr_db}
        print_table(["", "sum SNR, dB"], [[name, f"{x:.2f}"] for name, x in rows.items()])
    raise typer.Exit(status)

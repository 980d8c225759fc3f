"""`idma design`: codes for a scenario.

The package's `__init__` adds the receiver's flags, which `with_chosen_receiver` reads. `as_flags`
makes an error in one of the named settings name its flag.
"""

from typing import Annotated, Any, Literal

import typer

from ..numbers import parse_number
from ..scenario_file import format_scenario
from .arguments import (
    BerOption,
    BlerOption,
    FerOption,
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
from .output import as_sentence, remark
from .receiver_flags import with_chosen_receiver
from .running import run


def design(
    source: ScenarioArgument,
    keep_rates: Annotated[
        bool, typer.Option("--keep-rates", help="The present codes' rates, at the lowest SNR.")
    ] = False,
    fit: Annotated[
        bool, typer.Option("--fit", help="The highest rates that decode at the scenario's SNR.")
    ] = False,
    refine: Annotated[
        bool, typer.Option("--refine", help="The path's rates, at the lowest SNR (minutes).")
    ] = False,
    length: Annotated[str | None, text_option("Design for frames of this many bits.")] = None,
    fer: FerOption = None,
    bler: BlerOption = None,
    ber: BerOption = None,
    per_user: PerUserFlag = False,
    repeat: Annotated[
        Literal["auto", "keep"] | None,
        text_option("Choose the repetitions, or keep them; auto with --fit or a length."),
    ] = None,
    powers: Annotated[
        Literal["auto", "keep"], typer.Option(help="Choose the powers too, for high sum rates.")
    ] = "keep",
    degrees: Annotated[str | None, text_option("Variable degrees, such as 2:1:10,20.")] = None,
    max_degree: Annotated[str | None, text_option("The largest variable degree.")] = None,
    margin: Annotated[str | None, text_option("Design for this many dB less SNR.")] = None,
    check: Annotated[
        str | None, text_option("A check degree, or '4: 0.5, 5: 0.5'; else searched.")
    ] = None,
    seconds: Annotated[
        str | None, text_option("With a length: CPU time to measure; 400 by default.")
    ] = None,
    workers: WorkersOption = None,
    scheduler: SchedulerOption = None,
    as_json: Annotated[bool, typer.Option("--json", help="The output is JSON either way.")] = False,
) -> None:
    """Print the scenario with new codes. By default they are those of the paper's Algorithm 1."""
    from ..code_design.option_text import parse_options  # loads numba
    from ..jobs import KINDS, design_request, method_of

    with as_flags("fit", "refine"):
        method = method_of(fit, refine, keep_rates)
    scenario = with_chosen_receiver(open_scenario(source))
    texts = {"degrees": degrees, "max_degree": max_degree, "margin_db": margin, "check": check}
    options = parse_options(texts | {"repeat": repeat, "powers": powers})
    with as_flags("length", "fer", "bler", "ber", "seconds"):
        frame_length = None
        if length is not None:  # the scenario checks it
            frame_length = scenario.replace(**read_length(length, scenario)).length
        target = read_target(fer, bler, ber, per_user)
        cpu_seconds = None if seconds is None else parse_number(seconds, "seconds")
        kind, scenario, settings = design_request(
            scenario, method, options, frame_length, target, cpu_seconds
        )
        job: Any = KINDS[kind](scenario, settings)
    has_own_length = any(user.code and user.code.own_length for user in scenario.users)
    if method == "refine" and scenario.length is None and has_own_length:
        remark("This designs for very long frames. For the present codes' length, add --length.")
    if method != "paper":
        remark("Designing; the first run also compiles the kernels. Ctrl-C prints the best so far.")
    status = run(job, job.summary, workers, scheduler)
    if job.designed:
        remark(as_sentence(job.summary()))
        if method == "paper":
            remark("For codes that decode, use `idma design --fit`.")
        typer.echo(format_scenario(job.designed), nl=False)
    raise typer.Exit(status)

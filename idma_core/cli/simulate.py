"""`idma simulate`: a run on the queue's scheduler, in the foreground.

The package's `__init__` adds the receiver's flags, which `receiver_choices` returns. `as_flags`
makes an error in one of the named settings name its flag.
"""

import math
import sys
import time
from typing import TYPE_CHECKING, Annotated, Any

import typer

from ..environment import worker_count
from ..numbers import parse_number, parse_numbers
from .arguments import (
    CodeOption,
    GraphsOption,
    JsonFlag,
    ScenarioArgument,
    SchedulerOption,
    SnrUnitOption,
    WorkersOption,
    as_flags,
    open_scenario,
    read_counts,
    read_length,
)
from .output import print_file, print_json, print_table, remark
from .receiver_flags import RECEIVER_FLAGS, receiver_choices
from .running import INTERRUPTED

if TYPE_CHECKING:
    from ..jobs.kinds.simulation import SimulationJob

FRAME_LIMIT = 100_000  # ends a point that never reaches --frame-errors
# Between two reports of progress.
_TERMINAL_SECONDS = 0.2
_LOG_SECONDS = 5.0
_ITERATION_KEYS = ("mean_detector_passes", "mean_decoder_iterations")


def _count_option(text: str) -> Any:
    return typer.Option(metavar="N", help=text, show_default=False)


def simulate(
    source: ScenarioArgument,
    snr: Annotated[
        str | None,
        typer.Option(help="SNRs in dB, such as 0.7,1.0 or 0:0.25:2; else the scenario's."),
    ] = None,
    snr_unit: SnrUnitOption = "snr",
    length: Annotated[
        str | None,
        _count_option("Bits in a frame, or '864 uses'; else the codes', the scenario's, 10,000."),
    ] = None,
    frames: Annotated[str | None, _count_option("Frames at each point; 100 by default.")] = None,
    frame_errors: Annotated[
        str | None,
        _count_option(f"End a point at this many frame errors, or at --frames ({FRAME_LIMIT:,})."),
    ] = None,
    seconds: Annotated[str | None, _count_option("End a point after this much CPU time.")] = None,
    seed: Annotated[str | None, _count_option("Fixes graphs and noise; 1 by default.")] = None,
    graphs: GraphsOption = None,
    workers: WorkersOption = None,
    scheduler: SchedulerOption = None,
    code: CodeOption = None,
    as_json: JsonFlag = False,
    as_csv: Annotated[bool, typer.Option("--csv", help="Print CSV, not a table.")] = False,
) -> None:
    """Measure bit, block and frame error rates. Ctrl-C prints the counts so far."""
    # numba takes a while to load, and the other commands do without it.
    from ..jobs.kinds.simulation import SimulationJob
    from ..jobs.running.foreground import run_to_end
    from ..jobs.running.scheduler import JobError
    from ..simulation import as_sum_snr

    scenario = open_scenario(source, code)
    if frames is None and (frame_errors or seconds):
        frames = str(FRAME_LIMIT)
    typed = {
        "frames": frames,
        "frame_errors": frame_errors,
        "seed": seed,
        "graphs": graphs,
    }
    with as_flags(*typed, "length", *RECEIVER_FLAGS, "snr_db", "seconds"):
        counts = read_counts(typed) | read_length(length, scenario)
        points = [scenario.snr_db]
        if snr is not None:
            typed_db = parse_numbers(snr, "snr_db")
            points = as_sum_snr(typed_db, snr_unit, scenario, counts.get("length"))
        cpu_seconds = None if seconds is None else parse_number(seconds, "seconds")
        simulation = SimulationJob(
            scenario, {"snr_db": points, "seconds": cpu_seconds, **counts, **receiver_choices()}
        )

    processes = worker_count(workers)
    remark("Building graphs; the first run also compiles the decoder.")
    for notice in simulation.results().notices:
        remark(f"Warning: {notice}")
    for note in simulation.results().notes:
        remark(f"Note: {note}")
    status = 0
    try:
        run_to_end(simulation, processes, _Progress(simulation).show, scheduler)
    except KeyboardInterrupt:
        remark("\nInterrupted. These are the counts so far.")
        status = INTERRUPTED
    except JobError as error:
        remark(f"\nError: {error}. These are the counts so far.")
        status = 1
    if as_csv:
        print_file(simulation.results().to_csv())
    elif as_json:
        print_json(simulation.results().to_json())
    else:
        _print_report(simulation.results().to_json())
    raise typer.Exit(status)


class _Progress:
    """One line that rewrites itself on a terminal; a line every few seconds in a log."""

    def __init__(self, simulation: "SimulationJob") -> None:
        self._simulation = simulation
        self._due = 0.0

    def show(self) -> None:
        done = self._simulation.progress()
        on_terminal = sys.stderr.isatty()
        if done < 1 and time.monotonic() < self._due:
            return
        self._due = time.monotonic() + (_TERMINAL_SECONDS if on_terminal else _LOG_SECONDS)
        frames = sum(point.frames for point in self._simulation.points)
        errors = sum(point.frame_errors for point in self._simulation.points)
        text = f"{int(100 * done):3d}%  frames {frames:,}, in error {errors:,}"
        if on_terminal:
            typer.echo(f"\r{text}", err=True, nl=done == 1)
        else:
            remark(text)


def _print_report(report: Any) -> None:
    users = [f"BER user {k + 1}" for k in range(len(report["scenario"]["users"]))]
    header = [
        "SNR dB",
        "per user",
        "Eb/N0 dB",
        "frames",
        "in error",
        "undetected",
        "FER",
        "BLER",
        "BER",
        "BER, 95%",
        *users,
        "passes",
        "decoder iterations",
        "CPU s",
    ]
    rows = [
        [
            f"{point['snr_db']:g}",
            f"{point['user_snr_db']:.2f}",
            f"{point['ebn0_db']:.2f}",
            str(point["frames"]),
            str(point["frame_errors"]),
            str(point["undetected_errors"]),
            *map(_format_rate, [point["fer"], point["bler"], point["ber"]]),
            " to ".join(map(_format_rate, point.get("ber_interval", [None]))),
            *map(_format_rate, point["ber_by_user"]),
            *(f"{point[key] or 0:.1f}" for key in _ITERATION_KEYS),
            f"{point['cpu_seconds']:.2f}",
        ]
        for point in report["points"]
    ]
    print_table(header, rows)
    for point in report["points"]:
        if nmse := point.get("estimation_nmse"):
            first_db, last_db = (10 * math.log10(max(x, 1e-30)) for x in (nmse[0], nmse[-1]))
            typer.echo(
                f"At {point['snr_db']:g} dB, the gains' NMSE is {first_db:.1f} dB from the pilots, "
                f"and {last_db:.1f} dB at iteration {len(nmse) - 1}."
            )
    settings = report["settings"]
    typer.echo(
        f"Length {settings['length']:,}, seed {settings['seed']}; errors are in information bits. "
        f"The Shannon limit is at SNR {report['limit_db']:.3f} dB."
    )


def _format_rate(rate: float | None) -> str:
    if rate is None:
        return "-"
    return f"{rate:.2e}" if rate else "0"

"""`idma sweep`: how an answer changes with the users, the length, the powers and more.

The package's `__init__` adds the receiver's flags, which `with_chosen_receiver` reads. `as_flags`
makes an error in one of the named settings name its flag. A `Reading` is the answer of one curve
(IDMA, SIC or TDMA) at one point.
"""

from typing import TYPE_CHECKING, Annotated, Any, Literal

import typer

from ..environment import worker_count
from ..errors import InputError, quote
from .arguments import (
    BerOption,
    BlerOption,
    CodeOption,
    FerOption,
    JsonFlag,
    PerUserFlag,
    ScenarioArgument,
    SchedulerOption,
    SnrUnitOption,
    WorkersOption,
    as_flags,
    open_scenario,
    read_counts,
    read_length,
    read_numbers,
    read_target,
    text_option,
)
from .output import print_file, print_json, print_table, remark
from .receiver_flags import with_chosen_receiver
from .running import run

if TYPE_CHECKING:
    from ..sweeps import Axis, Reading, SweepResults, SweepSettings

_KEYS = "users, length, repeat, imbalance_db, antennas, pilots, iterations or snr_db"


def sweep(
    source: ScenarioArgument,
    vary: Annotated[
        list[str] | None,
        typer.Option(
            metavar="KEY=VALUES",
            help=f"Such as users=2,4,8. Vary {_KEYS}. A second gives a family of curves.",
        ),
    ] = None,
    find: Annotated[
        Literal["threshold", "required", "ber", "users"] | None,
        text_option("The threshold, the SNR required, the error rates, or the users that fit."),
    ] = None,
    fer: FerOption = None,
    bler: BlerOption = None,
    ber: BerOption = None,
    per_user: PerUserFlag = False,
    snr_unit: SnrUnitOption = "snr",
    baselines: Annotated[bool, typer.Option("--baselines", help="Add SIC and TDMA.")] = False,
    length: Annotated[str | None, text_option("As in `idma simulate`.")] = None,
    within: Annotated[
        str | None, text_option("A required SNR's half-width in dB; 0.15 by default.")
    ] = None,
    seconds: Annotated[
        str | None, text_option("The most CPU time for a point; 15 by default.")
    ] = None,
    frames: Annotated[str | None, text_option("The most frames for an error rate.")] = None,
    frame_errors: Annotated[
        str | None, text_option("And the most in error; 100 by default.")
    ] = None,
    seed: Annotated[str | None, text_option("Fixes graphs and noise; 1 by default.")] = None,
    workers: WorkersOption = None,
    scheduler: SchedulerOption = None,
    code: CodeOption = None,
    as_json: JsonFlag = False,
    as_csv: Annotated[bool, typer.Option("--csv", help="Print CSV, not a table.")] = False,
) -> None:
    """Vary one or two settings, and find an answer at each point. Ctrl-C prints those so far."""
    from ..jobs import SweepJob  # loads numba
    from ..sweeps import usual_find

    scenario = with_chosen_receiver(open_scenario(source, code))
    counts = {"frames": frames, "frame_errors": frame_errors, "seed": seed}
    numbers = {"within_db": within, "seconds": seconds}
    with as_flags(*counts, *numbers, "vary", "find", "baselines", "length", "fer", "bler", "ber"):
        scenario = scenario.replace(**read_length(length, scenario))
        axes = [_read_axis(text) for text in vary or ()]
        target = read_target(fer, bler, ber, per_user)
        find = find or usual_find(scenario, [axis.key for axis in axes], target is not None)
        settings = {
            "vary": axes,
            "find": find,
            "target": target,
            "snr_unit": snr_unit,
            "baselines": baselines,
            **read_counts(counts),
            **read_numbers(numbers),
        }
        job = SweepJob(scenario, settings)
    expected_seconds = job.estimated_seconds() / worker_count(workers)
    remark(
        f"This should take about {max(expected_seconds, 1):,.0f} s, once the kernels are compiled."
    )
    status = run(job, job.summary, workers, scheduler)
    results = job.results()
    for sentence in (*results.notes, *results.problems):
        remark(sentence)
    if as_csv:
        print_file(results.to_csv())
    elif as_json:
        print_json(results.to_json())
    else:
        _print_table(results)
    raise typer.Exit(status)


def _read_axis(text: str) -> "Axis":
    from ..sweeps import parse_axis

    key, equals, values = text.partition("=")
    if not equals:
        raise InputError("vary", f"must be a key and values, such as users=2,4, not {quote(text)}")
    try:
        return parse_axis(key.strip(), values)
    except InputError as error:
        raise InputError("vary", error.message) from None


def _print_table(results: "SweepResults") -> None:
    settings = results.settings
    header = [results.column_of(key) for key in settings.keys]
    rows = [[f"{value:g}" for value in point.values.values()] for point in results.points]
    for curve in results.points[0].readings:
        for row, point in zip(rows, results.points, strict=True):
            cells = _cells(point.readings[curve], settings)
            row += cells.values()
        header += [name if curve == "idma" else f"{curve.upper()} {name}" for name in cells]
    print_table(header, rows)


def _cells(reading: "Reading", settings: "SweepSettings") -> dict[str, str]:
    """The reading's entries in a row of the table, by their headings."""

    def text(value: Any, form: str) -> str:
        if isinstance(value, tuple):
            return " to ".join("more" if end is None else format(end, form) for end in value)
        return "-" if value is None else format(value, form)

    kind = settings.target.kind
    if settings.find == "users":
        cells = {"users": text(reading.users, "d"), "95%": text(reading.users_interval, "d")}
    elif settings.find == "ber":
        cells = {
            name.upper(): text(getattr(reading, name), ".2e") for name in ("ber", "bler", "fer")
        }
        cells[f"{kind.upper()}, 95%"] = text(getattr(reading, f"{kind}_interval"), ".1e")
    else:
        cells = {"sum SNR dB": text(reading.snr_db, ".2f")}
        if settings.find == "required":
            cells["95%"] = text(reading.interval_db, ".2f")
        if settings.snr_unit != "snr":
            column = f"{settings.snr_unit}_db"
            cells[column] = text(getattr(reading, column), ".2f")
    return cells | {"outcome": "estimate" if reading.is_estimate else reading.outcome}

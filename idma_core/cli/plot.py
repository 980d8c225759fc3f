"""`idma plot`: a figure for a paper."""

from pathlib import Path
from typing import Annotated, Any, Literal

import typer

from ..errors import InputError
from ..formats import Hints, parse_curves, parse_json
from ..formats.text import read_file
from ..presets import PRESETS
from .arguments import as_flags, open_scenario
from .output import remark

# What may stand before JSON's first brace: byte order marks, UTF-16's zeros and white space.
_BEFORE_JSON = b"\xef\xbb\xbf\xff\xfe\0 \t\r\n"


def plot(
    sources: Annotated[
        list[str],
        typer.Argument(help="Results, a sweep, a load chart, a scenario, or others' error rates."),
    ],
    output: Annotated[
        Path, typer.Option("--output", "-o", help="A .pdf, .svg, .png, or .tex for pgfplots.")
    ],
    figure: Annotated[
        str | None,
        typer.Option(help="Another figure, such as tunnels, field, region, degrees or powers."),
    ] = None,
    columns: Annotated[int, typer.Option(help="Its width: 1 or 2 columns of a paper.")] = 1,
    fer: Annotated[bool, typer.Option("--fer", help="Frame errors, and not bit errors.")] = False,
    bler: Annotated[bool, typer.Option("--bler", help="The mean of the users' own FERs.")] = False,
    ebn0: Annotated[bool, typer.Option("--ebn0", help="Against Eb/N0, and not SNR.")] = False,
    user_snr: Annotated[
        bool, typer.Option("--user-snr", help="Against the SNR per user, and not their sum.")
    ] = False,
    intervals: Annotated[bool, typer.Option(help="Draw the 95% intervals.")] = True,
    users: Annotated[bool, typer.Option("--users", help="Add a curve for each user.")] = False,
    label: Annotated[list[str] | None, typer.Option(help="Names a run; give one for each.")] = None,
    axis: Annotated[
        Literal["snr", "ebn0", "esn0"] | None,
        typer.Option(help="What others' error rates are listed against, if their file is silent."),
    ] = None,
    data_columns: Annotated[
        str | None, typer.Option(help="The columns of such a file, as X,Y, counted from 1.")
    ] = None,
    variable: Annotated[str | None, typer.Option(help="Its sheet or variable.")] = None,
    group: Annotated[
        str | None, typer.Option(help="The columns that tell its curves apart; or order, or none.")
    ] = None,
    curves: Annotated[
        str | None, typer.Option(help="Which of its curves to draw, such as 1-4,9.")
    ] = None,
) -> None:
    """Save a figure for a paper: error rates, EXIT curves, or any other plot of the pages."""
    from ..figures import plot as draw  # loads numba

    hints = Hints(axis=axis, columns=data_columns, variable=variable, group=group, curves=curves)
    subjects = [subject for source in sources for subject in _read(source, hints)]
    with as_flags("figure", "columns"):
        draw(
            *subjects,
            figure=figure,
            file=output,
            columns=columns,  # type: ignore[arg-type]  # `draw` refuses all but 1 and 2
            rate=_one_of({"fer": fer, "bler": bler}) or "ber",
            axis=_one_of({"ebn0": ebn0, "user_snr": user_snr}) or "snr",
            intervals=intervals,
            users=users,
            labels=label or (),
        )
    remark(f"Saved {output}.")


def _one_of(flags: dict[str, bool]) -> Any:
    """Return the name of the flag that is set, or `None`. They exclude one another."""
    given = [name for name, is_set in flags.items() if is_set]
    if len(given) > 1:
        first, second = (f"--{name.replace('_', '-')}" for name in given)
        raise InputError(first, f"and {second} exclude each other; give one of the two")
    return given[0] if given else None


def _read(source: str, hints: Hints) -> list[Any]:
    """Return what a file or a preset offers to plot: curves, any results, or a scenario."""
    from ..results_file import parse_any_results
    from ..simulation import Results

    if source in PRESETS and not Path(source).is_file():
        return [open_scenario(source)]
    try:
        content = read_file(source)
        if not content.lstrip(_BEFORE_JSON).startswith(b"{"):
            curves, how_read = parse_curves(content, Path(source).stem, hints)
            remark(f"{source} was {how_read}.")
            return [*curves]
        data = parse_json(content, field="")
        results = parse_any_results(content)
        if isinstance(results, Results):
            for notice in results.notices:
                remark(f"Warning on {source}: {notice} `idma simulate` runs it again.")
        if results is not None:
            return [results]
        if "points" in data:  # the output of `idma load --json`
            return [data["points"]]
        return [open_scenario(source)]
    except InputError as error:
        raise InputError(source, str(error).replace("--columns", "--data-columns")) from None

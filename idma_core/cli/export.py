"""`idma export`: a scenario or a user's code, for other tools.

`graphs` is the version of the method that turns the seed into a run. `as_flags` makes an error in
one of the named settings name its flag.
"""

import sys
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal

import typer

from ..codes.graph import TannerGraph
from ..codes.kinds.matrix_code import MatrixCode
from ..errors import InputError
from ..formats.matrices.alist import format_alist
from ..formats.matrices.bundle import format_bundle
from ..formats.matrices.puncturing import format_puncturing, format_repetition
from ..formats.matrices.quasi_cyclic import format_quasi_cyclic
from ..formats.typed.latex import format_latex
from ..saving import write_file
from ..scenario import Scenario
from ..scenario_file import format_scenario
from .arguments import (
    CodeOption,
    GraphsOption,
    ScenarioArgument,
    as_flags,
    open_scenario,
    read_counts,
    read_length,
    text_option,
)
from .output import print_file, remark

if TYPE_CHECKING:
    from ..simulation import SimulationSettings

Form = Literal["json", "latex", "alist", "qc", "mat", "npz"]


def export(
    source: ScenarioArgument,
    form: Annotated[Form, typer.Option("--as")] = "json",
    output: Annotated[
        Path | None, typer.Option("--output", "-o", help="The file to write; else stdout.")
    ] = None,
    plain: Annotated[bool, typer.Option("--plain", help="An alist without comments.")] = False,
    user: Annotated[
        int, typer.Option(help="Whose code, counted from 1. json and latex hold all users' codes.")
    ] = 1,
    length: Annotated[str | None, text_option("As in `idma simulate`.")] = None,
    seed: Annotated[str | None, text_option("As in `idma simulate`; 1 by default.")] = None,
    graphs: GraphsOption = None,
    code: CodeOption = None,
) -> None:
    """Write the scenario with its files inside, its degrees as LaTeX, or a user's code."""
    scenario = open_scenario(source, code)
    if plain and form != "alist":
        raise InputError("--plain", "is for `--as alist`")
    if form in ("mat", "npz") and output is None and sys.stdout.isatty():
        raise InputError("--as", f"{form} is a binary file; name it with -o")
    if form in ("json", "latex"):
        for flag, text in (("--length", length), ("--seed", seed), ("--graphs", graphs)):
            if text is not None:
                remark(f"{flag} has no effect on `--as {form}`, which draws no code.")
    content: str | bytes
    if form == "json":
        content = format_scenario(scenario)
    elif form == "latex":
        content = format_latex(scenario.codes(), scenario.name)
    else:
        if not 1 <= user <= len(scenario.users):
            raise InputError("--user", f"must be from 1 to {len(scenario.users)}, not {user}")
        with as_flags("length", "seed", "graphs"):
            given = read_counts({"seed": seed, "graphs": graphs}) | read_length(length, scenario)
            content = _code_file(scenario, user - 1, given, form, plain)
    repeat = max(scenario.repeats) if form in ("json", "latex") else scenario.repeats[user - 1]
    if form in ("latex", "alist", "qc") and repeat > 1:
        remark("This is the code alone. Its repetition stays in the scenario, as `repeat`.")
    if output is None:
        print_file(content)
    else:
        write_file(output, content.encode() if isinstance(content, str) else content, "-o")


def _code_file(
    scenario: Scenario, user: int, given: dict[str, int], form: Form, plain: bool
) -> str | bytes:
    """The code that `idma simulate`, with the `given` settings, draws for a user counted from 0."""
    from ..simulation import run_of_codes, simulated_bundles, simulated_matrix  # loads numba

    is_drawn = not scenario.codes()[user].own_length  # from an ensemble or a protograph
    # A bundle is H with what an encoder needs, and has the parity bits last. A plain alist of a
    # drawn code takes that order too.
    bundle = None
    if form in ("mat", "npz") or (plain and is_drawn):
        run = run_of_codes(scenario, **given)
        (bundle,) = simulated_bundles(scenario, [user], run.length, run.seed, run.graphs)
        if bundle.encoding_obstacle:
            remark(bundle.encoding_obstacle)
        if form == "npz" and bundle.is_too_large_for_dense:
            remark("H is too large to be dense. Its ones are in H_rows and H_columns.")
        if form != "alist":
            return format_bundle(bundle, "mat" if form == "mat" else "npz")
    run = _run_of_one_code(scenario, user, given)
    matrix = simulated_matrix(scenario, user, run.length, run.seed, run.graphs)
    if bundle:  # whose columns are in another order; `copies` is how often each is sent
        matrix = MatrixCode.from_copies(TannerGraph.from_matrix(bundle.H), bundle.copies)
    elif is_drawn:
        remark("The columns are as simulated. `--plain`, mat and npz put the parity bits last.")
    if form == "qc":
        return format_quasi_cyclic(matrix)
    if plain and (columns := format_puncturing(matrix)):
        remark(f"The file does not say that the columns {columns} are punctured.")
    if plain and (columns := format_repetition(matrix)):
        remark(f"The file does not say that the columns {columns} are repeated.")
    return format_alist(matrix, plain)


def _run_of_one_code(scenario: Scenario, user: int, given: dict[str, int]) -> "SimulationSettings":
    """The run's settings, unchecked, so that a matrix is exported even if the others do not fit."""
    from ..simulation import SimulationSettings, default_length

    if "length" not in given and not scenario.codes()[user].own_length:
        given = given | {"length": scenario.frame_length() or default_length(scenario)}
    return SimulationSettings.parse({"snr_db": [0.0], **given})  # the SNR is not used

"""`idma threshold` and `idma design`. They load numba only when they run."""

from typing import Annotated, Any, Literal

import typer

from ..scenario_file import format_scenario
from .arguments import CodeOption, JsonFlag, ScenarioArgument, open_scenario
from .output import print_json, print_table, remark


def _text(explanation: str) -> Any:
    return typer.Option(help=explanation, show_default=False)


def threshold(
    source: ScenarioArgument,
    interference: Annotated[
        Literal["gaussian", "true"],
        typer.Option(help="In density evolution: Gaussian given its variance, or as it truly is."),
    ] = "gaussian",
    code: CodeOption = None,
    as_json: JsonFlag = False,
) -> None:
    """Find the least SNR at which the codes decode, by the EXIT estimate and density evolution."""
    from ..analysis import de_verdict, exit_verdict, wording

    scenario = open_scenario(source, code)
    rates = scenario.code_rates()
    remark("Finding thresholds; the first run also compiles the kernels.")
    estimate = exit_verdict(scenario)
    truth = de_verdict(scenario, interference) if scenario.has_decoders else None
    verdict = truth or estimate
    for caveat in wording.caveats(scenario):
        remark(caveat)
    if as_json:
        print_json(
            {
                "rates": rates.tolist(),
                "limit_db": verdict.limit_db,
                "exit_db": estimate.threshold_db,
                "de_db": truth.threshold_db if truth else None,
                "decided_by": verdict.model,
                "stability_db": verdict.stability_db,
                "exit_below_limit": wording.is_artefact(estimate),
                "snr_db": scenario.snr_db,
                "decodes": verdict.decodes,
                "iterations": verdict.trajectory.iterations,
                "stalled_user": None if verdict.stalled_user is None else verdict.stalled_user + 1,
                "interference": interference,
                "sharp": verdict.sharp,
                "ber": verdict.ber,
                "clears_db": verdict.clears_db,
                "ber_curve": [point[:2] for point in verdict.ber_curve],
                "single_user": verdict.single_user,
            }
        )
        return
    pairs = enumerate(zip(rates, scenario.gaussian_rates(), strict=True), 1)
    rows = [[str(k), f"{code:.4f}", f"{path:.4f}"] for k, (code, path) in pairs]
    print_table(["user", "rate of the code", "rate of the path"], rows)
    for name, result in (("EXIT estimate", estimate), ("Density evolution", truth)):
        if result:
            typer.echo(f"\n{name} at SNR {scenario.snr_db:g} dB. {wording.headline(result)}.")
            typer.echo(wording.explanation(result))


def design(
    source: ScenarioArgument,
    refine: Annotated[
        bool,
        typer.Option(
            "--refine", help="Hold the path's rates and lower the DE threshold (minutes)."
        ),
    ] = False,
    degrees: Annotated[str | None, _text("Variable degrees, such as 2:1:10,20.")] = None,
    max_degree: Annotated[str | None, _text("Largest variable degree: 100, or 24 refined.")] = None,
    margin: Annotated[str | None, _text("Design for this many dB less SNR.")] = None,
    check: Annotated[
        str | None, _text("A check degree, or '4: 0.5, 5: 0.5'; else searched.")
    ] = None,
    as_json: Annotated[bool, typer.Option("--json", help="The output is JSON either way.")] = False,
) -> None:
    """Print the scenario with codes matched to its path."""
    from ..analysis import design_codes, refine_step, start_refinement
    from ..analysis.option_text import parse_options

    scenario = open_scenario(source)
    options = parse_options(
        {"degrees": degrees, "max_degree": max_degree, "margin_db": margin, "check": check}
    )
    if not refine:
        designed = design_codes(scenario, options)
        remark("Designed in the EXIT model, which is too hopeful; check with `idma threshold`.")
    else:
        remark("Starting from Algorithm 1; the first run also compiles the kernels.")
        state = start_refinement(scenario, options)
        while not state.done:
            state = refine_step(state)
            remark(f"{state.progress:4.0%}  {state.summary()}")
        designed = state.scenario
    typer.echo(format_scenario(designed), nl=False)

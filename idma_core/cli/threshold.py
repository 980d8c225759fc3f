"""`idma threshold`: the least SNR at which very long codes decode.

A verdict is one model's findings: the EXIT estimate's, or density evolution's. It is `sharp` if
every code has a threshold. If not, `clears_db` is the SNR from which all users do nearly as well as
they would alone. `budget` is the limit on iterations. A scenario `fades_slowly` if its gains hold
for a whole frame.
"""

from typing import Annotated, Literal

import typer

from .arguments import CodeOption, JsonFlag, ScenarioArgument, open_scenario
from .output import print_json, print_table, remark
from .receiver_flags import with_chosen_receiver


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
    from ..analysis import de_verdict, exit_verdict, wording  # loads numba

    scenario = with_chosen_receiver(open_scenario(source, code))
    rates = scenario.code_rates()
    if scenario.fades_slowly:
        remark(f"Note: {wording.NO_THRESHOLD}; use `idma required` or `idma simulate`.")
        if as_json:
            known = {
                "rates": rates.tolist(),
                "snr_db": scenario.snr_db,
                "outage": scenario.outage(),
            }
            print_json(known | dict.fromkeys(("limit_db", "exit_db", "de_db", "decodes")))
        else:
            typer.echo(wording.outage(scenario))
        return
    remark("Finding thresholds; the first run also compiles the kernels.")
    estimate = exit_verdict(scenario)
    evolution = de_verdict(scenario, interference) if scenario.has_decoders else None
    verdict = evolution or estimate
    has_length = wording.has_length(scenario)
    caveats = wording.caveats(scenario)
    for caveat in caveats:
        remark(caveat)
    remark("Thresholds are for very long codes; `idma required` measures what a length needs.")
    if as_json:
        print_json(
            {
                "rates": rates.tolist(),
                "limit_db": verdict.limit_db,
                "exit_db": estimate.threshold_db,
                "de_db": evolution.threshold_db if evolution else None,
                "decided_by": verdict.model,
                "stability_db": verdict.stability_db,
                "exit_below_limit": wording.is_artefact(estimate),
                "snr_db": scenario.snr_db,
                "decodes": verdict.decodes,
                "iterations": verdict.trajectory.iterations,
                "stalled_user": None if verdict.stalled_user is None else verdict.stalled_user + 1,
                "interference": interference,
                "budget": verdict.budget or None,
                "caveats": caveats,
                "sharp": verdict.sharp,
                "ber": verdict.ber,
                "clears_db": verdict.clears_db,
                "ber_curve": [(snr_db, ber) for snr_db, ber, _by_user in verdict.ber_curve],
                "single_user": verdict.single_user,
            }
        )
        return
    pairs = enumerate(zip(rates, scenario.gaussian_rates(), strict=True), 1)
    rows = [[str(k), f"{carried:.4f}", f"{achievable:.4f}"] for k, (carried, achievable) in pairs]
    print_table(["user", "spectral efficiency", "achievable rate"], rows)
    for name, result in (("EXIT estimate", estimate), ("Density evolution", evolution)):
        if result:
            typer.echo(
                f"\n{name} at SNR {scenario.snr_db:g} dB. {wording.headline(result, has_length)}."
            )
            typer.echo(wording.explanation(result))

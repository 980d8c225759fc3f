"""`idma rates`, `solve` and `layers`: from a path to rates, and back.

A path is the way along which the users' MSEs fall from 1 to 0 as they are decoded. It gives each
user a rate, with Gaussian signals or with the scenario's constellation.
"""

from typing import Annotated

import numpy as np
import typer

from ..errors import InputError
from ..numbers import parse_number, parse_numbers
from ..scenario_file import format_scenario
from ..theory.solvers.table import solve_path
from .arguments import JsonFlag, ScenarioArgument, open_scenario
from .output import print_json, print_table, remark


def rates(source: ScenarioArgument, as_json: JsonFlag = False) -> None:
    """Print each user's rate along the scenario's path, in bits per channel use."""
    scenario = open_scenario(source)
    if any(user.antennas > 1 for user in scenario.users):
        from ..analysis.wording import antenna_caveat  # loads numba

        remark(antenna_caveat(scenario))
    # Whether the capacity region changes with the gains.
    if scenario.fading and scenario.fading.moves_region(
        scenario.bits_per_symbol, len(scenario.users)
    ):
        fading = scenario.fading.describe()
        remark(f"These rates are means over the gains ({fading}), and may be off by 2%.")
    gaussian = scenario.gaussian_rates()
    constellation = scenario.constellation_rates()
    if as_json:
        print_json(
            {
                "gaussian": gaussian.tolist(),
                "constellation": constellation.tolist(),
                "sum_capacity": scenario.sum_capacity(),
                "snr_db": scenario.snr_db,
                "modulation": scenario.modulation,
            }
        )
        return
    table = np.column_stack([scenario.powers, gaussian, constellation])
    rows = [[str(k + 1), *(f"{x:.6g}" for x in row)] for k, row in enumerate(table)]
    rows.append(["sum", *(f"{x:.6g}" for x in table.sum(axis=0))])
    print_table(["user", "power", "Gaussian", scenario.modulation.upper()], rows)
    typer.echo(
        f"Sum capacity {scenario.sum_capacity():.6g} bits per channel use "
        f"at SNR {scenario.snr_db:g} dB."
    )


def solve(
    source: ScenarioArgument,
    wanted: Annotated[
        str, typer.Option("--rates", help="A Gaussian rate for each user, such as 0.15,0.3,0.55.")
    ],
    as_json: Annotated[bool, typer.Option("--json", help="The output is JSON either way.")] = False,
) -> None:
    """Print the scenario with a path that achieves the given Gaussian rates."""
    scenario = open_scenario(source)
    solution = solve_path(scenario.channel(), np.array(parse_numbers(wanted, "rates")))
    if solution.slack.any():
        slack = ", ".join(f"{x:.6g}" for x in solution.slack)
        remark(f"These rates lie below the dominant face. The path gives more; slack: {slack}.")
    typer.echo(format_scenario(scenario.replace(path=solution.path)), nl=False)


def layers(
    source: ScenarioArgument,
    loss: Annotated[str, typer.Option(help="The loss allowed, in bits per channel use.")] = "0.05",
    as_json: JsonFlag = False,
) -> None:
    """Suggest layers: of equal power, and the fewest that keep the sum rate near capacity."""
    from ..analysis import layer_report  # loads numba

    scenario = open_scenario(source)
    report = layer_report(scenario, parse_number(loss, "loss"))
    capacity = scenario.sum_capacity()
    if report.refusal:
        raise InputError("loss", report.refusal)
    if as_json:
        splits = {
            name: split.model_dump(exclude={"spread_db"}) for name, split in report.splits.items()
        }
        print_json({**splits, "sum_capacity": capacity})
        return
    rows = [
        [
            name.replace("_", " "),
            " ".join(map(str, split.layers)),
            f"{split.sum_rate:.4f}",
            f"{capacity - split.sum_rate:.4f}",
        ]
        for name, split in report.splits.items()
    ]
    print_table(["split", "layers", f"{scenario.modulation.upper()} sum rate", "loss"], rows)

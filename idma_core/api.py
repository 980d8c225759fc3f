"""The public calls that need numba. `idma_core` loads this module on first use."""

from collections.abc import Sequence
from typing import Any, Literal

import numpy as np

from . import analysis, simulation
from .analysis import Verdict
from .errors import InputError, quote
from .scenario import Scenario
from .simulation import Results

__all__ = ["Results", "Verdict", "design", "simulate", "threshold"]


def design(scenario: Scenario, *, refine: bool = False, **options: Any) -> Scenario:
    """The scenario with codes for its path, as `idma design` makes them.

    The options are `degrees`, `max_degree`, `margin_db` and `check` (docs/codes.md).
    """
    make = analysis.refine_codes if refine else analysis.design_codes
    return make(scenario, analysis.DesignOptions.parse(options))


def threshold(
    scenario: Scenario,
    *,
    model: Literal["de", "exit"] = "de",
    interference: Literal["gaussian", "true"] = "gaussian",
) -> Verdict:
    """Whether and from which SNR the codes decode, by density evolution or the EXIT estimate."""
    if model == "de":
        return analysis.de_verdict(scenario, interference)
    if (model, interference) != ("exit", "gaussian"):
        given = quote((model, interference))
        raise InputError(
            "model", f"must be 'de', or 'exit' with Gaussian interference, not {given}"
        )
    return analysis.exit_verdict(scenario)


def simulate(
    scenario: Scenario, snr_db: float | Sequence[float] | None = None, **settings: Any
) -> Results:
    """Measure error rates in this process. The counts equal those of `idma simulate`.

    The settings are `length`, `frames`, `frame_errors`, `seconds`, `iterations`, `schedule` and
    `seed` (docs/simulation.md).
    """
    points = np.atleast_1d(scenario.snr_db if snr_db is None else snr_db).tolist()
    asked = simulation.SimulationSettings.parse({"snr_db": points, **settings})
    checked = simulation.check_simulation(scenario, asked)
    tallies = simulation.simulate(scenario, checked)
    return Results(scenario=scenario, settings=checked, tallies=tuple(tallies))

"""The public calls that need numba. `idma_core` loads this module on first use."""

from collections.abc import Mapping, Sequence
from typing import Literal

import numpy as np

from . import analysis, simulation
from .analysis import Verdict
from .errors import InputError, quote
from .scenario import Scenario
from .simulation import Results
from .simulation.settings import GRAPHS_VERSION

__all__ = ["Results", "Verdict", "design", "simulate", "threshold"]


def design(
    scenario: Scenario,
    *,
    refine: bool = False,
    degrees: Sequence[int] | None = None,
    max_degree: int | None = None,
    margin_db: float = 0.0,
    check: Mapping[int, float] | None = None,
) -> Scenario:
    """The scenario with codes for its path, as `idma design` makes them.

    This is the paper's Algorithm 1. With `refine`, the codes have the path's rates and the lowest
    threshold found by density evolution, which takes minutes. `degrees` are the variable degrees
    allowed, up to `max_degree`; `check` fixes the edge fractions by check degree. Codes are
    designed for `margin_db` less SNR than the scenario has.

    >>> from idma_core import User
    >>> coded = design(Scenario(snr_db=0, users=[User(power=1)]), max_degree=8, check={6: 1})
    >>> 0.8 < float(coded.code_rates()[0]) < 1
    True
    """
    options = analysis.DesignOptions.parse(
        {"degrees": degrees, "max_degree": max_degree, "margin_db": margin_db, "check": check}
    )
    return (analysis.refine_codes if refine else analysis.design_codes)(scenario, options)


def threshold(
    scenario: Scenario,
    *,
    model: Literal["de", "exit"] = "de",
    interference: Literal["gaussian", "true"] = "gaussian",
) -> Verdict:
    """Whether and from which SNR the codes decode, by density evolution or the EXIT estimate.

    Density evolution takes the `interference` to be Gaussian given its variance, or as it is.

    >>> from idma_core import Ensemble, User
    >>> user = User(power=1, code=Ensemble(variable={3: 1}, check={6: 1}))
    >>> round(threshold(Scenario(snr_db=2, users=[user])).threshold_db, 1)
    1.1
    """
    if model == "de":
        return analysis.de_verdict(scenario, interference)
    if (model, interference) != ("exit", "gaussian"):
        given = quote((model, interference))
        raise InputError(
            "model", f"must be 'de', or 'exit' with Gaussian interference, not {given}"
        )
    return analysis.exit_verdict(scenario)


def simulate(
    scenario: Scenario,
    snr_db: float | Sequence[float] | None = None,
    *,
    length: int | None = None,
    frames: int = 100,
    frame_errors: int | None = None,
    seconds: float | None = None,
    iterations: int = 1000,
    schedule: Literal["flooding", "layered"] = "flooding",
    seed: int = 1,
    graphs: int = GRAPHS_VERSION,
) -> Results:
    """Measure error rates in this process. The counts equal those of `idma simulate`.

    Each sum SNR in `snr_db`, by default the scenario's, gets `frames` frames, or fewer if it
    reaches `frame_errors` frames in error or `seconds` of CPU time. A frame has `length` bits in
    each stream: by default the scenario's or the codes' own, and else 10,000. It takes at most
    `iterations`. The `seed` fixes graphs, interleavers, messages and noise. `graphs=1` draws the
    graphs of release 0.1, to repeat one of its runs.

    >>> from idma_core import load_preset
    >>> results = simulate(load_preset("case-1"), [-3, 4], length=2000, frames=2)
    >>> [point["fer"] for point in results.points]
    [1.0, 0.0]
    """
    asked = simulation.SimulationSettings.parse(
        {
            "snr_db": np.atleast_1d(scenario.snr_db if snr_db is None else snr_db).tolist(),
            "frames": frames,
            "frame_errors": frame_errors,
            "seconds": seconds,
            "iterations": iterations,
            "schedule": schedule,
            "seed": seed,
            "graphs": graphs,
            **({} if length is None else {"length": length}),
        }
    )
    checked = simulation.check_simulation(scenario, asked)
    tallies = simulation.simulate(scenario, checked)
    return Results(scenario=scenario, settings=checked, tallies=tuple(tallies))

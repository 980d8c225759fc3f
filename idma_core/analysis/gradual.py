"""Predictions for codes without a threshold: their BER curve, and where the interference clears.

It has cleared when every user ends with nearly the SNR that it would get alone. A run's `History`
has a column for each group of alike users, and user k is in `group_of[k]`.
"""

from collections.abc import Callable
from typing import Any

import numpy as np

from ..evolution.curves import code_curve
from ..evolution.density import Iteration
from ..evolution.system import Evolution, History, System
from ..evolution.threshold import HIGHEST_DB
from ..scenario import Scenario
from ..theory.arrays import Floats
from ..theory.channels.ergodic import Ergodic

# The share of its SNR alone that a user gets once the interference is a tenth of the noise.
_CLEARED_SHARE = 1 / 1.1
_WITHIN_DB = 0.01  # to which the clearing point is found
# The BER curve's points and range, chosen by trial.
_POINTS = 25
_BELOW_LIMIT_DB = 2
_LEAST_SPAN_DB = 3
_SPAN_WITHOUT_THRESHOLD_DB = 22


def gradual_fields(
    scenario: Scenario,
    system: System,
    evolve: Evolution,
    history: History,
    threshold_db: float | None,
) -> dict[str, Any]:
    """The fields of a `Verdict` on codes whose BER only falls gradually, which is not `sharp`.

    `history` is the run at the scenario's SNR. At `threshold_db`, the BER passes 1e-6.
    """
    runs: dict[float, History] = {}

    def clears_at(snr_db: float) -> bool:
        """Whether the interference clears, by a run that goes on from the nearest one below."""
        lower = [other_db for other_db in runs if other_db < snr_db]
        start = runs[max(lower)].state if lower else None
        runs[snr_db] = evolve(system, snr_db, start)
        return _has_cleared(system, snr_db, runs[snr_db])

    grid = _snr_grid(scenario, threshold_db)
    blocked = [snr_db for snr_db in grid if not clears_at(snr_db)]
    clears_db = None
    if blocked and (threshold_db is not None or blocked[-1] < grid[-1] or clears_at(HIGHEST_DB)):
        above = next((snr_db for snr_db in grid if snr_db > blocked[-1]), HIGHEST_DB)
        clears_db = _least_snr_db(clears_at, blocked[-1], above)

    weights = scenario.code_rates() / scenario.code_rates().sum()
    ber_curve = []
    for snr_db in sorted(runs):
        if snr_db <= grid[-1]:
            by_user = runs[snr_db].ber[-1, system.group_of]
            ber_curve.append((snr_db, float(by_user @ weights), by_user.tolist()))
    single_user = [
        (snr_db, float(_ber_alone(system, snr_db)[system.group_of] @ weights)) for snr_db in grid
    ]
    return {
        "sharp": False,
        "cleared": _has_cleared(system, scenario.snr_db, history),
        "clears_db": clears_db,
        "ber_curve": ber_curve,
        "single_user": single_user,
    }


def _snr_grid(scenario: Scenario, threshold_db: float | None) -> list[float]:
    """The SNRs of the BER curve, from below the Shannon limit up to the threshold."""
    low_db = scenario.shannon_limit_db() - _BELOW_LIMIT_DB
    if threshold_db is None:
        high_db = max(low_db + _SPAN_WITHOUT_THRESHOLD_DB, scenario.snr_db)
    else:
        high_db = max(threshold_db, low_db + _LEAST_SPAN_DB)
    return np.linspace(min(low_db, scenario.snr_db), min(high_db, HIGHEST_DB), _POINTS).tolist()


def _has_cleared(system: System, snr_db: float, history: History) -> bool:
    """Whether every user ends the run with nearly the SNR that it would get alone."""
    channel = system.channel.at(snr_db)
    snr_alone = channel.ese_snr(np.zeros(channel.users))
    return bool((channel.ese_snr(history.mse[-1]) >= _CLEARED_SHARE * snr_alone).all())


def _least_snr_db(holds: Callable[[float], bool], low_db: float, high_db: float) -> float:
    """The SNR from which a condition holds, by bisection. It fails at `low_db`."""
    while high_db - low_db > _WITHIN_DB:
        middle_db = (low_db + high_db) / 2
        if holds(middle_db):
            high_db = middle_db
        else:
            low_db = middle_db
    return high_db


def _ber_alone(system: System, snr_db: float) -> Floats:
    """Each group's BER without interference."""
    if isinstance(system.channel, Ergodic) and all(code.has_decoder for code in system.codes):
        return Iteration(system, snr_db).ber_alone()
    # Without interference; where the SNR varies, the fixed one of equal Bhattacharyya parameter.
    snrs = system.channel.at(snr_db).stability_snr()
    curves = map(code_curve, system.codes, system.repeats.tolist())
    return np.array([curve.ber_at(snr) for curve, snr in zip(curves, snrs, strict=True)])

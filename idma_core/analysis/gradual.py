"""Predictions for codes without a threshold: their BER curve, and where the interference clears."""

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

CLEARED = 1 / 1.1  # of its own SNR: what a user gets once the interference is a tenth of the noise
_POINTS, _WITHIN_DB = 25, 0.01


def gradual_fields(
    scenario: Scenario, system: System, evolve: Evolution, here: History, top_db: float | None
) -> dict[str, Any]:
    """The fields of a `Verdict` that is not sharp. `top_db` is its threshold."""
    weights = scenario.code_rates() / scenario.code_rates().sum()
    low_db = scenario.shannon_limit_db() - 2
    high_db = max(low_db + 22, scenario.snr_db) if top_db is None else max(top_db, low_db + 3)
    runs: dict[float, History] = {}

    def run(snr_db: float) -> History:
        below = max((done for done in runs if done < snr_db), default=None)
        runs[snr_db] = evolve(system, snr_db, None if below is None else runs[below].state)
        return runs[snr_db]

    def is_clear(snr_db: float) -> bool:
        return _is_clear(system, snr_db, run(snr_db))

    grid = np.linspace(min(low_db, scenario.snr_db), min(high_db, HIGHEST_DB), _POINTS).tolist()
    blocked = [snr_db for snr_db in grid if not is_clear(snr_db)]
    clears_db = None
    if blocked and (top_db is not None or blocked[-1] < grid[-1] or is_clear(HIGHEST_DB)):
        above = next((snr_db for snr_db in grid if snr_db > blocked[-1]), HIGHEST_DB)
        clears_db = _first(is_clear, blocked[-1], above)
    by_user = {snr_db: runs[snr_db].ber[-1, system.group_of] for snr_db in sorted(runs)}
    shown = [snr_db for snr_db in by_user if snr_db <= grid[-1]]
    return {
        "sharp": False,
        "cleared": _is_clear(system, scenario.snr_db, here),
        "clears_db": clears_db,
        "ber_curve": [(x, float(by_user[x] @ weights), by_user[x].tolist()) for x in shown],
        "single_user": [(x, float(_alone(system, x)[system.group_of] @ weights)) for x in grid],
    }


def _is_clear(system: System, snr_db: float, history: History) -> bool:
    channel = system.channel.at(snr_db)
    alone = channel.ese_snr(np.zeros(channel.users))
    return bool((channel.ese_snr(history.mse[-1]) >= CLEARED * alone).all())


def _first(holds: Callable[[float], bool], low: float, high: float) -> float:
    while high - low > _WITHIN_DB:
        middle = (low + high) / 2
        low, high = (low, middle) if holds(middle) else (middle, high)
    return high


def _alone(system: System, snr_db: float) -> Floats:
    """Each group's BER without interference."""
    if isinstance(system.channel, Ergodic) and all(code.has_decoder for code in system.codes):
        return Iteration(system, snr_db).ber_alone()
    snr = system.channel.at(snr_db).stability_snr()
    curves = map(code_curve, system.codes, system.repeats.tolist())
    return np.array([curve.ber_at(own) for curve, own in zip(curves, snr, strict=True)])

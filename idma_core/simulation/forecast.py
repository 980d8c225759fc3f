"""Guess how many iterations frames will take, from the EXIT model. Only for time estimates.

A code's *DEC curve* is its decoder's transfer curve, from the SNR at its input to its MSE.
"""

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from ..evolution.exit_recursion import evolve_exit
from ..evolution.system import System
from ..scenario import Scenario
from ..theory.arrays import Floats


class _Outlook(NamedTuple):
    """The assumptions behind one end of the forecast."""

    # A frame counts as decoded with fewer wrong bits than this, since the model's tail is slow.
    errors_left: float
    # For a code that follows its DEC curve, the model does not count the decoder's own iterations.
    decoder_iterations: int
    # The iterations of codes without checks, which never fail outright.
    settling_iterations: int
    # Whether a recursion that is still under way at its last step is taken to decode there.
    decodes_if_unfinished: bool


# All of these were chosen by trial.
_OPTIMISTIC = _Outlook(
    errors_left=8.0, decoder_iterations=5, settling_iterations=3, decodes_if_unfinished=True
)
_PESSIMISTIC = _Outlook(
    errors_left=0.25, decoder_iterations=60, settling_iterations=40, decodes_if_unfinished=False
)
# The model is up to 0.9 dB too hopeful, and a waterfall's width falls as 1/√n.
_MODEL_ERROR_DB = 0.8
_WATERFALL_DB = 50.0
# These keep the forecast instant. The budget is summed over the points and the distinct users.
_STEP_BUDGET, _FEWEST_STEPS = 40_000, 20
_LARGEST_MIMO_CHANNEL = 16  # receive dimensions times users


@lru_cache(maxsize=64)
def forecast_iterations(
    scenario: Scenario, snr_db: tuple[float, ...], length: int
) -> tuple[Floats, Floats]:
    """Return a low and a high count of iterations at each SNR; infinite where decoding fails."""
    system = System.of(scenario.channel(), scenario.codes(), scenario.repeats)
    point_count = len(snr_db)
    if not any(code.is_sharp for code in system.codes):  # no code has a threshold
        return (
            np.full(point_count, _OPTIMISTIC.settling_iterations),
            np.full(point_count, _PESSIMISTIC.settling_iterations),
        )

    limit_db = scenario.shannon_limit_db()
    if _model_is_slow(scenario, system):
        fewest = np.where(np.array(snr_db) >= limit_db, _OPTIMISTIC.decoder_iterations, math.inf)
        return fewest, np.full(point_count, math.inf)

    max_steps = max(_STEP_BUDGET // (point_count * len(system.codes)), _FEWEST_STEPS)
    margin_db = _MODEL_ERROR_DB + _WATERFALL_DB * math.sqrt(max(scenario.repeats) / length)
    low, high = [], []
    for point_db in snr_db:
        if point_db >= limit_db:
            low.append(_iterations(system, point_db, length, max_steps, _OPTIMISTIC))
        else:
            low.append(math.inf)
        high.append(_iterations(system, point_db - margin_db, length, max_steps, _PESSIMISTIC))
    return np.array(low), np.array(high)


def _model_is_slow(scenario: Scenario, system: System) -> bool:
    """Return whether the EXIT model itself would take a while."""
    dimensions = scenario.receive_dimensions
    is_large_mimo = dimensions > 1 and dimensions * len(scenario.users) > _LARGEST_MIMO_CHANNEL
    return is_large_mimo or scenario.fading is not None or _count_dec_curves(system) > 1


def _count_dec_curves(system: System) -> int:
    """Count the distinct codes that are no plain ensembles, taken to follow their DEC curves."""
    return len({code for code in system.codes if code.ensemble is not code})


def _iterations(
    system: System, snr_db: float, length: int, max_steps: int, outlook: _Outlook
) -> float:
    """Return the iterations until every code with a threshold has decoded, or else infinity."""
    history = evolve_exit(system, snr_db, iterations=max_steps)
    has_threshold = [code.is_sharp for code in system.codes]
    wrong_bits = history.ber[:, has_threshold] * length / system.repeats[has_threshold]
    decoded_steps = np.flatnonzero(wrong_bits.max(axis=1) < outlook.errors_left)
    overhead = 1 + outlook.decoder_iterations * _count_dec_curves(system)
    if len(decoded_steps):
        return overhead + decoded_steps[0]
    if history.converged:
        return overhead + history.iterations
    if history.iterations == max_steps and outlook.decodes_if_unfinished:
        return max_steps
    return math.inf

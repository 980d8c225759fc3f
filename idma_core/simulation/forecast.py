"""Guess how many iterations frames will take, from the EXIT model. Only for time estimates."""

import math
from functools import lru_cache

import numpy as np

from ..evolution.exit_recursion import evolve_exit
from ..evolution.system import System
from ..scenario import Scenario
from ..theory.arrays import Floats

# The model is up to 0.9 dB too hopeful, and a waterfall's width falls as 1/√n.
_MODEL_ERROR_DB = 0.8
_WATERFALL_DB = 50.0
# A frame's wrong bits when it counts as decoded, hopeful and wary: the model's tail is slow.
_ERRORS_LEFT = (8.0, 0.25)
_STEP_BUDGET = (
    40_000  # summed over the points and the distinct users. It keeps the forecast instant
)
# For codes that follow their DEC curve, the model does not count the decoder's own iterations.
_OWN_ITERATIONS = (5, 60)
_SETTLING = (3, 40)  # likewise, the iterations of codes without checks, which never fail outright


@lru_cache(maxsize=64)
def forecast_iterations(
    scenario: Scenario, snr_db: tuple[float, ...], length: int
) -> tuple[Floats, Floats]:
    """A hopeful and a wary count of iterations at each SNR; infinite where decoding fails."""
    system = System.of(scenario.channel(), scenario.codes(), scenario.repeats)
    if not any(code.is_sharp for code in system.codes):
        return np.full(len(snr_db), _SETTLING[0]), np.full(len(snr_db), _SETTLING[1])
    followers = {code for code in system.codes if code.ensemble is not code}
    antennas = (scenario.receive_dimensions > 1) * scenario.receive_dimensions * len(scenario.users)
    if (
        len(followers) > 1 or antennas > 16 or scenario.fading
    ):  # the model itself would take a while
        above = np.array(snr_db) >= scenario.shannon_limit_db()
        return np.where(above, _OWN_ITERATIONS[0], math.inf), np.full(len(snr_db), math.inf)
    steps = max(_STEP_BUDGET // (len(snr_db) * len(system.codes)), 20)
    sharp = [code.is_sharp for code in system.codes]

    def count(at_db: float, wary: bool) -> float:
        history = evolve_exit(system, at_db, None, steps)
        errors = history.ber[:, sharp] * length / system.repeats[sharp]
        decoded = np.flatnonzero(errors.max(axis=1) < _ERRORS_LEFT[wary])
        if len(decoded) or history.converged:
            own = _OWN_ITERATIONS[wary] * len(followers)
            return own + 1 + (decoded[0] if len(decoded) else history.iterations)
        return steps if history.iterations == steps and not wary else math.inf

    limit_db = scenario.shannon_limit_db()
    margin_db = _MODEL_ERROR_DB + _WATERFALL_DB * math.sqrt(max(scenario.repeats) / length)
    hopeful = [count(at_db, False) if at_db >= limit_db else math.inf for at_db in snr_db]
    return np.array(hopeful), np.array([count(at_db - margin_db, True) for at_db in snr_db])

"""Guess how many iterations frames will take, from the EXIT model. Only for time estimates."""

import math
from dataclasses import replace
from functools import lru_cache
from typing import Any

import numpy as np

from ..codes.dec_curve import check_output_snr, extrinsic_mse, variable_output_entropy
from ..codes.ensemble import Ensemble
from ..scenario import Scenario
from ..theory.arrays import Floats
from ..theory.mmse import mmse

# The model is up to 0.9 dB too hopeful, and a waterfall's width falls as 1/√n.
_MODEL_ERROR_DB = 0.8
_WATERFALL_DB = 50.0
# A frame's summed MSE when it counts as decoded, hopeful and wary: the model's tail is slow.
_ERRORS_LEFT = (30.0, 1.0)
# Steps of the recursion, summed over the distinct codes. It keeps the forecast instant.
_STEP_BUDGET = 450


@lru_cache(maxsize=64)
def forecast_iterations(
    scenario: Scenario, snr_db: tuple[float, ...], length: int
) -> tuple[Floats, Floats]:
    """A hopeful and a wary count of iterations at each SNR; infinite where decoding fails."""
    points = np.array(snr_db)
    wary_points = points - _MODEL_ERROR_DB - _WATERFALL_DB / math.sqrt(length)
    steps = _STEP_BUDGET // len(set(scenario.ensembles()))
    targets = np.repeat(_ERRORS_LEFT, len(points)) / length
    counts, moving = _run_model(scenario, np.append(points, wary_points), targets, steps)
    hopeful, wary = np.split(counts, 2)
    hopeful[moving[: len(points)]] = steps
    hopeful[points < scenario.shannon_limit_db()] = np.inf
    return hopeful, wary


def _run_model(
    scenario: Scenario, snr_db: Floats, targets: Floats, steps: int
) -> tuple[Floats, np.ndarray]:
    """The step at which each SNR reaches its target MSE, and which were still on their way."""
    codes, channel = scenario.ensembles(), scenario.channel()
    users_of: dict[Ensemble, list[int]] = {}
    for user, code in enumerate(codes):
        users_of.setdefault(code, []).append(user)
    noise: Any = 10 ** (-snr_db[:, None] / 10) / channel.gain  # a column: a channel for each SNR
    v, check_snr = np.ones((len(snr_db), len(codes))), np.zeros((len(snr_db), len(codes)))
    counts, moving = np.full(len(snr_db), np.inf), np.ones(len(snr_db), dtype=bool)
    for step in range(1, steps + 1):
        rows = np.flatnonzero(moving)
        snr = replace(channel, noise=noise[rows]).ese_snr(v[rows])
        before = check_snr[rows]
        for code, users in users_of.items():
            cells = rows[:, None], np.array(users)
            terms = variable_output_entropy(code.variable_degrees, before[:, users], snr[:, users])
            entropy = terms @ code.variable_fractions
            check_snr[cells] = check_output_snr(code.check_degrees, code.check_fractions, entropy)
            v[cells] = extrinsic_mse(code, check_snr[cells])
        decoded = (v[rows] * mmse(snr) < targets[rows, None]).all(axis=1)
        counts[rows[decoded]] = step
        moving[rows] = ~decoded & (check_snr[rows] > before * 1.0001).any(axis=1)
        if not moving.any():
            break
    return counts, moving

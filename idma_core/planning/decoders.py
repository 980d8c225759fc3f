"""What planning knows of a decoder: its MSE at convergence, and the ρ at which it is done.

ρ is the linear SNR that the ESE gives one copy of a repeated bit. A code that `is_sharp` has a
threshold; the BER of any other falls gradually.
"""

from dataclasses import replace
from functools import lru_cache

import numpy as np

from ..codes.code import Code
from ..codes.kinds.ensemble import Ensemble
from ..evolution.curves import code_curve
from ..evolution.dec_curve import DecCurve
from ..evolution.density import evolve_densities
from ..evolution.exit_recursion import evolve_exit
from ..evolution.system import DECODED_BER, MAX_ITERATIONS, History, System
from ..evolution.threshold import HIGHEST_DB, find_threshold
from ..scenario import Scenario
from ..theory.arrays import Floats
from ..theory.channels.fading import Fading, gain_levels
from ..theory.channels.table import build_channel
from ..theory.distortion import rate_share

GRADUAL_BER = 1e-4  # at which a code without a threshold counts as decoded, by default

# The rest were chosen by trial.
_FAR_DB = 40.0  # above the Shannon limit, a guess says only that the codes may never decode
_FALLBACK_GAP_DB = 10  # above that limit, where the search then starts
_SEARCH_STEP_DB = 0.15
_WITHIN_DB = 0.02
_ITERATIONS_DIVISOR = 10  # planning allows this many times fewer iterations than an analysis does
_BELOW_THRESHOLD_DB = np.geomspace(20, 0.004, 90)  # the points of a measured curve
_CURVE_ITERATIONS = 400  # the most at each point
_NO_THRESHOLD_DB = 60  # where the curve of a code that never decodes ends


@lru_cache(maxsize=64)
def measured_curve(code: Code, repeat: int) -> DecCurve:
    """The code's DEC curve: its MSE at convergence, for each SNR ρ of one copy of a bit.

    An irregular ensemble's is by density evolution, since the EXIT model is too hopeful for it.
    """
    code = code.analysed
    if not isinstance(code, Ensemble) or len(code.variable_degrees) == 1:
        return code_curve(code, repeat)
    lone_qpsk_user = build_channel(powers=np.ones(1), layers=np.ones(1), rails=2)
    system = System.of(lone_qpsk_user, [code], [repeat])
    guess_db = 10 * np.log10(code_curve(code, repeat).threshold)
    threshold_db, _ = find_threshold(evolve_densities, system, guess_db)
    if threshold_db is None:
        threshold_db = _NO_THRESHOLD_DB
    top_db = max(threshold_db, system.stability_db())
    points_db = top_db - _BELOW_THRESHOLD_DB
    state = None
    mse = [1.0]
    for snr_db in points_db:
        history = evolve_densities(system, snr_db, state, _CURVE_ITERATIONS)
        state = history.state
        mse.append(float(history.mse[-1, 0]))
    snr = np.append(0, 10 ** (np.append(points_db, top_db) / 10))
    return DecCurve(snr, np.array([*mse, mse[-1]]))


def fading_gains(fading: Fading) -> tuple[Floats, Floats]:
    """Power gains and their probabilities, on the coarse grid that planning averages over."""
    return gain_levels(fading, count=40, rarest=1e-6)


def needed_snr(curve: DecCurve, ber: float) -> float:
    """The ρ of one copy at which it has decoded, or has reached that BER if it has no threshold."""
    if curve.ber is None:
        return curve.threshold
    return float(np.interp(-np.log(ber), -np.log(curve.ber), curve.snr))


def limit_at_ber_db(scenario: Scenario, ber: float) -> float:
    """The Shannon limit, if the users whose codes have no threshold may each have that BER."""
    shares = [1.0 if code.is_sharp else float(rate_share(ber)) for code in scenario.codes()]
    if min(shares) == 1:
        return scenario.shannon_limit_db()
    return scenario.channel().shannon_limit_db(np.maximum(scenario.code_rates() * shares, 1e-12))


def least_snr_db(scenario: Scenario, ber: float, guess_db: float) -> float | None:
    """The least SNR at which all users decode, by density evolution; `None` if there is none.

    Users whose codes have no threshold must each reach that BER.
    """
    system = System.of(scenario.channel(), scenario.codes(), scenario.repeats)
    allowed = np.array([DECODED_BER if code.is_sharp else ber for code in system.codes])
    model = evolve_densities if scenario.has_decoders else evolve_exit

    def evolve(
        system: System, snr_db: float, start: Floats | None = None, iterations: int = MAX_ITERATIONS
    ) -> History:
        history = model(system, snr_db, start, iterations // _ITERATIONS_DIVISOR)
        return replace(history, converged=bool((history.ber[-1] < allowed).all()))

    limit_db = limit_at_ber_db(scenario, ber)
    if guess_db > limit_db + _FAR_DB:
        guess_db = limit_db + _FALLBACK_GAP_DB
        if not evolve(system, HIGHEST_DB).converged:
            return None
    threshold_db, _ = find_threshold(
        evolve, system, guess_db, _SEARCH_STEP_DB, within_db=_WITHIN_DB
    )
    return None if threshold_db is None else max(threshold_db, system.stability_db(), limit_db)

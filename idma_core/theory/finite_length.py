"""The normal approximation: the SNR that the best codes of a finite length need.

A set S of users can carry C(S) − √(V/N) Q⁻¹(ε) + log(2N)/2N nats in each of N complex channel uses.
V is the dispersion of codewords of constant power (MolavianJazi and Laneman, 2015), which with one
antenna is [P(P + 2) + Σ_{i≠j} P_i P_j]/(1 + P)². It is an estimate, and no converse. Each
constraint is given the whole of ε, and the sets tried are the single users and the most demanding
ones.
"""

import numpy as np
from scipy.optimize import brentq
from scipy.special import ndtri

from .arrays import Floats
from .channel import Channel
from .ergodic import Ergodic
from .outage import outage_snr_db

_REACH_DB = 60.0


def normal_approximation_db(channel: Channel, rates: Floats, length: int, error: float) -> float:
    """For frames of `length` bits in each stream, which fail with the probability `error`.

    With one draw of the gains for each frame, it is the SNR at which outage is that rare.
    """
    if isinstance(channel, Ergodic) and channel.law.coherence == "frame":
        return outage_snr_db(channel, rates, error)
    limit_db, uses = channel.shannon_limit_db(rates), length / 2
    order = channel.at(limit_db).demand_order(rates)
    sets = np.vstack([channel.prefixes(order), np.eye(channel.users)])

    def spare(snr_db: float) -> float:
        here = channel.at(snr_db)
        nats = (here.capacity(sets) - sets @ rates) / here.bits_per_nat
        loss = -ndtri(error) * np.sqrt(here.dispersion(sets) / uses)
        return float(np.min(nats - loss + np.log(2 * uses) / (2 * uses)))

    if spare(limit_db) >= 0:
        return limit_db
    if spare(limit_db + _REACH_DB) < 0:
        return limit_db + _REACH_DB
    return float(brentq(spare, limit_db, limit_db + _REACH_DB, xtol=1e-4))

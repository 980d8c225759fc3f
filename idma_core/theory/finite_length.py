"""The SNR that the best codes of a finite length need for an error rate.

On a fixed or fast-fading channel this is the normal approximation. A set S of users can carry
C(S) − √(V/N) Q⁻¹(ε) + log(2N)/2N nats in each of N complex channel uses. V is the dispersion of
codewords of constant power (MolavianJazi and Laneman, 2015), which with one antenna is
[P(P + 2) + Σ_{i≠j} P_i P_j]/(1 + P)². It is an estimate, and no converse. Each constraint is given
the whole of ε, and the sets tried are the single users and the most demanding ones.

With one draw of the gains for each frame, it is the SNR at which outage alone meets the target.
"""

from typing import Literal, NamedTuple

import numpy as np
from scipy.optimize import brentq
from scipy.special import ndtri

from .arrays import Floats
from .channels.channel import Channel
from .channels.ergodic import Ergodic
from .distortion import rate_share
from .outage import individual_outage, outage_ber, outage_probability, snr_where

ErrorKind = Literal["fer", "ber"]

_REACH_DB = 60.0
_HIGHEST_FER = 0.5  # beyond it, the approximation would promise more than capacity
_LOWEST_DB = -150.0  # stands for any SNR, where guessing meets the target


class References(NamedTuple):
    """What no code needs less than: at any length, and by an estimate for the given one."""

    limit_db: float
    bound_db: float


def normal_approximation_db(channel: Channel, rates: Floats, length: int, error: float) -> float:
    """For frames of `length` bits in each stream, in which any user is wrong with that chance."""
    return references(channel, rates, length, "fer", error).bound_db


def references(
    channel: Channel,
    rates: Floats,
    length: int,
    kind: ErrorKind,
    error: float,
    per_user: bool = False,
) -> References:
    """The Shannon limit and the bound, for an `error` rate of all users or of each.

    For a BER p, the Shannon limit is that of the rates R(1 − h(p)).
    """
    limit_db = channel.shannon_limit_db(rates)
    order = channel.at(limit_db).demand_order(rates)
    sets = np.vstack([channel.prefixes(order), np.eye(channel.users)])
    asked, fer = sets @ rates, np.full(len(sets), error)
    if kind == "ber":
        # A set may have all the errors that are allowed, and a frame may fail by a single bit.
        ber = fer if per_user else error * rates.sum() / asked
        fer = np.minimum(ber * asked * length / channel.rails, _HIGHEST_FER)
        asked = asked * rate_share(ber)
        limit_db = _least_snr_db(channel.at(limit_db), sets, asked)
    elif per_user:
        # Users may fail one at a time. What that leaves of ε can go to leaving some users out.
        users = sets.sum(axis=1)
        fer = np.minimum(error * users, _HIGHEST_FER)
        asked = asked * (1 - error + fer / users)
        if (fer < error * users).any():
            limit_db = _least_snr_db(channel.at(limit_db), sets, asked)
    if isinstance(channel, Ergodic) and channel.law.coherence == "frame":
        bound_db = _outage_db(channel, rates, kind, error, per_user)
        # At high error rates, leaving the bad frames aside beats the mean over all gains.
        return References(min(limit_db, bound_db), bound_db)
    return References(limit_db, _approximation_db(channel, sets, asked, fer, length, limit_db))


def _least_snr_db(channel: Channel, sets: Floats, asked: Floats) -> float:
    """At which every set can carry what it asks for, as all can at the channel's own SNR."""

    def spare(snr_db: float) -> float:
        return float(np.min((channel.at(snr_db).capacity(sets) - asked)[asked > 0]))

    if not asked.any() or spare(_LOWEST_DB) >= 0:
        return _LOWEST_DB
    enough_db = 1 - 10 * np.log10(channel.noise * channel.gain)
    return float(brentq(spare, _LOWEST_DB, enough_db, xtol=1e-6))


def _approximation_db(
    channel: Channel, sets: Floats, asked: Floats, fer: Floats, length: int, limit_db: float
) -> float:
    uses = length / 2

    def spare(snr_db: float) -> float:
        here = channel.at(snr_db)
        nats = (here.capacity(sets) - asked) / here.bits_per_nat
        loss = -ndtri(fer) * np.sqrt(here.dispersion(sets) / uses)
        return float(np.min(nats - loss + np.log(2 * uses) / (2 * uses)))

    if spare(limit_db) >= 0:
        return limit_db
    if spare(limit_db + _REACH_DB) < 0:
        return limit_db + _REACH_DB
    return float(brentq(spare, limit_db, limit_db + _REACH_DB, xtol=1e-4))


def _outage_db(
    channel: Ergodic, rates: Floats, kind: ErrorKind, error: float, per_user: bool
) -> float:
    def least_error(snr_db: float) -> float:
        if kind == "ber":
            together, each = outage_ber(channel, rates, snr_db)
            return max(together, float(each.max())) if per_user else together
        if per_user:
            return float(individual_outage(channel, rates, snr_db).max())
        return outage_probability(channel, rates, snr_db)

    return snr_where(least_error, error)

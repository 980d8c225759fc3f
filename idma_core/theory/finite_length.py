"""The SNR that the best codes of a finite length need for an error rate.

On a fixed or fast-fading channel this is the normal approximation. A set S of users can carry
C(S) − √(V/N) Q⁻¹(ε) + log(2N)/2N nats in each of N complex channel uses. V is the dispersion of
codewords of constant power (MolavianJazi and Laneman, 2015), which with one antenna is
[P(P + 2) + Σ_{i≠j} P_i P_j]/(1 + P)². It is an estimate, and no converse. Each constraint is given
the whole of ε, and the sets tried are the single users and the most demanding ones.

With one draw of the gains for each frame, it is the SNR at which outage alone meets the target.

Here the FER counts the frames in which any user is wrong, or with `per_user` those in which a given
one is. The BLER is the share of the users that are wrong, in the mean over the frames.
"""

import math
from typing import Literal, NamedTuple

import numpy as np
from scipy.optimize import brentq
from scipy.special import ndtri

from .arrays import Floats
from .channels.channel import Channel
from .channels.ergodic import Ergodic
from .distortion import rate_share
from .outage import individual_outage, outage_ber, outage_probability, snr_where

ErrorKind = Literal["fer", "bler", "ber"]

_REACH_DB = 60.0  # how far above the Shannon limit the bound is sought
_HIGHEST_FER = 0.5  # beyond it, the approximation would promise more than capacity
_LOWEST_DB = -150.0  # stands for any SNR, where guessing meets the target
_ROUNDING = 1e-9  # keeps a whole number of users from being rounded down


class References(NamedTuple):
    """The SNR that any code needs: at any length (`limit_db`), and estimated for a given one."""

    limit_db: float
    bound_db: float


def normal_approximation_db(channel: Channel, rates: Floats, length: int, error: float) -> float:
    """The SNR at which the best codes, of `length` bits in each stream, have the FER `error`.

    A frame is in error if any user is.
    """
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

    For a BER p, the Shannon limit is that of the rates R(1 − h(p)), with h the binary entropy.
    A BLER of 1/K or more allows for some of the K users to be left out of every frame.
    """
    limit_db = channel.shannon_limit_db(rates)
    order = channel.at(limit_db).demand_order(rates)
    sets = np.vstack([channel.prefixes(order), np.eye(channel.users)])  # a row marks a set's users
    set_rates = sets @ rates
    fer = np.full(len(sets), error)
    if kind == "ber":
        # A set may have all the errors that are allowed, and a frame may fail by a single bit.
        ber = np.full(len(sets), error) if per_user else error * rates.sum() / set_rates
        fer = np.minimum(ber * set_rates * length / channel.rails, _HIGHEST_FER)
        set_rates = set_rates * rate_share(ber)  # R(1 − h(p))
        limit_db = _least_snr_db(channel.at(limit_db), sets, set_rates)
    elif kind == "bler":
        # Any set may have all the wrong users that are allowed: w in the mean. It leaves out its
        # ⌊w⌋ fastest, and by Markov's inequality loses more in w/(⌊w⌋ + 1) of the frames at most.
        wrong_users = error * channel.users
        left_out = math.floor(wrong_users + _ROUNDING)
        fer[:] = min(wrong_users / (left_out + 1), _HIGHEST_FER)
        if left_out:
            set_rates = np.sort(sets * rates, axis=1)[:, :-left_out].sum(axis=1)
            limit_db = _least_snr_db(channel.at(limit_db), sets, set_rates)
    elif per_user:
        # Users may fail one at a time. What that leaves of ε can go to leaving some users out.
        set_sizes = sets.sum(axis=1)
        fer = np.minimum(error * set_sizes, _HIGHEST_FER)
        set_rates = set_rates * (1 - error + fer / set_sizes)
        if (fer < error * set_sizes).any():
            limit_db = _least_snr_db(channel.at(limit_db), sets, set_rates)
    if isinstance(channel, Ergodic) and channel.law.coherence == "frame":
        bound_db = _outage_db(channel, rates, kind, error, per_user)
        # At high error rates, leaving the bad frames aside beats the mean over all gains.
        return References(min(limit_db, bound_db), bound_db)
    return References(limit_db, _approximation_db(channel, sets, set_rates, fer, length, limit_db))


def _least_snr_db(channel: Channel, sets: Floats, set_rates: Floats) -> float:
    """The least SNR at which every set can carry its rate. The channel's own SNR must suffice."""

    def least_margin(snr_db: float) -> float:
        return float(np.min((channel.at(snr_db).capacity(sets) - set_rates)[set_rates > 0]))

    if not set_rates.any() or least_margin(_LOWEST_DB) >= 0:
        return _LOWEST_DB
    enough_db = 1 - 10 * np.log10(channel.noise * channel.gain)  # 1 dB above the channel's own SNR
    return float(brentq(least_margin, _LOWEST_DB, enough_db, xtol=1e-6))


def _approximation_db(
    channel: Channel, sets: Floats, set_rates: Floats, fer: Floats, length: int, limit_db: float
) -> float:
    """The least SNR, from `limit_db` up, at which the approximation gives every set its rate."""
    complex_uses = length / 2

    def least_margin(snr_db: float) -> float:
        at_snr = channel.at(snr_db)
        margin_nats = (at_snr.capacity(sets) - set_rates) / at_snr.bits_per_nat
        backoff_nats = -ndtri(fer) * np.sqrt(at_snr.dispersion(sets) / complex_uses)
        return float(
            np.min(margin_nats - backoff_nats + np.log(2 * complex_uses) / (2 * complex_uses))
        )

    if least_margin(limit_db) >= 0:
        return limit_db
    if least_margin(limit_db + _REACH_DB) < 0:
        return limit_db + _REACH_DB
    return float(brentq(least_margin, limit_db, limit_db + _REACH_DB, xtol=1e-4))


def _outage_db(
    channel: Ergodic, rates: Floats, kind: ErrorKind, error: float, per_user: bool
) -> float:
    """The SNR at which outage alone causes the `error` rate."""

    def least_error(snr_db: float) -> float:
        if kind == "ber":
            together, by_user = outage_ber(channel, rates, snr_db)
            return max(together, float(by_user.max())) if per_user else together
        if kind == "bler":
            return float(individual_outage(channel, rates, snr_db).mean())
        if per_user:
            return float(individual_outage(channel, rates, snr_db).max())
        return outage_probability(channel, rates, snr_db)

    return snr_where(least_error, error)

"""Outage: what one frame's gains cannot carry, whatever the codes.

Each figure is estimated from seeded draws of the gains. It is never taken below what the users
would lose even alone, which is known in closed form and dominates at a high SNR. With more than one
receive dimension and more than five users, only the likeliest sets of users are tried, so it is
approximate.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache
from itertools import product

import numpy as np
from scipy.optimize import brentq
from scipy.special import chndtr

from .arrays import Floats, as_real
from .channels.ergodic import Ergodic
from .channels.fading import Fading
from .distortion import GUESSING_BER, least_ber, rate_share

_MOST_USERS_FOR_ALL_SETS = 5
_ENOUGH_DRAWS = 30  # in outage, for a sampled figure to count
_LOWEST_DB, _HIGHEST_DB = -150.0, 300.0  # stand for any SNR, and for none
# Accuracy against time and memory, chosen by trial.
_BUDGET = 2_000_000  # numbers held for all draws together
_FEWEST_DRAWS, _MOST_DRAWS = 200, 200_000
_BER_NODES = 200
_NEWTON_STEPS = 6


def outage_probability(channel: Ergodic, rates: Floats, snr_db: float) -> float:
    """The probability that the rates lie outside the frame's region, so that some user is wrong."""
    draws = _draws_for(channel, rates)
    failed = draws.count_failed(snr_db)
    outage_alone = _outage_alone(channel, rates, snr_db)
    any_alone = -np.expm1(np.log1p(-np.minimum(outage_alone, 1 - 1e-16)).sum())
    sampled = failed / draws.count if failed >= _ENOUGH_DRAWS else 0.0
    return max(sampled, float(any_alone))


def individual_outage(channel: Ergodic, rates: Floats, snr_db: float) -> Floats:
    """For each user, the probability that no set with it can be decoded, the others being noise.

    Those users are the set S that maximises R(S) − C(S), since every set of the others then fits
    on top of S. Users of equal power and rate share their mean.
    """
    draws = _draws_for(channel, rates)
    rates_nats, capacities_nats = draws.demands(snr_db)
    failures = draws.members(np.argmax(rates_nats - capacities_nats, axis=1)).sum(axis=0)
    _, group = np.unique([channel.powers, rates], axis=1, return_inverse=True)
    failures = (np.bincount(group, failures) / np.bincount(group))[group]
    sampled = np.where(failures >= _ENOUGH_DRAWS, failures / draws.count, 0.0)
    return np.maximum(sampled, _outage_alone(channel, rates, snr_db))


def outage_ber(channel: Ergodic, rates: Floats, snr_db: float) -> tuple[float, Floats]:
    """A lower bound on the BER of all users together, and one on each user's.

    In a frame whose gains give a set of users the share s of its rate, the set's BER is at least
    the p with 1 − h(p) = s. A frame in outage thus need not lose half of its bits.
    """
    draws = _draws_for(channel, rates)
    rates_nats, capacities_nats = draws.demands(snr_db)
    weights = rates_nats * channel.bits_per_nat / rates.sum()
    frame_bers = (weights * least_ber(capacities_nats / rates_nats)).max(axis=1)
    sampled = frame_bers.sum() / draws.count if len(frame_bers) >= _ENOUGH_DRAWS else 0.0
    # The mean of a BER is the integral over p of the probability that it exceeds p.
    bers = (np.arange(_BER_NODES) + 0.5) * GUESSING_BER / _BER_NODES
    exceeded = _outage_alone(channel, rate_share(bers)[:, None] * rates, snr_db)
    ber_alone = GUESSING_BER * exceeded.mean(axis=0)
    return max(float(sampled), float(ber_alone @ rates / rates.sum())), ber_alone


def snr_where(error_rate: Callable[[float], float], target: float) -> float:
    """The SNR in dB at which an error rate, given as a function of it, falls to the target."""
    if error_rate(_HIGHEST_DB) > target:
        return _HIGHEST_DB
    if error_rate(_LOWEST_DB) <= target:
        return _LOWEST_DB
    return float(brentq(lambda x: error_rate(x) - target, _LOWEST_DB, _HIGHEST_DB, xtol=1e-3))


def _outage_alone(channel: Ergodic, rates: Floats, snr_db: float) -> Floats:
    """Each user's outage probability with no other user there. Its gain ‖h‖² is a noncentral χ²."""
    law = channel.law
    needed_gain = np.expm1(rates / channel.bits_per_nat) / channel.powers / 10 ** (snr_db / 10)
    if not law.scattered:
        return np.where(needed_gain > law.receive_antennas, 1.0, 0.0)
    variance = law.scattered / 2  # of each part of a gain
    fixed_power = law.receive_antennas * (1 - law.scattered)
    return chndtr(needed_gain / variance, 2 * law.receive_antennas, fixed_power / variance)


@dataclass(frozen=True, eq=False)
class _Draws:
    """Frames' gains, from the one that needs the most SNR down, and some sets of users in each.

    `limits_db` are the draws' Shannon limits. A set has the sum rate `rates_nats[draw, set]`, and
    the capacity Σ log(1 + SNR·λ) over its covariance's `eigenvalues[draw, set]`. The sets are the
    rows of `subsets`; or, if there are none, set s has the users whose `ranks[draw, user]` are at
    most s.
    """

    limits_db: Floats
    rates_nats: Floats
    eigenvalues: Floats
    ranks: np.ndarray
    subsets: np.ndarray | None

    @property
    def count(self) -> int:
        return len(self.limits_db)

    def count_failed(self, snr_db: float) -> int:
        """The number of draws that are in outage at this SNR."""
        return int(np.count_nonzero(self.limits_db > snr_db))

    def demands(self, snr_db: float) -> tuple[Floats, Floats]:
        """Each set's rate and its capacity, as [draw, set], in the draws that are in outage."""
        failed = self.count_failed(snr_db)
        capacities_nats = np.log1p(self.eigenvalues[:failed] * 10 ** (snr_db / 10)).sum(axis=-1)
        return self.rates_nats[:failed], capacities_nats

    def members(self, chosen: np.ndarray) -> np.ndarray:
        """Mark the users of the set `chosen[draw]` in each of the first draws, as [draw, user]."""
        if self.subsets is not None:
            return self.subsets[chosen]
        return self.ranks[: len(chosen)] <= chosen[:, None]


def _draws_for(channel: Ergodic, rates: Floats) -> _Draws:
    nats = rates / channel.bits_per_nat
    return _draw(channel.law, channel.rails, tuple(channel.powers), tuple(nats))


@lru_cache(maxsize=4)  # each takes up to 40 MB
def _draw(law: Fading, rails: int, powers: tuple[float, ...], rates: tuple[float, ...]) -> _Draws:
    """As many seeded draws as the budget allows, for users with these `rates` in nats."""
    users = len(powers)
    nats = np.array(rates)
    dimensions = law.receive_antennas * 2 // rails
    tries_all_sets = dimensions > 1 and users <= _MOST_USERS_FOR_ALL_SETS
    sets = 2**users - 1 if tries_all_sets else users
    numbers_a_draw = users if dimensions == 1 else 2 * sets * dimensions**2
    count = int(np.clip(_BUDGET // numbers_a_draw, _FEWEST_DRAWS, _MOST_DRAWS))
    parts = law.draw(np.random.default_rng(0), (count, law.receive_antennas, users)).astype(float)
    gains = (parts[..., 0, :] + 1j * parts[..., 1, :]) * np.sqrt(powers)
    if rails == 1:
        gains = as_real(gains, axis=1)

    # With one dimension, the tightest set is a prefix of the users by rate over received power.
    received = (np.abs(gains) ** 2).sum(axis=1)
    order = np.argsort(-nats / received, axis=1, stable=True)
    rates_nats = np.cumsum(nats[order], axis=1)
    subsets = None
    if dimensions == 1:
        eigenvalues = np.cumsum(np.take_along_axis(received, order, 1), axis=1)[..., None]
    else:
        outer = np.einsum("dik,djk->dkij", gains, gains.conj())  # h hᴴ of each draw d and user k
        if tries_all_sets:
            subsets = np.array(list(product((0, 1), repeat=users))[1:])
            covariances = np.einsum("sk,dkij->dsij", subsets, outer)
            rates_nats = np.tile(subsets @ nats, (count, 1))
        else:
            covariances = np.cumsum(np.take_along_axis(outer, order[..., None, None], 1), axis=1)
        eigenvalues = np.linalg.eigvalsh(covariances).clip(1e-30)
    limits_db = _least_snr_db(rates_nats, eigenvalues).max(axis=1)
    worst_first = np.argsort(-limits_db, stable=True)
    ranks = np.argsort(order, axis=1).astype(np.int16)
    return _Draws(
        limits_db=limits_db[worst_first],
        rates_nats=rates_nats[worst_first],
        eigenvalues=eigenvalues[worst_first],
        ranks=ranks[worst_first],
        subsets=subsets,
    )


def _least_snr_db(rates_nats: Floats, eigenvalues: Floats) -> Floats:
    """The SNR at which Σ log(1 + SNR·λ) over the `eigenvalues` λ equals each rate.

    Newton's method starts from the SNR that the largest eigenvalue would need alone.
    """
    log_eigenvalues = np.log(eigenvalues)
    log_snr = rates_nats + np.log(-np.expm1(-rates_nats)) - log_eigenvalues[..., -1]
    if eigenvalues.shape[-1] > 1:
        for _ in range(_NEWTON_STEPS):
            terms = np.logaddexp(0, log_eigenvalues + log_snr[..., None])
            log_snr -= (terms.sum(axis=-1) - rates_nats) / -np.expm1(-terms).sum(axis=-1)
    return 10 / np.log(10) * log_snr

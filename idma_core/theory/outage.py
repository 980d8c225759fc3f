"""Outage: what one frame's gains cannot carry, whatever the codes.

Each figure is estimated from seeded draws of the gains, and extrapolated where few of them are in
outage. It is never taken below what the users would lose even alone, which is known far better and
dominates at a high SNR. With multipath, a set of users carries the mean of its capacity over the
band. With that, or with more than one receive dimension, only the likeliest sets of more than five
users are tried, so the figure is approximate.

`rails` is the number of real dimensions in a symbol: 2 for QPSK, 1 for BPSK.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache
from itertools import product

import numpy as np
from scipy.optimize import brentq
from scipy.special import ndtr, ndtri

from .arrays import Floats, as_real
from .channels.ergodic import Ergodic
from .channels.fading import Fading
from .distortion import GUESSING_BER, least_ber, rate_share
from .outage_alone import outage_alone

_MOST_USERS_FOR_ALL_SETS = 5
_ENOUGH_DRAWS = 30  # with fewer draws in outage, the outage is extrapolated
_FITTED_DRAWS = 120  # the worst ones, which give the slope of that extrapolation
_LOWEST_DB, _HIGHEST_DB = -150.0, 300.0  # stand for any SNR, and for none
# Accuracy against time and memory, chosen by trial.
_BUDGET = 2_000_000  # numbers held for all draws together
_FEWEST_DRAWS, _MOST_DRAWS = 200, 200_000
_BAND_BUDGET, _SUBCARRIER_RANGE = 50_000, (4, 72)  # numbers worked on in one draw of multipath
_BER_NODES = 200
_NEWTON_STEPS = 6


def outage_probability(channel: Ergodic, rates: Floats, snr_db: float) -> float:
    """The probability that the rates lie outside the frame's region, so that some user is wrong."""
    draws = _draws_for(channel, rates)
    counted_db, decline = draws.where_to_count(snr_db)
    sampled = decline * draws.count_failed(counted_db) / draws.count
    alone = outage_alone(channel, rates, snr_db)
    any_alone = -np.expm1(np.log1p(-np.minimum(alone, 1 - 1e-16)).sum())
    return max(sampled, float(any_alone))


def individual_outage(channel: Ergodic, rates: Floats, snr_db: float) -> Floats:
    """For each user, the probability that no set with it can be decoded, the others being noise.

    Those users are the set S that maximises R(S) − C(S), since every set of the others then fits
    on top of S. Users of equal power and rate share their mean.
    """
    draws = _draws_for(channel, rates)
    counted_db, decline = draws.where_to_count(snr_db)
    rates_nats, capacities_nats = draws.demands(counted_db)
    failures = draws.members(np.argmax(rates_nats - capacities_nats, axis=1)).sum(axis=0)
    _, group = np.unique([channel.powers, rates], axis=1, return_inverse=True)
    failures = (np.bincount(group, failures) / np.bincount(group))[group]
    return np.maximum(decline * failures / draws.count, outage_alone(channel, rates, snr_db))


def outage_ber(channel: Ergodic, rates: Floats, snr_db: float) -> tuple[float, Floats]:
    """A lower bound on the BER of all users together, and one on each user's.

    In a frame whose gains give a set of users the share s of its rate, the set's BER is at least
    the p with 1 − h(p) = s. A frame in outage thus need not lose half of its bits.
    """
    draws = _draws_for(channel, rates)
    counted_db, decline = draws.where_to_count(snr_db)
    rates_nats, capacities_nats = draws.demands(counted_db)
    weights = rates_nats * channel.bits_per_nat / rates.sum()
    frame_bers = (weights * least_ber(capacities_nats / rates_nats)).max(axis=1)
    sampled = decline * frame_bers.sum() / draws.count
    # The mean of a BER is the integral over p of the probability that it exceeds p.
    bers = (np.arange(_BER_NODES) + 0.5) * GUESSING_BER / _BER_NODES
    exceeded = outage_alone(channel, rate_share(bers)[:, None] * rates, snr_db)
    ber_alone = GUESSING_BER * exceeded.mean(axis=0)
    return max(float(sampled), float(ber_alone @ rates / rates.sum())), ber_alone


def snr_where(error_rate: Callable[[float], float], target: float) -> float:
    """The SNR in dB at which an error rate, given as a function of it, falls to the target."""
    if error_rate(_HIGHEST_DB) > target:
        return _HIGHEST_DB
    if error_rate(_LOWEST_DB) <= target:
        return _LOWEST_DB
    return float(brentq(lambda x: error_rate(x) - target, _LOWEST_DB, _HIGHEST_DB, xtol=1e-3))


@dataclass(frozen=True, eq=False)
class _Draws:
    """Frames' gains, from the one that needs the most SNR down, and some sets of users in each.

    `limits_db` are the draws' Shannon limits. A set has the sum rate `rates_nats[draw, set]`, and
    on each subcarrier the capacity Σ log(1 + SNR·λ) over its covariance's `eigenvalues[draw, set,
    subcarrier]`. The sets are the rows of `subsets`; or, if there are none, set s has the users
    whose `ranks[draw, user]` are at most s.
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

    def where_to_count(self, snr_db: float) -> tuple[float, float]:
        """The SNR at which to count, and the factor by which the outage falls from there to this.

        That is this SNR and 1, if enough draws fail. Beyond, the limits in dB are taken to have a
        Gaussian tail. That fits many antennas or taps; with few, the true tail is heavier.
        """
        counted_db, lower_db = self.limits_db[[_ENOUGH_DRAWS, _FITTED_DRAWS]]
        if snr_db <= counted_db:
            return snr_db, 1.0
        if counted_db == lower_db:  # all draws are alike
            return snr_db, 0.0
        outage, higher_outage = _ENOUGH_DRAWS / self.count, _FITTED_DRAWS / self.count
        slope = (ndtri(higher_outage) - ndtri(outage)) / (counted_db - lower_db)
        return counted_db, float(ndtr(ndtri(outage) - slope * (snr_db - counted_db))) / outage

    def demands(self, snr_db: float) -> tuple[Floats, Floats]:
        """Each set's rate and its capacity, as [draw, set], in the draws that are in outage."""
        failed = self.count_failed(snr_db)
        by_subcarrier = np.log1p(self.eigenvalues[:failed] * 10 ** (snr_db / 10)).sum(axis=-1)
        return self.rates_nats[:failed], by_subcarrier.mean(axis=-1)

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
    multipath = law.multipath
    is_scalar = dimensions == 1 and multipath is None
    subsets = None
    if not is_scalar and users <= _MOST_USERS_FOR_ALL_SETS:
        subsets = np.array(list(product((0, 1), repeat=users))[1:])
    sets = users if subsets is None else len(subsets)
    rng = np.random.default_rng(0)
    if multipath:
        subcarriers = multipath.sampled_subcarriers(_most_subcarriers(sets * dimensions**2))
        count = _draw_count(sets * len(subcarriers) * max(dimensions, dimensions**2 // 2))
        gains = np.moveaxis(
            multipath.draw(rng, (count, law.receive_antennas, users), subcarriers), -1, 1
        )
    else:
        count = _draw_count(users if is_scalar else 2 * sets * dimensions**2)
        re_im = law.draw(rng, (count, 1, law.receive_antennas, users)).astype(float)
        gains = re_im[..., 0, :] + 1j * re_im[..., 1, :]
    gains = gains * np.sqrt(powers)  # [draw, subcarrier, antenna, user]
    if rails == 1:
        gains = as_real(gains, axis=2)

    # With one dimension, the tightest set is a prefix of the users by rate over received power.
    received = (np.abs(gains) ** 2).sum(axis=2).mean(axis=1)
    order = np.argsort(-nats / received, axis=1, stable=True)
    rates_nats = (
        np.cumsum(nats[order], axis=1) if subsets is None else np.tile(subsets @ nats, (count, 1))
    )
    pieces = math.ceil(gains.size * dimensions * sets / users / _BUDGET)
    pairs = zip(np.array_split(gains, pieces), np.array_split(order, pieces), strict=True)
    eigenvalues = np.concatenate([_eigenvalues(*pair, subsets) for pair in pairs])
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


def _draw_count(numbers_per_draw: int) -> int:
    return int(np.clip(_BUDGET // numbers_per_draw, _FEWEST_DRAWS, _MOST_DRAWS))


def _most_subcarriers(numbers_per_subcarrier: int) -> int:
    """Fewer for many users and antennas, which cost more and whose own diversity averages."""
    return int(np.clip(_BAND_BUDGET // numbers_per_subcarrier, *_SUBCARRIER_RANGE))


def _eigenvalues(gains: np.ndarray, order: np.ndarray, subsets: np.ndarray | None) -> Floats:
    """Each set's rising eigenvalues of Σ h hᴴ, as [draw, set, subcarrier, dimension]."""
    outer = np.einsum("dfik,dfjk->dkfij", gains, gains.conj())
    if subsets is None:
        covariances = np.cumsum(outer[np.arange(len(order))[:, None], order], axis=1)
    else:
        covariances = np.einsum("sk,dkfij->dsfij", subsets, outer)
    diagonal = np.diagonal(covariances, axis1=-2, axis2=-1).real
    if diagonal.shape[-1] == 1:
        return diagonal
    if diagonal.shape[-1] == 2:  # in closed form, which is ten times as fast
        middle = diagonal.mean(axis=-1)
        radius = np.hypot(diagonal[..., 0] - middle, np.abs(covariances[..., 0, 1]))
        return np.stack([middle - radius, middle + radius], axis=-1).clip(1e-30)
    return np.linalg.eigvalsh(covariances).clip(1e-30)


def _least_snr_db(rates_nats: Floats, eigenvalues: Floats) -> Floats:
    """The SNR at which the band's mean of Σ log(1 + SNR·λ) over the `eigenvalues` is each rate.

    Newton's method starts from the SNR that the mean of the largest eigenvalue would need alone.
    """
    subcarriers = eigenvalues.shape[-2]
    log_snr = (
        rates_nats + np.log(-np.expm1(-rates_nats)) - np.log(eigenvalues[..., -1].mean(axis=-1))
    )
    log_eigenvalues = np.log(eigenvalues).reshape(*rates_nats.shape, -1)
    if log_eigenvalues.shape[-1] > 1:
        for _ in range(_NEWTON_STEPS):
            terms = np.logaddexp(0, log_eigenvalues + log_snr[..., None])
            excess = terms.sum(axis=-1) - subcarriers * rates_nats
            log_snr -= excess / -np.expm1(-terms).sum(axis=-1)
    return 10 / np.log(10) * log_snr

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
_BUDGET, _FEWEST_DRAWS, _MOST_DRAWS = 2_000_000, 200, 200_000  # the budget is in numbers
_LOWEST_DB, _HIGHEST_DB = -150.0, 300.0
_BER_NODES = 200


def outage_probability(channel: Ergodic, rates: Floats, snr_db: float) -> float:
    """The chance that the rates lie outside the frame's region, so that some user is wrong."""
    draws = _draws_for(channel, rates)
    failed = draws.count_failed(snr_db)
    alone = _outage_alone(channel, rates, snr_db)
    any_alone = -np.expm1(np.log1p(-np.minimum(alone, 1 - 1e-16)).sum())
    sampled = failed / draws.count if failed >= _ENOUGH_DRAWS else 0.0
    return max(sampled, float(any_alone))


def individual_outage(channel: Ergodic, rates: Floats, snr_db: float) -> Floats:
    """For each user, the chance that no set with it can be decoded, the others being noise.

    Those users are the set S that maximises R(S) − C(S), since every set of the others then fits
    on top of S. Users of equal power and rate share their mean.
    """
    draws = _draws_for(channel, rates)
    asked, carried = draws.demands(snr_db)
    failures = draws.members(np.argmax(asked - carried, axis=1)).sum(axis=0)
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
    asked, carried = draws.demands(snr_db)
    weights = asked * channel.bits_per_nat / rates.sum()
    wrong = (weights * least_ber(carried / asked)).max(axis=1)
    sampled = wrong.sum() / draws.count if len(wrong) >= _ENOUGH_DRAWS else 0.0
    # The mean of a BER is the integral over p of the chance that it exceeds p.
    bers = (np.arange(_BER_NODES) + 0.5) * GUESSING_BER / _BER_NODES
    exceeded = _outage_alone(channel, rate_share(bers)[:, None] * rates, snr_db)
    alone = GUESSING_BER * exceeded.mean(axis=0)
    return max(float(sampled), float(alone @ rates / rates.sum())), alone


def snr_where(error_rate: Callable[[float], float], target: float) -> float:
    """The SNR in dB at which an error rate, given as a function of it, falls to the target."""
    if error_rate(_HIGHEST_DB) > target:
        return _HIGHEST_DB
    if error_rate(_LOWEST_DB) <= target:
        return _LOWEST_DB
    return float(brentq(lambda x: error_rate(x) - target, _LOWEST_DB, _HIGHEST_DB, xtol=1e-3))


def _outage_alone(channel: Ergodic, rates: Floats, snr_db: float) -> Floats:
    """Each user's, with no other user there. ‖h‖² is a noncentral χ²."""
    law = channel.law
    needed = np.expm1(rates / channel.bits_per_nat) / channel.powers / 10 ** (snr_db / 10)
    if not law.scattered:
        return np.where(needed > law.receive_antennas, 1.0, 0.0)
    variance = law.scattered / 2  # of each part of a gain
    fixed_power = law.receive_antennas * (1 - law.scattered)
    return chndtr(needed / variance, 2 * law.receive_antennas, fixed_power / variance)


@dataclass(frozen=True, eq=False)
class _Draws:
    """Frames' gains, from the one that needs the most SNR down, and some sets of users in each.

    `limits_db` are the draws' Shannon limits. A set asks for `asked[draw, set]` nats, and carries
    Σ log(1 + SNR·λ) over its `modes[draw, set]`. The sets are the rows of `subsets`; or, if there
    are none, set s has the users whose `ranks[draw, user]` are at most s.
    """

    limits_db: Floats
    asked: Floats
    modes: Floats
    ranks: np.ndarray
    subsets: np.ndarray | None

    @property
    def count(self) -> int:
        return len(self.limits_db)

    def count_failed(self, snr_db: float) -> int:
        return int(np.count_nonzero(self.limits_db > snr_db))

    def demands(self, snr_db: float) -> tuple[Floats, Floats]:
        """What each set asks for and what it can carry, in the draws that are in outage."""
        failed = self.count_failed(snr_db)
        carried = np.log1p(self.modes[:failed] * 10 ** (snr_db / 10)).sum(axis=-1)
        return self.asked[:failed], carried

    def members(self, chosen: np.ndarray) -> np.ndarray:
        """Marks the users of one chosen set in each of the first draws."""
        if self.subsets is not None:
            return self.subsets[chosen]
        return self.ranks[: len(chosen)] <= chosen[:, None]


def _draws_for(channel: Ergodic, rates: Floats) -> _Draws:
    nats = rates / channel.bits_per_nat
    return _draw(channel.law, channel.rails, tuple(channel.powers), tuple(nats))


@lru_cache(maxsize=4)  # each takes up to 40 MB
def _draw(law: Fading, rails: int, powers: tuple[float, ...], rates: tuple[float, ...]) -> _Draws:
    users, nats = len(powers), np.array(rates)
    dimensions = law.receive_antennas * 2 // rails
    tries_all = dimensions > 1 and users <= _MOST_USERS_FOR_ALL_SETS
    sets = 2**users - 1 if tries_all else users
    cost = users if dimensions == 1 else 2 * sets * dimensions**2
    count = int(np.clip(_BUDGET // cost, _FEWEST_DRAWS, _MOST_DRAWS))
    parts = law.draw(np.random.default_rng(0), (count, law.receive_antennas, users)).astype(float)
    gains = (parts[..., 0, :] + 1j * parts[..., 1, :]) * np.sqrt(powers)
    if rails == 1:
        gains = as_real(gains, axis=1)

    # With one dimension, the tightest set is a prefix of the users by rate over received power.
    received = (np.abs(gains) ** 2).sum(axis=1)
    order = np.argsort(-nats / received, axis=1, stable=True)
    asked, subsets = np.cumsum(nats[order], axis=1), None
    if dimensions == 1:
        modes = np.cumsum(np.take_along_axis(received, order, 1), axis=1)[..., None]
    else:
        outer = np.einsum("dik,djk->dkij", gains, gains.conj())
        if tries_all:
            subsets = np.array(list(product((0, 1), repeat=users))[1:])
            covariances = np.einsum("sk,dkij->dsij", subsets, outer)
            asked = np.tile(subsets @ nats, (count, 1))
        else:
            covariances = np.cumsum(np.take_along_axis(outer, order[..., None, None], 1), axis=1)
        modes = np.linalg.eigvalsh(covariances).clip(1e-30)
    limits_db = _least_snr_db(asked, modes).max(axis=1)
    worst_first = np.argsort(-limits_db, stable=True)
    ranks = np.argsort(order, axis=1).astype(np.int16)
    return _Draws(
        limits_db[worst_first], asked[worst_first], modes[worst_first], ranks[worst_first], subsets
    )


def _least_snr_db(asked: Floats, modes: Floats) -> Floats:
    """At which Σ log(1 + SNR·λ) is what is `asked`, by Newton's method from the strongest mode."""
    log_modes = np.log(modes)
    log_snr = asked + np.log(-np.expm1(-asked)) - log_modes[..., -1]
    if modes.shape[-1] > 1:
        for _ in range(6):
            terms = np.logaddexp(0, log_modes + log_snr[..., None])
            log_snr -= (terms.sum(axis=-1) - asked) / -np.expm1(-terms).sum(axis=-1)
    return 10 / np.log(10) * log_snr

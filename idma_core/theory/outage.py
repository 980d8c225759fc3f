"""Outage: the chance that one frame's gains leave the rates outside its capacity region.

It is estimated from seeded draws, and is never taken below the chance that some user fails even
alone, which is known in closed form and dominates at a high SNR. With several antennas and more
than five users, only the likeliest constraints are tried, so it may be a little low.
"""

from functools import lru_cache
from itertools import product

import numpy as np
from scipy.optimize import brentq
from scipy.special import chndtr

from .arrays import Floats, as_real
from .ergodic import Ergodic
from .fading import Fading

_ALL_SUBSETS, _ENOUGH_DRAWS = 5, 30


def outage_probability(channel: Ergodic, rates: Floats, snr_db: Floats) -> Floats:
    law, nats = channel.law, rates / channel.bits_per_nat
    limits = _limits_db(law, channel.rails, tuple(channel.powers), tuple(nats))
    failed = len(limits) - np.searchsorted(limits, snr_db, side="right")
    needed = np.expm1(nats) / channel.powers / 10 ** (np.asarray(snr_db)[..., None] / 10)
    if spread := law.scattered / 2:
        order = law.receive_antennas
        each = chndtr(needed / spread, 2 * order, order * (1 - law.scattered) / spread)
    else:
        each = 1.0 * (needed > law.receive_antennas)
    alone = -np.expm1(np.log1p(-np.minimum(each, 1 - 1e-16)).sum(axis=-1))
    return np.maximum(failed / len(limits) * (failed >= _ENOUGH_DRAWS), alone)


def outage_snr_db(channel: Ergodic, rates: Floats, probability: float) -> float:
    def excess(snr_db: float) -> float:
        return float(outage_probability(channel, rates, np.array(snr_db))) - probability

    return 300.0 if excess(300) > 0 else float(brentq(excess, -150, 300, xtol=1e-3))


@lru_cache(maxsize=16)
def _limits_db(
    law: Fading, rails: int, powers: tuple[float, ...], rates: tuple[float, ...]
) -> Floats:
    """Each draw's Shannon limit, ascending."""
    users, antennas, nats = len(powers), law.receive_antennas, np.array(rates)
    sets = 2**users - 1 if users <= _ALL_SUBSETS else users
    dimensions = antennas * 2 // rails
    cost = users if dimensions == 1 else 2 * sets * dimensions**2
    draws = int(np.clip(2_000_000 // cost, 200, 200_000))
    parts = law.draw(np.random.default_rng(0), (draws, antennas, users)).astype(float)
    gains = (parts[..., 0, :] + 1j * parts[..., 1, :]) * np.sqrt(powers)
    if rails == 1:
        gains = as_real(gains, axis=1)
    received = (np.abs(gains) ** 2).sum(axis=1)
    order = np.argsort(-nats / received, axis=1)
    asked = np.cumsum(nats[order], axis=1)
    if dimensions == 1:
        snr = np.expm1(asked) / np.cumsum(np.take_along_axis(received, order, 1), axis=1)
        return np.sort(10 * np.log10(snr.max(axis=1)))
    outer = np.einsum("dik,djk->dkij", gains, gains.conj())
    if users <= _ALL_SUBSETS:
        members = np.array(list(product((0, 1), repeat=users))[1:])
        spread, asked = np.einsum("sk,dkij->dsij", members, outer), members @ nats
    else:
        spread = np.cumsum(np.take_along_axis(outer, order[..., None, None], 1), axis=1)
    modes = np.log(np.linalg.eigvalsh(spread).clip(1e-30))
    log_snr = asked + np.log(-np.expm1(-asked)) - modes[..., -1]
    for _ in range(6):  # Newton's method, from above
        terms = np.logaddexp(0, modes + log_snr[..., None])
        log_snr -= (terms.sum(axis=-1) - asked) / -np.expm1(-terms).sum(axis=-1)
    return np.sort(10 / np.log(10) * log_snr.max(axis=1))

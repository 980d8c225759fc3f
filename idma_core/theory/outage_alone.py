"""The outage probability of a user who has the channel to itself.

With flat fading, its gain ‖h‖² is a noncentral χ², which gives a closed form. With multipath, it
carries the mean of log(1 + SNR·‖h‖²) over the band. That is sampled by importance: gains are drawn
from their law times exp(−x·energy) for several x, so that deep fades are as common as any others,
and each draw is weighted by its odds. The result is good to a few per cent, down to about 10⁻¹².
"""

from functools import lru_cache

import numpy as np
from scipy.special import chndtr, logsumexp

from .arrays import Floats
from .channels.ergodic import Ergodic
from .channels.fading import Fading

# The tilted laws lie this many standard deviations from the true one, as √(2·divergence).
_DEVIATIONS = np.arange(0, 8.1, 0.5)
_DRAWS_A_TILT = 2048


def outage_alone(channel: Ergodic, rates: Floats, snr_db: float) -> Floats:
    """Each user's outage probability at `rates` […, user]."""
    law, nats = channel.law, rates / channel.bits_per_nat
    snrs = channel.powers * 10 ** (snr_db / 10)
    if law.multipath:
        return _over_the_band(law, nats, snrs)
    needed_gain = np.expm1(nats) / snrs
    if not law.scattered:
        return np.where(needed_gain > law.receive_antennas, 1.0, 0.0)
    variance = law.scattered / 2  # of each part of a gain
    fixed_power = law.receive_antennas * (1 - law.scattered)
    return chndtr(needed_gain / variance, 2 * law.receive_antennas, fixed_power / variance)


def _over_the_band(law: Fading, nats: Floats, snrs: Floats) -> Floats:
    gains, weights = _weighted_gains(law)
    outage = np.empty_like(nats)
    for snr in np.unique(snrs):
        capacities = np.log1p(np.float32(snr) * gains).mean(axis=1)
        order = np.argsort(capacities, stable=True)
        own = nats[..., snrs == snr]
        outage[..., snrs == snr] = np.interp(own, capacities[order], np.cumsum(weights[order]), 0)
    return outage


@lru_cache(maxsize=4)
def _weighted_gains(law: Fading) -> tuple[np.ndarray, Floats]:
    """Seeded draws of ‖h‖² [draw, subcarrier], and their probabilities."""
    path, antennas = law.multipath, law.receive_antennas
    assert path
    subcarriers = path.sampled_subcarriers()
    variances, shapes = path._replace(direct_power=0.0).modes(subcarriers)
    # No size depends on the phase of the fixed part, so that is taken as 0.
    fixed = np.sqrt(path.direct_power) * path.responses(subcarriers)[0]
    means = shapes.conj() @ fixed / len(subcarriers)

    def log_laplace(tilts: Floats) -> Floats:
        x = tilts[:, None]
        terms = np.log1p(variances * x) + x * np.abs(means) ** 2 / (1 + variances * x)
        return -antennas * terms.sum(axis=1)

    grid = np.append(0, np.geomspace(1e-3, 1e16, 400))
    shrinking = 1 / (1 + variances * grid[:, None])
    mean_energy = antennas * (variances * shrinking + np.abs(means * shrinking) ** 2).sum(axis=1)
    tilts = np.interp(_DEVIATIONS**2 / 2, -grid * mean_energy - log_laplace(grid), grid)

    rng, by_tilt = np.random.default_rng(0), []
    for tilt in tilts:
        shrink = 1 / (1 + variances * tilt)
        white = rng.standard_normal((_DRAWS_A_TILT, antennas, len(means), 2)).view(complex)[..., 0]
        modes = means * shrink + white * np.sqrt(variances * shrink / 2)
        by_tilt.append((np.abs(modes @ shapes) ** 2).sum(axis=1))
    gains = np.vstack(by_tilt)
    weights = np.exp(-logsumexp(-gains.mean(axis=1)[:, None] * tilts - log_laplace(tilts), axis=1))
    return gains.astype(np.float32), weights / weights.sum()

"""The outage probability of a user who has the channel to itself.

With flat fading, its gain ‖h‖² is a noncentral χ², which gives a closed form. With multipath, it
carries the mean of log(1 + SNR·‖h‖²) over the band. That is sampled by importance: gains are drawn
from their law times exp(−x·energy) for several x, so that deep fades are as common as any others,
and each draw is weighted by its odds. Such an x is a tilt. The result is good to a few per cent,
down to about 10⁻¹².
"""

from functools import lru_cache

import numpy as np
from scipy.special import chndtr, logsumexp

from .arrays import Floats
from .channels.ergodic import Ergodic
from .channels.fading import Fading

# The tilted laws lie this many standard deviations from the true one, as √(2·divergence).
_DEVIATIONS = np.arange(0, 8.1, 0.5)
_DRAWS_PER_TILT = 2048


def outage_alone(channel: Ergodic, rates: Floats, snr_db: float) -> Floats:
    """Each user's outage probability at `rates` […, user]."""
    law, nats = channel.law, rates / channel.bits_per_nat
    snrs = channel.powers * 10 ** (snr_db / 10)
    if law.multipath:
        return _over_the_band(law, nats, snrs)
    needed_gain = np.expm1(nats) / snrs
    if not law.scattered:  # the share of the power that is Gaussian; the rest has a fixed size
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
        at_snr = snrs == snr
        own = nats[..., at_snr]
        outage[..., at_snr] = np.interp(own, capacities[order], np.cumsum(weights[order]), left=0)
    return outage


@lru_cache(maxsize=4)
def _weighted_gains(law: Fading) -> tuple[np.ndarray, Floats]:
    """Seeded draws of ‖h‖² [draw, subcarrier], and their probabilities."""
    multipath, antennas = law.multipath, law.receive_antennas
    assert multipath
    subcarriers = multipath.sampled_subcarriers()
    # Over the band, the scattered part is a sum of independent Gaussian modes, with these shapes.
    variances, shapes = multipath._replace(direct_power=0.0).modes(subcarriers)
    # The phase of the fixed part does not change the law of ‖h‖², so that is taken as 0.
    fixed = np.sqrt(multipath.direct_power) * multipath.responses(subcarriers)[0]
    means = shapes.conj() @ fixed / len(subcarriers)

    def log_laplace(tilts: Floats) -> Floats:
        """log E exp(−x·energy) for each tilt x, where the energy is the band's mean of ‖h‖²."""
        x = tilts[:, None]
        terms = np.log1p(variances * x) + x * np.abs(means) ** 2 / (1 + variances * x)
        return -antennas * terms.sum(axis=1)

    grid = np.append(0, np.geomspace(1e-3, 1e16, 400))
    shrinking = 1 / (1 + variances * grid[:, None])
    mean_energy = antennas * (variances * shrinking + np.abs(means * shrinking) ** 2).sum(axis=1)
    divergence = -grid * mean_energy - log_laplace(grid)
    tilts = np.interp(_DEVIATIONS**2 / 2, divergence, grid)

    rng, by_tilt = np.random.default_rng(0), []
    for tilt in tilts:
        shrink = 1 / (1 + variances * tilt)
        parts = rng.standard_normal((_DRAWS_PER_TILT, antennas, len(means), 2))
        white = parts.view(complex)[..., 0]
        modes = means * shrink + white * np.sqrt(variances * shrink / 2)
        by_tilt.append((np.abs(modes @ shapes) ** 2).sum(axis=1))
    gains = np.vstack(by_tilt)
    weights = np.exp(-logsumexp(-gains.mean(axis=1)[:, None] * tilts - log_laplace(tilts), axis=1))
    return gains.astype(np.float32), weights / weights.sum()

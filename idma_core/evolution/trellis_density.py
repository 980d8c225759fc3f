"""Convolutional codes in density evolution.

A trellis has no closed form for its output, so BCJR is run once on seeded Gaussian LLRs at a range
of SNRs. A group's summed copies then count as the Gaussian LLR of equal entropy. That is exact for
one user, and close for the mixtures that interference leaves. The state has each group's last ESE
output. Cost: about half a second for each code, cached; its MSEs are good to about 0.003.
"""

from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from scipy.special import ndtr

from ..codes.kinds.convolutional import Convolutional
from ..kernels.bcjr import arrange_trellis, run_bcjr
from ..kernels.jit import entry
from ..theory.arrays import Floats
from ..theory.mmse import entropy_inverse
from .llr_grid import BHATTACHARYYA, POINTS, STEP
from .spectrum import to_densities, to_spectra, transform

_SNRS, _STEPS, _FEWEST_STEPS = 56, 2**17, 2**15
_TOP = 45.0  # the free distance times the highest SNR, where the BER is about 1e-11
_SAMPLED_BER = 2e-3  # below which the sample has too few error events


class Transfer(NamedTuple):
    """At each ascending input `snr`: the code bits' extrinsic spectrum, and the message's BER."""

    snr: Floats
    spectra: Floats
    ber: Floats

    def spectrum_at(self, snr: float) -> Floats:
        place = np.interp(snr, self.snr, np.arange(len(self.snr)))
        i = min(int(place), len(self.snr) - 2)
        return self.spectra[i] + (place - i) * (self.spectra[i + 1] - self.spectra[i])

    def ber_at(self, snr: Floats) -> Floats:
        return np.exp(np.interp(snr, self.snr, np.log(self.ber)))


@lru_cache(maxsize=16)
def transfer(code: Convolutional) -> Transfer:
    steps = max(_STEPS >> max(code.constraint_length - 5, 0), _FEWEST_STEPS)
    trellis, coded = arrange_trellis(code.taps, steps), steps * len(code.taps)
    snr = _TOP / code.free_distance * np.linspace(0, 1, _SNRS) ** 2
    noise = np.random.default_rng(0).standard_normal(coded, np.float32)
    noise = (noise - noise.mean()) / noise.std()
    ratios, out = np.ones((2, trellis.places), np.float32)
    scratch = np.empty(trellis.scratch, np.float32)
    densities, ber = np.zeros((_SNRS, POINTS + 1)), np.empty(_SNRS)
    for i, rho in enumerate(snr.tolist()):
        ratios[:coded] = np.exp((2 * rho + 2 * rho**0.5 * noise).clip(-27, 27))
        run_bcjr(trellis.shape, trellis.sources, trellis.targets, ratios, out, scratch)
        _count_magnitudes(np.abs(np.log(out[:coded])), out[:coded], densities[i])
        ber[i] = np.mean(np.minimum(out[coded:-1], 1) / (1 + out[coded:-1]), dtype=float)
    spectrum = code.error_spectrum()
    bound = ndtr(-np.sqrt(np.outer(snr, np.arange(len(spectrum))))) @ spectrum
    # Past the sample's reach, the BER closes in on the bound, which is tight in the limit.
    last = np.flatnonzero(ber > _SAMPLED_BER)[-1]
    slack = min(ber[last] / bound[last], 1) ** np.sqrt(bound[last:] / bound[last])
    ber = np.minimum.accumulate(np.append(ber[:last], bound[last:] * slack))
    return Transfer(snr, to_spectra(densities / coded), ber)


@entry
def _count_magnitudes(magnitudes: np.ndarray, ratios: np.ndarray, counts: Floats) -> None:
    """`llr_grid.split`, compiled."""
    for n in range(len(ratios)):
        below = min(int(magnitudes[n] / STEP), POINTS - 1)
        lower = BHATTACHARYYA[below + 1] if below < POINTS - 1 else 0.0
        own = 2 * np.sqrt(np.float64(ratios[n])) / (1.0 + ratios[n])
        share = min(max((own - lower) / (BHATTACHARYYA[below] - lower), 0.0), 1.0)
        counts[below] += share
        counts[below + 1] += 1 - share


class TrellisDensities:
    def __init__(self, codes: Sequence[Convolutional], repeats: Sequence[int]) -> None:
        self._transfers, self._repeats = list(map(transfer, codes)), np.array(repeats)[:, None]
        self.rows = len(codes)

    def feed_back(self, state: Floats) -> Floats:
        channel = to_spectra(state)
        others = channel ** (self._repeats - 1)
        snr = entropy_inverse((others * channel @ transform().entropy).clip(0, 1))
        return others * [own.spectrum_at(x) for own, x in zip(self._transfers, snr, strict=True)]

    def take(self, channel: Floats, state: Floats) -> Floats:
        """Error events are rare and long, so the Bhattacharyya parameter decides the BER."""
        state[:] = to_densities(channel)
        snr = -2 * self._repeats[:, 0] * np.log(channel[:, 0].clip(1e-300, 1))
        return np.array([own.ber_at(x) for own, x in zip(self._transfers, snr, strict=True)])

    def by_group(self, state: Floats) -> Floats:
        return state

"""Convolutional codes in density evolution.

A trellis has no closed form for its output, so BCJR is run once on seeded Gaussian LLRs at a range
of SNRs. A group's summed copies then count as the Gaussian LLR of equal entropy. That is exact for
one user, and close for the mixtures that interference leaves. The state has each group's last ESE
output. Cost: about half a second for each code, cached; its MSEs are good to about 0.003.

A group is the layers that fare alike, and a bit's copies are its repetitions. A density holds the
masses of an LLR's magnitude on a grid. Its spectrum is a Fourier transform in which adding LLRs is
a product, and whose first entry is the Bhattacharyya parameter.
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

# The size of the measurement, chosen by trial.
_SNR_COUNT = 56
_MOST_STEPS, _FEWEST_STEPS = 2**17, 2**15
_LONGEST_AT_MOST_STEPS = 5  # a constraint length; each further unit halves the trellis steps
_LARGEST_LLR = 27  # just within the range of BCJR's probabilities, which ends at 2^−40
_SNR_REACH = 45.0  # the free distance times the highest SNR, where the BER is about 1e-11
_SAMPLED_BER = 2e-3  # below which the sample has too few error events


class Transfer(NamedTuple):
    """At each ascending input `snr`: the code bits' extrinsic spectrum, and the message's BER."""

    snr: Floats
    spectra: Floats
    ber: Floats

    def spectrum_at(self, snr: float) -> Floats:
        """The extrinsic spectrum at this input SNR, by linear interpolation."""
        place = np.interp(snr, self.snr, np.arange(len(self.snr)))
        below = min(int(place), len(self.snr) - 2)
        return self.spectra[below] + (place - below) * (
            self.spectra[below + 1] - self.spectra[below]
        )

    def ber_at(self, snr: Floats) -> Floats:
        """The BER at each input SNR, by interpolating its logarithm."""
        return np.exp(np.interp(snr, self.snr, np.log(self.ber)))


@lru_cache(maxsize=16)
def transfer(code: Convolutional) -> Transfer:
    """Measure the code's decoder on the all-zero codeword, with the same noise at every SNR."""
    halvings = max(code.constraint_length - _LONGEST_AT_MOST_STEPS, 0)
    steps = max(_MOST_STEPS >> halvings, _FEWEST_STEPS)
    trellis = arrange_trellis(code.taps, steps)
    code_bits = steps * len(code.taps)
    snrs = _SNR_REACH / code.free_distance * np.linspace(0, 1, _SNR_COUNT) ** 2
    noise = np.random.default_rng(0).standard_normal(code_bits, np.float32)
    noise = (noise - noise.mean()) / noise.std()
    # Likelihood ratios of the code bits, then of the message, and last of a place for padding.
    inputs, outputs = np.ones((2, trellis.places), np.float32)
    extrinsic, message = outputs[:code_bits], outputs[code_bits:-1]
    scratch = np.empty(trellis.scratch, np.float32)
    counts = np.zeros((_SNR_COUNT, POINTS + 1))
    ber = np.empty(_SNR_COUNT)
    for i, snr in enumerate(snrs.tolist()):
        llr = 2 * snr + 2 * snr**0.5 * noise
        inputs[:code_bits] = np.exp(llr.clip(-_LARGEST_LLR, _LARGEST_LLR))
        run_bcjr(trellis.shape, trellis.sources, trellis.targets, inputs, outputs, scratch)
        _count_magnitudes(np.abs(np.log(extrinsic)), extrinsic, counts[i])
        ber[i] = np.mean(np.minimum(message, 1) / (1 + message), dtype=float)
    return Transfer(snrs, to_spectra(counts / code_bits), _with_union_bound(code, snrs, ber))


def _with_union_bound(code: Convolutional, snrs: Floats, sampled_ber: Floats) -> Floats:
    """The sampled BER down to `_SAMPLED_BER`, and from there a curve that nears the union bound."""
    errors_by_distance = code.error_spectrum()
    distances = np.arange(len(errors_by_distance))
    bound = ndtr(-np.sqrt(np.outer(snrs, distances))) @ errors_by_distance
    last = np.flatnonzero(sampled_ber > _SAMPLED_BER)[-1]
    share_of_bound = min(sampled_ber[last] / bound[last], 1) ** np.sqrt(bound[last:] / bound[last])
    return np.minimum.accumulate(np.append(sampled_ber[:last], bound[last:] * share_of_bound))


@entry
def _count_magnitudes(magnitudes: np.ndarray, ratios: np.ndarray, counts: Floats) -> None:
    """Add LLRs L to the histogram `counts` of the grid, given as `magnitudes` |L| and `ratios` e^L.

    Each is split between two points so as to keep its Bhattacharyya parameter sech(L/2). The last
    count is at infinity. tests/evolution/test_kernels.py checks this against `llr_grid.split`.
    """
    for n in range(len(ratios)):
        below = min(int(magnitudes[n] / STEP), POINTS - 1)
        at_point_above = BHATTACHARYYA[below + 1] if below < POINTS - 1 else 0.0
        bhattacharyya = 2 * np.sqrt(np.float64(ratios[n])) / (1.0 + ratios[n])
        share = (bhattacharyya - at_point_above) / (BHATTACHARYYA[below] - at_point_above)
        share = min(max(share, 0.0), 1.0)
        counts[below] += share
        counts[below + 1] += 1 - share


class TrellisDensities:
    """The decoders of all groups with a convolutional code."""

    def __init__(self, codes: Sequence[Convolutional], repeats: Sequence[int]) -> None:
        self._transfers = [transfer(code) for code in codes]
        self._repeats = np.array(repeats)[:, None]
        self.rows = len(codes)

    def feed_back(self, state: Floats) -> Floats:
        """The spectrum that each group sends to the ESE: of the decoder and the other copies."""
        one_copy = to_spectra(state)
        other_copies = one_copy ** (self._repeats - 1)
        snrs = entropy_inverse((other_copies * one_copy @ transform().entropy).clip(0, 1))
        pairs = zip(self._transfers, snrs, strict=True)
        return other_copies * [decoder.spectrum_at(snr) for decoder, snr in pairs]

    def take(self, ese_spectra: Floats, state: Floats) -> Floats:
        """Write the next `state` from the ESE's spectra, and return each group's BER.

        Error events are rare and long, so the Bhattacharyya parameter decides the BER.
        """
        state[:] = to_densities(ese_spectra)
        bhattacharyya = ese_spectra[:, 0].clip(1e-300, 1)
        snrs = -2 * self._repeats[:, 0] * np.log(bhattacharyya)
        pairs = zip(self._transfers, snrs, strict=True)
        return np.array([decoder.ber_at(snr) for decoder, snr in pairs])

    def by_group(self, state: Floats) -> Floats:
        """Each group's last density from the ESE."""
        return state

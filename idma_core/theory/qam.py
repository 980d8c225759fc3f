"""The entropy left in the bits of Gray-mapped QAM, when each is demapped by itself (BICM)."""

from functools import cache

import numpy as np
from scipy.special import logsumexp

from .arrays import Floats
from .mmse import entropy

# The table's SNRs, from −40 to 50 dB, and its Gauss-Hermite rule. The counts are chosen by trial.
_LOG_SNR = np.linspace(np.log(1e-4), np.log(1e5), 160)
_NOISE_NODES = 40


def qam_entropy(bits: int, snr: Floats) -> Floats:
    """The mean entropy of one of the `bits` in a real dimension, at the SNR of the whole symbol."""
    if bits == 1:
        return entropy(snr)
    return np.exp(np.interp(np.log(snr), _LOG_SNR, _table(bits)))


@cache
def _table(bits: int) -> Floats:
    """The log of a bit's mean entropy at each `_LOG_SNR`, for PAM of 2^bits levels."""
    index = np.arange(2**bits)
    levels = (2 * index - index[-1]) / np.sqrt((4**bits - 1) / 3)  # of unit power
    gray_code = index ^ (index >> 1)
    labels = (gray_code[:, None] >> np.arange(bits)) & 1
    same_bit = labels[:, None] == labels  # [sent, other, bit]
    noise, weights = np.polynomial.hermite_e.hermegauss(_NOISE_NODES)
    # These three are [SNR, noise, sent, other].
    distances = np.exp(_LOG_SNR / 2)[:, None, None, None] * (levels[:, None] - levels)
    log_likelihoods = -((distances + noise[:, None, None]) ** 2) / 2
    posteriors = np.exp(log_likelihoods - logsumexp(log_likelihoods, axis=-1, keepdims=True))
    posterior_of_sent_bit = np.einsum("xnso,sob->xnsb", posteriors, same_bit)
    entropy_by_noise = -np.log2(posterior_of_sent_bit).mean(axis=(2, 3))
    return np.log((entropy_by_noise @ weights / weights.sum()).clip(1e-15))

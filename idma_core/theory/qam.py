"""What the bits of Gray-mapped QAM are left in doubt, when each is decoded by itself (BICM)."""

from functools import cache

import numpy as np
from scipy.special import logsumexp

from .arrays import Floats
from .mmse import entropy

_LOG_SNR = np.linspace(np.log(1e-4), np.log(1e5), 160)


def qam_entropy(bits: int, snr: Floats) -> Floats:
    """The mean entropy of one of the `bits` of a rail, at the SNR of the whole symbol."""
    if bits == 1:
        return entropy(snr)
    return np.exp(np.interp(np.log(snr), _LOG_SNR, _table(bits)))


@cache
def _table(bits: int) -> Floats:
    index = np.arange(2**bits)
    points = (2 * index - index[-1]) / np.sqrt((4**bits - 1) / 3)
    labels = (index ^ index >> 1)[:, None] >> np.arange(bits) & 1
    same = labels[:, None] == labels  # [sent, other, bit]
    noise, weights = np.polynomial.hermite_e.hermegauss(40)
    apart = np.exp(_LOG_SNR / 2)[:, None, None, None] * (points[:, None] - points)
    fits = -((apart + noise[:, None, None]) ** 2) / 2
    likely = np.exp(fits - logsumexp(fits, axis=-1, keepdims=True))
    doubt = -np.log2(np.einsum("xnso,sob->xnsb", likely, same)).mean(axis=(2, 3))
    return np.log((doubt @ weights / weights.sum()).clip(1e-15))

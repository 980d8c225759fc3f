"""The rates that a path gives each user, in bits per channel use."""

from collections.abc import Sequence

import numpy as np

from .arrays import Floats
from .channels.channel import Channel
from .mmse import information, mmse, mmse_inverse

_FINE, _COARSE = (np.polynomial.legendre.leggauss(nodes) for nodes in (40, 4))
_NEGLIGIBLE_BEYOND = 60.0  # f_Q(60) is about 1e-14


def gaussian_rates(channel: Channel, path: Floats) -> Floats:
    """(18): with Gaussian symbols. They sum to the sum capacity along every path."""
    return channel.segment_rates(path[:-1], path[1:]).sum(axis=0)


def constellation_rates(channel: Channel, path: Floats) -> Floats:
    """(9): with QPSK or BPSK symbols, R_k = L_k ∫ f_Q(ρ + f_Q⁻¹(v_k)) dρ from ρ = 0.

    Where v_k stands still the integral is a difference of J. Elsewhere it is taken by
    Gauss-Legendre quadrature in log ρ, using that 1/ρ and v_k are both linear along a piece.
    Under fading it is the mean over the levels of ρ.
    """
    path = channel.pieces(path)
    snr, weights = channel.snr_levels(path)
    path = np.broadcast_to(path[..., None], snr.shape)
    low, high, start, end = snr[:-1], snr[1:], path[:-1], path[1:]
    bits, still = np.zeros_like(low), start == end
    prior = mmse_inverse(start[still])
    bits[still] = information(high[still] + prior) - information(low[still] + prior)
    sloped = (start > end) & (high > low) & (low < _NEGLIGIBLE_BEYOND)
    short = (high < 1.05 * low) & (end > 0.9 * start)  # four nodes then give ten digits
    short |= len(weights) > 1  # a fading path comes in short pieces
    for among, rule in ((sloped & short, _COARSE), (sloped & ~short, _FINE)):
        if among.any():
            bits[among] = _sloped_area(low[among], high[among], start[among], end[among], rule)
    return channel.code_bits * ((information(snr[0]) + bits.sum(axis=0)) @ weights)


def _sloped_area(
    low: Floats, high: Floats, start: Floats, end: Floats, rule: Sequence[Floats]
) -> Floats:
    """Bits per rail on segments where ρ goes from `low` to `high`, and v from `start` to `end`."""
    span = np.log(np.minimum(high, _NEGLIGIBLE_BEYOND) / low)
    growth = span * ((rule[0] + 1) / 2)[:, None]
    done = np.expm1(-growth) / np.minimum(low / high - 1, -1e-300)
    v = np.clip(start + (end - start) * done, end, start)
    snr = low * np.exp(growth)
    return rule[1] @ (mmse(snr + mmse_inverse(v)) * snr) * span / (4 * np.log(2))

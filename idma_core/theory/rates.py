"""The rates that a path gives each user, in bits per channel use.

A path [vertex, user] is the route on which the users' MSEs fall from 1 to 0. Its pieces are its
segments, cut so short that 1/ρ is linear along each. A rail is one real dimension of a symbol.

ρ is the SNR that the ESE gives a user, v the MSE that its decoder feeds back, and L its layers. f_Q
and J are the MMSE and the information of a binary input. Equations are from Wang et al. (2020).
"""

from collections.abc import Sequence

import numpy as np
from scipy.special import exprel

from .arrays import Floats
from .channels.channel import Channel
from .mmse import information, mmse, mmse_inverse

_FINE_RULE = np.polynomial.legendre.leggauss(40)
_COARSE_RULE = np.polynomial.legendre.leggauss(4)
# Where ρ grows and v falls by less than these factors, the coarse rule gives ten digits.
_SHORT_SNR_GROWTH, _SHORT_MSE_FALL = 1.05, 0.9
_NEGLIGIBLE_BEYOND = 60.0  # f_Q(60) is about 1e-14


def gaussian_rates(channel: Channel, path: Floats) -> Floats:
    """Each user's rate with Gaussian symbols, (18). Along every path they sum to the capacity."""
    return channel.segment_rates(path[:-1], path[1:]).sum(axis=0)


def constellation_rates(channel: Channel, path: Floats) -> Floats:
    """Each user's rate with QPSK or BPSK, (9): R_k = L_k ∫ f_Q(ρ + f_Q⁻¹(v_k)) dρ from ρ = 0.

    Where v_k stands still the integral is a difference of J. Elsewhere it is taken by
    Gauss-Legendre quadrature in log ρ, using that 1/ρ and v_k are both linear along a piece.
    Under fading it is the mean over the levels that ρ may take.
    """
    vertices, path = path, channel.pieces(path)
    snr, level_weights = channel.snr_levels(path)
    mse = np.broadcast_to(path[..., None], snr.shape)
    snr_start, snr_end = snr[:-1], snr[1:]  # [piece, user, level]
    mse_start, mse_end = mse[:-1], mse[1:]
    bits = np.zeros_like(snr_start)

    flat = mse_start == mse_end
    prior_snr = mmse_inverse(mse_start[flat])
    bits[flat] = information(snr_end[flat] + prior_snr) - information(snr_start[flat] + prior_snr)

    sloped = (mse_start > mse_end) & (snr_end > snr_start) & (snr_start < _NEGLIGIBLE_BEYOND)
    short = (snr_end < _SHORT_SNR_GROWTH * snr_start) & (mse_end > _SHORT_MSE_FALL * mse_start)
    if len(level_weights) > 1:  # a fading path comes in short pieces
        short[:] = True
    for pieces, rule in ((sloped & short, _COARSE_RULE), (sloped & ~short, _FINE_RULE)):
        if pieces.any():
            bits[pieces] = _sloped_area(
                snr_start[pieces], snr_end[pieces], mse_start[pieces], mse_end[pieces], rule
            )
    rates = channel.code_bits * ((information(snr[0]) + bits.sum(axis=0)) @ level_weights)
    if len(level_weights) == 1:
        return rates
    # The levels rest on few draws. Their error in the Gaussian rates, which are known better, is
    # taken out as a control variate, as far as a rate is still free to grow with the SNR.
    from_levels = channel.layers * channel.bits_per_nat * (_gaussian_nats(snr, mse) @ level_weights)
    error = from_levels - gaussian_rates(channel, vertices)
    return rates - error * (1 - rates / channel.code_bits) * rates / from_levels


def _gaussian_nats(snr: Floats, mse: Floats) -> Floats:
    """∫ dv/(1/ρ + v) along the pieces, on each of which 1/ρ + v is linear, as [user, level]."""
    denominator = 1 / snr + mse
    log_mean = denominator[1:] * exprel(np.log(denominator[:-1] / denominator[1:]))
    return ((mse[:-1] - mse[1:]) / log_mean).sum(axis=0)


def _sloped_area(
    snr_start: Floats, snr_end: Floats, mse_start: Floats, mse_end: Floats, rule: Sequence[Floats]
) -> Floats:
    """The bits per rail gained on each piece, by a Gauss-Legendre `rule` in log ρ."""
    nodes, weights = rule
    log_span = np.log(np.minimum(snr_end, _NEGLIGIBLE_BEYOND) / snr_start)
    log_growth = log_span * ((nodes + 1) / 2)[:, None]
    progress = np.expm1(-log_growth) / np.minimum(snr_start / snr_end - 1, -1e-300)  # in 1/ρ
    mse = np.clip(mse_start + (mse_end - mse_start) * progress, mse_end, mse_start)
    snr = snr_start * np.exp(log_growth)
    return weights @ (mmse(snr + mmse_inverse(mse)) * snr) * log_span / (4 * np.log(2))

"""The J function and the MMSE f_Q of a binary input, with their inverses.

Both describe one bit seen through a Gaussian LLR of mean 2ρ and variance 4ρ, so everything here
takes the SNR ρ. The usual J(σ) is `information(σ²/4)`, and f_Q is eq. (10) of Wang et al. (2020).

Both tails matter, so a quantity p is tabulated as log(−log p) against log ρ. That is nearly a
straight line, and keeps p accurate near 0 and 1 − p accurate near 1. Relative error is below
1e-6 in both. Past `MAX_SNR`, where p is under 1e-100, results stay at their last value.
"""

from collections.abc import Callable
from functools import cache

import numpy as np
from numpy.typing import ArrayLike
from scipy.interpolate import CubicSpline

from .arrays import Floats

MIN_SNR = 1e-9
MAX_SNR = 500.0
_LOG_SNR = np.linspace(np.log(MIN_SNR), np.log(MAX_SNR), 40_000)
# The quadrature behind the tables, chosen by trial.
_INTEGRATED_SNRS = 700
_STEPS_A_SIDE = 300
_LARGEST_LLR = 90.0


def mmse(snr: ArrayLike) -> Floats:
    """f_Q(ρ): the mean-square error of the soft symbol tanh(LLR/2)."""
    return np.exp(-_look_up(mmse_table(), snr))


def mmse_inverse(error: ArrayLike) -> Floats:
    """The ρ at which f_Q is `error`."""
    with np.errstate(divide="ignore"):
        return _inverse_look_up(mmse_table(), -np.log(error))


def entropy(snr: ArrayLike) -> Floats:
    """1 − J(2√ρ): the bit's remaining uncertainty, in bits."""
    return np.exp(-_look_up(entropy_table(), snr))


def entropy_inverse(bits: ArrayLike) -> Floats:
    """The ρ at which `entropy` is `bits`."""
    with np.errstate(divide="ignore"):
        return _inverse_look_up(entropy_table(), -np.log(bits))


def information(snr: ArrayLike) -> Floats:
    """J(2√ρ): the mutual information between the bit and its LLR, in bits."""
    return -np.expm1(-_look_up(entropy_table(), snr))


def information_inverse(bits: ArrayLike) -> Floats:
    """The ρ at which `information` is `bits`."""
    with np.errstate(divide="ignore"):
        return _inverse_look_up(entropy_table(), -np.log1p(-np.minimum(bits, 1.0)))


def _look_up(table: Floats, snr: ArrayLike) -> Floats:
    """−log p at `snr`, for the p that `table` holds. Below the table it is proportional to ρ."""
    in_table = np.maximum(snr, MIN_SNR)
    share_of_first = np.minimum(snr, MIN_SNR) / MIN_SNR
    return np.exp(np.interp(np.log(in_table), _LOG_SNR, table)) * share_of_first


def _inverse_look_up(table: Floats, exponent: Floats) -> Floats:
    """The SNR at which −log p is `exponent`, which inverts `_look_up`."""
    in_table = np.clip(exponent, np.exp(table[0]), None)
    snr = np.exp(np.interp(np.log(in_table), table, _LOG_SNR))
    return snr * np.clip(exponent / np.exp(table[0]), 0, 1)


@cache
def mmse_table() -> Floats:
    """log(−log f_Q) on the grid of `entropy_table`."""
    return _tabulate(lambda llr: np.cosh(llr / 2) ** -2.0)


@cache
def entropy_table() -> Floats:
    """log(−log entropy) on an even grid of log ρ from `MIN_SNR` to `MAX_SNR`."""

    def binary_entropy(llr: Floats) -> Floats:
        return (np.log1p(np.exp(-llr)) + llr / (1 + np.exp(llr))) / np.log(2)

    return _tabulate(binary_entropy)


def _tabulate(of_magnitude: Callable[[Floats], Floats]) -> Floats:
    """log(−log E[h(|LLR|)]) on `_LOG_SNR`, for the function h that is given.

    The mean is taken at fewer SNRs by the trapezoid rule, which converges geometrically here, and
    a spline fills in the rest.
    """
    log_snr = np.linspace(_LOG_SNR[0], _LOG_SNR[-1], _INTEGRATED_SNRS)
    snr = np.exp(log_snr)[:, None]
    reach = np.minimum(2 * snr + 24 * np.sqrt(snr), _LARGEST_LLR)  # the mean, and 12 deviations
    llr = reach * np.linspace(-1, 1, 2 * _STEPS_A_SIDE + 1)
    density = np.exp(-((llr - 2 * snr) ** 2) / (8 * snr)) / np.sqrt(8 * np.pi * snr)
    weight = density * (reach / _STEPS_A_SIDE)
    value = of_magnitude(np.abs(llr))
    mean = (weight * value).sum(axis=1)
    complement = (weight * (1 - value)).sum(axis=1)
    # The smaller of the mean and its complement is the more accurate. The cap only keeps the
    # unused branch finite.
    exponent = np.where(mean < 0.5, -np.log(mean), -np.log1p(-np.minimum(complement, 0.6)))
    return CubicSpline(log_snr, np.log(exponent))(_LOG_SNR)

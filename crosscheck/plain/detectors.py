"""The LLRs [frame, use, column] of real symbols ±1, from y = Σ column·symbol + noise.

`columns` are [frame, use, column, dimension], `received` [frame, use, dimension], the symbols'
`means` [frame, use, column], and the variances of the `noise` [frame, use].
"""

from itertools import product

import numpy as np
from scipy.special import logsumexp

_LARGEST_LLR = 40.0
_SURE = 1 - 1e-7  # the largest mean that a prior is taken from


def ese_llrs(
    columns: np.ndarray, received: np.ndarray, means: np.ndarray, noise: np.ndarray, is_lmmse: bool
) -> np.ndarray:
    """The ESE: the other symbols are cancelled softly, and the rest is taken as Gaussian.

    A filter w gives the LLR 2(wᵀg)(wᵀr)/(wᵀRw), where r and R are the residual and its covariance
    without the symbol's own mean and variance. w is R⁻¹g, or for QPSK at one antenna, g itself.
    """
    variances = 1 - means**2
    residual = received - np.einsum("fucd,fuc->fud", columns, means)
    covariance = (columns * variances[..., None]).swapaxes(2, 3) @ columns
    covariance += noise[..., None, None] * np.eye(columns.shape[3])
    filters = columns @ np.linalg.inv(covariance) if is_lmmse else columns
    gain = (filters * columns).sum(axis=3)
    sample = (filters * residual[:, :, None]).sum(axis=3) + gain * means
    disturbance = (filters @ covariance * filters).sum(axis=3) - gain**2 * variances
    return (2 * gain * sample / np.maximum(disturbance, 1e-300)).clip(-_LARGEST_LLR, _LARGEST_LLR)


def map_llrs(
    columns: np.ndarray, received: np.ndarray, means: np.ndarray, noise: np.ndarray
) -> np.ndarray:
    """The exact rule: a sum over all patterns of signs, less the symbol's own prior."""
    signs = np.array(list(product((1.0, -1.0), repeat=columns.shape[2])))
    priors = 2 * np.arctanh(means.clip(-_SURE, _SURE))
    llrs = np.empty_like(means)
    for frame in range(len(columns)):
        distances = ((received[frame, :, None] - signs @ columns[frame]) ** 2).sum(axis=2)
        metrics = priors[frame] @ signs.T / 2 - distances / (2 * noise[frame, :, None])
        weights = np.exp(metrics - logsumexp(metrics, axis=1, keepdims=True)) + 1e-300
        llrs[frame] = np.log(weights @ (signs > 0)) - np.log(weights @ (signs < 0))
    return (llrs - priors).clip(-_LARGEST_LLR, _LARGEST_LLR)

"""The elementary signal estimator (ESE) for one receive antenna.

Each real sample is y = Σ aₖxₖ + noise, with xₖ = +1 for code bit 0 and −1 for code bit 1. The
gain aₖ carries the layer's amplitude and the sign of its scrambler. From the decoders' extrinsic
ratios come each symbol's mean mₖ and variance vₖ, and layer k gets

    LLR = 2aₖ (y − Σ_{j≠k} aⱼmⱼ) / (σ² + Σ_{j≠k} aⱼ²vⱼ).

The sums over all layers are formed once and each layer takes its own term out again, so the cost
for a layer does not depend on how many there are.
"""

import math

import numpy as np
from numba import njit

from ..kernels.lanes import (
    KERNEL,
    WIDTH,
    Lanes,
    gather,
    ldexp,
    load,
    maximum,
    minimum,
    nearest_integer,
    splat,
    store,
    stream,
)
from .decoder import CHANNEL_BITS

_LN2 = math.log(2)
# The Taylor series of 2^x.
_C1, _C2, _C3, _C4, _C5, _C6 = (_LN2**k / math.factorial(k) for k in range(1, 7))


@njit(**KERNEL, forceinline=True)
def _power_of_two(bits: Lanes) -> Lanes:
    """2^bits, saturated, to a relative error of 3e-7."""
    bits = minimum(maximum(bits, -CHANNEL_BITS), CHANNEL_BITS)
    whole = nearest_integer(bits)
    x = bits - whole
    square = x * x
    tail = (_C4 + x * _C5) + square * _C6
    return ldexp((1 + x * _C1) + square * ((_C2 + x * _C3) + square * tail), whole)


@njit(**KERNEL)
def start_sums(received: np.ndarray, residual: np.ndarray, variance: np.ndarray) -> None:
    """The sums y − Σ aⱼmⱼ and Σ aⱼ²vⱼ over no layer."""
    for symbol in range(0, len(received), WIDTH):
        store(residual, symbol, stream(received, symbol))
        store(variance, symbol, splat(0))


@njit(**KERNEL)
def cancel_layer(
    extrinsics: np.ndarray,
    places: np.ndarray,
    gains: np.ndarray,
    means: np.ndarray,
    residual: np.ndarray,
    variance: np.ndarray,
) -> None:
    """Interleave a decoder's ratios into the `means` a·m, and enter the layer in the sums."""
    for symbol in range(0, len(gains), WIDTH):
        extrinsic, gain = gather(extrinsics, places, symbol), stream(gains, symbol)
        mean = (extrinsic - 1) / (extrinsic + 1) * gain
        store(means, symbol, mean)
        store(residual, symbol, stream(residual, symbol) - mean)
        store(variance, symbol, stream(variance, symbol) + (gain - mean) * (gain + mean))


@njit(**KERNEL)
def enter_layer(
    gains: np.ndarray, means: np.ndarray, residual: np.ndarray, variance: np.ndarray, sign: float
) -> None:
    """Enter a layer's present `means` in the sums, or with a `sign` of −1 take them out."""
    for symbol in range(0, len(gains), WIDTH):
        mean, gain = stream(means, symbol), stream(gains, symbol)
        store(residual, symbol, stream(residual, symbol) - sign * mean)
        store(variance, symbol, stream(variance, symbol) + sign * (gain - mean) * (gain + mean))


@njit(**KERNEL)
def estimate_layer(
    gains: np.ndarray,
    means: np.ndarray,
    residual: np.ndarray,
    variance: np.ndarray,
    noise: float,
    channel: np.ndarray,
) -> None:
    """Write the likelihood ratio of each of a layer's symbols to `channel`."""
    for symbol in range(0, len(gains), WIDTH):
        mean, gain = stream(means, symbol), stream(gains, symbol)
        disturbance = maximum(stream(variance, symbol) - (gain - mean) * (gain + mean), 0) + noise
        store(channel, symbol, (2 / _LN2) * gain * (stream(residual, symbol) + mean) / disturbance)
    # Two short loops overlap their steps better than one long one.
    for symbol in range(0, len(gains), WIDTH):
        store(channel, symbol, _power_of_two(load(channel, symbol)))

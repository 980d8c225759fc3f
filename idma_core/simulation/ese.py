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

from .decoder import CHANNEL_BITS
from .lanes import (
    KERNEL,
    WIDTH,
    Lanes,
    gather,
    ldexp,
    load,
    maximum,
    minimum,
    nearest_integer,
    store,
)

_LN2 = math.log(2)


@njit(**KERNEL, forceinline=True)
def _soft_symbol(extrinsic: Lanes, gain: Lanes) -> tuple[Lanes, Lanes]:
    """The mean and variance of a·x."""
    scale = gain / (extrinsic + 1)
    return (extrinsic - 1) * scale, (4 * extrinsic * scale) * scale


@njit(**KERNEL, forceinline=True)
def _ratio(llr: Lanes) -> Lanes:
    """exp(LLR), saturated. The Taylor series on |x| ≤ ln(2)/2 errs by under 2e-7."""
    bits = minimum(maximum(llr * (1 / _LN2), -CHANNEL_BITS), CHANNEL_BITS)
    whole = nearest_integer(bits)
    x = (bits - whole) * _LN2
    square = x * x
    tail = (1 / 24 + x * (1 / 120)) + square * (1 / 720)
    return ldexp(1 + (x + square * ((1 / 2 + x * (1 / 6)) + square * tail)), whole)


@njit(**KERNEL)
def cancel_layer(
    decoded: np.ndarray,
    interleaver: np.ndarray,
    gains: np.ndarray,
    extrinsics: np.ndarray,
    residual: np.ndarray,
    variance: np.ndarray,
) -> None:
    """Interleave a decoder's output into `extrinsics`, and enter its soft symbols in the sums."""
    for symbol in range(0, len(gains), WIDTH):
        extrinsic = gather(decoded, interleaver, symbol)
        store(extrinsics, symbol, extrinsic)
        mean, spread = _soft_symbol(extrinsic, load(gains, symbol))
        store(residual, symbol, load(residual, symbol) - mean)
        store(variance, symbol, load(variance, symbol) + spread)


@njit(**KERNEL)
def estimate_layer(
    gains: np.ndarray,
    extrinsics: np.ndarray,
    residual: np.ndarray,
    variance: np.ndarray,
    noise: float,
    channel: np.ndarray,
) -> None:
    """Write the likelihood ratio of each of a layer's symbols to `channel`."""
    for symbol in range(0, len(gains), WIDTH):
        gain = load(gains, symbol)
        mean, spread = _soft_symbol(load(extrinsics, symbol), gain)
        disturbance = maximum(load(variance, symbol) - spread, 0) + noise
        store(channel, symbol, _ratio(2 * gain * (load(residual, symbol) + mean) / disturbance))

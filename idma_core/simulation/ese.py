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

from ..kernels.jit import inlined, kernel
from ..kernels.lanes import (
    WIDTH,
    Lanes,
    gather,
    load,
    maximum,
    minimum,
    splat,
    store,
    stream,
)
from ..kernels.powers import power_of_two
from .decoder import CHANNEL_BITS

_LN2 = math.log(2)


@inlined
def _channel_ratio(bits: Lanes) -> Lanes:
    return power_of_two(_clipped(bits))


@inlined
def _clipped(bits: Lanes) -> Lanes:
    return minimum(maximum(bits, -CHANNEL_BITS), CHANNEL_BITS)


@kernel
def start_sums(received: np.ndarray, residual: np.ndarray, variance: np.ndarray) -> None:
    """The sums y − Σ aⱼmⱼ and Σ aⱼ²vⱼ over no layer."""
    for symbol in range(0, len(received), WIDTH):
        store(residual, symbol, stream(received, symbol))
        store(variance, symbol, splat(0))


@inlined
def _cancel(
    extrinsic: Lanes,
    symbol: int,
    gains: np.ndarray,
    means: np.ndarray,
    residual: np.ndarray,
    variance: np.ndarray,
) -> None:
    gain = stream(gains, symbol)
    mean = (extrinsic - 1) / (extrinsic + 1) * gain
    store(means, symbol, mean)
    store(residual, symbol, stream(residual, symbol) - mean)
    store(variance, symbol, stream(variance, symbol) + (gain - mean) * (gain + mean))


@kernel
def cancel_layer(
    extrinsics: np.ndarray,
    places: np.ndarray,
    in_order: bool,
    gains: np.ndarray,
    means: np.ndarray,
    residual: np.ndarray,
    variance: np.ndarray,
) -> None:
    """Interleave a decoder's ratios into the `means` a·m, and enter the layer in the sums."""
    for symbol in range(0, len(gains), WIDTH):
        extrinsic = stream(extrinsics, symbol) if in_order else gather(extrinsics, places, symbol)
        _cancel(extrinsic, symbol, gains, means, residual, variance)


@kernel
def cancel_copies(
    known: np.ndarray,
    own: np.ndarray,
    places: np.ndarray,
    gains: np.ndarray,
    means: np.ndarray,
    residual: np.ndarray,
    variance: np.ndarray,
) -> None:
    """Likewise from log2 ratios: all that is `known` of each bit, less each copy's `own` part."""
    for symbol in range(0, len(gains), WIDTH):
        extrinsic = _channel_ratio(gather(known, places, symbol) - load(own, symbol))
        _cancel(extrinsic, symbol, gains, means, residual, variance)


@kernel
def enter_layer(
    gains: np.ndarray, means: np.ndarray, residual: np.ndarray, variance: np.ndarray, sign: float
) -> None:
    """Enter a layer's present `means` in the sums, or with a `sign` of −1 take them out."""
    for symbol in range(0, len(gains), WIDTH):
        mean, gain = stream(means, symbol), stream(gains, symbol)
        store(residual, symbol, stream(residual, symbol) - sign * mean)
        store(variance, symbol, stream(variance, symbol) + sign * (gain - mean) * (gain + mean))


@kernel
def estimate_layer(
    gains: np.ndarray,
    means: np.ndarray,
    residual: np.ndarray,
    variance: np.ndarray,
    noise: float,
    channel: np.ndarray,
) -> None:
    """Write the log2 likelihood ratio of each of a layer's symbols to `channel`."""
    for symbol in range(0, len(gains), WIDTH):
        mean, gain = stream(means, symbol), stream(gains, symbol)
        disturbance = maximum(stream(variance, symbol) - (gain - mean) * (gain + mean), 0) + noise
        bits = (2 / _LN2) * gain * (stream(residual, symbol) + mean) / disturbance
        store(channel, symbol, _clipped(bits))


@kernel
def to_ratios(bits: np.ndarray, count: int, ratios: np.ndarray) -> None:
    """Apart from `estimate_layer`, since two short loops overlap their steps better than one."""
    for start in range(0, count, WIDTH):
        store(ratios, start, _channel_ratio(load(bits, start)))


@kernel
def add_copies(channel: np.ndarray, places: np.ndarray, count: int, totals: np.ndarray) -> None:
    """Sum the log2 ratios of each bit's copies, for the first `count` places."""
    for place in range(0, count, WIDTH):
        store(totals, place, splat(0))
    for symbol in range(len(places)):
        totals[places[symbol]] += channel[symbol]

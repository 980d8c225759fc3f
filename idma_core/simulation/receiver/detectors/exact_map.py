"""The exact MAP detector: the posterior over all bits of a channel use, summed over every pattern.

With y = Gx + noise for the signs x = ±1 of B bits, whose priors have the LLRs L,

    log P(x | y) = Σ xᵦ·(gᵦᵀy/σ² + Lᵦ/2) − Σ_{a<b} xₐxᵦ·gₐᵀgᵦ/σ² + a constant.

A bit's output is its posterior LLR less its prior. The 2^B metrics are built one bit at a time,
each of which doubles their number, and the sums over them are folded in the same way. So the cost
is about 20·2^B operations a use. Cancelled layers leave the sum, and halve it for each bit.

A layer's *port* is its input to the channel, a *rail* is I or Q, and a *row* is a real receive
dimension. A *vector* holds `WIDTH` channel uses in SIMD lanes. `get` and `put` index arrays of
them, `spread` repeats a scalar in each lane, and `widened` turns float32 into float64.

Limits: a prior saturates at an LLR of ±16.6, where float32 rounds a soft symbol to ±1.
Plain twin: `map_llrs` in crosscheck/plain/detectors.py.
"""

import math
from itertools import product
from typing import NamedTuple

import numpy as np

from ....kernels.doubles import get, larger, like, put, real_vectors, spread, widened
from ....kernels.jit import inlined, kernel
from ....kernels.lanes import (
    WIDTH,
    Lanes,
    load,
    maximum,
    minimum,
    splat,
    store,
    store_first,
    where_equal,
)
from ....kernels.memory import aligned_copy, aligned_zeros
from ....kernels.powers import exp2, log2
from ....kernels.stages import Binder, Bound, Implementation
from ....theory.arrays import Floats
from ...media.awgn import Awgn
from ...media.medium import Geometry, Medium
from ..signal import LARGEST_LOG2_RATIO, SIGNAL, Floats32, Signal, estimation_noise_at
from .columns import Uses, add_column, load_column, load_samples
from .interface import DETECTOR, Setting

MAX_BITS = 12  # in a channel use
_OPERATIONS_A_PATTERN = 20
_ORTHOGONAL = 1e-8  # an inner product of columns, the longest of which has the norm 1
_LN2 = math.log(2)
_LEAST_PRIOR = 2.0**-23  # of twice a probability
_LEAST_LOG2_WEIGHT = -120  # of a pattern against the best, which keeps it a normal float32
_LEAST_POWER = 1e-36  # of an amplitude, to divide by


class _Map(NamedTuple):
    """The last six are vectors of the uses in hand. All logarithms are to base 2."""

    geometry: Geometry
    port: np.ndarray  # of each layer
    joint_rails: int  # that are detected together: one, if the rails never meet
    is_layered: bool
    log_ratios: Floats32  # [layer, symbol]: the result of this pass
    residual: Floats  # [row]: y less the cancelled layers
    columns: Floats  # [bit, row]: g, with the symbol's amplitude in it
    priors: Floats32  # [bit]
    metrics: Floats  # [pattern]. Bit b of its number is set if xᵦ is −1
    fields: Floats  # [pattern of the earlier bits]: what multiplies the next bit's sign
    weights: Floats32  # [pattern]


def exact_map(medium: Medium, setting: Setting) -> Bound:
    return _MAP.bind(_new_state(medium, setting.width, setting.is_layered))


def map_products(medium: Medium, is_layered: bool) -> float:
    """About the operations of one pass."""
    geometry, layers = medium.geometry, len(medium.port)
    joint_rails = _joint_rails(geometry)
    bits = layers * joint_rails
    detections = geometry.uses * (geometry.rails // joint_rails)
    operations = detections * (_OPERATIONS_A_PATTERN * 2.0**bits + geometry.rows * bits**2)
    return operations * layers if is_layered else operations


def _joint_rails(geometry: Geometry) -> int:
    """One, if no user's in-phase rail reaches the samples along any user's quadrature rail."""
    in_phase, quadrature = geometry.fixed_columns[:, 0::2], geometry.fixed_columns[:, 1::2]
    overlaps = np.abs(in_phase @ quadrature.swapaxes(1, 2))
    return 1 if overlaps.size and overlaps.max() < _ORTHOGONAL else geometry.rails


def _new_state(medium: Medium, width: int, is_layered: bool) -> _Map:
    geometry, layers = medium.geometry, len(medium.port)
    joint_rails = _joint_rails(geometry)
    bits = layers * joint_rails
    return _Map(
        geometry=geometry,
        port=medium.port,
        joint_rails=joint_rails,
        is_layered=is_layered,
        log_ratios=aligned_zeros((layers, width)),
        residual=real_vectors(geometry.rows),
        columns=real_vectors(bits, geometry.rows),
        priors=real_vectors(bits, dtype=np.float32),
        metrics=real_vectors(2**bits),
        fields=real_vectors(2**bits // 2),
        weights=real_vectors(2**bits, dtype=np.float32),
    )


def _begin_pass(state: _Map, signal: Signal, passes: int) -> None:
    if not state.is_layered:
        _detect_all(state, signal)


def _detect(state: _Map, signal: Signal, layer: int, log_ratios: Floats32) -> None:
    if state.is_layered:
        _detect_all(state, signal)
    for symbol in range(0, state.log_ratios.shape[1], WIDTH):
        store(log_ratios, symbol, load(state.log_ratios[layer], symbol))


@kernel
def _detect_all(state: _Map, signal: Signal) -> None:
    geometry = state.geometry
    for segment in range(len(geometry.bounds) - 1):
        stop = geometry.bounds[segment + 1]
        for first in range(geometry.bounds[segment], stop, WIDTH):
            for first_rail in range(0, geometry.rails, state.joint_rails):
                uses = Uses(segment, first)
                bits = _load_bits(state, signal, uses, first_rail)
                _weigh_patterns(state, bits, signal.noise + estimation_noise_at(signal, first))
                _write_bits(state, signal, first, stop - first, first_rail, bits)


@inlined
def _load_bits(state: _Map, signal: Signal, uses: Uses, first_rail: int) -> int:
    """Write the `residual`, and the `columns` and `priors` of the open bits. Returns how many."""
    geometry, bit = state.geometry, 0
    load_samples(geometry, signal.samples, uses, state.residual)
    for layer, port in enumerate(state.port):
        for rail in range(first_rail, first_rail + state.joint_rails):
            column, symbol = state.columns[bit], rail * geometry.uses + uses.first
            load_column(geometry, signal.gains, uses, port, rail, column)
            mean, amplitude = (
                load(signal.means[layer], symbol),
                load(signal.amplitudes[layer], symbol),
            )
            if signal.is_cancelled[layer]:
                add_column(geometry, state.residual, column, widened(0 - mean))
                continue
            for row in range(geometry.rows):
                put(column, row, get(column, row) * widened(amplitude))
            soft_bit = mean * amplitude / maximum(amplitude * amplitude, _LEAST_POWER)
            ratio = maximum(1 + soft_bit, _LEAST_PRIOR) / maximum(1 - soft_bit, _LEAST_PRIOR)
            put(state.priors, bit, log2(ratio))
            bit += 1
    return bit


@inlined
def _weigh_patterns(state: _Map, bits: int, noise: Lanes) -> None:
    """Write each pattern's posterior probability, up to a factor, in `weights`."""
    metrics, fields, scale = state.metrics, state.fields, 1 / (_LN2 * widened(noise))
    put(metrics, 0, spread(0))
    for bit in range(bits):
        own = scale * _inner_product(state.columns[bit], state.residual)
        put(fields, 0, own + widened(get(state.priors, bit)) / 2)
        for earlier in range(bit):
            coupling = scale * _inner_product(state.columns[bit], state.columns[earlier])
            for pattern in range(1 << earlier):
                field = get(fields, pattern)
                put(fields, pattern, field - coupling)
                put(fields, pattern + (1 << earlier), field + coupling)
        for pattern in range(1 << bit):
            metric, field = get(metrics, pattern), get(fields, pattern)
            put(metrics, pattern, metric + field)
            put(metrics, pattern + (1 << bit), metric - field)
    best = get(metrics, 0)
    for pattern in range(1 << bits):
        best = larger(best, get(metrics, pattern))
    for pattern in range(1 << bits):
        log_weight = larger(get(metrics, pattern) - best, _LEAST_LOG2_WEIGHT)
        put(state.weights, pattern, exp2(like(state.weights, log_weight)))


@inlined
def _write_bits(
    state: _Map, signal: Signal, first: int, count: int, first_rail: int, bits: int
) -> None:
    """Write the open bits' log ratios for at most `count` uses, from the last bit to the first."""
    weights, bit = state.weights, bits
    for layer in range(len(state.port) - 1, -1, -1):
        if signal.is_cancelled[layer]:
            continue
        for rail in range(first_rail + state.joint_rails - 1, first_rail - 1, -1):
            bit -= 1
            for_zero = for_one = splat(0)
            for pattern in range(1 << bit):  # this also sums the bit out of the weights
                zero, one = get(weights, pattern), get(weights, pattern + (1 << bit))
                for_zero, for_one = for_zero + zero, for_one + one
                put(weights, pattern, zero + one)
            log_ratio = log2(for_zero) - log2(for_one) - get(state.priors, bit)
            log_ratio = minimum(maximum(log_ratio, -LARGEST_LOG2_RATIO), LARGEST_LOG2_RATIO)
            symbol = rail * state.geometry.uses + first
            log_ratio = where_equal(load(signal.amplitudes[layer], symbol), 0, 0, log_ratio)
            store_first(count, state.log_ratios[layer], symbol, log_ratio)


@inlined
def _inner_product(first: Floats, second: Floats) -> Floats:
    total = spread(0)
    for row in range(len(first)):
        total = total + get(first, row) * get(second, row)
    return total


def _sums_over_patterns(bind: Binder, _like: _Map) -> bool:
    """The known-answer test: three layers in AWGN, against a sum over their eight patterns."""
    rng, noise = np.random.default_rng(0), 0.5
    amplitudes, samples = rng.normal(size=(3, WIDTH)), rng.normal(size=WIDTH)
    soft_bits = rng.uniform(-0.9, 0.9, amplitudes.shape)
    signal = SIGNAL._replace(
        samples=aligned_copy(samples),
        noise=noise,
        amplitudes=aligned_copy(amplitudes),
        means=aligned_copy(amplitudes * soft_bits),
        is_cancelled=np.zeros(3, bool),
    )
    detector = bind(_new_state(Awgn.with_amplitudes(np.ones(3), WIDTH), WIDTH, is_layered=False))
    log_ratios = aligned_zeros(WIDTH)
    passes = layer = 0
    detector.call("begin_pass", signal, passes)
    detector.call("detect", signal, layer, log_ratios)

    signs = np.array(list(product((1, -1), repeat=3)))
    weights = np.exp(-((samples - signs @ amplitudes) ** 2) / (2 * noise))
    weights *= (1 + signs[:, 1:, None] * soft_bits[1:]).prod(axis=1)
    expected = np.log2(weights[:4].sum(axis=0) / weights[4:].sum(axis=0))
    return bool(np.allclose(log_ratios, expected, atol=1e-3))


_MAP = Implementation(
    "exact_map", DETECTOR, _sums_over_patterns, begin_pass=_begin_pass, detect=_detect
)

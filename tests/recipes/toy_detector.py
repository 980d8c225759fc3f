"""A toy detector: the exact MAP rule for a few layers on the AWGN channel.

It sums over every pattern x of the layers' signs:

    P(bit 0)/P(bit 1) = Σ_{x: xₖ=+1} p(y | x) Π_{j≠k} P(xⱼ) / Σ_{x: xₖ=−1} p(y | x) Π_{j≠k} P(xⱼ).
"""

import math
from typing import NamedTuple

import numpy as np

from idma_core.errors import InputError
from idma_core.kernels.stages import Implementation
from idma_core.simulation.media.awgn import Awgn
from idma_core.simulation.receiver.detectors.interface import DETECTOR
from idma_core.simulation.receiver.signal import LARGEST_LOG2_RATIO, SIGNAL


class _Map(NamedTuple):
    is_layered: bool
    means: np.ndarray  # [layer, symbol]: those that this pass detects from


def toy_map(medium, setting):
    if not isinstance(medium, Awgn):
        raise InputError("receiver", "the toy detector needs the AWGN channel")
    means = np.zeros((len(medium.port), setting.width), np.float32)
    return _MAP.bind(_Map(setting.is_layered, means))


def _begin_pass(state, signal, passes):
    for layer, symbol in np.ndindex(state.means.shape):
        state.means[layer, symbol] = signal.means[layer, symbol]


def _detect(state, signal, layer, log_ratios):
    means = signal.means if state.is_layered else state.means
    layers, width = means.shape
    for symbol in range(width):
        if signal.amplitudes[layer, symbol] == 0:  # padding
            log_ratios[symbol] = 0
            continue
        for_zero = for_one = 1e-300
        for pattern in range(2**layers):
            residual, weight = signal.samples[symbol], 1.0
            for other in range(layers):
                sent = signal.amplitudes[other, symbol] * (1 - 2 * (pattern >> other & 1))
                residual -= sent
                if other != layer:
                    weight *= max(1 + means[other, symbol] / sent, 0) / 2
            weight *= math.exp(-(residual**2) / (2 * signal.noise))
            if pattern >> layer & 1:
                for_one += weight
            else:
                for_zero += weight
        log_ratio = math.log2(for_zero / for_one)
        log_ratios[symbol] = min(max(log_ratio, -LARGEST_LOG2_RATIO), LARGEST_LOG2_RATIO)


def _gives_a_lone_layers_llr(bind, _like):
    """Without interference, the LLR is 2·a·y/σ²."""
    amplitudes, samples = np.float32([[0.5]]), np.float32([0.3])
    signal = SIGNAL._replace(samples=samples, noise=0.2, amplitudes=amplitudes)
    log_ratios = np.zeros(1, np.float32)
    bind(_Map(False, np.zeros((1, 1), np.float32))).call("detect", signal, 0, log_ratios)
    return math.isclose(log_ratios[0] * math.log(2), 2 * 0.5 * 0.3 / 0.2, rel_tol=1e-5)


_MAP = Implementation(
    "toy_map", DETECTOR, _gives_a_lone_layers_llr, begin_pass=_begin_pass, detect=_detect
)

"""The elementary signal estimator (ESE), which takes the interference to be Gaussian.

On one port, each real sample is y = Σ aₖxₖ + noise. With mₖ and vₖ the mean and variance of xₖ by
its decoder, layer k gets

    LLR = 2aₖ (y − Σ_{j≠k} aⱼmⱼ) / (σ² + Σ_{j≠k} aⱼ²vⱼ).

The sums over all layers are formed once, and each layer takes its own term out again, so the cost
for a layer does not depend on how many there are. With several ports, a filter first turns each
port's sums into those of an equivalent channel of this form.

A *port* is the sum of the layers on one transmit antenna. A *pass* detects and decodes each layer
once. `stream` and `store` move `WIDTH` symbols as one SIMD vector. The output is LLR/ln 2.

Plain twin: `_detect` in crosscheck/plain/link.py.
"""

import math
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from ....kernels.jit import kernel
from ....kernels.lanes import WIDTH, maximum, minimum, splat, store, stream
from ....kernels.memory import aligned_zeros
from ....kernels.stages import Binder, Bound, Implementation
from ....tables import entry_for
from ...media.awgn import Awgn
from ...media.fading import FadingGains
from ...media.fixed_antennas import FixedAntennas
from ...media.medium import Medium
from ..signal import LARGEST_LOG2_RATIO, SIGNAL, Floats32, Signal
from .interface import DETECTOR, Setting
from .lmmse_filter import lmmse_filter
from .port_filter import separate
from .projection_filter import projection

_LN2 = math.log(2)
_NO_FILTER = 0
# This many passes after a port's last layer is cancelled, both its sums are final and left alone.
_SETTLED = 2


def _filter_for_fading(medium: FadingGains, setting: Setting) -> Bound:
    """QPSK fills both dimensions of one antenna, so there the cheap projection loses little."""
    if medium.rails == medium.rows == 2:
        return projection(medium)
    return lmmse_filter(medium, setting)


# The filter that separates the ports of each kind of medium, if it has more than one.
PORT_FILTERS: dict[type, Callable[[Any, Setting], Bound | None]] = {
    Awgn: lambda medium, setting: None,
    FixedAntennas: lmmse_filter,
    FadingGains: _filter_for_fading,
}


class _Ese(NamedTuple):
    """The sums are [2, port, symbol]: those of this pass are read while the next ones grow."""

    port: np.ndarray  # of each layer
    port_filter: int  # the address of a compiled filter, or `_NO_FILTER`
    is_layered: bool
    residuals: Floats32  # y − Σ aⱼmⱼ. Before a filter has run, they lack y
    variances: Floats32  # Σ aⱼ²vⱼ
    present: np.ndarray  # its one entry says which of the two sums are those of this pass
    is_taken_out: np.ndarray  # [layer]: whether it is missing from the sums of this pass
    closed_for: np.ndarray  # [port]: the passes that have begun since its last layer was cancelled


def ese(medium: Medium, setting: Setting) -> Bound:
    port_filter = entry_for(PORT_FILTERS, medium)(medium, setting)
    state = _new_state(medium.port, port_filter, setting.width, setting.is_layered)
    return _ESE.bind(state, port_filter)


def _new_state(port: np.ndarray, port_filter: Bound | None, width: int, is_layered: bool) -> _Ese:
    handle = port_filter.handle if port_filter else _NO_FILTER
    shape = 2, int(port.max()) + 1, width
    return _Ese(
        port=port,
        port_filter=handle,
        is_layered=is_layered,
        residuals=aligned_zeros(shape),
        variances=aligned_zeros(shape),
        present=np.zeros(1, np.int64),
        is_taken_out=np.zeros(len(port), bool),
        closed_for=np.zeros(shape[1], np.int64),
    )


def _begin_pass(state: _Ese, signal: Signal, passes: int) -> None:
    present = 0 if passes == 0 else 1 - state.present[0]  # `passes` may have grown by several
    for layer in range(len(state.port)):
        state.is_taken_out[layer] = False
    state.present[0] = present
    residuals, variances = state.residuals[present], state.variances[present]
    is_filtered = state.port_filter != _NO_FILTER
    if is_filtered:
        _count_closed(state, signal)
    if passes == 0:
        for port in range(len(residuals)):
            _start_sums(signal.samples, is_filtered, residuals[port], variances[port])
        for layer, port in enumerate(state.port):
            amplitudes, means = signal.amplitudes[layer], signal.means[layer]
            _add_layer(amplitudes, means, 1.0, residuals[port], variances[port])
    next_residuals, next_variances = state.residuals[1 - present], state.variances[1 - present]
    for port in range(len(residuals)):
        if state.closed_for[port] < _SETTLED:
            _start_sums(signal.samples, is_filtered, next_residuals[port], next_variances[port])
    if is_filtered:
        separate(state.port_filter, signal, passes, state.closed_for, residuals, variances)


def _detect(state: _Ese, signal: Signal, layer: int, log_ratios: Floats32) -> None:
    amplitudes, means = signal.amplitudes[layer], signal.means[layer]
    residual = state.residuals[state.present[0], state.port[layer]]
    variance = state.variances[state.present[0], state.port[layer]]
    for symbol in range(0, len(amplitudes), WIDTH):
        mean, amplitude = stream(means, symbol), stream(amplitudes, symbol)
        interference = stream(variance, symbol) - (amplitude - mean) * (amplitude + mean)
        disturbance = maximum(interference, 0) + signal.noise
        log_ratio = (2 / _LN2) * amplitude * (stream(residual, symbol) + mean) / disturbance
        clipped = minimum(maximum(log_ratio, -LARGEST_LOG2_RATIO), LARGEST_LOG2_RATIO)
        store(log_ratios, symbol, clipped)
    if state.is_layered:  # its old means leave this pass's sums, and `_feed_back` adds the new
        _add_layer(amplitudes, means, -1.0, residual, variance)
        state.is_taken_out[layer] = True


def _feed_back(state: _Ese, signal: Signal, layer: int) -> None:
    amplitudes, means, port = signal.amplitudes[layer], signal.means[layer], state.port[layer]
    if state.closed_for[port] >= _SETTLED:
        return
    present, upcoming = state.present[0], 1 - state.present[0]
    residuals, variances = state.residuals, state.variances
    _add_layer(amplitudes, means, 1.0, residuals[upcoming, port], variances[upcoming, port])
    if state.is_taken_out[layer]:
        _add_layer(amplitudes, means, 1.0, residuals[present, port], variances[present, port])


@kernel
def _count_closed(state: _Ese, signal: Signal) -> None:
    for port in range(len(state.closed_for)):
        state.closed_for[port] += 1
    for layer, port in enumerate(state.port):
        if not signal.is_cancelled[layer]:
            state.closed_for[port] = 0


@kernel
def _start_sums(
    samples: Floats32, is_filtered: bool, residuals: Floats32, variances: Floats32
) -> None:
    """Set a port's sums to those over no layer. A filter brings in the samples itself."""
    for start in range(0, residuals.size, WIDTH):
        store(residuals, start, splat(0) if is_filtered else stream(samples, start))
        store(variances, start, splat(0))


@kernel
def _add_layer(
    amplitudes: Floats32, means: Floats32, sign: float, residual: Floats32, variance: Floats32
) -> None:
    """Enter a layer in its port's sums, or with a `sign` of −1 take it out."""
    for symbol in range(0, len(amplitudes), WIDTH):
        mean, amplitude = stream(means, symbol), stream(amplitudes, symbol)
        store(residual, symbol, stream(residual, symbol) - sign * mean)
        own_variance = sign * (amplitude - mean) * (amplitude + mean)
        store(variance, symbol, stream(variance, symbol) + own_variance)


def _follows_the_formula(bind: Binder, _like: _Ese) -> bool:
    """The known-answer test: layer 1 is detected before and after layer 0 has new means."""
    rng = np.random.default_rng(0)
    amplitudes = rng.normal(size=(2, WIDTH)).astype(np.float32)
    samples, noise = rng.normal(size=WIDTH).astype(np.float32), 0.5
    means = np.zeros_like(amplitudes)
    signal = SIGNAL._replace(samples=samples, noise=noise, amplitudes=amplitudes, means=means)
    detector = bind(_new_state(np.zeros(2, np.int64), None, WIDTH, is_layered=False))
    log_ratios = np.zeros(WIDTH, np.float32)
    for passes in (0, 16):  # as after a lone layer's long turn
        mean, variance = signal.means[0].copy(), amplitudes[0] ** 2 - signal.means[0] ** 2
        detector.call("begin_pass", signal, passes)
        detector.call("detect", signal, 1, log_ratios)
        llrs = 2 * amplitudes[1] * (samples - mean) / (noise + variance)
        if not np.allclose(log_ratios * _LN2, llrs, rtol=1e-4, atol=1e-5):
            return False
        signal.means[0] = 0.6 * amplitudes[0]
        for layer in range(2):
            detector.call("feed_back", signal, layer)
    return True


_ESE = Implementation(
    "ese",
    DETECTOR,
    _follows_the_formula,
    begin_pass=_begin_pass,
    detect=_detect,
    feed_back=_feed_back,
)

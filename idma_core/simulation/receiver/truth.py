"""The receiver's beliefs against what was really sent. They only measure, and decide nothing."""

from ...kernels.jit import kernel
from ...kernels.lanes import WIDTH, lane_sum, load, splat, stream
from .signal import Floats32

_SYMBOLS_A_SUM = 512 * WIDTH  # float32 holds a sum of this many well


@kernel
def true_mse(sent: Floats32, amplitudes: Floats32, means: Floats32) -> float:
    """Σ (a·x − mean)² / Σ a² over a layer's symbols, where x = ±1 is what was `sent`.

    `load` and `stream` both read `WIDTH` floats as one SIMD vector; `stream` also prefetches.
    """
    squared_error = energy = 0.0
    for first in range(0, len(sent), _SYMBOLS_A_SUM):
        errors = energies = splat(0)
        for symbol in range(first, min(first + _SYMBOLS_A_SUM, len(sent)), WIDTH):
            amplitude = stream(amplitudes, symbol)
            error = load(sent, symbol) * amplitude - stream(means, symbol)
            errors = errors + error * error
            energies = energies + amplitude * amplitude
        squared_error += lane_sum(errors)
        energy += lane_sum(energies)
    return squared_error / max(energy, 1e-300)


@kernel
def gain_error(believed: Floats32, true: Floats32) -> float:
    """Σ (believed − true)² over the real and imaginary parts of all gains of a frame."""
    total = 0.0
    for i in range(len(true)):
        total += (believed[i] - true[i]) ** 2
    return total

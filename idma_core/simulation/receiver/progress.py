"""How far each layer has come, which decides when a frame ends and whom SIC cancels next."""

from typing import NamedTuple, Self

import numpy as np

from ...kernels.jit import inlined, kernel
from ...kernels.lanes import WIDTH, lane_sum, load, splat, stream
from .signal import Floats32

STALL_ITERATIONS = 50  # a frame in which no layer moves for so long is given up
# Layers without checks are done when none has lowered its own estimate of its MSE for so long.
SETTLING_ITERATIONS = 4
# The share by which a layer's unsatisfied checks, or its MSE, must change to count as a move.
_LEAST_MOVE = 1e-3
_SYMBOLS_A_SUM = 512 * WIDTH  # float32 holds a sum of so many well

# The states of a layer under SIC. It is due once it is the next to be cancelled.
WAITING, DUE, CANCELLED = range(3)


class Progress(NamedTuple):
    """Each array has an entry for each layer."""

    residual_errors: np.ndarray  # at its last move: its unsatisfied checks, or its summed MSE
    sic_states: np.ndarray

    @classmethod
    def of(cls, layers: int) -> Self:
        return cls(np.zeros(layers), np.zeros(layers, np.int64))


@inlined
def checks_moved(progress: Progress, layer: int, unsatisfied: int) -> bool:
    """Whether the layer's count of unsatisfied checks has moved, up or down. It is then kept."""
    if abs(unsatisfied - progress.residual_errors[layer]) > _LEAST_MOVE * unsatisfied:
        progress.residual_errors[layer] = unsatisfied
        return True
    return False


@inlined
def mse_fell(
    progress: Progress, layer: int, beliefs: Floats32, places: int, is_first: bool
) -> bool:
    """Whether the summed MSE that the layer's own beliefs expect has fallen. It is then kept.

    A bit with the likelihood ratio L expects the squared error 4L/(1 + L)².
    """
    total = splat(0)
    for place in range(0, places, WIDTH):
        belief = load(beliefs, place)
        total = total + 4 * belief / ((1 + belief) * (1 + belief))
    mse = lane_sum(total)
    if is_first or progress.residual_errors[layer] - mse > _LEAST_MOVE * (mse + 1):
        progress.residual_errors[layer] = mse
        return True
    return False


@kernel
def choose_next_to_cancel(progress: Progress, has_checks: np.ndarray) -> bool:
    """Make the waiting layer without checks that has the lowest MSE due. False if none waits."""
    errors, chosen = progress.residual_errors, -1
    for layer in range(len(errors)):
        is_candidate = progress.sic_states[layer] == WAITING and not has_checks[layer]
        if is_candidate and (chosen < 0 or errors[layer] < errors[chosen]):
            chosen = layer
    if chosen < 0:
        return False
    progress.sic_states[chosen] = DUE
    return True


@kernel
def true_mse(sent: Floats32, amplitudes: Floats32, means: Floats32) -> float:
    """Σ (a·x − mean)² / Σ a² over a layer's symbols, where x = ±1 is what was `sent`."""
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

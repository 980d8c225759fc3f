"""How far each layer has come, which decides when a frame ends and whom SIC cancels next.

A *pass* runs the detector and then each layer's decoder. A layer is *open* until it is cancelled,
and it *moves* when its MSE or its count of failed checks changes enough. Its `beliefs` are the
posterior ratios P(bit 0)/P(bit 1) of its bits, and `places` says how many there are.
"""

from typing import NamedTuple, Self

import numpy as np

from ...kernels.jit import inlined, kernel
from ...kernels.lanes import WIDTH, lane_sum, load, splat
from .signal import Floats32

# These were chosen by trial, and benchmarks/real_receivers.py measures what they cost.
STALL_PASSES = 16  # the patience: a frame is given up when no layer has moved for this many passes
REVIEW_PASSES = 4  # between the looks at a layer with checks
_LEAST_MSE_CHANGE = 2e-4  # the share by which its own estimate of its MSE must rise or fall to move
# A frame that still moves is given up if the sum of its open layers' MSEs does not fall by
# `LEAST_GAIN` within a wait of `_PATIENCES` times the patience. Fewer layers cost less, so they
# wait `_PATIENCES_OF_ALL_LAYERS` times the patience over their number, if that is longer.
LEAST_GAIN, _PATIENCES, _PATIENCES_OF_ALL_LAYERS = 0.002, 4, 12
# The wait is `_NEAR_FACTOR` times longer once one of those layers has had an MSE under `_NEAR_MSE`.
_NEAR_FACTOR, _NEAR_MSE = 3, 0.3
# Layers without checks are done when none has lowered its own estimate of its MSE for this long.
SETTLING_PASSES = 4
# The patience where decoded layers are iterated on, and failed checks are watched in place of MSEs.
STALL_PASSES_BY_CHECKS = 50
# The share by which those checks, or the MSE of a layer that has none, must change to be a move.
_LEAST_MOVE = 1e-3


class Progress(NamedTuple):
    """Each array has an entry for each layer."""

    residual_errors: np.ndarray  # at its last move: its summed MSE, or its unsatisfied checks
    least_errors: np.ndarray  # the lowest such MSE so far
    sic_ranks: np.ndarray  # its present MSE for each bit; SIC takes the lowest first
    is_due: np.ndarray  # whether it is cancelled at the end of its turn
    iterations: np.ndarray  # of its decoder, that went into its decisions
    latest_iterations: np.ndarray  # those that have run since

    @classmethod
    def of(cls, layers: int) -> Self:
        counts = np.zeros(layers, np.int64), np.zeros(layers, np.int64)
        errors = np.zeros(layers), np.zeros(layers), np.zeros(layers)
        return cls(*errors, np.zeros(layers, bool), *counts)


class OpenMse(NamedTuple):
    """Of the layers that are not cancelled: their number, and their MSEs for each bit."""

    layers: int
    total: float
    least: float  # that any of them has ever had


@inlined
def forget_progress(progress: Progress, layer: int) -> None:
    progress.residual_errors[layer] = 0
    progress.least_errors[layer] = np.inf
    progress.is_due[layer] = False
    progress.iterations[layer] = progress.latest_iterations[layer] = 0


@inlined
def count_work(progress: Progress, layer: int, iterations: int) -> None:
    """The layer's decisions were taken, and its decoder has then run `iterations` times."""
    progress.iterations[layer] += progress.latest_iterations[layer]
    progress.latest_iterations[layer] = iterations


@kernel
def _expected_mse(beliefs: Floats32, places: int) -> float:
    """The squared error that a layer's beliefs expect: Σ 4L/(1 + L)² over their ratios L."""
    total = splat(0)
    for place in range(0, places, WIDTH):
        belief = load(beliefs, place)
        total = total + 4 * belief / ((1 + belief) * (1 + belief))
    return lane_sum(total)


@inlined
def mse_moved(progress: Progress, layer: int, beliefs: Floats32, places: int) -> bool:
    """Whether the summed MSE that the layer's beliefs expect has moved. It is then kept."""
    mse = _expected_mse(beliefs, places)
    if abs(mse - progress.residual_errors[layer]) > _LEAST_MSE_CHANGE * (mse + 1):
        progress.residual_errors[layer] = mse
        progress.least_errors[layer] = min(progress.least_errors[layer], mse)
        return True
    return False


@inlined
def open_mse(progress: Progress, places: np.ndarray, is_cancelled: np.ndarray) -> OpenMse:
    """A layer without checks has no say in the `least`."""
    layers, total, least = 0, 0.0, np.inf
    for layer in range(len(places)):
        if not is_cancelled[layer]:
            layers += 1
            total += progress.residual_errors[layer] / places[layer]
            least = min(least, progress.least_errors[layer] / places[layer])
    return OpenMse(layers, total, least)


@inlined
def is_hopeless(left: OpenMse, passes: int, last_gain: int, patience: int) -> bool:
    """Whether the open layers have wandered for too long since the pass of their `last_gain`.

    Short codes can still find their codeword after hundreds of iterations, most of all if they have
    come near it. A frame that took long to come this far waits as long again, which keeps narrow
    tunnels open.
    """
    shared_wait = _PATIENCES_OF_ALL_LAYERS * patience // max(left.layers, 1)
    wait = max(_PATIENCES * patience, shared_wait, last_gain)
    if left.least < _NEAR_MSE:
        wait *= _NEAR_FACTOR
    return passes - last_gain >= wait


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
    """Whether the summed MSE that the layer's own beliefs expect has fallen. It is then kept."""
    mse = _expected_mse(beliefs, places)
    if is_first or progress.residual_errors[layer] - mse > _LEAST_MOVE * (mse + 1):
        progress.residual_errors[layer] = mse
        return True
    return False


@inlined
def rank_for_sic(progress: Progress, layer: int, beliefs: Floats32, places: int) -> None:
    progress.sic_ranks[layer] = _expected_mse(beliefs, places) / places


@inlined
def rank_for_sic_by_sum(progress: Progress, layer: int, has_checks: bool) -> None:
    """The order of release 0.2: by the summed MSE, and without regard to the layers with checks."""
    progress.sic_ranks[layer] = np.inf if has_checks else progress.residual_errors[layer]


@kernel
def choose_next_to_cancel(
    progress: Progress, has_checks: np.ndarray, is_cancelled: np.ndarray
) -> bool:
    """Make the waiting layer of the lowest rank due, and return whether one was.

    If that layer has checks, none is: the others wait until it meets them.
    """
    ranks, chosen = progress.sic_ranks, -1
    for layer in range(len(ranks)):
        is_waiting = not (is_cancelled[layer] or progress.is_due[layer])
        if is_waiting and (chosen < 0 or ranks[layer] < ranks[chosen]):
            chosen = layer
    if chosen < 0 or has_checks[chosen]:
        return False
    progress.is_due[chosen] = True
    return True

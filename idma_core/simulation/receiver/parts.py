"""What the receiver's loop is given, what it works on, and what it returns.

A *pass* runs the detector and then each layer's decoder. A *place* is a bit's position in its
decoder. Beliefs and extrinsics are ratios P(bit 0)/P(bit 1).
"""

from typing import NamedTuple

import numpy as np

from .interleaving import DetectorOutput, Interleavers
from .progress import Progress
from .signal import Floats32

# What goes back to the detector: the decoders' soft symbols, as in IDMA; nothing, so that the
# interference stays as noise; or, as in SIC, a layer's hard decisions, for good. SIC takes them as
# soon as they meet the layer's checks, or, if it has none, when its MSE is the lowest left.
SOFT_FEEDBACK, NO_FEEDBACK, HARD_FEEDBACK = range(3)


class Parts(NamedTuple):
    """The receiver's parts. Estimator, detector and decoders are addresses of compiled objects.

    Each array has an entry for each layer.
    """

    estimator: int
    detector: int
    decoders: np.ndarray
    decoder_rows: np.ndarray  # layers with one code share a decoder, and each has a row of it
    has_checks: np.ndarray
    interleavers: Interleavers


class Rules(NamedTuple):
    iterations: int  # the most passes after the first
    inner: int  # the most iterations of a decoder in one pass
    patience: int  # a frame is given up after this many passes in which nothing moves
    is_layered: bool
    feedback: int  # one of the three kinds above
    # Whether a layer that meets its checks is cancelled for good, and a frame's progress is judged
    # by the MSEs. If not, as in release 0.2, all layers go on to the end, and their failed checks
    # show a stall.
    retires: bool
    ranks_by_summed_mse: bool  # whether SIC chooses its order as in release 0.2
    refines_gains: bool  # whether the estimator learns from the soft symbols


class Memory(NamedTuple):
    """What the loop keeps while it works on a frame. The first four are those of `Signal`."""

    gains: Floats32  # as estimated
    estimation_noise: Floats32  # [use]: the variance that the errors of those gains add
    means: Floats32  # [layer, symbol]: the soft symbols
    is_cancelled: np.ndarray  # [layer]
    detected: DetectorOutput
    beliefs: Floats32  # of the layer at hand, by place
    extrinsics: Floats32  # [layer, place]
    progress: Progress


class Frames(NamedTuple):
    """What the receiver is given. The first three have a row for each frame."""

    samples: Floats32
    observed: Floats32  # what the channel estimator is given, by its `observe`
    amplitudes: Floats32  # [frame, layer, symbol]
    noise: float
    first_sent: Floats32  # [layer, symbol]: the first frame's ±1, to measure its MSE; or no rows
    true_gains: Floats32  # of the first few frames, to measure the estimate's error


class Reception(NamedTuple):
    decisions: np.ndarray  # [frame, layer, byte]: bit i of byte j is the bit at place 8j + i
    iterations: np.ndarray  # [frame]: the passes after the first
    detector_passes: np.ndarray  # [frame]: those in which the detector ran
    decoder_iterations: np.ndarray  # [frame, layer]
    clear: np.ndarray  # [frame]: whether the decisions meet every check
    mse: np.ndarray  # [iteration, layer] of the first frame, if it was measured
    gain_errors: np.ndarray  # [frame, pass]: Σ (estimate − gain)², where that pass was measured

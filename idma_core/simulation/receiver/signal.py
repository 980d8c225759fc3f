"""What the receiver holds of one frame, which the estimator and the detector both read.

Likelihoods are ratios P(bit 0)/P(bit 1), or the base-2 logarithms of those, in float32.
"""

from typing import NamedTuple

import numpy as np

from ...kernels.jit import inlined
from ...kernels.lanes import Lanes, load, splat
from ..media.medium import Floats32

LARGEST_LOG2_RATIO = 40  # from a detector. That is an LLR of 27.7


class Signal(NamedTuple):
    """A layer's symbol is a·x, with x = +1 for code bit 0 and −1 for code bit 1.

    Rows are padded to whole SIMD vectors by symbols of amplitude 0.
    """

    samples: Floats32  # as received, laid out as the medium says
    noise: float  # the variance of a real sample's noise
    gains: Floats32  # what the receiver believes the gains to be; empty if they never change
    # [use]: the variance that the errors of those gains add to a real sample; empty if none
    estimation_noise: Floats32
    amplitudes: Floats32  # [layer, symbol]: a, with the scrambler's sign
    # [layer, symbol]: E[a·x] by the decoders' extrinsics. The variance is a² − mean².
    means: Floats32
    is_cancelled: np.ndarray  # [layer]: its means are hard decisions, and it is not detected


@inlined
def estimation_noise_at(signal: Signal, first_use: int) -> Lanes:
    """What the errors of the believed gains add to the noise, in the uses from `first_use` on."""
    if len(signal.estimation_noise) == 0:
        return splat(0)
    return load(signal.estimation_noise, first_use)


# Example values, from which the compiled parts' interfaces take the types of their arguments.
ROW = np.zeros(1, np.float32)
SIGNAL = Signal(ROW, 1.0, ROW, ROW[:0], ROW[None], ROW[None], np.zeros(1, bool))

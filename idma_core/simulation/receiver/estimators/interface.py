"""The interface of a channel estimator."""

from collections.abc import Callable
from typing import NamedTuple

from ....kernels.stages import Bound, Interface, Stage
from ...transmitter import Transmission
from ..signal import ROW, SIGNAL, Floats32

# A `Stage` is a compiled function, declared by example values of its arguments after the state.
ESTIMATOR = Interface(
    # estimate(state, signal, observed, passes): write `signal.gains` before a detector pass.
    # `observed` is this frame's row of `Estimator.observe`, and `passes` counts the passes so far.
    estimate=Stage((SIGNAL, ROW, 0)),
)
estimate = ESTIMATOR.caller("estimate")


class Estimator(NamedTuple):
    """`observe` picks what the estimator may know besides the signal, with a row for each frame.

    One that makes errors writes `signal.estimation_noise` for `noisy_uses` channel uses. One that
    `refines` its estimate reads the soft symbols.
    """

    stages: Bound
    observe: Callable[[Transmission], Floats32]
    noisy_uses: int = 0
    refines: bool = False

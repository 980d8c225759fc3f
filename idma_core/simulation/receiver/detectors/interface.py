"""The interface of a multi-user detector.

In each pass, the loop calls `begin_pass` once. It then takes the layers in turn: it calls `detect`,
runs the layer's decoder, renews `signal.means[layer]`, and calls `feed_back`. A layer that is
cancelled gets only the last. Once one layer is left and the gains hold, there are no more passes.
"""

from collections.abc import Callable
from typing import NamedTuple

from ....kernels.stages import Bound, Interface, Stage
from ...media.medium import Medium
from ..signal import ROW, SIGNAL

# A `Stage` is a compiled function, declared by example values of its arguments after the state.
DETECTOR = Interface(
    # begin_pass(state, signal, passes): `passes` counts those before, so 0 starts a frame. It
    # may grow by more than 1, since the last layer's decoder takes several passes at once.
    begin_pass=Stage((SIGNAL, 0), is_optional=True),
    # detect(state, signal, layer, log_ratios): write log₂ P(bit 0)/P(bit 1) of each of the layer's
    # symbols, within ±LARGEST_LOG2_RATIO, and without using that symbol's own mean.
    detect=Stage((SIGNAL, 0, ROW)),
    # feed_back(state, signal, layer): the layer's means are now those for the next pass.
    feed_back=Stage((SIGNAL, 0), is_optional=True),
)
begin_pass = DETECTOR.caller("begin_pass")
detect = DETECTOR.caller("detect")
feed_back = DETECTOR.caller("feed_back")


class Setting(NamedTuple):
    """What a detector is built for, besides its medium."""

    width: int  # the symbols in a padded row
    noise: float  # the variance of a real sample's noise
    is_layered: bool  # whether a layer should see what the layers before it have just found
    may_round: bool  # whether it may work in float32; the runs of earlier releases need float64


# It raises `InputError` for a medium that it cannot detect in.
DetectorBuilder = Callable[[Medium, Setting], Bound]

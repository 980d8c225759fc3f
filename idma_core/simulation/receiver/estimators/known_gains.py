"""The estimator that is a genie: it is told the true gains."""

from typing import NamedTuple

import numpy as np

from ....kernels.stages import Binder, Implementation
from ...media.medium import Medium
from ..signal import SIGNAL, Floats32, Signal
from .interface import ESTIMATOR, Estimator


class _Genie(NamedTuple):
    gain_count: int


def known_gains(medium: Medium) -> Estimator:
    stages = _KNOWN_GAINS.bind(_Genie(medium.gain_count))
    return Estimator(stages, observe=lambda sent: sent.true_gains)


def _estimate(genie: _Genie, signal: Signal, true_gains: Floats32, passes: int) -> None:
    if passes == 0:
        believed = signal.gains
        for i in range(genie.gain_count):
            believed[i] = true_gains[i]


def _copies_gains(bind: Binder, _like: _Genie) -> bool:
    """The known-answer test of the compiled code."""
    true_gains = np.array([0.5, -2, 3], np.float32)
    signal = SIGNAL._replace(gains=np.zeros(3, np.float32))
    bind(_Genie(3)).call("estimate", signal, true_gains, 0)
    return np.array_equal(signal.gains, true_gains)


_KNOWN_GAINS = Implementation("known_gains", ESTIMATOR, _copies_gains, estimate=_estimate)

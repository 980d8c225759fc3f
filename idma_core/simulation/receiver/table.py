"""The table of the receivers. Its keys are the values of the setting `receiver`."""

from collections.abc import Callable
from typing import NamedTuple

from ..media.medium import Medium
from .detectors.ese import ese
from .detectors.interface import DetectorBuilder
from .estimators.interface import Estimator
from .estimators.known_gains import known_gains
from .parts import HARD_FEEDBACK, NO_FEEDBACK, SOFT_FEEDBACK


class ReceiverKind(NamedTuple):
    """The pages show the `title`. `feedback` says what the decoders return to the detector."""

    title: str
    detector: DetectorBuilder
    feedback: int = SOFT_FEEDBACK
    estimator: Callable[[Medium], Estimator] = known_gains


RECEIVERS = {
    "iterative": ReceiverKind("IDMA receiver", ese),
    "noise": ReceiverKind("Interference as noise", ese, NO_FEEDBACK),
    "sic": ReceiverKind("Hard cancellation", ese, HARD_FEEDBACK),
}

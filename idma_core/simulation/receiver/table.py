"""The table of the receivers. Its keys are the values of the setting `receiver`."""

import math
from typing import NamedTuple

from ...errors import InputError, quote
from .detectors.ese import ese
from .detectors.exact_map import MAX_BITS, exact_map
from .detectors.interface import DetectorBuilder
from .parts import HARD_FEEDBACK, NO_FEEDBACK, SOFT_FEEDBACK


class ReceiverKind(NamedTuple):
    """The pages show the `title`. `feedback` says what the decoders return to the detector.

    The detector takes up to `most_bits` in a channel use, over all streams.
    """

    title: str
    detector: DetectorBuilder
    feedback: int = SOFT_FEEDBACK
    most_bits: float = math.inf


RECEIVERS = {
    "iterative": ReceiverKind("ESE", ese),
    "noise": ReceiverKind("Interference as noise", ese, NO_FEEDBACK),
    "sic": ReceiverKind("SIC", ese, HARD_FEEDBACK),
    "map": ReceiverKind("MAP detector", exact_map, most_bits=MAX_BITS),
}


def kind_named(name: str, field: str = "receiver") -> ReceiverKind:
    """The table's entry, or an `InputError` for that field, which lists the names."""
    if name not in RECEIVERS:
        *others, last = map(repr, RECEIVERS)
        raise InputError(field, f"must be {', '.join(others)} or {last}, not {quote(name)}")
    return RECEIVERS[name]

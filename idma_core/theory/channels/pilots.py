"""What pilots cost: the share of the channel uses that they take.

A block of `coherence` uses holds its pilots, and data in the rest. A block that is the whole frame
grows by its pilots. `rails` is the bits in a symbol: 2 for QPSK, 1 for BPSK.
"""

import math

from ...errors import InputError
from .fading import Fading

MAX_PILOTS = 4096


def check_pilots(pilots: int, law: Fading | None, length: int | None, rails: int) -> None:
    """Refuse pilots that have no gains to estimate, or no room. `length` is the frame's bits."""
    if law is None:
        raise InputError("pilots", "serve to estimate fading gains; add fading, or remove them")
    if law.coherence != "frame" and pilots >= law.coherence:
        raise InputError(
            "pilots",
            f"{pilots:,} pilots leave no room for data in a coherence block of {law.coherence:,}; "
            "use fewer, or a longer coherence, such as a whole frame",
        )
    if law.coherence == "frame" and length and pilots > math.ceil(length / rails):
        raise InputError(
            "pilots",
            f"{pilots:,} pilots are longer than their block, which is a frame of "
            f"{math.ceil(length / rails):,} channel uses; use fewer, or a longer frame",
        )


def data_share(pilots: int, law: Fading, length: int | None, rails: int) -> float:
    """The share of the channel uses that carry data, in frames of `length` bits or very long."""
    if length is None:
        return 1.0 if law.coherence == "frame" else 1 - pilots / law.coherence
    uses = math.ceil(length / rails)
    blocks = 1 if law.coherence == "frame" else math.ceil(uses / (law.coherence - pilots))
    return uses / (uses + blocks * pilots)

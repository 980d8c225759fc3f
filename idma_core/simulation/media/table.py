"""The table of the simulated channels, by the kind of channel that the theory sees."""

from collections.abc import Callable
from typing import Any

from ...codes.method import Method
from ...theory.channels.ergodic import Ergodic
from ...theory.channels.multi_antenna import MultiAntenna
from ...theory.channels.single_antenna import Phased, SingleAntenna
from .awgn import Awgn
from .fading import FadingGains
from .fixed_antennas import FixedAntennas
from .medium import Medium

# Each takes the channel, the frame length and the `Method` by which a seed becomes frames.
MEDIA: dict[type, Callable[[Any, int, Method], Medium]] = {
    SingleAntenna: Awgn.of,
    MultiAntenna: FixedAntennas.of,
    Phased: FadingGains.of,  # one antenna, with complex gains of a constant size
    Ergodic: FadingGains.of,  # gains whose size fades too
}

"""The table of the kinds of channel, with each one's ESE in the two models."""

from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

from ..kernels.stages import Bound
from ..theory.arrays import Floats
from ..theory.channels.ergodic import Ergodic
from ..theory.channels.multi_antenna import MultiAntenna
from ..theory.channels.single_antenna import Phased, SingleAntenna
from .fading_ese import FadingEse
from .mean_ese import mean_ese_of_columns, mean_ese_of_fading, mean_ese_of_powers
from .mimo_ese import mimo_ese, mimo_spectra
from .scalar_ese import scalar_ese, scalar_spectra


class Eses(NamedTuple):
    """Each takes the channel at an SNR.

    `mean` serves the EXIT recursion. `densities` gives the step of density evolution from the
    densities that the groups feed back to the spectra of what they get.
    """

    mean: Callable[[Any], Bound]
    densities: Callable[[Any], Callable[[Floats], Floats]]


ESES: dict[type, Eses] = {
    SingleAntenna: Eses(mean_ese_of_powers, lambda own: partial(scalar_spectra, scalar_ese(own))),
    MultiAntenna: Eses(mean_ese_of_columns, lambda own: partial(mimo_spectra, mimo_ese(own))),
    Phased: Eses(mean_ese_of_powers, FadingEse),
    Ergodic: Eses(mean_ese_of_fading, FadingEse),
}

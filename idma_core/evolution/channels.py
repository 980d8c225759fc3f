"""Each kind of channel's elementary signal estimator (ESE), for EXIT and density evolution."""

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
    """Two functions that build a channel's ESE, from the channel at an SNR.

    `mean` builds that of the EXIT recursion: a compiled kernel, `Bound` to the channel, which turns
    the users' MSEs into their SNRs. `densities` builds the step of density evolution, which turns
    the densities that the groups feed back into the spectra of the LLRs that they get. A group is
    the layers that fare alike, and a spectrum is the Fourier transform of a density.
    """

    mean: Callable[[Any], Bound]
    densities: Callable[[Any], Callable[[Floats], Floats]]


def _scalar_densities(channel: SingleAntenna) -> Callable[[Floats], Floats]:
    return partial(scalar_spectra, scalar_ese(channel))


def _mimo_densities(channel: MultiAntenna) -> Callable[[Floats], Floats]:
    return partial(mimo_spectra, mimo_ese(channel))


ESES: dict[type, Eses] = {
    SingleAntenna: Eses(mean_ese_of_powers, _scalar_densities),
    MultiAntenna: Eses(mean_ese_of_columns, _mimo_densities),
    # One antenna, with users out of phase: only the variance that each symbol sees differs.
    Phased: Eses(mean_ese_of_powers, FadingEse),
    Ergodic: Eses(mean_ese_of_fading, FadingEse),
}

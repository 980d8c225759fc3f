"""A toy channel: AWGN, and a jammer that adds ±√J to each real sample.

The theory and the receiver take the jammer for Gaussian noise. The simulator sends it as it is.
"""

from dataclasses import dataclass, replace

import numpy as np

from idma_core.simulation.media.awgn import Awgn
from idma_core.theory.channels.single_antenna import SingleAntenna

JAMMER_POWER = 0.25  # J, relative to all users together


@dataclass(frozen=True, eq=False, kw_only=True)
class Jammed(SingleAntenna):
    @classmethod
    def of(cls, description):
        if description.matrices or description.law:
            return None
        return cls(**description.at_one_antenna())

    def at(self, snr_db):
        return replace(self, noise=10 ** (-snr_db / 10) + JAMMER_POWER)


@dataclass(frozen=True, eq=False, kw_only=True)
class JammedMedium(Awgn):
    def carry(self, modulate, frames, width, noise, rng):
        arrival = super().carry(modulate, frames, width, noise - JAMMER_POWER, rng)
        jammer = np.sqrt(JAMMER_POWER) * rng.choice([-1, 1], (frames, self.symbols))
        arrival.samples[:, : self.symbols] += jammer
        return arrival

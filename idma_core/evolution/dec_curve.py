"""The DEC curve v = ψ(ρ) of an ensemble in the paper's EXIT model, (25)–(30).

The model takes every message to be Gaussian. That is good to about 0.01 dB for regular codes,
but up to 0.9 dB too hopeful for low-rate irregular ones: treat it as an estimate.

Messages are measured here by their SNR, a quarter of the paper's J⁻¹(I)². Rather than iterate
the decoder at each ρ, take each message level and find the ρ that makes it a fixed point. The
decoder stops at the first level that needs more than it has, so the curve is the running
maximum of those ρ. Cost: about 10 ms, cached.
"""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import ndtr

from ..codes.kinds.ensemble import Ensemble
from ..theory.arrays import Floats
from ..theory.mmse import (
    entropy,
    entropy_inverse,
    information,
    information_inverse,
    mmse,
    mmse_inverse,
)

# SNRs of the variable nodes' output. At the last, the entropy left is below 1e-9.
LEVELS = np.concatenate([np.geomspace(1e-7, 1e-2, 100)[:-1], np.geomspace(1e-2, 40, 500)])


@dataclass(frozen=True, eq=False)
class DecCurve:
    """At the input `snr[i]`, ascending, the decoder's extrinsic MSE settles at `mse[i]`.

    Past the last point a sharp code has decoded. Any other has a `ber` at each point.
    """

    snr: Floats
    mse: Floats
    ber: Floats | None = None

    @property
    def threshold(self) -> float:
        """The ρ above which the code decodes on its own, to a BER of 1e-6."""
        if self.ber is None:
            return float(self.snr[-1])
        return float(np.interp(6, -np.log10(self.ber), self.snr))

    def ber_at(self, snr: float) -> float:
        if self.ber is not None:
            return float(np.exp(np.interp(snr, self.snr, np.log(self.ber))))
        return float(ndtr(-np.sqrt(snr + mmse_inverse(self(snr)))))

    def __call__(self, snr: ArrayLike) -> Floats:
        return np.interp(np.asarray(snr), self.snr, self.mse, right=0 if self.ber is None else None)


def check_output_snr(degrees: ArrayLike, fractions: Floats, variable_entropy: Floats) -> Floats:
    """(26): the SNR of the check nodes' messages, given 1 − I of the variable nodes'."""
    dual = information_inverse(variable_entropy)[..., None] * (np.asarray(degrees) - 1)
    return entropy_inverse(information(dual) @ fractions)


def variable_output_entropy(degrees: ArrayLike, check_snr: Floats, snr: Floats) -> Floats:
    """The terms of (25), as 1 − I: one for each variable degree, in the last axis."""
    return entropy(check_snr[..., None] * (np.asarray(degrees) - 1) + snr[..., None])


def extrinsic_mse(code: Ensemble, check_snr: Floats, from_copies: ArrayLike = 0.0) -> Floats:
    """(30): the MSE fed back to the ESE, with the SNR that a bit's other copies add."""
    known = check_snr[..., None] * code.variable_degrees + np.asarray(from_copies)[..., None]
    return mmse(known) @ code.node_fractions


@lru_cache(maxsize=512)
def dec_curve(code: Ensemble, repeat: int = 1) -> DecCurve:
    level = entropy(LEVELS)
    check_snr = check_output_snr(code.check_degrees, code.check_fractions, level)
    degrees, fractions = code.variable_degrees, code.variable_fractions
    low, high = np.zeros_like(LEVELS), LEVELS
    for _ in range(30):
        middle = (low + high) / 2
        passes = variable_output_entropy(degrees, check_snr, middle) @ fractions < level
        low, high = np.where(passes, low, middle), np.where(passes, middle, high)
    snr = np.maximum.accumulate(low) / repeat
    return DecCurve(snr, extrinsic_mse(code, check_snr, (repeat - 1) * snr))

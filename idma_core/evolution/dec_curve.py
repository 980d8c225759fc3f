"""An LDPC ensemble's decoder (DEC) curve by EXIT analysis: (25)–(30) of Wang et al. (2020).

The curve gives the MSE v = ψ(ρ) at which the decoder's feedback settles, for the input SNR ρ.

The model takes every message to be Gaussian. That is good to about 0.01 dB for regular codes,
but up to 0.9 dB too hopeful for low-rate irregular ones: treat it as an estimate.

Messages are measured here by their SNR, a quarter of the paper's J⁻¹(I)². Rather than iterate
the decoder at each ρ, take each message level and find the ρ that makes it a fixed point. The
decoder stops at the first level that needs more than it has, so the curve is the running
maximum of those ρ. Cost: about 10 ms, cached.

This is a copy of the decoder in `exit_recursion`, which is the reference, turned round to give a
whole curve at once. tests/evolution/test_recursions_agree.py holds the two equal.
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
_BISECTIONS = 30  # find each ρ to 1e-9 of its level
_DECODED_BER_DIGITS = 6  # a code counts as decoded at a BER of 1e-6


@dataclass(frozen=True, eq=False)
class DecCurve:
    """At the input `snr[i]`, ascending, the decoder's extrinsic MSE settles at `mse[i]`.

    A sharp code, which is one with a threshold, has decoded past the last point. Any other has a
    `ber` at each point.
    """

    snr: Floats
    mse: Floats
    ber: Floats | None = None

    @property
    def threshold(self) -> float:
        """The ρ above which the code decodes on its own, to a BER of 1e-6."""
        if self.ber is None:
            return float(self.snr[-1])
        return float(np.interp(_DECODED_BER_DIGITS, -np.log10(self.ber), self.snr))

    def ber_at(self, snr: float) -> float:
        """The BER after decoding. For a sharp code, it is that of a Gaussian posterior LLR."""
        if self.ber is not None:
            return float(np.exp(np.interp(snr, self.snr, np.log(self.ber))))
        return float(ndtr(-np.sqrt(snr + mmse_inverse(self(snr)))))

    def __call__(self, snr: ArrayLike) -> Floats:
        """The MSE that the decoder feeds back at each input SNR."""
        past_the_end = 0.0 if self.ber is None else self.mse[-1]
        return np.interp(np.asarray(snr), self.snr, self.mse, right=past_the_end)


def check_output_snr(degrees: ArrayLike, fractions: Floats, variable_entropy: Floats) -> Floats:
    """The SNR of the check nodes' messages, (26), given 1 − I of the variable nodes' messages."""
    dual_snr = information_inverse(variable_entropy)[..., None] * (np.asarray(degrees) - 1)
    return entropy_inverse(information(dual_snr) @ fractions)


def variable_output_entropy(degrees: ArrayLike, check_snr: Floats, snr: Floats) -> Floats:
    """1 − I of a variable node's output, (25), for each of the `degrees` in a new last axis."""
    return entropy(check_snr[..., None] * (np.asarray(degrees) - 1) + snr[..., None])


def extrinsic_mse(code: Ensemble, check_snr: Floats, from_copies: ArrayLike = 0.0) -> Floats:
    """The MSE fed back to the ESE, (30). A bit's other copies add the SNR `from_copies`."""
    snr_by_degree = check_snr[..., None] * code.variable_degrees
    return mmse(snr_by_degree + np.asarray(from_copies)[..., None]) @ code.node_fractions


@lru_cache(maxsize=512)
def dec_curve(code: Ensemble, repeat: int = 1) -> DecCurve:
    """The ensemble's DEC curve, with each bit sent `repeat` times, against the SNR of one copy."""
    level_entropy = entropy(LEVELS)
    check_snr = check_output_snr(code.check_degrees, code.check_fractions, level_entropy)
    degrees, fractions = code.variable_degrees, code.variable_fractions
    low, high = np.zeros_like(LEVELS), LEVELS
    for _ in range(_BISECTIONS):
        middle = (low + high) / 2
        next_entropy = variable_output_entropy(degrees, check_snr, middle) @ fractions
        improves = next_entropy < level_entropy
        low = np.where(improves, low, middle)
        high = np.where(improves, middle, high)
    snr = np.maximum.accumulate(low) / repeat
    return DecCurve(snr, extrinsic_mse(code, check_snr, (repeat - 1) * snr))

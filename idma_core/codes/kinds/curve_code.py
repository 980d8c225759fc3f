"""A code known only by its measured DEC curve, such as a turbo or convolutional code.

A DEC curve is the decoder's transfer curve, from SNR to MSE. `mmse` and `information` give the MSE
and the mutual information of a bit that is seen through a Gaussian LLR, at a linear SNR.
"""

from typing import Annotated, ClassVar

import numpy as np
from pydantic import Field, field_validator

from ...errors import InputError, quote
from ...model import Number
from ...theory.arrays import Floats
from ...theory.mmse import information, mmse, mmse_inverse
from ..code import Code

MAX_POINTS = 2000
_NOISE = 0.05  # by which a measured MSE may rise
_MAX_SNR = 1e9
_TAIL_POINTS = 30  # that continue the curve past its last point
_FINE_POINTS = 400  # about the fewest that a completed curve has
_DONE_SNR = 30.0  # an extrinsic SNR at which the MSE is below 1e-7

Points = tuple[tuple[Number, Number], ...]


class CurveCode(Code):
    """`curve` holds pairs (ρ, v): the decoder's input SNR, linear, and its extrinsic MSE."""

    has_decoder: ClassVar[bool] = False

    name: Annotated[str, Field(max_length=200)] = ""
    rate: Annotated[Number, Field(gt=0, le=1)]
    curve: Annotated[Points, Field(min_length=2, max_length=MAX_POINTS)]

    @field_validator("curve")
    @classmethod
    def _check_points(cls, points: Points) -> Points:
        lowest = 1.0
        for snr, v in _by_rising_snr(points):
            at = f"at ρ = {quote(snr)}, v = {quote(v)}"
            if not 0 <= snr <= _MAX_SNR:
                raise InputError("", f"{at}: ρ must be a linear ratio; or head its column 'rho dB'")
            if not 0 <= v <= 1 + _NOISE:
                raise InputError("", f"{at}: an MSE lies from 0 to 1; are the columns swapped?")
            if v > lowest + _NOISE:
                raise InputError("", f"{at}: the MSE rises from {quote(lowest)}; it must fall")
            lowest = min(lowest, v)
        if lowest > 0.5 or not any(snr for snr, _ in points):
            raise InputError("", "must go on to an SNR above 0 at which the MSE is below 0.5")
        return points

    @property
    def short_name(self) -> str:
        return self.name[:30] or "measured curve"

    def describe(self) -> str:
        return f"the measured curve “{self.name}”" if self.name else "a measured curve"

    def completed(self) -> tuple[Floats, Floats]:
        """ρ and v from ρ = 0 until v vanishes, with noise flattened to the higher MSE.

        Past the last point the extrinsic SNR grows in proportion to ρ, as a convolutional code's.
        """
        snr, v = np.array(_by_rising_snr(((0, 1), *self.curve)), float).T
        v = np.maximum.accumulate(v.clip(0, 1)[::-1])[::-1]
        end = min(int(np.count_nonzero(v)) + 1, len(v))  # the first v = 0 is the last point
        last_extrinsic_snr = min(float(mmse_inverse(v[end - 1])), _DONE_SNR)
        growth = np.geomspace(1, _DONE_SNR / last_extrinsic_snr, _TAIL_POINTS)[1:]
        snr = np.append(snr[:end], snr[end - 1] * growth)
        v = np.append(v[:end], np.minimum(mmse(last_extrinsic_snr * growth), v[end - 1]))
        steps_between_points = 1 + _FINE_POINTS // len(v)
        fine = np.linspace(0, len(v) - 1, (len(v) - 1) * steps_between_points + 1)
        return np.interp(fine, range(len(v)), snr), np.interp(fine, range(len(v)), v)

    def rate_by_area(self) -> float:
        """The rate by the area under this curve.

        It is the code rate if the decoder is optimal, and else more. This is eq. (9) of Wang et
        al., "Achievable Rate Region for Iterative Multi-User Detection via Low-Cost Gaussian
        Approximation" (2020).
        """
        snr, v = self.completed()
        extrinsic_snr = mmse_inverse((v[:-1] + v[1:]) / 2)
        gains = information(snr[1:] + extrinsic_snr) - information(snr[:-1] + extrinsic_snr)
        return float(np.sum(gains))


def _by_rising_snr(points: Points) -> list[tuple[float, float]]:
    """Of points at one SNR, the higher MSE comes first."""
    return sorted(points, key=lambda point: (point[0], -point[1]))

"""A user's ESE curve along a path: the SNR ρ that the detector offers at each MSE fed back.

A path is the route along which all users' MSEs fall from 1 to 0, with a row for each vertex. It
says what the others' MSEs are at each MSE of this user, and `required_snr` gives the ρ there.
"""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np

from ..scenario import Scenario
from ..theory.arrays import Floats
from ..theory.channels.channel import Channel
from ..theory.ese import required_snr
from ..theory.mmse import mmse

_SNR_POINTS = 48  # between which a fixed point is interpolated; chosen by trial
_OVERHANG = 1e-6  # of that grid beyond the curve's ends, so that it brackets every fixed point
# A table has even steps of the MSE, and finer ones towards 0.
_TABLE_MSE = np.append(np.linspace(0, 1, 400), np.geomspace(1e-6, 0.1, 100))


class EseCurve(NamedTuple):
    """`snr_at(mse)` is the ρ that each of a bit's `repeat` copies gets, at the user's own MSE."""

    snr_at: Callable[[Floats], Floats]
    repeat: int

    def settled_snr(self, extrinsic: Floats, node_fractions: Floats) -> Floats:
        """The SNR that all copies get together, for each row of the decoder's `extrinsic` SNRs.

        The columns are variable degrees, which have those `node_fractions`. The copies inform one
        another, so ρ climbs until the MSE that it leaves offers no more.
        """
        is_used = node_fractions > 0
        extrinsic, node_fractions = extrinsic[:, is_used], node_fractions[is_used]
        if self.repeat == 1:
            return self.snr_at(mmse(extrinsic) @ node_fractions)
        least, most = self.snr_at(np.array([1.0, 0.0]))
        snr = np.geomspace(least * (1 - _OVERHANG), most * (1 + _OVERHANG), _SNR_POINTS)
        mse = mmse(extrinsic + (self.repeat - 1) * snr[:, None, None]) @ node_fractions
        surplus = self.snr_at(mse).T - snr
        rows = np.arange(len(surplus))
        crossing = np.argmax(surplus < 0, axis=1)
        before, after = surplus[rows, crossing - 1], surplus[rows, crossing]
        beyond = np.diff(snr)[crossing - 1] * before / (before - after)
        return self.repeat * (snr[crossing - 1] + beyond)


def user_ese_curve(scenario: Scenario, user: int, margin_db: float) -> EseCurve:
    """The user's ESE curve along the scenario's path, `margin_db` below the scenario's SNR."""
    channel = scenario.channel(scenario.snr_db - margin_db)
    snr_at = partial(required_snr, channel, scenario.vertices, user)
    return EseCurve(snr_at, scenario.users[user].repeat)


def tabulated_ese_curve(channel: Channel, path: Floats, user: int, repeat: int) -> EseCurve:
    """The user's ESE curve from a table, as a path through several antennas is slow to follow."""
    table_mse = np.union1d(_TABLE_MSE, path[:, user])
    inverse_snr = 1 / required_snr(channel, path, user, table_mse)
    return EseCurve(lambda mse: 1 / np.interp(mse, table_mse, inverse_snr), repeat)

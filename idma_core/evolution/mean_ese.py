"""The ESE of the EXIT model, which takes each user's mean MSE: `Channel.ese_snr`, compiled."""

from typing import Any, NamedTuple

import numpy as np
from numba import njit

from ..kernels import lmmse
from ..kernels.stages import STAGE, address_of
from ..theory.arrays import Floats
from ..theory.channel import Channel
from ..theory.multi_antenna import MultiAntenna
from ..theory.single_antenna import SingleAntenna


class MeanEse(NamedTuple):
    """`stage` is the address of the kernel that takes this, the MSEs and the SNRs to fill in.

    With one antenna there are no `columns`, and with several no `powers`.
    """

    stage: int
    noise: float
    counts: Floats
    powers: Floats
    columns: Floats
    owners: np.ndarray
    batch: lmmse.Batch


def mean_ese_of_powers(channel: SingleAntenna) -> MeanEse:
    return _staged(_from_powers, channel, channel.powers / channel.layers, np.empty((0, 0)))


def mean_ese_of_columns(channel: MultiAntenna) -> MeanEse:
    return _staged(_from_columns, channel, np.empty(0), lmmse.real_columns(channel.columns))


def _staged(stage: Any, channel: Channel, powers: Floats, columns: Floats) -> MeanEse:
    owners, batch = np.repeat(channel.owners, 2), lmmse.batch_for(columns, 1)
    ese = MeanEse(0, float(channel.noise), channel.layers, powers, columns, owners, batch)
    if stage not in _addresses:
        _addresses[stage] = address_of(stage, ese, powers, powers)
    return ese._replace(stage=_addresses[stage])


_addresses: dict[Any, int] = {}


@njit(**STAGE)
def _from_powers(ese: MeanEse, v: Floats, snr: Floats) -> int:
    total = 0.0
    for k in range(len(v)):
        total += ese.powers[k] * ese.counts[k] * v[k]
    for k in range(len(v)):
        snr[k] = ese.powers[k] / (max(total - ese.powers[k] * v[k], 0.0) + ese.noise)
    return 0


@njit(**STAGE)
def _from_columns(ese: MeanEse, v: Floats, snr: Floats) -> int:
    for column in range(len(ese.owners)):
        ese.batch.variance[column, 0] = v[ese.owners[column]]
    lmmse.apply_filter(ese.columns, ese.noise, ese.batch, 1)
    for k in range(len(v)):
        total, columns = 0.0, 0
        for column in range(len(ese.owners)):
            if ese.owners[column] == k:
                total, columns = total + ese.batch.strength[column, 0], columns + 1
        snr[k] = 1 / max(ese.counts[k] * columns / total - v[k], ese.noise)
    return 0

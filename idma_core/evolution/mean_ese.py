"""The ESE of the EXIT model, which takes each user's mean MSE: `Channel.ese_snr`, compiled."""

from typing import NamedTuple

import numpy as np
from numba import njit

from ..kernels import lmmse
from ..kernels.lanes import KERNEL
from ..theory.arrays import Floats
from ..theory.multi_antenna import MultiAntenna
from ..theory.single_antenna import SingleAntenna


class MeanEse(NamedTuple):
    """With one antenna there are no `columns`, and with several no `powers`."""

    noise: float
    counts: Floats
    powers: Floats
    columns: Floats
    owners: np.ndarray
    batch: lmmse.Batch


def mean_ese_of_powers(channel: SingleAntenna) -> MeanEse:
    powers, columns = channel.powers / channel.layers, np.empty((0, 0))
    batch = lmmse.batch_for(columns, 1)
    return MeanEse(channel.noise, channel.layers, powers, columns, np.empty(0, np.intp), batch)


def mean_ese_of_columns(channel: MultiAntenna) -> MeanEse:
    columns, owners = lmmse.real_columns(channel.columns), np.repeat(channel.owners, 2)
    batch = lmmse.batch_for(columns, 1)
    return MeanEse(channel.noise, channel.layers, np.empty(0), columns, owners, batch)


@njit(**KERNEL)
def mean_snr(ese: MeanEse, v: Floats, snr: Floats) -> None:
    if len(ese.powers):
        total = 0.0
        for k in range(len(v)):
            total += ese.powers[k] * ese.counts[k] * v[k]
        for k in range(len(v)):
            snr[k] = ese.powers[k] / (max(total - ese.powers[k] * v[k], 0.0) + ese.noise)
        return
    for column in range(len(ese.owners)):
        ese.batch.variance[column, 0] = v[ese.owners[column]]
    lmmse.apply_filter(ese.columns, ese.noise, ese.batch, 1)
    for k in range(len(v)):
        total, columns = 0.0, 0
        for column in range(len(ese.owners)):
            if ese.owners[column] == k:
                total, columns = total + ese.batch.strength[column, 0], columns + 1
        snr[k] = 1 / max(ese.counts[k] * columns / total - v[k], ese.noise)

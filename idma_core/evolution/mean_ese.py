"""The ESE of the EXIT model, which takes each user's mean MSE: `Channel.ese_snr`, compiled."""

from collections.abc import Callable
from functools import cache
from typing import NamedTuple

import numpy as np

from ..kernels import lmmse
from ..kernels.stages import Stage
from ..theory.arrays import Floats
from ..theory.channels.channel import Channel
from ..theory.channels.ergodic import Ergodic
from ..theory.channels.multi_antenna import MultiAntenna
from ..theory.channels.single_antenna import SingleAntenna

_TABLE_POINTS = 25


class MeanEse(NamedTuple):
    """`stage` is the address of the kernel that takes this, the MSEs and the SNRs to fill in.

    With one antenna there are no `columns`, and with several no `powers`. Under fading, the
    `columns` hold each user's 1/ρ at even steps of the cube root of the others' mean MSE.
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


def mean_ese_of_fading(channel: Ergodic) -> MeanEse:
    """The interference counts by its mean alone, as if all users' MSEs were equal."""
    mse = np.linspace(0, 1, _TABLE_POINTS)[:, None] ** 3 * np.ones(channel.users)
    table = np.ascontiguousarray(1 / channel.ese_snr(mse).T)
    return _staged(_from_table, channel, channel.powers / channel.layers, table)


def _staged(stage: Stage, channel: Channel, powers: Floats, columns: Floats) -> MeanEse:
    owners, batch = np.repeat(channel.owners, 2), lmmse.batch_for(columns, 1)
    ese = MeanEse(0, float(channel.noise), channel.layers, powers, columns, owners, batch)
    return ese._replace(stage=_address(stage))


@cache
def _address(stage: Stage) -> int:
    """Each stage must give ρ = g/(the other's g·v + σ²) for two users at one antenna."""
    powers, mse, noise = np.array([0.25, 0.75]), np.array([0.6, 0.2]), 0.1
    if stage is _from_table:
        others_mse = np.linspace(0, 1, _TABLE_POINTS) ** 3
        columns = (powers[::-1, None] * others_mse + noise) / powers[:, None]
    else:
        columns = lmmse.real_columns(np.sqrt(powers)[None])
    owners, batch = np.array([0, 0, 1, 1]), lmmse.batch_for(columns, 1)

    def is_right(estimate: Callable[..., int], ese: MeanEse, mse: Floats, snr: Floats) -> bool:
        snr[:] = 0
        estimate(ese, mse, snr)
        return bool(np.allclose(snr, powers / ((powers * mse)[::-1] + noise)))

    ese = MeanEse(0, noise, np.ones(2), powers, columns, owners, batch)
    return stage.bind(is_right, ese, mse, np.zeros(2))


@Stage
def _from_powers(ese: MeanEse, v: Floats, snr: Floats) -> int:
    total = 0.0
    for k in range(len(v)):
        total += ese.powers[k] * ese.counts[k] * v[k]
    for k in range(len(v)):
        snr[k] = ese.powers[k] / (max(total - ese.powers[k] * v[k], 0.0) + ese.noise)
    return 0


@Stage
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


@Stage
def _from_table(ese: MeanEse, v: Floats, snr: Floats) -> int:
    total, steps = 0.0, _TABLE_POINTS - 1
    for k in range(len(v)):
        total += ese.powers[k] * ese.counts[k] * v[k]
    for k in range(len(v)):
        mean = min(max(total - ese.powers[k] * v[k], 0.0) / max(1 - ese.powers[k], 1e-12), 1.0)
        i = min(int(mean ** (1 / 3) * steps), steps - 1)
        part = (mean * steps**3 - i**3) / ((i + 1) ** 3 - i**3)
        snr[k] = 1 / ((1 - part) * ese.columns[k, i] + part * ese.columns[k, i + 1])
    return 0

"""The ESE of the EXIT model: each user's SNR ρ from all users' mean MSEs v.

This is `Channel.ese_snr`, compiled for each kind of channel; that method is the reference. g is a
layer's power, or with several antennas a column of gains.

Compiled code calls the ESE through the interface `MEAN_ESE`. Each `Implementation` of it is `Bound`
to a state, which is its first argument, and must give a known answer before it is used.
"""

from typing import NamedTuple

import numpy as np

from ..kernels import lmmse
from ..kernels.doubles import put, spread
from ..kernels.stages import Binder, Bound, Implementation, Interface, Stage
from ..theory.arrays import Floats
from ..theory.channels.ergodic import Ergodic
from ..theory.channels.multi_antenna import MultiAntenna
from ..theory.channels.single_antenna import SingleAntenna

MEAN_ESE = Interface(
    # ese_snr(state, mse, snr): write the ρ of one layer of each user.
    ese_snr=Stage(arguments=(np.zeros(1), np.zeros(1))),  # examples, which give the types
)
ese_snr = MEAN_ESE.caller("ese_snr")

# Under fading, 1/ρ is tabulated at these MSEs of the interference, which crowd toward 0.
_TABLE_STEPS = 24
_TABLE_MSES = np.linspace(0, 1, _TABLE_STEPS + 1) ** 3


class _Powers(NamedTuple):
    layer_powers: Floats  # of each user
    layers: Floats
    noise: float


class _Columns(NamedTuple):
    columns: Floats  # [I or Q part of a transmit antenna, real receive dimension]
    owners: np.ndarray  # the user of each column
    layers: Floats
    noise: float
    batch: lmmse.Batch  # the filter's SIMD memory, all of whose lanes hold the same numbers


class _Table(NamedTuple):
    layer_powers: Floats
    layers: Floats
    inverse_snrs: Floats  # [user, each of `_TABLE_MSES`]


def mean_ese_of_powers(channel: SingleAntenna) -> Bound:
    state = _Powers(channel.powers / channel.layers, channel.layers, float(channel.noise))
    return _FROM_POWERS.bind(state)


def mean_ese_of_columns(channel: MultiAntenna) -> Bound:
    return _FROM_COLUMNS.bind(
        _columns_state(channel.columns, channel.owners, channel.layers, float(channel.noise))
    )


def mean_ese_of_fading(channel: Ergodic) -> Bound:
    """The interference counts by its mean alone, as if all users' MSEs were equal."""
    snrs = channel.ese_snr(_TABLE_MSES[:, None] * np.ones(channel.users))
    inverse_snrs = np.ascontiguousarray(1 / snrs.T)
    return _FROM_TABLE.bind(_Table(channel.powers / channel.layers, channel.layers, inverse_snrs))


def _columns_state(
    matrix: np.ndarray, owners: np.ndarray, layers: Floats, noise: float
) -> _Columns:
    columns = lmmse.real_columns(matrix)
    return _Columns(columns, np.repeat(owners, 2), layers, noise, lmmse.batch_for(*columns.shape))


def _from_powers(state: _Powers, mse: Floats, snr: Floats) -> None:
    """ρ = g/(the other layers' Σ g·v + σ²).

    The channel's `interference_factor` is left out: only `code_design.refine` sets it, and that
    runs density evolution alone.
    """
    powers, uncancelled = state.layer_powers, 0.0
    for k in range(len(mse)):
        uncancelled += powers[k] * state.layers[k] * mse[k]
    for k in range(len(mse)):
        snr[k] = powers[k] / (max(uncancelled - powers[k] * mse[k], 0.0) + state.noise)


def _from_columns(state: _Columns, mse: Floats, snr: Floats) -> None:
    """1/ρ = L/μ − v, for L layers, with μ the mean of gᵀR⁻¹g over the user's columns g."""
    owners, batch = state.owners, state.batch
    for column in range(len(owners)):
        lmmse.set_column(batch, column, state.columns[column])
        put(batch.variance, column, spread(mse[owners[column]]))
    lmmse.apply_filter(batch, len(owners), len(batch.residual), spread(state.noise))
    for k in range(len(mse)):
        strength, columns = 0.0, 0
        for column in range(len(owners)):
            if owners[column] == k:
                strength += batch.strength[column, 0]
                columns += 1
        snr[k] = 1 / max(state.layers[k] * columns / strength - mse[k], state.noise)


def _from_table(state: _Table, mse: Floats, snr: Floats) -> None:
    """1/ρ is interpolated linearly in the other layers' mean MSE."""
    powers, uncancelled = state.layer_powers, 0.0
    for k in range(len(mse)):
        uncancelled += powers[k] * state.layers[k] * mse[k]
    for k in range(len(mse)):
        interference = max(uncancelled - powers[k] * mse[k], 0.0)
        others_mse = min(interference / max(1 - powers[k], 1e-12), 1.0)
        step = min(int(others_mse ** (1 / 3) * _TABLE_STEPS), _TABLE_STEPS - 1)
        part = (others_mse * _TABLE_STEPS**3 - step**3) / ((step + 1) ** 3 - step**3)
        below, above = state.inverse_snrs[k, step], state.inverse_snrs[k, step + 1]
        snr[k] = 1 / ((1 - part) * below + part * above)


def _serves_two_users(bind: Binder, like: _Powers | _Columns | _Table) -> bool:
    """The known answer of all three: ρ = g/(the other's g·v + σ²) at one antenna."""
    powers, layers, mse, noise = np.array([0.25, 0.75]), np.ones(2), np.array([0.6, 0.2]), 0.1
    inverse_snrs = (powers[::-1, None] * _TABLE_MSES + noise) / powers[:, None]
    states = {
        _Powers: _Powers(powers, layers, noise),
        _Columns: _columns_state(np.sqrt(powers)[None], np.arange(2), layers, noise),
        _Table: _Table(powers, layers, inverse_snrs),
    }
    snr = np.zeros(2)
    bind(states[type(like)]).call("ese_snr", mse, snr)
    return bool(np.allclose(snr, powers / ((powers * mse)[::-1] + noise)))


_FROM_POWERS = Implementation("ese_of_powers", MEAN_ESE, _serves_two_users, ese_snr=_from_powers)
_FROM_COLUMNS = Implementation("ese_of_columns", MEAN_ESE, _serves_two_users, ese_snr=_from_columns)
_FROM_TABLE = Implementation("ese_of_fading", MEAN_ESE, _serves_two_users, ese_snr=_from_table)

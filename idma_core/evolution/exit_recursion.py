"""The joint EXIT recursion: the ESE (3b) and every decoder, in turn.

Every message is taken to be Gaussian, and the ESE to use each user's average MSE. An ensemble's
decoder takes one iteration at a time. Any other code follows its DEC curve, which reaches the same
end at a hundredth of the cost. Cost: a few microseconds an iteration.
"""

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from scipy.special import ndtri

from ..codes.edge_types import EdgeTypes, side_by_side
from ..codes.kinds.ensemble import Ensemble
from ..kernels.jit import entry, kernel
from ..tables import entry_for
from ..theory.arrays import Floats
from ..theory.mmse import entropy_table, mmse_inverse, mmse_table
from .channels import ESES
from .curves import code_curve
from .dec_curve import DecCurve
from .graph_exit import decoder_step, extrinsic_snr
from .lookup import exponent_at
from .mean_ese import ese_snr
from .system import DECODED_BER, MAX_ITERATIONS, STALLED, History, System, padded_rows

_STAND_IN = Ensemble(variable={3: 1}, check={6: 1})  # keeps a follower's place among the ensembles
_CERTAIN = 1e3


class _Decoders(NamedTuple):
    """Group k has edge type k, or else a curve of `points[k]` offered SNRs.

    At each, a copy feeds back the `extrinsic` SNR, and the BER is that of the `posterior` one.
    """

    types: EdgeTypes
    group: np.ndarray  # of each variable class
    points: np.ndarray
    snr: Floats
    extrinsic: Floats
    posterior: Floats


def evolve_exit(
    system: System, snr_db: float, start: Floats | None = None, iterations: int = MAX_ITERATIONS
) -> History:
    """The state's rows hold each group's check SNR and its MSE."""
    groups, channel = len(system.codes), system.channel.at(snr_db)
    state = np.array([np.zeros(groups), np.ones(groups)]) if start is None else start.copy()
    mse, ber = np.zeros((2, iterations, groups))
    ese, tables = entry_for(ESES, channel).mean(channel), (entropy_table(), mmse_table())
    decoders = _decoders(system)
    memory = np.zeros((3, groups)), np.zeros(len(decoders.group))
    done = _iterate(ese.handle, decoders, *tables, state[0], state[1], mse, ber, *memory)
    return History(bool(ber[done - 1].max() < DECODED_BER), mse[:done], ber[:done], state)


@lru_cache(maxsize=4)
def _decoders(system: System) -> _Decoders:
    types, curves = [], []
    for code, repeat in zip(system.codes, system.repeats.tolist(), strict=True):
        stepped = code if isinstance(code, Ensemble) else _STAND_IN
        types.append(stepped.edge_types().repeated(repeat))
        curves.append(np.empty((3, 0)) if stepped is code else _as_snrs(code_curve(code, repeat)))
    points = np.array([curve.shape[1] for curve in curves])
    rows = (padded_rows([curve[i] for curve in curves]) for i in range(3))
    return _Decoders(*side_by_side(types), points, *rows)


def _as_snrs(curve: DecCurve) -> Floats:
    """With a last point that holds from the curve's end on."""
    extrinsic = mmse_inverse(curve.mse)
    if curve.ber is None:
        rows, last = [curve.snr, extrinsic, extrinsic + curve.snr], [_CERTAIN, _CERTAIN]
    else:
        rows = [curve.snr, extrinsic, ndtri(curve.ber) ** 2]
        last = [row[-1] for row in rows[1:]]
    return np.column_stack([rows, [curve.snr[-1], *last]])


@kernel
def _follow_curve(decoders: _Decoders, k: int, snr: float) -> tuple[float, float]:
    grid, extrinsic, posterior = decoders.snr[k], decoders.extrinsic[k], decoders.posterior[k]
    low, high = 0, decoders.points[k] - 1
    if snr >= grid[high]:
        return extrinsic[high], posterior[high]
    while high - low > 1:
        middle = (low + high) // 2
        low, high = (middle, high) if grid[middle] <= snr else (low, middle)
    part = (snr - grid[low]) / (grid[high] - grid[low])
    return (
        (1 - part) * extrinsic[low] + part * extrinsic[high],
        (1 - part) * posterior[low] + part * posterior[high],
    )


@entry
def _iterate(
    ese: int,
    decoders: _Decoders,
    entropy: Floats,
    mmse: Floats,
    check: Floats,
    v: Floats,
    mse: Floats,
    ber: Floats,
    scratch: Floats,
    offered: Floats,
) -> int:
    types, groups = decoders.types, len(v)
    snr = scratch[2]
    for t in range(len(mse)):
        ese_snr(ese, v, snr)
        for c, k in enumerate(decoders.group):
            offered[c] = 0.0 if decoders.points[k] else types.copies[c] * snr[k]
        moving, decoded = decoder_step(types, entropy, check, offered, scratch, STALLED), True
        for c, k in enumerate(decoders.group):
            if decoders.points[k]:
                known, whole = _follow_curve(decoders, k, snr[k])
            else:
                known = extrinsic_snr(types.variables, c, check) + offered[c] - snr[k]
                whole = known + snr[k]
            mse[t, k] += types.nodes[c] * math.exp(-exponent_at(mmse, known))
            ber[t, k] += types.nodes[c] * math.erfc(math.sqrt(whole / 2)) / 2
        for k in range(groups):
            moving |= v[k] - mse[t, k] > STALLED * v[k] * (1 - v[k]) + 1e-14
            decoded &= ber[t, k] < DECODED_BER
            v[k] = mse[t, k]
        if decoded or not moving:
            return t + 1
    return len(mse)

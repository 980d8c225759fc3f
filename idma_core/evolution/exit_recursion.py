"""The joint EXIT recursion: the ESE, (3b) of Wang et al. (2020), and every decoder in turn.

Every message is taken to be Gaussian, and the ESE to use each user's average MSE. An ensemble's
decoder takes one iteration at a time. Any other code follows its DEC curve, which reaches the same
end at a hundredth of the cost; but under a budget, every LDPC code takes its iterations.
Cost: a few microseconds an iteration.

A DEC curve gives the MSE at which a decoder settles for each input SNR. A budget is a limit on the
receiver's iterations, and `inner` is the decoder iterations after each ESE pass. A group is the
layers that fare alike, and a bit's copies are its repetitions.

This is the reference among the EXIT recursions. tests/evolution/test_recursions_agree.py holds it
to a plain numpy version, and holds `dec_curve` and `graph_exit.settle` equal to it.
"""

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from scipy.special import ndtri

from ..codes.code import GraphCode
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
from .peeling import without_silent_edges
from .system import DECODED_BER, MAX_ITERATIONS, STALLED, History, System, padded_rows

# Keeps the place, among the ensembles, of a code that follows its curve. It gets no input.
_STAND_IN = Ensemble(variable={3: 1}, check={6: 1})
_CERTAIN_SNR = 1e3  # of a decoded bit
_ROUNDING = 1e-14  # a fall of an MSE that is no progress


class _Decoders(NamedTuple):
    """Every group's decoder. A group has its edge types in `types`, or follows a curve.

    A curve has `points[k]` input SNRs in `snr[k]`; any other has none. At each, a copy of a bit
    feeds back an LLR of the `extrinsic` SNR, and the BER is that of the `posterior` SNR.
    """

    types: EdgeTypes
    group: np.ndarray  # of each variable class
    symbols: Floats  # the share of each variable class in what its group sends
    inner: int
    points: np.ndarray
    snr: Floats
    extrinsic: Floats
    posterior: Floats


def evolve_exit(
    system: System, snr_db: float, start: Floats | None = None, iterations: int = MAX_ITERATIONS
) -> History:
    """Run from no knowledge, or from the state `start`, until decoded or stalled.

    A state has two rows: the SNR of each edge type's check messages, and each group's MSE.
    """
    groups = len(system.codes)
    channel = system.channel.at(snr_db)
    decoders = _decoders(system)
    types = len(decoders.types.edges)  # at least one for each group
    state = np.array([np.zeros(types), np.ones(types)]) if start is None else start.copy()
    check_snr, last_mse = state[0], state[1, :groups]
    mse, ber = np.zeros((2, iterations, groups))
    ese = entry_for(ESES, channel).mean(channel)  # compiled; `_iterate` calls it by its handle
    tables = entropy_table(), mmse_table()
    scratch = np.zeros((3, types))
    input_snr = np.zeros(len(decoders.group))
    done = _iterate(
        ese.handle, decoders, *tables, check_snr, last_mse, mse, ber, scratch, input_snr
    )
    decoded = bool(ber[done - 1].max() < DECODED_BER)
    return History(decoded, mse[:done], ber[:done], state)


@lru_cache(maxsize=4)
def _decoders(system: System) -> _Decoders:
    types, curves = [], []
    for code, repeat in zip(system.codes, system.repeats.tolist(), strict=True):
        counts_iterations = system.budget is not None or system.inner > 1
        is_iterated = isinstance(code, Ensemble) or (counts_iterations and code.ensemble)
        if isinstance(code, GraphCode) and is_iterated:
            types.append(without_silent_edges(code.edge_types().repeated(repeat)))
            curves.append(np.empty((3, 0)))
        else:
            types.append(_STAND_IN.edge_types().repeated(repeat))
            curves.append(_as_snrs(code_curve(code, repeat)))
    points = np.array([curve.shape[1] for curve in curves])
    snr, extrinsic, posterior = (padded_rows(rows) for rows in zip(*curves, strict=True))
    all_types, group = side_by_side(types)
    symbols = np.concatenate([own.symbols for own in types])
    return _Decoders(all_types, group, symbols, system.inner, points, snr, extrinsic, posterior)


def _as_snrs(curve: DecCurve) -> Floats:
    """The curve as rows of input, extrinsic and posterior SNRs.

    One more point is added, which holds from the curve's end on.
    """
    extrinsic = mmse_inverse(curve.mse)
    if curve.ber is None:
        posterior = extrinsic + curve.snr
        last_point = [curve.snr[-1], _CERTAIN_SNR, _CERTAIN_SNR]
    else:
        posterior = ndtri(curve.ber) ** 2
        last_point = [curve.snr[-1], extrinsic[-1], posterior[-1]]
    return np.column_stack([[curve.snr, extrinsic, posterior], last_point])


@kernel
def _follow_curve(decoders: _Decoders, group: int, snr: float) -> tuple[float, float]:
    """The group's extrinsic and posterior SNR at the input `snr`, by linear interpolation."""
    grid = decoders.snr[group]
    extrinsic = decoders.extrinsic[group]
    posterior = decoders.posterior[group]
    low, high = 0, decoders.points[group] - 1
    if snr >= grid[high]:
        return extrinsic[high], posterior[high]
    while high - low > 1:
        middle = (low + high) // 2
        if grid[middle] <= snr:
            low = middle
        else:
            high = middle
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
    check_snr: Floats,
    v: Floats,
    mse: Floats,
    ber: Floats,
    scratch: Floats,
    input_snr: Floats,
) -> int:
    """Iterate until decoded or stalled, and return the number of iterations.

    The ESE turns the groups' MSEs `v` into an SNR for each, and every decoder takes a step. A bit
    whose LLR has the SNR ρ has the MSE f_Q(ρ) and the BER Q(√ρ). All SNRs are linear.

    `check_snr` and `v` are the state, and change in place. `mse` and `ber` are [iteration, group],
    and start as zeros. `entropy` and `mmse` are the tables of 1 − J and f_Q. `scratch` [3, edge
    type] and `input_snr` [variable class] are working memory.
    """
    types = decoders.types
    snr = scratch[2, : len(v)]
    for t in range(len(mse)):
        ese_snr(ese, v, snr)
        for node_class, group in enumerate(decoders.group):
            if decoders.points[group] > 0:
                input_snr[node_class] = 0.0
            else:
                input_snr[node_class] = types.copies[node_class] * snr[group]
        moving = False
        for _ in range(decoders.inner):
            moving |= decoder_step(types, entropy, check_snr, input_snr, scratch, STALLED)
        for node_class, group in enumerate(decoders.group):
            if decoders.points[group] > 0:
                extrinsic, posterior = _follow_curve(decoders, group, snr[group])
            else:
                from_checks = extrinsic_snr(types.variables, node_class, check_snr)
                extrinsic = from_checks + input_snr[node_class] - snr[group]
                posterior = extrinsic + snr[group]
            if decoders.symbols[node_class] > 0:  # it is not punctured
                own_mse = math.exp(-exponent_at(mmse, extrinsic))
                mse[t, group] += decoders.symbols[node_class] * own_mse
            ber[t, group] += types.nodes[node_class] * math.erfc(math.sqrt(posterior / 2)) / 2
        decoded = True
        for group in range(len(v)):
            fall = v[group] - mse[t, group]
            moving |= fall > STALLED * v[group] * (1 - v[group]) + _ROUNDING
            decoded &= ber[t, group] < DECODED_BER
            v[group] = mse[t, group]
        if decoded or not moving:
            return t + 1
    return len(mse)

"""The EXIT recursion of one decoder, with an SNR for each edge type."""

import math

import numpy as np
from numba import njit

from ..codes.edge_types import EdgeTypes, Side
from ..theory.arrays import Floats
from .lookup import exponent_at, snr_at

_ITERATIONS = 2000


@njit(cache=True, nogil=True)
def settle(types: EdgeTypes, entropy: Floats, mmse: Floats, snr: Floats) -> Floats:
    """The extrinsic MSE of the bits sent, once decoding halts at each of the ascending `snr`."""
    check, mse = np.zeros(len(types.edges)), np.zeros(len(snr))
    weights, side = types.nodes * types.copies, types.variables
    for point in range(len(snr)):
        for _ in range(_ITERATIONS):
            dual = _dual_output(side, entropy, check, types.copies * snr[point])
            better = _dual_output(types.checks, entropy, dual, np.zeros(len(types.checks.first)))
            moving, check = (better > check * (1 + 1e-5) + 1e-9).any(), better
            if not moving:
                break
        for c in range(len(weights)):
            mse[point] += weights[c] * math.exp(-exponent_at(mmse, _total(side, c, check)))
    return mse / weights.sum()


@njit(cache=True, nogil=True)
def _total(side: Side, c: int, inputs: Floats) -> float:
    total = 0.0
    for i in range(side.first[c], side.first[c + 1]):
        total += side.edges[i] * inputs[side.kind[i]]
    return total


@njit(cache=True, nogil=True)
def _dual_output(side: Side, entropy: Floats, inputs: Floats, channel: Floats) -> Floats:
    """Nodes add SNRs. The result is the SNR whose information is their output's entropy."""
    known = np.zeros(len(inputs))
    for c in range(len(side.first) - 1):
        total = _total(side, c, inputs) + channel[c]
        for i in range(side.first[c], side.first[c + 1]):
            exponent = exponent_at(entropy, max(total - inputs[side.kind[i]], 0.0))
            known[side.kind[i]] -= side.share[i] * math.expm1(-exponent)
    for kind in range(len(known)):
        known[kind] = snr_at(entropy, -math.log(min(max(known[kind], 1e-300), 1.0)))
    return known

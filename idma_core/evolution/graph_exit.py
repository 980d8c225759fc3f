"""Graph codes in the EXIT model: (25), (26) and (30) with an SNR for each edge type.

With one type that is the paper's recursion, and with several it is protograph EXIT analysis.
The state `check` is the SNR of each type's check messages.
"""

import math

import numpy as np

from ..codes.edge_types import EdgeTypes, Side
from ..kernels.jit import entry, kernel
from ..theory.arrays import Floats
from .lookup import exponent_at, snr_at

DONE_MSE = 1e-7
_ITERATIONS = 2000


@kernel
def decoder_step(
    types: EdgeTypes, entropy: Floats, check: Floats, offered: Floats, scratch: Floats, part: float
) -> bool:
    """One iteration, with `offered` to each variable class from all of its copies.

    Returns whether any type's SNR grew by more than that `part`. `scratch` has two rows.
    """
    dual, better, moving = scratch[0], scratch[1], False
    _dual_output(types.variables, entropy, check, offered, 1.0, dual)
    _dual_output(types.checks, entropy, dual, offered, 0.0, better)
    for kind in range(len(check)):
        moving |= better[kind] > check[kind] * (1 + part) + 1e-12
        check[kind] = better[kind]
    return moving


@kernel
def extrinsic_snr(side: Side, c: int, inputs: Floats) -> float:
    """The sum of the `inputs` on all edges of a node of class c."""
    total = 0.0
    for i in range(side.first[c], side.first[c + 1]):
        total += side.edges[i] * inputs[side.kind[i]]
    return total


@entry(allocates=True)
def settle(types: EdgeTypes, entropy: Floats, mmse: Floats, snr: Floats) -> Floats:
    """The MSE fed back once decoding halts at each of the ascending `snr`; 0 past `DONE_MSE`."""
    check, scratch = np.zeros(len(types.edges)), np.zeros((2, len(types.edges)))
    offered, mse = np.zeros(len(types.nodes)), np.zeros(len(snr))
    for point in range(len(snr)):
        for c in range(len(offered)):
            offered[c] = types.copies[c] * snr[point]
        for _ in range(_ITERATIONS):
            if not decoder_step(types, entropy, check, offered, scratch, 1e-5):
                break
        symbols = 0.0
        for c in range(len(offered)):
            weight = types.nodes[c] * types.copies[c]
            if weight:
                known = extrinsic_snr(types.variables, c, check) + offered[c] - snr[point]
                mse[point] += weight * math.exp(-exponent_at(mmse, known))
                symbols += weight
        mse[point] /= symbols
        if mse[point] < DONE_MSE:
            break
    return mse


@kernel
def _dual_output(
    side: Side, entropy: Floats, inputs: Floats, offered: Floats, heard: float, out: Floats
) -> None:
    """Nodes add SNRs. The result is the SNR whose information is their output's entropy."""
    for kind in range(len(out)):
        out[kind] = 0.0
    for c in range(len(side.first) - 1):
        total = extrinsic_snr(side, c, inputs) + (offered[c] if heard else 0.0)
        for i in range(side.first[c], side.first[c + 1]):
            exponent = exponent_at(entropy, max(total - inputs[side.kind[i]], 0.0))
            out[side.kind[i]] += side.share[i] * math.exp(-exponent)
    for kind in range(len(out)):
        out[kind] = snr_at(entropy, -math.log1p(-min(out[kind], 1 - 1e-16)))

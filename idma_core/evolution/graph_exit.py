"""Graph codes in the EXIT model: (25), (26) and (30) of Wang et al. (2020), for each edge type.

With one type that is the paper's recursion, and with several it is protograph EXIT analysis. A
message of SNR ρ is a Gaussian LLR of mean 2ρ and variance 4ρ. The state `check_snr` is the SNR of
each type's check messages, and `input_snr` is what a bit of each variable class gets from the ESE,
over all its copies. `entropy` and `mmse` are the tables of 1 − J and of a bit's MMSE f_Q, from
which `exponent_at` reads −log of the value at an SNR; `snr_at` inverts that.

A `Side` is the variable nodes or the checks. Its entries from `first[c]` to `first[c + 1]` describe
class c: each node has `edges` edges of the type `edge_type`, and the class holds that `share` of
the type. A variable class has the fraction `nodes` of the bits, each sent `copies` times.

`exit_recursion` is the reference. `settle` is a copy of its loop without the ESE, which traces the
decoder's curve. tests/evolution/test_recursions_agree.py holds the two equal, and checks
`decoder_step` against plain numpy.
"""

import math

import numpy as np

from ..codes.edge_types import EdgeTypes, Side
from ..kernels.jit import entry, kernel
from ..theory.arrays import Floats
from .lookup import exponent_at, snr_at

# When `settle` ends, chosen by trial.
DONE_MSE = 1e-7  # the code has decoded
_SETTLED_GROWTH = 1e-5  # no SNR grows by this part in an iteration
_MOST_ITERATIONS = 2000  # at one input SNR

_ROUNDING = 1e-12  # a growth of an SNR that is no progress


@kernel
def decoder_step(
    types: EdgeTypes,
    entropy: Floats,
    check_snr: Floats,
    input_snr: Floats,
    scratch: Floats,
    least_growth: float,
) -> bool:
    """Update `check_snr` by one iteration of the variable nodes and the checks.

    Returns whether any type's SNR grew by more than the part `least_growth`. `scratch` has two
    rows, with a number for each type.
    """
    dual_snr, next_snr = scratch[0], scratch[1]
    # For plain True and False, numba would compile `_dual_output` twice.
    _dual_output(types.variables, entropy, check_snr, input_snr, np.bool_(True), dual_snr)
    _dual_output(types.checks, entropy, dual_snr, input_snr, np.bool_(False), next_snr)
    moving = False
    for edge_type in range(len(check_snr)):
        moving |= next_snr[edge_type] > check_snr[edge_type] * (1 + least_growth) + _ROUNDING
        check_snr[edge_type] = next_snr[edge_type]
    return moving


@kernel
def extrinsic_snr(side: Side, node_class: int, edge_snr: Floats) -> float:
    """The sum of the SNRs on all edges of a node of this class, given each type's `edge_snr`."""
    total = 0.0
    for i in range(side.first[node_class], side.first[node_class + 1]):
        total += side.edges[i] * edge_snr[side.edge_type[i]]
    return total


@entry(allocates=True)
def settle(types: EdgeTypes, entropy: Floats, mmse: Floats, snr: Floats) -> Floats:
    """The MSE fed back once decoding halts, at each of the ascending SNRs of one copy.

    It is the mean, over the symbols sent, of f_Q(the SNR from the checks and the other copies).
    After the first MSE below `DONE_MSE`, all are 0.
    """
    check_snr = np.zeros(len(types.edges))
    scratch = np.zeros((2, len(types.edges)))
    input_snr = np.zeros(len(types.nodes))
    mse = np.zeros(len(snr))
    for point in range(len(snr)):
        for node_class in range(len(input_snr)):
            input_snr[node_class] = types.copies[node_class] * snr[point]
        for _ in range(_MOST_ITERATIONS):
            if not decoder_step(types, entropy, check_snr, input_snr, scratch, _SETTLED_GROWTH):
                break
        symbols = 0.0
        for node_class in range(len(input_snr)):
            weight = types.nodes[node_class] * types.copies[node_class]
            if weight > 0:
                from_checks = extrinsic_snr(types.variables, node_class, check_snr)
                extrinsic = from_checks + input_snr[node_class] - snr[point]
                mse[point] += weight * math.exp(-exponent_at(mmse, extrinsic))
                symbols += weight
        mse[point] /= symbols
        if mse[point] < DONE_MSE:
            break
    return mse


@kernel
def _dual_output(
    side: Side, entropy: Floats, edge_snr: Floats, input_snr: Floats, has_input: bool, out: Floats
) -> None:
    """Write to `out` the dual SNR of what the nodes of one side send on each edge type.

    A node sends the sum of the SNRs on its other edges, and of its `input_snr` if it `has_input`.
    The dual SNR is the one whose information equals the mean entropy of these messages. Checks add
    dual SNRs as variable nodes add SNRs, so this serves both sides.
    """
    for edge_type in range(len(out)):
        out[edge_type] = 0.0
    for node_class in range(len(side.first) - 1):
        total = extrinsic_snr(side, node_class, edge_snr)
        if has_input:
            total += input_snr[node_class]
        for i in range(side.first[node_class], side.first[node_class + 1]):
            exponent = exponent_at(entropy, max(total - edge_snr[side.edge_type[i]], 0.0))
            out[side.edge_type[i]] += side.share[i] * math.exp(-exponent)
    for edge_type in range(len(out)):
        mean_entropy = min(out[edge_type], 1 - 1e-16)
        out[edge_type] = snr_at(entropy, -math.log1p(-mean_entropy))

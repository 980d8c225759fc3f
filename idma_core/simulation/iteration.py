"""The receiver's loop: the ESE and every layer's decoder, iterated together.

All layers work from the same ESE state, and each decoder runs one flooding iteration before the
next ESE pass. That is the schedule that density evolution and the EXIT chart describe.
"""

from typing import NamedTuple

import numpy as np
from numba import njit

from .decoder import BELIEF_BITS, saturate, update_checks, update_variables
from .ese import cancel_layer, estimate_layer
from .lanes import KERNEL, WIDTH, load, nudge_from_one, sign_bits, store

# A layer has moved when its count of unsatisfied checks has changed by more than this share.
_STALL_TOLERANCE = 1e-3


class Wiring(NamedTuple):
    """The graphs and interleavers. Rows are filled from the left; runs end in zeros."""

    code: np.ndarray  # for each layer, its row in the next three
    check_runs: np.ndarray
    variable_runs: np.ndarray
    variable_sources: np.ndarray
    check_sources: np.ndarray  # for each layer, the symbol that each edge reads
    interleavers: np.ndarray  # for each layer, the variable place that each symbol carries


class Workspace(NamedTuple):
    """Working memory. All but `messages` and `decoded` are in the order of the symbols."""

    messages: np.ndarray  # a row for each layer, with a last entry of 1 for padding edges
    extrinsics: np.ndarray  # a row for each layer
    decoded: np.ndarray
    channel: np.ndarray
    beliefs: np.ndarray  # with a last entry of certainty for padding edges
    residuals: np.ndarray  # two rows: one is read while the next is summed
    variances: np.ndarray
    scratch: np.ndarray
    unsatisfied: np.ndarray  # for each layer, at its last move


@njit(cache=True, nogil=True, error_model="numpy", _nrt=False)
def receive_frames(
    wiring: Wiring,
    work: Workspace,
    gains: np.ndarray,
    received: np.ndarray,
    noise: float,
    limit: int,
    patience: int,
    decisions: np.ndarray,
    iterations: np.ndarray,
) -> None:
    """Decode each frame, and fill in its packed decisions and the iterations that it took.

    A frame ends when all syndromes are clear, after `limit` iterations, or when no layer has
    moved for `patience` iterations.
    """
    layers = len(wiring.code)
    for frame in range(len(received)):
        _reset(work, gains[frame], received[frame])
        done = last_move = 0
        while True:
            now, then = done % 2, 1 - done % 2
            if layers > 1:
                _restart_sums(received[frame], work.residuals[then], work.variances[then])
            clear = True
            for layer in range(layers):
                gain, extrinsics = gains[frame, layer], work.extrinsics[layer]
                code, messages = wiring.code[layer], work.messages[layer]
                if layers > 1 or done == 0:
                    residual, variance = work.residuals[now], work.variances[now]
                    estimate_layer(gain, extrinsics, residual, variance, noise, work.channel)
                _decide(work.channel, extrinsics, gain, work.beliefs, decisions[frame, layer])
                if done == limit:
                    continue
                runs, sources = wiring.check_runs[code], wiring.check_sources[layer]
                unsatisfied = update_checks(runs, sources, work.beliefs, messages, work.scratch)
                clear = clear and unsatisfied == 0
                if abs(unsatisfied - work.unsatisfied[layer]) > _STALL_TOLERANCE * unsatisfied:
                    work.unsatisfied[layer], last_move = unsatisfied, done
                runs, sources = wiring.variable_runs[code], wiring.variable_sources[code]
                # A lone layer has no interference to cancel, and no interleaver.
                update_variables(
                    runs, sources, messages, work.decoded if layers > 1 else extrinsics
                )
                if layers > 1:
                    residual, variance = work.residuals[then], work.variances[then]
                    interleaver = wiring.interleavers[layer]
                    cancel_layer(work.decoded, interleaver, gain, extrinsics, residual, variance)
            if clear or done - last_move >= patience:
                break
            done += 1
        iterations[frame] = done


@njit(**KERNEL)
def _reset(work: Workspace, gains: np.ndarray, received: np.ndarray) -> None:
    """Know nothing: every ratio is 1, and every layer interferes with its whole power."""
    variance = work.variances[0]
    _restart_sums(received, work.residuals[0], variance)
    for layer in range(len(gains)):
        work.unsatisfied[layer] = 0
        messages, extrinsics, gain = work.messages[layer], work.extrinsics[layer], gains[layer]
        for slot in range(len(messages)):
            messages[slot] = 1
        for symbol in range(len(received)):
            extrinsics[symbol] = 1
            variance[symbol] += gain[symbol] * gain[symbol]


@njit(**KERNEL)
def _restart_sums(received: np.ndarray, residual: np.ndarray, variance: np.ndarray) -> None:
    for symbol in range(len(received)):
        residual[symbol] = received[symbol]
        variance[symbol] = 0


@njit(**KERNEL)
def _decide(
    channel: np.ndarray,
    extrinsics: np.ndarray,
    gains: np.ndarray,
    beliefs: np.ndarray,
    decisions: np.ndarray,
) -> None:
    """Form each bit's belief and decision. The scrambler settles ties, so none favours bit 0."""
    for block in range(len(decisions)):
        symbol = block * WIDTH
        belief = saturate(load(channel, symbol) * load(extrinsics, symbol), 2.0**BELIEF_BITS)
        belief = nudge_from_one(belief, load(gains, symbol))
        store(beliefs, symbol, belief)
        decisions[block] = sign_bits(belief - 1)

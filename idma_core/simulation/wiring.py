"""The arrays that the receiver's kernels share."""

from typing import NamedTuple

import numpy as np

from ..kernels.lmmse import Batch
from .mixing import Mixing


class Wiring(NamedTuple):
    """The layouts and interleavers. Rows are filled from the left; runs end in zeros."""

    code: np.ndarray  # for each layer, its row in the next nine
    decoder: np.ndarray  # the address of the code's stage in `decoder_stages`, or 0
    slots: np.ndarray  # how many messages the code has
    blocks: np.ndarray  # and how many blocks of places
    check_runs: np.ndarray
    check_stages: np.ndarray  # the address of each run's update
    check_sources: np.ndarray
    variable_runs: np.ndarray
    variable_sources: np.ndarray
    trellis: np.ndarray  # its shape, or zeros; the two kinds of sources are then the trellis's
    gathers: np.ndarray  # for each layer, whether its symbols are summed by place first
    place_of_symbol: np.ndarray  # a row for each layer
    symbol_of_place: np.ndarray  # of layers that do not gather
    first_in_order: bool  # whether the first layer's interleaver is the identity
    mixing: Mixing
    separation: np.ndarray  # the address of the stage that separates the ports, or 0


class Reception(NamedTuple):
    decisions: np.ndarray  # [frame, layer, byte]: bit i of byte j is the bit at place 8j + i
    iterations: np.ndarray  # [frame]
    clear: np.ndarray  # [frame]: whether the decisions meet every check
    mse: np.ndarray  # [iteration, layer] of the first frame, if asked for


class Workspace(NamedTuple):
    """Working memory. The decoders' arrays are indexed by place, and the ESE's by symbol."""

    messages: np.ndarray  # a row for each layer, with a last entry of 1 for padding edges
    short_messages: np.ndarray  # the same in 16 bits, in their place
    extrinsics: np.ndarray  # a row for each layer
    beliefs: np.ndarray  # with a last entry of certainty for padding edges
    scratch: np.ndarray
    doubts: np.ndarray  # for each layer, at its last move: its unsatisfied checks, or its MSE
    turns: np.ndarray  # for each layer, whether it is cancelled; and last, the kind of receiver
    means: np.ndarray  # a row for each layer
    channel: np.ndarray  # ratios by symbol; log2 ratios, if the layer gathers
    totals: np.ndarray  # then, their sums by place
    ratios: np.ndarray  # and those as ratios
    residuals: np.ndarray  # [2, port, symbol]: one is read while the next is summed
    variances: np.ndarray
    batch: Batch

"""One iteration of one layer's decoder, as a stage that the receiver's loop calls.

Each reads the layer's beliefs or channel ratios from the workspace, and writes its extrinsics. It
returns twice the number of unsatisfied checks, plus 1 if it changed a decision on its way.
"""

from typing import Any

import numpy as np
from numba import njit

from ..kernels.bcjr import run_bcjr
from ..kernels.lanes import KERNEL
from ..kernels.stages import STAGE
from .decoder import update_checks, update_variables
from .layout import Layout
from .wiring import Wiring, Workspace


@njit(**KERNEL, inline="always")
def _propagate(
    wiring: Wiring, work: Workspace, layer: int, layered: bool, messages: np.ndarray
) -> int:
    code = wiring.code[layer]
    runs, sources = wiring.check_runs[code], wiring.check_sources[code]
    unsatisfied, flipped = update_checks(
        runs, wiring.check_stages[code], sources, work.beliefs, messages, work.scratch, layered
    )
    runs, sources = wiring.variable_runs[code], wiring.variable_sources[code]
    update_variables(runs, sources, messages, work.extrinsics[layer])
    return 2 * unsatisfied + flipped


@njit(**STAGE)
def _sum_product(wiring: Wiring, work: Workspace, layer: int, layered: bool) -> int:
    return _propagate(wiring, work, layer, layered, work.messages[layer])


@njit(**STAGE)
def _short_sum_product(wiring: Wiring, work: Workspace, layer: int, layered: bool) -> int:
    return _propagate(wiring, work, layer, layered, work.short_messages[layer])


@njit(**STAGE)
def _bcjr(wiring: Wiring, work: Workspace, layer: int, layered: bool) -> int:
    code = wiring.code[layer]
    places = wiring.check_sources[code], wiring.variable_sources[code]
    run_bcjr(wiring.trellis[code], *places, work.ratios, work.extrinsics[layer], work.scratch)
    return 0


def stage_of(layout: Layout, short: bool) -> Any:
    """`None` for uncoded bits. `short` asks for messages of 16 bits."""
    if layout.edge_count:
        return _short_sum_product if short else _sum_product
    return _bcjr if layout.trellis else None

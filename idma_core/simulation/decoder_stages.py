"""One iteration of one layer's decoder, as a stage that the receiver's loop calls.

Each reads the layer's beliefs or channel ratios from the workspace, and writes its extrinsics. It
returns twice the number of unsatisfied checks, plus 1 if it changed a decision on its way.
"""

import numpy as np

from ..codes.graphs.layout import Layout
from ..kernels.bcjr import run_bcjr
from ..kernels.jit import inlined
from ..kernels.stages import Stage
from .decoder import update_checks, update_variables
from .known_answers import decodes_trellis, propagates
from .wiring import Wiring, Workspace


@inlined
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


@Stage
def _sum_product(wiring: Wiring, work: Workspace, layer: int, layered: bool) -> int:
    return _propagate(wiring, work, layer, layered, work.messages[layer])


@Stage
def _short_sum_product(wiring: Wiring, work: Workspace, layer: int, layered: bool) -> int:
    return _propagate(wiring, work, layer, layered, work.short_messages[layer])


@Stage
def _bcjr(wiring: Wiring, work: Workspace, layer: int, layered: bool) -> int:
    code = wiring.code[layer]
    places = wiring.check_sources[code], wiring.variable_sources[code]
    run_bcjr(wiring.trellis[code], *places, work.ratios, work.extrinsics[layer], work.scratch)
    return 0


def bind_decoder(layout: Layout, wiring: Wiring, work: Workspace) -> int:
    """The address of the layout's stage, or 0 for uncoded bits."""
    if layout.edge_count:
        stage = _short_sum_product if work.short_messages.size else _sum_product
        return stage.bind(propagates, wiring, work, 0, False)
    if layout.trellis:
        return _bcjr.bind(decodes_trellis, wiring, work, 0, False)
    return 0

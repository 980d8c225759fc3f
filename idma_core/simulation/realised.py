"""One user's code exactly as a simulation sends it."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from ..codes.code import GraphCode
from ..codes.graphs.layout import lay_out
from ..scenario import Scenario
from .link import GRAPHS, cached_link, stream
from .plan import Plan


@dataclass(frozen=True, eq=False)
class RealisedCode:
    """`H` is `None` for a convolutional code. Bits are counted from 0, as its columns."""

    H: sparse.csr_array | None
    info_bits: NDArray[np.int64]
    sent_bits: NDArray[np.int64]


def realise(scenario: Scenario, user: int, *, length: int, seed: int) -> RealisedCode:
    plan = Plan.of(scenario, length)
    link, layer = cached_link(plan, seed), int(plan.streams[:user].sum())
    code, repeat = plan.codings[plan.coding_of[user]]
    sent = link.receiver.places[layer, :length].astype(np.int64)
    info = np.flatnonzero(link.encoders[layer].carries_message)
    if not isinstance(code, GraphCode):
        return RealisedCode(None, info, np.sort(sent))
    rng = stream(seed, GRAPHS, plan.coding_of[user])
    graph = code.realise(length // repeat, rng).graph
    column_at = np.argsort(lay_out(graph).places)
    return RealisedCode(graph.matrix(), np.sort(column_at[info]), np.sort(column_at[sent]))

"""A plan's graphs, encoders and receiver for one seed, kept for reuse."""

import ctypes
import sys
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..codes.code import GraphCode
from ..codes.kinds.matrix_code import MAX_EDGES, MAX_NODES, MatrixCode
from ..codes.method import GRAPHS_VERSION
from ..errors import InputError
from ..scenario import Scenario
from .coders import WordEncoder, family_of
from .cost import memory_bytes
from .plan import Plan
from .receiver.receiver import Receiver

GRAPHS, INTERLEAVERS, FRAMES, MESSAGES = range(4)
_MOST_LINKS = 16
_KEPT_BYTES = 250e6


@dataclass(frozen=True, eq=False)
class Link:
    """One encoder for each layer. `counted` packs their information bits as decisions are."""

    receiver: Receiver
    encoders: Sequence[WordEncoder]
    counted: np.ndarray


_links: dict[object, tuple[Link, float]] = {}  # with their bytes, oldest first


def stream(seed: int, *purpose: int) -> np.random.Generator:
    return np.random.Generator(np.random.PCG64(np.random.SeedSequence(seed, spawn_key=purpose)))


def simulated_matrix(
    scenario: Scenario, user: int, length: int, seed: int, graphs: int = GRAPHS_VERSION
) -> MatrixCode:
    """The parity-check matrix that a simulation of this length and seed gives the user."""
    plan = Plan.of(scenario, length, graphs)
    code, repeat = plan.codings[plan.coding_of[user]]
    if isinstance(code, MatrixCode):
        return code
    if not isinstance(code, GraphCode) or not code.ensemble:
        raise InputError(f"users[{user}].code", f"is {code.describe()}, which has no matrix")
    if length // repeat > MAX_NODES or code.edge_count(length // repeat) > MAX_EDGES:
        raise InputError(
            "length", f"a matrix file holds up to {MAX_EDGES:,} ones; use a shorter code"
        )
    rng = stream(seed, GRAPHS, plan.coding_of[user])
    graph, copies, _ = code.realise(length // repeat, rng, plan.method)
    return MatrixCode.from_copies(graph, copies)


def cached_link(plan: Plan, seed: int) -> Link:
    mixing = plan.mixing
    wiring = mixing.port.tobytes(), mixing.columns.shape, mixing.columns.tobytes(), mixing.samples
    key = plan.codings, *plan.by_stream, plan.length, seed, plan.method, wiring
    if key in _links:
        _links[key] = _links.pop(key)
    else:
        needed = memory_bytes(plan)
        while _links and (
            len(_links) >= _MOST_LINKS
            or needed + sum(size for _, size in _links.values()) > _KEPT_BYTES
        ):
            del _links[next(iter(_links))]
        _links[key] = build_link(plan, seed), needed
        _return_freed_memory()
    return _links[key][0]


def _return_freed_memory() -> None:
    """glibc would keep the space of the arrays that built a long code."""
    if sys.platform == "linux" and hasattr(library := ctypes.CDLL(None), "malloc_trim"):
        library.malloc_trim(0)


def build_link(plan: Plan, seed: int) -> Link:
    """Layers with equal codings share a graph; their interleavers tell them apart."""
    layouts, copies, makers, numbers = [], [], [], plan.by_stream
    for i, (code, repeat) in enumerate(plan.codings):
        rng = stream(seed, GRAPHS, i)
        coder = family_of(code).build(code, plan.length // repeat, rng, plan.method)
        layouts.append(coder.layout)
        copies.append(_filling(coder.copies * repeat, plan.length))
        makers.append(coder.encoder)
    rng = stream(seed, INTERLEAVERS)
    receiver = Receiver(
        [layouts[i] for i in numbers], rng, [copies[i] for i in numbers], plan.mixing
    )
    del layouts, coder  # the receiver has its own copy, and a long code's are large
    encoders = [make(receiver.rows(numbers.index(i))) for i, make in enumerate(makers)]
    for encoder in encoders:  # compile now, so that no frame is charged for it
        encoder.encode(np.zeros(len(encoder.carries_message) + 1, np.uint32))
    counted = [np.packbits(encoder.carries_message, bitorder="little") for encoder in encoders]
    return Link(receiver, [encoders[i] for i in numbers], np.array(counted)[numbers])


def _filling(copies: np.ndarray, length: int) -> np.ndarray:
    """What is left of the frame goes to further copies, spread evenly over the bits sent."""
    sent, spare = np.flatnonzero(copies), length - int(copies.sum())
    return copies + np.bincount(
        sent[np.arange(spare) * len(sent) // max(spare, 1)], None, len(copies)
    )

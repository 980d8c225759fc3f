"""A scenario's graphs, encoders and receiver at one length and seed, kept for reuse."""

import ctypes
import sys
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from ..codes.code import Code
from ..codes.encoder import Encoder
from ..codes.ensemble import Ensemble
from ..codes.graph import TannerGraph
from ..codes.graph_degrees import node_counts
from ..codes.graph_sampling import sample_graph
from ..codes.matrix_code import MAX_EDGES, MAX_NODES, MatrixCode
from ..errors import InputError
from ..scenario import Scenario
from .cost import memory_bytes
from .layout import lay_out
from .mixing import mixing_of
from .receiver import Receiver

GRAPHS, INTERLEAVERS, FRAMES, MESSAGES = range(4)
_MOST_LINKS = 16
_KEPT_BYTES = 250e6


@dataclass(frozen=True, eq=False)
class Link:
    """One encoder for each layer. `counted` packs their information bits as decisions are."""

    receiver: Receiver
    encoders: Sequence[Encoder]
    counted: np.ndarray


_links: dict[object, tuple[Link, float]] = {}  # with their bytes, oldest first


def stream(seed: int, *purpose: int) -> np.random.Generator:
    return np.random.Generator(np.random.PCG64(np.random.SeedSequence(seed, spawn_key=purpose)))


def draw_graph(code: Code, number: int, length: int, seed: int) -> TannerGraph:
    """The graph of a scenario's `number`-th distinct code."""
    if isinstance(code, MatrixCode):
        return code.graph
    assert isinstance(code, Ensemble)
    return sample_graph(code, length, stream(seed, GRAPHS, number))


def simulated_matrix(scenario: Scenario, user: int, length: int, seed: int) -> MatrixCode:
    """The parity-check matrix that a simulation of this length and seed gives the user."""
    codes, ensemble = scenario.codes(), scenario.ensembles()[user]
    if isinstance(code := codes[user], MatrixCode):
        return code
    if length > MAX_NODES or node_counts(ensemble, length).edge_count > MAX_EDGES:
        raise InputError(
            "length", f"a matrix file holds up to {MAX_EDGES:,} ones; use a shorter code"
        )
    return MatrixCode.from_graph(
        draw_graph(code, [*dict.fromkeys(codes)].index(code), length, seed)
    )


def cached_link(scenario: Scenario, length: int, seed: int) -> Link:
    mixing = mixing_of(scenario.channel(), length)
    key = _code_by_stream(scenario), length, seed, mixing.port.tobytes(), mixing.columns.tobytes()
    if key in _links:
        _links[key] = _links.pop(key)
    else:
        needed = memory_bytes(scenario, length)
        while _links and (
            len(_links) >= _MOST_LINKS
            or needed + sum(size for _, size in _links.values()) > _KEPT_BYTES
        ):
            del _links[next(iter(_links))]
        _links[key] = build_link(scenario, length, seed), needed
        _return_freed_memory()
    return _links[key][0]


def _return_freed_memory() -> None:
    """glibc would keep the space of the arrays that built a long code."""
    if sys.platform == "linux" and hasattr(library := ctypes.CDLL(None), "malloc_trim"):
        library.malloc_trim(0)


def _code_by_stream(scenario: Scenario) -> tuple[Code, ...]:
    pairs = zip(scenario.codes(), scenario.users, strict=True)
    return tuple(code for code, user in pairs for _ in range(user.streams))


def build_link(scenario: Scenario, length: int, seed: int) -> Link:
    """Layers with equal codes share a graph; their interleavers tell them apart.

    Puncturing makes graphs differ in size, so the smaller get bits that are in no check and unsent.
    """
    codes, mixing = _code_by_stream(scenario), mixing_of(scenario.channel(), length)
    distinct = {code: number for number, code in enumerate(dict.fromkeys(codes))}
    numbers = [distinct[code] for code in codes]
    sizes = [code.graph.length if isinstance(code, MatrixCode) else length for code in distinct]
    layouts, sent = [], []
    parities: list[np.ndarray | None] = [None] * len(distinct)
    for code, i in distinct.items():
        layouts.append(lay_out(replace(draw_graph(code, i, length, seed), length=max(sizes))))
        if isinstance(code, MatrixCode):
            sent.append(layouts[i].marked(np.flatnonzero(code.is_sent)))
            parities[i] = layouts[i].marked(slice(sizes[i] - code.rank, sizes[i]))
        else:
            sent.append(layouts[i].marked(slice(length)))
    rng = stream(seed, INTERLEAVERS)
    receiver = Receiver([layouts[i] for i in numbers], rng, [sent[i] for i in numbers], mixing)
    del layouts  # the receiver has its own copy, and a long code's are large
    encoders = [
        Encoder(receiver.rows(numbers.index(i)), sizes[i], parities[i]) for i in distinct.values()
    ]
    counted = [np.packbits(encoder.carries_message, bitorder="little") for encoder in encoders]
    return Link(receiver, [encoders[i] for i in numbers], np.array(counted)[numbers])

"""A code given by an explicit parity-check matrix."""

import base64
import binascii
import re
import zlib
from collections.abc import Callable, Sequence
from functools import lru_cache
from itertools import pairwise
from typing import Annotated, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray
from pydantic import Field, model_validator
from scipy import sparse

from ...errors import InputError
from ...model import Count, Model
from ..code import GraphCode
from ..edge_types import EdgeTypes, types_of_graph
from ..graph import MAX_LENGTH, TannerGraph
from ..graphs.redundancy import overlapping_rows, repeated_rows, without_rows
from ..method import PRESENT, Method
from ..realised import RealisedCode
from .ensemble import MAX_DEGREE, Ensemble

MAX_NODES = 1_000_000
MAX_EDGES = 2_000_000
_FEW_DEPENDENT = 0.01  # the share of dependent rows that moves no threshold much
_FEW_OF_DEGREE_1 = 1e-3  # the share of edges; a staircase of parity bits ends in one such bit
# Beyond either of these, finding the rank can take more than a moment.
_LARGE_EDGE_COUNT, _LARGE_CHECK_COUNT = 60_000, 6000
# The name that release 0.2.0 gave to a code that it designed and measured.
_MEASURED_BY_0_2 = re.compile(r"designed for n = [\d,]+; (measured|extrapolated) .* at \S+ dB")


class MatrixFacts(Model):
    """The facts of a matrix that take long to find. `girth` is `None` if it has no cycle."""

    rank: int
    girth: int | None


# A server sets this, so that its pages look up the facts of a large matrix, which a worker finds.
large_facts: Callable[["MatrixCode"], MatrixFacts] | None = None


def set_source_of_matrix_facts(source: Callable[["MatrixCode"], MatrixFacts]) -> None:
    """From now on, take the rank of each large matrix from `source`."""
    global large_facts
    large_facts = source


class MatrixCode(GraphCode):
    """The matrix travels inside the scenario, so that jobs, links and workers need no file.

    `packed` is base64 of zlib of little-endian int32: n, m, the m row weights, and then the
    columns of each row's ones, ascending and from 0, each less the one before it.
    `punctured` lists the columns that are not sent, as ranges [first, past the last).
    `repeated` lists those that are sent more than once, as such a range and the number of copies.
    """

    name: Annotated[str, Field(max_length=200)] = ""
    packed: str = Field(repr=False)
    punctured: Annotated[tuple[tuple[Count, Count], ...], Field(max_length=1000)] | None = None
    repeated: Annotated[
        tuple[tuple[Count, Count, Count], ...] | None,
        Field(max_length=1000, exclude_if=lambda ranges: ranges is None),
    ] = None

    @classmethod
    def from_matrix(cls, matrix: ArrayLike | sparse.sparray, name: str = "") -> Self:
        """From a dense or sparse matrix of zeros and ones, with a row for each check."""
        entries = sparse.csr_array(matrix)
        if entries.ndim != 2 or not entries.nnz or not np.isin(entries.data, (0, 1)).all():
            raise InputError("matrix", "must have rows and columns of 0 and 1, and at least one 1")
        return cls.from_graph(TannerGraph.from_matrix(entries), name)

    @classmethod
    def from_graph(cls, graph: TannerGraph, name: str = "", punctured: ArrayLike = ()) -> Self:
        """`punctured` is a mask, true for each column that is not sent.

        A mask of booleans may stop early. One of 0 and 1 may not, as it could be column numbers.
        """
        mask = np.asarray(punctured)
        is_unambiguous = mask.dtype == bool or mask.size in (0, graph.length)
        if not (mask.ndim == 1 and is_unambiguous and np.isin(mask, (0, 1)).all()):
            raise InputError(
                "punctured",
                f"must be a mask with True or False for each of the {graph.length:,} columns, "
                "and not a list of their numbers",
            )
        return cls.from_copies(graph, np.logical_not(mask), name)

    @classmethod
    def from_realised(cls, code: RealisedCode) -> Self:
        """The matrix of a realised code, with its punctured and repeated bits."""
        return cls.from_copies(code.graph, code.copies)

    @classmethod
    def from_copies(cls, graph: TannerGraph, copies: ArrayLike, name: str = "") -> Self:
        """`copies` says how often each column is sent."""
        matrix = graph.matrix().sorted_indices()
        size = [graph.length, graph.check_count]
        numbers = np.concatenate([size, np.diff(matrix.indptr), np.diff(matrix.indices, prepend=0)])
        content = zlib.compress(numbers.astype("<i4").tobytes())
        runs = equal_runs(np.asarray(copies, dtype=np.int64))
        return cls(
            name=name[:200],
            packed=base64.b64encode(content).decode(),
            punctured=[(first, stop) for first, stop, times in runs if times == 0] or None,
            repeated=[(first, stop, times) for first, stop, times in runs if times > 1] or None,
        )

    @model_validator(mode="after")
    def _check_sent_bits(self) -> Self:
        columns = self.graph.length
        repeated = self.repeated or ()
        most_sent = columns + sum((stop - first) * (times - 1) for first, stop, times in repeated)
        are_copies_valid = all(2 <= times <= MAX_LENGTH for _, _, times in repeated)
        if not (_are_ascending(repeated, columns) and are_copies_valid and most_sent <= MAX_LENGTH):
            raise InputError(
                "repeated",
                f"must be ascending ranges within the {columns:,} columns, each with 2 or more "
                f"copies, and send at most {MAX_LENGTH:,} bits in all",
            )
        if not (_are_ascending(self.punctured or (), columns) and self.length):
            raise InputError(
                "punctured",
                f"must be ascending ranges within the {self.graph.length:,} columns, and leave "
                "some to send",
            )
        if (self.punctured or self.graph.check_count >= self.graph.length) and not self.is_large:
            _ = self.rate  # which raises if it is 0, or above 1
        return self

    @property
    def is_large(self) -> bool:
        """Whether its rank can take more than a moment."""
        graph = self.graph
        # A check with a bit of its own is independent of the others at no cost.
        hard_checks = graph.check_count - int(np.count_nonzero(graph.variable_degrees == 1))
        return graph.edge_count > _LARGE_EDGE_COUNT or hard_checks > _LARGE_CHECK_COUNT

    @property
    def graph(self) -> TannerGraph:
        return _unpack(self.packed)

    @property
    def rank(self) -> int:
        return large_facts(self).rank if self.is_large and large_facts else graph_rank(self.graph)

    @property
    def rate(self) -> float:
        """n − rank over the bits sent. Dependent rows and puncturing both raise it."""
        message = self.graph.length - self.rank
        if message > self.length:
            raise InputError("punctured", "leaves fewer bits to send than the message has")
        if not message:
            raise InputError("", "the code rate is 0: only the zero word meets all these checks")
        return message / self.length

    @property
    def length(self) -> int:
        """The number of bits sent."""
        if not (self.punctured or self.repeated):
            return self.graph.length
        return int(self.copies.sum())

    @property
    def copies(self) -> NDArray[np.int64]:
        """How often each column is sent. One that is both repeated and punctured is not."""
        copies = np.ones(self.graph.length, np.int64)
        for first, stop, times in self.repeated or ():
            copies[first:stop] = times
        for first, stop in self.punctured or ():
            copies[first:stop] = 0
        return copies

    @property
    def is_sent(self) -> NDArray[np.bool_]:
        return self.copies > 0

    @property
    def is_structured(self) -> bool:
        """Whether its degrees alone would mislead.

        They do if it has punctured, repeated, unchecked or degree-1 bits. A bit may have degree 1
        only once the rows that repeat others are left out.
        """
        if self.punctured or self.repeated or not self.graph.variable_degrees.all():
            return True
        # The first test spares most structured matrices their rank, which the second needs.
        return _has_degree_1_bits(self.graph) or _has_degree_1_bits(_analysed_graph(self))

    @property
    def ensemble(self) -> Ensemble:
        """The matrix's degrees, which are all that analyses see unless it `is_structured`."""
        return _ensemble(self.graph)

    @property
    def analysed(self) -> GraphCode:
        """The code that stands for it in analyses at infinite length."""
        return self if self.is_structured else _ensemble(_analysed_graph(self))

    def remarks(self) -> list[str]:
        graph = self.graph
        remarks = []
        if _MEASURED_BY_0_2.fullmatch(self.name):
            remarks.append(
                "The SNR in its name was measured by release 0.2.0, whose counts may be wrong. "
                "Measure it again."
            )
        unchecked = np.flatnonzero(graph.variable_degrees == 0) + 1  # counted from 1
        if len(unchecked):
            which = f"{len(unchecked):,} bits, from bit {unchecked[0]} on, are"
            if len(unchecked) == 1:
                which = f"Bit {unchecked[0]} is"
            remarks.append(f"{which} in no check and so uncoded, which sets an error floor.")
        kept = _analysed_graph(self).check_count
        if dropped := graph.check_count - kept:
            remarks.append(
                f"{dropped:,} of the {graph.check_count:,} rows repeat what others say, so the "
                "thresholds leave them out. The simulated decoder uses every row."
            )
        if kept - self.rank > _FEW_DEPENDENT * kept:
            remarks.append(
                f"{kept - self.rank:,} rows depend on the others. The thresholds count them as "
                "independent, and may be too hopeful."
            )
        return remarks

    @property
    def own_length(self) -> int:
        return self.length

    @property
    def short_name(self) -> str:
        return self.name.partition(";")[0][:30] or "LDPC matrix"

    def describe(self) -> str:
        size = f"{self.graph.check_count:,} checks on {self.graph.length:,} bits"
        return f"a matrix of {size}, named “{self.name}”" if self.name else f"a matrix of {size}"

    def edge_types(self) -> EdgeTypes:
        return _edge_types(self)

    def realise(
        self, bits: int, rng: np.random.Generator, method: Method = PRESENT
    ) -> RealisedCode:
        from ..encoding.realised_graph import RealisedGraph  # numba is slow to load

        # Standards put the parity bits last.
        parity = np.arange(self.graph.length) >= self.graph.length - self.rank
        return RealisedGraph(
            tanner_graph=self.graph, copies=self.copies, parity=parity, method=method
        )

    def edge_count(self, bits: int) -> int:
        return self.graph.edge_count


def equal_runs(values: np.ndarray) -> list[tuple[int, int, int]]:
    """Each run of equal values, as its first index, the index past its last, and the value.

    >>> equal_runs(np.array([0, 0, 2, 1, 1]))
    [(0, 2, 0), (2, 3, 2), (3, 5, 1)]
    """
    if not len(values):
        return []
    bounds = [0, *(np.flatnonzero(np.diff(values)) + 1).tolist(), len(values)]
    return [(first, stop, int(values[first])) for first, stop in pairwise(bounds)]


def _are_ascending(ranges: Sequence[tuple[int, ...]], columns: int) -> bool:
    """Whether ranges that start (first, stop) are in order, apart, and within the columns."""
    ends = [0, *(end for span in ranges for end in span[:2]), columns]
    return ends == sorted(ends)


def _has_degree_1_bits(graph: TannerGraph) -> bool:
    """Whether more than a few of the edges end in a bit of degree 1."""
    return _ensemble(graph).variable.get(1, 0) > _FEW_OF_DEGREE_1


@lru_cache(maxsize=32)
def _edge_types(code: MatrixCode) -> EdgeTypes:
    return types_of_graph(_analysed_graph(code), code.copies)


@lru_cache(maxsize=32)
def _analysed_graph(code: MatrixCode) -> TannerGraph:
    """The graph without rows that would make the analyses count the same evidence twice."""
    graph = code.graph
    if code.rank == graph.check_count:
        return graph
    if not code.is_large:
        reduced = without_rows(graph, overlapping_rows(graph))
        if graph_rank(reduced) == code.rank:
            return reduced
    return without_rows(graph, repeated_rows(graph))


@lru_cache(maxsize=16)
def _unpack(packed: str) -> TannerGraph:
    """The graph of `MatrixCode.packed`, which may come from anyone's link or file."""
    damaged = InputError("packed", "the matrix is damaged or too large; read it in again")
    inflater = zlib.decompressobj()
    try:
        content = inflater.decompress(base64.b64decode(packed), 4 * (3 + MAX_NODES + MAX_EDGES))
        numbers = np.frombuffer(content, "<i4").astype(np.int64)
        length, checks = numbers[:2]
    except (binascii.Error, zlib.error, ValueError):
        raise damaged from None
    if not (inflater.eof and 0 < length <= MAX_NODES and 0 < checks < len(numbers) - 2):
        raise damaged
    weights, variables = numbers[2 : 2 + checks], np.cumsum(numbers[2 + checks :])
    if weights.min() < 0 or weights.sum() != len(variables):
        raise damaged
    rows = np.repeat(np.arange(checks), weights)
    ascending = (np.diff(rows * length + variables) > 0).all()
    if not (ascending and variables.min() >= 0 and variables.max() < length):
        raise damaged
    graph = TannerGraph(int(length), int(checks), variables.astype(np.int32), rows.astype(np.int32))
    if (most := max(weights.max(), graph.variable_degrees.max())) > MAX_DEGREE:
        raise InputError("", f"the matrix has a node of degree {most}; the most is {MAX_DEGREE}")
    return graph


@lru_cache(maxsize=16)
def graph_rank(graph: TannerGraph) -> int:
    """The rank of the parity-check matrix over GF(2)."""
    from ..encoding.matrix_encoder import Encoder, rows_of  # numba is slow to load

    return Encoder(rows_of(graph)).rank


@lru_cache(maxsize=16)
def _ensemble(graph: TannerGraph) -> Ensemble:
    def fractions(degrees: np.ndarray) -> dict[int, float]:
        present, nodes = np.unique_counts(degrees[degrees > 0])
        shares = present * nodes / graph.edge_count
        return dict(zip(present.tolist(), shares.tolist(), strict=True))

    return Ensemble.unchecked(fractions(graph.variable_degrees), fractions(graph.check_degrees))

"""A protograph: a small graph with parallel edges, which is copied and permuted to any length."""

from typing import Self

import numpy as np
from pydantic import field_validator, model_validator

from ...errors import InputError
from ...model import Count
from ..edge_types import MAX_TYPES, EdgeTypes
from ..graphs.base_graph import Ints, types_of_base
from ..method import PRESENT, Method
from ..realised import RealisedCode
from .structured import StructuredCode

MAX_COLUMNS = 128
MAX_PARALLEL = 16  # edges between one check and one bit


class Protograph(StructuredCode):
    """`protograph` counts the edges between each check, a row, and each bit, a column.

    `punctured` lists the columns that are not sent, counted from 0.

    >>> ar4ja = [[1, 2, 0, 0, 0], [0, 3, 1, 1, 1], [0, 1, 2, 2, 1]]
    >>> Protograph(protograph=ar4ja, punctured=[1]).rate
    0.5
    """

    protograph: tuple[tuple[Count, ...], ...]
    punctured: tuple[Count, ...] | None = None

    @field_validator("protograph", mode="before")
    @classmethod
    def _accept_array(cls, rows: object) -> object:
        return rows.tolist() if isinstance(rows, np.ndarray) else rows

    @field_validator("protograph")
    @classmethod
    def _check_counts(cls, rows: tuple[tuple[int, ...], ...]) -> tuple[tuple[int, ...], ...]:
        widths = {len(row) for row in rows}
        if len(widths) != 1 or not 1 <= min(widths) <= MAX_COLUMNS:
            raise InputError("", f"needs rows of one length, with up to {MAX_COLUMNS} entries each")
        if not all(0 <= count <= MAX_PARALLEL for row in rows for count in row):
            raise InputError("", f"holds edge counts, which must be from 0 to {MAX_PARALLEL}")
        base = np.array(rows)
        for name, degrees in (("row", base.sum(axis=1)), ("column", base.sum(axis=0))):
            if not degrees.all():
                raise InputError("", f"{name} {degrees.argmin() + 1} has no edge; remove it")
        if np.count_nonzero(base) > MAX_TYPES:
            raise InputError("", f"has more than {MAX_TYPES} entries above 0; use a smaller one")
        return rows

    @model_validator(mode="after")
    def _check_rate(self) -> Self:
        rows, columns = self.base.shape
        punctured = self.punctured or ()
        if rows >= columns:
            raise InputError(
                "protograph",
                f"has {rows} rows and {columns} columns, so its rate is 0 or less; "
                "give it more columns than rows",
            )
        if len(set(punctured) & set(range(columns))) != len(punctured):
            raise InputError("punctured", f"must name distinct columns from 0 to {columns - 1}")
        if len(punctured) > rows:
            raise InputError("punctured", "leaves fewer bits to send than the message has")
        return self

    @property
    def base(self) -> Ints:
        return np.array(self.protograph)

    @property
    def is_sent(self) -> np.ndarray:
        return ~np.isin(np.arange(self.base.shape[1]), self.punctured or ())

    @property
    def rate(self) -> float:
        rows, columns = self.base.shape
        return (columns - rows) / int(self.is_sent.sum())

    @property
    def short_name(self) -> str:
        return "protograph"

    def describe(self) -> str:
        rows, columns = self.base.shape
        text = f"a protograph of {rows} {'row' if rows == 1 else 'rows'} and {columns} columns"
        if self.punctured:
            text += f", {len(self.punctured)} of them punctured"
        return text

    def lifting(self, bits: int) -> int:
        """The largest lifting size Z at which it sends at most `bits` bits."""
        sent = int(self.is_sent.sum())
        least_size = 2 * int(self.base.max())  # which leaves parallel edges a choice of shifts
        if bits < sent * least_size:
            raise InputError(
                "length",
                f"{bits:,} is too short for this protograph; use {sent * least_size:,} or more",
            )
        return bits // sent

    def message_bits(self, bits: int) -> int:
        rows, columns = self.base.shape
        return (columns - rows) * self.lifting(bits)

    def edge_types(self) -> EdgeTypes:
        return types_of_base(self.base, copies=self.is_sent.astype(np.int64))

    def realise(
        self, bits: int, rng: np.random.Generator, method: Method = PRESENT
    ) -> RealisedCode:
        from ..encoding.realised_graph import RealisedGraph  # numba is slow to load
        from ..graphs.lifting import lift

        size = self.lifting(bits)
        copies = np.repeat(self.is_sent, size).astype(np.int64)  # how often each bit is sent
        graph = lift(self.base, size, copies, rng, method=method).graph()
        return RealisedGraph(tanner_graph=graph, copies=copies, method=method)

    def edge_count(self, bits: int) -> int:
        return int(self.base.sum()) * self.lifting(bits)

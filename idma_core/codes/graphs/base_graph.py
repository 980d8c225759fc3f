"""Base graphs: their edge types, their expansion by circulants, and the standards' tables."""

from functools import cache
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from ..edge_types import EdgeTypes, Side
from ..graph import TannerGraph

Ints = NDArray[np.int64]


def types_of_base(
    base: Ints, copies: Ints, columns: Ints | None = None, size: int = 1
) -> EdgeTypes:
    """A type for each entry of `base`, which counts edges.

    Bit i belongs to `columns[i]`, and is sent `copies[i]` times; by default each column is one bit.
    A column with fewer than `size` bits is shortened: the receiver knows the rest.
    """
    columns = np.arange(base.shape[1]) if columns is None else columns
    classes, bits = np.unique(np.column_stack([columns, copies]), axis=0, return_counts=True)
    base = base * np.isin(np.arange(base.shape[1]), columns)
    base = base[base.any(axis=1)]
    kinds = np.cumsum(base > 0).reshape(base.shape) - 1

    def side(edges: Ints, kind: Ints, shares: np.ndarray) -> Side:
        owner, other = np.nonzero(edges)
        first = np.searchsorted(owner, np.arange(len(edges) + 1))
        return Side(first, kind[owner, other], edges[owner, other], shares[owner])

    return EdgeTypes(
        side(base.T[classes[:, 0]], kinds.T[classes[:, 0]], bits / size),
        side(base, kinds, np.ones(len(base))),
        bits / bits.sum(),
        classes[:, 1].copy(),
        base[base > 0] / base.sum(),
    )


def expand(
    rows: np.ndarray, columns: np.ndarray, shifts: Ints, size: int, shape: tuple[int, ...]
) -> TannerGraph:
    """Each entry becomes an identity matrix of that `size`, with its ones moved to the right."""
    offset = np.arange(size)
    checks = rows[:, None] * size + offset
    bits = columns[:, None] * size + (offset + shifts[:, None]) % size
    ends = (end.ravel().astype(np.int32) for end in (bits, checks))
    return TannerGraph(shape[1] * size, shape[0] * size, *ends)


@cache
def standard_table(file: str, section: str, shift_set: int = 0) -> Ints:
    """A table of shifts from the folder `tables`, with −1 for a block of zeros."""
    text = (Path(__file__).parent / "tables" / f"{file}.txt").read_text(encoding="utf-8")
    lines = text.split(f"[{section}]\n")[1].split("\n\n")[0].splitlines()
    rows = [dict(item.split("=") for item in line.split()) for line in lines]
    table = np.full((len(rows), 1 + max(int(column) for row in rows for column in row)), -1)
    for i, row in enumerate(rows):
        for column, shifts in row.items():
            table[i, int(column)] = int(shifts.split(",")[shift_set if "," in shifts else 0])
    return table


def expand_table(table: Ints, size: int) -> TannerGraph:
    rows, columns = np.nonzero(table >= 0)
    return expand(rows, columns, table[rows, columns], size, table.shape)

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
    """Return the multi-edge ensemble with a type for each nonzero entry of `base`.

    The entries count edges. Bit i belongs to `columns[i]`, and is sent `copies[i]` times; by
    default each column is one bit. A column with fewer than `size` bits is shortened: the receiver
    knows the rest.
    """
    if columns is None:
        columns = np.arange(base.shape[1])
    # The bits of a class have one column and one number of copies.
    classes, class_sizes = np.unique(np.column_stack([columns, copies]), axis=0, return_counts=True)
    class_columns, class_copies = classes.T

    has_bits = np.isin(np.arange(base.shape[1]), columns)
    base = np.where(has_bits, base, 0)
    base = base[base.any(axis=1)]
    type_of_entry = np.cumsum(base > 0).reshape(base.shape) - 1
    return EdgeTypes(
        variables=_side(base.T[class_columns], type_of_entry.T[class_columns], class_sizes / size),
        checks=_side(base, type_of_entry, np.ones(len(base))),
        nodes=class_sizes / class_sizes.sum(),
        copies=class_copies.copy(),
        edges=base[base > 0] / base.sum(),
    )


def _side(edge_counts: Ints, types: Ints, shares: np.ndarray) -> Side:
    """List the nonzero `edge_counts` and their `types`. All three arrays have a row for a class."""
    node_class, neighbour = np.nonzero(edge_counts)
    return Side(
        first=np.searchsorted(node_class, np.arange(len(edge_counts) + 1)),
        edge_type=types[node_class, neighbour],
        edges=edge_counts[node_class, neighbour],
        share=shares[node_class],
    )


def expand(
    rows: np.ndarray, columns: np.ndarray, shifts: Ints, size: int, shape: tuple[int, ...]
) -> TannerGraph:
    """Return the quasi-cyclic graph of a base matrix of this `shape`, given by its entries.

    Each entry becomes an identity matrix of that `size`, with its ones moved right by its shift.
    """
    offset = np.arange(size)
    checks = rows[:, None] * size + offset
    bits = columns[:, None] * size + (offset + shifts[:, None]) % size
    return TannerGraph(
        length=shape[1] * size,
        check_count=shape[0] * size,
        variables=bits.ravel().astype(np.int32),
        checks=checks.ravel().astype(np.int32),
    )


@cache
def standard_table(file: str, section: str, shift_set: int = 0) -> Ints:
    """Read a table of shifts from the folder `tables`, with −1 for a block of zeros.

    A section starts with `[section]` and ends at a blank line. It has a line for each row, of items
    `column=shift`. Where an item lists several shifts between commas, `shift_set` chooses one.
    """
    text = (Path(__file__).parent / "tables" / f"{file}.txt").read_text(encoding="utf-8")
    lines = text.split(f"[{section}]\n")[1].split("\n\n")[0].splitlines()
    rows = [dict(item.split("=") for item in line.split()) for line in lines]
    column_count = 1 + max(int(column) for row in rows for column in row)
    table = np.full((len(rows), column_count), -1)
    for row_number, row in enumerate(rows):
        for column, listed in row.items():
            shifts = listed.split(",")
            shift = shifts[shift_set] if len(shifts) > 1 else shifts[0]
            table[row_number, int(column)] = int(shift)
    return table


def expand_table(table: Ints, size: int) -> TannerGraph:
    """Return the quasi-cyclic graph of a table of shifts, in which −1 is a block of zeros."""
    rows, columns = np.nonzero(table >= 0)
    return expand(rows, columns, table[rows, columns], size, table.shape)

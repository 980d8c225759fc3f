"""Quasi-cyclic shift tables.

A shift s stands for the identity matrix with its ones moved s places to the right, and a negative
number or a dash for a block of zeros. A first line may give the table's columns, its rows and the
block size Z, in any order. After such a line, a last one may give each block column a 1 if it is
sent and a 0 if it is punctured, as AFF3CT writes it.
"""

import math
import re
from typing import NoReturn

import numpy as np
from numpy.typing import ArrayLike

from ...codes.graph import TannerGraph
from ...codes.graphs.base_graph import expand_table
from ...codes.kinds.matrix_code import MatrixCode
from ...errors import InputError
from ..number_rows import NumberRows
from ..reading import Fit, Hints, Question, Reading, Source
from .entries import check_shape
from .puncturing import puncturing_comment, repetition_comment

_MOST_BLOCKS = 4_000_000
_WIMAX_Z, _WIMAX_COLUMNS = 96, 24
_NR_SHAPES = ((46, 68), (42, 52))


def fits(source: Source) -> Fit:
    rows = source.rows
    if _header(rows):
        return Fit.SURE
    table = rows.table(0, len(rows.sizes), "shifts")
    return Fit.SURE if table.min() < 0 else Fit.MAYBE if could_be_shifts(table) else Fit.NO


def could_be_shifts(table: np.ndarray) -> bool:
    """Without zero blocks, no code has two rows that give 4-cycles for every Z."""
    if not 1 < len(table) < table.shape[1] <= 2000:
        return False
    return all(len(set((row - table[0]).tolist())) == len(row) for row in table[1:])


def _header(rows: NumberRows) -> tuple[int, int] | None:
    """The table's height and Z, from a first line of three numbers."""
    if rows.sizes[0] != 3 or len(rows.sizes) < 2 or rows.numbers[:3].min() < 1:
        return None
    first, second, third = map(int, rows.numbers[:3])
    below, width = len(rows.sizes) - 1, int(rows.sizes[1])
    has_pattern = np.isin(rows.numbers[-width:], (0, 1)).all()
    for columns, height, size in [
        (first, second, third),
        (second, first, third),
        (third, second, first),
        (second, third, first),
    ]:
        if columns == width > height and below in (height, height + has_pattern):
            return height, size
    return None


def read(source: Source, hints: Hints, scaled: bool = False) -> Reading:
    rows, header = source.rows, _header(source.rows)
    if not header and rows.sizes[0] == 3 != rows.sizes[-1]:
        raise InputError(
            "",
            f"line {rows.lines[0]} should give the columns, the rows and Z, but "
            f"{len(rows.sizes) - 1} rows of {rows.sizes[-1]} shifts follow it; the file may be "
            "cut short",
        )
    table = rows.table(bool(header), len(rows.sizes), "shifts")
    height, size = header or (len(table), None)
    shifts, sent = table[:height], table[height] if len(table) > height else np.ones(table.shape[1])
    size = hints.lifting or size or ask_lifting(shifts, source.name)
    if scaled:
        shifts = np.where(shifts > 0, shifts * size // _WIMAX_Z, shifts)
    elif not hints.format and shifts.shape[1] == _WIMAX_COLUMNS and size <= shifts.max() < _WIMAX_Z:
        rules = {
            "wimax-shifts": "scaling them by Z/96, as most WiMAX codes do",
            "shifts": "taking them modulo Z",
        }
        raise Question("format", f"some shifts are not below Z = {size}", "wimax-shifts", rules)
    where = f"line {rows.lines[0]}" if header else f"Z = {size}"
    return lifted_reading(shifts, size, "a quasi-cyclic table", source, where, sent == 0)


def read_scaled(source: Source, hints: Hints) -> Reading:
    return read(source, hints, scaled=True)


def ask_lifting(shifts: np.ndarray, name: str) -> NoReturn:
    """The guess is the least number in the file's name that the shifts fit, if there is one."""
    least = int(shifts.max()) + 1
    named = [int(word) for word in re.findall(r"\d{1,6}", name) if least <= int(word) <= 2 * least]
    shape = f"{len(shifts)} by {shifts.shape[1]}"
    question = f"this {shape} table has shifts up to {least - 1}, and does not say its block size Z"
    raise Question("lifting", question, min(named, default=least))


def lifted_reading(
    shifts: np.ndarray, size: int, form: str, source: Source, where: str, unsent: ArrayLike = ()
) -> Reading:
    check_shape(len(shifts) * size, shifts.shape[1] * size, int((shifts >= 0).sum()) * size, where)
    echo = f"read as {form} with Z = {size}" + ", its shifts taken modulo Z" * bool(
        shifts.max() >= size
    )
    if shifts.shape in _NR_SHAPES and not np.any(unsent):
        echo += f". 5G NR does not send the first two blocks; for that, puncture 1-{2 * size}"
    code = MatrixCode.from_graph(expand_table(shifts, size), source.name, np.repeat(unsent, size))
    return Reading(code, echo)


def shift_table(graph: TannerGraph) -> tuple[np.ndarray, int] | None:
    """The shifts and the largest Z with which they give this matrix, if it is quasi-cyclic."""
    common = math.gcd(graph.length, graph.check_count, graph.edge_count)
    for size in (z for z in range(common, 1, -1) if not common % z):
        shape = graph.check_count // size, graph.length // size
        if math.prod(shape) > _MOST_BLOCKS:
            break
        blocks, shifts = (
            (graph.checks // size, graph.variables // size),
            (graph.variables - graph.checks) % size,
        )
        table = np.full(shape, -1)
        table[blocks] = shifts
        if (table[blocks] == shifts).all() and (table >= 0).sum() * size == graph.edge_count:
            return table, size
    return None


def format_quasi_cyclic(code: MatrixCode) -> str:
    """Repetition, and puncturing that does not go by whole blocks, are given in comments."""
    if not (found := shift_table(code.graph)):
        raise InputError("", "this matrix is not made of shifted identity blocks; export an alist")
    (table, size), sent = found, code.is_sent.reshape(-1, found[1])
    rows = [[table.shape[1], len(table), size], *table.tolist()]
    by_block = (sent == sent[:, :1]).all()
    rows += [sent[:, 0].astype(int).tolist()] * bool(code.punctured and by_block)
    text = "".join(" ".join(map(str, row)) + "\n" for row in rows)
    if not by_block:
        text += puncturing_comment(code)
    return text + repetition_comment(code)

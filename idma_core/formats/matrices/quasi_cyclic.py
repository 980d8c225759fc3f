"""Quasi-cyclic shift tables.

A shift s stands for the identity matrix with its ones moved s places to the right, and a negative
number or a dash for a block of zeros. A first line may give the table's columns, its rows and the
block size Z, in any order. After such a line, a last one may give each block column a 1 if it is
sent and a 0 if it is punctured, as AFF3CT writes it. An entry such as `1&5` is the sum of two
circulants.

A first line that is no such header may still give the `sizes` of the table or of the whole matrix.
A `SizedTable`'s `lifting` is the factor between those and its shape, or `None` if they do not fit.
A `Question` is an error that asks the user for one of the `Hints`, such as Z.
"""

import math
import re
from collections.abc import Sequence
from typing import NoReturn

import numpy as np
from numpy.typing import ArrayLike

from ...codes.graph import TannerGraph
from ...codes.graphs.base_graph import expand
from ...codes.kinds.matrix_code import MatrixCode
from ...errors import InputError
from ..number_rows import NumberRows, number_rows
from ..reading import Fit, Hints, Question, Reading, Source
from .entries import check_shape, is_binary, is_repeat
from .puncturing import puncturing_comment, repetition_comment
from .size_line import SizedTable, confirmed_table, heading_question, sized_table, sizes_echo

_MOST_BLOCKS = 4_000_000  # of a table that `shift_table` tries
_MOST_COLUMNS = 2000  # of a table that is recognised without a header or a block of zeros
# IEEE 802.16e gives its tables of 24 columns for Z = 96.
_WIMAX_Z = 96
_WIMAX_COLUMNS = 24
_NR_SHAPES = ((46, 68), (42, 52))  # the base graphs 1 and 2 of 5G NR


def _rows(source: Source) -> NumberRows:
    has_sums = re.search(r"\d[&+]\d", source.text)
    return number_rows(source.text, with_sums=True) if has_sums else source.rows


def fits(source: Source) -> Fit:
    """A block of zeros or a sum makes it sure. So does a header, unless the table may be dense."""
    rows = _rows(source)
    if rows.sums:
        return Fit.SURE
    if header := _header(rows):
        height, _ = header
        return Fit.MAYBE if may_be_dense(rows.table("shifts", first=1)[:height]) else Fit.SURE
    table = sized_table(rows, "shifts")
    if table.entries.min() < 0:
        return Fit.SURE
    fits_its_sizes = not table.sizes or table.lifting
    return Fit.MAYBE if fits_its_sizes and could_be_shifts(table.entries) else Fit.NO


def may_be_dense(table: np.ndarray) -> bool:
    """Tell whether a table is more likely a matrix than shifts, which would give 4-cycles."""
    return len(table) > 1 and table.shape[1] > 2 and is_binary(table) and bool(table.any())


def could_be_shifts(table: np.ndarray) -> bool:
    """Tell whether a table without zero blocks is plausible as shifts.

    If a row differs from the first by the same amount in two columns, there are 4-cycles for every
    Z, which no code has.
    """
    if not 1 < len(table) < table.shape[1] <= _MOST_COLUMNS:
        return False
    return all(len(set((row - table[0]).tolist())) == len(row) for row in table[1:])


def _header(rows: NumberRows) -> tuple[int, int] | None:
    """Return the table's height and Z, if a first line of three numbers gives them."""
    if rows.lengths[0] != 3 or len(rows.lengths) < 2 or rows.numbers[:3].min() < 1:
        return None
    first, second, third = map(int, rows.numbers[:3])
    lines_below = len(rows.lengths) - 1
    width = int(rows.lengths[1])
    heights = [lines_below]
    if np.isin(rows.numbers[-width:], (0, 1)).all():  # the last line may say what is sent
        heights.append(lines_below - 1)
    for columns, height, lifting in [
        (first, second, third),
        (second, first, third),
        (third, second, first),
        (second, third, first),
    ]:
        if columns == width > height and height in heights:
            return height, lifting
    return None


def read(source: Source, hints: Hints, scaled: bool = False) -> Reading:
    """Return the table's code. If `scaled`, each shift is multiplied by Z/96, as in WiMAX."""
    rows = _rows(source)
    form = "a quasi-cyclic table"
    if header := _header(rows):
        height, stated_lifting = header
        table = rows.table("shifts", first=1)
        lifting = hints.lifting or stated_lifting
        where = f"line {rows.lines[0]}"
    else:
        sized = _table_without_lifting(rows, hints)
        table = sized.entries
        height = len(table)
        lifting = hints.lifting or ask_lifting(table, source, _implied_liftings(sized))
        where = f"Z = {lifting}"
        form += sizes_echo(sized)
    # `rows.sums` gives each further term of an entry, with its place among all the file's numbers.
    start = len(rows.numbers) - table.size
    sums = [(*divmod(place - start, table.shape[1]), shift) for place, shift in rows.sums]
    if any(not 0 <= row < height for row, _, _ in sums) or (sums and scaled):
        raise InputError("", "has a sum such as 1&5 outside its shifts, or among shifts that scale")
    shifts = table[:height]
    sent = table[height] if len(table) > height else np.ones(table.shape[1])
    may_be_wimax = shifts.shape[1] == _WIMAX_COLUMNS and lifting <= shifts.max() < _WIMAX_Z
    if scaled:
        shifts = np.where(shifts > 0, shifts * lifting // _WIMAX_Z, shifts)
    elif may_be_wimax and not hints.format:
        rules = {
            "wimax-shifts": "scaling them by Z/96, as most WiMAX codes do",
            "shifts": "taking them modulo Z",
        }
        raise Question(
            "format",
            f"some shifts are not below Z = {lifting}",
            guess="wimax-shifts",
            choices=rules,
        )
    return lifted_reading(shifts, lifting, form, source, where, unsent=sent == 0, sums=sums)


def _table_without_lifting(rows: NumberRows, hints: Hints) -> SizedTable:
    """Return a table whose first line, if it is a heading, does not give the shape and Z."""
    if rows.lengths[0] == 3 and rows.lengths[-1] != 3 and hints.heading is None:
        table = sized_table(rows, "shifts")
        if not (table.sizes and table.lifting):
            doubt = (
                f"should give the columns, the rows and Z, but {len(rows.lengths) - 1} rows of "
                f"{rows.lengths[-1]} shifts follow it; the file may be cut short"
            )
            raise heading_question(rows, doubt, may_be_a_row=False)
    return confirmed_table(rows, "shifts", hints, lifted=True)


def _implied_liftings(table: SizedTable) -> list[int]:
    """Return the values of Z that a line of sizes suggests, the likeliest first."""
    if len(table.sizes) < 2:
        return []
    return [table.lifting or 0, *table.sizes[2:3]]


def read_scaled(source: Source, hints: Hints) -> Reading:
    return read(source, hints, scaled=True)


def ask_lifting(shifts: np.ndarray, source: Source, suggested: Sequence[int] = ()) -> NoReturn:
    """Raise the `Question` for the block size Z.

    The guess is the first `suggested` size that the shifts fit. Failing that, it is the least such
    number in the file's name, up to twice the least possible Z, or else that Z.
    """
    least = int(shifts.max()) + 1
    in_name = sorted(map(int, re.findall(r"\d{1,6}", source.name)))
    guesses = [size for size in suggested if size >= least]
    guesses += [size for size in in_name if least <= size <= 2 * least]
    shape = f"{len(shifts)} by {shifts.shape[1]}"
    question = f"this {shape} table has shifts up to {least - 1}, and does not say its block size Z"
    raise Question("lifting", question, guess=next(iter(guesses), least))


def lifted_reading(
    shifts: np.ndarray,
    lifting: int,
    form: str,
    source: Source,
    where: str,
    unsent: ArrayLike = (),
    sums: Sequence[tuple[int, int, int]] = (),
) -> Reading:
    """Return the code of these shifts with blocks of size `lifting`.

    `form` names the format in prose, and `where` the origin of the size, for an error. `unsent`
    marks the block columns that are punctured. `sums` lists the row, the column and the shift of
    each further circulant in a block.
    """
    height, width = shifts.shape
    circulants = np.column_stack([*np.nonzero(shifts >= 0), shifts[shifts >= 0]])
    circulants = np.vstack([circulants, np.array(sums, int).reshape(-1, 3)])
    check_shape(height * lifting, width * lifting, len(circulants) * lifting, where)
    rows, columns, offsets = circulants.T
    if (is_twice := is_repeat((rows * width + columns) * lifting + offsets % lifting)).any():
        i = is_twice.argmax()
        block = f"row {rows[i] + 1}, column {columns[i] + 1}"
        raise InputError("", f"the block in {block} sums two shifts that are equal modulo Z")
    echo = f"read as {form} with Z = {lifting}"
    if sums:
        echo += ", where a&b is the sum of two circulants"
    if offsets.max() >= lifting:
        echo += ", its shifts taken modulo Z"
    if shifts.shape in _NR_SHAPES and not np.any(unsent):
        echo += f". 5G NR does not send the first two blocks; for that, puncture 1-{2 * lifting}"
    graph = expand(rows, columns, offsets, lifting, (height, width))
    code = MatrixCode.from_graph(graph, source.name, punctured=np.repeat(unsent, lifting))
    return Reading(code, echo)


def shift_table(graph: TannerGraph) -> tuple[np.ndarray, int] | None:
    """Return the shifts and the largest Z that give this matrix, if it is quasi-cyclic."""
    divisor = math.gcd(graph.length, graph.check_count, graph.edge_count)
    for lifting in range(divisor, 1, -1):
        if divisor % lifting:
            continue
        shape = graph.check_count // lifting, graph.length // lifting
        if math.prod(shape) > _MOST_BLOCKS:
            break
        # Each edge has a block and a shift. A block's edges must agree, and number Z.
        blocks = graph.checks // lifting, graph.variables // lifting
        shifts = (graph.variables - graph.checks) % lifting
        table = np.full(shape, -1)
        table[blocks] = shifts
        if (table[blocks] == shifts).all() and (table >= 0).sum() * lifting == graph.edge_count:
            return table, lifting
    return None


def format_quasi_cyclic(code: MatrixCode) -> str:
    """Return the code's table of shifts, under a line of its columns, its rows and Z.

    Repetition, and puncturing that does not go by whole blocks, are given in comments.
    """
    quasi_cyclic = shift_table(code.graph)
    if not quasi_cyclic:
        raise InputError(
            "",
            "this matrix is not made of shifted identity blocks, so export an alist. Ensembles are "
            "drawn freely, and protographs are lifted by permutations of 16 or more before any "
            "circulant, which leaves none at a small or prime lifting size",
        )
    table, lifting = quasi_cyclic
    rows = [[table.shape[1], len(table), lifting], *table.tolist()]
    sent = code.is_sent.reshape(-1, lifting)
    by_block = (sent == sent[:, :1]).all()
    if code.punctured and by_block:
        rows.append(sent[:, 0].astype(int).tolist())
    text = "".join(" ".join(map(str, row)) + "\n" for row in rows)
    if not by_block:
        text += puncturing_comment(code)
    return text + repetition_comment(code)

"""The table of formats, and the choice among them. A file's content decides, and never its name.

`Hints` are the user's answers to what a file leaves unsaid, and a `Question` is the error that asks
for one. A result's `echo` tells the user how the file was read. A DEC curve is a decoder's MSE v
against its input SNR ρ.
"""

import re
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any, Literal, NamedTuple

from ..codes.code import Code
from ..codes.kinds.matrix_code import MatrixCode
from ..codes.kinds.protograph import Protograph
from ..errors import InputError, quote
from .containers.unwrapping import is_binary_file, unwrap
from .curves import ber_file, curve_file
from .curves.ber_file import MAX_CURVES, Curves
from .matrices import (
    address_table,
    alist,
    dense,
    matrix_market,
    pairs,
    protograph_file,
    quasi_cyclic,
    row_lists,
    shift_list,
)
from .matrices.puncturing import with_puncturing
from .reading import Fit, Hints, Question, Reading, Source, counted
from .text import check_size, read_file
from .typed import degree_file


class Format(NamedTuple):
    """A format's name in prose, its test of a file's content, and its reader.

    `fits` may raise `InputError` for no. `needs` names the hint that the reader can use: `lifting`,
    which is Z, or `bits`, which is n. Of several formats that may fit, those that can use a given
    hint are preferred.
    """

    title: str
    fits: Callable[[Source], Fit]
    read: Callable[[Source, Hints], Any]
    needs: str = ""


# The first that is sure reads the file. Of several that may, the first is the best guess.
FORMATS = {
    "matrix-market": Format("a Matrix Market file", matrix_market.fits, matrix_market.read),
    "degrees": Format("degree distributions", degree_file.fits, degree_file.read),
    "dec-curve": Format("a DEC curve of ρ and v", curve_file.fits, curve_file.read),
    "exit-curve": Format(
        "an EXIT curve of I_A and I_E", curve_file.fits_exit, curve_file.read_exit
    ),
    "error-rates": Format("error rates", ber_file.fits, ber_file.read),
    "dense": Format("a matrix of zeros and ones", dense.fits, dense.read),
    "alist": Format("an alist", alist.fits, alist.read),
    "protograph": Format("a protograph's edge counts", protograph_file.fits, protograph_file.read),
    "numbered-rows": Format(
        "each row's number or degree, and then its columns",
        row_lists.fits_numbered,
        row_lists.read_numbered,
        needs="bits",
    ),
    "pairs": Format("the row and column of each one", pairs.fits, pairs.read, needs="bits"),
    "shift-list": Format(
        "a list of row, column and shift", shift_list.fits, shift_list.read, needs="lifting"
    ),
    "row-lists": Format(
        "a list of each row's columns", row_lists.fits, row_lists.read, needs="bits"
    ),
    "address-table": Format(
        "a DVB-S2 address table", address_table.fits, address_table.read, needs="bits"
    ),
    "shifts": Format("a table of shifts", quasi_cyclic.fits, quasi_cyclic.read, needs="lifting"),
    "wimax-shifts": Format(
        "shifts that scale with Z/96", lambda _: Fit.NO, quasi_cyclic.read_scaled
    ),
}


# What a question adds to the title of a format that needs this hint.
_HINT_REMINDERS = {"": "", "bits": " (n may need --bits)", "lifting": " (Z is --lifting)"}
_TABLE_FORMATS = ("error-rates", "dec-curve", "exit-curve")
_CHARACTERS_SEARCHED = 10_000  # for decimals, from the start of a file that fits no format


def read_any(
    content: bytes,
    name: str = "",
    hints: Hints | None = None,
    user: int = 0,
    wants_code: bool = False,
) -> Reading | Curves:
    """Return the code or the error-rate curves that a file holds.

    `user`, counted from 0, picks a decoder's curve from a plot's data. Raises `Question` if the
    file leaves something unsaid. If the caller `wants_code`, error rates are refused.
    """
    hints = hints or Hints()
    if hints.format not in (None, *FORMATS):
        raise InputError(
            "format", f"must be one of {', '.join(FORMATS)}, not {quote(hints.format)}"
        )
    whole = Source(check_size(content), name, user)
    source = unwrap(whole, hints, wants_code)  # a binary file or a script may give a code at once
    reading = source if isinstance(source, Reading) else _read_text(source, hints, wants_code)
    if isinstance(reading, Curves):
        return reading
    comments = "" if is_binary_file(content) else whole.text
    if isinstance(source, Source) and not comments:  # a sheet may have them too
        comments = source.text
    return with_puncturing(reading, hints.punctured, comments)


def _read_text(source: Source, hints: Hints, wants_code: bool) -> Reading | Curves:
    """Read a text in its format. The echo gains all that was passed over on the way."""
    try:
        format_name = hints.format or _detect_format(source, hints)
        if wants_code and format_name == "error-rates":
            raise InputError(
                "",
                "holds error rates, and no code; overlay it on the Simulate page, or pass it to "
                "`idma plot`. If it is a decoder's curve, give --format dec-curve",
            )
        reading: Reading | Curves = FORMATS[format_name].read(source, hints)
    except Question as question:
        question.preview = source.preview()
        raise
    remarks = list(source.remarks)
    is_matrix = isinstance(reading, Reading) and isinstance(reading.code, MatrixCode | Protograph)
    if is_matrix and source.title_lines:
        remarks.append(f"The words on {counted('line', source.title_lines)} were passed over")
    return reading._replace(echo=". ".join([reading.echo, *remarks]))


def _detect_format(source: Source, hints: Hints) -> str:
    """Return the file's key in `FORMATS`, or raise `Question` if several may fit."""
    possible = []
    for name, form in FORMATS.items():
        with suppress(InputError):
            fit = form.fits(source)
            if fit == Fit.SURE:
                return name
            if fit == Fit.MAYBE:
                possible.append(name)
    hinted = [name for name in possible if _uses_a_hint(FORMATS[name], hints)]
    possible = hinted or possible
    if not possible:
        return _nearest_format(source)
    if len(possible) > 1:
        titles = {
            name: FORMATS[name].title + _HINT_REMINDERS[FORMATS[name].needs] for name in possible
        }
        raise Question(
            "format", "this file can be read in several ways", guess=possible[0], choices=titles
        )
    return possible[0]


def _uses_a_hint(form: Format, hints: Hints) -> bool:
    return bool(form.needs) and getattr(hints, form.needs) is not None


def _nearest_format(source: Source) -> str:
    """Return a format for a file that fits none, so that its reader can say what is wrong."""
    decimals = re.findall(r"\d\.\d*[1-9]|\d[eE]-0*[1-9]", source.text[:_CHARACTERS_SEARCHED])
    if len(decimals) > 1:
        width = source.table.width  # raises `InputError` if the table is malformed
        titles = {name: FORMATS[name].title for name in _TABLE_FORMATS}
        question = f"nothing says what these {width} columns of decimals are"
        raise Question("format", question, guess="error-rates", choices=titles)
    if source.rows.lengths[0] <= 2:
        return "alist"
    return "shifts" if source.rows.numbers.min() < 0 else "dense"


def parse_code_file(
    content: bytes, name: str = "", user: int = 0, hints: Hints | None = None
) -> Reading:
    """Return the code that a file holds. A file of error rates is refused."""
    reading = read_any(content, name, hints, user, wants_code=True)
    assert isinstance(reading, Reading)
    return reading


def parse_curves(
    content: bytes, name: str = "", hints: Hints | None = None, room: int = MAX_CURVES
) -> Curves:
    """Return the error-rate curves that a file holds. A file of a code is refused.

    If there are more than the plot has `room` for, the user is asked to choose.
    """
    hints = (hints or Hints()).replace(format="error-rates")
    reading = read_any(content, name, hints)
    if not isinstance(reading, Curves):
        raise InputError("", "holds a code, and no error rates; open it on the Match page")
    if hints.curves and len(reading.curves) > room:
        raise InputError("curves", f"must name at most {room}, which is the room on the plot")
    ber_file.check_room(reading.curves, room)
    return reading


def load_code(
    file: str | Path,
    *,
    format: str | None = None,
    lifting: int | None = None,
    bits: int | None = None,
    punctured: str | None = None,
    transpose: Literal["yes", "no"] | None = None,
    variable: str | None = None,
    columns: str | None = None,
    check: str | None = None,
    heading: Literal["skip", "row"] | None = None,
    group: str | None = None,
    curves: str | None = None,
) -> Code:
    """Read a matrix, a protograph, degrees or a decoder's curve, in any form of docs/formats.md.

    The keywords say what the file leaves unsaid, as the commands' flags of these names do: such as
    the `lifting` size Z of a table of shifts, or the `punctured` columns as "1-384".
    """
    hints = {
        "format": format,
        "lifting": lifting,
        "bits": bits,
        "punctured": punctured,
        "transpose": transpose,
        "variable": variable,
        "columns": columns,
        "check": check,
        "heading": heading,
        "group": group,
        "curves": curves,
    }
    return parse_code_file(read_file(file), Path(file).name, hints=Hints.parse(hints)).code

"""Opens binary files and scripts. Zeros and ones are read at once; anything else becomes text.

A `Source` is a text that is still to be read, and a `Reading` is a code with an `echo`, which tells
the user how it was read. The user's `hints` may name the variable or sheet, the columns or the
format. An array is dense, sparse, or, if a script's rows make no matrix, their text.
"""

from collections.abc import Mapping
from typing import Any

import numpy as np

from ...codes.kinds.matrix_code import MatrixCode
from ...errors import InputError
from ..matrices.entries import dense_graph, graph_of, is_binary, matrix_reading
from ..reading import Hints, Reading, Source, counted
from . import matlab, pchk, variables
from .numpy_archive import is_numpy, numpy_matrices
from .script import Script, read_script
from .variables import is_vector, last_name, not_read, title_of
from .workbook import is_workbook, workbook_sheets

_MOST_AS_TEXT = 1_000_000  # entries; a larger array must be of zeros and ones


def is_binary_file(content: bytes) -> bool:
    is_archive = is_workbook(content) or is_numpy(content)
    return is_archive or content.startswith(pchk.MAGIC) or matlab.is_mat_file(content)


def unwrap(source: Source, hints: Hints, wants_code: bool = False) -> Source | Reading:
    """Return the matrix in a binary file or a script, or its table as text. Other text stays.

    If the caller `wants_code`, a matrix goes before any curve of error rates beside it.
    """
    content = source.content
    if content.startswith(pchk.MAGIC):
        return matrix_reading(pchk.parse_pchk(content), "a .pchk file", source, hints)
    if is_workbook(content):
        sheets = workbook_sheets(content)
        name, text = variables.chosen(sheets, {name: f"the sheet {name}" for name in sheets}, hints)
        return source.part(text, not_read(sheets, [name], "sheet"))
    if is_numpy(content):
        return _from_arrays(numpy_matrices(content), "a numpy archive", source, hints, wants_code)
    if matlab.is_mat_file(content):
        arrays = matlab.matlab_matrices(content)
        return _from_arrays(arrays, "a MAT-file", source, hints, wants_code)
    script = read_script(source.text)
    if script and (len(script.arrays) > 1 or not all(map(is_vector, script.arrays.values()))):
        return _from_script(script, source, hints, wants_code)
    return source


def _from_script(
    script: Script, source: Source, hints: Hints, wants_code: bool
) -> Source | Reading:
    """Read one of a script's arrays, but ask first if the script goes on to compute with it."""
    arrays = script.arrays
    names = _curve_variables(arrays, hints, wants_code)
    to_be_read = names or [*variables.likeliest(arrays), "H"]
    changed = [name for name in to_be_read if name in script.computed]
    if changed and hints.variable is None:
        question = (
            f"line {script.computed[changed[0]]} computes {changed[0]}, and a script is never run; "
            "save the result as a MAT-file, or take an array as it is written"
        )
        titles = {name: title_of(name, array) for name, array in arrays.items()}
        raise variables.variable_question(question, titles)
    return _from_arrays(arrays, "a script", source, hints, wants_code)


def _curve_variables(arrays: Mapping[str, Any], hints: Hints, wants_code: bool) -> list[str]:
    """Return the variables to read as the columns of a table, or none if a matrix is to be read."""
    names = variables.curve_variables(arrays, hints.variable)
    if hints.variable is not None:
        return names
    matrices = [name for name, array in arrays.items() if not is_vector(array)]
    if not matrices and len(arrays) > 1 and len({max(x.shape) for x in arrays.values()}) == 1:
        # Vectors of one length all become columns. `names` has the axes first, but the file's order
        # is kept for those who choose columns by their numbers.
        is_rearranged = len(names) == len(arrays) and not hints.columns
        return names if is_rearranged else list(arrays)
    has_parity_checks = any(last_name(name)[:1] == "H" for name in matrices)
    if hints.format != "error-rates" and (has_parity_checks or (wants_code and matrices)):
        return []
    return names


def _from_arrays(
    arrays: Mapping[str, Any], form: str, source: Source, hints: Hints, wants_code: bool
) -> Source | Reading:
    """Read a file's curves, or one of its arrays. `form` names the kind of file, in prose."""
    if names := _curve_variables(arrays, hints, wants_code):
        remarks = [f"It is from the {counted('variable', names)}", *not_read(arrays, names)]
        return source.part(variables.side_by_side(arrays, names), remarks)
    offered = variables.likeliest(arrays) if hints.variable is None else arrays
    titles = {name: title_of(name, array) for name, array in offered.items()}
    name, array = variables.chosen(offered, titles, hints)
    is_text = isinstance(array, str)
    is_sparse = not is_text and not isinstance(array, np.ndarray)
    has_copies = is_sparse and name == "H"
    others = not_read(arrays, [name, "copies"] if has_copies else [name])
    if name:
        form = f"{name} of {form}"
    if is_sparse:
        graph = graph_of(array.shape, array.row, array.col, array.data)
    elif not is_text and (array.size > _MOST_AS_TEXT or (not hints.format and is_binary(array))):
        graph = dense_graph(array)
    else:
        remarks = [f"It is {form}"] if name else []
        return source.part(array if is_text else _as_text(array), remarks + others)
    reading = matrix_reading(graph, form, source, hints)
    if has_copies:
        reading = _with_copies(reading, arrays.get("copies"))
    return reading._replace(echo=". ".join([reading.echo, *others]))


def _with_copies(reading: Reading, copies: Any) -> Reading:
    """Apply the `copies` of our own exports, which say how often each column of H is sent."""
    code = reading.code
    if not (isinstance(code, MatrixCode) and isinstance(copies, np.ndarray)):
        return reading
    counts = copies.ravel()
    is_whole = np.isfinite(counts) & (counts == np.rint(counts))
    if len(counts) != code.graph.length or not (is_whole & (counts >= 0) & (counts < 1e7)).all():
        raise InputError("", "its `copies` must have a whole number for each column of H")
    return reading._replace(code=MatrixCode.from_copies(code.graph, counts.astype(int), code.name))


def _as_text(array: np.ndarray) -> str:
    return "\n".join("\t".join(f"{x:.15g}" for x in row) for row in array.astype(float).tolist())

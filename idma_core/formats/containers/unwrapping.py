"""Opens binary files. A matrix of zeros and ones is read at once; anything else becomes text."""

from collections.abc import Mapping
from typing import Any, TypeVar

import numpy as np

from ...codes.kinds.matrix_code import MatrixCode
from ...errors import InputError, quote
from ..matrices.entries import dense_graph, graph_of, is_binary, matrix_reading
from ..reading import Hints, Question, Reading, Source
from . import matlab, pchk
from .numpy_archive import is_numpy, numpy_matrices
from .workbook import is_workbook, workbook_sheets

Part = TypeVar("Part")
_MOST_AS_TEXT = 1_000_000  # entries
_MOST_CHOICES = 30  # that a question lists


def unwrap(source: Source, hints: Hints) -> Source | Reading:
    """Return a binary file's matrix, or its table as a text file. A text file stays as it is."""
    content = source.content
    if content.startswith(pchk.MAGIC):
        return matrix_reading(pchk.parse_pchk(content), "a .pchk file", source, hints)
    if is_workbook(content):
        sheets = workbook_sheets(content)
        _, text = _chosen(sheets, {name: f"the sheet {name}" for name in sheets}, hints)
        return Source(text.encode(), source.name, source.user)
    if is_numpy(content):
        return _from_arrays(numpy_matrices(content), "a numpy archive", source, hints)
    if matlab.is_mat_file(content):
        return _from_arrays(matlab.matlab_matrices(content), "a MAT-file", source, hints)
    return source


def _from_arrays(
    arrays: Mapping[str, Any], form: str, source: Source, hints: Hints
) -> Source | Reading:
    """Read one of a file's dense or sparse arrays. `form` names the kind of file, in prose."""
    copies = arrays.get("copies")
    if hints.variable is None:
        matrices = {name: array for name, array in arrays.items() if min(array.shape) != 1}
        lengths = {max(array.shape) for array in arrays.values()}
        if not matrices and len(arrays) > 1 and len(lengths) == 1:
            return _side_by_side(arrays, source)
        if "H" in (matrices or arrays):
            arrays = {"H": arrays["H"]}
        elif matrices:  # vectors beside a matrix are its degrees or the like
            arrays = matrices
    titles = {
        name: f"{name}, {array.shape[0]:,} by {array.shape[1]:,}" for name, array in arrays.items()
    }
    name, array = _chosen(arrays, titles, hints)
    if name:
        form = f"{name} of {form}"
    if not isinstance(array, np.ndarray):
        graph = graph_of(array.shape, array.row, array.col, array.data)
        reading = matrix_reading(graph, form, source, hints)
        return _with_copies(reading, copies) if name == "H" else reading
    if array.size > _MOST_AS_TEXT or (not hints.format and is_binary(array)):
        return matrix_reading(dense_graph(array), form, source, hints)
    return Source(_as_text(array).encode(), source.name, source.user)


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


def _side_by_side(vectors: Mapping[str, Any], source: Source) -> Source:
    """Return vectors of one length as the columns of a table, under their names."""
    if sum(max(x.shape) for x in vectors.values()) > _MOST_AS_TEXT:
        raise InputError("", "holds only vectors, and they are too long to be a curve")
    columns = [(x if isinstance(x, np.ndarray) else x.toarray()).ravel() for x in vectors.values()]
    text = "\t".join(vectors) + "\n" + _as_text(np.column_stack(columns))
    return Source(text.encode(), source.name, source.user)


def _as_text(array: np.ndarray) -> str:
    return "\n".join("\t".join(f"{x:.15g}" for x in row) for row in array.astype(float).tolist())


def _chosen(parts: Mapping[str, Part], titles: Mapping[str, str], hints: Hints) -> tuple[str, Part]:
    """Return the sheet or variable that the hints name, or the only one, after its name.

    Otherwise raise a `Question` that offers the `titles`.
    """
    if not parts:
        raise InputError("", "is damaged, or holds no table of real numbers")
    first = next(iter(parts))
    if hints.variable is None:
        if len(parts) == 1:
            return first, parts[first]
    elif hints.variable in parts:
        return hints.variable, parts[hints.variable]
    guess = next((name for name in parts if name[:1] in "Hh"), first)
    problem = f"has no {quote(hints.variable)}" if hints.variable else f"holds {len(parts)} tables"
    choices = dict(list(titles.items())[:_MOST_CHOICES])
    raise Question("variable", f"this file {problem}", guess, choices)

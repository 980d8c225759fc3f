"""Binary files. A matrix of zeros and ones in them is read at once; anything else becomes text."""

from collections.abc import Mapping
from typing import Any, TypeVar

import numpy as np

from ...errors import InputError, quote
from ..matrices.entries import dense_graph, graph_of, matrix_reading
from ..reading import Hints, Question, Reading, Source
from . import matlab, pchk
from .numpy_archive import is_numpy, numpy_matrices
from .workbook import is_workbook, workbook_sheets

Part = TypeVar("Part")
_MOST_AS_TEXT = 1_000_000


def unwrap(source: Source, hints: Hints) -> Source | Reading:
    content = source.content
    if content.startswith(pchk.MAGIC):
        return matrix_reading(pchk.parse_pchk(content), "a .pchk file", source, hints)
    if is_workbook(content):
        sheets = workbook_sheets(content)
        _, text = _chosen(sheets, {name: f"the sheet {name}" for name in sheets}, hints)
        return Source(text.encode(), source.name, source.user)
    if is_numpy(content):
        return _from_arrays(numpy_matrices(content), "a numpy archive", source, hints)
    if content.startswith(matlab.MAGIC) and content[126:128] in (b"IM", b"MI"):
        return _from_arrays(matlab.matlab_matrices(content), "a MAT-file", source, hints)
    return source


def _from_arrays(
    arrays: Mapping[str, Any], form: str, source: Source, hints: Hints
) -> Source | Reading:
    sizes = {max(x.shape) if min(x.shape) == 1 else 0 for x in arrays.values()}
    if hints.variable is None and len(arrays) > 1 and len(sizes) == 1 and 0 not in sizes:
        return _side_by_side(arrays, source)
    if hints.variable is None:  # vectors beside a matrix are its degrees or the like
        arrays = {name: x for name, x in arrays.items() if min(x.shape) > 1} or arrays
        arrays = {name: x for name, x in arrays.items() if name == "H"} or arrays
    titles = {name: f"{name}, {x.shape[0]:,} by {x.shape[1]:,}" for name, x in arrays.items()}
    name, array = _chosen(arrays, titles, hints)
    form = f"{name} of {form}" if name else form
    if not isinstance(array, np.ndarray):
        return matrix_reading(
            graph_of(array.shape, array.row, array.col, array.data), form, source, hints
        )
    if array.size > _MOST_AS_TEXT or (not hints.format and ((array == 0) | (array == 1)).all()):
        return matrix_reading(dense_graph(array), form, source, hints)
    return Source(_as_text(array).encode(), source.name, source.user)


def _side_by_side(vectors: Mapping[str, Any], source: Source) -> Source:
    """Vectors of one length are the columns of a table, under their names."""
    if sum(max(x.shape) for x in vectors.values()) > _MOST_AS_TEXT:
        raise InputError("", "holds only vectors, and they are too long to be a curve")
    columns = [(x if isinstance(x, np.ndarray) else x.toarray()).ravel() for x in vectors.values()]
    text = "\t".join(vectors) + "\n" + _as_text(np.column_stack(columns))
    return Source(text.encode(), source.name, source.user)


def _as_text(array: np.ndarray) -> str:
    return "\n".join("\t".join(f"{x:.15g}" for x in row) for row in array.astype(float).tolist())


def _chosen(parts: Mapping[str, Part], titles: Mapping[str, str], hints: Hints) -> tuple[str, Part]:
    if not parts:
        raise InputError("", "is damaged, or holds no table of real numbers")
    if hints.variable in parts or (len(parts) == 1 and hints.variable is None):
        name = next(iter(parts)) if hints.variable is None else hints.variable
        return name, parts[name]
    guess = next((name for name in parts if name[:1] in "Hh"), next(iter(parts)))
    lack = f"has no {quote(hints.variable)}" if hints.variable else f"holds {len(parts)} tables"
    raise Question("variable", f"this file {lack}", guess, dict([*titles.items()][:30]))

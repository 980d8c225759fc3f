"""Reads the numeric matrices of a MAT-file of versions 5 to 7, also within structures and cells.

scipy's reader allocates what the headers claim and inflates without bound, so it does not suit
uploads. A file is a list of elements, each a type, a size and its bytes; a matrix is an element of
elements.
"""

import itertools
import math
import struct
import zlib
from collections.abc import Iterator
from typing import TypeAlias

import numpy as np
from scipy import sparse

from ...errors import InputError
from ..matrices.entries import check_shape
from ..text import MAX_INFLATED_BYTES

Matrix: TypeAlias = np.ndarray | sparse.coo_array

# The numbers below are those of the MAT-file format, level 5.
_HEADER_BYTES = 128
_ENDIAN_MARK = slice(126, 128)
_TAG_BYTES = 8  # an element's type and size; elements are also padded to a multiple of this
_LONGEST_NAME = 63
# The types of elements: those of numbers, as numpy names them, and two more.
_DTYPES = {
    1: "i1",
    2: "u1",
    3: "i2",
    4: "u2",
    5: "i4",
    6: "u4",
    7: "f4",
    9: "f8",
    12: "i8",
    13: "u8",
}
_MATRIX = 14
_COMPRESSED = 15
# A matrix's flags hold its class in their lowest byte.
_CLASS_MASK = 0xFF
_CELL_CLASS = 1
_STRUCTURE_CLASS = 2
_SPARSE_CLASS = 5
_NUMERIC_CLASSES = range(6, 16)
_COMPLEX_FLAG = 0x800
_DEEPEST = 4  # structures and cells within one another that are opened


def is_mat_file(content: bytes) -> bool:
    return content.startswith(b"MATLAB ") and content[_ENDIAN_MARK] in (b"IM", b"MI")


def matlab_matrices(content: bytes) -> dict[str, Matrix]:
    """Return by name the file's matrices that are real and have more than one entry.

    Those within structures and cells are named as in MATLAB: `code.H`, `codes(2).H` or `H{2}`.
    """
    if content.startswith(b"MATLAB 7.3"):
        raise InputError("", "is a MAT-file of version 7.3; save it again with save(..., '-v7')")
    matrices: dict[str, Matrix] = {}
    byte_order = "<" if content[_ENDIAN_MARK] == b"IM" else ">"
    bytes_left = MAX_INFLATED_BYTES
    try:
        for kind, data in _elements(content[_HEADER_BYTES:], byte_order):
            if kind == _COMPRESSED:
                inflated = _inflate(data, bytes_left)
                bytes_left -= len(inflated)
                kind, data = next(_elements(inflated, byte_order))
            if kind == _MATRIX and data:
                matrices |= _matrices(data, byte_order)
    except InputError:
        raise
    except (ValueError, KeyError, IndexError, StopIteration, struct.error, zlib.error):
        raise InputError("", "is a MAT-file that is damaged or cut short") from None
    matrices.pop("", None)  # MATLAB's own store of the objects in the file
    if not matrices:
        raise InputError(
            "",
            "is a MAT-file with no matrix of real numbers. Objects and tables are not "
            "read; take the matrix out in MATLAB, and save it as a variable of its own",
        )
    return matrices


def _inflate(data: bytes, most_bytes: int) -> bytes:
    inflater = zlib.decompressobj()
    inflated = inflater.decompress(data, most_bytes + 1)
    if len(inflated) > most_bytes:
        megabytes = MAX_INFLATED_BYTES // 10**6
        raise InputError("", f"inflates past {megabytes} MB; save only H, as sparse(H)")
    if not inflater.eof:
        raise ValueError("the compressed element is cut short")
    return inflated


def _elements(content: bytes, byte_order: str) -> Iterator[tuple[int, bytes]]:
    """Yield each element's type and bytes."""
    position = 0
    while position + _TAG_BYTES <= len(content):
        kind, size = struct.unpack_from(byte_order + "II", content, position)
        if kind >> 16:
            # A small element has its size and type in one word, and up to 4 bytes in the other.
            size = min(kind >> 16, 4)
            kind &= 0xFFFF
            start = position + 4
            position += _TAG_BYTES
        else:
            start = position + _TAG_BYTES
            padding = 0 if kind == _COMPRESSED else -size % _TAG_BYTES
            position = start + size + padding
        if start + size > len(content):
            raise ValueError("the element is cut short")
        yield kind, content[start : start + size]


def _next_numbers(elements: Iterator[tuple[int, bytes]], byte_order: str) -> np.ndarray:
    kind, data = next(elements)
    return np.frombuffer(data, byte_order + _DTYPES[kind])


def _matrices(content: bytes, byte_order: str, path: str = "", depth: int = 0) -> dict[str, Matrix]:
    """Return by name the matrices of real numbers that a matrix element is or holds.

    Within a structure or a cell it has no name of its own, and `path` names it.
    """
    elements = _elements(content, byte_order)
    flags = int(_next_numbers(elements, byte_order)[0])
    array_class = flags & _CLASS_MASK
    is_container = array_class in (_CELL_CLASS, _STRUCTURE_CLASS) and depth < _DEEPEST
    is_numeric = array_class in (_SPARSE_CLASS, *_NUMERIC_CLASSES) and not flags & _COMPLEX_FLAG
    if not (is_container or is_numeric):
        return {}
    shape = _next_numbers(elements, byte_order).astype(int).tolist()
    _, name_bytes = next(elements)
    name = path or name_bytes.decode("latin-1")[:_LONGEST_NAME]
    if is_container:
        if array_class == _CELL_CLASS:
            paths: Iterator[str] = (f"{name}{{{i}}}" for i in itertools.count(1))
        else:
            paths = _field_paths(elements, byte_order, name, math.prod(shape))
        matrices: dict[str, Matrix] = {}
        for inner_path, (kind, data) in zip(paths, elements, strict=False):
            if name and kind == _MATRIX and data:
                matrices |= _matrices(data, byte_order, inner_path, depth + 1)
        return matrices
    if len(shape) != 2 or shape[0] * shape[1] < 2:
        return {}
    if array_class == _SPARSE_CLASS:
        return {name: _sparse_matrix(elements, byte_order, shape)}
    return {name: _next_numbers(elements, byte_order).reshape(shape, order="F")}


def _field_paths(
    elements: Iterator[tuple[int, bytes]], byte_order: str, name: str, size: int
) -> Iterator[str]:
    """Read the field names of an array of `size` structures, and yield each field's full name."""
    width = int(_next_numbers(elements, byte_order)[0])
    _, padded = next(elements)
    if not padded or width < 1:
        return
    fields = [padded[i : i + width].partition(b"\0")[0] for i in range(0, len(padded), width)]
    for i in range(1, size + 1):
        owner = name if size == 1 else f"{name}({i})"
        for field in fields:
            yield f"{owner}.{field.decode('latin-1')[:_LONGEST_NAME]}"


def _sparse_matrix(
    elements: Iterator[tuple[int, bytes]], byte_order: str, shape: list[int]
) -> sparse.coo_array:
    """Read the next three elements: the entries' rows, where each column starts, and the values."""
    check_shape(shape[0], shape[1])
    rows = _next_numbers(elements, byte_order)
    starts = _next_numbers(elements, byte_order).astype(np.int64)
    kind, data = next(elements)
    if (
        len(starts) != shape[1] + 1
        or starts[0] != 0
        or not 0 <= np.diff(starts).min() <= starts[-1] <= len(rows)
    ):
        raise ValueError("the columns' starts do not fit the entries")
    count = int(starts[-1])
    # A logical matrix claims doubles, and holds bytes.
    dtype = "u1" if len(data) < 2 * count else byte_order + _DTYPES[kind]
    values = np.frombuffer(data, dtype)[:count].astype(float)
    columns = np.repeat(np.arange(shape[1]), np.diff(starts))
    return sparse.coo_array((values, (rows[:count].astype(int), columns)), shape=shape)

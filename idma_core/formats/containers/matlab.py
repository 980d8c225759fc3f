"""The numeric matrices of a MAT-file of versions 5 to 7.

scipy's reader allocates what the headers claim and inflates without bound, so it does not suit
uploads. A file is a list of elements, each a type, a size and its bytes; a matrix is an element of
elements.
"""

import struct
import zlib
from collections.abc import Iterator

import numpy as np
from scipy import sparse

from ...errors import InputError
from ..matrices.entries import check_shape
from ..text import MAX_INFLATED_BYTES

MAGIC = b"MATLAB "
_TYPES = dict(
    zip(
        (1, 2, 3, 4, 5, 6, 7, 9, 12, 13),
        ("i1", "u1", "i2", "u2", "i4", "u4", "f4", "f8", "i8", "u8"),
        strict=True,
    )
)
_MATRIX, _COMPRESSED = 14, 15
_SPARSE, _NUMERIC, _COMPLEX = 5, range(6, 16), 0x800


def matlab_matrices(content: bytes) -> dict[str, np.ndarray | sparse.coo_array]:
    """Those that are real, and have more than one entry."""
    if content.startswith(b"MATLAB 7.3"):
        raise InputError("", "is a MAT-file of version 7.3; save it again with save(..., '-v7')")
    found: dict[str, np.ndarray | sparse.coo_array] = {}
    order, room = "<" if content[126:128] == b"IM" else ">", MAX_INFLATED_BYTES
    try:
        for kind, data in _elements(content[128:], order):
            if kind == _COMPRESSED:
                inflated = (inflater := zlib.decompressobj()).decompress(data, room + 1)
                if (room := room - len(inflated)) < 0:
                    most = MAX_INFLATED_BYTES // 10**6
                    raise InputError("", f"inflates past {most} MB; save only H, as sparse(H)")
                kind, data = next(_elements(inflated if inflater.eof else b"", order))
            if kind == _MATRIX and data:
                found |= _matrix(data, order)
    except InputError:
        raise
    except (ValueError, KeyError, IndexError, StopIteration, struct.error, zlib.error):
        raise InputError("", "is a MAT-file that is damaged or cut short") from None
    found.pop("", None)  # MATLAB's own store of the objects in the file
    if not found:
        raise InputError(
            "",
            "is a MAT-file with no matrix of real numbers. Objects, structures and cells are not "
            "read; take the matrix out in MATLAB, and save it as a variable of its own",
        )
    return found


def _elements(content: bytes, order: str) -> Iterator[tuple[int, bytes]]:
    at = 0
    while at + 8 <= len(content):
        kind, size = struct.unpack_from(order + "II", content, at)
        if kind >> 16:  # a small element, in the place of the size
            kind, size, start, at = kind & 0xFFFF, min(kind >> 16, 4), at + 4, at + 8
        else:
            start, at = at + 8, at + 8 + size + -size % 8 * (kind != _COMPRESSED)
        if start + size > len(content):
            raise ValueError
        yield kind, content[start : start + size]


def _matrix(content: bytes, order: str) -> dict[str, np.ndarray | sparse.coo_array]:
    elements = _elements(content, order)

    def numbers() -> np.ndarray:
        kind, data = next(elements)
        return np.frombuffer(data, order + _TYPES[kind])

    flags = int(numbers()[0])
    if flags & _COMPLEX or flags & 0xFF not in (_SPARSE, *_NUMERIC):
        return {}
    shape, name = numbers().astype(int).tolist(), next(elements)[1].decode("latin-1")[:63]
    if len(shape) != 2 or shape[0] * shape[1] < 2:
        return {}
    if flags & 0xFF != _SPARSE:
        return {name: numbers().reshape(shape, order="F")}
    check_shape(*shape)
    rows, starts, (kind, data) = numbers(), numbers().astype(np.int64), next(elements)
    if (
        len(starts) != shape[1] + 1
        or starts[0]
        or not 0 <= np.diff(starts).min() <= starts[-1] <= len(rows)
    ):
        raise ValueError
    count = int(starts[-1])
    # A logical matrix claims doubles, and holds bytes.
    values = np.frombuffer(data, "u1" if len(data) < 2 * count else order + _TYPES[kind])[:count]
    columns = np.repeat(np.arange(shape[1]), np.diff(starts))
    return {
        name: sparse.coo_array(
            (values.astype(float), (rows[:count].astype(int), columns)), shape=shape
        )
    }

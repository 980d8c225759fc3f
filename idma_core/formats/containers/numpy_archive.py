"""Reads scipy's sparse `.npz`, and a dense matrix as `.npz` or `.npy`. Nothing is unpickled."""

import io
import math
import tokenize
import zipfile
import zlib

import numpy as np
from scipy import sparse

from ...errors import InputError
from ..matrices.entries import check_shape
from ..text import MAX_INFLATED_BYTES

_MOST_MEMBERS = 16  # a sparse matrix has about five
# The members by which our own export is known. `copies` says how often each column is sent.
_LISTED_ONES = {"H_rows", "H_columns", "H_shape", "copies"}
_REAL_KINDS = "biuf"  # numpy's letters for booleans, integers with and without a sign, and floats
# What zipfile, numpy and scipy raise on a damaged file.
_DAMAGE = (
    ValueError,
    TypeError,
    KeyError,
    IndexError,
    AttributeError,
    OverflowError,
    SyntaxError,
    OSError,
    EOFError,
    RuntimeError,
    zipfile.BadZipFile,
    zlib.error,
    tokenize.TokenError,
)


def is_numpy(content: bytes) -> bool:
    return content.startswith((b"PK\x03\x04", b"\x93NUMPY"))


def numpy_matrices(content: bytes) -> dict[str, np.ndarray | sparse.coo_array]:
    """Return the file's real matrices by name. That of a `.npy` or of scipy's file is empty."""
    try:
        arrays = _members(content) if content.startswith(b"PK") else {"": _array(content)}
        if "format" in arrays:  # as scipy.sparse.save_npz writes
            rows, columns = map(int, arrays["shape"])
            check_shape(rows, columns)
            matrix = sparse.load_npz(io.BytesIO(content))
            if hasattr(matrix, "check_format"):
                matrix.check_format(full_check=True)
            return {"": matrix.tocoo()}
        if _LISTED_ONES.issubset(arrays):  # as we write
            rows, columns = map(int, arrays["H_shape"])
            check_shape(rows, columns)
            ones = np.ones(len(arrays["H_rows"])), (arrays["H_rows"], arrays["H_columns"])
            matrix = sparse.coo_array(ones, shape=(rows, columns))
            return {"H": matrix, "copies": np.atleast_2d(arrays["copies"]).astype(float)}
        return {
            name: np.atleast_2d(array)
            for name, array in arrays.items()
            if array.ndim in (1, 2) and array.size > 1 and array.dtype.kind in _REAL_KINDS
        }
    except InputError:
        raise
    except _DAMAGE:
        pass
    raise InputError(
        "", "is damaged, or holds no matrix of numbers; write it with scipy.sparse.save_npz"
    )


def _members(content: bytes) -> dict[str, np.ndarray]:
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        files = archive.infolist()
        if _LISTED_ONES.issubset(file.filename.removesuffix(".npy") for file in files):
            files = [file for file in files if file.filename != "H.npy"]  # the same, but dense
        if (size := sum(file.file_size for file in files)) > MAX_INFLATED_BYTES:
            raise InputError(
                "",
                f"inflates to {size // 10**6:,} MB, and {MAX_INFLATED_BYTES // 10**6} is the most",
            )
        # Only deflate is read in bounded steps.
        if len(files) > _MOST_MEMBERS or any(
            file.compress_type > zipfile.ZIP_DEFLATED for file in files
        ):
            raise ValueError
        return {
            file.filename.removesuffix(".npy"): _array(archive.open(file).read(file.file_size))
            for file in files
        }


def _array(content: bytes) -> np.ndarray:
    """Return a `.npy`'s array. numpy would allocate what the header claims, so that is checked."""
    stream = io.BytesIO(content)
    if np.lib.format.read_magic(stream) == (1, 0):
        shape, _, dtype = np.lib.format.read_array_header_1_0(stream)
    else:
        shape, _, dtype = np.lib.format.read_array_header_2_0(stream)
    if not dtype.itemsize or math.prod(shape) * dtype.itemsize != len(content) - stream.tell():
        raise ValueError
    return np.load(io.BytesIO(content), allow_pickle=False)

"""A user's code with all that another simulator needs to send it, as a MAT-file or an npz."""

import io
from typing import Literal, NamedTuple

import numpy as np
from scipy import sparse

MOST_DENSE_ENTRIES = 200_000_000  # of an npz's `H`, a byte each


class Bundle(NamedTuple):
    """Indices count from 0. Position j of a frame carries `codeword[sent_bits[interleaver[j]]]`.

    `interleaver` has a row for each of the user's streams, if there are several. `copies` says how
    often the code itself sends each column, without the user's repetition.
    """

    H: sparse.csr_array
    info_bits: np.ndarray
    sent_bits: np.ndarray
    interleaver: np.ndarray
    copies: np.ndarray
    message: np.ndarray
    codeword: np.ndarray

    @property
    def is_too_large_for_dense(self) -> bool:
        return self.H.shape[0] * self.H.shape[1] > MOST_DENSE_ENTRIES


_INDICES = ("info_bits", "sent_bits", "interleaver")


def format_bundle(bundle: Bundle, form: Literal["mat", "npz"]) -> bytes:
    """Return the file. A MAT-file has doubles, a sparse `H`, columns, and indices from 1.

    An npz lists the ones of `H` as `H_rows` and `H_columns`, and has it dense unless it is huge.
    """
    arrays = bundle._asdict()
    matrix = arrays.pop("H")
    stream = io.BytesIO()
    if form == "mat":
        from scipy.io import savemat  # slow to import

        arrays |= {name: arrays[name].T + 1 for name in _INDICES}
        doubles = {name: array.astype(float) for name, array in arrays.items()}
        doubles["H"] = sparse.csc_matrix(matrix, dtype=float)
        savemat(stream, doubles, do_compression=True, oned_as="column")
        return stream.getvalue()
    ones = matrix.tocoo()
    arrays |= {"H_rows": ones.row, "H_columns": ones.col, "H_shape": np.array(matrix.shape)}
    if not bundle.is_too_large_for_dense:
        arrays["H"] = matrix.astype(np.uint8).toarray()
    np.savez_compressed(stream, **arrays)
    return stream.getvalue()

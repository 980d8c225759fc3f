"""A user's code with all that another simulator needs to send it, as a MAT-file or an npz."""

import io
from typing import Literal, NamedTuple

import numpy as np
from scipy import sparse

MOST_DENSE_ENTRIES = 200_000_000  # of an npz's `H`, a byte each


class Bundle(NamedTuple):
    """Indices count from 0. Position j of a frame carries `codeword[sent_bits[interleaver[j]]]`.

    `info_bits` are the columns that carry the `message` in its `codeword`. `interleaver` has a row
    for each of the user's streams, if there are several. `copies` says how often the code itself
    sends each column, without the user's repetition.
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

    @property
    def encoding_obstacle(self) -> str:
        """Why the last m columns of `H` may be singular, as a sentence; empty if they are not."""
        rows, columns = self.H.shape
        if dependent := len(self.info_bits) - (columns - rows):
            return f"H has {dependent} more rows than its rank, so no m columns are invertible."
        if self.info_bits[-1] >= len(self.info_bits):
            return "H keeps its order of columns, and its message is not on the first ones."
        return ""

    def with_message_first(self) -> "Bundle":
        """The same code with its columns reordered, so that the parity bits are the last."""
        is_parity = np.ones(len(self.codeword), bool)
        is_parity[self.info_bits] = False
        order = np.argsort(is_parity, stable=True)
        return self._replace(
            H=self.H[:, order].sorted_indices(),
            info_bits=np.arange(len(self.info_bits)),
            sent_bits=np.argsort(order)[self.sent_bits],
            copies=self.copies[order],
            codeword=self.codeword[order],
        )


_INDICES = ("info_bits", "sent_bits", "interleaver")


def format_bundle(bundle: Bundle, form: Literal["mat", "npz"], with_matrix: bool = True) -> bytes:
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
        if with_matrix:
            doubles["H"] = sparse.csc_matrix(matrix, dtype=float)
        savemat(stream, doubles, do_compression=True, oned_as="column")
        return stream.getvalue()
    if with_matrix:
        ones = matrix.tocoo()
        arrays |= {"H_rows": ones.row, "H_columns": ones.col, "H_shape": np.array(matrix.shape)}
        if not bundle.is_too_large_for_dense:
            arrays["H"] = matrix.astype(np.uint8).toarray()
    np.savez_compressed(stream, **arrays)
    return stream.getvalue()

"""The sparse matrices that users get, and how results store them."""

from typing import Any

import numpy as np

from nx_motifs.storage.states import Packing, State


def with_short_indices(matrix: Any) -> Any:
    """Give a CSR matrix indices of 32 bits if they fit, since scikit-learn refuses longer ones."""
    if max(*matrix.shape, matrix.nnz) < 2**31:
        matrix.indices = matrix.indices.astype(np.int32, copy=False)
        matrix.indptr = matrix.indptr.astype(np.int32, copy=False)
    return matrix


def _pack(matrix: Any) -> State:
    return {name: getattr(matrix, name) for name in ("data", "indices", "indptr", "shape")}


def _unpack(packed: State) -> Any:
    from scipy.sparse import csr_array

    parts = packed["data"], packed["indices"], packed["indptr"]
    return with_short_indices(csr_array(parts, packed["shape"]))


SPARSE = Packing(_pack, _unpack)

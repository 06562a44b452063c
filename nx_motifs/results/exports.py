"""What results hand to pandas and scipy: the user's nodes, unchanged, and sparse matrices."""

from collections.abc import Hashable, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from nx_motifs.base.arrays import Array
from nx_motifs.storage.states import Packing, State

if TYPE_CHECKING:
    import pandas as pd


def node_index(nodes: Sequence[Hashable]) -> "pd.Index":
    """Return an index of nodes in which tuples stay whole, and 1 and 1.5 keep their types."""
    import pandas as pd

    uniform = len(set(map(type, nodes))) == 1
    return pd.Index(list(nodes), None if uniform else object, name="node", tupleize_cols=False)


def pair_index(nodes: Sequence[Hashable], ends: Array) -> "pd.MultiIndex":
    """Return an index with the levels ``source`` and ``target``, for rows of two nodes' numbers."""
    import pandas as pd

    # Levels are given, since pandas would sort them, which nodes of mixed types do not allow.
    codes, used = pd.factorize(ends.ravel())
    levels = [node_index([nodes[number] for number in used.tolist()])] * 2
    return pd.MultiIndex(levels, [codes[::2], codes[1::2]], names=["source", "target"])


def with_narrow_types(table: "pd.DataFrame") -> "pd.DataFrame":
    """Give each column of objects its values' type, unless they are of several kinds.

    pandas would turn whole numbers beside floats into floats, which rounds those past 2**53.
    """
    from pandas.api.types import infer_dtype

    narrow = table.infer_objects()
    for name in table.columns[(narrow.dtypes != table.dtypes).to_numpy()]:
        if infer_dtype(table[name]).startswith("mixed"):
            narrow[name] = table[name]
    return narrow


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

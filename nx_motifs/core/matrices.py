"""Matrices that are passed as graphs: sparse ones, numpy's arrays and pandas' DataFrames."""

import sys
from collections.abc import Hashable, Sequence
from typing import Any

import numpy as np

from nx_motifs.base.arrays import Array
from nx_motifs.base.words import listed
from nx_motifs.core.arcs import Arcs
from nx_motifs.core.checks import option
from nx_motifs.core.labels import matrix_nodes

_NAMES_OF_ENDS = {"source", "target", "from", "to", "pre", "post", "src", "dst"}


def _is_frame(G: Any) -> bool:
    return "pandas" in sys.modules and isinstance(G, sys.modules["pandas"].DataFrame)


def _is_sparse(G: Any) -> bool:
    return "scipy.sparse" in sys.modules and sys.modules["scipy.sparse"].issparse(G)


def is_matrix(G: Any) -> bool:
    """Tell whether a graph is a matrix, without importing scipy or pandas."""
    return isinstance(G, np.ndarray) or _is_frame(G) or _is_sparse(G)


def lacks_attributes(purpose: str) -> ValueError:
    """Return the error for asking a matrix for an attribute."""
    return ValueError(
        f"a matrix has no attributes {purpose}; use a networkx graph, or list its cells and their "
        "signs or weights in an EdgeTable, as read_edges does for a matrix in a file"
    )


def _not_square(shape: tuple[int, ...]) -> ValueError:
    return ValueError(
        f"an adjacency matrix must be square, not of shape {shape}; for rows of edges use "
        "nx.DiGraph(rows.tolist()), or nx.Graph if they have no direction; for two sides, "
        "pass a DataFrame whose rows and columns have labels"
    )


def _frame_of_edges(frame: Any) -> TypeError:
    columns = list(frame.columns)
    named = [column for column in columns if str(column).lower() in _NAMES_OF_ENDS]
    source, target, *_ = *(named if len(named) == 2 else columns), "source", "target"
    return TypeError(
        f"G is a DataFrame with the columns {listed(columns)}, and no adjacency matrix; if its "
        f"rows are edges, use EdgeTable(G, {option('directed', True)}, source={source!r}, "
        f"target={target!r}), or {option('directed', False)}; if a column has the rows' labels, "
        "use set_index"
    )


def _is_linked(values: Array) -> Array:
    """Mark the cells that are neither zero nor missing."""
    if values.dtype.kind not in "biuf":
        raise TypeError(f"an adjacency matrix must hold real numbers, not {values.dtype}")
    return (values != 0) & (values == values)


def _from_square(nodes: Sequence[Hashable], linked: Array) -> Arcs:
    directed = not np.array_equal(linked, linked.T)
    tails, heads = np.nonzero(linked if directed else np.triu(linked, 1))
    return Arcs(nodes, tails, heads, directed)


def _from_frame(frame: Any) -> Arcs:
    rows = frame.index.tolist()
    columns = frame.columns.tolist()
    names_ends = len(_NAMES_OF_ENDS & {str(column).lower() for column in columns}) > 1
    # Rows of edges keep the numbers that pandas gave them, even after some are dropped.
    are_numbered = frame.index.dtype.kind in "iu" and frame.index.name is None
    if (names_ends and set(rows) != set(columns)) or (are_numbered and len(rows) != len(columns)):
        raise _frame_of_edges(frame)
    try:
        values = frame.astype(float).to_numpy()
    except (TypeError, ValueError):
        raise _frame_of_edges(frame) from None
    nodes = matrix_nodes("G", frame.shape, rows, columns)
    linked = _is_linked(values)
    if not nodes.two_sided:
        square = np.zeros((len(nodes.names),) * 2, bool)
        square[: len(rows), nodes.of_column] = linked
        return _from_square(nodes.names, square)
    tails, positions = np.nonzero(linked)
    return Arcs(nodes.names, tails, nodes.of_column[positions], False)


def _from_sparse(matrix: Any) -> Arcs:
    rows = matrix.tocsr()
    if not rows.has_canonical_format:
        rows = rows.copy()
        rows.sum_duplicates()
    pattern = rows if rows.data.all() else rows != 0
    nodes = range(matrix.shape[0])
    heads = pattern.indices
    tails = np.repeat(np.arange(len(nodes), dtype=heads.dtype), np.diff(pattern.indptr))
    mirrored = pattern.tocsc()
    if not (
        np.array_equal(pattern.indptr, mirrored.indptr) and np.array_equal(heads, mirrored.indices)
    ):
        return Arcs(nodes, tails, heads, True)
    upper = tails < heads
    return Arcs(nodes, tails[upper], heads[upper], False)


def _from_any(G: Any) -> Arcs:
    if _is_frame(G):
        return _from_frame(G)
    if G.ndim != 2 or G.shape[0] != G.shape[1]:
        raise _not_square(G.shape)
    if _is_sparse(G):
        return _from_sparse(G)
    return _from_square(range(len(G)), _is_linked(np.asarray(np.ma.filled(G, 0))))


def matrix_arcs(G: Any, directed: bool) -> Arcs:
    """Return a matrix's edges row by row, without its diagonal.

    Symmetric non-zeros mean an undirected graph, unless it is said to be `directed`.
    """
    nodes, tails, heads, is_asymmetric = _from_any(G)[:4]
    if directed and not is_asymmetric:
        tails, heads = np.concatenate([tails, heads]), np.concatenate([heads, tails])
        order = np.lexsort((heads, tails))
        tails, heads = tails[order], heads[order]
    proper = tails != heads
    return Arcs(nodes, tails[proper], heads[proper], directed or is_asymmetric)


def matrix_sides(G: Any, count: int) -> Array | None:
    """Return the side of each of `count` nodes, if `G` is a DataFrame with two sides."""
    return np.arange(count) >= len(G) if _is_frame(G) and count == sum(G.shape) else None

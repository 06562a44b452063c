"""Graphs that have ``edge_index`` and ``num_nodes``, as in PyTorch Geometric, without torch."""

from typing import Any

import numpy as np

from nx_motifs.base.arrays import Array
from nx_motifs.base.checks import check_int, option
from nx_motifs.base.words import listed
from nx_motifs.graphs.arcs import Arcs

_MOST_NODES = 1 << 29


def is_data_set(G: Any) -> bool:
    """Tell whether an object is a data set of PyTorch Geometric.

    That has an `edge_index` too, but one in which every graph's nodes begin at 0 again.
    """
    return all(callable(getattr(G, method, None)) for method in ("len", "get"))


def has_edge_index(G: Any) -> bool:
    """Tell whether an object is one graph that is given by its `edge_index`."""
    return not is_data_set(G) and hasattr(G, "edge_index") and hasattr(G, "num_nodes")


def _as_array(values: Any) -> Array:
    """Return an array, also for a tensor that is on a GPU or has a gradient."""
    return np.asarray(values.detach().cpu() if hasattr(values, "detach") else values)


def _ends(G: Any) -> tuple[int, Array]:
    n = check_int("num_nodes", G.num_nodes, 0, _MOST_NODES)
    if G.edge_index is None:
        raise ValueError("edge_index is None; a graph without edges needs one of shape (2, 0)")
    ends = _as_array(G.edge_index)
    if ends.ndim != 2 or len(ends) != 2:
        raise ValueError(
            f"edge_index must have two rows, of sources and of targets, not the shape {ends.shape}"
            "; if it has a row for each edge, transpose it"
        )
    if ends.size and ends.dtype.kind not in "iu":
        raise TypeError(f"edge_index must hold integers, not {ends.dtype}")
    if ends.size and not 0 <= ends.min() <= ends.max() < n:
        column = int(((ends < 0) | (ends >= n)).any(axis=0).argmax())
        raise ValueError(
            f"column {column} of edge_index is {ends[:, column].tolist()}, but num_nodes is {n}; "
            "number the nodes from 0 to num_nodes - 1"
        )
    return n, ends.astype(np.int64)


def attribute_values(G: Any, argument: str, name: Any, count: int, owner: str) -> list[Any]:
    """Return an attribute's value for each node or column. A row of several is a tuple."""
    stored = getattr(G, name, None) if isinstance(name, str) else None
    if stored is None:
        names = G.keys() if callable(getattr(G, "keys", None)) else getattr(G, "__dict__", ())
        raise ValueError(f"{argument}={name!r}: G has no such attribute (it has {listed(names)})")
    if isinstance(stored, list | tuple):  # numpy would turn 1 beside "a" into "1".
        values = list(stored)
    else:
        array = np.atleast_1d(_as_array(stored))
        array = array[:, 0] if array.shape[1:] == (1,) else array
        values = array.tolist() if array.ndim == 1 else list(map(tuple, array.tolist()))
    if len(values) != count:
        raise ValueError(
            f"{argument}={name!r} has {len(values):,} values, and needs {count:,}: "
            f"one for each {owner}"
        )
    return values


def _check_mirrored(ends: Array, values: list[Any], name: Any) -> None:
    """Insist that both columns of an undirected edge have the same colour."""
    colored = set(zip(*ends.tolist(), map(repr, values), strict=True))
    if odd := [(u, v) for u, v, value in colored if (v, u, value) not in colored]:
        u, v = min(odd)
        raise ValueError(
            f"{option('edge_color', name)}: every arc has its reverse, so G is undirected, but "
            f"({u}, {v}) and ({v}, {u}) differ in colour; give both the same, or pass a networkx "
            "DiGraph"
        )


def edge_index_arcs(G: Any, node_color: Any, edge_color: Any, directed: bool) -> Arcs:
    """Return an edge for each column. It is undirected if every arc has its reverse."""
    n, ends = _ends(G)
    tails, heads = ends
    forward, backward = (np.sort(u << 32 | v) for u, v in (ends, ends[::-1]))
    if not directed and (forward != backward).any():
        directed = not np.array_equal(np.unique(forward), np.unique(backward))
    node_values = edge_values = None
    if node_color is not None:
        node_values = attribute_values(G, "node_color", node_color, n, "node")
    if edge_color is not None:
        edge_values = attribute_values(
            G, "edge_color", edge_color, len(tails), "column of edge_index"
        )
        if not directed:
            _check_mirrored(ends, edge_values, edge_color)
    mirrored = None if directed else tails > heads
    return Arcs(range(n), tails, heads, directed, node_values, edge_values, mirrored)

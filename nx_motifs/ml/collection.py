"""Counting many small graphs at once, as the components of one large graph."""

from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np
from scipy.sparse import csr_array

from nx_motifs.core.graph_kinds import is_graph, read_arcs, states_direction
from nx_motifs.core.matrices import is_matrix
from nx_motifs.core.network import Network, as_network, plain_network
from nx_motifs.core.patterns import Patterns
from nx_motifs.counting.findings import By
from nx_motifs.counting.methods import count, credit
from nx_motifs.kernels.layout import Array
from nx_motifs.runtime.control import Control
from nx_motifs.runtime.runner import InlineRunner

_NODES_PER_UNION = 4096


def _is_one_graph(X: Any) -> bool:
    """Tell one graph from many, which may be an array of objects or a stack of matrices."""
    if is_matrix(X):
        return X.ndim == 2 and X.shape[1] != 1
    return is_graph(X)


def as_graphs(X: Any) -> list[Any]:
    """Return the graphs of a list, a Series, an array or a table of one column."""
    if _is_one_graph(X) or isinstance(X, str) or not isinstance(X, Iterable):
        raise TypeError(
            f"X must be a list of graphs, not one {type(X).__name__}; pass [G] for one graph"
        )
    table: Any = X
    graphs = list(np.asarray(table)[:, 0] if getattr(table, "shape", ())[1:] == (1,) else table)
    for i, G in enumerate(graphs):
        if not is_graph(G):
            raise TypeError(f"X must be a list of graphs, but X[{i}] is a {type(G).__name__}")
    return graphs


def common_direction(graphs: list[Any], fitted: bool | None = None) -> bool:
    """Return whether the graphs are directed. A symmetric matrix goes with either kind."""
    first: dict[bool, str] = {} if fitted is None else {fitted: "what fit saw"}
    for i, G in enumerate(graphs):
        if states_direction(G):
            first.setdefault(G.is_directed(), f"X[{i}]")
        elif as_network(G).palette.directed:
            first.setdefault(True, f"X[{i}]")
    if len(first) > 1:
        raise ValueError(
            f"directed and undirected graphs are mixed: {first[True]} is directed, and "
            f"{first[False]} is not; convert them with to_undirected() or to_directed()"
        )
    return True in first


def _arcs(G: Any, directed: bool) -> tuple[int, Array, Array]:
    arcs = read_arcs(G, directed=directed)
    return len(arcs.nodes), arcs.tails, arcs.heads


def unions(graphs: list[Any], directed: bool) -> Iterator[tuple[Network, Array]]:
    """Yield networks of consecutive graphs side by side, and the graphs' sizes."""
    parts: list[tuple[int, Array, Array]] = []
    nodes = 0
    for i, G in enumerate(graphs):
        parts.append(_arcs(G, directed))
        nodes += parts[-1][0]
        if nodes >= _NODES_PER_UNION or i == len(graphs) - 1:
            counts, tails, heads = zip(*parts, strict=True)
            sizes = np.array(counts)
            shift = (sizes.cumsum() - sizes).repeat(list(map(len, tails)))
            ends = np.concatenate(tails) + shift, np.concatenate(heads) + shift
            yield plain_network(range(nodes), *ends, directed), sizes
            parts, nodes = [], 0


def count_union(k: int, union: tuple[Network, Array], control: Control) -> tuple[Patterns, Any]:
    """Return the patterns, and a sparse matrix of each graph's counts."""
    network, sizes = union
    runner = InlineRunner(control)
    if len(sizes) == 1:
        census = count(network, k, runner)
        return census.patterns, csr_array(census.values[None])
    credits = credit(network, k, By.NODE, False, runner)
    rows, columns, amounts = credits.summable()
    graph_of = np.zeros(len(credits.copies), np.int32)
    graph_of[credits.row_of] = np.arange(len(sizes)).repeat(sizes)
    matrix = csr_array((amounts, (graph_of[rows], columns)), (len(sizes), len(credits.patterns)))
    matrix.data //= k
    return credits.patterns, matrix

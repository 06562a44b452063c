"""Graphlet degrees: the orbits of up to five nodes, in the columns of Przulj and ORCA."""

from collections.abc import Iterable, Sequence
from functools import cache, lru_cache
from itertools import groupby
from typing import TYPE_CHECKING

import numpy as np

from nx_motifs.base.arrays import Array
from nx_motifs.base.checks import check_choice, check_int
from nx_motifs.base.docstrings import explained
from nx_motifs.core.patterns import Patterns
from nx_motifs.counting.counts import ROWS, By, Credits, Dense, add_triples
from nx_motifs.counting.engines.counter import credit
from nx_motifs.counting.engines.formulas.graphlets import (
    LARGEST_GRAPHLET,
    formula_patterns,
    orca_columns,
)
from nx_motifs.counting.engines.interface import Prepared, Request
from nx_motifs.counting.profile import check_dense
from nx_motifs.counting.profile_matrix import Column, orbit_numbers
from nx_motifs.graphs.arcs import Arcs
from nx_motifs.graphs.kinds import GraphLike, graph_in, read_arcs
from nx_motifs.graphs.network import Network, network_of
from nx_motifs.graphs.palette import Palette
from nx_motifs.kernels.matrices import copy_cells
from nx_motifs.results.exports import node_index, pair_index
from nx_motifs.runtime.runner import Runner

if TYPE_CHECKING:
    import pandas as pd


@cache
def orca_orbits(k: int, by: By) -> list[Column]:
    """Return ORCA's orbits of up to `k` nodes in its order, as the columns of a profile."""
    if k == 1 + by.roots // 2:  # It has no orbit for a lone edge.
        return []
    patterns = formula_patterns(k)
    motifs = patterns.motifs()
    orbit = orbit_numbers(patterns, by).tolist()
    own = [(motifs[pattern], orbit[pattern][place]) for _, pattern, place in orca_columns(k, by)]
    return orca_orbits(k - 1, by) + own


@lru_cache(32)
def _orbits_of(k: int, by: By, codes: bytes) -> list[Column]:
    """Return what each column of `Credits` counts, for the plain patterns of some codes."""
    patterns = Patterns(k, Palette(False), np.frombuffer(codes, np.int64)[:, None])
    orbits = orbit_numbers(patterns, by).tolist()
    return [
        (motif, orbit)
        for motif, places in zip(patterns.motifs(), orbits, strict=True)
        for orbit in places
    ]


def _as_dense(credits: Credits, position: dict[Column, int]) -> tuple[Array, Array, Array]:
    """Return a matrix with the credits' rows, those of its columns that are wanted, and where."""
    counted = _orbits_of(credits.patterns.k, credits.by, credits.patterns.codes.tobytes())

    def places(columns: Iterable[int]) -> Array:
        return np.array([position.get(counted[column], -1) for column in columns], np.int64)

    if isinstance(credits.amounts, Dense):
        matrix, first, columns = credits.amounts
        targets = places(columns.tolist())
        return (
            np.ascontiguousarray(matrix),
            first + np.flatnonzero(targets >= 0),
            targets[targets >= 0],
        )
    rows, columns, amounts = credits.triples()
    targets = places(range(len(counted)))
    distinct, which = np.unique(targets, return_inverse=True)
    matrix = np.zeros((len(credits.copies), len(distinct)), np.int64)
    add_triples(matrix, (rows, which[columns], amounts))
    if credits.copies.max(initial=1) > 1:
        matrix //= credits.copies[:, None]
    wanted = np.flatnonzero(distinct >= 0)
    return matrix, wanted, distinct[wanted]


def orbit_table(
    network: Network, columns: Sequence[Column], runner: Runner, arcs: Arcs | None = None
) -> Array:
    """Return some orbits of a plain network, by node, or for each of the `arcs` that made it."""
    graph = Prepared(network)
    position = {column: i for i, column in enumerate(columns)}
    by = By.NODE if arcs is None else By.EDGE
    shape = graph.n_nodes if arcs is None else len(arcs.tails), len(columns)
    check_dense(shape, "take a smaller k")
    sizes = sorted({motif.k for motif, _ in columns}, reverse=True)
    if arcs is not None:
        proper = arcs.tails != arcs.heads
        pairs = network.pair_positions(arcs.tails[proper], arcs.heads[proper])
    counted = [credit(graph, Request(k, by, orbits=True), runner) for k in sizes]
    copies = []
    # One engine may give several sizes in one matrix, which is then copied in one pass.
    for _, alike in groupby(counted, lambda credits: id(credits.amounts[0])):
        together = list(alike)
        (matrix, *_), *parts = zip(*(_as_dense(c, position) for c in together), strict=True)
        sources, targets = (np.concatenate(part).astype(np.uint32) for part in parts)
        rows = together[0].row_of.astype(np.int64)
        if arcs is not None:
            rows = np.full(shape[0], -1)  # A self-loop has none.
            rows[proper] = together[0].row_of[pairs] // 2
        is_in_order = (sources == targets).all() and (rows == np.arange(len(rows))).all()
        if is_in_order and matrix.shape == shape and len(targets) == shape[1]:
            return matrix
        copies.append((matrix, rows, sources, targets))
    table = np.zeros(shape, np.int64)
    for copy in copies:
        copy_cells(*copy, table)
    return table


def node_orbits(network: Network, k: int, runner: Runner) -> Array:
    """Return ORCA's columns for each node."""
    return orbit_table(network, orca_orbits(k, By.NODE), runner)


@explained
def graphlet_degrees(
    G: GraphLike,
    k: int = 4,
    *,
    by: str = "node",
    n_jobs: int | None = None,
    progress: bool | None = None,
) -> "pd.DataFrame":
    """Return each node's or edge's counts of all orbits of up to `k` nodes, numbered as ORCA does.

    Parameters
    ----------
    k : {3, 4, 5}
        For 4, 15 or 73 columns by node, and 2, 12 or 68 by edge.
    G : graph
        It must be undirected.
    by : {"node", "edge"}
        What each row is for.

    Returns
    -------
    pandas.DataFrame
        With the nodes or the edges in the order of `G`. By node, column 0 is the degree and column
        3 the triangles. By edge, column 1 is the triangles.

    References
    ----------
    Hocevar and Demsar, "A combinatorial approach to graphlet counting", Bioinformatics 30:559
    (2014).

    Examples
    --------
    >>> nx_motifs.graphlet_degrees(nx.karate_club_graph()).loc[0, :3].tolist()
    [16, 17, 102, 18]
    >>> nx_motifs.graphlet_degrees(nx.karate_club_graph(), 3, by="edge").loc[(0, 1)].tolist()
    [9, 7]
    """
    import pandas as pd

    G = graph_in(G)
    k = check_int("k", k, 3, LARGEST_GRAPHLET)
    check_choice("by", by, ROWS)
    arcs = read_arcs(G)
    if arcs.directed:
        instead = "orbit_profile" if by == "node" else "edge_profile"
        raise ValueError(f"graphlets are undirected; pass G.to_undirected(), or use {instead}")
    network = network_of(arcs, G, None, None)
    with Runner(n_jobs, progress) as runner:
        columns = orca_orbits(k, ROWS[by])
        counts = orbit_table(network, columns, runner, arcs if by == "edge" else None)
    ends = np.column_stack([arcs.tails, arcs.heads])
    index = pair_index(network.nodes, ends) if by == "edge" else node_index(network.nodes)
    return pd.DataFrame(counts, index, copy=False).rename_axis(columns="orbit")

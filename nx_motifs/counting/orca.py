"""Graphlet degrees: the orbits of up to five nodes, in the columns of Przulj and ORCA."""

from functools import cache
from typing import TYPE_CHECKING, Any

import numpy as np

from nx_motifs.core.arcs import Arcs
from nx_motifs.core.checks import check_choice, check_int
from nx_motifs.core.docstrings import explained
from nx_motifs.core.graph_kinds import read_arcs
from nx_motifs.core.motif import Motif
from nx_motifs.core.network import Network, network_of
from nx_motifs.counting.assembly import orbit_numbers
from nx_motifs.counting.engines.formulas.count import formula_patterns, orbits_by_formulas
from nx_motifs.counting.engines.formulas.credit import orca_columns
from nx_motifs.counting.engines.formulas.graphlets import LARGEST_GRAPHLET
from nx_motifs.counting.engines.walk.credit import credits_by_walking
from nx_motifs.counting.findings import ROWS, By, Credits, add_triples
from nx_motifs.counting.methods import credit, quickest
from nx_motifs.counting.profile import node_index, pair_index
from nx_motifs.kernels.layout import Array
from nx_motifs.runtime.forecast import PROFILE_CURES
from nx_motifs.runtime.memory import Budget
from nx_motifs.runtime.runner import Runner

if TYPE_CHECKING:
    import pandas as pd


@cache
def orca_orbits(size: int, by: By) -> list[tuple[Motif, int]]:
    """Return ORCA's orbits of one size in its order, as the columns of a profile."""
    patterns = formula_patterns(size)
    motifs = patterns.motifs()
    orbit = orbit_numbers(patterns, by).tolist()
    return [
        (motifs[pattern], orbit[pattern][place]) for _, pattern, place in orca_columns(size, by)
    ]


def _in_orcas_order(credits: Credits) -> Array:
    """Return the credits of orbits as a dense matrix."""
    patterns = credits.patterns
    position = {column: i for i, column in enumerate(orca_orbits(patterns.k, credits.by))}
    orbits = orbit_numbers(patterns, credits.by).tolist()
    moved = [
        position.get((motif, orbit), -1)  # A pair of nodes that is no edge has no credits.
        for motif, places in zip(patterns.motifs(), orbits, strict=True)
        for orbit in places
    ]
    rows, columns, amounts = credits.summable()
    counts = np.zeros((len(credits.copies), len(position)), np.int64)
    add_triples(counts, (rows, np.array(moved, np.int64)[columns], amounts))
    return counts // credits.copies[:, None] if credits.copies.max(initial=1) > 1 else counts


def node_orbits(network: Network, k: int, runner: Runner) -> Array:
    """Return ORCA's columns for each node."""

    def by_walking() -> Array:
        columns = [network.degrees()]
        for size in range(3, k + 1):
            credits = credits_by_walking(network, size, By.NODE, True, runner, Budget())
            columns.append(_in_orcas_order(credits)[credits.row_of])
        return np.column_stack(columns)

    def by_formulas() -> Array:
        return orbits_by_formulas(network, k, runner, Budget())

    return quickest(network, k, by_formulas, by_walking, runner, by=By.NODE)


def _edge_orbits(network: Network, arcs: Arcs, k: int, runner: Runner) -> Array:
    proper = arcs.tails != arcs.heads
    pairs = network.pair_positions(arcs.tails[proper], arcs.heads[proper])
    blocks = []
    for size in range(3, k + 1):
        credits = credit(network, size, By.EDGE, True, runner)
        blocks.append(_in_orcas_order(credits)[credits.row_of[pairs] // 2])
    counts = np.zeros((len(proper), sum(block.shape[1] for block in blocks)), np.int64)
    counts[proper] = np.hstack(blocks)
    return counts


@explained
def graphlet_degrees(
    G: Any,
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

    k = check_int("k", k, 3, LARGEST_GRAPHLET)
    check_choice("by", by, ROWS)
    arcs = read_arcs(G)
    if arcs.directed:
        instead = "orbit_profile" if by == "node" else "edge_profile"
        raise ValueError(f"graphlets are undirected; pass G.to_undirected(), or use {instead}")
    network = network_of(arcs, G, None, None)
    with Runner(n_jobs, progress, PROFILE_CURES) as runner:
        if by == "node":
            counts, index = node_orbits(network, k, runner), node_index(network.nodes)
        else:
            counts, index = _edge_orbits(network, arcs, k, runner), pair_index(arcs.ends())
    return pd.DataFrame(counts, index, copy=False).rename_axis(columns="orbit")

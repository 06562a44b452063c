"""Profiles: in how many occurrences, and in which roles, each node takes part."""

from typing import TYPE_CHECKING, Any

import numpy as np
from scipy.sparse import csc_array

from nx_motifs.core.checks import check_int, check_k
from nx_motifs.core.codes import canonical
from nx_motifs.core.network import Network, as_network
from nx_motifs.core.patterns import Patterns
from nx_motifs.counting.findings import Credits
from nx_motifs.counting.formulas.count import formula_patterns, orbits_by_formulas
from nx_motifs.counting.formulas.credit import orca_columns
from nx_motifs.counting.methods import credit, quickest
from nx_motifs.counting.profile import Profile, fingerprint, node_index
from nx_motifs.counting.walk.credit import credits_by_walking
from nx_motifs.kernels.layout import Array
from nx_motifs.runtime.forecast import CLUSTER, SMALLER_K
from nx_motifs.runtime.memory import Budget, check_max_memory
from nx_motifs.runtime.runner import Runner

_CURES = SMALLER_K, CLUSTER

if TYPE_CHECKING:
    import pandas as pd


def orbit_numbers(patterns: Patterns) -> Array:
    """Return, for each node of each code, its orbit's position in `Motif.orbits`."""
    least = canonical(patterns.layout, patterns.codes, True)[2]
    each = np.arange(len(patterns))[:, None]
    places = patterns.standard.places
    first = np.full(places.shape, patterns.k, np.uint8)  # the orbit's first standard position
    np.minimum.at(first, (each, least), places)
    first = first[each, least]
    leads = np.zeros(places.shape, np.int64)
    leads[each, first] = 1
    return leads.cumsum(axis=1)[each, first] - 1


def assemble(
    network: Network, credits: Credits, orbits: bool, colors: tuple[Any, Any] = (None, None)
) -> Profile:
    """Order the columns as the census does, join each orbit's, and give each twin its row."""
    patterns = credits.patterns
    rows, columns, amounts = credits.summable()
    width = patterns.k if orbits else 1
    totals = np.zeros(len(patterns) * width, np.int64)
    np.add.at(totals, columns, amounts)
    totals = totals.reshape(-1, width).sum(axis=1)
    order = patterns.order(-totals)[: np.count_nonzero(totals)]
    patterns = patterns.take(order)
    orbit = orbit_numbers(patterns) if orbits else np.zeros((len(order), 1), np.int64)
    sizes = orbit.max(axis=1) + 1
    starts = sizes.cumsum() - sizes
    moved = np.zeros((len(totals), width), np.int32)
    moved[order] = starts[:, None] + orbit
    shape = len(credits.copies), int(sizes.sum())
    # Going by way of columns sorts the rows without comparing: few entries share a column.
    matrix = csc_array((amounts, (rows, moved.ravel()[columns])), shape).tocsr()
    if len(credits.copies) < len(credits.row_of):
        matrix.data //= credits.copies.repeat(np.diff(matrix.indptr))
    pattern_of = np.arange(len(order)).repeat(sizes)
    orbit_of = np.arange(len(pattern_of)) - starts[pattern_of] if orbits else None
    source = fingerprint(network), *colors
    return Profile(network.nodes, matrix[credits.row_of], patterns, pattern_of, orbit_of, source)


def _profile(
    G: Any, k: int, orbits: bool, max_memory: Any, colors: tuple[Any, Any], runner: Runner
) -> Profile:
    k = check_k(k)
    max_memory = check_max_memory(max_memory)
    network = as_network(G, *colors)
    with runner:
        return assemble(network, credit(network, k, orbits, runner, max_memory), orbits, colors)


def subgraph_profile(
    G: Any,
    k: int,
    *,
    max_memory: int | None = None,
    node_color: Any = None,
    edge_color: Any = None,
    n_jobs: int | None = None,
    progress: bool | None = None,
) -> Profile:
    """Count, for each node and each pattern, the occurrences that hold the node.

    The arguments are those of `census`. The columns are the patterns that occur, in the census's
    order, and each sums to `k` times its pattern's count.

    Examples
    --------
    >>> nx_motifs.subgraph_profile(nx.karate_club_graph(), 3)[0]
    {Motif('path3'): 119, Motif('triangle'): 18}
    """
    return _profile(
        G, k, False, max_memory, (node_color, edge_color), Runner(n_jobs, progress, _CURES)
    )


def orbit_profile(
    G: Any,
    k: int,
    *,
    max_memory: int | None = None,
    node_color: Any = None,
    edge_color: Any = None,
    n_jobs: int | None = None,
    progress: bool | None = None,
) -> Profile:
    """Count, for each node, the occurrences in which it plays each role of each pattern.

    The arguments are those of `census`. Column ``(motif, i)`` is the role of the nodes
    ``motif.orbits[i]``.

    Examples
    --------
    >>> nx_motifs.orbit_profile(nx.path_graph(4), 3)[1]  # once an end, and once the middle
    {(Motif('path3'), 0): 1, (Motif('path3'), 1): 1}
    """
    return _profile(
        G, k, True, max_memory, (node_color, edge_color), Runner(n_jobs, progress, _CURES)
    )


def _orca_by_walking(network: Network, k: int, runner: Runner) -> Array:
    n = len(network.nodes)
    columns = [network.degrees()]
    for size in range(3, k + 1):
        profile = assemble(network, credits_by_walking(network, size, True, runner, Budget()), True)
        where = {column: i for i, column in enumerate(profile.columns)}
        patterns = formula_patterns(size)
        dense = profile.matrix.toarray()
        motifs = patterns.motifs()
        orbit = orbit_numbers(patterns)
        for _, pattern, node in orca_columns(size):
            column = where.get((motifs[pattern], orbit[pattern, node]))
            columns.append(np.zeros(n, np.int64) if column is None else dense[:, column])
    return np.column_stack(columns)


def graphlet_degrees(
    G: Any, k: int = 4, *, n_jobs: int | None = None, progress: bool | None = None
) -> "pd.DataFrame":
    """Return each node's counts of all orbits of up to `k` nodes, numbered as ORCA does.

    Parameters
    ----------
    G : undirected graph
    k : {3, 4, 5}
        For 4, 15 or 73 columns.
    n_jobs, progress
        As for `census`.

    Returns
    -------
    pandas.DataFrame
        Indexed by node. Column 0 is the degree, and column 3 the triangles.

    Examples
    --------
    >>> nx_motifs.graphlet_degrees(nx.karate_club_graph()).loc[0, :3].tolist()
    [16, 17, 102, 18]
    """
    import pandas as pd

    k = check_int("k", k, 3, 5)
    network = as_network(G)
    if network.palette.directed:
        raise ValueError("graphlets are undirected; pass G.to_undirected(), or use orbit_profile")
    with Runner(n_jobs, progress, _CURES) as runner:
        counts = quickest(
            network,
            k,
            lambda: orbits_by_formulas(network, k, runner, Budget()),
            lambda: _orca_by_walking(network, k, runner),
            runner,
            by_node=True,
        )
    return pd.DataFrame(counts, node_index(network.nodes), copy=False).rename_axis(columns="orbit")

"""Profiles: in how many occurrences, and in which roles, each node, edge or pair takes part."""

from collections.abc import Iterable, Mapping, Set
from typing import Any

import networkx as nx
import numpy as np

from nx_motifs.base.arrays import Array
from nx_motifs.base.checks import option, warn
from nx_motifs.base.docstrings import explained
from nx_motifs.base.words import listed, some
from nx_motifs.counting.counts import By
from nx_motifs.counting.pairs import Proposals
from nx_motifs.counting.profile import EdgeProfile, Profile, fingerprint
from nx_motifs.counting.question import Question, ask
from nx_motifs.graphs.arcs import Arcs
from nx_motifs.graphs.kinds import GraphLike, graph_in
from nx_motifs.graphs.network import Network, as_network, pair_keys
from nx_motifs.graphs.palette import as_attributes, attribute_list
from nx_motifs.runtime.progress import SMALLER_K
from nx_motifs.runtime.runner import Runner


def _as_rows(pairs: Any) -> list[tuple[Any, Any, Any]]:
    """Return each pair's nodes, and its attributes or None."""
    if hasattr(pairs, "shape"):  # an array, a tensor, a table or a Series
        if tuple(pairs.shape[1:]) not in ((), (2,)):
            raise ValueError(
                f"pairs must have a row of two nodes for each pair, not the shape "
                f"{tuple(pairs.shape)}; transpose an edge_index, or select two columns"
            )
        pairs = (pairs.astype(object).to_numpy() if hasattr(pairs, "iloc") else pairs).tolist()
    if isinstance(pairs, str) or not isinstance(pairs, Iterable):
        raise TypeError(f"pairs must be a list of pairs of nodes, not {pairs!r}")
    rows = []
    for pair in pairs:
        is_ordered = isinstance(pair, Iterable) and not isinstance(pair, str | Set)
        row = (pair.tolist() if hasattr(pair, "tolist") else list(pair)) if is_ordered else []
        if len(row) != 2 and not (len(row) == 3 and isinstance(row[2], Mapping)):
            raise TypeError(
                f"pairs must hold (u, v) or (u, v, attributes), not {pair!r}; "
                "pass [(u, v)] for one pair"
            )
        rows.append((row[0], row[1], row[2] if len(row) == 3 and row[2] else None))
    return rows


def _numbered(rows: list[tuple[Any, Any, Any]], network: Network) -> Arcs:
    number = {node: i for i, node in enumerate(network.nodes)}
    ends = [node for row in rows for node in row[:2]]
    if strangers := dict.fromkeys(node for node in ends if node not in number):
        raise ValueError(
            f"pairs holds {some(strangers)}, which G lacks; its nodes include {some(number)}. "
            "Add a new node to G first"
        )
    numbers = np.array([number[node] for node in ends], np.int64)
    return Arcs(network.nodes, numbers[::2], numbers[1::2], network.palette.directed)


def _links_of(network: Network, arcs: Arcs) -> Array:
    """Return the link that a network has from each tail to its head, or 0."""
    known, wanted = pair_keys(*network.edges[:2]), pair_keys(arcs.tails, arcs.heads)
    at = known.searchsorted(wanted)
    links = np.where(np.append(known, -1)[at] == wanted, np.append(network.edges.links, 0)[at], 0)
    return np.where(arcs.tails < arcs.heads, links, network.palette.layout(2).reverse[links])


def _loose_edges(attributes: list[Any], network: Network, node_color: Any) -> Any:
    """Return a graph of separate edges with some attributes, to be read beside the user's."""
    palette = network.palette
    H = nx.DiGraph() if palette.directed else nx.Graph()
    any_color = as_attributes(node_color, palette.nodes[0]) if palette.nodes else {}
    H.add_nodes_from((node, any_color) for node in range(2 * len(attributes)))
    H.add_edges_from((2 * i, 2 * i + 1, dict(data)) for i, data in enumerate(attributes))
    return H


def _check_colored(rows: list[tuple[Any, Any, Any]], edge_color: Any) -> None:
    for u, v, data in rows:
        for name in attribute_list(edge_color):
            if (data or {}).get(name) is None:
                raise ValueError(
                    f"{option('edge_color', edge_color)}: the pair {(u, v)!r} has no colour; give "
                    f"it as ({u!r}, {v!r}, {{{name!r}: ...}})"
                )


def read_proposals(
    G: GraphLike, colors: tuple[Any, Any], pairs: Any, motifs: Any, k: int | None, runner: Runner
) -> tuple[Question, Proposals]:
    """Read a graph and some pairs. One that has no attributes keeps those of its edge, if any."""
    rows = _as_rows(pairs)
    network = as_network(G, *colors)
    arcs = _numbered(rows, network)
    is_new = _links_of(network, arcs) % (network.palette.n_edge_colors + 1) == 0
    is_new |= np.array([data is not None for *_, data in rows], bool)
    is_new &= arcs.tails != arcs.heads
    new_rows = [rows[i] for i in np.flatnonzero(is_new).tolist()]
    _check_colored(new_rows, colors[1])
    # Read side by side, the new edges get colours and meet conditions just as G's do.
    loose = (
        [data or {} for *_, data in new_rows] if motifs is not None or colors[1] is not None else []
    )
    graphs = [G, _loose_edges(loose, network, colors[0])] if loose else [G]
    question = ask(graphs, k, motifs, colors, runner, directed=arcs.directed, needs_arcs=True)
    network = question.network
    is_loose = network.edges.first >= len(arcs.nodes)
    new_colors = network.edges.links[is_loose] if loose else np.ones(len(new_rows), np.int64)
    network = network.with_edges(~is_loose)
    given = dict.fromkeys(name for *_, data in rows for name in data or ())
    if unused := [name for name in given if name not in question.reading.edge_attributes]:
        warn(f"no colour or condition uses the pairs' attributes {listed(unused)}")
    links = _links_of(network, arcs).astype(np.int64)
    links[is_new] += new_colors - links[is_new] % (network.palette.n_edge_colors + 1)
    return question, Proposals(network, arcs, links)


def _profile(
    G: GraphLike, k: int | None, motifs: Any, orbits: bool, colors: tuple[Any, Any], runner: Runner
) -> Profile:
    with runner:
        question = ask([graph_in(G)], k, motifs, colors, runner)
        found, network = question.credits(By.NODE, orbits, runner), question.reading.network
    return Profile(network.nodes, found, (fingerprint(network), *colors))


@explained
def subgraph_profile(
    G: GraphLike,
    k: int | None = None,
    *,
    motifs: Any = None,
    max_memory: int | None = None,
    node_color: Any = None,
    edge_color: Any = None,
    n_jobs: int | None = None,
    progress: bool | None = None,
) -> Profile:
    """Count, for each node and each pattern, the occurrences that hold the node.

    Returns
    -------
    Profile
        With a row for each node. The columns are the patterns that occur, in the census's order,
        and each sums to `k` times its pattern's count.

    Examples
    --------
    >>> nx_motifs.subgraph_profile(nx.karate_club_graph(), 3)[0]
    {Motif('path3'): 119, Motif('triangle'): 18}
    """
    runner = Runner(n_jobs, progress, max_memory)
    return _profile(G, k, motifs, False, (node_color, edge_color), runner)


@explained
def orbit_profile(
    G: GraphLike,
    k: int | None = None,
    *,
    motifs: Any = None,
    max_memory: int | None = None,
    node_color: Any = None,
    edge_color: Any = None,
    n_jobs: int | None = None,
    progress: bool | None = None,
) -> Profile:
    """Count, for each node, the occurrences in which it plays each role of each pattern.

    An orbit is a set of a pattern's nodes that play the same role, such as the two ends of a path.

    Returns
    -------
    Profile
        With a row for each node. Column ``(motif, i)`` is the role of the nodes
        ``motif.orbits[i]``.

    Examples
    --------
    >>> nx_motifs.orbit_profile(nx.path_graph(4), 3)[1]  # once an end, and once the middle
    {(Motif('path3'), 0): 1, (Motif('path3'), 1): 1}
    """
    runner = Runner(n_jobs, progress, max_memory)
    return _profile(G, k, motifs, True, (node_color, edge_color), runner)


@explained
def edge_profile(
    G: GraphLike,
    k: int | None = None,
    *,
    motifs: Any = None,
    pairs: Any = None,
    orbits: bool = False,
    max_memory: int | None = None,
    node_color: Any = None,
    edge_color: Any = None,
    n_jobs: int | None = None,
    progress: bool | None = None,
) -> EdgeProfile:
    """Count, for each edge and each pattern, the occurrences that hold the edge.

    Parameters
    ----------
    pairs : list of pairs of nodes, optional
        Give a row to these in place of the edges, as for predicting links. Each is counted as if
        that one edge were there; in a directed graph, ``(u, v)`` is the arc u -> v. For colours or
        conditions, give the edge's attributes too: ``(u, v, {"sign": "+"})``. They replace those of
        an edge that is there already.
    orbits : bool
        Tell the edge's roles apart: column ``(motif, i)`` is the role of the edges
        ``motif.edge_orbits[i]``.

    Returns
    -------
    EdgeProfile
        With a row for each edge in the order of `G`; in a directed graph, for each arc. The columns
        are the patterns that occur, in the census's order. With `pairs` they are in order of id,
        and are all patterns of the size if those are under 1,000 and have no colours, so that every
        call gives the same columns.

    Examples
    --------
    >>> nx_motifs.edge_profile(nx.karate_club_graph(), 3)[0, 1]
    {Motif('path3'): 9, Motif('triangle'): 7}
    >>> nx_motifs.edge_profile(nx.path_graph(4), 4, orbits=True).matrix.toarray().tolist()
    [[1, 0], [0, 1], [1, 0]]
    >>> nx_motifs.edge_profile(nx.path_graph(4), 3, pairs=[(0, 2)])[0, 2]
    {Motif('path3'): 1, Motif('triangle'): 1}
    """
    G, colors, orbits = graph_in(G), (node_color, edge_color), bool(orbits)
    with Runner(n_jobs, progress, max_memory) as runner:
        if pairs is None:
            question = ask([G], k, motifs, colors, runner, needs_arcs=True)
            found = question.credits(By.EDGE, orbits, runner)
            return EdgeProfile(question.reading.arcs.ends(), found)
        runner.notice.offer(SMALLER_K, "give fewer pairs")
        question, proposals = read_proposals(G, colors, pairs, motifs, k, runner)
        return EdgeProfile(proposals.arcs.ends(), question.around(proposals, orbits, runner))

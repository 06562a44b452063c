"""From the argument ``pairs`` to node numbers, and the link that each pair would have."""

from collections.abc import Iterable, Mapping, Set
from typing import Any

import networkx as nx
import numpy as np

from nx_motifs.base.arrays import Array
from nx_motifs.base.words import listed, some
from nx_motifs.core.arcs import Arcs
from nx_motifs.core.checks import option, warn
from nx_motifs.core.colors import as_attributes, attribute_list
from nx_motifs.core.network import Network, as_network, pair_keys
from nx_motifs.counting.pairs import Proposals
from nx_motifs.counting.question import Question, ask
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
    G: Any, colors: tuple[Any, Any], pairs: Any, motifs: Any, k: int | None, runner: Runner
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

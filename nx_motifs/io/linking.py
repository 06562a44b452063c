"""Putting distinct edges into a networkx graph, in little time and memory."""

from collections.abc import Sequence
from itertools import repeat
from typing import Any

import numpy as np

from nx_motifs.core.codes import batches
from nx_motifs.core.networkx_internals import rows_to_fill
from nx_motifs.io.merging import MergedEdges
from nx_motifs.kernels.layout import Array
from nx_motifs.kernels.waiting import collector_paused

_SPARE_KEYS = 30
_AT_ONCE = 1 << 16  # edges


def _compact_dict(names: Sequence[Any]) -> dict[Any, Any]:
    """Return a dict whose copies share its keys (PEP 412), and so take half the memory.

    The edges' dicts are most of a large graph. Only the dicts of one class's objects share keys.
    """
    holder = type("Holder", (), {})
    for _ in range(_SPARE_KEYS):  # Python leaves room for more keys, and less with each object.
        holder()
    shared = vars(holder())
    for name in names:
        shared[name] = None
    return shared


def _dicts(template: dict[Any, Any], cells: dict[str, Array], size: int) -> list[dict[Any, Any]]:
    """Return the attributes of so many edges."""
    dicts = list(map(dict.copy, repeat(template, size)))
    for name, values in cells.items():
        for data, value in zip(dicts, values.tolist(), strict=True):
            if value is None:
                del data[name]
            else:
                data[name] = value
    return dicts


def _in_order_of_appearance(edges: MergedEdges, n_nodes: int) -> Array:
    never = 2 * len(edges.tails)
    first_seen = np.full(n_nodes, never)
    for side, ends in enumerate(edges[:2]):
        np.minimum.at(first_seen, ends, np.arange(side, never, 2))
    return first_seen.argsort()[: np.count_nonzero(first_seen < never)]


def add_ends(G: Any, names: Array, edges: MergedEdges) -> None:
    """Add the nodes of some edges, which are positions among `names`."""
    G.add_nodes_from(names[_in_order_of_appearance(edges, len(names))].tolist())


def link(G: Any, names: Array, edges: MergedEdges) -> None:
    """Add edges between nodes that the graph has already."""
    template = _compact_dict(list(edges.cells))
    rows = rows_to_fill(G)
    forward, backward = (
        np.fromiter(map(table.get, names), object, len(names)) for table in rows or ({}, {})
    )
    with collector_paused():
        for part in batches(len(edges.tails), _AT_ONCE):
            tails, heads = edges.tails[part], edges.heads[part]
            cells = {name: values[part] for name, values in edges.cells.items()}
            ends = names[tails].tolist(), names[heads].tolist()
            records = zip(*ends, _dicts(template, cells, len(tails)), strict=True)
            if rows is None:
                G.add_edges_from(records)
                continue
            neighbours = forward[tails].tolist(), backward[heads].tolist()
            for (u, v, data), after_u, before_v in zip(records, *neighbours, strict=True):
                after_u[v] = before_v[u] = data

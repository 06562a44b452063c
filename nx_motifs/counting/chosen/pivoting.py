"""Cliques whose nodes and edges are all asked the same, by pivoting."""

from collections.abc import Iterable
from functools import partial
from math import comb
from typing import Any

import numpy as np

from nx_motifs.base.arrays import Array
from nx_motifs.core.queries.template import Template
from nx_motifs.counting.chosen.itineraries import binomials
from nx_motifs.counting.chosen.planning import arc_kinds, nodes_that_meet
from nx_motifs.counting.counts import checked_count
from nx_motifs.counting.engines.interface import Prepared, Run, Sweep
from nx_motifs.graphs.network import Network
from nx_motifs.kernels.chosen.cliques import (
    PivotRoom,
    count_cliques_by_pivots,
    make_pivoting,
    probe_pivots,
    room_bytes,
)
from nx_motifs.kernels.graph import Graph
from nx_motifs.runtime.workers import Control

_MOST_ARCS_AT_ONCE = 60_000
_PILOT_ROOTS = 48
_PROBES = 16  # Each sampled root gets so many probes.
_NS_PER_STEP = 2
_NS_PER_PART = 2e6
_NS_FOR_A_CLUSTER = 3e8
_PARTS_PER_WORKER = 32


def is_uniform_clique(template: Template) -> bool:
    """Tell whether all roles are linked, and all are asked the same."""
    roles = range(template.k)
    arcs = {template.arcs[u][v] for u in roles for v in roles if u != v}
    return len(set(template.nodes)) == len(arcs) == 1


def _suitable_part(template: Template, graph: Prepared) -> Prepared:
    """Return the graph with only the edges that can be in the clique."""

    def narrow() -> Prepared:
        network: Network = graph.network
        suits = arc_kinds(network).links_that_meet(template, 0, 1)
        able = nodes_that_meet(network, template.nodes[0])
        if suits[1:].all() and able.all():
            return graph
        first, second, links, _ = network.edges
        return Prepared(network.with_edges(suits[links] & able[first] & able[second]), graph.sizes)

    return graph.once((template.nodes[0], template.arcs[0][1], "cliques"), narrow)


def most_candidates(rows: Graph) -> int:
    """Return a bound on a node's neighbours of higher degree. The rows are by falling degree."""
    return int(np.minimum(np.diff(rows.offsets), np.arange(len(rows.colors))).max(initial=0))


def _room(rows: Graph, k: int, by_node: bool) -> PivotRoom:
    return make_pivoting(rows, k, binomials(most_candidates(rows), k), by_node)


def _start(rows: Graph, k: int, by_node: bool) -> Sweep:
    room = _room(rows, k, by_node)
    return Sweep(count_cliques_by_pivots, rows, room, result=(room.leaves, room.by_node))


def _cost(rows: Graph, k: int, control: Control) -> float:
    """Predict the nanoseconds from probes below a sample of the roots."""
    room = _room(rows, k, False)
    stride = max(len(rows.colors) // _PILOT_ROOTS, 1)
    steps = 0.0
    for root in range(stride // 2, len(rows.colors), stride):
        steps += probe_pivots(rows, room, root, _PROBES)
        control.check()
    return _NS_PER_STEP * steps * stride


def _at_once(rows: Graph, k: int, by_node: bool) -> list[tuple[Array, Array]]:
    """Return the result if one turn of the kernel gives it, as it does for most small graphs."""
    if len(rows.targets) > _MOST_ARCS_AT_ONCE:
        return []
    room, cursor = _room(rows, k, by_node), np.zeros(1, np.int64)
    count_cliques_by_pivots(rows, room, cursor, 1)
    return [(room.leaves, room.by_node)] if cursor[0] >= len(rows.colors) else []


def _in_parts(rows: Graph, k: int, by_node: bool, run: Run) -> list[tuple[Array, Array]]:
    cost = _cost(rows, k, run.runner)
    by_cost = cost // _NS_PER_PART
    parts = run.n_parts(by_cost, _PARTS_PER_WORKER)
    found: list[Any] = []
    run.runner.expect(cost)
    run.runner.begin("cliques", parts)
    run.afresh().share(
        partial(_start, rows, k, by_node),
        parts,
        found.append,
        held=room_bytes(rows, most_candidates(rows)),
        local=cost < _NS_FOR_A_CLUSTER,
    )
    return found


def count_cliques(
    template: Template, graph: Prepared, by_node: bool, run: Run
) -> tuple[int, Array]:
    """Return the number of cliques and, if asked, how many hold each of the network's nodes."""
    k = template.k
    rows, number = _suitable_part(template, graph).rows()
    found = _at_once(rows, k, by_node) or _in_parts(rows, k, by_node, run)
    leaves, credits = (np.sum(parts, axis=0) for parts in zip(*found, strict=True))
    cells: Iterable[list[int]] = np.argwhere(leaves).tolist()
    total = sum(int(leaves[held, pivots]) * comb(pivots, k - held) for held, pivots in cells)
    return checked_count(total), credits[number] if by_node else credits

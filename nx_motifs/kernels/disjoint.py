"""Occurrences of a pattern that share no node, by backtracking over several copies of it.

Nodes of low degree are tried first, which leaves the hubs for later copies. Each copy's first node
comes after the last copy's. The first descent is thus a greedy search, and the whole search is
exact, if the steps that it is given suffice.
"""

from typing import NamedTuple

import numpy as np

from nx_motifs.base.arrays import Array
from nx_motifs.kernels.graph import Graph, degree, degrees, first_arc_from, link_between
from nx_motifs.kernels.jit import kernel, record, step
from nx_motifs.kernels.layout import Record

TASK = record(
    "goal",  # the most copies that there can be, or that are wanted
    "begin",  # of the nodes that may take part, in `members`
    "end",
    "steps",  # that are left; above 0 afterwards, if the search was complete
    "found",
    "turn",  # how many of the members are passed over at first, as a copy's first node
)


class Sought(NamedTuple):
    """A pattern with its nodes in the order of matching, or several with one more axis."""

    links: Array  # k by k
    colors: Array
    degrees: Array
    after: Array  # position -> an earlier one whose node must be greater, or -1


class DisjointRoom(NamedTuple):
    """Room for the search. `at`, `stop` and `nodes` are by copy and position."""

    at: Array  # candidates are read from here down
    stop: Array
    nodes: Array
    used: Array  # by node: whether it is in a copy
    allowed: Array  # by node: the last task, from 1, of whose members it is one
    with_degree: Array  # d -> how many nodes have at least d neighbours


def make_packing(graph: Graph, k: int, most: int) -> DisjointRoom:
    """Return the room for so many copies of `k` nodes."""
    at, stop, nodes = np.zeros((3, most, k), np.int64)
    with_degree = np.searchsorted(-degrees(graph), -np.arange(k), "right")
    n = len(graph.colors)
    return DisjointRoom(at, stop, nodes, np.zeros(n, np.bool_), np.zeros(n, np.uint16), with_degree)


@step
def _fits(graph: Graph, query: Sought, nodes: Array, depth: int, node: int) -> bool:
    """Tell whether a node can follow the first `depth` of some matched ones."""
    if graph.colors[node] != query.colors[depth] or degree(graph, node) < query.degrees[depth]:
        return False
    for earlier in range(depth):
        other = nodes[earlier]
        wanted = query.links[depth, earlier] if node > other else query.links[earlier, depth]
        if other == node or link_between(graph, max(node, other), min(node, other)) != wanted:
            return False
    return True


@step
def _open_level(graph: Graph, query: Sought, room: DisjointRoom, copy: int, depth: int) -> None:
    nodes = room.nodes[copy]
    anchor = -1  # the node with the shortest row among those that the next must be linked to
    for earlier in range(depth):
        if query.links[earlier, depth]:
            anchor = max(anchor, nodes[earlier])
    below = room.with_degree[query.degrees[depth]]
    if query.after[depth] >= 0:
        below = min(below, nodes[query.after[depth]])
    room.at[copy, depth] = first_arc_from(graph, anchor, below)
    room.stop[copy, depth] = graph.offsets[anchor]


@step
def _search(
    graph: Graph, query: Sought, members: Array, room: DisjointRoom, task: Record, mark: int
) -> None:
    k = len(query.colors)
    copy = depth = 0
    room.at[0, 0] = task.end
    room.stop[:, 0] = task.begin
    while task.steps:
        task.steps -= 1
        if room.at[copy, depth] == room.stop[copy, depth]:
            if not copy and not depth:
                return
            copy, depth = (copy, depth - 1) if depth else (copy - 1, k - 1)
            room.used[room.nodes[copy, depth]] = False
            continue
        room.at[copy, depth] -= 1
        place = room.at[copy, depth]
        if not depth:
            place -= task.turn - (task.end - task.begin) * (place - task.turn < task.begin)
        node = np.int64((graph.targets if depth else members)[place])
        if room.used[node] or room.allowed[node] < mark:
            continue
        if not _fits(graph, query, room.nodes[copy], depth, node):
            continue
        room.used[node] = True
        room.nodes[copy, depth] = node
        depth += 1
        if depth < k:
            _open_level(graph, query, room, copy, depth)
            continue
        copy, depth = copy + 1, 0
        task.found = max(task.found, copy)
        if task.found >= task.goal:
            return
        room.at[copy, 0] = room.at[copy - 1, 0]


@kernel
def find_disjoint(
    graph: Graph, queries: Sought, members: Array, tasks: Array, room: DisjointRoom, last: Array
) -> None:
    """Do a task for each of under 65,536 queries. A task's members must be in rising order.

    `last` gets the copies at which each search ended: they are whole if it reached its goal.
    """
    for number, task in enumerate(tasks):
        query = Sought(
            queries.links[number],
            queries.colors[number],
            queries.degrees[number],
            queries.after[number],
        )
        mark = 0  # which allows every node, with no pass over them
        if task.end - task.begin < len(room.allowed):
            mark = number + 1
            for node in members[task.begin : task.end]:
                room.allowed[node] = mark
        _search(graph, query, members, room, task, mark)
        for copy, nodes in enumerate(room.nodes):
            for position, node in enumerate(nodes):
                last[number, copy, position] = node
                room.used[node] = False

"""The occurrences of one pattern, by backtracking.

The pattern's nodes are matched in an order in which each is linked to an earlier one, so a branch
ends as soon as it cannot become the pattern. Nodes in one orbit must be matched in rising order,
which leaves one match for each occurrence (Grochow and Kellis, 2007).
"""

from typing import NamedTuple

import numpy as np

from nx_motifs.kernels.graph import Graph, degree, first_arc_from, link_between
from nx_motifs.kernels.hashing import draw, uniform
from nx_motifs.kernels.jit import SLICE, kernel, step
from nx_motifs.kernels.layout import Array


class Query(NamedTuple):
    """A pattern, with its nodes in the order of matching."""

    links: Array  # k by k
    colors: Array
    degrees: Array
    after: Array  # position -> an earlier one whose node must be smaller, or -1


class Searcher(NamedTuple):
    """Where the search stands among every `stride`-th first node. At depth -1 it is done."""

    stride: int
    at: Array
    end: Array
    nodes: Array
    depth: Array  # one number
    steps: Array  # one number: the candidates that the last turn tried


def make_searcher(k: int, n: int, first: int, stride: int) -> Searcher:
    """Return a search at its start."""
    at, end, nodes = np.zeros((3, k), np.int64)
    at[0], end[0] = first, n
    return Searcher(stride, at, end, nodes, *np.zeros((2, 1), np.int64))


@step
def _holds(link: int, wanted: int, base: int) -> bool:
    """Tell whether a link has each arc of another. `base` is that of the layout."""
    forward, backward = wanted % base, wanted // base
    return (forward == 0 or forward == link % base) and (backward == 0 or backward == link // base)


@step
def fits(graph: Graph, query: Query, nodes: Array, depth: int, node: int, base: int) -> bool:
    """Tell whether a node can follow the first `depth` of some matched ones.

    Its links must be just the query's, unless a layout's `base` is given: then it may have more.
    """
    if graph.colors[node] != query.colors[depth] or degree(graph, node) < query.degrees[depth]:
        return False
    for earlier in range(depth):
        other = nodes[earlier]
        wanted = query.links[depth, earlier] if node > other else query.links[earlier, depth]
        link = link_between(graph, max(node, other), min(node, other))
        if other == node or not (link == wanted or (base and _holds(link, wanted, base))):
            return False
    return True


@step
def anchor_of(query: Query, nodes: Array, depth: int) -> int:
    """Return the node with the shortest row among those that the next one must be linked to."""
    anchor = -1
    for earlier in range(depth):
        if query.links[earlier, depth]:
            anchor = max(anchor, nodes[earlier])
    return anchor


@step
def _open_level(graph: Graph, query: Query, searcher: Searcher, depth: int) -> None:
    anchor = anchor_of(query, searcher.nodes, depth)
    least = searcher.nodes[query.after[depth]] + 1 if query.after[depth] >= 0 else 0
    searcher.at[depth], searcher.end[depth] = (
        first_arc_from(graph, anchor, least),
        graph.offsets[anchor + 1],
    )


@kernel
def find_matches(graph: Graph, query: Query, base: int, searcher: Searcher, out: Array) -> int:
    """Write a searcher's next matches, for a while or until `out` is full. Return how many.

    `base` is as for `fits`, and 0 for induced matches.
    """
    depth = searcher.depth[0]
    found = steps = 0
    for _ in range(SLICE // 8):
        if depth < 0 or found == len(out):
            break
        if searcher.at[depth] >= searcher.end[depth]:
            depth -= 1
            continue
        node = np.int64(graph.targets[searcher.at[depth]]) if depth else searcher.at[0]
        searcher.at[depth] += 1 if depth else searcher.stride
        steps += 1
        if not fits(graph, query, searcher.nodes, depth, node, base):
            continue
        searcher.nodes[depth] = node
        if depth + 1 < len(searcher.nodes):
            depth += 1
            _open_level(graph, query, searcher, depth)
        else:
            for position in range(len(searcher.nodes)):
                out[found, position] = searcher.nodes[position]
            found += 1
    searcher.depth[0], searcher.steps[0] = depth, steps
    return found


@kernel
def probe_search(
    graph: Graph, query: Query, base: int, searcher: Searcher, roots: Array, out: Array
) -> int:
    """Estimate the steps below some first nodes, for a while. Return for how many.

    A probe follows one candidate at each level, drawn by degree, and stands for all (Knuth, 1975).
    """
    state = work = done = 0
    while done < len(roots) and work < SLICE:
        node = roots[done]
        weight = 1.0 if fits(graph, query, searcher.nodes, np.int64(0), node, base) else 0.0
        for depth in range(1, len(searcher.nodes)):
            searcher.nodes[depth - 1] = node
            _open_level(graph, query, searcher, depth)
            out[done] += weight * (searcher.end[depth] - searcher.at[depth])
            degrees = 0
            for arc in range(searcher.at[depth], searcher.end[depth] if weight else 0):
                candidate = np.int64(graph.targets[arc])
                work += depth
                if fits(graph, query, searcher.nodes, depth, candidate, base):
                    degrees += degree(graph, candidate)
                    state, word = draw(state)
                    if uniform(word) * degrees <= degree(graph, candidate):
                        node = candidate
            if not degrees:
                break
            weight *= degrees / degree(graph, node)
        done += 1
    return done

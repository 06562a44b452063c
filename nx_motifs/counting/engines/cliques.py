"""A graph's triangles and cliques: counted, for several engines, or estimated from a sample.

Counting them can take longer than the job whose cost they help to predict, so predictions sample.
An arc's common neighbours are the ways to grow it into a triangle. One of those is followed, and so
on; the product of the ways at each step is then an unbiased estimate (Knuth, 1975).
"""

import numpy as np

from nx_motifs.base.arrays import Array
from nx_motifs.counting.engines.interface import Prepared, Run, Sweep, parts_by_arcs, sweep
from nx_motifs.kernels.formulas import cliques, wedges
from nx_motifs.kernels.graph import Graph

_SAMPLED_ARCS = 512


def sampled_cliques(graph: Graph, largest: int) -> Array:
    """Return, for each size from three nodes up, the ordered cliques that begin with sampled arcs.

    The mean of a row, times the number of all arcs, estimates the graph's ordered cliques.
    """
    n, n_arcs = len(graph.colors), len(graph.targets)
    size = min(n_arcs, _SAMPLED_ARCS)
    found = np.zeros((largest - 2, max(size, 1)))
    if not size:
        return found
    generator = np.random.default_rng(0)
    lengths = np.diff(graph.offsets).astype(np.int64)
    keys = (np.arange(n) * n).repeat(lengths) + graph.targets  # The arcs, in rising order.
    arcs = ((np.arange(size) + generator.random(size)) * (n_arcs / size)).astype(np.int64)
    newest, shorter = np.sort(np.divmod(keys[arcs], n), axis=0)
    ways = lengths[shorter]
    owner = np.arange(size).repeat(ways)
    shift = graph.offsets[shorter] - (ways.cumsum() - ways)
    candidates = graph.targets[np.arange(len(owner)) + shift[owner]]
    for depth in range(len(found)):
        wanted = newest[owner] * n + candidates
        is_linked = keys[keys.searchsorted(wanted) % n_arcs] == wanted
        owner, candidates = owner[is_linked], candidates[is_linked]
        if not len(owner):
            break
        ways = np.bincount(owner, minlength=size)
        found[depth] = ways * (found[depth - 1] if depth else 1)
        followed = ways.cumsum() - ways + (generator.random(size) * ways).astype(np.int64)
        newest = candidates[followed % len(owner)].astype(np.int64)
    return found


def count_cliques(graph: Graph, k: int, detail: int, run: Run) -> cliques.Cliques:
    """Count the triangles on each edge, and as far as `k` asks the cliques and cycles."""

    def start() -> Sweep:
        counts = cliques.make_cliques(graph, k, detail)
        return Sweep(cliques.count_cliques, graph, counts, result=counts)

    held = (32 if detail == cliques.BY_EDGE else 4) * len(graph.targets) + 36 * len(graph.colors)
    first, *others = sweep("triangles and cliques", start, parts_by_arcs(graph), run, held=held)
    for other in others:
        for counts in "triangles", "by_node", "by_arc":
            getattr(first, counts)[:] += getattr(other, counts)
    return first


def mirrors(graph: Prepared) -> Array:
    """Return for each arc (u, v) the arc (v, u)."""

    def find() -> Array:
        rows, _ = graph.rows()
        mirror = np.empty(len(rows.targets), np.uint32)
        wedges.find_mirrors(rows, rows.offsets.copy(), mirror)
        return mirror

    return graph.once("mirrors", find)


def on_both_arcs(graph: Prepared, on_one: Array) -> Array:
    """Turn amounts on either arc of each edge into their sum on both."""
    return on_one.astype(np.int64) + on_one.take(mirrors(graph), axis=0)


def triangle_lists(graph: Prepared, run: Run, by_arc: Array | None = None) -> wedges.ArcTriangles:
    """Return the common neighbours of the ends of each arc, whose numbers may be known."""
    rows, _ = graph.rows()
    if by_arc is None:
        run.budget.take(24 * len(rows.targets))
        by_arc = on_both_arcs(graph, count_cliques(rows, 3, cliques.IN_ALL, run).triangles)
    offsets = np.concatenate([[0], np.cumsum(by_arc)])
    run.budget.take(8 * int(offsets[-1]))
    lists = wedges.ArcTriangles(offsets, *np.empty((2, offsets[-1]), np.uint32))
    mirror = mirrors(graph)

    def start() -> Sweep:
        return Sweep(wedges.list_triangles, rows, mirror, lists, np.zeros(graph.n_nodes, np.uint32))

    sweep("triangles by edge", start, parts_by_arcs(rows), run)
    return lists

"""A graph's triangles and cliques, which several engines begin with."""

import numpy as np

from nx_motifs.base.arrays import Array
from nx_motifs.counting.engines.interface import Run
from nx_motifs.counting.engines.prepared import Prepared
from nx_motifs.counting.engines.sweeps import Sweep, parts_by_arcs, sweep
from nx_motifs.kernels.formulas import cliques, wedges
from nx_motifs.kernels.graph import Graph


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

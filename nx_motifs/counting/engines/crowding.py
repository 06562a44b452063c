"""How rich a graph is in triangles and cliques, from a sample of its arcs.

Counting them can take longer than the job whose cost they help to predict. A sampled arc's common
neighbours are the ways to grow it into a triangle. One of those is followed, and so on; the product
of the ways at each step is then an unbiased estimate (Knuth, 1975).
"""

import numpy as np

from nx_motifs.base.arrays import Array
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

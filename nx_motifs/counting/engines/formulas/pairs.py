"""The plain undirected patterns of five nodes that hold a pair, as if the pair were linked.

A *trio* is the three further nodes: their classes, as in `kernels/formulas/pairs.py`, and a bit for
each of the three edges that they may have.
"""

from functools import cache
from itertools import permutations, product

import numpy as np

from nx_motifs.base.arrays import Array
from nx_motifs.core.codes import are_connected
from nx_motifs.kernels.formulas.pairs import (
    CLASSES,
    PairCopies,
    count_around_pairs,
    make_copies,
    make_scan,
)
from nx_motifs.kernels.formulas.wedges import ArcTriangles
from nx_motifs.kernels.graph import Graph
from nx_motifs.kernels.layout import make_layout, pack_all
from nx_motifs.runtime.workers import Control

MOST_NEIGHBOURS = 1_000_000  # The trios among those of two nodes then fit in a word.
_SHAPE = (CLASSES,) * 3 + (2,) * 3  # Each edge is at the place of the node that it lacks.


@cache
def _trios() -> tuple[Array, Array, Array]:
    """Return one ordering of each trio that makes a pattern: its cell, symmetries and code."""
    cells, symmetries, masks = [], [], []
    for cell, (a, b, c, bc, ac, ab) in enumerate(product(*map(range, _SHAPE))):
        nodes = (a, bc), (b, ac), (c, ab)
        if list(nodes) == sorted(nodes):
            cells.append(cell)
            symmetries.append(list(permutations(nodes)).count(nodes))
            masks.append([0, 1, a, b | ab << 2, c | ac << 2 | bc << 3])
    layout = make_layout(5, False)
    codes = pack_all(layout, np.array(masks))
    kept = are_connected(layout, codes)
    return np.array(cells)[kept], np.array(symmetries)[kept], codes[kept]


def _triangles(copies: PairCopies) -> Array:
    """Return the triangles in all orders, from those whose first two nodes are outside class 0."""
    found = copies.triangles
    alone = copies.corners - (found.sum(axis=(2, 3)) + found[..., 0].sum(axis=2))[:, :CLASSES]
    triangles = found[:, :CLASSES, :CLASSES, :CLASSES].copy()
    triangles[:, :, 0, :] = triangles[:, 0] = found[:, :CLASSES, :CLASSES, 0]
    triangles[:, :, 0, 0] = triangles[:, 0, :, 0] = triangles[:, 0, 0, :] = alone
    return triangles


def _induced(copies: PairCopies) -> Array:
    """Return the ordered trios, by pair and cell."""
    same = np.eye(CLASSES, dtype=np.int64)
    third = copies.nodes[:, None, None, :] - same[:, None, :] - same[None, :, :]
    second = copies.nodes[:, None, :] - same
    with_edge, wedges = copies.edges[..., None] * third, copies.wedges
    trios = np.empty((len(third), *_SHAPE), np.int64)
    trios[..., 0, 0, 0] = (copies.nodes[..., None] * second)[..., None] * third
    trios[..., 0, 0, 1] = with_edge
    trios[..., 0, 1, 0] = with_edge.transpose(0, 1, 3, 2)
    trios[..., 1, 0, 0] = with_edge.transpose(0, 3, 1, 2)
    trios[..., 1, 0, 1] = wedges
    trios[..., 0, 1, 1] = wedges.transpose(0, 2, 1, 3)
    trios[..., 1, 1, 0] = wedges.transpose(0, 1, 3, 2)
    trios[..., 1, 1, 1] = _triangles(copies)
    for edge in range(-3, 0):  # A copy that need not have an edge either has it or lacks it.
        lacking, having = np.moveaxis(trios, edge, 0)
        lacking -= having
    return trios.reshape(len(trios), -1)


def count_by_formulas(
    graph: Graph, lists: ArcTriangles, pairs: Array, control: Control
) -> tuple[Array, Array]:
    """Return codes in which the pair's nodes come first, and the counts by pair and code."""
    scan, copies = make_scan(len(graph.colors)), make_copies(len(pairs))
    row = 0
    while row < len(pairs):
        row = count_around_pairs(graph, lists, pairs, scan, copies, row)
        control.check()
    cells, symmetries, codes = _trios()
    return codes, _induced(copies)[:, cells] // symmetries

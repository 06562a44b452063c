"""From counts of homomorphisms to counts of induced patterns, by inclusion and exclusion twice.

The one-to-one maps of a pattern are a signed sum of the homomorphisms of its quotients. Its induced
maps are a signed sum of the one-to-one maps of the patterns that have its edges and more.
"""

from collections.abc import Callable, Iterator
from itertools import combinations, permutations
from math import factorial, prod
from typing import NamedTuple

import numpy as np

from nx_motifs.core.codes import canonical, link_matrices
from nx_motifs.core.colors import Palette
from nx_motifs.core.patterns import catalogue
from nx_motifs.kernels.layout import Array, make_layout, pack_all

Pairs = frozenset[tuple[int, int]]


class Shape(NamedTuple):
    """A connected graph. Node 0 is its root, if counts are by node."""

    size: int
    edges: Pairs  # each with its lesser end first

    def neighbours(self) -> list[frozenset[int]]:
        """Return each node's neighbours."""
        return [
            frozenset(u + v - node for u, v in self.edges if node in (u, v))
            for node in range(self.size)
        ]


class Equations(NamedTuple):
    """Each row's count is its weights times the shapes' homomorphisms, over its symmetries."""

    codes: Array  # of the patterns
    columns: Array  # by row: as in `Credits` for orbits, and else the pattern's number
    weights: Array
    symmetries: Array


def _keys(shapes: list[Shape], k: int, rooted: bool) -> list[int]:
    """Return a number for each shape, which is the same for isomorphic ones."""
    layout = make_layout(k, False, 2)  # The root has the second colour.
    masks = np.zeros((len(shapes), k), np.int64)
    for row, shape in zip(masks, shapes, strict=True):
        row[:] = [sum(2 << u for u, v in shape.edges if v == node) for node in range(k)]
    masks[:, 0] = rooted
    return canonical(layout, pack_all(layout, masks))[0][:, 0].tolist()


def _shapes(size: int, rooted: bool) -> tuple[Array, list[tuple[Shape, int]]]:
    """Return the codes of all patterns, and a shape with its column for each, or for each orbit."""
    patterns = catalogue(size, Palette(False))
    assert patterns is not None
    orbits = canonical(patterns.layout, patterns.codes, True)[2]
    found = []
    for number, links in enumerate(link_matrices(patterns.layout, patterns.codes)[1]):
        for root in sorted(set(orbits[number].tolist())) if rooted else [0]:
            order = [root, *(node for node in range(size) if node != root)]
            edges = np.argwhere(np.triu(links[np.ix_(order, order)])).tolist()
            shape = Shape(size, frozenset((u, v) for u, v in edges))
            found.append((shape, number * size + root if rooted else number))
    return patterns.codes, sorted(found, key=lambda pair: len(pair[0].edges))


def _quotients(shape: Shape, blocks: tuple[int, ...] = ()) -> Iterator[tuple[Shape, int]]:
    """Yield what merging unlinked nodes gives, in each way, with its Möbius weight."""
    count = max(blocks, default=-1) + 1
    node = len(blocks)
    if node == shape.size:
        ends = ((blocks[u], blocks[v]) for u, v in shape.edges)
        merged = (blocks.count(block) - 1 for block in range(count))
        weight = prod((-1) ** extra * factorial(extra) for extra in merged)
        yield Shape(count, frozenset((min(pair), max(pair)) for pair in ends)), weight
        return
    taken = {blocks[u] for u, v in shape.edges if v == node}
    for block in set(range(count + 1)) - taken:
        yield from _quotients(shape, (*blocks, block))


def _with_one_more_edge(shape: Shape) -> Iterator[tuple[Shape, int]]:
    for pair in set(combinations(range(shape.size), 2)) - shape.edges:
        yield Shape(shape.size, shape.edges | {pair}), 1


def _symmetries(shape: Shape, rooted: bool) -> int:
    orders = ((*range(rooted), *rest) for rest in permutations(range(rooted, shape.size)))
    both_ways = shape.edges | {(v, u) for u, v in shape.edges}
    return sum(all((to[u], to[v]) in both_ways for u, v in shape.edges) for to in orders)


def derive_equations(k: int, rooted: bool) -> tuple[list[Shape], Equations]:
    """Return the shapes to count, smaller first, and the equations of patterns or of orbits."""
    codes, largest = _shapes(k, rooted)
    rows = [shape for shape, _ in largest]
    shapes = [shape for size in range(2, k) for shape, _ in _shapes(size, rooted)[1]] + rows
    position = {key: i for i, key in enumerate(_keys(shapes, k, rooted))}

    def matrix(related: Callable[[Shape], Iterator[tuple[Shape, int]]]) -> Array:
        entries = [(i, *pair) for i, shape in enumerate(rows) for pair in related(shape)]
        owners, others, amounts = zip(*entries, strict=True)
        where = [position[key] for key in _keys(list(others), k, rooted)]
        summed = np.zeros((len(rows), len(shapes)), np.int64)
        np.add.at(summed, (owners, where), amounts)
        return summed

    one_more = matrix(_with_one_more_edge)[:, -len(rows) :]
    weights = term = matrix(_quotients)
    for added in range(1, k * (k - 1) // 2):
        term = -(one_more @ term) // added  # Each set of edges was added in every order.
        weights = weights + term
    columns = np.array([column for _, column in largest])
    symmetries = np.array([_symmetries(shape, rooted) for shape in rows])
    return shapes, Equations(codes, columns, weights, symmetries)

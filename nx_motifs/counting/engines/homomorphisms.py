"""From counts of homomorphisms to counts of induced patterns, by inclusion and exclusion twice.

The one-to-one maps of a pattern are a signed sum of the homomorphisms of its quotients. Its induced
maps are a signed sum of the one-to-one maps of the patterns that have its links and more.

A *shape* is a matrix of links. Smaller ones are padded with lone nodes, and the first one or two
may be *roots*, which must be mapped onto a given node or edge.
"""

from collections.abc import Iterator, Sequence
from itertools import combinations, permutations, product
from math import factorial, prod
from typing import NamedTuple

import numpy as np

from nx_motifs.base.arrays import Array
from nx_motifs.core.codes import canonical
from nx_motifs.kernels.layout import Layout, pack_all


class _Entries(NamedTuple):
    """A sparse matrix."""

    rows: Array
    columns: Array
    weights: Array

    def times(self, values: Array, n_rows: int) -> Array:
        sums = np.zeros((n_rows, *values.shape[1:]), np.int64)
        np.add.at(sums, self.rows, (self.weights * values[self.columns].T).T)
        return sums


def spelled(layout: Layout, shapes: Array, roots: int = 0) -> Array:
    """Return each shape's canonical code, which must fit one word. Roots have the second colour."""
    shifts = layout.color_bits + layout.link_bits * np.arange(layout.k)
    masks = (np.triu(shapes).astype(np.int64) << shifts[:, None]).sum(axis=1)
    masks[:, :roots] += 1
    return canonical(layout, pack_all(layout, masks))[0][:, 0]


def sizes_of(shapes: Array) -> Array:
    """Return each shape's number of nodes."""
    return shapes.any(axis=1).sum(axis=1)


def symmetries_of(shapes: Array, roots: int = 0) -> Array:
    """Return each shape's number of automorphisms."""
    k = shapes.shape[1]
    count = np.zeros(len(shapes), np.int64)
    for first, rest in product(permutations(range(roots)), permutations(range(roots, k))):
        order = [*first, *rest]
        count += (shapes[:, order][:, :, order] == shapes).all(axis=(1, 2))
    return count // np.array([factorial(k - size) for size in sizes_of(shapes)])


def _partitions(k: int, blocks: tuple[int, ...] = ()) -> Iterator[tuple[int, ...]]:
    """Yield each way to put nodes into blocks, as the block of each."""
    if len(blocks) == k:
        yield blocks
        return
    for block in range(max(blocks, default=-1) + 2):
        yield from _partitions(k, (*blocks, block))


def _quotients(shapes: Array) -> Iterator[tuple[Array, Array, int]]:
    """Yield the shapes that allow each merging of nodes, what they become, and a Möbius weight."""
    k = shapes.shape[1]
    for blocks in _partitions(k):
        merged = np.zeros_like(shapes)
        for u, v in permutations(range(k), 2):
            cell = merged[:, blocks[u], blocks[v]]
            np.maximum(cell, shapes[:, u, v], out=cell)
        kept = (shapes == 0) | (shapes == merged[:, blocks][:, :, blocks])
        allowed = kept.all(axis=(1, 2)) & ~merged.diagonal(axis1=1, axis2=2).any(axis=1)
        extras = (blocks.count(block) - 1 for block in set(blocks))
        weight = prod((-1) ** extra * factorial(extra) for extra in extras)
        yield np.flatnonzero(allowed), merged[allowed], weight


def _with_one_more_link(shapes: Array, reverse: Array) -> Iterator[tuple[Array, Array, int]]:
    for u, v in combinations(range(shapes.shape[1]), 2):
        unlinked = np.flatnonzero(shapes[:, u, v] == 0)
        for link in range(1, len(reverse)):
            larger = shapes[unlinked]
            larger[:, u, v] = link
            larger[:, v, u] = reverse[link]
            yield unlinked, larger, 1


class Inversion:
    """The way from the homomorphisms of all shapes to the induced maps of the largest.

    There must be one shape for each connected pattern, or each orbit, of up to `layout.k` nodes.
    """

    def __init__(self, layout: Layout, shapes: Array, roots: int = 0) -> None:
        self.largest = np.flatnonzero(sizes_of(shapes) == layout.k)
        self._most_added = (layout.k - 1) * (layout.k - 2) // 2
        codes = spelled(layout, shapes, roots)
        order = codes.argsort()

        def entries(related: Sequence[tuple[Array, Array, int]]) -> _Entries:
            rows, others, weights = zip(*related, strict=True)
            wanted = spelled(layout, np.concatenate(others), roots)
            columns = order[codes.searchsorted(wanted, sorter=order)]
            return _Entries(np.concatenate(rows), columns, np.repeat(weights, list(map(len, rows))))

        self._quotients = entries(list(_quotients(shapes[self.largest])))
        one_more = entries(list(_with_one_more_link(shapes[self.largest], layout.reverse)))
        self._one_more = one_more._replace(columns=self.largest.searchsorted(one_more.columns))

    def induced_maps(self, homomorphisms: Array) -> Array:
        """Turn a row for each shape into a row for each of the `largest`."""
        maps = term = self._quotients.times(homomorphisms, len(self.largest))
        for added in range(1, self._most_added + 1):
            # Each set of links is added in every order.
            term = -self._one_more.times(term, len(self.largest)) // added
            maps = maps + term
        return maps

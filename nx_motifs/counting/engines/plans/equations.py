"""The shapes whose homomorphisms a plan counts, and the equations that give patterns from them."""

from typing import NamedTuple

import numpy as np

from nx_motifs.base.arrays import Array
from nx_motifs.core.codes import canonical, link_matrices, pair_orbits
from nx_motifs.core.colors import Palette
from nx_motifs.core.patterns import Patterns, catalogue
from nx_motifs.counting.engines.homomorphisms import Inversion, symmetries_of
from nx_motifs.counting.findings import By
from nx_motifs.kernels.layout import make_layout


class Equations(NamedTuple):
    """Each row's count is its weights times the shapes' homomorphisms, over its symmetries."""

    codes: Array  # of the patterns
    columns: Array  # by row: as in `Credits` for orbits, and else the pattern's number
    weights: Array
    symmetries: Array


def _roots(patterns: Patterns, by: By) -> list[list[tuple[int, ...]]]:
    """Return for each pattern a node or an edge of each orbit. For totals there is no root."""
    k = patterns.k
    if by is By.GRAPH:
        return [[()]] * len(patterns)
    if by is By.NODE:
        orbits = canonical(patterns.layout, patterns.codes, True)[2]
        return [[(node,) for node in np.unique(least).tolist()] for least in orbits]
    linked = link_matrices(patterns.layout, patterns.codes)[1] > 0
    orbits = pair_orbits(patterns.layout, patterns.codes).reshape(-1, k, k)
    return [
        [divmod(pair, k) for pair in np.unique(np.minimum(least, least.T)[edges]).tolist()]
        for least, edges in zip(orbits, linked, strict=True)
    ]


def _shapes(size: int, by: By) -> tuple[Array, list[tuple[Array, int]]]:
    """Return the codes of all patterns, and a shape with its column for each, or for each orbit."""
    patterns = catalogue(size, Palette(False))
    assert patterns is not None
    links = link_matrices(patterns.layout, patterns.codes)[1]
    found = []
    for number, choices in enumerate(_roots(patterns, by)):
        for roots in choices:
            order = [*roots, *(node for node in range(size) if node not in roots)]
            column = np.ravel_multi_index((number, *roots), (len(patterns), *[size] * by.roots))
            found.append((links[number][np.ix_(order, order)], int(column)))
    return patterns.codes, sorted(found, key=lambda pair: pair[0].sum())


def derive_equations(k: int, by: By) -> tuple[list[Array], Equations]:
    """Return the shapes to count, smaller first, and the equations of patterns or of orbits."""
    by_size = [_shapes(size, by) for size in range(2, k + 1)]
    codes, largest = by_size[-1]
    shapes = [shape for _, found in by_size for shape, _ in found]
    padded = np.array([np.pad(shape, (0, k - len(shape))) for shape in shapes])
    inversion = Inversion(make_layout(k, False, 2), padded, by.roots)
    weights = inversion.induced_maps(np.eye(len(shapes), dtype=np.int64))
    columns = np.array([column for _, column in largest])
    symmetries = symmetries_of(padded[inversion.largest], by.roots)
    return shapes, Equations(codes, columns, weights, symmetries)

"""The shapes whose homomorphisms a plan counts, and the equations that give patterns from them."""

from typing import NamedTuple

import numpy as np

from nx_motifs.core.codes import canonical, link_matrices
from nx_motifs.core.colors import Palette
from nx_motifs.core.patterns import catalogue
from nx_motifs.counting.homomorphisms import Inversion, symmetries_of
from nx_motifs.kernels.layout import Array, make_layout


class Equations(NamedTuple):
    """Each row's count is its weights times the shapes' homomorphisms, over its symmetries."""

    codes: Array  # of the patterns
    columns: Array  # by row: as in `Credits` for orbits, and else the pattern's number
    weights: Array
    symmetries: Array


def _shapes(size: int, rooted: bool) -> tuple[Array, list[tuple[Array, int]]]:
    """Return the codes of all patterns, and a shape with its column for each, or for each orbit."""
    patterns = catalogue(size, Palette(False))
    assert patterns is not None
    orbits = canonical(patterns.layout, patterns.codes, True)[2]
    found = []
    for number, links in enumerate(link_matrices(patterns.layout, patterns.codes)[1]):
        for root in sorted(set(orbits[number].tolist())) if rooted else [0]:
            order = [root, *(node for node in range(size) if node != root)]
            found.append((links[np.ix_(order, order)], number * size + root if rooted else number))
    return patterns.codes, sorted(found, key=lambda pair: pair[0].sum())


def derive_equations(k: int, rooted: bool) -> tuple[list[Array], Equations]:
    """Return the shapes to count, smaller first, and the equations of patterns or of orbits."""
    by_size = [_shapes(size, rooted) for size in range(2, k + 1)]
    codes, largest = by_size[-1]
    shapes = [shape for _, found in by_size for shape, _ in found]
    padded = np.array([np.pad(shape, (0, k - len(shape))) for shape in shapes])
    inversion = Inversion(make_layout(k, False, 2), padded, rooted)
    weights = inversion.induced_maps(np.eye(len(shapes), dtype=np.int64))
    columns = np.array([column for _, column in largest])
    symmetries = symmetries_of(padded[inversion.largest], rooted)
    return shapes, Equations(codes, columns, weights, symmetries)

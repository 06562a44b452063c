"""The plan for all patterns of one size: its shapes, the equations that give patterns, its file.

Deriving one takes minutes, so those that we use are stored with the package. `derive` writes them.
"""

import threading
from functools import cache
from pathlib import Path
from typing import NamedTuple

import numpy as np

from nx_motifs.base.arrays import Array
from nx_motifs.core.codes import canonical, link_matrices, pair_orbits
from nx_motifs.core.patterns import Patterns, catalogue
from nx_motifs.counting.counts import By
from nx_motifs.counting.engines.homomorphisms import Inversion, symmetries_of
from nx_motifs.counting.engines.plans.program import Pass, Program
from nx_motifs.graphs.palette import Palette
from nx_motifs.kernels.layout import make_layout
from nx_motifs.runtime.locks import wait_before_forks

PLANNED_SIZES = {By.GRAPH: (6,), By.NODE: (6,), By.EDGE: (6,)}
_FILES = {By.GRAPH: "totals", By.NODE: "orbits", By.EDGE: "edges"}
# numpy parses each array's header with `ast`, which in Python 3.11 fails if two threads do so.
_LOADING = wait_before_forks(threading.Lock())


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


class Plan(NamedTuple):
    """A program, and the equations that turn its results into counts."""

    program: Program
    equations: Equations


def plan_path(k: int, by: By) -> Path:
    """Return where a plan is stored."""
    return Path(__file__).with_name(f"{_FILES[by]}{k}.npz")


def save_plan(plan: Plan, path: Path) -> None:
    """Write a plan as arrays."""
    arrays = {**plan.equations._asdict(), **plan.program._asdict()}
    for i, one_pass in enumerate(arrays.pop("passes")):
        arrays |= {f"{name}{i}": value for name, value in one_pass._asdict().items()}
    np.savez_compressed(path, passes=len(plan.program.passes), **arrays)


@cache
def load_plan(path: Path) -> Plan:
    """Read what `save_plan` wrote."""
    with _LOADING, np.load(path) as stored:
        numbers = range(stored["passes"])
        passes = [Pass(*(stored[f"{name}{i}"] for name in Pass._fields)) for i in numbers]
        program = Program(passes, stored["sizes"], int(stored["lists"]), stored["results"])
        return Plan(program, Equations(*(stored[name] for name in Equations._fields)))

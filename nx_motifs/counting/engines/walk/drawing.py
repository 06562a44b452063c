"""Samples of the walk's prefixes: for estimates of a census, and of what the whole walk costs."""

from typing import NamedTuple

import numpy as np

from nx_motifs.base.arrays import Array
from nx_motifs.kernels.graph import Graph
from nx_motifs.kernels.layout import Layout
from nx_motifs.kernels.walk.drawing import Drawing, Tastes, draw_prefixes, make_drawing
from nx_motifs.kernels.walk.esu import DONE, Share, make_walk
from nx_motifs.runtime.workers import Control

_PILOT = 400  # prefixes of each size
_BATCH = 1 << 13
_OF_CYCLE = 3.0
# A link or colour is boosted by this power of how much rarer it is than the commonest.
_RARITY = 0.4
_LEAST_MASS = 1e-100


class Drawn(NamedTuple):
    """Prefixes in the walk's order."""

    paths: Array
    rows: Array  # of the type `DRAWN`


def _boosts(values: Array, size: int) -> Array:
    counts = np.bincount(values, minlength=size) + 1.0
    return (counts.max() / counts) ** _RARITY


class Drawer:
    """Draws prefixes that leave `tallied` nodes. Making one runs a pilot for each level."""

    def __init__(self, graph: Graph, layout: Layout, tallied: int, control: Control) -> None:
        self.graph = graph
        self.layout = layout
        of_link = _boosts(graph.links, len(layout.reverse))
        self._tastes = Tastes(of_link, _boosts(graph.colors, layout.n_colors), _OF_CYCLE)
        self._masses = np.full((layout.k - tallied, 2), np.inf)  # by level: plain and boosted
        for level in range(len(self._masses)):  # None is followed at this level or below.
            levels = self._run(_PILOT, level, control)[1].levels
            masses = levels["mass"][level], levels["boosted_mass"][level]
            self._masses[level] = np.maximum(masses, _LEAST_MASS)

    @property
    def most_occurrences(self) -> float:
        """A rough bound on the number of occurrences, if two nodes are tallied."""
        return float(self._masses[-1, 0])

    def _run(self, n: float, seed: int, control: Control) -> tuple[Drawn, Drawing]:
        work = make_drawing(self.graph, self._tastes, n / 2 / self._masses, seed, _BATCH)
        walk = make_walk(self.graph, self.layout, Share())
        paths, rows = [], []
        status = -1
        while status != DONE:
            status = draw_prefixes(self.graph, self.layout, walk, work)
            used = int(work.state["used"][0])
            paths.append(work.paths[:used].copy())
            rows.append(work.drawn[:used].copy())
            work.state["used"] = 0
            control.check()
        return Drawn(np.concatenate(paths), np.concatenate(rows)), work

    def draw(self, n: float, seed: int, control: Control) -> Drawn:
        """Return about `n` prefixes, or fewer where many are certain. Half are drawn by boosts."""
        return self._run(n, seed, control)[0]

    def pilot(self, control: Control) -> tuple[int, int, int]:
        """Draw prefixes. Return how many, the branches weighed, and the steps of their tallies."""
        drawn, work = self._run(_PILOT, 0, control)
        return _PILOT, work.state["branches"][0], drawn.rows["steps"].sum()


def steps_of_walk(graph: Graph, layout: Layout, tallied: int, control: Control) -> float:
    """Estimate the steps that all of a walk's tallies take."""
    rows = Drawer(graph, layout, tallied, control).draw(_PILOT, layout.k, control).rows
    return float(rows["weight"] @ rows["steps"])

"""Counting chosen patterns in one random graph after another.

A shape with very many colourings is *open*: only those that the graph itself has get a row. The
others are counted in the random graphs all the same, since q must allow for them.
"""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
from scipy.sparse import hstack

from nx_motifs.base.arrays import Array
from nx_motifs.core.chosen import Chosen
from nx_motifs.core.motif import motif_edges
from nx_motifs.core.network import Marks, Network
from nx_motifs.core.patterns import Patterns, from_motifs
from nx_motifs.core.queries.marks import Reading
from nx_motifs.core.queries.query import Pattern
from nx_motifs.core.selection import Selection
from nx_motifs.counting.assembly import WholeOrbits
from nx_motifs.counting.chosen.colorings import listed_colorings
from nx_motifs.counting.chosen.counts import ChosenCounter
from nx_motifs.counting.engines.many import Series
from nx_motifs.counting.findings import By, Counted, RandomGraph, Totals, at_rows
from nx_motifs.runtime.runner import Runner

_EDGES_AT_ONCE = 200_000  # A thread holds random graphs of about so many edges in all.


class Marker(NamedTuple):
    """Gives a random graph what it meets of some patterns' conditions.

    Nodes keep what they meet, unless it was shuffled or a user's function made the graph.
    """

    patterns: list[Pattern]
    marks: Marks | None  # of the graph itself
    colors: tuple[Any, Any]

    def marked(self, drawn: RandomGraph) -> Network:
        """Return the network in which the patterns are to be counted."""
        if drawn.graph is None:
            return replace(drawn.network, marks=drawn.network.marks or self.marks)
        directed = drawn.network.palette.directed
        reading = Reading([drawn.graph], self.colors, self.patterns, directed)
        reading.check_attributes(self.patterns, " in a graph that null_model returned")
        return reading.marked(self.patterns)

    def in_colors(self, drawn: RandomGraph) -> Network:
        """Return a random graph in the colours of the graph itself, with no classes."""
        return self.marked(drawn).unmarked() if drawn.graph is None else drawn.network


class OpenShapes(NamedTuple):
    """The open shapes of one size, all of whose colourings are counted together."""

    shapes: list[Selection]
    rows: Array  # of those colourings that have one
    patterns: Patterns  # of these rows
    is_listed: bool = False  # whether listing the shapes is quicker than a census

    @classmethod
    def of(cls, shapes: list[Selection], chosen: Chosen) -> "OpenShapes":
        """Find the rows of some shapes."""
        patterns, palette = chosen.motifs(), chosen.palette
        (meant,) = np.any([shape.among(chosen) for shape in shapes], axis=0).nonzero()
        # A pattern that was named beside its shape may have a colour that no graph has.
        rows = meant[[motif_edges(patterns[i], palette) is not None for i in meant]]
        return cls(
            shapes, rows, from_motifs(shapes[0].motif.k, palette, chosen.take(rows).motifs())
        )

    def among(self, patterns: Patterns) -> Array:
        """Tell which of some patterns are colourings of the shapes."""
        return np.any([shape.among(patterns) for shape in self.shapes], axis=0)

    def _listed(self, network: Network, runner: Runner) -> Totals:
        each = [listed_colorings(shape.motif, network, runner) for shape in self.shapes]
        codes = np.concatenate([one.patterns.codes for one in each])
        counts = np.concatenate([one.values for one in each])
        return Totals(Patterns(self.patterns.k, network.palette, codes), counts[None])

    def counted(self, networks: list[Network], series: Series, runner: Runner) -> list[Counted]:
        """Return the counts of its `rows`, and those of the other colourings."""
        listed = (self._listed(network, runner) for network in networks)
        censuses = listed if self.is_listed else series.count(networks, runner)
        return [at_rows(self.patterns, found, self.among) for found in censuses]


def _other_rows(marker: Marker, open_shapes: Sequence[OpenShapes]) -> Array:
    """Return the rows that belong to no open shape."""
    return np.setdiff1d(
        range(len(marker.patterns)), [i for one in open_shapes for i in one.rows]
    ).astype(int)


def _in_runs(draws: Iterable[RandomGraph]) -> Iterator[list[RandomGraph]]:
    """Yield small graphs several at a time. Each of a user's graphs may have classes of its own."""
    run: list[RandomGraph] = []
    for drawn in draws:
        run.append(drawn)
        if drawn.graph is not None or len(run) * len(drawn.network.edges.links) >= _EDGES_AT_ONCE:
            yield run
            run = []
    if run:
        yield run


class ChosenCounts:
    """Counts the rows, and the colourings that were asked for and have none, on one thread."""

    def __init__(self, marker: Marker, open_shapes: Sequence[OpenShapes], sharers: int) -> None:
        self._marker, self._rows = marker, _other_rows(marker, open_shapes)
        patterns = [marker.patterns[row] for row in self._rows]
        self._counter = ChosenCounter(patterns, many=True, sharers=sharers)
        self._open = [(one, Series(one.patterns.k, sharers)) for one in open_shapes]

    def count(self, draws: Iterable[RandomGraph], runner: Runner) -> Iterator[Counted]:
        """Yield the counts in order, those of a few graphs at a time."""
        for run in _in_runs(draws):
            counts = np.zeros((len(run), len(self._marker.patterns)), np.int64)
            counts[:, self._rows] = self._counter.totals([*map(self._marker.marked, run)], runner)
            others = []
            for shapes, series in self._open:
                parts = shapes.counted(list(map(self._marker.in_colors, run)), series, runner)
                counts[:, shapes.rows] = np.concatenate([part.counts for part in parts])
                others += [one for part in parts for one in part.others]
            yield Counted(counts, counts.sum(axis=1, dtype=float), others)


class ChosenOrbits:
    """Takes the orbit profile of one graph after another, on one of so many threads.

    A column's label is its pattern's row, and then its orbit. Without a row, it is negative.
    """

    def __init__(
        self, marker: Marker, open_shapes: Sequence[OpenShapes], sharers: int, many: bool = True
    ) -> None:
        self._marker, self._rows = marker, _other_rows(marker, open_shapes)
        patterns = [marker.patterns[row] for row in self._rows]
        self._counter = ChosenCounter(patterns, By.NODE, True, many=many, sharers=sharers)
        self._open = [(one, WholeOrbits(one.patterns.k, sharers, many)) for one in open_shapes]

    def profile(self, drawn: RandomGraph, runner: Runner) -> tuple[Any, Array]:
        """Return a sparse matrix by node and orbit, and the labels of its columns."""
        pattern_of, orbit_of = self._counter.columns()
        matrices = [self._counter.matrix(self._marker.marked(drawn), runner)]
        labels = [np.column_stack([self._rows[pattern_of], orbit_of])]
        for shapes, orbits in self._open:
            found = orbits.of(self._marker.in_colors(drawn), runner)
            patterns = found.patterns
            assert isinstance(patterns, Patterns) and found.orbit_of is not None
            at = shapes.patterns.positions(patterns)
            rows = np.where(at < 0, patterns.digests() | -(2**63), np.append(shapes.rows, 0)[at])
            kept = shapes.among(patterns)[found.pattern_of]
            matrices.append(found.matrix[:, kept])
            labels.append(np.column_stack([rows[found.pattern_of], found.orbit_of])[kept])
        return hstack(matrices, "csr") if self._open else matrices[0], np.concatenate(labels)

"""The `Question` about chosen patterns, for one graph or for one random graph after another.

A shape with very many colourings is *open*: only those that the graph itself has get a row. The
others are counted in the random graphs all the same, since q must allow for them.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

import numpy as np
from scipy.sparse import hstack

from nx_motifs.base.arrays import Array
from nx_motifs.base.checks import warn
from nx_motifs.core.motif import motif_edges
from nx_motifs.core.pattern_list import Chosen, PatternList
from nx_motifs.core.patterns import Patterns, from_motifs
from nx_motifs.core.queries.classes import Reading
from nx_motifs.core.queries.query import Pattern
from nx_motifs.core.selection import Selection, as_list, read_for, warn_of_unused_colors
from nx_motifs.counting.chosen.colorings import (
    LARGEST_CENSUS,
    colorings,
    distinct_names,
    is_open,
    listed_colorings,
)
from nx_motifs.counting.chosen.counts import ChosenCounter, chosen_profile, profile_of_chosen
from nx_motifs.counting.chosen.disjoint import ChosenSearch
from nx_motifs.counting.counts import (
    By,
    Counted,
    Counts,
    RandomGraph,
    Totals,
    Triples,
    as_triples,
    at_rows,
)
from nx_motifs.counting.engines.counter import Series
from nx_motifs.counting.engines.interface import Prepared
from nx_motifs.counting.pairs import Proposals
from nx_motifs.counting.profile_matrix import ProfileMatrix, WholeOrbits
from nx_motifs.counting.sampling.prices import price_of_census
from nx_motifs.graphs.network import Marks, Network
from nx_motifs.runtime.runner import Runner

_EDGES_AT_ONCE = 200_000  # A thread holds random graphs of about so many edges in all.
_NS_TO_LIST = 500  # an occurrence, and to find its colouring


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


class ChosenQuestion:
    """Some patterns under their names. Of `open_shapes`, only the graph's colourings have a row."""

    is_whole = False

    def __init__(
        self,
        reading: Reading,
        patterns: Sequence[Pattern],
        names: Sequence[str],
        open_shapes: Sequence[Selection] = (),
    ) -> None:
        self.reading = reading
        self._network: Network | None = None
        self.patterns = chosen = Chosen(patterns, names, reading.palette)
        self._open = [
            OpenShapes.of([shape for shape in open_shapes if shape.motif.k == k], chosen)
            for k in sorted({shape.motif.k for shape in open_shapes})
        ]

    @property
    def network(self) -> Network:
        """The graph with all its edges, and what it meets of the conditions."""
        self._network = self._network or self.reading.marked(self.patterns.motifs())
        return self._network

    @property
    def _useful(self) -> Network:
        """The same, but perhaps only with the edges that matter to the patterns."""
        return self._network or self.reading.marked(self.patterns.motifs(), only_useful=True)

    @property
    def _marker(self) -> Marker:
        return Marker(self.patterns.motifs(), self.network.marks, self.reading.colors)

    def totals(self, runner: Runner) -> Counts[PatternList]:
        """Count the patterns, those that do not occur too."""
        counter = ChosenCounter(self.patterns.motifs())
        return Counts(self.patterns, counter.totals([self._useful], runner)[0])

    def components(self, runner: Runner) -> tuple[PatternList, Triples]:
        """Count each of the graphs that were read side by side."""
        if len(self.reading.graphs) == 1:
            return self.patterns, as_triples(self.totals(runner).values[None])
        union = Prepared(self._useful, self.reading.sizes.nodes)
        return self.patterns, ChosenCounter(self.patterns.motifs(), By.COMPONENT).credits(
            union, runner
        )

    def credits(self, by: By, orbits: bool, runner: Runner) -> ProfileMatrix:
        """Count by node or by edge."""
        if by is By.NODE:
            return chosen_profile(self.patterns, self._useful, orbits, runner)
        return chosen_profile(self.patterns, self.network, orbits, runner, self.reading.arcs)

    def around(self, proposals: Proposals, orbits: bool, runner: Runner) -> ProfileMatrix:
        """Count around pairs, which may make a colouring that has no column."""
        if self._open:
            raise ValueError(
                "these patterns have too many colourings to give each a column; with pairs, "
                "give k in place of motifs, or name the colourings"
            )
        return profile_of_chosen(proposals, self.patterns, orbits, runner)

    def rows(self, census: Counts, others: Iterable[Pattern] = ()) -> PatternList:
        """Return the chosen patterns, whatever any graph has."""
        return self.patterns

    def disjoint(
        self, rows: Any, counts: Array, n_random: int, sample_cost: float | None, runner: Runner
    ) -> ChosenSearch:
        """Prepare a search, whose effort is the same in every run."""
        return ChosenSearch(self.network, rows.motifs(), counts)

    def series(self, rows: Any, counts: Array, runner: Runner) -> Callable[[int], ChosenCounts]:
        """Settle for each size of open shapes whether to list them, or to take a census."""

        def is_listed(shapes: OpenShapes) -> bool:
            k, listing = shapes.patterns.k, _NS_TO_LIST * counts[shapes.rows].sum(dtype=float)
            return k > LARGEST_CENSUS and listing < price_of_census(
                Prepared(self.reading.network), k, runner
            )

        settled = [shapes._replace(is_listed=is_listed(shapes)) for shapes in self._open]
        return partial(ChosenCounts, self._marker, settled)

    def orbit_series(self) -> Callable[[int, bool], ChosenOrbits]:
        """Return what makes a thread's counter of orbits."""
        return partial(ChosenOrbits, self._marker, self._open)

    def labelled(self, words: Array) -> tuple[Array, PatternList]:
        """Read labels, which are positions among the patterns."""
        has_row = words[:, 0] >= 0
        return has_row, self.patterns.take(words[has_row, 0])


def choose(
    graphs: Sequence[Any],
    k: int | None,
    motifs: Any,
    colors: tuple[Any, Any],
    runner: Runner,
    directed: bool,
    colors_matter: bool,
) -> ChosenQuestion:
    """Read graphs for the argument `motifs`: a row for each pattern, or for each colouring."""
    if not (things := as_list(motifs)):
        raise ValueError("motifs is empty; name at least one pattern, or give k for all of a size")
    reading, selections = read_for(graphs, colors, things, k, directed)
    if not colors_matter:
        warn_of_unused_colors(colors, selections)
    named: dict[Pattern, str] = {}
    open_shapes = []
    for i, (thing, selection) in enumerate(zip(things, selections, strict=True)):
        pattern = selection.motif
        if selection in selections[:i]:
            first = things[selections.index(selection)]
            warn(f"{thing} is the same pattern as {first}, and has no row of its own")
        elif selection.is_shape and reading.palette.colored:
            found = colorings(selection, reading.network, runner)
            named |= {motif: motif.name for motif in found if motif not in named}
            if is_open(selection, reading.network):
                open_shapes.append(selection)
        else:
            named[pattern] = thing if isinstance(thing, str) else pattern.name
    return ChosenQuestion(reading, list(named), distinct_names(named), open_shapes)

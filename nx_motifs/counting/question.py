"""What a call counts: all patterns of one size, or those that the user has chosen.

`ask` reads the graph and returns a `Question`. Censuses, profiles, tests and transformers use only
its methods, and so take one path for both.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial
from typing import TYPE_CHECKING, Any, Protocol

import numpy as np

from nx_motifs.base.arrays import Array
from nx_motifs.base.checks import check_k, check_k_or_motifs
from nx_motifs.core.pattern_list import PatternList
from nx_motifs.core.patterns import Patterns, from_motifs, small_catalogue
from nx_motifs.core.queries.classes import Reading
from nx_motifs.core.queries.query import Pattern
from nx_motifs.counting.counts import By, Counted, Counts, RandomGraph, Triples, as_triples, at_rows
from nx_motifs.counting.engines.counter import Series, count, credit
from nx_motifs.counting.engines.interface import Prepared, Request
from nx_motifs.graphs.network import Network
from nx_motifs.runtime.runner import Runner

if TYPE_CHECKING:  # Importing these, or scipy with them, takes longer than a small census.
    from nx_motifs.counting.pairs import Proposals
    from nx_motifs.counting.profile_matrix import ProfileMatrix


class CountSeries(Protocol):
    """One thread's counter of some rows, in graph after graph."""

    def count(self, draws: Iterable[RandomGraph], runner: Runner) -> Iterator[Counted]:
        """Yield the counts in order, those of a few graphs at a time."""


class OrbitSeries(Protocol):
    """One thread's counter of orbits, in graph after graph."""

    def profile(self, drawn: RandomGraph, runner: Runner) -> tuple[Any, Array]:
        """Return a sparse matrix by node, and for each column its pattern's label and its orbit."""


class Disjoint(Protocol):
    """A search for occurrences of each row that share no node."""

    def run(self, urgent: Array, runner: Runner) -> None:
        """Search, and perhaps harder for the rows whose verdicts hang on it."""

    def found(self) -> Array:
        """Return how many were found of each row."""

    def occurrences(self, rows: Array) -> Any:
        """Return the nodes of some rows' occurrences, each in its role."""


class Question(Protocol):
    """Some patterns, and the graph or the graphs that they are asked of."""

    is_whole: bool  # whether they are all of a size, so that they have concentrations and samples
    reading: Reading

    @property
    def network(self) -> Network:
        """The graph, with what it meets of their conditions."""

    @property
    def patterns(self) -> PatternList:
        """Those that are known before counting, with their sizes and the graph's palette."""

    def totals(self, runner: Runner) -> Counts[PatternList]:
        """Count the one graph exactly."""

    def components(self, runner: Runner) -> tuple[PatternList, Triples]:
        """Return counts by graph and pattern."""

    def credits(self, by: By, orbits: bool, runner: Runner) -> "ProfileMatrix":
        """Return a row for each node, or for each of the reading's `arcs`."""

    def around(self, proposals: "Proposals", orbits: bool, runner: Runner) -> "ProfileMatrix":
        """Return a row for each edge that might be added."""

    def rows(self, census: Counts, others: Iterable[Any] = ()) -> PatternList:
        """Return the patterns to test. `others` are the rows of all graphs that are compared."""

    def disjoint(
        self, rows: Any, counts: Array, n_random: int, sample_cost: float | None, runner: Runner
    ) -> Disjoint:
        """Prepare the search of a run, whose random graphs may each be sampled at some cost."""

    def series(self, rows: Any, counts: Array, runner: Runner) -> Callable[[int], CountSeries]:
        """Return what makes the counter of one of so many threads. It holds no graph."""

    def orbit_series(self) -> Callable[[int, bool], OrbitSeries]:
        """Return the same for orbits. It is also told whether many graphs will come."""

    def labelled(self, words: Array) -> tuple[Array, PatternList]:
        """Tell which of an `OrbitSeries`' labels are of a row, and return those rows."""


class _WholeCounts:
    def __init__(self, rows: Patterns, sharers: int) -> None:
        self._rows, self._series = rows, Series(rows.k, sharers)

    def count(self, draws: Iterable[RandomGraph], runner: Runner) -> Iterator[Counted]:
        censuses = self._series.count((drawn.network for drawn in draws), runner)
        return (at_rows(self._rows, found) for found in censuses)


class WholeQuestion:
    """All patterns of `k` nodes. The questions of several sizes may share a prepared `graph`."""

    is_whole = True

    def __init__(self, reading: Reading, k: int, graph: Prepared | None = None) -> None:
        self.reading, self.network = reading, reading.network
        self._k, self._graph = k, graph

    @property
    def patterns(self) -> Patterns:
        """None yet."""
        return Patterns(self._k, self.network.palette)

    def totals(self, runner: Runner) -> Counts[PatternList]:
        """Count the patterns that occur."""
        return count(self.network, self._k, runner)

    def components(self, runner: Runner) -> tuple[PatternList, Triples]:
        """Count the patterns that occur in any graph. Those of one node are its colours."""
        palette, sizes = self.network.palette, self.reading.sizes.nodes
        if self._k == 1:
            patterns = Patterns(1, palette, np.arange(len(palette.nodes or [0]))[:, None])
            counts = np.zeros((len(sizes), len(patterns)), np.int64)
            np.add.at(counts, (np.arange(len(sizes)).repeat(sizes), self.network.edges.colors), 1)
            rows, columns, values = as_triples(counts)
        elif len(sizes) == 1:  # It may be large, and has more engines to choose from.
            census = self.totals(runner)
            return census.patterns, as_triples(census.values[None])
        else:
            union = self._graph or Prepared(self.network, sizes)
            credits = credit(union, Request(self._k, By.COMPONENT), runner)
            patterns, (rows, columns, values) = credits.patterns, credits.triples()
        occurs = np.bincount(columns, minlength=len(patterns)) > 0
        return patterns.take(occurs), (
            rows,
            (occurs.cumsum() - 1).astype(np.int32)[columns],
            values,
        )

    def credits(self, by: By, orbits: bool, runner: Runner) -> "ProfileMatrix":
        """Give the patterns that occur a column, in the census's order."""
        from nx_motifs.counting.profile_matrix import matrix_by_edge, matrix_by_node

        credits = credit(
            self._graph or Prepared(self.network), Request(self._k, by, orbits), runner
        )
        if by is By.NODE:
            return matrix_by_node(credits, orbits, runner.budget())
        return matrix_by_edge(credits, orbits, self.network, self.reading.arcs, runner.budget())

    def around(self, proposals: "Proposals", orbits: bool, runner: Runner) -> "ProfileMatrix":
        """Count from each pair."""
        from nx_motifs.counting.pairs import profile_of_pairs

        return profile_of_pairs(proposals, self._k, orbits, runner)

    def rows(self, census: Counts, others: Iterable[Any] = ()) -> PatternList:
        """Return all that there can be or, if those are many, those that the graphs have."""
        if others:  # A pattern that only other graphs have may be markedly absent from this one.
            return from_motifs(self._k, self.network.palette, sorted(others))
        return small_catalogue(self._k, census.patterns.palette) or census.patterns

    def disjoint(
        self, rows: Any, counts: Array, n_random: int, sample_cost: float | None, runner: Runner
    ) -> Disjoint:
        """Prepare a search that is a small part of the run."""
        from nx_motifs.counting.disjoint import DisjointSearch, search_effort

        network = self.network
        steps, may_profile = search_effort(network, rows, counts, n_random, sample_cost, runner)
        return DisjointSearch(
            network, rows, counts, steps, runner, exact=sample_cost is None, may_profile=may_profile
        )

    def series(self, rows: Any, counts: Array, runner: Runner) -> Callable[[int], CountSeries]:
        """Take a whole census of each graph."""
        return partial(_WholeCounts, rows)

    def orbit_series(self) -> Callable[[int, bool], OrbitSeries]:
        """Take a whole profile of each graph."""
        from nx_motifs.counting.profile_matrix import WholeOrbits

        return partial(WholeOrbits, self._k)

    def labelled(self, words: Array) -> tuple[Array, PatternList]:
        """Read labels, which are codes."""
        rows = Patterns(self._k, self.network.palette, np.ascontiguousarray(words))
        return np.ones(len(words), bool), rows


def ask(
    graphs: Sequence[Any],
    k: int | None,
    motifs: Any,
    colors: tuple[Any, Any],
    runner: Runner,
    *,
    directed: bool = False,
    needs_arcs: bool = False,
    colors_matter: bool = False,
) -> Question:
    """Read a graph, or several side by side, for a user's arguments.

    With `directed`, a graph that may be either kind is taken as that. `colors_matter` if the caller
    has a use for the colours even where no pattern has.
    """
    check_k_or_motifs(k, motifs)
    if motifs is None:
        k = check_k(k)
        return WholeQuestion(
            Reading(graphs, colors, (), directed, needs_arcs or len(graphs) > 1), k
        )
    from nx_motifs.counting.chosen.question import choose

    return choose(graphs, k, motifs, colors, runner, directed, colors_matter)


def ask_again(
    reading: Reading,
    sizes: Sequence[int],
    chosen: Sequence[Pattern] | None,
    graph: Prepared | None = None,
) -> list[Question]:
    """Return the questions of fitted columns: that of their `chosen` patterns, or one a size."""
    if chosen is None:
        return [WholeQuestion(reading, k, graph) for k in sizes]
    from nx_motifs.counting.chosen.question import ChosenQuestion

    return [ChosenQuestion(reading, chosen, list(map(str, range(len(chosen)))))]

"""Z-scores of the patterns that a user has chosen, which are all that a run then tests."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from nx_motifs.core.chosen import Chosen
from nx_motifs.core.motif import motif_edges
from nx_motifs.core.network import Network
from nx_motifs.core.patterns import Patterns, from_motifs
from nx_motifs.core.queries.marks import Reading
from nx_motifs.core.selection import Selection
from nx_motifs.counting.census import Census
from nx_motifs.counting.chosen.apart import disjoint_occurrences
from nx_motifs.counting.chosen.choosing import LARGEST_CENSUS, Question, listed_colorings
from nx_motifs.counting.chosen.counts import ChosenCounter
from nx_motifs.counting.engines.many import Series
from nx_motifs.counting.findings import Totals
from nx_motifs.counting.sampling.prices import price_of_census
from nx_motifs.kernels.layout import Array
from nx_motifs.runtime.runner import Runner
from nx_motifs.significance.censuses import Censuses, Counted, at_rows
from nx_motifs.significance.ensemble import Draws
from nx_motifs.significance.fitted import Fitted
from nx_motifs.significance.null_models import NullOptions, Subject
from nx_motifs.significance.result import Significance, examples_of
from nx_motifs.significance.rewiring.maker import Draw, Maker
from nx_motifs.significance.verdicts import Compared

_NS_TO_LIST = 500  # an occurrence, and to find its colouring
_EDGES_AT_ONCE = 200_000  # A thread holds random graphs of about so many edges in all.


def subject_of(G: Any, question: Question, options: NullOptions) -> Subject:
    """Return what a null model is fitted to. A user's function knows nothing of classes."""
    network = question.reading.network if callable(options.null_model) else question.network
    return Subject(G, network, question.reading.colors)


class Marker:
    """Gives a random graph what it meets of a question's conditions.

    Nodes keep what they meet, unless it was shuffled or a user's function made the graph.
    """

    def __init__(self, question: Question) -> None:
        self._patterns = question.chosen.motifs()
        self._marks = question.network.marks
        self._colors = question.reading.colors

    def __call__(self, drawn: Draw) -> Network:
        """Return the network in which the patterns are to be counted."""
        if drawn.graph is None:
            return replace(drawn.network, marks=drawn.network.marks or self._marks)
        directed = drawn.network.palette.directed
        reading = Reading([drawn.graph], self._colors, self._patterns, directed)
        reading.check_attributes(self._patterns, " in a graph that null_model returned")
        return reading.marked(self._patterns)

    def in_colors(self, drawn: Draw) -> Network:
        """Return a random graph in the colours of the graph itself, with no classes."""
        return self(drawn).unmarked() if drawn.graph is None else drawn.network


def among_shapes(shapes: Sequence[Selection], patterns: Patterns | Chosen) -> Array:
    """Tell which of some patterns are colourings of some shapes."""
    return np.any([shape.among(patterns) for shape in shapes], axis=0)


class OpenShapes(NamedTuple):
    """Shapes of one size, of which a random graph may have colourings without a row."""

    shapes: list[Selection]
    rows: list[int]  # of those colourings that have one
    patterns: Patterns  # of these rows


def open_shapes(question: Question) -> list[OpenShapes]:
    """Return a question's open shapes, size by size."""
    palette, patterns = question.reading.network.palette, question.chosen.motifs()
    found = []
    for k in sorted({shape.motif.k for shape in question.open_shapes}):
        shapes = [shape for shape in question.open_shapes if shape.motif.k == k]
        (meant,) = among_shapes(shapes, question.chosen).nonzero()
        # A pattern that was named beside its shape may have a colour that no graph has.
        rows = [i for i in meant.tolist() if motif_edges(patterns[i], palette) is not None]
        found.append(OpenShapes(shapes, rows, from_motifs(k, palette, [patterns[i] for i in rows])))
    return found


class _Colorings:
    """Counts all colourings of some open shapes, by a census or by listing."""

    def __init__(self, asked: OpenShapes, network: Network, counts: Array, runner: Runner) -> None:
        self._shapes, self.rows, self._patterns = asked
        self.k = k = self._patterns.k
        listing = _NS_TO_LIST * counts[self.rows].sum(dtype=float)
        self._is_listed = k > LARGEST_CENSUS and listing < price_of_census(network, k, runner)

    def _totals(self, networks: list[Network], series: Series, runner: Runner) -> Iterator[Totals]:
        if not self._is_listed:
            return series.count(networks, runner)
        return (self._listed(network, runner) for network in networks)

    def _listed(self, network: Network, runner: Runner) -> Totals:
        each = [listed_colorings(shape.motif, network, runner) for shape in self._shapes]
        codes = np.concatenate([one.patterns.codes for one in each])
        counts = np.concatenate([one.values for one in each])
        return Totals(Patterns(self.k, network.palette, codes), counts[None])

    def count(self, networks: list[Network], series: Series, runner: Runner) -> Counted:
        """Return the counts of its `rows`, and those of the other colourings."""
        parts = [
            at_rows(self._patterns, found, partial(among_shapes, self._shapes))
            for found in self._totals(networks, series, runner)
        ]
        counts = np.concatenate([part.counts for part in parts])
        return Counted(counts, np.ones(len(counts)), [one for part in parts for one in part.others])


class _ChosenCounts(Censuses):
    """Counts only the rows, and the colourings that were asked for and have none."""

    def __init__(
        self, maker: Maker, seed: int, runner: Runner, question: Question, counts: Array
    ) -> None:
        super().__init__(maker, seed, runner, question.chosen, counts, 1)
        self._marker = Marker(question)
        network = question.reading.network
        self._colorings = [
            _Colorings(one, network, counts, runner) for one in open_shapes(question)
        ]
        self._singly = np.ones(len(counts), bool)
        for colorings in self._colorings:
            self._singly[colorings.rows] = False

    def _new_counter(self) -> tuple[ChosenCounter, list[Series]]:
        patterns = self.rows.take(self._singly).motifs()
        series = [Series(colorings.k, self.sharers) for colorings in self._colorings]
        return ChosenCounter(patterns, many=True, sharers=self.sharers), series

    def _counts(self, draws: Draws, counter: Any, runner: Runner) -> Iterator[Counted]:
        of_rows, all_series = counter
        for run in _in_runs(draws):
            counts = np.zeros((len(run), len(self.rows)), np.int64)
            counts[:, self._singly] = of_rows.totals(list(map(self._marker, run)), runner)
            others = []
            for colorings, series in zip(self._colorings, all_series, strict=True):
                found = colorings.count(list(map(self._marker.in_colors, run)), series, runner)
                counts[:, colorings.rows] = found.counts
                others += found.others
            yield Counted(counts, np.ones(len(run)), others)


def _in_runs(draws: Draws) -> Iterator[list[Draw]]:
    """Yield small graphs several at a time. Each of a user's graphs may have classes of its own."""
    run: list[Draw] = []
    for _, drawn in draws:
        run.append(drawn)
        if drawn.graph is not None or len(run) * len(drawn.network.edges.links) >= _EDGES_AT_ONCE:
            yield run
            run = []
    if run:
        yield run


def compare_chosen(
    maker: Maker, question: Question, n_random: int, seed: int, runner: Runner, for_q: bool = True
) -> tuple[Compared, list[float]]:
    """Count chosen patterns in a graph and its random graphs. Return the `Draw.miss`es too."""
    with runner.repeating(n_random + 1):
        counts = ChosenCounter(question.chosen.motifs()).totals([question.network], runner)[0]
    ensemble = _ChosenCounts(maker, seed, runner, question, counts)
    tally, misses = ensemble.run(n_random, runner, for_q=for_q)
    return Compared(counts, 1, ensemble.columns(tally), n_random), misses


def score_chosen(
    fitted: Fitted,
    question: Question,
    n_random: int,
    seed: int,
    run: dict[str, Any],
    runner: Runner,
) -> Significance:
    """Score chosen patterns. `run` is what `record_run` gave."""
    chosen, _, network, _ = question
    compared, misses = compare_chosen(fitted.maker, question, n_random, seed, runner)
    none = np.zeros((1, 0), np.int32)  # A lone occurrence needs no search, and is no example.
    found = [
        disjoint_occurrences(network, pattern, runner) if count > 1 else none[:count]
        for pattern, count in zip(chosen.motifs(), compared.counts.tolist(), strict=True)
    ]
    disjoint = np.array(list(map(len, found)), np.int8)
    examples = examples_of(
        network,
        chosen,
        [compared.evidence("count")],
        disjoint,
        lambda rows: [found[i] for i in rows],
    )
    census, faults = Census(chosen, compared.counts), fitted.faults(misses, n_random)
    return Significance(census, chosen, compared, "count", fitted, run, faults, disjoint, examples)

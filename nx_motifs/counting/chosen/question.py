"""The `Question` about patterns that a user has chosen."""

from collections.abc import Callable, Iterable, Sequence
from functools import partial
from typing import Any

from nx_motifs.base.arrays import Array
from nx_motifs.core.checks import warn
from nx_motifs.core.chosen import Chosen, PatternList
from nx_motifs.core.queries.marks import Reading
from nx_motifs.core.queries.query import Pattern
from nx_motifs.core.selection import Selection, as_list, read_for, warn_of_unused_colors
from nx_motifs.counting.assembly import ProfileMatrix
from nx_motifs.counting.chosen.apart import ChosenSearch
from nx_motifs.counting.chosen.colorings import LARGEST_CENSUS, colorings, distinct_names, is_open
from nx_motifs.counting.chosen.counts import ChosenCounter, chosen_profile
from nx_motifs.counting.chosen.pairs import profile_of_chosen
from nx_motifs.counting.chosen.series import ChosenCounts, ChosenOrbits, Marker, OpenShapes
from nx_motifs.counting.engines.prepared import Prepared
from nx_motifs.counting.findings import By, Counts, Triples, as_triples
from nx_motifs.counting.pairs import Proposals
from nx_motifs.counting.sampling.prices import price_of_census
from nx_motifs.runtime.runner import Runner

_NS_TO_LIST = 500  # an occurrence, and to find its colouring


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
        self.network = reading.marked(patterns)
        self.patterns = chosen = Chosen(patterns, names, reading.network.palette)
        self._marker = Marker(chosen.motifs(), self.network.marks, reading.colors)
        self._open = [
            OpenShapes.of([shape for shape in open_shapes if shape.motif.k == k], chosen)
            for k in sorted({shape.motif.k for shape in open_shapes})
        ]

    def totals(self, runner: Runner) -> Counts[PatternList]:
        """Count the patterns, those that do not occur too."""
        counter = ChosenCounter(self.patterns.motifs())
        return Counts(self.patterns, counter.totals([self.network], runner)[0])

    def components(self, runner: Runner) -> tuple[PatternList, Triples]:
        """Count each of the graphs that were read side by side."""
        if len(self.reading.graphs) == 1:
            return self.patterns, as_triples(self.totals(runner).values[None])
        union = Prepared(self.network, self.reading.sizes.nodes)
        return self.patterns, ChosenCounter(self.patterns.motifs(), By.COMPONENT).credits(
            union, runner
        )

    def credits(self, by: By, orbits: bool, runner: Runner) -> ProfileMatrix:
        """Count by node or by edge."""
        arcs = self.reading.arcs if by is By.EDGE else None
        return chosen_profile(self.patterns, self.network, orbits, runner, arcs)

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
            return k > LARGEST_CENSUS and listing < price_of_census(self.reading.network, k, runner)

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
        elif selection.is_shape and reading.network.palette.colored:
            found = colorings(selection, reading.network, runner)
            named |= {motif: motif.name for motif in found if motif not in named}
            if is_open(selection, reading.network):
                open_shapes.append(selection)
        else:
            named[pattern] = thing if isinstance(thing, str) else pattern.name
    return ChosenQuestion(reading, list(named), distinct_names(named), open_shapes)

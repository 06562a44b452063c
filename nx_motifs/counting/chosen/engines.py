"""The engines for chosen patterns: a search, pivoting, simplices, and rows of a whole census.

A request's `chosen` are patterns of one size. `Totals` have a column for each. `Credits` have one
for each or, with orbits, for each of their orbits in turn; their rows are the network's nodes, its
`arcs`, or the components.
"""

from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import Any

import numpy as np

from nx_motifs.base.arrays import Array
from nx_motifs.core.motif import Motif, motif_edges
from nx_motifs.core.pattern_list import PatternList
from nx_motifs.core.patterns import from_motifs
from nx_motifs.core.queries.query import template_of
from nx_motifs.core.queries.template import Pair, Template, edge_orbits, node_orbits
from nx_motifs.counting.chosen import pivoting, search, simplices
from nx_motifs.counting.chosen.planning import (
    NS_PER_STEP,
    SearchPlan,
    arc_kinds,
    arc_positions,
    plan_search,
)
from nx_motifs.counting.counts import (
    By,
    Credits,
    Totals,
    Triples,
    as_triples,
    credits_by_row,
    overflow_error,
)
from nx_motifs.counting.engines.counter import Counter, Series
from nx_motifs.counting.engines.interface import A_UNIONS_EDGES, Engine, Prepared, Run
from nx_motifs.counting.profile_matrix import matrix_by_edge, matrix_by_node
from nx_motifs.graphs.arcs import Arcs
from nx_motifs.runtime.workers import Control

_AT_ALL = 3e5  # nanoseconds for each pattern
_BY_NODE = 30
_BY_EDGE_FOR_TRIANGLES = 150
_TIMES_FOR_MANY = 200  # One plan is taken to serve so many graphs.
_FEW_PATTERNS = 12  # For so few, no profile is made that has thousands of other columns.
_LARGEST_SMALL_PROFILE = {False: 5, True: 4}  # by whether the graph has directions or colours
Orbit = tuple[Pair, ...]


class _OneByOne(Engine):
    """Counts each pattern by itself."""

    @cached_property
    def templates(self) -> list[Template]:
        return list(map(template_of, self.request.chosen))

    def _total(self, template: Template, graph: Prepared, run: Run) -> int:
        raise NotImplementedError

    def _columns(self, template: Template, graph: Prepared, run: Run) -> Array:
        """Return a column for each orbit, or the one column of the components."""
        raise NotImplementedError

    def totals(self, graphs: Sequence[Prepared], run: Run) -> list[Totals]:
        chosen: Any = self.request.chosen
        rows = ([self._total(one, graph, run) for one in self.templates] for graph in graphs)
        return [Totals(chosen, np.array([row], np.int64)) for row in rows]

    def credits(self, graph: Prepared, run: Run) -> Credits:
        pieces = []
        first = size = 0
        for template in self.templates:
            block = self._columns(template, graph, run)
            block = block if self.request.orbits else block.sum(axis=1, keepdims=True)
            rows, columns, amounts = as_triples(block)
            run.budget.take(2 * (rows.nbytes + columns.nbytes + amounts.nbytes))
            pieces.append((rows, columns + first, amounts))
            first, size = first + block.shape[1], len(block)
        return as_credits(self, tuple(map(np.concatenate, zip(*pieces, strict=True))), size)


def as_credits(engine: Engine, triples: Any, rows: int) -> Credits:
    """Return an engine's amounts, which are of so many rows."""
    chosen: Any = engine.request.chosen
    return credits_by_row(chosen, triples, rows, engine.request.by)


class Search(_OneByOne):
    """Accepts every pattern and query. For many graphs, the plans for the first serve them all."""

    def refuses(self, graph: Prepared) -> str | None:
        """Refuse nothing."""
        return None

    @cached_property
    def _kept_plans(self) -> dict[Any, Any]:
        return {}

    def _orbits(self, template: Template) -> Sequence[Orbit]:
        if self.request.by is By.EDGE:
            return edge_orbits(template)
        return [tuple((role, role) for role in orbit) for orbit in node_orbits(template)]

    def _new_plans(
        self, template: Template, graph: Prepared, control: Control
    ) -> list[tuple[SearchPlan, list[int]]]:
        """Return plans, each with the orbits that it credits."""
        times = _TIMES_FOR_MANY if self.request.many else 1
        if not self.request.by.roots:
            return [(plan_search(template, graph, frozenset(), control, times), [])]
        orbits = self._orbits(template)
        left = list(range(len(orbits)))
        plans = []
        while left:
            plan = plan_search(template, graph, frozenset(orbits[left[0]][0]), control, times)
            plans.append((plan, [i for i in left if search.is_credited(plan, orbits[i])]))
            left = [i for i in left if i not in plans[-1][1]]
        return plans

    def _plans(
        self, template: Template, graph: Prepared, control: Control
    ) -> list[tuple[SearchPlan, list[int]]]:
        kept = self._kept_plans if self.request.many else graph.kept
        if (key := (template, self.request.by)) not in kept:
            kept[key] = self._new_plans(template, graph, control)
        return kept[key]

    def costs(self, graph: Prepared, control: Control) -> Iterator[float]:
        """Predict from the patterns' number, and then from the probes of one after another."""
        yield (cost := len(self.templates) * (_AT_ALL + _BY_NODE * graph.n_nodes))
        for template in self.templates:
            cost += NS_PER_STEP * sum(one.steps for one, _ in self._plans(template, graph, control))
            yield cost

    def _total(self, template: Template, graph: Prepared, run: Run) -> int:
        return search.count_by_search(self._plans(template, graph, run.runner)[0][0], graph, run)

    def _columns(self, template: Template, graph: Prepared, run: Run) -> Array:
        plans = self._plans(template, graph, run.runner)
        if self.request.by is By.COMPONENT:
            return search.count_by_component(plans[0][0], graph, run)[:, None]
        is_by_node = self.request.by is By.NODE
        arcs = np.zeros(0) if is_by_node else arc_positions(graph)
        orbits = self._orbits(template)
        columns: dict[int, Array] = {}
        for plan, mine in plans:
            found = search.credit_by_search(plan, [orbits[i] for i in mine], graph, run, arcs)
            columns |= dict(zip(mine, found.T, strict=True))
        block = np.column_stack([columns[i] for i in range(len(orbits))])
        if is_by_node:
            return block[graph.rows()[1]]
        for i, ((u, v), *_) in enumerate(orbits):
            if (need := template.arcs[u][v]).either_way:  # The arc back may have been the one.
                meets = arc_kinds(graph.network).that_meet(need)
                block[:, i] *= meets[graph.network.arcs()[2] + 1]
        return block


class Pivoting(_OneByOne):
    """Counts cliques, of which it meets only a few."""

    def refuses(self, graph: Prepared) -> str | None:
        """Refuse all but cliques whose roles are alike, and counts by edge."""
        if self.request.by is By.EDGE:
            return "there are no counts by edge"
        return None if all(map(pivoting.is_uniform_clique, self.templates)) else "it is no clique"

    def costs(self, graph: Prepared, control: Control) -> Iterator[float]:
        """Predict under any search, which meets every clique. The count gives the true forecast."""
        yield len(self.templates) * _AT_ALL / 2

    def _total(self, template: Template, graph: Prepared, run: Run) -> int:
        return pivoting.count_cliques(template, graph, False, run)[0]

    def _columns(self, template: Template, graph: Prepared, run: Run) -> Array:
        by_node = pivoting.count_cliques(template, graph, True, run)[1]
        if self.request.by is By.NODE:
            return by_node[:, None]
        return _by_component(by_node, template.k, graph)


def _by_component(by_node: Array, k: int, graph: Prepared) -> Array:
    """Return the column of a union's graphs, from the occurrences that hold each node."""
    assert graph.sizes is not None
    sums = np.zeros(graph.n_graphs, object)  # k times a count may not fit a word.
    np.add.at(sums, np.arange(graph.n_graphs).repeat(graph.sizes), by_node.astype(object))
    return (sums // k).astype(np.int64)[:, None]


class Simplices(_OneByOne):
    """Counts directed simplices. Those of all sizes that ask the same come from one pass."""

    is_a_walk = True

    def refuses(self, graph: Prepared) -> str | None:
        """Refuse all but simplices, and counts by role or by edge."""
        if self.request.by is By.EDGE or self.request.orbits:
            return "the roles are not told apart"
        return None if all(map(simplices.is_simplex, self.templates)) else "it is no simplex"

    def costs(self, graph: Prepared, control: Control) -> Iterator[float]:
        """Predict under any search, which meets every simplex. Only a census of triads may win."""
        is_small = all(template.k <= 3 for template in self.templates)
        yield _AT_ALL / 4 + (_BY_EDGE_FOR_TRIANGLES * graph.n_edges if is_small else 0)

    def _counts(self, template: Template, graph: Prepared, by: By, run: Run) -> Array:
        highest = max(one.k for one in self.templates) - 1
        tail, head = template.edges()[0]

        def count() -> Array:
            suitable = simplices.suitable_arcs(template, graph)
            try:
                return simplices.count_simplices(suitable, by, highest, run)
            except OverflowError:  # It names an option that patterns do not have.
                raise overflow_error() from None

        key = Simplices, template.nodes[0], template.arcs[tail][head], by, highest
        return graph.once(key, count)[:, template.k - 1]

    def _total(self, template: Template, graph: Prepared, run: Run) -> int:
        return int(self._counts(template, graph, By.GRAPH, run)[0])

    def _columns(self, template: Template, graph: Prepared, run: Run) -> Array:
        by_node = self._counts(template, graph, By.NODE, run)
        if self.request.by is By.NODE:
            return by_node[:, None]
        return _by_component(by_node, template.k, graph)


class FromCensus(Engine):
    """Counts all patterns of the size, by the best engine for that, and keeps the chosen ones."""

    is_a_walk = True  # The engine that it asks gives the forecast.
    _known: Any = None  # a palette, the chosen patterns that it can spell, and their positions

    @cached_property
    def _counter(self) -> Counter:
        return Counter(self.request._replace(chosen=()))

    @cached_property
    def _series(self) -> Series:
        return Series(self.request.k, 1)

    def _unmarked(self, graph: Prepared) -> Prepared:
        network = graph.once("unmarked", graph.network.unmarked)
        if network is graph.network:
            return graph
        return graph.once(FromCensus, lambda: Prepared(network, graph.sizes))

    def refuses(self, graph: Prepared) -> str | None:
        """Refuse queries, and a profile whose other columns would take most of its memory."""
        k, by = self.request[:2]
        chosen = self.request.chosen
        if not all(isinstance(pattern, Motif) for pattern in chosen):
            return "a census knows no queries"
        is_wide = k > _LARGEST_SMALL_PROFILE[graph.palette.typed]
        if by is not By.GRAPH and is_wide and len(chosen) <= _FEW_PATTERNS:
            return "nearly all columns would be of other patterns"
        try:
            self._unmarked(graph).palette.layout(k)
        except ValueError as error:
            return str(error)
        return None

    def costs(self, graph: Prepared, control: Control) -> Iterator[float]:
        """Predict from the edges, and then as the census does."""
        yield (least := 1e5 + 30 * graph.n_edges)
        yield max(least, self._counter.first_choice(self._unmarked(graph), control).cost)

    def company(self, graph: Prepared) -> int:
        """Ask for enough to make a union."""
        return A_UNIONS_EDGES

    def _positions(self, found: PatternList) -> Array:
        """Return which of the chosen each of some patterns is, or -1."""
        palette = found.palette
        if self._known is None or self._known[0] != repr(palette):
            chosen = self.request.chosen
            held = [i for i, one in enumerate(chosen) if motif_edges(one, palette) is not None]
            rows = from_motifs(self.request.k, palette, [chosen[i] for i in held])
            self._known = repr(palette), rows, np.array([*held, -1])
        _, rows, held_at = self._known
        return held_at[rows.positions(found)]

    def totals(self, graphs: Sequence[Prepared], run: Run) -> list[Totals]:
        """Take each graph's census, or those of several at once."""
        unmarked = list(map(self._unmarked, graphs))
        if self.request.many:
            censuses = list(self._series.count((one.network for one in unmarked), run.runner))
        else:
            censuses = [self._counter.census(one, run.runner) for one in unmarked]
        chosen: Any = self.request.chosen
        results = []
        for patterns, counts in censuses:
            rows = np.zeros((len(counts), len(chosen) + 1), np.int64)
            rows[:, self._positions(patterns)] = counts  # The others go to the last column.
            results.append(Totals(chosen, rows[:, :-1]))
        return results

    def credits(self, graph: Prepared, run: Run) -> Credits:
        """Take the whole profile, and move its chosen columns to their places."""
        by, orbits = self.request[1:3]
        graph = self._unmarked(graph)
        network = graph.network
        credits = self._counter.credits(graph, run.runner)
        if by is By.COMPONENT:
            rows, columns, amounts = credits.triples()
            moved, size = self._positions(credits.patterns), graph.n_graphs
        else:
            if by is By.NODE:
                found = matrix_by_node(credits, orbits, run.budget)
            else:
                arcs = Arcs(network.nodes, *network.arcs()[:2], network.palette.directed)
                found = matrix_by_edge(credits, orbits, network, arcs, run.budget)
            which = self._positions(found.patterns)[found.pattern_of]
            widths = column_widths(self.request.chosen, by, orbits)
            starts = widths.cumsum() - widths
            moved = np.where(which < 0, -1, starts[which] + (found.orbit_of if orbits else 0))
            cells = found.matrix.tocoo()
            rows, columns, amounts, size = cells.row, cells.col, cells.data, cells.shape[0]
        kept = moved[columns] >= 0
        triples: Triples = rows[kept], moved[columns[kept]], amounts[kept]
        return as_credits(self, triples, size)


def column_widths(patterns: Sequence[Any], by: By, orbits: bool) -> Array:
    """Return the number of each pattern's columns."""
    count = edge_orbits if by is By.EDGE else node_orbits
    return np.array([len(count(template_of(one))) if orbits else 1 for one in patterns], np.int64)

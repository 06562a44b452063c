"""Queries without conditions or colours, as sums of the patterns that have names.

An induced one is just its shape, so it takes the very route of that shape's name. The copies of
another lie in the occurrences of several shapes, each of which holds a fixed number of them.
"""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import cached_property, lru_cache
from typing import Any

import numpy as np

from nx_motifs.base.arrays import Array
from nx_motifs.core.motif import Motif
from nx_motifs.core.patterns import all_motifs
from nx_motifs.core.queries.query import Pattern, Query
from nx_motifs.core.queries.template import Need
from nx_motifs.counting.chosen.engines import FromCensus, Pivoting, Search, as_credits
from nx_motifs.counting.counts import By, Credits, Totals, add_triples, as_triples, overflow_error
from nx_motifs.counting.engines.counter import Counter
from nx_motifs.counting.engines.interface import Engine, Prepared, Request, Run, Unfit
from nx_motifs.graphs.network import plain_network
from nx_motifs.runtime.memory import Budget
from nx_motifs.runtime.runner import Runner
from nx_motifs.runtime.workers import Control

_LARGEST_COPIED = {False: 6, True: 4}  # by direction: past that, the shapes are thousands
_TO_WEIGH = 1e6  # nanoseconds
_SURELY_FITS = 2.0**62


def is_bare(pattern: Pattern) -> bool:
    """Tell whether a pattern is a query that asks only for edges."""
    if not isinstance(pattern, Query):
        return False
    template = pattern._template
    needs = {*template.nodes, *(need for row in template.arcs for need in row)}
    return all(need == Need(need.is_present) for need in needs)


@lru_cache(maxsize=256)
def _weights(query: Query, shapes: tuple[Motif, ...], by: By, orbits: bool) -> Array:
    """Return what each shape, or by node or edge each of its orbits, adds to a query's columns.

    That is what a search finds in the shapes themselves.
    """
    starts = query.k * np.arange(len(shapes))
    tails, heads = np.concatenate(
        [np.array(shape.edges) + start for shape, start in zip(shapes, starts, strict=True)]
    ).T
    network = plain_network(range(query.k * len(shapes)), tails, heads, query.directed)
    union = Prepared(network, np.full(len(shapes), query.k))
    search = Search(Request(query.k, by, orbits, chosen=(query,)))
    credits = search.credits(union, Run(Runner(1, False), Budget()))
    width = len(query.edge_orbits if by is By.EDGE else query.orbits) if orbits else 1
    found = np.zeros((len(credits.row_of), width), np.int64)
    add_triples(found, credits.triples())
    placed = list(zip(shapes, starts.tolist(), strict=True))
    if by is By.NODE:
        return found[[start + orbit[0] for shape, start in placed for orbit in shape.orbits]]
    if by is By.EDGE:
        row_of = {arc: i for i, arc in enumerate(zip(*network.arcs()[:2], strict=True))}
        firsts = (np.add(orbit[0], start) for shape, start in placed for orbit in shape.edge_orbits)
        return found[[row_of[tuple(arc)] for arc in firsts]]
    return found


def is_sum_of_shapes(pattern: Pattern) -> bool:
    """Tell whether a pattern is a bare query that few enough shapes hold."""
    is_small = pattern.k <= _LARGEST_COPIED[pattern.directed]
    return is_bare(pattern) and (is_small or getattr(pattern, "induced", True))


class ShapeSums:
    """A request for such queries of one size, as one for shapes and a matrix to apply to it."""

    def __init__(self, request: Request) -> None:
        self._asked = request
        self.are_induced = all(query.induced for query in request.chosen)

    @cached_property
    def request(self) -> Request:
        """That for the shapes."""
        k, by, orbits = self._asked[:3]
        queries = self._asked.chosen
        if self.are_induced:
            return self._asked._replace(chosen=tuple(dict.fromkeys(q._shape for q in queries)))
        shapes = tuple(all_motifs(k, directed=queries[0].directed))
        # Only some of a shape's edges are a copy's.
        return self._asked._replace(chosen=shapes, orbits=orbits or by is By.EDGE)

    @cached_property
    def matrix(self) -> Array:
        """What each column of the shapes adds to each of the queries'."""
        shapes, queries, orbits = self.request.chosen, self._asked.chosen, self._asked.orbits
        if self.are_induced and not orbits:
            return np.array([[q._shape == shape for q in queries] for shape in shapes], np.int64)
        by = self._asked.by if self.request.orbits else By.COMPONENT
        return np.hstack([_weights(query, shapes, by, orbits) for query in queries])

    def of(self, amounts: Any) -> Array:
        """Turn a dense or sparse matrix of the shapes' columns into one of the queries'."""
        if not self.are_induced:
            sums = amounts.astype(float).sum(axis=0) @ self.matrix
            if sums.max() > _SURELY_FITS:
                raise overflow_error()
        return amounts @ self.matrix


class FromShapes(Engine):
    """Counts the shapes of some bare queries, in the graph without its colours."""

    is_a_walk = True  # The engine that it asks gives the forecast.

    @cached_property
    def _sums(self) -> ShapeSums:
        return ShapeSums(self.request)

    @cached_property
    def _counter(self) -> Counter:
        kinds = (Pivoting, FromCensus, Search) if self._sums.are_induced else (FromCensus,)
        return Counter(self._sums.request, kinds=kinds)

    def _plain(self, graph: Prepared) -> Prepared:
        if not graph.palette.colored:
            return graph
        network = graph.network
        return graph.once(FromShapes, lambda: Prepared(network.without_colors(), graph.sizes))

    def refuses(self, graph: Prepared) -> str | None:
        """Refuse all but bare queries of one size, and copies that very many shapes hold."""
        is_sum = (is_sum_of_shapes(one) and one.k == self.request.k for one in self.request.chosen)
        return None if all(is_sum) else "they are no sums of a few shapes"

    def costs(self, graph: Prepared, control: Control) -> Iterator[float]:
        """Predict as a census does. An induced query has no other engine."""
        if not self.refuses(graph) and self._sums.are_induced:
            yield 0
            return
        yield (least := _TO_WEIGH + 30 * graph.n_edges)
        census = Counter(self._sums.request._replace(chosen=()))
        yield max(least, _TO_WEIGH + census.first_choice(self._plain(graph), control).cost)

    def totals(self, graphs: Sequence[Prepared], run: Run) -> list[Totals]:
        """Add up the shapes' counts."""
        chosen: Any = self.request.chosen
        plain = list(map(self._plain, graphs))
        with self._giving_way():
            if len(plain) == 1:
                found = [self._counter.census(plain[0], run.runner)]
            else:
                found = list(self._counter.totals(plain, run.runner))
            return [Totals(chosen, self._sums.of(totals.counts)) for totals in found]

    def credits(self, graph: Prepared, run: Run) -> Credits:
        """Add up the shapes' columns."""
        from scipy.sparse import coo_array

        with self._giving_way():
            credits = self._counter.credits(self._plain(graph), run.runner)
            rows, columns, amounts = credits.triples()
            shape = len(credits.row_of), len(self._sums.matrix)
            found = self._sums.of(coo_array((amounts, (rows, columns)), shape).tocsr())
        return as_credits(self, as_triples(found), len(found))

    @contextmanager
    def _giving_way(self) -> Iterator[None]:
        """Leave copies to a search if a count does not fit, since that may be of another shape."""
        try:
            yield
        except OverflowError:
            if self._sums.are_induced:
                raise
            raise Unfit from None

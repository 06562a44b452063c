"""Searching for one pattern: its count, what each node or arc has of it, or its occurrences."""

from collections.abc import Generator, Iterable, Iterator, Sequence
from fractions import Fraction
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from nx_motifs.base.arrays import Array
from nx_motifs.core.queries.query import Pattern, template_of
from nx_motifs.core.queries.template import Pair
from nx_motifs.counting.chosen.itineraries import Itinerary
from nx_motifs.counting.chosen.planning import NS_PER_STEP, SearchPlan, Start, plan_search, start_of
from nx_motifs.counting.counts import checked_count, overflow_error
from nx_motifs.counting.engines.interface import Prepared, Run
from nx_motifs.graphs.network import Network
from nx_motifs.kernels.chosen.search import Outputs, Searcher, search
from nx_motifs.runtime.runner import Runner
from nx_motifs.runtime.workers import Control, Worker

_STEPS_PER_PART = 3_000_000
_PARTS_PER_WORKER = 16
_STEPS_FOR_A_CLUSTER = 2e8
_NONE = np.zeros((0, 0), np.int64)
NO_OUTPUTS = Outputs(_NONE, _NONE, _NONE, np.zeros((0, 0), np.uint32))
_SEARCHERS = 16  # Fixed, so that the order of the occurrences does not depend on n_jobs.
_FIRST_BATCH = 1 << 10
_LARGEST_BATCH = 1 << 14


class SearchCounts(NamedTuple):
    """What some searches have counted, with each occurrence as often as they meet it."""

    total: int
    credits: Array


class _Searching(Worker):
    def __init__(self, start: Start, columns: Array, shape: tuple[int, int], most: int) -> None:
        self._start = start
        self._most = most
        self._total = 0
        self._credits = np.zeros(shape, np.int64)
        is_by_node = (columns.diagonal() >= 0).any()
        kind = "by_node" if is_by_node else "by_arc"
        self._out = NO_OUTPUTS._replace(columns=columns, **{kind: self._credits})

    def do(self, part: int, parts: int, control: Control) -> Iterable[Any]:
        graph, route = self._start[:2]
        # Parts split the root's neighbours, so that one hub's share is spread too.
        searcher = self._start.searcher(int(parts > 1 and len(route.levels) > 1), parts, part)
        state = searcher.state[0]
        while state["depth"] >= 0:
            search(graph, route, searcher, self._out)
            self._total += int(state["low"]) + (int(state["high"]) << 32)
            if state["is_too_large"] or self._total > self._most:
                raise overflow_error()
            control.spend(float(state["steps"]))
            control.check()
        return ()

    def finish(self, control: Control) -> Iterable[Any]:
        return [SearchCounts(self._total, self._credits)]


def _follow(
    way: Itinerary, steps: float, graph: Prepared, run: Run, columns: Array, shape: tuple[int, int]
) -> SearchCounts:
    """Run one itinerary on all workers."""
    start = start_of(way, graph)
    # No credit passes the total, since a node or an arc has one role in an occurrence.
    most = (2**63 - 1) * (1 if len(columns) else way.repeats)
    by_cost = steps // max(_STEPS_PER_PART, 20 * graph.n_edges)  # Each part marks every root's row.
    parts = run.n_parts(by_cost, _PARTS_PER_WORKER)
    found: list[SearchCounts] = []
    run.runner.begin("search", parts, lambda: steps, NS_PER_STEP)
    run.afresh().share(
        partial(_Searching, start, columns, shape, most),
        parts,
        found.append,
        held=8 * (graph.n_nodes + shape[0] * shape[1]),
        local=steps < _STEPS_FOR_A_CLUSTER,
    )
    if (total := sum(tally.total for tally in found)) > most:
        raise overflow_error()
    return SearchCounts(total, sum((tally.credits for tally in found[1:]), found[0].credits))


def _each(plan: SearchPlan) -> Iterator[tuple[Itinerary, float]]:
    return ((way, plan.steps / len(plan.ways)) for way in plan.ways)


def count_by_search(plan: SearchPlan, graph: Prepared, run: Run) -> int:
    """Return the number of occurrences."""
    tallies = ((way, _follow(way, steps, graph, run, _NONE, (0, 0))) for way, steps in _each(plan))
    return checked_count(sum(tally.total // way.repeats for way, tally in tallies))


def count_by_component(plan: SearchPlan, graph: Prepared, run: Run) -> Array:
    """Return the number of occurrences in each graph of a union."""
    counts = np.zeros(graph.n_graphs, np.int64)
    total = 0
    for way, steps in _each(plan):
        columns = np.full((len(way.core),) * 2, -1)
        columns[0, 0] = 0
        tally = _follow(way, steps, graph, run, columns, (graph.n_nodes, 1))
        sums = np.zeros(graph.n_graphs, np.int64)
        np.add.at(sums, graph.components(), tally.credits[:, 0])
        counts += sums // way.repeats
        total += tally.total // way.repeats
    checked_count(total)
    return counts


def is_credited(plan: SearchPlan, orbit: Sequence[Pair]) -> bool:
    """Tell whether a plan can credit an orbit. A role is written as a pair with itself."""
    return all(any({*pair} <= {*way.core} for pair in orbit) for way in plan.ways)


def credit_by_search(
    plan: SearchPlan, orbits: Sequence[Sequence[Pair]], graph: Prepared, run: Run, arcs: Array
) -> Array:
    """Return a column for each of some orbits, by the graph's rows if they are of roles.

    For orbits of edges, `arcs` has each edge's positions in the rows: one, or two if undirected.
    """
    rows, _ = graph.rows()
    is_by_node = orbits[0][0][0] == orbits[0][0][1]
    shape = graph.n_nodes if is_by_node else len(rows.targets), len(orbits)
    found = np.zeros((graph.n_nodes if is_by_node else arcs.shape[1], len(orbits)), np.int64)
    total = 0
    for way, steps in _each(plan):
        columns = np.full((len(way.core),) * 2, -1)
        scales = []
        for column, orbit in enumerate(orbits):
            in_core = [pair for pair in orbit if {*pair} <= {*way.core}]
            for u, v in in_core:
                columns[way.core.index(u), way.core.index(v)] = column
                if way.template.arcs[u][v].either_way:
                    columns[way.core.index(v), way.core.index(u)] = column
            # Over all its matches, an occurrence puts each of the orbit's nodes in each role alike.
            scales.append(Fraction(len(orbit), len(in_core) * way.repeats))
        tally = _follow(way, steps, graph, run, columns, shape)
        credits = tally.credits if is_by_node else tally.credits[arcs].sum(axis=0)
        found += credits // [one.denominator for one in scales] * [one.numerator for one in scales]
        total += tally.total // way.repeats
    checked_count(total)
    return found


def _next_batch(shared: tuple[Start, int], searcher: Searcher, control: Control) -> Array:
    start, capacity = shared
    out = np.empty((capacity, len(searcher.nodes)), np.uint32)
    found = search(start.graph, start.route, searcher, NO_OUTPUTS._replace(matches=out))
    control.spend(float(searcher.state["steps"][0]))
    control.check()
    return out[:found]


def _rounds(start: Start, runner: Runner) -> Iterator[Array]:
    """Yield matches, from rounds in which every searcher fills one batch."""
    searchers = [start.searcher(0, _SEARCHERS, part) for part in range(_SEARCHERS)]
    capacity = _FIRST_BATCH
    # The first round runs inline: it is often the last, and its first batch is awaited.
    batches: Iterable[Array] = (_next_batch((start, capacity), one, runner) for one in searchers)
    while searchers:
        yield from batches
        unfinished = [searcher for searcher in searchers if searcher.state["depth"][0] >= 0]
        runner.advance(len(searchers) - len(unfinished))
        searchers = unfinished
        capacity = min(4 * capacity, _LARGEST_BATCH)
        batches = list(runner.map(_next_batch, (start, capacity), searchers, local=True))


def plan_listing(
    graph: Prepared, pattern: Pattern, control: Control, induced: bool = True
) -> SearchPlan:
    """Return a plan that meets each occurrence once."""
    return plan_search(template_of(pattern, induced), graph, frozenset(range(pattern.k)), control)


def instance_batches(
    network: Network, pattern: Pattern, runner: Runner, induced: bool = True
) -> Generator[Array, None, None]:
    """Yield rows of node numbers by role. A batch may be empty, and comes within moments."""
    graph = Prepared(network)
    with runner:
        runner.notice.offer(
            "take a smaller pattern", "count with a census or a profile, if that will do"
        )
        original = graph.rows()[1].argsort().astype(np.int32)
        plan = plan_listing(graph, pattern, runner, induced)
        runner.begin(pattern.name, _SEARCHERS * len(plan.ways), lambda: plan.steps)
        for way in plan.ways:
            levels = np.argsort(way.core)
            for batch in _rounds(start_of(way, graph), runner):
                yield original[batch[:, levels]]

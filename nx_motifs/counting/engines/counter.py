"""The one place that chooses an engine, for one graph or a series, and the next if it gives up.

The engines agree, so a wrong prediction loses nothing but time.

A call of any engine has a fixed cost, which is many times that of counting a graph of thirty nodes.
So small graphs are counted together, as the components of one graph: their *union*.
"""

import heapq
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from itertools import groupby, islice
from typing import NamedTuple, TypeVar

import numpy as np

from nx_motifs.core.patterns import Patterns
from nx_motifs.counting.counts import By, Counts, Credits, Totals, add_triples
from nx_motifs.counting.engines.formulas.engine import PlainFormulas
from nx_motifs.counting.engines.interface import Engine, Prepared, Request, Run, Unfit
from nx_motifs.counting.engines.lookup import Lookup
from nx_motifs.counting.engines.plans.engine import Plans
from nx_motifs.counting.engines.recoloring import Recoloring
from nx_motifs.counting.engines.typed.engine import TypedFormulas
from nx_motifs.counting.engines.typed.fives import TypedFives
from nx_motifs.counting.engines.walk.engine import WalkByPairs, WalkByTriples
from nx_motifs.graphs.network import Network
from nx_motifs.kernels.graph import Edges
from nx_motifs.runtime.progress import CLUSTER, SMALLER_K
from nx_motifs.runtime.runner import Runner
from nx_motifs.runtime.workers import Control

ENGINES = (
    Lookup,
    PlainFormulas,
    TypedFormulas,
    TypedFives,
    Plans,
    Recoloring,
    WalkByTriples,
    WalkByPairs,
)
# Numbers of nodes, and how much slower than predicted any engine is once they outgrow the cache.
_WAITING_FOR_MEMORY = (20_000, 300_000), (1, 3)
# A job of fewer nanoseconds is not forecast. If it is repeated, the run's pace tells.
_WORTH_A_FORECAST = 1e6
_CURES_OF_CHOSEN = "take a smaller pattern", "narrow it with conditions"
Result = TypeVar("Result")
Found = TypeVar("Found", Counts, Credits)
_forced: dict[type[Engine], list[Request]] = {}
MOST_JOINED = 512  # A graph of more nodes is counted alone, by the engine that is best for it.
_NODES_PER_UNION = 8192
# A series has one engine, so it joins graphs of up to so many nodes and twice as many edges.
_MOST_JOINED_OF_A_SERIES = 2048
_MOST_WAITING_COST = 1e9  # predicted nanoseconds of the graphs that are counted together


@contextmanager
def forced(kind: type[Engine]) -> Iterator[list[Request]]:
    """Give one engine all jobs of this process that it accepts, with no other to fall back on.

    That is for tests, benchmarks and compiling. It yields a list that gets each such job's request.
    """
    _forced[kind] = []
    try:
        yield _forced[kind]
    finally:
        del _forced[kind]


class Choice(NamedTuple):
    """An engine that accepts a graph, and its predicted nanoseconds."""

    engine: Engine
    cost: float


def _likeness(graph: Prepared) -> tuple[int, int]:
    """Return what graphs share if one prediction will do for all, as for most random graphs."""
    return graph.n_edges.bit_length(), int(graph.stars(2)).bit_length()


class Counter:
    """Serves one request on one thread, for any number of graphs of one palette.

    `sharers` is the number of counters that work at once, and so share the memory.
    """

    def __init__(
        self, request: Request, sharers: int = 1, kinds: Sequence[type[Engine]] = ENGINES
    ) -> None:
        self._request = request
        self._sharers = sharers
        self._engines = [kind(request) for kind in kinds]
        self._usual: dict[tuple[int, int], Choice] = {}  # by likeness

    def _by_cost(self, graph: Prepared, control: Control) -> Iterator[Choice]:
        """Yield the engines that accept a graph, the cheapest first. Predict only as needed."""
        predictions = [engine.costs(graph, control) for engine in self._engines]
        queue = [(next(costs), i, False) for i, costs in enumerate(predictions)]
        heapq.heapify(queue)
        while queue:
            cost, i, has_accepted = heapq.heappop(queue)
            if has_accepted or not self._engines[i].refuses(graph):
                if (closer := next(predictions[i], None)) is None:
                    yield Choice(self._engines[i], cost)
                else:
                    heapq.heappush(queue, (closer, i, True))

    def choices(self, graph: Prepared, control: Control) -> Iterator[Choice]:
        """Yield the engines to try, in order. Each has been asked whether it accepts this graph."""
        if not self._request.chosen:
            graph.palette.layout(self._request.k)  # It says so if there are too many colours.
        for engine in self._engines if _forced else ():
            if type(engine) in _forced and not engine.refuses(graph):
                _forced[type(engine)].append(self._request)
                yield Choice(engine, max(engine.costs(graph, control)))
                return
        usual = self._usual.get(_likeness(graph)) if self._usual else None
        if usual and not usual.engine.refuses(graph):
            yield usual
        for choice in self._by_cost(graph, control):
            if not usual or choice.engine is not usual.engine:
                yield choice

    def _run(self, runner: Runner) -> Run:
        return Run(runner, runner.budget(self._sharers))

    def _attempt(
        self, graph: Prepared, job: Callable[[Engine, Run], Result], runner: Runner
    ) -> Result:
        """Do a job by the first engine that does not give up."""
        runner.notice.offer(*(_CURES_OF_CHOSEN if self._request.chosen else [SMALLER_K]), CLUSTER)
        failure: BaseException | type[Unfit] = Unfit
        for choice in self.choices(graph, runner):
            if not choice.engine.is_a_walk and choice.cost > _WORTH_A_FORECAST:
                runner.expect(choice.cost * np.interp(graph.n_nodes, *_WAITING_FOR_MEMORY))
            try:
                result = job(choice.engine, self._run(runner))
            except (MemoryError, Unfit) as error:
                if isinstance(error, MemoryError):
                    failure = error.with_traceback(None)  # That would keep its tables alive.
                continue
            if self._request.many:
                self._usual[_likeness(graph)] = choice
            return result
        raise failure

    def census(self, graph: Prepared, runner: Runner) -> Totals:
        """Count one graph."""
        return self._attempt(graph, lambda engine, run: engine.totals([graph], run)[0], runner)

    def totals(self, graphs: Sequence[Prepared], runner: Runner) -> Iterator[Totals]:
        """Count several graphs, in order. Those that go to one engine can share some work."""
        for engine, alike in groupby(graphs, lambda graph: self.first_choice(graph, runner).engine):
            waiting = list(alike)
            with suppress(MemoryError, Unfit):
                yield from engine.totals(waiting, self._run(runner))
                continue
            yield from (self.census(graph, runner) for graph in waiting)

    def first_choice(self, graph: Prepared, control: Control) -> Choice:
        """Return the engine to try first, which will be that of all graphs like this one."""
        choice = self._usual[_likeness(graph)] = next(self.choices(graph, control))
        return choice

    def credits(self, graph: Prepared, runner: Runner) -> Credits:
        """Count one graph by node, edge, pair or component."""
        return self._attempt(graph, lambda engine, run: engine.credits(graph, run), runner)


def _with_sides(found: Found, network: Network) -> Found:
    """Let a result's patterns know if their graph is two-sided, which no engine cares about."""
    if not network.palette.two_sided:
        return found
    patterns = found.patterns
    return found._replace(patterns=Patterns(patterns.k, network.palette, patterns.codes))


def count(network: Network, k: int, runner: Runner) -> Counts[Patterns]:
    """Take the exact census."""
    return _with_sides(Counter(Request(k)).census(Prepared(network), runner).census(), network)


def credit(graph: Prepared, request: Request, runner: Runner) -> Credits:
    """Count by node, edge, pair or component. Of several sizes, ask for the largest first."""
    return _with_sides(Counter(request).credits(graph, runner), graph.network)


def runs(sizes: Sequence[int], most_joined: int = MOST_JOINED) -> Iterator[slice]:
    """Cut graphs of some numbers of nodes into runs, each of which makes one union."""
    first = nodes = 0
    for i, size in enumerate(sizes):
        weight = _NODES_PER_UNION if size > most_joined else size
        if nodes + weight > _NODES_PER_UNION:
            yield slice(first, i)
            first, nodes = i, 0
        nodes += weight + 1
    if sizes:
        yield slice(first, len(sizes))


def union_of(networks: Sequence[Network]) -> Prepared:
    """Return the union of some networks of one palette."""
    sizes = np.array([len(network.nodes) for network in networks])
    parts = zip(*(network.edges for network in networks), strict=True)
    first, second, links, colors = map(np.concatenate, parts)
    starts = (sizes.cumsum() - sizes).astype(np.uint32)
    shift = starts.repeat([len(network.edges.links) for network in networks])
    edges = Edges(first + shift, second + shift, links, colors)
    return Prepared(Network(range(len(colors)), edges, networks[0].palette), sizes)


def _is_small(network: Network) -> bool:
    return max(len(network.nodes), len(network.edges.links) / 2) <= _MOST_JOINED_OF_A_SERIES


class Series:
    """One of so many threads that count graph after graph, all of one palette."""

    def __init__(self, k: int, threads: int) -> None:
        self._each = Counter(Request(k, many=True), threads)
        self._joined = Counter(Request(k, By.COMPONENT, many=True), threads)

    def _together(
        self, networks: Sequence[Network], engine: Engine, runner: Runner
    ) -> Iterable[Totals]:
        """Count graphs as one union, if that fits and their engine suits it. Else count each."""
        union = union_of(networks)
        if type(self._joined.first_choice(union, runner).engine) is type(engine):
            with suppress(MemoryError, OverflowError):
                credits = self._joined.credits(union, runner)
                counts = np.zeros((union.n_graphs, len(credits.patterns)), np.int64)
                add_triples(counts, credits.triples())
                return [Totals(credits.patterns, counts)]
        return self._each.totals(list(map(Prepared, networks)), runner)

    def count(self, networks: Iterable[Network], runner: Runner) -> Iterator[Totals]:
        """Yield the censuses in order, those of a few graphs at a time."""
        networks = iter(networks)
        for network in networks:
            first = Prepared(network)
            engine, cost = self._each.first_choice(first, runner)
            room = min(engine.company(first) / (first.n_edges + 1), _MOST_WAITING_COST / (cost + 1))
            others = list(islice(networks, int(room)))
            if not others:
                yield self._each.census(first, runner)
            elif all(map(_is_small, company := [network, *others])):
                for run in runs([len(one.nodes) for one in company], _MOST_JOINED_OF_A_SERIES):
                    yield from self._together(company[run], engine, runner)
            else:
                yield from self._each.totals([first, *map(Prepared, others)], runner)

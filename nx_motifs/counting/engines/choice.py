"""The one place that chooses an engine, and turns to the next if it gives up.

The engines agree, so a wrong prediction loses nothing but time.
"""

import heapq
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from itertools import groupby
from typing import NamedTuple, TypeVar

import numpy as np

from nx_motifs.core.network import Network
from nx_motifs.core.patterns import Patterns
from nx_motifs.counting.engines.formulas.engine import PlainFormulas
from nx_motifs.counting.engines.interface import Engine, Request, Run, Unfit
from nx_motifs.counting.engines.lookup import Lookup
from nx_motifs.counting.engines.plans.engine import Plans
from nx_motifs.counting.engines.prepared import Prepared
from nx_motifs.counting.engines.typed.engine import TypedFormulas
from nx_motifs.counting.engines.typed.fives import TypedFives
from nx_motifs.counting.engines.walk.engine import WalkByPairs, WalkByTriples
from nx_motifs.counting.findings import Counts, Credits, Totals
from nx_motifs.runtime.control import Control
from nx_motifs.runtime.forecast import CLUSTER, SMALLER_K
from nx_motifs.runtime.runner import Runner

ENGINES = Lookup, PlainFormulas, TypedFormulas, TypedFives, Plans, WalkByTriples, WalkByPairs
# Numbers of nodes, and how much slower than predicted any engine is once they outgrow the cache.
_WAITING_FOR_MEMORY = (20_000, 300_000), (1, 3)
# A job of fewer nanoseconds is not forecast. If it is repeated, the run's pace tells.
_WORTH_A_FORECAST = 1e6
_CURES_OF_CHOSEN = "take a smaller pattern", "narrow it with conditions"
Result = TypeVar("Result")
Found = TypeVar("Found", Counts, Credits)
_forced: dict[type[Engine], list[Request]] = {}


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

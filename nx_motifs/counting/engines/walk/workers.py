"""Sharing one walk among threads or processes, each with tables of its own."""

from collections.abc import Callable, Iterator
from functools import partial

from nx_motifs.counting.engines.interface import Run
from nx_motifs.counting.engines.walk.drawing import steps_of_walk
from nx_motifs.counting.engines.walk.plan import Partition, plan_walk
from nx_motifs.counting.engines.walk.tables import Found, Tables
from nx_motifs.kernels.graph import Graph
from nx_motifs.kernels.layout import Layout
from nx_motifs.kernels.walk.esu import make_walk
from nx_motifs.runtime.control import Control
from nx_motifs.runtime.jobs import Worker
from nx_motifs.runtime.memory import Budget

_NS_PER_STEP = 3.5  # The forecast on a cluster takes a step of a tally to cost so much.
MakeTables = Callable[[Graph, Layout, Budget, int], Tables]


class _Walker(Worker):
    def __init__(
        self,
        make_tables: MakeTables,
        graph: Graph,
        layout: Layout,
        plan: Partition,
        budget: Budget,
        workers: int,
    ) -> None:
        self._graph = graph
        self._plan = plan
        self._tables = make_tables(graph, layout, budget, workers)

    def do(self, part: int, parts: int, control: Control) -> Iterator[Found]:
        walk = make_walk(self._graph, self._tables.layout, self._plan.share(part))
        return self._tables.walk(self._graph, walk, control)

    def finish(self, control: Control) -> Iterator[Found]:
        yield self._tables.hand_over(control)


def share_walk(
    label: str,
    make_tables: MakeTables,
    graph: Graph,
    layout: Layout,
    tallied: int,
    merge: Callable[[Found], None],
    run: Run,
) -> None:
    """Walk a whole graph down to the last nodes, which are `tallied`, and merge what is found."""
    runner, budget = run
    plan = plan_walk(graph, layout, runner.workers, runner, tallied)
    workers = 1 if runner.remote else min(runner.workers, plan.parts)
    steps = partial(steps_of_walk, graph, layout, tallied, Control(runner))
    runner.begin(f"{label}, k = {layout.k}", plan.parts, steps, _NS_PER_STEP)
    start = partial(_Walker, make_tables, graph, layout, plan, budget, workers)
    run.share(start, plan.parts, merge)

"""Counting the simplices of all dimensions at once: in all, by node or by arc."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import cache, partial
from typing import Any, NamedTuple

import numpy as np

from nx_motifs.base.arrays import Array
from nx_motifs.base.checks import option
from nx_motifs.core.queries.template import FREE, Template
from nx_motifs.counting.chosen.pivoting import most_candidates
from nx_motifs.counting.chosen.planning import arc_kinds, arc_positions, nodes_that_meet
from nx_motifs.counting.counts import By
from nx_motifs.counting.engines.cliques import mirrors
from nx_motifs.counting.engines.interface import Prepared, Run
from nx_motifs.graphs.palette import Palette
from nx_motifs.kernels.chosen import simplices as kernels
from nx_motifs.kernels.graph import Graph
from nx_motifs.runtime.memory import Budget
from nx_motifs.runtime.workers import Control, Worker

# A simplex of 67 nodes has over 2**63 faces of one dimension, so no count that fits is beyond it.
HIGHEST_DIMENSION = 66
_DETAIL = {By.GRAPH: kernels.IN_ALL, By.NODE: kernels.BY_NODE, By.EDGE: kernels.BY_ARC}
_FIRST_RING = 1 << 16  # words
_PARTS_PER_WORKER = 32
_FEW_STEPS = 1e7  # A small graph is tried for so many, before its work is spread.
_MOST_ARCS_TRIED = 60_000
_NS_PER_STEP = 2
_STEPS_FOR_A_CLUSTER = 2e8
_PILOT_SHARES = 0.85 ** np.arange(18, 0, -1)  # of the nodes
_STEEPENING = 1.12  # From one share to the next, the power by which the steps grow rises so much.
# The largest sample may take this share of the whole, within these bounds on its steps.
_SHARE_FOR_A_PILOT, _PILOT_STEPS = 0.05, (3e8, 2e10)
_HOPELESS_STEPS = 1e14  # A job of more needs no close forecast.


def _too_many(dimension: int) -> OverflowError:
    return OverflowError(
        f"the count of simplices in dimension {dimension} is past 2**63 - 1; stop below that, as "
        f"with {option('max_dimension', dimension // 2)}"
    )


def is_simplex(template: Template) -> bool:
    """Tell whether a directed pattern is a simplex whose nodes and arcs are all asked the same."""
    edges = template.edges()
    later = [sum(tail == role for tail, _ in edges) for role in range(template.k)]
    return (
        template.directed
        and sorted(later) == list(range(template.k))
        and all(template.arcs[v][u] == FREE and later[u] > later[v] for u, v in edges)
        and len(set(template.nodes)) == len({template.arcs[u][v] for u, v in edges}) == 1
    )


def suitable_arcs(template: Template, graph: Prepared) -> Prepared:
    """Return a plain graph of the arcs that can be in a simplex."""
    network = graph.network
    suits = arc_kinds(network).links_that_meet(template, *template.edges()[0])
    able = nodes_that_meet(network, template.nodes[0])
    reverse = network.palette.layout(2).reverse[: len(suits)]
    plain = kernels.FORWARD * suits + kernels.BACKWARD * suits[reverse]
    if able.all() and np.array_equal(plain, range(4)):
        return graph
    links = plain.astype(np.uint16)[network.edges.links]
    network = replace(network, edges=network.edges._replace(links=links), palette=Palette(True))
    return Prepared(network.with_edges(links > 0).among(able), graph.sizes)


class _Task(NamedTuple):
    """All that a thread, or another process, needs to count."""

    rows: Graph
    detail: int
    width: int  # the number of dimensions
    n_cells: int
    cells_of_arcs: Array


class _Counting(Worker):
    """One thread's counts. Its ring of memos grows whenever a root has filled it."""

    def __init__(self, task: _Task, budget: Budget) -> None:
        self._rows, self._budget = task.rows, budget
        sizes = task.rows, task.detail, most_candidates(task.rows), (task.n_cells, task.width)
        self._held = kernels.room_bytes(*sizes, _FIRST_RING)
        budget.take(self._held)
        self._room = kernels.make_room(*sizes, task.cells_of_arcs, _FIRST_RING)
        self._may_grow = True

    @property
    def steps(self) -> int:
        return int(self._room.state["steps"][0])

    def _grow(self) -> None:
        """Take a larger ring if there is room. Without one, more sets are counted anew."""
        size = 4 * len(self._room.ring)
        more = kernels.BYTES_PER_WORD * (size - len(self._room.ring))
        self._may_grow = self._budget.spares(more)
        if self._may_grow:
            self._held += more
            self._room = kernels.with_ring(self._room, size)

    def turns(self, part: int, parts: int) -> Iterator[int]:
        """Visit every `parts`-th root, and yield the steps of each turn of the kernel."""
        cursor, state = np.array([part]), self._room.state[0]
        while cursor[0] < len(self._rows.colors):
            before = self.steps
            kernels.count_simplices(self._rows, self._room, cursor, parts)
            if state["too_large"]:
                raise _too_many(int(state["too_large"]))
            if self._may_grow and state["end"] - state["first"] > len(self._room.ring):
                self._grow()
            yield self.steps - before

    def do(self, part: int, parts: int, control: Control) -> Iterable[Any]:
        for steps in self.turns(part, parts):
            control.spend(steps)
            control.check()
        return ()

    def finish(self, control: Control) -> list[Array]:
        self._budget.take(self._room.counts.nbytes - self._held)
        return [self._room.counts]


def _task(graph: Prepared, by: By, width: int) -> _Task:
    """Return a task whose arcs have no cells yet, which changes none of its steps."""
    rows, _ = graph.rows()
    cells = np.zeros((len(rows.targets) if by is By.EDGE else 0, 2), np.uint32)
    return _Task(rows, _DETAIL[by], width, 1 + (0 if by is By.GRAPH else graph.n_nodes), cells)


def _with_cells_of_arcs(task: _Task, graph: Prepared) -> _Task:
    positions, cells = arc_positions(graph), task.cells_of_arcs
    cells[positions, 0] = task.n_cells + np.arange(positions.shape[1])
    cells[:, 1] = cells[mirrors(graph), 0]
    return task._replace(n_cells=task.n_cells + positions.shape[1])


def predicted_steps(graph: Prepared, by: By, width: int, run: Run) -> float:
    """Extrapolate the steps from those on ever larger shares of the nodes.

    Probes of the search cannot tell, since they do not see how often a memo serves.
    """
    # Multiples of the golden ratio take the same share of each range of degrees.
    lots = graph.rows()[1] * 0.6180339887498949 % 1
    measured: list[float] = []
    for share in _PILOT_SHARES:
        part = Prepared(graph.network.among(lots < share))
        counting = _Counting(_task(part, by, width), run.budget.unused())
        for _ in counting.turns(0, 1):
            run.runner.check()
        measured.append(counting.steps + 1.0)
        if len(measured) > 2:
            ahead = np.arange(len(_PILOT_SHARES) + 1 - len(measured)) + 1.5
            growth = (measured[-1] / measured[-3]) ** (_STEEPENING**ahead / 2)  # by share
            whole = measured[-1] * float(growth.prod())
            affordable = _SHARE_FOR_A_PILOT * whole if whole < _HOPELESS_STEPS else 0
            if measured[-1] * growth[0] > np.clip(affordable, *_PILOT_STEPS):
                break
    return whole


def _at_once(task: _Task, run: Run) -> list[Array]:
    """Return the counts if they take few steps, as they do in most small graphs."""
    if len(task.rows.targets) > _MOST_ARCS_TRIED:
        return []
    counting = _Counting(task, run.budget.unused())
    is_quick = all(counting.steps < _FEW_STEPS for _ in counting.turns(0, 1))
    return counting.finish(run.runner) if is_quick else []


def _count(graph: Prepared, by: By, width: int, run: Run) -> Array:
    """Return the counts by the kernel's cells and by dimension."""
    task = _task(graph, by, width)
    task = _with_cells_of_arcs(task, graph) if by is By.EDGE else task
    if not (found := _at_once(task, run)):
        run = run.afresh()
        steps = cache(partial(predicted_steps, graph, by, width, run))
        parts = 1 if run.runner.workers == 1 else run.n_parts(graph.n_nodes, _PARTS_PER_WORKER)
        run.runner.begin("simplices", parts, steps, _NS_PER_STEP)
        local = not run.runner.remote or steps() < _STEPS_FOR_A_CLUSTER
        run.share(partial(_Counting, task, run.budget), parts, found.append, local=local)
    for dimension, counts in enumerate(np.transpose([one[0] for one in found]).tolist()):
        if min(counts) < 0 or sum(counts) >= 2**63:
            raise _too_many(dimension)
    for other in found[1:]:  # No cell's count passes that of all simplices.
        found[0] += other
    return found[0]


def count_simplices(graph: Prepared, by: By, highest: int, run: Run) -> Array:
    """Return a column for each dimension up to the `highest`, of a graph without colours.

    There is one row, or one for each of the network's nodes or `arcs`.
    """
    counts = _count(graph, by, highest + 1, run)
    if by is By.NODE:
        return counts[1:][graph.rows()[1]]
    return counts if by is By.GRAPH else counts[1 + graph.n_nodes :]

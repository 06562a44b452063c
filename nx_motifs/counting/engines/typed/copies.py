"""Counting the copies of each skeleton by the types on it: the driver of `kernels.typed`."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from nx_motifs.base.arrays import Array
from nx_motifs.counting.engines.interface import Run
from nx_motifs.counting.engines.prepared import Prepared
from nx_motifs.counting.engines.sweeps import Sweep, parts_by_arcs, sweep
from nx_motifs.counting.engines.triangles import mirrors
from nx_motifs.counting.engines.typed.terms import (
    Solution,
    Space,
    alphabet_of,
    joined,
    starts_of,
)
from nx_motifs.counting.findings import By
from nx_motifs.kernels.graph import Graph
from nx_motifs.kernels.typed.beyond import Beyond, fill_beyond, fill_cycles, make_beyond
from nx_motifs.kernels.typed.cells import ENTRY, make_cells
from nx_motifs.kernels.typed.copies import count_by_node, count_fours, count_threes
from nx_motifs.kernels.typed.edge_copies import count_by_edge
from nx_motifs.kernels.typed.scratch import make_scratch, padded
from nx_motifs.kernels.typed.types import Types, make_types
from nx_motifs.runtime.control import Control
from nx_motifs.runtime.memory import Budget

_LISTED_AT_ONCE = 1 << 16
_STEPS_PER_PART = 300_000
_MOST_PARTS = 256
_MOST_CYCLE_BYTES = 2 << 30  # This bounds the tables of all threads together.
_WORTH_A_CLUSTER = 1e9  # A job of fewer steps stays on the caller's threads.
BY_ROOT = By.NODE, By.EDGE


def scan_steps(graph: Prepared, space: Space) -> float:
    """Return about how many arcs the roots scan."""
    if space.k == 3 and space.by is not By.EDGE:
        return graph.n_edges * (8 if space.by is By.NODE else 2)
    return graph.shorter_rows() * (1 if space.by is By.GRAPH or space.k == 3 else 2)


class _Copies(Sweep):
    """One thread's count of copies. Its results are entries of an owner, a cell and its count.

    The owner is a node or an arc. For totals it is a graph, of which `graph_of` may tell several.
    If the `solution` is known beforehand, the entries are solved at once, and are of columns.
    """

    def __init__(
        self,
        graph: Graph,
        types: Types,
        beyond: Beyond,
        space: Space,
        graph_of: Array | None,
        solution: Solution | None,
        budget: Budget,
    ) -> None:
        self._solution = solution
        self._size = space.size()
        self._budget = budget
        blocks = graph.colors.astype(np.uint32)
        graphs = 1
        if graph_of is not None:
            blocks += graph_of * space.blocks()
            graphs += int(graph_of.max(initial=0))
        room = min(_LISTED_AT_ONCE, 64 * len(graph.colors))
        self._cells = make_cells(blocks, starts_of(space, graphs), space.by in BY_ROOT, room)
        is_four = space.k == 4
        scratch = make_scratch(graph, types, is_four and space.by is By.GRAPH, is_four)
        if space.by is By.EDGE:
            super().__init__(count_by_edge, graph, types, beyond, scratch, self._cells)
        elif is_four and space.by is By.NODE:
            super().__init__(count_by_node, graph, types, beyond, scratch, self._cells)
        else:
            kernel = count_fours if is_four else count_threes
            super().__init__(kernel, graph, types, scratch, self._cells)

    def collect(self) -> Iterator[Array]:
        """Empty the list of the roots' entries."""
        if used := int(self._cells.used[0]):
            self._cells.used[0] = 0
            listed = self._cells.listed[:used]
            if self._solution is not None:
                yield self._solution.apply(listed, self._budget)
            else:
                self._budget.take(2 * listed.nbytes)
                yield joined([listed])

    def finish(self, control: Control) -> Iterator[Array]:
        """Give the entries of what was not listed."""
        counts = self._cells.counts
        (found,) = (counts != 0).nonzero()  # numpy searches booleans much faster.
        entries = np.empty(len(found), ENTRY)
        entries["owner"], entries["key"] = np.divmod(found, self._size)
        entries["amount"] = counts[found]
        yield entries if self._solution is None else self._solution.apply(entries, self._budget)


def _beyond(graph: Prepared, types: Types, run: Run) -> Beyond:
    rows, _ = graph.rows()
    n = graph.n_nodes
    of_an_arc = 4 + 4 * types.of_apexes + 4 * types.of_arcs * padded(types)
    run.budget.take(of_an_arc * len(rows.targets) + 8 * types.of_apexes * types.of_arcs * n)
    beyond = make_beyond(types, mirrors(graph), n)
    parts = parts_by_arcs(rows)

    def triangles() -> Sweep:
        return Sweep(fill_beyond, rows, types, make_scratch(rows, types), beyond)

    def cycles() -> Sweep:
        own = beyond._replace(cycles=np.zeros(beyond.cycles.shape, np.uint32))
        scratch = make_scratch(rows, types, paths=2)
        return Sweep(fill_cycles, rows, types, scratch, own, result=own.cycles)

    sweep("triangles by type", triangles, parts, run, held=24 * n)
    most_threads = max(_MOST_CYCLE_BYTES // (beyond.cycles.nbytes + 1), 1)
    parts = parts if run.runner.workers <= most_threads else min(parts, most_threads)
    held = beyond.cycles.nbytes * (most_threads > 1) + (24 + 8 * padded(types)) * n
    first, *others = sweep("cycles by type", cycles, parts, run, held=held)
    for other in others:
        first += other
    return beyond._replace(cycles=first)


def count_copies(
    graph: Prepared, space: Space, run: Run, solution: Solution | None = None
) -> list[Array]:
    """Return the results of `_Copies`. All of an owner's entries are in one, but for totals."""
    rows, _ = graph.rows()
    arcs = len(rows.targets)
    run.budget.take(4 * arcs + 4 * graph.n_nodes * len(space.links) * space.node_colors)
    types = graph.once("types", lambda: make_types(rows, alphabet_of(space)))
    by_root = space.by in BY_ROOT
    is_far = by_root and space.k == 4
    beyond = _beyond(graph, types, run) if is_far else make_beyond(types, rows.targets[:0], 0)
    graph_of = None if by_root or graph.sizes is None else graph.components()
    may_share = (
        graph_of is None and arcs * graph.n_nodes > _STEPS_PER_PART and run.runner.workers > 1
    )
    steps = scan_steps(graph, space) if may_share else 0
    of_a_node = 24 + 4 * padded(types) * (space.k == 4 and not by_root)
    blocks = 1 if by_root else graph.n_graphs
    return sweep(
        f"{'profile' if by_root else 'census'}, k = {space.k}",
        partial(_Copies, rows, types, beyond, space, graph_of, solution, run.budget),
        int(min(max(1, steps // _STEPS_PER_PART), _MOST_PARTS)),
        run,
        held=of_a_node * graph.n_nodes + 4 * arcs + 25 * space.size() * blocks,
        local=steps < _WORTH_A_CLUSTER,
    )

"""The engine for directed and coloured patterns of three and four nodes, by skeletons' copies.

It counts the copies of each skeleton by the types on it, and then solves for the patterns.
"""

from collections.abc import Iterator, Sequence
from functools import partial
from itertools import groupby

import numpy as np

from nx_motifs.base.arrays import Array
from nx_motifs.core.patterns import Patterns
from nx_motifs.counting.counts import By, Credits, Totals, credits_by_row, credits_of_graph
from nx_motifs.counting.engines.cliques import mirrors
from nx_motifs.counting.engines.interface import (
    A_UNIONS_EDGES,
    Engine,
    Prepared,
    Run,
    Sweep,
    parts_by_arcs,
    sweep,
)
from nx_motifs.counting.engines.typed.terms import (
    FEW_CELLS,
    Solution,
    Space,
    alphabet_of,
    in_order,
    joined,
    starts_of,
)
from nx_motifs.kernels.graph import Graph, pair_numbers
from nx_motifs.kernels.typed.beyond import Beyond, fill_beyond, fill_cycles, make_beyond
from nx_motifs.kernels.typed.cells import ENTRY, make_cells
from nx_motifs.kernels.typed.copies import count_by_node, count_fours, count_threes
from nx_motifs.kernels.typed.edge_copies import count_by_edge
from nx_motifs.kernels.typed.types import Types, make_scratch, make_types, padded
from nx_motifs.runtime.memory import Budget
from nx_motifs.runtime.workers import Control

_LISTED_AT_ONCE = 1 << 16
_STEPS_PER_PART = 300_000
_MOST_PARTS = 256
_MOST_CYCLE_BYTES = 2 << 30  # This bounds the tables of all threads together.
_WORTH_A_CLUSTER = 1e9  # A job of fewer steps stays on the caller's threads.
BY_ROOT = By.NODE, By.EDGE
_AT_ALL = 2e5  # nanoseconds
_MOST_CELLS = 20_000_000
_MOST_STARS = 2.0**61  # Below this, no cell, and no count times `MOST_TIMES`, passes 2**63.
_EDGES_SOLVED_AT_ONCE = 1_000_000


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
    of_a_node = 32 + 4 * padded(types) * (space.k == 4 and not by_root)
    blocks = 1 if by_root else graph.n_graphs
    return sweep(
        f"{'profile' if by_root else 'census'}, k = {space.k}",
        partial(_Copies, rows, types, beyond, space, graph_of, solution, run.budget),
        int(min(max(1, steps // _STEPS_PER_PART), _MOST_PARTS)),
        run,
        held=of_a_node * graph.n_nodes + 4 * arcs + 25 * space.size() * blocks,
        local=steps < _WORTH_A_CLUSTER,
    )


def _solve(shared: tuple[Solution, Budget], listed: Array, control: Control) -> Array:
    control.check()
    return shared[0].apply(listed, shared[1])


class TypedFormulas(Engine):
    """Counts in a *space* of cells, which the links that occur in a graph fix."""

    def _space(self, graph: Prepared) -> Space:
        k, by = self.request[:2]
        by = by if by in BY_ROOT else By.GRAPH
        return graph.once((Space, k, by), lambda: Space.of(graph.network, k, by))

    def _cells(self, graph: Prepared) -> int:
        """Return the number of cells. Each component of a union has its own."""
        return self._space(graph).size() * (1 if self.request.by in BY_ROOT else graph.n_graphs)

    def refuses(self, graph: Prepared) -> str | None:
        """Refuse other sizes, too many types, and sums that could wrap."""
        k, by = self.request[:2]
        if k not in (3, 4) or by is By.PAIR:
            return "there are no such formulas"
        if self._cells(graph) > _MOST_CELLS:
            return "there are too many types"
        return "a sum could wrap" if graph.has_more_stars(k - 1, _MOST_STARS) else None

    def costs(self, graph: Prepared, control: Control) -> Iterator[float]:
        """Predict from the edges, and then from the scans and the cells."""
        yield _AT_ALL + 55 * graph.n_edges
        space = self._space(graph)
        size = space.size()
        arc_types = len(space.links) * space.node_colors
        apex_types = arc_types * len(space.links)
        steps = scan_steps(graph, space)
        of_a_step = 14 + apex_types / 4
        if space.k == 4 and space.by is By.GRAPH:  # In a large graph, few paths close a cycle.
            of_a_step *= np.interp(graph.n_nodes, (10_000, 100_000), (1, 0.25))
        cost = _AT_ALL + steps * of_a_step + self._cells(graph)
        cost += graph.n_edges * (40 + 3 * arc_types ** (space.k - 2))
        if space.by in BY_ROOT:
            roots = graph.n_nodes if space.by is By.NODE else graph.n_edges
            cost += roots * size / space.blocks() / 30
            cost += graph.n_edges * arc_types * apex_types * (space.k == 4)
        if size > FEW_CELLS:
            cost += 3e6 + 9 * size + min(size, steps / 10) * (1800 if space.by in BY_ROOT else 300)
        yield cost

    def company(self, graph: Prepared) -> int:
        """Ask for enough to make a union, or for far more if their terms must be derived."""
        return A_UNIONS_EDGES if self._space(graph).size() <= FEW_CELLS else _EDGES_SOLVED_AT_ONCE

    def totals(self, graphs: Sequence[Prepared], run: Run) -> list[Totals]:
        """Count graph by graph. Those of one space share the work of solving."""
        found = []
        for space, alike in groupby(graphs, self._space):
            pieces = [joined(count_copies(graph, space, run.afresh())) for graph in alike]
            for owner, piece in enumerate(pieces):
                piece["owner"] = owner
            solution = Solution.of(space, False, pieces, run.budget)
            solved = solution.apply(joined(pieces), run.budget.unused())
            codes = solution.codes
            counts = np.zeros((len(pieces), len(codes)), np.int64)
            counts[solved["owner"], solved["key"]] = solved["amount"]
            patterns = Patterns(space.k, graphs[0].palette, codes, canonical=True)
            found.append(Totals(patterns, counts))
        return found

    def credits(self, graph: Prepared, run: Run) -> Credits:
        """Count by node, by edge or by component."""
        k, by, orbits = self.request[:3]
        space = self._space(graph)
        if space.size() <= FEW_CELLS:
            solution = Solution.of(space, orbits, [], run.budget)
            solved = count_copies(graph, space, run, solution)
        else:
            pieces = count_copies(graph, space, run)
            solution = Solution.of(space, orbits, pieces, run.budget)
            solved = list(run.runner.map(_solve, (solution, run.budget), pieces, local=True))
        owners, columns, amounts = in_order(solved)
        rows, number = graph.rows()
        owners = pair_numbers(rows)[owners].astype(np.int32) if by is By.EDGE else owners
        triples = owners, columns, amounts
        patterns = Patterns(k, graph.palette, solution.codes, canonical=True)
        if by is By.COMPONENT:
            return credits_by_row(patterns, triples, graph.n_graphs, by)
        return credits_of_graph(patterns, triples, graph.network, rows, number, by)

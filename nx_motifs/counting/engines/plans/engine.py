"""The engine that runs a plan."""

from collections.abc import Iterator, Sequence
from functools import partial

import numpy as np

from nx_motifs.base.arrays import Array
from nx_motifs.core.patterns import Patterns
from nx_motifs.counting.counts import By, Credits, Dense, Totals, credits_of_graph
from nx_motifs.counting.engines.cliques import sampled_cliques, triangle_lists
from nx_motifs.counting.engines.interface import Engine, Prepared, Run, Sweep
from nx_motifs.counting.engines.plans.plan import PLANNED_SIZES, load_plan, plan_path
from nx_motifs.counting.engines.plans.program import Pass, Program
from nx_motifs.kernels.formulas import programs as code
from nx_motifs.kernels.formulas.wedges import ArcTriangles
from nx_motifs.kernels.graph import Graph, pair_numbers
from nx_motifs.runtime.workers import Control

_MOST_STARS = 2.0**62  # No shape has more homomorphisms.
_TIMES_TOTALS = {By.GRAPH: 1, By.NODE: 2.5, By.EDGE: 5}  # what counting by each costs
_NS_PER_ARC = {By.GRAPH: 0, By.NODE: 20_000, By.EDGE: 40_000}  # to solve for the rows' counts
_TIMES_ON_CLIQUES = {By.GRAPH: 1, By.NODE: 2, By.EDGE: 3}
_PATHS_PER_PART = 2000  # The work is measured in paths of two steps.
_MOST_PARTS = 1024
_WORTH_A_CLUSTER = 700  # A job of fewer parts stays on the caller's threads.


def _start(
    graph: Graph,
    triangles: ArcTriangles,
    body: tuple[Array, Array],
    known: Array,
    filled: int,
    cells: int,
    lists: int,
) -> Sweep:
    """Begin a pass that finds the first cells `known`, and fills the next ones up to `filled`."""
    machine = code.Machine(
        *body,
        cells=np.zeros(cells, np.int64),
        lists=np.empty((lists, len(graph.colors) + 1), np.uint32),
        lengths=np.zeros(lists, np.int64),
        arcs=np.arange(len(graph.targets), dtype=np.uint32),
        loops=np.zeros(code.MOST_LOOPS, np.int64),
        counter=np.zeros(1, np.int64),
    )
    machine.cells[: len(known)] = known
    result = machine.cells[len(known) : filled]
    return Sweep(code.run_program, graph, triangles, machine, result=result)


def _add(sums: Array, part: Array) -> None:
    sums += part


def _with_cells(one_pass: Pass, starts: Array) -> tuple[Array, Array]:
    """Return a pass's instructions and factors, given the first cell of each place."""
    instructions = one_pass.instructions.copy()
    instructions["target"] = starts[instructions["target"]]
    are_places = instructions["source"] != code.LISTED
    instructions["operand"][are_places] = starts[instructions["operand"][are_places]]
    return instructions, starts[one_pass.factors.view(np.int64)].view(code.FACTOR)


def _homomorphisms(prepared: Prepared, program: Program, run: Run) -> list[Array]:
    """Return each of a program's results."""
    graph, _ = prepared.rows()
    n = len(graph.colors)
    arcs = len(graph.targets)
    triangles = triangle_lists(prepared, run)
    starts = np.concatenate([[0], np.array([1, n, arcs + 1])[program.sizes].cumsum()])
    cells = int(starts[-1])
    held = 8 * cells + 4 * (n + 1) * program.lists + 4 * arcs
    run.budget.take(16 * int(starts[program.passes[-1].fills[1]]))
    lasting = np.zeros(starts[program.passes[-1].fills[1]], np.int64)
    lasting[code.MOST_LOOPS : code.MOST_LOOPS + arcs + 1] = np.arange(arcs + 1)
    most_parts = int(min(prepared.stars(2) // _PATHS_PER_PART, _MOST_PARTS))
    longest = max(len(one_pass.instructions) for one_pass in program.passes)
    for number, one_pass in enumerate(program.passes, 1):
        parts = max(1, most_parts * len(one_pass.instructions) // longest)
        known, filled = starts[one_pass.fills]
        body = _with_cells(one_pass, starts)
        start = partial(
            _start, graph, triangles, body, lasting[:known], filled, cells, program.lists
        )
        run.runner.begin(f"formulas, pass {number} of {len(program.passes)}", parts)
        merge = partial(_add, lasting[known:filled])
        run.share(start, parts, merge, held=held, local=parts < _WORTH_A_CLUSTER)
    return [lasting[starts[place] : starts[place + 1]] for place in program.results]


class Plans(Engine):
    """Runs the stored plan for a size."""

    def refuses(self, graph: Prepared) -> str | None:
        """Refuse types, what no plan is stored for, and numbers that could wrap."""
        k, by = self.request[:2]
        if graph.palette.typed or k not in PLANNED_SIZES.get(by, ()):
            return "there is no such plan"
        return "a sum could wrap" if graph.has_more_stars(k - 1, _MOST_STARS) else None

    def costs(self, graph: Prepared, control: Control) -> Iterator[float]:
        """Predict from the degrees, by a fit to twenty networks, and then from the cliques too."""
        by = self.request.by
        arcs = 2 * graph.n_edges
        yield (cost := 1.3e6 + 900 * arcs)
        cost += 1000 * graph.stars(2) + 6.5 * graph.stars(3)
        yield (cost := _TIMES_TOTALS[by] * cost + _NS_PER_ARC[by] * arcs)
        # A plan meets a clique in every order, and the walk in one.
        triangles, _, fives = sampled_cliques(graph.rows()[0], 5)
        on_cliques = graph.n_edges * (900 * (triangles**2).mean() + 250 * fives.mean())
        yield cost + _TIMES_ON_CLIQUES[by] * on_cliques

    def _census(self, graph: Prepared, run: Run) -> Totals:
        program, equations = load_plan(plan_path(self.request.k, By.GRAPH))
        homomorphisms = np.concatenate(_homomorphisms(graph, program, run))
        # Sums may wrap on the way. The last is a number of maps, which is known to fit.
        counts = equations.weights @ homomorphisms // equations.symmetries
        codes = equations.codes[equations.columns]
        return Totals(Patterns(self.request.k, graph.palette, codes), counts[None])

    def totals(self, graphs: Sequence[Prepared], run: Run) -> list[Totals]:
        """Count each graph in turn."""
        return [self._census(graph, run.afresh()) for graph in graphs]

    def credits(self, graph: Prepared, run: Run) -> Credits:
        """Count by node or by edge."""
        from scipy.sparse import csr_array

        k, by, orbits = self.request[:3]
        program, equations = load_plan(plan_path(k, by))
        rows, number = graph.rows()
        n_rows = graph.n_nodes if by is By.NODE else graph.n_edges
        run.budget.take(64 * n_rows * len(equations.columns))
        homomorphisms = _homomorphisms(graph, program, run)
        if by is By.EDGE:
            cells = 1 + pair_numbers(rows).argsort().reshape(-1, 2)  # of each edge's two arcs
            homomorphisms = [table[cells[:, 0]] + table[cells[:, 1]] for table in homomorphisms]
        counts = (csr_array(equations.weights) @ np.array(homomorphisms)).T // equations.symmetries
        columns = equations.columns if orbits else equations.columns // k**by.roots
        patterns = Patterns(k, graph.palette, equations.codes)
        return credits_of_graph(
            patterns, Dense(counts, 0, columns), graph.network, rows, number, by
        )

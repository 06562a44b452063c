"""Totals and credits by running a plan."""

from collections.abc import Iterable, Iterator
from functools import partial
from typing import NamedTuple

import numpy as np

from nx_motifs.core.network import Network
from nx_motifs.core.patterns import Patterns
from nx_motifs.counting.engines.formulas.statistics import count_cliques, triangle_lists, visit
from nx_motifs.counting.engines.plans.plan import load_plan, plan_path
from nx_motifs.counting.engines.plans.program import Pass, Program
from nx_motifs.counting.findings import By, Counts, Credits, credits_of_graph
from nx_motifs.kernels.formulas import programs as code
from nx_motifs.kernels.formulas.wedges import Triangles
from nx_motifs.kernels.graph import Graph, build_graph, degrees, pair_numbers
from nx_motifs.kernels.layout import Array
from nx_motifs.runtime.control import Control
from nx_motifs.runtime.memory import Budget
from nx_motifs.runtime.runner import Runner

_BY_NODE = 2.5  # times the cost of totals
_FIVES = 0.15  # times the cost of totals at k = 6
_PATHS_PER_PART = 2000  # of two steps
_MOST_PARTS = 1024
_WORTH_A_CLUSTER = 700  # parts


class _Job(NamedTuple):
    """One pass, with cells in the place of places."""

    graph: Graph
    triangles: Triangles
    instructions: Array
    factors: Array
    known: Array  # the first cells, which earlier passes have filled
    filled: int  # the end of the cells that this one fills
    cells: int
    lists: int
    parts: int
    budget: Budget


def plan_cost(network: Network, k: int, by: By) -> float:
    """Predict the nanoseconds from the degrees, by a fit to twenty networks at k = 6."""
    degree = network.degrees().astype(float)
    if (degree ** (k - 1)).sum() >= 2.0**62:  # No shape has more homomorphisms than the star.
        return np.inf
    totals = 1.3e6 + 900 * degree.sum() + 1000 * (degree**2).sum()
    if k == 5:
        return _FIVES * (totals + 20_000 * degree.sum())
    totals += 6.5 * (degree**3).sum()
    return totals if by is By.GRAPH else (_BY_NODE * totals + 20_000 * degree.sum()) * by


def cost_of_cliques(network: Network, k: int, by: By) -> float:
    """Predict what dense parts add. A plan meets a clique in every order, and the walk in one."""
    graph, _ = build_graph(network.edges, network.palette.layout(2).reverse)
    found = count_cliques(graph, k - 1, False, Runner(1, False), Budget())
    triangles = found.triangles.astype(float)
    cliques = found.fives if k == 6 else found.fours
    cost = 900 * (triangles @ triangles) + 250 * cliques.sum(dtype=float)
    return cost * (_FIVES if k == 5 else 1 + by)


def _run_parts(job: _Job, parts: Iterable[int], control: Control) -> Iterator[Array]:
    graph = job.graph
    n = len(graph.colors)
    held = 8 * job.cells + 4 * (n + 1) * job.lists + 4 * len(graph.targets)
    job.budget.take(held)
    machine = code.Machine(
        job.instructions,
        job.factors,
        cells=np.zeros(job.cells, np.int64),
        lists=np.empty((job.lists, n + 1), np.uint32),
        lengths=np.zeros(job.lists, np.int64),
        arcs=np.arange(len(graph.targets), dtype=np.uint32),
        loops=np.zeros(code.MOST_LOOPS, np.int64),
        counter=np.zeros(1, np.int64),
    )
    machine.cells[: len(job.known)] = job.known
    for part in parts:
        visit(code.run_program, graph, (job.triangles, machine), part, job.parts, control)
    yield machine.cells[len(job.known) : job.filled]
    job.budget.take(-held)


def _add(sums: Array, part: Array) -> None:
    sums += part


def _with_cells(one_pass: Pass, starts: Array) -> tuple[Array, Array]:
    """Return a pass's instructions and factors, given the first cell of each place."""
    instructions = one_pass.instructions.copy()
    instructions["target"] = starts[instructions["target"]]
    are_places = instructions["source"] != code.LISTED
    instructions["operand"][are_places] = starts[instructions["operand"][are_places]]
    return instructions, starts[one_pass.factors.view(np.int64)].view(code.FACTOR)


def _homomorphisms(graph: Graph, program: Program, runner: Runner, budget: Budget) -> list[Array]:
    """Return each of a program's results."""
    n = len(graph.colors)
    arcs = len(graph.targets)
    triangles = triangle_lists(graph, runner, budget)
    starts = np.concatenate([[0], np.array([1, n, arcs + 1])[program.sizes].cumsum()])
    budget.take(16 * int(starts[program.passes[-1].fills[1]]))
    lasting = np.zeros(starts[program.passes[-1].fills[1]], np.int64)
    lasting[code.MOST_LOOPS : code.MOST_LOOPS + arcs + 1] = np.arange(arcs + 1)
    degree = degrees(graph)
    most_parts = int(min(degree @ degree // _PATHS_PER_PART, _MOST_PARTS))
    longest = max(len(one_pass.instructions) for one_pass in program.passes)
    for number, one_pass in enumerate(program.passes, 1):
        parts = max(1, most_parts * len(one_pass.instructions) // longest)
        known, filled = starts[one_pass.fills]
        sizes = int(filled), int(starts[-1]), program.lists, parts
        job = _Job(
            graph, triangles, *_with_cells(one_pass, starts), lasting[:known], *sizes, budget
        )
        runner.begin(f"formulas, pass {number} of {len(program.passes)}", parts)
        merge = partial(_add, lasting[known:filled])
        runner.share(_run_parts, job, parts, merge, local=parts < _WORTH_A_CLUSTER)
    return [lasting[starts[place] : starts[place + 1]] for place in program.results]


def count_by_plan(network: Network, k: int, runner: Runner, budget: Budget) -> Counts:
    """Return the patterns that occur, and their counts."""
    program, equations = load_plan(plan_path(k, By.GRAPH))
    graph, _ = build_graph(network.edges, network.palette.layout(k).reverse)
    homomorphisms = np.concatenate(_homomorphisms(graph, program, runner, budget))
    # Sums may wrap on the way. The last is a number of maps, which is known to fit.
    counts = equations.weights @ homomorphisms // equations.symmetries
    codes = equations.codes[equations.columns[counts > 0]]
    return Counts(Patterns(k, network.palette, codes), counts[counts > 0])


def credits_by_plan(
    network: Network, k: int, by: By, orbits: bool, runner: Runner, budget: Budget
) -> Credits:
    """Count by node or by edge."""
    from scipy.sparse import csr_array

    program, equations = load_plan(plan_path(k, by))
    graph, number = build_graph(network.edges, network.palette.layout(k).reverse)
    n_rows = len(number) if by is By.NODE else len(network.edges.links)
    budget.take(64 * n_rows * len(equations.columns))
    homomorphisms = _homomorphisms(graph, program, runner, budget)
    if by is By.EDGE:
        cells = 1 + pair_numbers(graph).argsort().reshape(-1, 2)  # of each edge's two arcs
        homomorphisms = [table[cells[:, 0]] + table[cells[:, 1]] for table in homomorphisms]
    counts = (csr_array(equations.weights) @ np.array(homomorphisms)).T // equations.symmetries
    rows, which = np.nonzero(counts)
    columns = equations.columns if orbits else equations.columns // k**by
    triples = rows, columns[which], counts[rows, which]
    patterns = Patterns(k, network.palette, equations.codes)
    return credits_of_graph(patterns, triples, network, graph, number, by)

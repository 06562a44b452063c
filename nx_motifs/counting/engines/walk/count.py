"""The exact census by walking the graph."""

from collections.abc import Iterable, Iterator
from contextlib import suppress
from functools import partial
from typing import NamedTuple

import numpy as np

from nx_motifs.core.network import Network
from nx_motifs.core.patterns import Patterns
from nx_motifs.counting.engines.walk.classify import classify, codes_of_sets
from nx_motifs.counting.engines.walk.drawing import NS_PER_STEP, steps_of_walk
from nx_motifs.counting.engines.walk.merging import Sums
from nx_motifs.counting.engines.walk.pairs import PairTables
from nx_motifs.counting.engines.walk.plan import Plan, plan_walk
from nx_motifs.counting.engines.walk.tables import Found, Tables
from nx_motifs.counting.engines.walk.triples import (
    TripleTables,
    Unfit,
    find_triangles,
    suits_triples,
)
from nx_motifs.counting.findings import Counts
from nx_motifs.kernels.graph import Graph, build_graph, linked_pairs
from nx_motifs.kernels.layout import Array, Layout
from nx_motifs.kernels.table import filled
from nx_motifs.kernels.walk.esu import make_walk
from nx_motifs.kernels.walk.triangles import Triangles
from nx_motifs.runtime.control import Control
from nx_motifs.runtime.memory import Budget
from nx_motifs.runtime.runner import Runner


class Job(NamedTuple):
    """What every worker of a walk needs."""

    graph: Graph
    layout: Layout
    plan: Plan
    budget: Budget
    workers: int
    triangles: Triangles | None  # if three nodes are tallied, and not two


def make_job(
    graph: Graph, layout: Layout, runner: Runner, budget: Budget, triangles: Triangles | None = None
) -> Job:
    """Plan a walk."""
    plan = plan_walk(graph, layout, runner.workers, runner, 2 if triangles is None else 3)
    workers = 1 if runner.remote else min(runner.workers, plan.parts)
    return Job(graph, layout, plan, budget, workers, triangles)


def begin_job(label: str, job: Job, runner: Runner) -> None:
    """Start a walk's bar and forecast."""
    tallied = 2 if job.triangles is None else 3
    steps = partial(steps_of_walk, job.graph, job.layout, tallied, Control(runner))
    runner.begin(f"{label}, k = {job.layout.k}", job.plan.parts, steps, NS_PER_STEP)


def walk_parts(job: Job, tables: Tables, parts: Iterable[int], control: Control) -> Iterator[Found]:
    """Walk some parts with one set of tables."""
    for part in parts:
        yield from tables.walk(
            job.graph, make_walk(job.graph, job.layout, job.plan.share(part)), control
        )
        control.check()
    yield tables.hand_over(control)


def count_parts(job: Job, parts: Iterable[int], control: Control) -> Iterator[Found]:
    """Count the patterns of some parts."""
    setting = job.graph, job.layout, job.budget, job.workers
    tables = (
        PairTables(*setting) if job.triangles is None else TripleTables(*setting, job.triangles)
    )
    return walk_parts(job, tables, parts, control)


def _count_job(job: Job, runner: Runner) -> tuple[Array, Array]:
    sums = Sums(job.layout, job.budget)
    begin_job("census", job, runner)
    runner.share(count_parts, job, job.plan.parts, sums.add)
    return sums.result()


def _count_graph(
    graph: Graph, layout: Layout, runner: Runner, budget: Budget
) -> tuple[Array, Array]:
    suits = suits_triples(graph, layout, runner)
    if suits and (triangles := find_triangles(graph, layout, budget, runner)):
        attempt = budget.unused()
        attempt.take(triangles.corners.nbytes)
        with suppress(Unfit):
            return _count_job(make_job(graph, layout, runner, attempt, triangles), runner)
    return _count_job(make_job(graph, layout, runner, budget), runner)


def cost_by_pilot(network: Network, k: int, control: Control, tallied: int | None = None) -> float:
    """Predict the nanoseconds of a walk from a sample of its prefixes; by default, a census's."""
    layout = network.palette.layout(k)
    graph, _ = build_graph(network.edges, layout.reverse, merge=True)
    tallied = tallied or (3 if suits_triples(graph, layout, control) else 2)
    return NS_PER_STEP * steps_of_walk(graph, layout, tallied, control) if k > 2 else 0


def count_by_walking(network: Network, k: int, runner: Runner, budget: Budget) -> Counts:
    """Return the patterns that occur, and their counts."""
    layout = network.palette.layout(k)
    graph, _ = build_graph(network.edges, layout.reverse, merge=k > 2)
    if k == 2:
        table, rows = classify(layout, codes_of_sets(graph, layout, linked_pairs(graph)))
        return Counts(Patterns(k, network.palette, filled(table)), np.bincount(rows))
    codes, counts = _count_graph(graph, layout, runner, budget)
    return Counts(Patterns(k, network.palette, codes), counts)

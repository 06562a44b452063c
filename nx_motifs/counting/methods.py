"""Which method does a job. Each one's cost is predicted here, and the cheapest that fits is run.

A cost is a rough number of nanoseconds, and is infinite where a method cannot do the job. All exact
methods give the same result, so a wrong prediction loses nothing but time.
"""

from collections.abc import Callable, Iterable
from contextlib import suppress
from math import inf
from typing import NamedTuple, TypeVar

import numpy as np

from nx_motifs.core.colors import Palette
from nx_motifs.core.network import Network
from nx_motifs.core.patterns import Patterns
from nx_motifs.counting.engines.formulas import count as plain
from nx_motifs.counting.engines.formulas.credit import credits_by_formulas
from nx_motifs.counting.engines.plans import count as planned
from nx_motifs.counting.engines.plans.plan import PLANNED_SIZES
from nx_motifs.counting.engines.typed import count as typed
from nx_motifs.counting.engines.typed import fives
from nx_motifs.counting.engines.walk.count import cost_by_pilot, count_by_walking
from nx_motifs.counting.engines.walk.credit import credits_by_walking
from nx_motifs.counting.findings import By, Counts, Credits
from nx_motifs.counting.sampling.count import Sampling, estimate
from nx_motifs.counting.sampling.pool import Pool
from nx_motifs.counting.sampling.precision import refine, relative_error
from nx_motifs.kernels.graph import build_graph, degrees
from nx_motifs.kernels.layout import Array
from nx_motifs.runtime.memory import Budget
from nx_motifs.runtime.runner import Runner

_WALKING_AN_EDGE = 300  # So much the walk costs at least, and so does predicting it.
_WALKING_AT_ALL = 3e5
_WALK_BY = {By.GRAPH: 1, By.NODE: 4, By.EDGE: 20}  # times the cost of a walk for totals
_QUICK = 2.5e9  # The plain formulas need no second prediction up to this cost.
# Numbers of nodes, and how much slower than predicted any method is once they outgrow the cache.
_WAITING_FOR_MEMORY = (20_000, 300_000), (1, 3)
Result = TypeVar("Result")


class Formulas(NamedTuple):
    """One kind of formulas."""

    cost: Callable[[Network, int, By], float]
    totals: Callable[[Network, int, Runner, Budget], Counts]
    credits: Callable[[Network, int, By, bool, Runner, Budget], Credits]
    # The rest of the cost, if that is itself too costly to find for every graph.
    further_cost: Callable[[Network, int, By], float] = lambda network, k, by: 0
    setup: float = 0  # once in a process


_PLAIN = Formulas(plain.formulas_cost, plain.count_by_formulas, credits_by_formulas)
_TYPED = Formulas(typed.typed_cost, typed.count_by_types, typed.credits_by_types)
_TYPED_FIVES = _TYPED._replace(cost=fives.fives_cost, totals=fives.count_fives, setup=fives.SETUP)
_PLANNED = Formulas(
    planned.plan_cost, planned.count_by_plan, planned.credits_by_plan, planned.cost_of_cliques
)
_NONE = _PLAIN._replace(cost=lambda network, k, by: inf)


def _formulas_for(palette: Palette, k: int, by: By = By.GRAPH) -> Formulas:
    if k in (3, 4):
        return _TYPED if palette.typed or by is By.EDGE else _PLAIN
    if palette.typed:
        return _TYPED_FIVES if k == 5 else _NONE
    return _PLANNED if k in PLANNED_SIZES[by] else _PLAIN if k == 5 else _NONE


def walk_cost(network: Network, k: int, by: By = By.GRAPH) -> float:
    """Predict the walk: hubs make most of its steps, and their twin neighbours count once."""
    merged, _ = build_graph(network.edges, network.palette.layout(k).reverse, merge=True)
    steps = float((degrees(merged).astype(float) ** (k - 2)).sum())
    # The sum counts each order of a hub's neighbours, and there are more for a greater k.
    return steps * {3: 50, 4: 50, 5: 25}.get(k, 5) * _WALK_BY[by]


def _cost_if_preferred(network: Network, k: int, by: By, many: bool) -> float:
    """Predict the formulas, if they are predicted to beat the walk. If not, return infinity."""
    formulas = _formulas_for(network.palette, k, by)
    cost = formulas.cost(network, k, by) + (0 if many else formulas.setup)
    if cost == inf:
        return inf
    walking = _WALKING_AT_ALL + _WALKING_AN_EDGE * len(network.edges.links)
    if cost <= walking or (formulas is _PLAIN and cost <= _QUICK):
        return cost
    walking += walk_cost(network, k, by)
    if cost < walking:
        cost += formulas.further_cost(network, k, by)
    return cost if cost < walking else inf


def prefers_formulas(network: Network, k: int, by: By = By.GRAPH, *, many: bool = False) -> bool:
    """Tell whether formulas can do a job, or `many` like it, and are predicted to beat the walk."""
    return _cost_if_preferred(network, k, by, many) < inf


def exact_cost(network: Network, k: int, runner: Runner) -> float:
    """Predict the exact census, closely enough to weigh it against a sample."""
    cost = _cost_if_preferred(network, k, By.GRAPH, many=True)
    return cost if cost < inf else cost_by_pilot(network, k, runner)


def _as_memory_allows(
    by_formulas: Callable[[], Result], by_walking: Callable[[], Result]
) -> Result:
    with suppress(MemoryError):  # The walk is slower, but needs no tables by edge.
        return by_formulas()
    return by_walking()


def quickest(
    network: Network,
    k: int,
    by_formulas: Callable[[], Result],
    by_walking: Callable[[], Result],
    runner: Runner,
    *,
    by: By = By.GRAPH,
) -> Result:
    """Do a job by formulas if they are cheaper and fit in memory, and else by the walk."""
    if (cost := _cost_if_preferred(network, k, by, many=False)) < inf:
        runner.expect(cost * np.interp(len(network.nodes), *_WAITING_FOR_MEMORY))
        return _as_memory_allows(by_formulas, by_walking)
    return by_walking()


def count(network: Network, k: int, runner: Runner, max_memory: int | None = None) -> Counts:
    """Take the exact census."""
    formulas = _formulas_for(network.palette, k)
    return quickest(
        network,
        k,
        lambda: formulas.totals(network, k, runner, Budget(max_memory)),
        lambda: count_by_walking(network, k, runner, Budget(max_memory)),
        runner,
    )


def count_all_by_formulas(
    networks: Iterable[Network], like: Patterns, runner: Runner
) -> Iterable[tuple[Patterns, Array]]:
    """Count patterns like some. Give the patterns and their counts by graph, for runs of graphs."""
    formulas = _formulas_for(like.palette, like.k)
    if formulas is _TYPED:
        return typed.count_many(networks, like.k, runner)
    if formulas is _PLAIN:
        return [(plain.formula_patterns(like.k), plain.count_each(networks, like.k, runner))]

    def count_one(network: Network) -> tuple[Patterns, Array]:
        census = _as_memory_allows(
            lambda: formulas.totals(network, like.k, runner, Budget()),
            lambda: count_by_walking(network, like.k, runner, Budget()),
        )
        return census.patterns, census.values[None]

    return map(count_one, networks)


def exact_estimate(census: Counts) -> Counts:
    """Return an exact census in the form of an estimate."""
    return Counts(census.patterns, census.values.astype(float), np.zeros(len(census.values)))


def estimate_from_sample(network: Network, k: int, asked: Sampling, runner: Runner) -> Counts:
    """Estimate a census from a sample of some size. The whole of RAND-ESU's is the census."""
    if asked.method == "rand_esu" and asked.fraction == 1:
        return exact_estimate(count(network, k, runner))
    return estimate(network, k, asked, runner)


def estimate_to_error(network: Network, k: int, error: float, seed: int, runner: Runner) -> Counts:
    """Sample until an error is reached, unless the exact census turns out to be cheaper."""
    pool = Pool.of(network, k, seed, runner)
    if not refine(pool, relative_error(error), exact_cost(network, k, runner)):
        with suppress(OverflowError, MemoryError):
            return exact_estimate(count(network, k, runner))
        refine(pool, relative_error(error), inf)
    return pool.estimate()


def credit(
    network: Network, k: int, by: By, orbits: bool, runner: Runner, max_memory: int | None = None
) -> Credits:
    """Count by node or by edge."""
    formulas = _formulas_for(network.palette, k, by)
    return quickest(
        network,
        k,
        lambda: formulas.credits(network, k, by, orbits, runner, Budget(max_memory)),
        lambda: credits_by_walking(network, k, by, orbits, runner, Budget(max_memory)),
        runner,
        by=by,
    )

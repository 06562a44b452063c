"""Which method does a job. Each one's cost is predicted here, and the cheapest that fits is run.

A cost is a rough number of nanoseconds, and is infinite where a method cannot do the job. All exact
methods give the same result, so a wrong prediction loses nothing but time.
"""

from collections.abc import Callable, Iterable
from contextlib import suppress
from math import inf
from typing import TypeVar

from nx_motifs.core.network import Network
from nx_motifs.core.patterns import Patterns
from nx_motifs.counting.findings import Counts, Credits
from nx_motifs.counting.formulas.count import count_by_formulas, count_each, formula_patterns
from nx_motifs.counting.formulas.credit import credits_by_formulas
from nx_motifs.counting.sampling.count import Sampling, estimate
from nx_motifs.counting.sampling.rand_esu import level_sizes
from nx_motifs.counting.typed.count import count_by_types, count_many, credits_by_types, typed_cost
from nx_motifs.counting.walk.count import count_by_walking
from nx_motifs.counting.walk.credit import credits_by_walking
from nx_motifs.kernels.graph import build_graph, degrees
from nx_motifs.kernels.layout import Array
from nx_motifs.runtime.memory import Budget
from nx_motifs.runtime.runner import Runner

_WALKING_AN_EDGE = 300  # So much the walk costs at least, and so does predicting it.
_WALKING_AT_ALL = 3e5
_QUICK = 2.5e9  # Formulas for a plain graph that are this quick need no second prediction.
Result = TypeVar("Result")


def formulas_cost(network: Network, k: int, by_node: bool = False) -> float:
    """Predict the formulas: a few passes over the edges, or at k = 5 over the two-step paths."""
    if network.palette.typed:
        return typed_cost(network, k, by_node) if 3 <= k <= 4 else inf
    if not 3 <= k <= 5:
        return inf
    degree = network.degrees().astype(float)
    greatest_statistic = degree.max(initial=0) ** (k - 1)
    if greatest_statistic >= 2.0**62:
        return inf
    return 50 * float(degree @ degree if k == 5 else len(network.edges.links))


def walk_cost(network: Network, k: int, by_node: bool = False) -> float:
    """Predict the walk: hubs make most of its steps, and their twin neighbours count once."""
    merged, _ = build_graph(network.edges, network.palette.layout(k).reverse, merge=True)
    steps = float((degrees(merged).astype(float) ** (k - 2)).sum())
    return steps * (250 if by_node and network.palette.typed else 50)


def prefers_formulas(network: Network, k: int, by_node: bool = False) -> bool:
    """Tell whether formulas can do a job, and are predicted to beat the walk."""
    cost = formulas_cost(network, k, by_node)
    if cost == inf:
        return False
    least = _WALKING_AT_ALL + _WALKING_AN_EDGE * len(network.edges.links)
    if cost <= (least if network.palette.typed else max(least, _QUICK)):
        return True
    return cost < least + walk_cost(network, k, by_node)


def quickest(
    network: Network,
    k: int,
    by_formulas: Callable[[], Result],
    by_walking: Callable[[], Result],
    *,
    by_node: bool = False,
) -> Result:
    """Do a job by formulas if they are cheaper and fit in memory, and else by the walk."""
    if prefers_formulas(network, k, by_node):
        with suppress(MemoryError):  # The walk is slower, but needs no list of triangles.
            return by_formulas()
    return by_walking()


def count(network: Network, k: int, runner: Runner, max_memory: int | None = None) -> Counts:
    """Take the exact census."""
    by_formulas = count_by_types if network.palette.typed else count_by_formulas
    return quickest(
        network,
        k,
        lambda: by_formulas(network, k, runner, Budget(max_memory)),
        lambda: count_by_walking(network, k, runner, Budget(max_memory)),
    )


def count_all_by_formulas(
    networks: Iterable[Network], like: Patterns, runner: Runner
) -> Iterable[tuple[Patterns, Array]]:
    """Count patterns like some. Give the patterns and their counts by graph, for runs of graphs."""
    if like.palette.typed:
        return count_many(networks, like.k, runner)
    return [(formula_patterns(like.k), count_each(networks, like.k, runner))]


def count_or_estimate(
    network: Network, k: int, fraction: float | None, seed: int, runner: Runner
) -> Counts:
    """Take the exact census or, with a `fraction`, RAND-ESU's estimate."""
    if fraction is None:
        return count(network, k, runner)
    return estimate(network, k, Sampling("rand_esu", fraction, None, seed), runner)


def credit(
    network: Network,
    k: int,
    orbits: bool,
    runner: Runner,
    max_memory: int | None = None,
    *,
    roots_only: bool = False,
) -> Credits:
    """Count by node. Formulas ignore `roots_only`."""

    def by_walking() -> Credits:
        return credits_by_walking(network, k, orbits, runner, Budget(max_memory), roots_only)

    if roots_only and network.palette.typed:  # The walk then does little more than for totals.
        return by_walking()
    by_formulas = credits_by_types if network.palette.typed else credits_by_formulas
    return quickest(
        network,
        k,
        lambda: by_formulas(network, k, orbits, runner, Budget(max_memory)),
        by_walking,
        by_node=True,
    )


def walk_steps(network: Network, k: int, runner: Runner) -> float:
    """Estimate the candidates that the walk tallies, from a sample of it."""
    layout = network.palette.layout(k)
    merged, _ = build_graph(network.edges, layout.reverse, merge=True)
    return float(level_sizes(merged, layout, runner)[k - 1])

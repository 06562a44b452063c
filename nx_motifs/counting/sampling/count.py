"""From a request for a sample to an estimated census, or the exact one if that serves as well."""

from contextlib import suppress
from math import inf
from typing import NamedTuple

import numpy as np

from nx_motifs.base.arrays import Array
from nx_motifs.core.patterns import Patterns
from nx_motifs.counting.counts import Counts
from nx_motifs.counting.engines.counter import count
from nx_motifs.counting.engines.interface import Prepared
from nx_motifs.counting.engines.walk.workers import level_sizes
from nx_motifs.counting.sampling.pool import (
    LEAST_DRAWN,
    Estimate,
    Pool,
    Sampler,
    Size,
    as_reported,
    estimate_by,
)
from nx_motifs.counting.sampling.precision import refine, relative_error
from nx_motifs.counting.sampling.prices import price_of_census
from nx_motifs.counting.sampling.samplers import EdgeSampler, RandEsu
from nx_motifs.graphs.network import Network
from nx_motifs.kernels.graph import Graph, build_graph
from nx_motifs.kernels.layout import Layout
from nx_motifs.kernels.table import filled
from nx_motifs.runtime.runner import Runner
from nx_motifs.runtime.workers import Control

_MOST_LISTED = 2e6  # Past so many occurrences, prefixes are drawn as well.


class Sampling(NamedTuple):
    """A checked request for a sample."""

    method: str
    fraction: float | None
    n_samples: int | None
    seed: int


def _sampler(graph: Graph, layout: Layout, asked: Sampling, control: Control) -> Sampler:
    if asked.method == "edge" and asked.n_samples:
        return EdgeSampler(graph, layout, asked.n_samples, asked.seed)
    sizes = level_sizes(graph, layout, control)
    fraction = asked.fraction or min(1, (asked.n_samples or 1) / max(sizes[-1], 1))
    if asked.method == "edge":
        return EdgeSampler(graph, layout, max(1, round(fraction * sizes[-1])), asked.seed)
    return RandEsu(graph, layout, sizes, fraction, asked.seed)


def make_sampler(
    network: Network, k: int, asked: Sampling, control: Control
) -> tuple[Sampler, Array]:
    """Return a sampler, and the number that each node has in its graph."""
    layout = network.palette.layout(k)
    graph, number = build_graph(network.edges, layout.reverse)
    return _sampler(graph, layout, asked, control), number


def _with_prefixes(sampler: Sampler) -> Size | None:
    """Return the size of a sample that is too large to list, or None.

    It lists as many occurrences as the largest sample that does nothing else, so that no pattern
    comes out worse, and adds prefixes that hold the fraction which was asked.
    """
    if isinstance(sampler, EdgeSampler) or sampler.layout.k <= 4:
        return None
    prefixes, _, occurrences = sampler.sizes[-3:]
    listed = min(LEAST_DRAWN * occurrences / max(prefixes, 1), _MOST_LISTED)
    if sampler.size <= listed or not listed:
        return None
    return Size(listed, max(sampler.fraction * prefixes, LEAST_DRAWN))


def estimate(network: Network, k: int, asked: Sampling, runner: Runner) -> Counts:
    """Estimate a census."""
    sampler, _ = make_sampler(network, k, asked, runner)
    if size := _with_prefixes(sampler):
        assert isinstance(sampler, RandEsu)
        pool = Pool(network, sampler.graph, sampler.sizes, asked.seed, runner)
        pool.expect(pool.cost(size))
        pool.grow(size)
        return pool.estimate()
    runner.begin(f"sampling, k = {k}", sampler.parts, lambda: sampler.size)
    patterns, values = estimate_by(sampler, runner)
    found = Estimate(*values.T)
    stderr = as_reported(found.counts, np.sqrt(found.widened()))
    return Counts(Patterns(k, network.palette, filled(patterns)), found.counts.copy(), stderr)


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
    graph = Prepared(network)
    pool = Pool.of(graph, k, seed, runner)
    if not refine(pool, relative_error(error), price_of_census(graph, k, runner)):
        with suppress(OverflowError, MemoryError):
            return exact_estimate(count(network, k, runner))
        refine(pool, relative_error(error), inf)
    return pool.estimate()

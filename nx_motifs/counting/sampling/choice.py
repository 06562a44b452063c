"""Sampling, or the exact census where that serves as well."""

from contextlib import suppress
from math import inf

import numpy as np

from nx_motifs.core.network import Network
from nx_motifs.counting.engines.choice import count
from nx_motifs.counting.findings import Counts
from nx_motifs.counting.sampling.count import Sampling, estimate
from nx_motifs.counting.sampling.pool import Pool
from nx_motifs.counting.sampling.precision import refine, relative_error
from nx_motifs.counting.sampling.prices import price_of_census
from nx_motifs.runtime.runner import Runner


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
    if not refine(pool, relative_error(error), price_of_census(network, k, runner)):
        with suppress(OverflowError, MemoryError):
            return exact_estimate(count(network, k, runner))
        refine(pool, relative_error(error), inf)
    return pool.estimate()

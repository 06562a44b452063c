"""Estimates to a stated error, verdicts from them, and forecasts.

python benchmarks/estimates.py [coverage] [patterns] [verdicts] [large] [forecasts]
"""

import os
import tempfile
import time
import warnings
from contextlib import nullcontext
from functools import cache, partial
from unittest.mock import patch

import circuits
import networkx as nx
import numpy as np
import pandas as pd
import recent
from harness import best, load, main, row, table, timed
from joblib import Parallel, delayed

import nx_motifs
from nx_motifs.counting.sampling import count
from nx_motifs.kernels.interrupts import seconds_compiling
from nx_motifs.runtime import progress
from nx_motifs.significance import sampled

COVERED = 1e-4


@cache
def graph(name):
    return recent.graph(name) if name in recent.FILES else load(name)


@cache
def exact(name, k):
    return nx_motifs.census(graph(name), k).to_pandas()["count"]


def never_exact():
    return patch.object(count, "price_of_census", lambda *_: np.inf)


def estimates(name, k, runs, **options):
    """Return the counts and the standard errors, by run and pattern."""

    def one(seed):
        found = nx_motifs.estimate_census(graph(name), k, seed=seed, n_jobs=1, **options)
        return found.to_pandas().reindex(patterns)

    patterns = exact(name, k).index
    with never_exact():
        tables = Parallel(-1, prefer="threads")(delayed(one)(seed) for seed in range(runs))
    counts, errors = (np.array([t[column] for t in tables]) for column in ("count", "stderr"))
    return np.nan_to_num(counts), errors


def coverage():
    table(
        "Against exact counts",
        "network, k",
        "asked",
        "runs",
        "error of the commonest",
        "worst error from 1e-4 up",
        "patterns with an error",
        "covered",
        "in under 90% of runs",
    )
    for name, k, option, value, runs in [
        ("HuRI", 6, "error", 0.1, 40),
        ("collectri", 5, "error", 0.2, 30),
        ("larva", 5, "error", 0.2, 30),
        ("dip_core", 6, "error", 0.1, 100),
        ("dip_core", 6, "fraction", 0.01, 200),
        ("collectri", 5, "fraction", 1e-6, 30),
        ("larva", 5, "fraction", 1e-4, 30),
        ("HuRI", 6, "n_samples", 10**6, 30),
        ("HuRI", 6, "n_samples", 10**8, 30),
    ]:
        truth = exact(name, k).to_numpy()
        counts, errors = estimates(name, k, runs, **{option: value})
        spread = np.sqrt(((counts / truth - 1) ** 2).mean(axis=0))
        has_error = np.isfinite(errors)
        misses = abs(counts - truth) > 2 * errors
        often = has_error.mean(axis=0) >= 0.9
        row(
            f"{name} {k}",
            f"`{option}={value:g}`",
            runs,
            f"{spread[0]:.2%}",
            f"{spread[truth >= COVERED * truth.sum()].max():.1%}",
            f"{has_error.sum(axis=1).mean():,.0f} of {len(truth):,}",
            f"{1 - misses[has_error].mean():.1%}",
            f"{(misses.mean(axis=0)[often] > 0.1).sum():,} of {often.sum():,}",
        )


def within_a_tenth(runs, truth):
    """Count the patterns whose root mean square error over some runs is at most 10%."""
    counts = pd.DataFrame(runs).reindex(columns=truth.index).fillna(0)
    return int((((counts / truth - 1) ** 2).mean() <= 0.01).sum())


def patterns(runs=4):
    header = "network, k", "asked", "seconds", "patterns"
    table(f"Patterns within 10%, over {runs} runs on one core", *header)
    for name, k in ("HuRI", 7), ("collectri", 5):
        G = graph(name)
        if name == "HuRI":  # There is no exact count, so a far larger sample stands in.
            truth = nx_motifs.estimate_census(G, k, error=0.025, seed=99).to_pandas()["count"]
        else:
            truth = exact(name, k)

        def sampled_runs(runs, **asked):
            """Return the mean seconds, and each run's counts."""
            each = [
                best(lambda: nx_motifs.estimate_census(G, k, seed=seed, n_jobs=1, **asked), 1)
                for seed in range(runs)
            ]
            return np.mean([s for s, _ in each]), [one.to_pandas()["count"] for _, one in each]

        allowed, found = sampled_runs(runs, error=0.1)
        row(f"{name} {k}", "`error=0.1`", allowed, within_a_tenth(found, truth))
        for method, n in ("edge", 5e5), ("rand_esu", 2e9):
            for _ in range(2):  # The sample is scaled until it takes about the same time.
                n *= allowed / sampled_runs(1, method=method, n_samples=int(n))[0]
            seconds, found = sampled_runs(runs, method=method, n_samples=int(n))
            row(
                f"{name} {k}",
                f'`method="{method}"` and `n_samples`',
                seconds,
                within_a_tenth(found, truth),
            )


def verdicts_of(G, k, seed, error=None):
    with never_exact(sampled) if error else nullcontext():
        return nx_motifs.motif_zscores(G, k, n_random=100, seed=seed, error=error).summary()


def verdicts(null_graphs=4):
    table(
        "Sampled verdicts beside exact ones: error=0.1, 100 random graphs",
        "network, k",
        "patterns from 1e-4 up",
        "with a verdict",
        "the same",
        f"motifs in {null_graphs} null graphs, exact",
        "sampled",
    )
    for name, k in ("larva", 4), ("HuRI", 5):
        G = graph(name)
        theirs, ours = verdicts_of(G, k, 1), verdicts_of(G, k, 1, 0.1)
        covered = theirs[theirs["count"] >= COVERED * theirs["count"].sum()]["verdict"]
        same = (ours["verdict"].reindex(covered.index) == covered).mean()
        nulls = list(nx_motifs.random_graphs(G, null_graphs, swaps_per_edge=10, seed=2))
        motifs = (
            sum((verdicts_of(H, k, 3, error)["verdict"] == "motif").sum() for H in nulls)
            for error in (None, 0.1)
        )
        row(f"{name} {k}", len(covered), (covered != "").sum(), f"{same:.1%}", *motifs)


def large():
    table("z-scores with error=0.1 and 100 random graphs", "network, k", "seconds")
    nx_motifs.motif_zscores(graph("y2k"), 8, n_random=2, error=0.3)
    for name, k in ("larva", 5), ("HuRI", 7):
        G = graph(name)
        seconds, _ = best(lambda: nx_motifs.motif_zscores(G, k, n_random=100, error=0.1, seed=1), 1)
        row(f"{name} {k}", seconds)


class Stop(Exception):
    pass


def first_forecast(call, finish=True):
    """Return when a call first foretold over three seconds, what it foretold, and its time.

    That time is without the compiler's.
    """
    said = []

    def say(notice, seconds):
        said.append((time.perf_counter() - began, seconds))
        if not finish:
            raise Stop

    with patch.object(progress, "LONG", 3), patch.object(progress.Notice, "_say", say):
        began, compiled = time.perf_counter(), seconds_compiling()
        try:
            call()
        except Stop:
            return *said[0], np.nan
    took = time.perf_counter() - began - (seconds_compiling() - compiled)
    return *(said[0] if said else (np.nan, np.nan)), took


def long_jobs():
    """Return by name each job's method, and what makes its call."""
    from nx_motifs import (
        MotifFeatures,
        census,
        estimate_census,
        evaluate_motifs,
        motif_zscores,
        node_zscores,
        orbit_profile,
        simplex_counts,
        subgraph_profile,
    )

    def job(method, function, name, *arguments, **options):
        made = (lambda: graph(name)) if isinstance(name, str) else name
        return method, lambda: partial(function, made(), *arguments, **options)

    def hubs():
        return nx.barabasi_albert_graph(300_000, 8, seed=1)

    def molecules():
        return [nx.connected_watts_strogatz_graph(30, 4, 0.3, seed=i) for i in range(1000)]

    def evaluation(G):
        return evaluate_motifs(G, 6, complexes=[G], n_jobs=1)

    shuffled = {"null_model": "shuffle", "node_color": "type"}
    scores = MotifFeatures((3, 4, 5), "zscore", n_random=100, seed=1).fit_transform
    return {
        "yeast 10": job("the walk, by triples", census, "yeast", 10),
        "social 11": job("the walk, by pairs", census, "social", 11),
        "y2k 7, profile": job("the walk, by node", subgraph_profile, "y2k", 7),
        "2.4 million edges 5": job("plain formulas", census, hubs, 5),
        "larva 5, one core": job("typed formulas", census, "larva", 5, n_jobs=1),
        "HuRI 6": job("a plan", census, "HuRI", 6),
        "HuRI 6, orbits": job("a plan", orbit_profile, "HuRI", 6),
        "larva, simplices to 7": job("memos", simplex_counts, "larva", max_dimension=7),
        "larva 4, z-scores": job("typed formulas", motif_zscores, "larva", 4, n_random=300),
        "y2k 6, z-scores": job("the walk", motif_zscores, "y2k", 6, n_random=100),
        "brain 4, z-scores": job("typed formulas", motif_zscores, circuits.brain, 4, n_random=20),
        "tissue 4, z-scores": job("a list", motif_zscores, circuits.tissue, 4, **shuffled),
        "HuRI 4, by node": job("plain formulas", node_zscores, "HuRI", 4, n_random=500),
        "1,000 graphs, z-scores": job("a transformer", scores, molecules),
        "HuRI 7, `error=0.03`": job("sampling", estimate_census, "HuRI", 7, error=0.03),
        "HuRI 7, `fraction=3e-5`": job("sampling", estimate_census, "HuRI", 7, fraction=3e-5),
        "y2k 6, evaluation": job("listing", evaluation, "y2k"),
    }


def forecasts():
    """Run each job in a process of its own, with an empty cache."""
    table("Forecasts", "job", "method", "said after, s", "forecast, s", "took, s", "ratio")
    for name, (method, _) in long_jobs().items():
        setup = (
            f"import sys; sys.path.insert(0, {os.path.dirname(__file__)!r})\n"
            f"import estimates; call = estimates.long_jobs()[{name!r}][1]()"
        )
        with tempfile.TemporaryDirectory() as cache, patch.dict(os.environ, NUMBA_CACHE_DIR=cache):
            after, foretold, took = timed(setup, "estimates.first_forecast(call)", 1)[2]
        row(name, method, after, foretold, took, foretold / took)
    dense = nx.gnp_random_graph(1000, 0.5, seed=1)
    after, foretold, _ = first_forecast(lambda: nx_motifs.census(dense, 12), finish=False)
    hopeless = "1,000 nodes, half of all edges, 12"
    row(hopeless, "the walk", after, progress.show_duration(foretold), "", "")


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    main(coverage=coverage, patterns=patterns, verdicts=verdicts, large=large, forecasts=forecasts)

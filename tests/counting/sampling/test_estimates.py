import random
from collections import Counter

import naive
import networkx as nx
import numpy as np
import pytest
from example_graphs import small_graphs
from hypothesis import given
from hypothesis import strategies as st

import nx_motifs
from nx_motifs.counting.sampling import samplers

HUBS = nx.barabasi_albert_graph(150, 3, seed=1)
HUBS.add_edges_from((0, leaf) for leaf in range(100, 220))
EVEN = nx.gnp_random_graph(60, 0.06, 1, directed=True)


def assert_calibrated(G, k, runs=200, most=0.985, **options):
    exact = (
        nx_motifs.census(G, k).to_pandas()["count"].iloc[:3]
    )  # those that every sample sees often
    tables = [
        nx_motifs.estimate_census(G, k, seed=s, n_jobs=1, **options).to_pandas()
        for s in range(runs)
    ]
    values, errors = (
        np.array([t[c].reindex(exact.index, fill_value=0) for t in tables])
        for c in ("count", "stderr")
    )
    assert (abs(values.mean(axis=0) - exact) < 4 * values.std(axis=0) / runs**0.5).all()
    assert 0.91 < (abs(values - exact.to_numpy()) <= 2 * errors).mean() < most


@pytest.mark.parametrize("G", [HUBS, EVEN], ids=["hubs", "even"])
@pytest.mark.parametrize(
    "options",
    [dict(fraction=0.1), dict(n_samples=2000), dict(method="edge", n_samples=2000)],
    ids=str,
)
def test_estimates_are_unbiased_and_their_errors_honest(G, options):
    assert_calibrated(G, 4, **options)


def test_so_are_those_that_add_whole_prefixes():
    assert_calibrated(HUBS, 5, runs=50, most=1.01, fraction=0.1)  # Their errors err high.


def test_a_count_from_few_sightings_has_an_infinite_error():
    sample = nx_motifs.estimate_census(EVEN, 5, fraction=0.02, seed=1)
    table = sample.to_pandas()
    sightings = table["count"] * 0.02
    assert np.isinf(table["stderr"][sightings < 10]).all()
    assert np.isfinite(table["stderr"][sightings > 60]).all()
    assert 0 < np.isinf(table["stderr"]).sum() < len(table)
    assert "too few sightings" in " ".join(repr(sample).split())
    (right_side,) = sample.plot(top=len(table)).child_axes
    labels = [text.get_text() for text in right_side.get_yticklabels()]
    assert sum("error unknown" in label for label in labels) == np.isinf(table["stderr"]).sum()


def test_more_samples_are_no_worse_where_prefixes_set_in():
    exact = nx_motifs.census(HUBS, 6)
    commonest, truth = exact.most_common(1)[0]
    last_listed = 1000 / nx_motifs.census(HUBS, 4).total

    def error(fraction):
        samples = (
            nx_motifs.estimate_census(HUBS, 6, fraction=fraction, seed=s, n_jobs=1)
            for s in range(12)
        )
        return np.mean([(sample[commonest] / truth - 1) ** 2 for sample in samples]) ** 0.5

    assert error(1.3 * last_listed) < 2 * error(0.7 * last_listed) < 0.02


def test_so_are_those_that_drop_branches_at_several_levels(monkeypatch):
    monkeypatch.setattr(samplers, "_AFFORDABLE_BRANCHES", 1000)
    assert_calibrated(HUBS, 5, fraction=0.0001)


@given(small_graphs(), st.integers(2, 6))
def test_the_whole_sample_is_the_census(G, k):
    whole = nx_motifs.estimate_census(G, k, fraction=1)
    assert whole == nx_motifs.census(G, k)
    assert not whole.to_pandas()["stderr"].any()
    assert sorted(
        tuple(sorted(s)) for s in nx_motifs.sample_subgraphs(G, k, fraction=1)
    ) == naive.occurrences(G, k)


def test_rand_esu_takes_every_occurrence_equally_often():
    G = nx.lollipop_graph(4, 3)
    seen = Counter(
        frozenset(s)
        for seed in range(600)
        for s in nx_motifs.sample_subgraphs(G, 4, fraction=0.3, seed=seed)
    )
    assert len(seen) == len(naive.occurrences(G, 4))
    assert all(abs(times - 180) < 45 for times in seen.values())


def test_edge_sampling_gives_exactly_so_many_and_skips_small_components():
    G = nx.disjoint_union_all([nx.path_graph(2)] * 20 + [nx.wheel_graph(6)])
    drawn = list(nx_motifs.sample_subgraphs(G, 4, method="edge", n_samples=500, seed=1))
    assert len(drawn) == 500
    assert {tuple(sorted(s)) for s in drawn} == set(naive.occurrences(G, 4))
    assert len(nx_motifs.estimate_census(G, 7, method="edge", fraction=0.5)) == 0


@pytest.mark.parametrize(
    ("k", "options"),
    [(4, dict(fraction=0.5)), (6, dict(fraction=0.05)), (4, dict(method="edge", n_samples=70_000))],
)
def test_a_seed_fixes_the_estimate_to_the_bit(k, options):
    one, three, other = (
        nx_motifs.estimate_census(HUBS, k, seed=seed, n_jobs=jobs, **options).to_pandas()
        for seed, jobs in ((1, 1), (1, 3), (2, 1))
    )
    assert one.equals(three)
    assert not one.equals(other)


@pytest.mark.parametrize("make_seed", [int, random.Random, np.random.default_rng])
def test_every_kind_of_seed(make_seed):
    first, second = (
        list(nx_motifs.sample_subgraphs(EVEN, 4, fraction=0.1, seed=make_seed(3))) for _ in "12"
    )
    assert first == second != []


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({}, "neither"),
        (dict(fraction=0.1, n_samples=5), "both"),
        (dict(fraction=30), "0.3 is 30%"),
        (dict(fraction=float("nan")), "finite"),
        (dict(n_samples=0), "at least 1"),
        (dict(fraction=0.1, method="esu"), "'rand_esu', 'edge'"),
    ],
)
def test_bad_requests(options, message):
    for function in (nx_motifs.estimate_census, nx_motifs.sample_subgraphs):
        with pytest.raises(ValueError, match=message):
            function(EVEN, 3, **options)


@pytest.mark.parametrize(
    "sample",
    [dict(fraction=0.5), dict(fraction=1), dict(error=0.3), dict(method="edge", n_samples=20_000)],
)
def test_a_sample_keeps_to_max_memory(sample):
    G = nx.gnp_random_graph(40, 0.1, 1, directed=True)
    with pytest.raises(MemoryError, match="of max_memory"):
        nx_motifs.estimate_census(G, 6, **sample, seed=1, max_memory=10_000)
    roomy = nx_motifs.estimate_census(G, 6, **sample, seed=1, max_memory=10**9)
    assert roomy == nx_motifs.estimate_census(G, 6, **sample, seed=1)

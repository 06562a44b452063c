"""The pooled q: against Benjamini and Hochberg, and with patterns that only random graphs have."""

import tracemalloc

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from example_graphs import network
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays
from naive import pooled_q
from scipy.stats import false_discovery_control, norm

import nx_motifs
from nx_motifs import motif_zscores
from nx_motifs.counting import disjoint
from nx_motifs.counting.chosen import question
from nx_motifs.runtime import memory
from nx_motifs.significance import censuses, family, sampled
from nx_motifs.significance.fdr import Scale, graphs_needed

RANDOM = nx.gnm_random_graph(14, 30, 1, directed=True)


def q_of(own, random):
    first, second = np.split(np.asarray(random, float), [len(random) // 2])
    scale = Scale.of(first.mean(axis=0), first.var(axis=0), len(first), 1)
    return scale.q_values(own, scale.pool(second), len(random))


@pytest.mark.bounds
@given(
    arrays(
        np.int64,
        st.tuples(st.integers(3, 12), st.integers(0, 9)),
        elements=st.sampled_from([0, 0, 1, 2, 3, 7, 40, 5000]),
    )
)
def test_it_equals_its_slow_twin(counts):
    np.testing.assert_allclose(q_of(counts[0], counts[1:]), pooled_q(counts[0], counts[1:]))


def test_where_p_is_known_it_is_benjamini_and_hochbergs():
    generator = np.random.default_rng(1)
    spread = generator.uniform(10, 1000, 300)
    z = generator.normal(size=(8001, 300))
    z[0, :40] += generator.choice([-3, 3], 40)
    own, *random = 1e7 + z * spread
    theirs = false_discovery_control(2 * norm.sf(abs(z[0])))
    assert (theirs < 0.05).sum() > 10
    np.testing.assert_allclose(q_of(own, random), theirs, rtol=0.2, atol=0.005)


def test_a_lone_finding_among_many_tests_needs_no_more_graphs():
    counts = np.random.default_rng(1).poisson(5, (101, 50_000))
    counts[0, 7] = 60
    assert np.flatnonzero(q_of(counts[0], counts[1:]) < 0.05).tolist() == [7]


@pytest.mark.parametrize("rate", [0.5, 0.1, 0.05, 0.03, 0.01])
def test_the_fewest_graphs_that_can_meet_a_rate(rate):
    n = graphs_needed(rate)
    fewer, enough = (q_of(np.array([99]), np.ones((size, 1)))[0] for size in (n - 1, n))
    assert enough < rate <= fewer


def test_the_largest_counts_get_a_score():
    random = np.array([[2.0**63, 0, 2.0**62]] * 100)
    assert (q_of(np.array([0, 2.0**63, 2.0**62]), random) < 0.05).tolist() == [True, True, False]


def test_a_random_graph_has_no_motif_though_hundreds_pass_the_papers_rule():
    scores = motif_zscores(RANDOM, 6, seed=0)
    assert set(scores.summary().verdict) == {""}
    assert len(scores.motifs(z=2, p=0.01, fdr=None, strict=False)) > 300
    assert nx_motifs.nemo_profile(RANDOM, 5, n_random=100, seed=0).columns == []


def test_past_its_memory_the_family_errs_on_the_safe_side_whatever_the_threads(monkeypatch):
    def q(n_jobs):
        table = motif_zscores(network("social"), 5, n_random=100, seed=1, n_jobs=n_jobs).summary()
        return table.q.sort_index()

    whole = q(1)
    monkeypatch.setattr(family, "_LEAST_KEPT", 0)
    monkeypatch.setattr(family, "_KEPT_BY_ROW", 0.7)
    monkeypatch.setattr(censuses, "_WAITING_CELLS", 500)
    cut = q(1)
    assert cut.equals(q(3)) and not cut.equals(whole)
    assert (cut >= 0.99 * whole).all()
    assert (cut < 0.05).sum() >= 0.5 * (whole < 0.05).sum() > 10


@pytest.mark.parametrize(("shape", "is_listed"), [("paw", 0), ("cycle5", 0), ("cycle5", 1)])
def test_colourings_that_only_random_graphs_have_are_pooled(shape, is_listed, monkeypatch):
    monkeypatch.setattr(question, "price_of_census", lambda *_: np.inf if is_listed else 0)
    G = nx.karate_club_graph()
    nx.set_node_attributes(G, {node: node % 7 for node in G}, "kind")
    query = nx_motifs.Query("a -- b", where={("a", "b"): {"weight": {4, 5}}})
    options = dict(node_color="kind", null_model="shuffle", seed=1)
    table = motif_zscores(G, motifs=[query, shape], n_random=30, **options).summary()
    graphs = [G, *nx_motifs.random_graphs(G, 30, **options)]
    each = [nx_motifs.census(H, motifs=shape, node_color="kind").to_dict() for H in graphs]
    counts = pd.DataFrame(each).fillna(0).assign(**{query.name: table["count"].iloc[0]})
    is_row = counts.columns.isin(table.index)
    assert len(table) == is_row.sum() < len(is_row) / 3
    table = table.loc[counts.columns[is_row]]
    own, *random = counts.to_numpy()
    np.testing.assert_allclose(table.expected, np.mean(random, axis=0)[is_row])
    np.testing.assert_allclose(table.q, np.maximum(pooled_q(own, random, is_row), table.p))


@pytest.mark.parametrize("test", [motif_zscores, nx_motifs.node_zscores])
@pytest.mark.parametrize("null_model", [None, "erdos_renyi", "own"])
def test_such_colourings_are_counted_in_their_colours_beside_a_condition_on_edges(test, null_model):
    def turned(G, seed):
        return (
            G.reverse() if seed % 2 else nx.relabel_nodes(G, dict(zip(G, [*G][::-1], strict=True)))
        )

    G = nx.gnm_random_graph(25, 120, 1, directed=True)
    nx.set_node_attributes(G, {node: node % 4 for node in G}, "kind")
    for u, v, data in G.edges(data=True):
        data.update(sign="+-?"[(u + v) % 3], is_repressing=(u + v) % 3 == 1)
    options = dict(node_color="kind", edge_color="sign", n_random=20, seed=1)
    options["null_model"] = turned if null_model == "own" else null_model
    query = nx_motifs.Query("a -> b", where={("a", "b"): {"is_repressing": True}})
    alone, beside = (test(G, motifs=motifs, **options) for motifs in (["ffl"], ["ffl", query]))
    if test is motif_zscores:
        alone, beside = alone.summary(), beside.summary()
    beside = beside[beside.get("motif", beside.index) != query.name]
    assert alone["count"].sum() == beside["count"].sum() > 50
    assert alone.expected.sum() == pytest.approx(beside.expected.sum(), rel=0.2)


@pytest.mark.parametrize(
    ("name", "k", "by_z_scores"), [("ecoli_transcription", 5, 34), ("social", 5, 34)]
)
def test_a_thousand_graphs_find_what_a_plainer_score_does(name, k, by_z_scores):
    table = motif_zscores(network(name), k, seed=1).summary()
    assert len(table.query("count > 0 and q < 0.05")) >= 0.9 * by_z_scores


def test_a_run_stays_within_max_memory_and_gives_the_same_table():
    G, options = network("social"), dict(n_random=100, seed=1)
    expected = motif_zscores(G, 6, **options).summary()
    tracemalloc.start()
    try:
        scores = motif_zscores(G, 6, max_memory=80_000_000, **options, n_jobs=2)
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert scores.summary().equals(expected) and peak < 80_000_000
    for call in motif_zscores, nx_motifs.node_zscores, nx_motifs.nemo_profile:
        with pytest.raises(MemoryError, match="smaller k"):
            call(G, 6, max_memory=3_000_000, **options)


def test_no_verdict_depends_on_free_memory(monkeypatch):
    def table():
        return motif_zscores(network("social"), 5, n_random=100, seed=1).summary()

    expected, outcomes = table(), set()
    monkeypatch.setattr(memory, "_ALWAYS_THERE", 0)
    for free in 2 ** np.arange(17, 28):
        monkeypatch.setattr(memory, "available_memory", lambda free=free: int(free))
        try:
            outcomes.add(table().equals(expected))
        except MemoryError:
            outcomes.add("refused")
    assert outcomes == {True, "refused"}


def test_a_step_that_lacks_memory_is_not_replaced_by_another(monkeypatch):
    def lacking(*arguments):
        raise MemoryError("no room")

    monkeypatch.setattr(disjoint, "credit", lacking)
    with pytest.raises(MemoryError):  # at once, and not after the random graphs
        motif_zscores(network("social"), 5, n_random=10**7)
    monkeypatch.setattr(sampled, "count", lacking)
    with pytest.raises(MemoryError):
        motif_zscores(nx.karate_club_graph(), 4, error=0.1)

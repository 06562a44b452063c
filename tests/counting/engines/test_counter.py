"""Choosing an engine: for each graph, without a surprise in time or memory."""

from math import comb

import networkx as nx
import numpy as np
import pytest
from agreement import assert_formulas_equal_the_walk, chosen, refusal, using
from example_graphs import network

import nx_motifs
from nx_motifs.counting.counts import By
from nx_motifs.counting.engines import cliques, counter
from nx_motifs.counting.engines.counter import Series
from nx_motifs.counting.engines.formulas.engine import PlainFormulas
from nx_motifs.counting.engines.interface import Prepared, Request
from nx_motifs.counting.engines.plans.engine import Plans
from nx_motifs.counting.engines.typed.engine import TypedFormulas
from nx_motifs.counting.engines.typed.fives import TypedFives
from nx_motifs.counting.engines.walk.engine import WalkByPairs, WalkByTriples
from nx_motifs.counting.sampling.prices import price_of_census
from nx_motifs.graphs.network import Network, as_network, plain_network
from nx_motifs.graphs.palette import Palette
from nx_motifs.runtime.runner import Runner


class Watchful(Runner):
    """Counts how often it is asked. A kernel pauses for that after every few million steps."""

    pauses = 0

    def check(self):
        self.pauses += 1


def test_a_random_graph_goes_to_another_engine_if_that_of_the_graph_cannot_take_it():
    """Rewiring makes mutual edges, and so the 12 kinds of link become 48."""
    G = nx.DiGraph(list(nx.gnm_random_graph(60, 700, 1).edges))
    nx.set_edge_attributes(G, {edge: i % 6 for i, edge in enumerate(G.edges)}, "color")
    options = dict(null_model="degree", edge_color="color", seed=1)
    (R,) = nx_motifs.random_graphs(G, 1, **options)
    assert not refusal(TypedFormulas, as_network(G, None, "color"), 4)
    assert refusal(TypedFormulas, as_network(R, None, "color"), 4) == "there are too many types"
    with using(TypedFormulas) as served:
        scores = nx_motifs.motif_zscores(G, 4, n_random=2, **options)
    assert not any(request.many for request in served)
    with using(WalkByPairs):
        assert scores == nx_motifs.motif_zscores(G, 4, n_random=2, **options)


def test_each_graph_of_a_series_is_asked_about_even_if_it_is_like_the_last():
    G = as_network(nx.gnm_random_graph(600, 40_000, 1))
    palette = Palette(True, None, tuple(range(6)))
    links = np.random.default_rng(1).integers(1, 49, 40_000).astype(np.uint16)
    few, many = (Network(G.nodes, G.edges._replace(links=x), palette) for x in (links**0, links))
    series = counter.Counter(Request(4, many=True))
    engines = [series.first_choice(Prepared(R), Runner(1)).engine for R in (few, many)]
    assert [engine.is_a_walk for engine in engines] == [False, True]


def test_a_series_falls_back_where_the_memory_is_short():
    G = as_network(nx.gnp_random_graph(60, 0.4, 1))
    with pytest.raises(MemoryError), using(PlainFormulas):
        list(Series(5, 1).count([G] * 2, Runner(1, max_memory=300_000)))
    found = list(Series(5, 1).count([G] * 2, Runner(1, max_memory=300_000)))
    sums = np.concatenate([totals.sums() for totals in found])
    assert sums.tolist() == [nx_motifs.census(G, 5).total] * 2


def test_the_verdicts_on_a_connectome_do_not_depend_on_the_engine():
    tables = []
    for engine in TypedFives, WalkByTriples:
        with using(engine):
            tables.append(nx_motifs.motif_zscores(network("celegans"), 5, n_random=100, seed=1))
    assert tables[0].summary().equals(tables[1].summary())
    assert (tables[0].summary()["verdict"] == "motif").sum() > 1200


@pytest.mark.parametrize("factor", [1e-6, 1e6])
def test_no_estimate_or_verdict_depends_on_what_the_engines_predict(factor, monkeypatch):
    def results():
        return [
            nx_motifs.estimate_census(network("dip_core"), 7, error=0.3, seed=1).to_pandas(),
            nx_motifs.estimate_census(network("dip_core"), 5, error=0.3, seed=1).to_pandas(),
            nx_motifs.motif_zscores(network("dolphins"), 6, n_random=100, seed=1).summary(),
        ]

    expected = results()
    assert [table["stderr"].any() for table in expected[:2]] == [True, False]
    for engine in counter.ENGINES:
        costs = engine.costs
        monkeypatch.setattr(
            engine, "costs", lambda *args, of=costs: (factor * c for c in of(*args))
        )
    assert all(table.equals(other) for table, other in zip(results(), expected, strict=True))


def test_a_dense_graph_is_predicted_without_counting_its_cliques(monkeypatch):
    """It has 1.7e12 cliques of five nodes."""
    monkeypatch.setattr(Runner, "share", None)  # Every pass over a graph goes through that.
    linked = np.triu(np.random.default_rng(1).random((900, 900)) < 0.9, 1)
    G = as_network(linked | linked.T)
    assert price_of_census(Prepared(G), 6, Runner(1)) > 1e13
    assert chosen(G, 6) in (Plans, WalkByPairs)


@pytest.mark.parametrize(
    ("G", "tolerance"),
    [
        (nx.complete_graph(40), 1e-9),
        (nx.gnp_random_graph(90, 0.6, 1), 0.1),
        (nx.disjoint_union(nx.complete_graph(25), nx.random_regular_graph(3, 2000, 1)), 0.1),
        (nx.complete_bipartite_graph(30, 30), 0),
        (nx.empty_graph(3), 0),
    ],
)
def test_sampled_cliques_are_near_the_counted_ones(G, tolerance):
    rows, _ = Prepared(as_network(G)).rows()
    found = cliques.sampled_cliques(rows, 5).mean(axis=1) * len(rows.targets) / [6, 24, 120]
    counted = [nx_motifs.census(G, k)[nx.complete_graph(k)] for k in (3, 4, 5)]
    assert found == pytest.approx(counted, rel=tolerance)


def with_a_hub(leaves, directed):
    """The leaves have edges of their own, so that they are no twins."""
    G = nx.gnm_random_graph(leaves, leaves, 1, directed)
    G.add_edges_from((leaves, leaf) for leaf in range(leaves))
    return as_network(G)


@pytest.mark.parametrize("directed", [False, True])
@pytest.mark.parametrize("by", [By.NODE, By.EDGE])
def test_no_leaf_scans_the_row_of_its_hub(directed, by):
    """That would take 1.6e9 steps, and 400 pauses or more."""
    graph = Prepared(with_a_hub(40_000, directed))
    counter.credit(graph, Request(4, by, orbits=True), runner := Watchful(1))
    assert 0 < runner.pauses < 150


@pytest.mark.bounds
@pytest.mark.parametrize("directed", [False, True])
def test_profiles_around_a_hub_equal_the_walks(directed):
    engine = TypedFormulas if directed else PlainFormulas
    assert_formulas_equal_the_walk(engine, with_a_hub(400, directed), 4)


def test_counts_of_a_hub_that_nearly_wrap_are_right():
    leaves = 1_300_000
    star = plain_network(range(leaves + 1), np.zeros(leaves, int), np.arange(1, leaves + 1), True)
    with using(TypedFormulas):
        assert list(nx_motifs.census(star, 4).values()) == [comb(leaves, 3)]

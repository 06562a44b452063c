"""Every engine, on every request that it accepts, against brute force."""

from collections import Counter, defaultdict
from itertools import permutations

import naive
import networkx as nx
import numpy as np
import pytest
from agreement import using
from example_graphs import small_graphs
from hypothesis import given, settings
from hypothesis import strategies as st

import nx_motifs
from nx_motifs import Motif
from nx_motifs.core.patterns import from_motifs
from nx_motifs.counting.counts import By
from nx_motifs.counting.engines.counter import ENGINES, Series, credit, forced, union_of
from nx_motifs.counting.engines.interface import Prepared, Request
from nx_motifs.graphs.network import as_network
from nx_motifs.occurrences import adjacency
from nx_motifs.runtime.runner import Runner

# What each engine must accept of a plain undirected graph, so that none passes by refusing all.
ACCEPTED = {
    "Lookup": {By.GRAPH: [2, 3, 4, 5]},
    "PlainFormulas": {by: [2, 3, 4, 5] for by in (By.GRAPH, By.COMPONENT, By.NODE, By.EDGE)},
    "TypedFormulas": {by: [3, 4] for by in (By.GRAPH, By.COMPONENT, By.NODE, By.EDGE)},
    "TypedFives": {By.GRAPH: [5]},
    "Plans": {By.GRAPH: [6], By.NODE: [6], By.EDGE: [6]},
    "Recoloring": {},  # It needs a wiring that recurs, and has its own tests.
    "WalkByTriples": {By.GRAPH: [4, 5, 6, 7]},
    "WalkByPairs": {by: [2, 3, 4, 5, 6, 7] for by in By},
}
COLORS = st.sampled_from([(None, None)] * 3 + [("color", None), (None, "color"), ("color",) * 2])
GRAPHS = st.sampled_from([False, False, True]).flatmap(
    lambda directed: small_graphs(directed, most=6, node_colors="ab", edge_colors="+-")
)


def brute_force(G, k, colors):
    """Return the counts for each `By`, and with orbits for nodes and edges."""
    found = defaultdict(lambda: defaultdict(Counter))
    for nodes in naive.occurrences(G, k):
        motif = Motif.from_graph(G.subgraph(nodes), **colors)
        order = next(naive.matches(G, motif, nodes))
        found[By.GRAPH][None][motif] += 1
        found[By.PAIR][motif].update(permutations(nodes, 2))
        for i, orbit in enumerate(motif.orbits):
            for role in orbit:
                found[By.NODE, False][order[role]][motif] += 1
                found[By.NODE, True][order[role]][motif, i] += 1
        for i, orbit in enumerate(motif.edge_orbits):
            for u, v in orbit:
                edge = order[u], order[v]
                edge = edge if G.is_directed() else tuple(sorted(edge))
                found[By.EDGE, False][edge][motif] += 1
                found[By.EDGE, True][edge][motif, i] += 1
    return found


def as_dicts(patterns, matrix):
    return [dict(zip(patterns.take(row > 0).motifs(), row[row > 0], strict=True)) for row in matrix]


def check_totals(G, k, colors, expected):
    census = expected[By.GRAPH][None]
    assert nx_motifs.census(G, k, **colors) == census
    arrays = as_network(G, **colors)
    series = [arrays, arrays.with_edges(slice(0)), arrays]
    found = Series(k, 1).count(series, Runner(1))
    assert [row for totals in found for row in as_dicts(*totals)] == [census, {}, census]


def check_components(G, k, colors, expected):
    arrays = as_network(G, **colors)
    union = union_of([arrays, arrays.with_edges(slice(0)), arrays])
    credits = credit(union, Request(k, By.COMPONENT), Runner(1))
    rows, columns, amounts = credits.triples()
    matrix = np.zeros((3, len(credits.patterns)), int)
    np.add.at(matrix, (rows, columns), amounts)
    census = expected[By.GRAPH][None]
    assert as_dicts(credits.patterns, matrix) == [census, {}, census]


def check_nodes(G, k, colors, expected):
    for orbits, count in enumerate([nx_motifs.subgraph_profile, nx_motifs.orbit_profile]):
        assert dict(count(G, k, **colors)) == {v: expected[By.NODE, orbits][v] for v in G}


def check_edges(G, k, colors, expected):
    for orbits in (False, True):
        found = nx_motifs.edge_profile(G, k, orbits=orbits, **colors)
        assert dict(found) == {edge: expected[By.EDGE, orbits][edge] for edge in G.edges}


def check_pairs(G, k, colors, expected):
    arrays = as_network(G, **colors)
    for motif, pairs in list(expected[By.PAIR].items())[:3]:
        matrix = adjacency._by_pairs(arrays, from_motifs(k, arrays.palette, [motif]), Runner(1))
        assert dict(matrix.todok()) == pairs


CHECKS = {
    By.GRAPH: check_totals,
    By.COMPONENT: check_components,
    By.NODE: check_nodes,
    By.EDGE: check_edges,
    By.PAIR: check_pairs,
}


@pytest.mark.bounds
@settings(max_examples=200)
@given(GRAPHS, st.integers(2, 6), COLORS)
@pytest.mark.versions
def test_every_engine_equals_brute_force_on_all_that_it_accepts(G, k, colors):
    colors = dict(zip(("node_color", "edge_color"), colors, strict=True))
    expected = brute_force(G, k, colors)
    graph = Prepared(as_network(G, **colors))
    for engine in ENGINES:
        for by, check in CHECKS.items():
            if not engine(Request(k, by)).refuses(graph):
                with forced(engine) as served:
                    check(G, k, colors, expected)
                assert served or not expected[By.PAIR]


@pytest.mark.parametrize("engine", ENGINES)
def test_what_each_engine_accepts(engine):
    graph = Prepared(as_network(nx.karate_club_graph()))
    accepted = {
        by: [k for k in range(2, 8) if not engine(Request(k, by)).refuses(graph)] for by in By
    }
    assert {by: sizes for by, sizes in accepted.items() if sizes} == ACCEPTED[engine.__name__]


@pytest.mark.parametrize("engine", ENGINES)
def test_predictions_only_rise(engine):
    for G in (
        nx.karate_club_graph(),
        nx.star_graph(300),
        nx.complete_graph(30),
        nx.path_graph(999),
    ):
        for by, sizes in ACCEPTED[engine.__name__].items():
            for k in sizes:
                costs = list(engine(Request(k, by)).costs(Prepared(as_network(G)), Runner(1)))
                assert costs == sorted(costs)


def signed(G):
    nx.set_edge_attributes(G, {edge: "+-"[sum(edge) % 2] for edge in G.edges}, "sign")
    return G


CLUSTERED = nx.powerlaw_cluster_graph(60, 2, 0.6, seed=1)
DIRECTED = signed(nx.gnm_random_graph(40, 110, 1, directed=True))


@pytest.mark.parametrize(
    ("G", "k", "options", "engines"),
    [
        (CLUSTERED, 4, {}, 4),
        (CLUSTERED, 5, {}, 4),
        (CLUSTERED, 6, {}, 3),
        (nx.powerlaw_cluster_graph(2100, 2, 0.3, seed=1), 4, {}, 4),  # too large for a union
        (DIRECTED, 3, {}, 2),
        (DIRECTED, 4, dict(null_model="degree"), 3),
        (DIRECTED, 4, dict(null_model="degree", edge_color="sign"), 3),
        (DIRECTED, 5, {}, 3),
        (DIRECTED, 6, {}, 2),
    ],
)
def test_whole_summaries_are_equal_whichever_engine_is_forced(G, k, options, engines):
    graph = Prepared(as_network(G, None, options.get("edge_color")))
    able = [engine for engine in ENGINES if not engine(Request(k, many=True)).refuses(graph)]
    assert len(able) == engines
    expected = nx_motifs.motif_zscores(G, k, n_random=101, seed=1, **options)
    for engine in able:
        with using(engine):
            scores = nx_motifs.motif_zscores(G, k, n_random=101, seed=1, **options)
        assert scores.summary().equals(expected.summary())
        assert repr(scores) == repr(expected)

"""Every way to search gives what brute force does."""

import pickle
from collections import Counter
from functools import partial
from itertools import chain, islice
from math import comb

import igraph
import networkx as nx
import numpy as np
import pandas as pd
import pytest
from example_graphs import data_file, network, small_graphs
from hypothesis import given, settings
from hypothesis import strategies as st
from questions import asked

import nx_motifs
from nx_motifs import Query, census
from nx_motifs.core.queries.classes import Reading
from nx_motifs.counting.chosen import engines, itineraries, planning, search
from nx_motifs.counting.chosen.engines import FromCensus, Pivoting, Search
from nx_motifs.counting.chosen.shapes import FromShapes
from nx_motifs.counting.engines.counter import forced
from nx_motifs.counting.engines.interface import Prepared, Run
from nx_motifs.runtime.runner import Runner

BOW_TIE = "0--1, 0--2, 1--2, 0--3, 0--4, 3--4, 1--5, 3--6"
EARS = "0--1, 0--2, 0--3, 1--2, 1--3, 2--3, 0--4, 1--4, 1--5, 2--5, 2--6, 3--6"
K25 = nx.complete_bipartite_graph(2, 5).edges


def total(G, pattern, **options):
    return census(G, motifs=pattern, **options).total


def assert_equal_to_brute_force(G, question):
    query, expected = question.query(), question.occurrences(G)
    number = [int(role[1:]) for role in query.roles]
    symmetries = question.symmetries()
    listed = [
        question.canonical([nodes[number.index(role)] for role in range(question.k)], symmetries)
        for nodes in nx_motifs.instances(G, query)
    ]
    assert (len(listed), set(listed)) == (len(expected), expected)
    assert total(G, query) == len(expected)

    by_node = Counter(
        (nodes[number[role]], i)
        for nodes in expected
        for i, orbit in enumerate(query.orbits)
        for role in orbit
    )
    profile = nx_motifs.orbit_profile(G, motifs=query)
    assert {(v, i): n for v in G for (_, i), n in profile[v].items()} == by_node
    assert {frozenset(number[role] for role in orbit) for orbit in query.orbits} == {
        frozenset(to[role] for to in symmetries) for role in range(question.k)
    }

    def arcs_of(pair, nodes):
        if (number[pair[0]], number[pair[1]]) not in question.either_way:
            return [pair]
        ways = pair, pair[::-1]
        return [(u, v) for u, v in ways if question.is_arc(G, nodes, number[u], number[v])]

    edge = tuple if G.is_directed() else frozenset
    by_edge = Counter(
        (edge([nodes[number[u]], nodes[number[v]]]), i)
        for nodes in expected
        for i, orbit in enumerate(query.edge_orbits)
        for pair in orbit
        for u, v in arcs_of(pair, nodes)
    )
    profile = nx_motifs.edge_profile(G, motifs=query, orbits=True)
    columns = range(len(query.edge_orbits))
    rows = [[by_edge[edge(ends), i] for i in columns] for ends in G.edges()]
    assert profile.matrix.toarray().tolist() == rows


@settings(max_examples=250)
@given(asked())
def test_counts_profiles_and_occurrences_are_those_of_brute_force(case):
    with forced(Search):
        assert_equal_to_brute_force(*case)


@settings(max_examples=120)
@given(asked())
def test_so_they_are_as_sums_of_shapes(case):
    G, question = case
    arcs = {(u, v): {} for u, v in question.arcs if u != v}
    absent = {(u, v) for u, v in question.absent if u != v}
    bare = question._replace(nodes=[{}] * question.k, arcs=arcs, absent=absent, either_way=set())
    with forced(FromShapes) as jobs:
        assert_equal_to_brute_force(G, bare)
    assert jobs or bare.k > 4


@pytest.mark.parametrize("count", [census, nx_motifs.subgraph_profile, nx_motifs.orbit_profile])
@pytest.mark.parametrize(
    ("text", "name"), [("a -- b -- c -- d -- e", "path5"), ("h -- a, b -- h, h -- c", "star4")]
)
def test_text_takes_the_route_of_its_name(text, name, count, monkeypatch):
    attempt, routes = engines.Counter.choices, []

    def noting(self, graph, control):
        choices = attempt(self, graph, control)
        routes[-1].append(type((first := next(choices)).engine))
        return chain([first], choices)

    monkeypatch.setattr(engines.Counter, "choices", noting)
    for motifs in text, name:
        routes.append([])
        count(nx.barabasi_albert_graph(300, 4, 1), motifs=motifs)
    assert routes[0] == [FromShapes, *routes[1]]


@pytest.mark.bounds
@settings(max_examples=120)
@given(asked())
def test_so_they_are_if_every_search_is_ranked(case):
    def ranked(template, graph, needed, control, times=1):
        by_orbit = itineraries.ranked_itineraries(template, bool(needed))
        return planning.SearchPlan(tuple(map(next, by_orbit)), 0)

    with pytest.MonkeyPatch.context() as patch, forced(Search):
        for module in "engines", "search":
            patch.setattr(f"nx_motifs.counting.chosen.{module}.plan_search", ranked)
        assert_equal_to_brute_force(*case)


@pytest.mark.bounds
@settings(max_examples=120)
@given(asked())
def test_every_itinerary_in_any_number_of_parts_gives_the_same(case):
    G, question = case
    query = question.query()
    template, graph = query._template, Prepared(Reading([G], (None, None)).marked([query]))
    ways = itineraries.itineraries(template, frozenset(), list(range(query.k)))
    plans = chain(
        ((way,) for way in islice(ways, 30)),
        zip(*itineraries.ranked_itineraries(template, False), strict=False),
    )
    runner = Runner(1)
    counts = {
        search.count_by_search(
            planning.SearchPlan(plan, 4e6 * i), graph, Run(runner, runner.budget())
        )
        for i, plan in enumerate(plans)
    }
    assert counts == {len(question.occurrences(G))}


@pytest.mark.parametrize("engine", [Search, FromCensus, Pivoting])
@given(small_graphs(node_colors="ab", edge_colors="+-"), st.integers(2, 5), st.booleans())
def test_each_engine_equals_the_census(engine, G, k, colored):
    colors = dict(node_color="color", edge_color="color") if colored and G.edges else {}
    counts = census(G, k, **colors)
    motifs = list(counts)[-8:]
    if engine is Pivoting:
        motifs = [nx_motifs.Motif.from_graph(nx.complete_graph(k, type(G)))]
        colors, counts = {}, census(G, k)
    for motif in motifs:
        with forced(engine):
            assert total(G, motif, **colors) == counts[motif]
    for profile in (
        [nx_motifs.orbit_profile, lambda *a, **kw: nx_motifs.edge_profile(*a, orbits=True, **kw)]
        if motifs
        else ()
    ):
        whole = profile(G, k, **colors).to_pandas()
        with forced(engine):
            chosen = profile(G, motifs=motifs, **colors).to_pandas()
        assert chosen.equals(whole.reindex(columns=chosen.columns, fill_value=0))
        assert {name for name in whole if name.split(":")[0] in map(str, motifs)} <= set(chosen)


@pytest.mark.bounds
@pytest.mark.parametrize("k", [3, 4, 6, 9])
def test_cliques_among_more_neighbours_than_a_word_holds_are_igraphs(k):
    G = nx.gnp_random_graph(200, 0.42, seed=1)
    G.add_edges_from(nx.complete_graph(range(0, 200, 15)).edges)
    G = G if k > 3 else nx.gnp_random_graph(150, 0.8, seed=1)
    cliques = igraph.Graph.from_networkx(G).cliques(k, k)
    with forced(Pivoting) as jobs:
        assert total(G, f"clique{k}") == len(cliques)
        by_node = nx_motifs.subgraph_profile(G, motifs=f"clique{k}").matrix.toarray()[:, 0]
    assert by_node.tolist() == np.bincount(np.ravel(cliques), minlength=len(G)).tolist()
    assert len(jobs) == 2


@pytest.mark.bounds
@pytest.mark.parametrize("sizes", [(5,), (2, 2), (3, 1, 1), (1, 1, 1, 1, 1)])
def test_fringes_of_several_classes_are_networkxs_copies(sizes):
    H = nx.path_graph(3)
    for needs, size in zip([(0,), (0, 1), (2,), (1,), (0, 2)], sizes, strict=False):
        for _ in range(size):
            H.add_edges_from([(len(H), other) for other in needs])
    G = nx.gnp_random_graph(9, 0.55, seed=3)

    def maps(graph):
        return sum(1 for _ in nx.isomorphism.GraphMatcher(graph, H).subgraph_monomorphisms_iter())

    assert total(G, Query(H, induced=False)) * maps(H) == maps(G) > 0


def test_counts_up_to_the_limit_are_exact_and_larger_ones_refused():
    star = Query("star16", induced=False)
    assert total(nx.star_graph(120), star) == comb(120, 15) > 2**62
    assert total(nx.complete_graph(110), "clique16") == comb(110, 16) > 2**62
    twice = nx.disjoint_union(nx.star_graph(120), nx.star_graph(120))
    for G, pattern in (
        (nx.star_graph(9000), star),
        (twice, star),
        (nx.complete_graph(200), "clique16"),
    ):
        with pytest.raises(OverflowError, match="past 2"):
            total(G, pattern)


@pytest.mark.versions
@pytest.mark.parametrize(
    ("name", "pattern", "expected"),
    [
        ("yeastppi", Query(BOW_TIE), 20616642),
        ("yeastppi", Query(BOW_TIE, induced=False), 397615389),
        ("yeastppi", Query(nx.Graph(K25), induced=False), 828805),
        ("yeastppi", Query(EARS), 68511),
        ("yeastppi", Query(EARS, induced=False), 14131418),
        ("HuRI", Query(BOW_TIE, induced=False), 2343250080895),
        ("HuRI", Query(nx.Graph(K25), induced=False), 21522595169),
        ("HuRI", Query(EARS, induced=False), 50595486259),
        ("HuRI", "clique7", 496997),
        ("ca_grqc", "clique7", 64883644),
        ("wiki_vote", "clique7", 8113409),
        ("wiki_vote", "clique10", 3513435),
    ],
)
def test_known_counts(name, pattern, expected):
    is_recent = name == "HuRI"
    G = nx_motifs.read_network(data_file("recent/HuRI.tsv.gz")) if is_recent else network(name)
    assert total(nx.Graph(G), pattern) == expected


@pytest.mark.parametrize("hubs", ["out", "in", "both"])
def test_no_hubs_row_is_read_for_each_of_its_leaves(hubs):
    class Counting(Runner):
        steps = 0

        def spend(self, work):
            self.steps += work

    n = 20_000
    G = nx.gnm_random_graph(n, 3 * n, seed=1, directed=True)
    G.add_edges_from(("out", node) for node in range(n) if hubs != "in" and node % 2)
    G.add_edges_from((node, "in") for node in range(n) if hubs != "out" and not node % 2)
    graph = Prepared(Reading([G], (None, None)).network)
    template = Query("bifan")._template
    for needed in frozenset(), frozenset(range(4)):
        plan = planning.plan_search(template, graph, needed, runner := Counting(1))
        count = search.count_by_search(plan, graph, Run(runner, runner.budget()))
        assert count == census(G, 4)["bifan"]
        assert runner.steps < 500 * len(G.edges)


@settings(max_examples=120)
@given(asked())
def test_a_table_counts_as_its_graph_does_though_most_rows_are_passed_over(case):
    G, question = case
    rows = [{"source": u, "target": v, **data} for u, v, data in G.edges(data=True)]
    edges = pd.DataFrame(rows, columns=["source", "target", "sign", "weight"])
    nodes = pd.DataFrame([G.nodes[node] for node in G], list(G)).astype("category")
    table = nx_motifs.EdgeTable(edges, directed=G.is_directed(), nodes=nodes)
    assert total(table, question.query()) == len(question.occurrences(G))


def test_parallel_rows_may_each_meet_one_condition():
    rows = {"source": [0, 0, 1], "target": [1, 1, 2], "sign": list("+-+"), "weight": [1, 9, 1]}
    table = nx_motifs.EdgeTable(pd.DataFrame(rows), directed=True)
    assert total(table, Query("a -> b", where={("a", "b"): {"sign": "+", "weight": 9}})) == 1


def test_a_function_meets_only_the_values_that_a_column_has():
    weights = pd.Categorical([7, None, 5], categories=[5, 6, 7])
    rows = {"source": [0, 1, 2], "target": [1, 2, 3], "weight": weights, "count": [2, 2, 0]}
    table, seen = nx_motifs.EdgeTable(pd.DataFrame(rows), directed=True), []
    total(table, Query("a -> b", where={("a", "b"): {"weight": seen.append, "count": seen.append}}))
    assert sorted(seen) == [0, 2, 5, 7]


def test_a_regulator_of_two_bound_proteins_is_one_line():
    G = nx.gnp_random_graph(30, 0.2, 1, directed=True)
    query = Query("a -- b, r -> a, r -> b")
    triads = nx.triadic_census(G)
    assert total(G, query) == triads["030T"] + triads["120D"] > triads["030T"] > 0
    assert query.name == "a -- b, r -> a, r -> b" and query.orbits == ((0, 1), (2,))
    assert query._repr_svg_().count("<polygon") == 2
    nx.set_edge_attributes(G, {arc: 1 + sum(arc) % 7 for arc in G.edges}, "weight")
    for weigh in (
        partial(nx_motifs.occurrence_table, G, weight="weight"),
        lambda one: nx_motifs.weight_zscores(G, motifs=one),
    ):
        with pytest.raises(ValueError, match="a--b may be either of two arcs"):
            weigh(query)


@pytest.mark.parametrize("induced", [True, False])
@pytest.mark.parametrize(
    "text", ["a -- b -- c", "a -- b -- c -- d, c -- a, d !-- a", "a -- b -- b"]
)
def test_edges_alone_ignore_the_direction_of_a_graph(text, induced):
    G = nx.gnp_random_graph(14, 0.25, 1, directed=True)
    G.add_edges_from([(0, 0), (3, 3)])
    nx.set_node_attributes(G, {node: node % 2 for node in G}, "kind")
    nx.set_edge_attributes(G, {(u, v): (2 * u + v) % 3 for u, v in G.edges}, "sign")
    both_ways = nx.MultiGraph(list(G.edges(data=True)))
    both_ways.add_nodes_from(G.nodes(data=True))
    query = Query(text, where={"a": {"kind": 1}, ("b", "a"): {"sign": {0, 1}}}, induced=induced)

    def answers(H):
        profile = nx_motifs.subgraph_profile(H, motifs=query)
        features = nx_motifs.MotifFeatures(motifs=query).fit([H])
        return (
            nx_motifs.census(H, motifs=query)[query],
            nx_motifs.census(H, motifs=text)[text],
            Counter(map(frozenset, nx_motifs.instances(H, query))),
            {node: profile[node].get(query, 0) for node in H},
            len(list(nx_motifs.nemo_collect(H, profile)[query])),
            pickle.loads(pickle.dumps(features)).transform([H]).tolist(),
            nx_motifs.motif_zscores(H, motifs=query, n_random=2, seed=1).census[query],
        )

    assert answers(G) == answers(both_ways) and total(G, query) > 0
    assert not query.directed

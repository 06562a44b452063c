"""Testing only the patterns that were asked about."""

from collections import Counter
from itertools import combinations

import networkx as nx
import numpy as np
import pytest
from example_graphs import data_file, small_graphs
from hypothesis import given
from naive import pooled_q

import nx_motifs
from nx_motifs import Query, motif_zscores
from nx_motifs.counting.chosen import disjoint
from nx_motifs.counting.question import ask
from nx_motifs.graphs.network import as_network
from nx_motifs.runtime.runner import Runner
from nx_motifs.significance.null_models.fitting import fit, subject_of
from nx_motifs.significance.null_models.models import NullOptions

KARATE = nx.karate_club_graph()
STRONG = {"weight": lambda weight: weight >= 4}
QUERY = Query("a -- b -- c", where={"a": {"club": "Officer"}, ("a", "b"): STRONG}, induced=False)


def test_they_are_the_rows_of_a_whole_run_but_for_q():
    G, names = nx.les_miserables_graph(), ["cycle4", "clique4", "path4"]
    chosen = motif_zscores(G, motifs=names, n_random=200, seed=1)
    table, whole = chosen.summary(), motif_zscores(G, 4, n_random=200, seed=1).summary().loc[names]
    assert table.drop(columns=["q", "induced"]).equals(whole.drop(columns=["q", "concentration"]))
    graphs = [G, *nx_motifs.random_graphs(G, 200, seed=1)]
    own, *random = (np.array([nx_motifs.census(H, 4)[name] for name in names]) for H in graphs)
    np.testing.assert_allclose(table.q, np.maximum(pooled_q(own, random), table.p))
    assert (chosen.statistic, "concentration" in chosen.to_pandas()) == ("count", False)
    assert "these chosen patterns" in chosen.to_html()
    assert chosen.to_html().index(">clique4") < chosen.to_html().index(">cycle4")


def test_nodes_keep_their_attributes_and_edges_trade_ends_within_their_kind():
    question = ask([KARATE], None, QUERY, (None, None), runner := Runner(1))
    maker = fit(subject_of(question, NullOptions(None)), NullOptions(None), runner).maker
    drawn = maker.draw(1, runner).network
    (is_strong,) = question.network.marks.edges.values()

    def ends(network, among):
        return Counter(np.concatenate(network.with_edges(among(network)).edges[:2]).tolist())

    def strong(network):
        return is_strong[network.edges.links - 1]

    def to_officers(network):
        officer = np.array([club == "Officer" for _, club in KARATE.nodes(data="club")])
        return officer[network.edges.first] & officer[network.edges.second]

    assert ends(drawn, strong) == ends(question.network, strong)
    assert ends(drawn, to_officers) != ends(question.network, to_officers)


def test_a_users_graphs_are_asked_the_same_question():
    def shuffled_clubs(G, seed):
        clubs = np.random.default_rng(seed).permutation([club for _, club in G.nodes(data="club")])
        nx.set_node_attributes(G, dict(zip(G, clubs.tolist(), strict=True)), "club")
        return G

    options = dict(null_model=shuffled_clubs, seed=1)
    counts = [
        nx_motifs.census(H, motifs=QUERY).total
        for H in nx_motifs.random_graphs(KARATE, 20, **options)
    ]
    row = motif_zscores(KARATE, motifs=QUERY, n_random=20, **options).summary().iloc[0]
    assert (row["expected"], row["std"]) == pytest.approx((np.mean(counts), np.std(counts, ddof=1)))
    with pytest.raises(ValueError, match="in a graph that null_model returned"):
        motif_zscores(KARATE, motifs=QUERY, null_model=lambda G, seed: nx.Graph(G.edges))


def test_threads_change_nothing():
    one, two = (motif_zscores(KARATE, motifs=[QUERY, "cycle6"], seed=1, n_jobs=n) for n in (1, 2))
    assert one.summary().equals(two.summary())


@pytest.mark.parametrize(
    "option", [{"error": 0.1}, {"fraction": 0.5}, {"statistic": "concentration"}]
)
def test_what_needs_a_whole_census_is_refused(option):
    with pytest.raises(ValueError, match="unset"):
        motif_zscores(KARATE, motifs="paw", **option)


@given(small_graphs(directed=False, most=10))
def test_the_disjoint_occurrences_are_as_many_as_there_can_be(G):
    motif = nx_motifs.Motif.from_name("path3")
    sets = {frozenset(nodes) for nodes in nx_motifs.instances(G, motif)}

    def most(rest, wanted):
        first = min(map(min, rest), default=None)
        if first is None or not wanted:
            return 0
        others = {one for one in rest if first not in one}
        taken = (1 + most({b for b in others if not a & b}, wanted - 1) for a in rest - others)
        return max(most(others, wanted), *taken)

    found = disjoint.disjoint_occurrences(as_network(G), motif, Runner(1))
    assert len(found) == most(sets, 4)
    assert all(not set(a) & set(b) for a, b in combinations(found, 2))


def test_they_are_found_beyond_hubs_that_have_nearly_all():
    G = nx.disjoint_union_all([nx.star_graph(400), nx.star_graph(300), *[nx.star_graph(3)] * 2])
    motif = nx_motifs.Motif.from_name("star4")
    assert len(disjoint.disjoint_occurrences(as_network(G), motif, Runner(1))) == 4


def test_two_of_trrusts_loops_meet_the_false_discovery_rate():
    G = nx_motifs.read_network(data_file("formats/trrust_rawdata.human.tsv"), known_signs=True)
    scores = motif_zscores(G, motifs="signed-ffl", edge_color="sign", seed=1)
    assert scores.summary()["count"].tolist() == [382, 99, 88, 47, 139, 64, 62, 84]
    found = {motif.description for motif in scores.motifs()}
    assert {f"coherent feed-forward loop, type {n}" for n in (1, 3)} <= found


def test_graphs_with_nothing_to_find_keep_the_rate():
    patterns = ["triangle", "cycle5", "paw", Query("star4", induced=False), "a--b--c--d--e"]
    graphs = nx_motifs.random_graphs(nx.barabasi_albert_graph(60, 2, seed=1), 40, seed=1)
    runs = (
        motif_zscores(G, motifs=patterns, n_random=100, seed=seed)
        for seed, G in enumerate(graphs, 2)
    )
    assert sum((run.summary().q < 0.05).any() for run in runs) <= 5  # At 5%, 1 in 70 has more.

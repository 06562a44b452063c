"""A network that states two sides keeps them in its random graphs."""

import igraph
import networkx as nx
import pandas as pd
import pytest
from example_graphs import data_file

import nx_motifs
from nx_motifs.cli.main import main

DAVIS = nx.davis_southern_women_graph()
TWO_SIDED = {"star4", "path4", "cycle4"}


def as_matrix(G):
    women, events = G.graph["top"], G.graph["bottom"]
    return pd.DataFrame(nx.bipartite.biadjacency_matrix(G, women, events).toarray(), women, events)


def as_igraphs_own(G):
    H = igraph.Graph.from_networkx(G)
    H.vs["type"] = list(map(bool, H.vs["bipartite"]))
    del H.vs["bipartite"]
    return H


@pytest.mark.parametrize(
    "convert", [nx.Graph, igraph.Graph.from_networkx, as_igraphs_own, as_matrix]
)
@pytest.mark.parametrize(("null_model", "name"), [(None, "bipartite"), ("triads", "triads")])
def test_no_pattern_that_cannot_occur_is_expected(convert, null_model, name):
    scores = nx_motifs.motif_zscores(convert(DAVIS), 5, null_model=null_model, n_random=20, seed=1)
    assert scores.null_model == name
    assert all(nx.is_bipartite(motif.to_networkx()) for motif in scores)
    assert "two sides" in scores.to_html() and "ignore;" not in repr(scores)


def test_a_pollination_web(capsys):
    path = data_file("formats/M_PL_003.csv")
    assert main(["zscores", str(path), "-k4", "--summary", "--seed", "1"]) == 0
    rows = {
        row[0]: row
        for row in map(lambda x: x.split("\t"), capsys.readouterr().out.splitlines()[1:])
    }
    assert rows.keys() == TWO_SIDED
    assert [rows["star4"][i] for i in (2, 3, 5)] == ["", "782", "782.0"]
    assert rows["cycle4"][3] == "18" and float(rows["cycle4"][5]) == pytest.approx(39, abs=1.5)


@pytest.mark.parametrize(
    "change",
    [
        lambda G: G.add_edge("E1", "E2"),
        lambda G: G.nodes["E5"].pop("bipartite"),
        lambda G: G.nodes["E5"].update(bipartite=2),
        lambda G: G.nodes["E5"].update(bipartite=[1]),
    ],
)
def test_sides_that_do_not_hold_leave_the_default_alone(change):
    change(G := DAVIS.copy())
    assert nx_motifs.motif_zscores(G, 3, n_random=5).null_model == "degree"


def test_arcs_both_ways_keep_their_sides_and_their_mutual_edges():
    G = nx.bipartite.random_graph(12, 15, 0.25, seed=1, directed=True)
    scores = nx_motifs.motif_zscores(G, 3, n_random=20, seed=1)
    assert "(mutual, by bipartite)" in repr(scores)
    for R in nx_motifs.random_graphs(G, 5, seed=1):
        assert all((u < 12) != (v < 12) for u, v in R.edges) and set(R.edges) != set(G.edges)
        assert nx.reciprocity(R) == nx.reciprocity(G)
        assert dict(R.nodes) == dict(G.nodes)


@pytest.mark.parametrize("null_model", ["degree", "erdos_renyi"])
def test_a_named_model_that_ignores_the_sides_says_how_to_keep_them(null_model):
    options = dict(null_model=null_model, n_random=20, seed=1)
    scores = nx_motifs.motif_zscores(DAVIS, 4, **options)
    assert "paw" in scores and "groups='bipartite' keeps them" in " ".join(repr(scores).split())
    cured = nx_motifs.motif_zscores(DAVIS, 4, groups="bipartite", **options)
    assert set(map(str, cured)) == TWO_SIDED and "two sides" not in repr(cured)


def test_the_command_names_a_cure_that_works(capsys):
    command = ["zscores", "--example", "davis", "-k4", "-n20", "--null-model", "degree"]
    assert main(command) == 0
    assert "--group-by 'bipartite' keeps them" in capsys.readouterr().err
    assert main([*command, "--group-by", "bipartite"]) == 0
    assert "paw" not in capsys.readouterr().out


def test_igraphs_rewiring_still_runs_and_says_what_it_loses():
    with pytest.warns(UserWarning, match="cannot keep the two sides"):
        assert (
            nx_motifs.motif_zscores(DAVIS, 3, n_random=5, rewiring="igraph").null_model == "degree"
        )


@pytest.mark.parametrize(
    ("alias", "eats"),
    [
        ("tri-trophic chain", ["fox hare", "hare grass"]),
        ("omnivory", ["bear fish", "fish weed", "bear weed"]),
        ("Apparent Competition", ["fox hare", "fox vole"]),
        ("exploitative_competition", ["hare grass", "vole grass"]),
    ],
)
def test_the_names_of_food_webs_take_arcs_from_prey_to_predator(alias, eats):
    G = nx.DiGraph(pair.split()[::-1] for pair in eats)
    assert nx_motifs.census(G, 3)[alias] == nx_motifs.census(G, motifs=alias)[alias] == 1

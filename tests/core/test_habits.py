"""Results do what Python's users expect of them: names for keys, sums, dicts and tables."""

import dataclasses
import inspect
import json
import pickle
from collections import Counter

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from example_graphs import small_graphs
from hypothesis import given
from hypothesis import strategies as st
from knowledge import go, toy_ontology
from sklearn.tree import DecisionTreeClassifier

import nx_motifs
from nx_motifs import Motif, Query, census, edge_profile, orbit_profile, subgraph_profile

KARATE = nx.karate_club_graph()
COLORS = dict(node_color="color", edge_color="color")


@given(G=small_graphs(node_colors=["a b", 1, True, 1.5, (1, "x")], edge_colors=["+", "-", 2]))
def test_a_patterns_repr_makes_it_again(G):
    for motif in [*census(G, 4), *census(G, 3, **COLORS)]:
        assert eval(repr(motif)) == motif


def test_a_motif_is_made_from_text_alone():
    assert Motif("ffl") == Motif("030T") and Motif("Bw") == Motif("triangle")
    with pytest.raises(TypeError, match="from_graph"):
        Motif(nx.path_graph(3))
    with pytest.raises(ValueError, match="names no pattern"):
        Motif("pwa")


def test_a_name_or_an_alias_is_a_key_of_a_row():
    row = subgraph_profile(KARATE, 4)[0]
    for one in row, row.copy(), pickle.loads(pickle.dumps(row)):
        assert one.get("paw", 0) == one["paw"] == one[Motif("paw")] == 211
        assert "square" in one and "pwa" not in one
    assert row.pop("paw") == 211 and "paw" not in row
    leaf = subgraph_profile(KARATE, 3)[11]
    assert leaf.get("triangle", 0) == 0
    with pytest.raises(KeyError):
        leaf["triangle"]


@pytest.mark.parametrize(
    "motifs", [None, ["wedge", "a -- b -- c -- a", Query("a -- b", name="tie")]]
)
@pytest.mark.parametrize("color", [None, "club"])
def test_each_columns_name_is_a_key_of_each_row(motifs, color):
    asked = dict(k=None if motifs else 3, motifs=motifs, node_color=color)
    for profile in (
        subgraph_profile(KARATE, **asked),
        orbit_profile(KARATE, **asked),
        edge_profile(KARATE, orbits=True, **asked),
    ):
        for key, cells in list(profile.to_dict().items())[::5]:
            assert {name: profile[key].get(name, 0) for name in cells} == cells
    assert orbit_profile(KARATE, 4)[0]["paw", 2] == orbit_profile(KARATE, 4)[0][Motif("paw"), 2]


@pytest.mark.parametrize(
    ("mapping", "key", "reason"),
    [
        (lambda: subgraph_profile(KARATE, 4)[0], "pwa", "names no pattern"),
        (lambda: subgraph_profile(KARATE, 4)[0], "triangle", "like 'star4'"),
        (lambda: orbit_profile(KARATE, 4)[0], "paw", "like 'star4:0'"),
        (lambda: orbit_profile(KARATE, 4)[0], "paw:3", "no orbit 3"),
        (lambda: subgraph_profile(KARATE, 3, node_color="club")[0], "triangle", r"like 'path3\["),
        (lambda: subgraph_profile(KARATE, motifs="paw")[0], "diamond", "not counted"),
        (lambda: nx_motifs.nemo_profile(KARATE, 4, motifs="paw")[0], "diamond", "not counted"),
        (lambda: nx_motifs.nemo_profile(KARATE, 4, motifs=[])[0], "diamond", "not counted"),
        (lambda: census(KARATE, 3, node_color="club"), "triangle", "no node colours"),
        (lambda: census(KARATE, motifs="paw"), "diamond", "not counted"),
    ],
)
def test_a_default_that_is_no_count_is_not_given_in_silence(mapping, key, reason):
    with pytest.warns(UserWarning, match=reason):
        assert mapping().get(key, 0) == 0


def test_every_other_dict_of_patterns_takes_names():
    scores = nx_motifs.motif_zscores(KARATE, 3, n_random=20, seed=1)
    assert scores.profile()["triangle"] == scores.profile()[Motif("triangle")]
    found = nx_motifs.nemo_collect(KARATE, subgraph_profile(KARATE, 3))
    assert len(list(found["triangle"])) == 45
    assert nx_motifs.module_recall(KARATE, KARATE, 3, range(9))["wedge"] == 1
    evaluation = nx_motifs.evaluate_motifs(KARATE, 3, complexes=[KARATE])
    assert evaluation.by_pattern["triangle"].total == 45


@pytest.mark.versions
def test_censuses_make_a_table_of_their_counts():
    a, b = census(KARATE, 3), census(nx.complete_graph(4), 3)
    table = pd.DataFrame({"a": a, "b": b}).rename(index=str)
    assert table.fillna(0).to_dict("index") == {
        "path3": {"a": 393, "b": 0},
        "triangle": {"a": 45, "b": 4},
    }
    assert pd.DataFrame.from_dict({"a": a, "b": b}, orient="index").sum(axis=1).tolist() == [438, 4]
    assert pd.Series(a).tolist() == [393, 45]


@pytest.mark.versions
@pytest.mark.parametrize("colors", [{}, {"node_color": "club"}])
def test_pandas_aligns_a_census_with_a_table_by_name(colors):
    counts = census(KARATE, 3, **colors)
    table = counts.to_pandas()
    joined = table.join(pd.DataFrame({"joined": counts})).assign(assigned=counts)
    mapped = table.index.to_series().map(counts)
    for column in joined["joined"], joined["assigned"], mapped:
        assert column.tolist() == table["count"].tolist()


def test_a_census_is_no_dict_to_anyone_else():
    counts = census(KARATE, 3)
    assert not isinstance(counts, dict) and counts.__class__ is nx_motifs.Census
    record = dataclasses.make_dataclass("Record", ["counts"])(counts)
    assert dataclasses.asdict(record) == {"counts": counts}


def test_dicts_are_ready_for_json_and_for_attributes():
    G = nx.relabel_nodes(KARATE, np.int64)
    scores = nx_motifs.motif_zscores(G, 3, n_random=20, seed=1)
    assert json.loads(json.dumps(scores.to_dict())) == {m.name: z for m, z in scores.items()}
    assert json.dumps(census(G, motifs=["square", "clique6"]).to_dict()) == (
        '{"square": 36, "clique6": 0}'
    )
    by_node = subgraph_profile(G, 3).to_dict()
    assert json.loads(json.dumps(by_node))["11"] == {"path3": 15, "triangle": 0}
    nx.set_node_attributes(G, by_node)
    nx.set_edge_attributes(G, edge_profile(G, 3).to_dict())
    assert dict(G.nodes(data="triangle")) == nx.triangles(G)
    assert G.edges[0, 1]["triangle"] == 7


@given(directed=st.booleans(), colors=st.sampled_from([{}, COLORS]), data=st.data())
def test_a_sum_of_censuses_is_the_census_of_the_union(directed, colors, data):
    first = data.draw(small_graphs(directed, node_colors=["a", 1], edge_colors="+-"))
    second = data.draw(small_graphs(directed, node_colors=["a", True, "z"], edge_colors="-?"))
    each = [census(G, 3, **colors) for G in (first, second)]
    whole = census(nx.disjoint_union(first, second), 3, **colors)
    assert (each[0] + each[1]).to_pandas().equals(whole.to_pandas())
    assert dict(sum(each)) == Counter(dict(each[0])) + Counter(dict(each[1]))


def test_chosen_patterns_copies_and_estimates_add_up():
    wheel = nx.wheel_graph(6)
    both = census(KARATE, motifs=["square", "triangle"]) + census(wheel, motifs=["Bw", "cycle4"])
    assert both.to_dict() == {"square": 36, "triangle": 50}
    copies = census(KARATE, 3).non_induced() + census(wheel, 3).non_induced()
    assert repr(copies) == repr(census(nx.disjoint_union(KARATE, wheel), 3).non_induced())
    a, b = (nx_motifs.estimate_census(KARATE, 4, fraction=0.5, seed=seed) for seed in (1, 2))
    errors = [one.to_pandas().stderr["paw"] for one in (a, b, a + b, a + census(KARATE, 4))]
    assert (a + b)["paw"] == a["paw"] + b["paw"]
    assert errors[2:] == pytest.approx([np.hypot(*errors[:2]), errors[0]])


@pytest.mark.parametrize(
    ("other", "message"),
    [
        (lambda: census(KARATE, 4), "k = 3.*k = 4"),
        (lambda: census(KARATE.to_directed(), 3), "undirected.* directed"),
        (lambda: census(KARATE, 3, node_color="club"), "node colours"),
        (lambda: census(KARATE, motifs="triangle"), "chosen patterns"),
        (lambda: census(KARATE, 3).non_induced(), "only one census is of copies"),
        (lambda: census(KARATE, 3).select("triangle"), "and then select"),
        (lambda: 1, "unsupported operand"),
    ],
)
def test_censuses_of_different_kinds_are_not_added(other, message):
    with pytest.raises((TypeError, ValueError), match=message):
        census(KARATE, 3) + other()


def test_a_sum_neither_wraps_nor_takes_an_uncounted_pattern_for_zero():
    with pytest.raises(ValueError, match="only one of the two censuses has counted 'paw'"):
        census(KARATE, motifs="triangle") + census(KARATE, motifs=["triangle", "paw"])
    stars = census(nx.star_graph(120_000), 5)
    assert 2**62 < stars.total < 2**63
    with pytest.raises(OverflowError):
        stars + stars


def test_large_whole_numbers_stay_exact_beside_floats():
    big = 2**53 + 1
    G = nx.disjoint_union(nx.complete_graph(3), nx.complete_graph(3))
    G = nx.relabel_nodes(G, {0: big, 1: big + 2, 2: big + 4, 3: 0.5, 4: 1.5, 5: 2.5})
    tables = [
        nx_motifs.occurrence_table(G, "triangle").iloc[:, 2:],
        nx_motifs.evaluate_occurrences(G, nx_motifs.instances(G, "triangle"), complexes=[G]),
        nx_motifs.Reduction(G, list(G.edges), None, {}, 0).to_pandas(),
    ]
    for table, width in zip(tables, (3, 3, 2), strict=True):
        assert {node for name in table.columns[:width] for node in table[name]} == set(G)
    assert nx_motifs.occurrence_table(KARATE, "triangle").node0.dtype == np.int64


@pytest.mark.versions
def test_scikit_learn_takes_every_sparse_matrix():
    asked = dict(node_color="club", sparse_output=True)
    profiles = [
        count(KARATE, **options)
        for count in (subgraph_profile, orbit_profile, edge_profile)
        for options in (dict(k=2), dict(k=4), dict(k=3, node_color="club"), dict(motifs="paw"))
    ]
    matrices = [
        *(profile.matrix for profile in profiles),
        *(pickle.loads(pickle.dumps(profile)).matrix for profile in profiles),
        edge_profile(KARATE, 4, pairs=[(0, 33), (1, 2)]).matrix,
        *(nx_motifs.motif_adjacency(KARATE, name) for name in ("edge", "paw", "cycle5")),
        nx_motifs.MotifFeatures((1, 2, 3), **asked).fit_transform([KARATE] * 2),
        *nx_motifs.OrbitFeatures((2, 3), **asked).fit_transform([KARATE] * 2),
    ]
    for matrix in matrices:
        assert matrix.indices.dtype == matrix.indptr.dtype == np.int32
        DecisionTreeClassifier().fit(matrix, np.arange(matrix.shape[0]) % 2)


REDUCTION = nx_motifs.Reduction(
    nx.Graph(KARATE.edge_subgraph(list(KARATE.edges)[3:])), [], None, {}, 1
)
nx.set_node_attributes(REDUCTION.graph, dict(KARATE.nodes(data="club")), "club")
NEEDED = {
    "k": 3,
    "motif": "triangle",
    "n": 1,
    "n_random": 5,
    "seed": 1,
    "node_color": "club",
    "groups": "club",
    "complexes": [range(30)],
    "essential": range(0, 34, 3),
    "cv": 2,
    "features": "orbit",
    "module": range(20),
    "reduced": REDUCTION.graph,
    "occurrences": [(0, 4, 6)],
    "fraction": 0.5,
    "methods": ["ESU"],
}
OF_ONE = {
    "motif_subgraph": dict(motifs="triangle"),
    "edge_betweenness_filter": dict(n_remove=2),
    "nmf_filter": dict(n_clusters=2),
    "voltage_filter": dict(n_clusters=2),
}


def shown(result):
    if isinstance(result, nx.Graph):
        return list(result.nodes(data=True)), list(result.edges(data=True))
    if isinstance(result, dict):
        return {key: shown(value) for key, value in result.items()}
    if isinstance(result, pd.DataFrame):
        return result.drop(columns="seconds", errors="ignore").to_csv()
    if inspect.isgenerator(result) or hasattr(result, "__next__"):
        return list(map(shown, result))
    return str(result)


def takes_a_graph(name):
    thing = getattr(nx_motifs, name)
    return not inspect.isclass(thing) and "G" in inspect.signature(thing).parameters


@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.parametrize("name", list(filter(takes_a_graph, nx_motifs.__all__)))
def test_a_reduction_will_do_for_a_graph(name):
    function = getattr(nx_motifs, name)
    names = inspect.signature(function).parameters
    asked = {key: value for key, value in NEEDED.items() if key in names} | OF_ONE.get(name, {})
    if name.endswith("go_filter"):
        asked |= dict(ontology=toy_ontology({node: go(3 + node % 2) for node in KARATE}), keep=0.5)
    if name == "nemo_collect":
        asked["profile"] = subgraph_profile(REDUCTION, 3)
    assert shown(function(REDUCTION, **asked)) == shown(function(REDUCTION.graph, **asked))


def test_reductions_will_do_for_a_list_of_graphs():
    def results(G):
        by_node = nx_motifs.NodeMotifFeatures(G, 3, "orbit", node_color="club").fit()
        return [
            nx_motifs.MotifFeatures(node_color="club").fit_transform([G]),
            *nx_motifs.OrbitFeatures().fit_transform([G]),
            by_node.transform(G),
            nx_motifs.graphlet_distances({"a": G, "b": KARATE}),
            nx_motifs.compare_networks([G, KARATE], n_random=5, seed=1),
        ]

    assert all(map(np.array_equal, results(REDUCTION), results(REDUCTION.graph)))

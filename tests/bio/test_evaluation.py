import gzip
import pickle
import random
import re
from functools import cache
from math import comb, isnan
from statistics import mean

import naive
import networkx as nx
import numpy as np
import pandas as pd
import pytest
from example_graphs import data_file, network, small_graphs
from hypothesis import given
from hypothesis import strategies as st
from knowledge import go, toy_ontology, yeast
from sklearn.svm import LinearSVC

import nx_motifs
from nx_motifs import Motif, evaluate_motifs

pytestmark = pytest.mark.filterwarnings("ignore:only")


def plain_scores(G, found, sets, ontology, cutoff):
    def p_value(term, nodes):
        n, k = len(G), len(nodes)
        have, seen = (sum(term in ontology.terms(v) for v in some) for some in (G, nodes))
        return sum(comb(have, j) * comb(n - have, k - j) for j in range(seen, k + 1)) / comb(n, k)

    def go_score(space):
        least = [
            min(
                (
                    p_value(t, nodes)
                    for v in nodes
                    for t in ontology.terms(v)
                    if ontology.namespace(t) == space
                ),
                default=1,
            )
            for nodes in found
        ]
        return 1 - sum(p if p < cutoff else cutoff for p in least) / (len(found) * cutoff)

    return [
        len(found),
        mean(any(set(nodes) <= s for s in sets) for nodes in found),
        *map(go_score, ("BP", "MF", "CC")),
    ]


@cache
def by_first_synonym():
    """The known figures find a gene by its first synonym alone; our look-up keeps one more edge."""
    terms = {}
    with gzip.open(data_file("yeast/sgd_2011-12-24.gaf.gz"), "rt") as lines:
        for cells in (line.split("\t") for line in lines if not line.startswith("!")):
            if "NOT" not in cells[3]:
                terms.setdefault(cells[10].split("|")[0], []).append(cells[4])
    return nx_motifs.GeneOntology.read(data_file("yeast/go_2012-01-04.obo.gz"), terms)


def flat(scores):
    return [scores.total, scores.in_complex, *scores.go_score.values()]


@given(small_graphs(), st.integers(2, 4), st.integers(0, 99))
def test_measures_are_those_computed_plainly(G, k, seed):
    rng, found = random.Random(seed), naive.occurrences(G, k)
    sets = [set(rng.sample(list(G), rng.randint(1, len(G)))) for _ in range(3)]
    ontology = toy_ontology(
        {node: go(*rng.sample([2, 3, 4, 5, 8, 10], rng.randint(1, 2))) for node in G}
    )
    options = dict(complexes=sets, modules=dict(enumerate(sets)), ontology=ontology, cutoff=0.5)
    result = pickle.loads(pickle.dumps(evaluate_motifs(G, k, **options)))
    if not found:
        assert (result.total, isnan(result.in_complex)) == (0, True)
        return
    assert flat(result) == pytest.approx(plain_scores(G, found, sets, ontology, 0.5))
    assert result.in_module == result.in_complex
    patterns = {nodes: Motif.from_graph(G.subgraph(nodes)) for nodes in found}
    for motif, scores in result.by_pattern.items():
        own = [nodes for nodes in found if patterns[nodes] == motif]
        assert flat(scores) == pytest.approx(plain_scores(G, own, sets, ontology, 0.5))
    sample = rng.choices(found, k=5)
    assert flat(evaluate_motifs(G, k, subgraphs=iter(sample), **options)) == pytest.approx(
        plain_scores(G, sample, sets, ontology, 0.5)
    )


@given(small_graphs(), st.integers(0, 99))
def test_recall_is_the_share_that_stays_connected(G, seed):
    rng = random.Random(seed)
    H = G.edge_subgraph(rng.sample(list(G.edges), len(G.edges) * 2 // 3))
    module, left = (
        set(rng.sample(list(G), len(G) - 1)),
        {frozenset(s) for s in naive.occurrences(H, 3)},
    )
    expected = {}
    for nodes in naive.occurrences(G.subgraph(module), 3):
        expected.setdefault(Motif.from_graph(G.subgraph(nodes)), []).append(
            frozenset(nodes) in left
        )
    assert nx_motifs.module_recall(G, H, 3, module) == pytest.approx(
        {m: mean(kept) for m, kept in expected.items()}
    )


@pytest.mark.parametrize(
    ("name", "depth", "edges", "total", "in_rrna", "measures"),
    [
        ("y2k", 0, 2455, 392639, 49600, [0.0085, 0.1484, 0.9783, 0.7934, 0.9761]),
        ("y2k", 6, 1505, 123481, 49600, [0.0202, 0.4463, 0.9962, 0.7689, 0.9940]),
        ("dip_core", 0, 4303, 344511, 2347, [0.0168, 0.2667, 0.9890, 0.9374, 0.9640]),
        ("dip_core", 6, 2644, 100082, 2328, [0.0509, 0.5612, 0.9983, 0.9609, 0.9843]),
    ],
)
def test_known_figures_of_yeast(name, depth, edges, total, in_rrna, measures):
    H = nx_motifs.edge_go_filter(network(name), by_first_synonym(), depth).graph
    found = evaluate_motifs(H, 4, **yeast())
    assert (len(H.edges), found.total) == (edges, total)
    assert nx_motifs.census(H.subgraph(yeast()["modules"]["11.04.01"]), 4).total == in_rrna
    assert [found.in_complex, found.in_module, *found.go_score.values()] == pytest.approx(
        measures, abs=6e-5
    )
    assert found.to_pandas().equals(evaluate_motifs(H, 4, n_jobs=1, **yeast()).to_pandas())


@pytest.mark.parametrize(
    ("options", "error", "message"),
    [
        (dict(subgraphs=[(0, 1)]), ValueError, "3 different nodes"),
        (dict(subgraphs=[(0, 1, 9)]), ValueError, "9, which is no node"),
        (dict(subgraphs=[(0, 1, 2), (0, 1, 3)]), ValueError, r"connected in G, unlike \(0, 1, 3\)"),
        (dict(complexes=[{"a", "b"}]), ValueError, "no node of the graph is in complexes"),
        (dict(modules="modules.gmt"), TypeError, "read_gene_sets"),
        (dict(ontology="go.obo"), TypeError, "GeneOntology.read"),
        (dict(cutoff=0), ValueError, "cutoff"),
    ],
)
def test_bad_input(options, error, message):
    with pytest.raises(error, match=message):
        evaluate_motifs(nx.path_graph(5), 3, **options)


@pytest.mark.filterwarnings("ignore:the .* filter keeps")
def test_a_comparison_has_the_rows_and_columns_that_its_inputs_allow():
    G = nx.planted_partition_graph(3, 12, 0.6, 0.08, seed=1)
    sets, ontology = G.graph["partition"], toy_ontology({node: go(3 + node // 12) for node in G})
    with pytest.warns(UserWarning, match="plain NMF"):
        table = nx_motifs.compare_filters(G, 4, complexes=sets, ontology=ontology, seed=1)
    patterns = [motif.name for motif in nx_motifs.census(G, 4)]
    assert list(table.columns) == [
        "subgraphs",
        "kept",
        "parameter",
        "seconds",
        "in_complex",
        "go_BP",
        "go_MF",
        "go_CC",
        *patterns,
    ]
    assert table[patterns].sum(axis=1).tolist() == pytest.approx([1] * 8)
    assert table["kept"].iloc[[0, 1, 2, 4]].tolist() == pytest.approx([1, 0.3, 0.3, 0.3], abs=0.03)
    reduction = nx_motifs.edge_betweenness_filter(G, keep=0.3)
    assert (
        table.loc["EDGE BETWEENNESS", "in_complex"]
        == evaluate_motifs(reduction, 4, complexes=sets).in_complex
    )
    assert table.attrs["removed_edges"]["EDGE BETWEENNESS"] == reduction.removed_edges
    bare = pickle.loads(pickle.dumps(nx_motifs.compare_filters(G, 3, seed=1)))
    assert (len(bare), list(bare.columns[4:])) == (6, ["path3", "triangle"])


def test_essential_proteins_of_dip_core():
    G, essential = network("dip_core"), nx_motifs.read_gene_list(data_file("yeast/essential.txt"))
    usual = nx_motifs.predict_essential(G, essential, seed=1)
    assert usual.auc > usual.degree_auc + 0.005
    assert usual.average_precision > usual.degree_average_precision + 0.02
    tree = nx_motifs.predict_essential(G, essential, features="nemo", classifier="tree", seed=1)
    assert (len(tree.essential), len(tree.feature_names), tree.confusion.sum(axis=1).tolist()) == (
        765,
        5,
        [1399, 765],
    )
    assert [tree.degree_auc, tree.auc] == pytest.approx([0.66, 0.63], abs=0.025)
    forest = nx_motifs.predict_essential(
        G, essential, k=5, features="orbit", classifier="forest", seed=1
    )
    assert (len(forest.feature_names), round(forest.auc, 2) >= 0.70) == (73, True)


MISERABLES = nx.les_miserables_graph()
CENTRAL = {name: t > 10 for name, t in nx.triangles(MISERABLES).items()}
QUICK = dict(k=3, features="subgraph", cv=4, seed=1)


@pytest.mark.parametrize(
    "labels",
    [
        CENTRAL,
        {name: int(flag) for name, flag in CENTRAL.items()},
        pd.Series(CENTRAL),
        pd.Series(CENTRAL, dtype=float),
        pd.Series([name for name in CENTRAL if CENTRAL[name]]),
        dict.fromkeys(name for name in CENTRAL if CENTRAL[name]),
        MISERABLES.subgraph(name for name in CENTRAL if CENTRAL[name]).nodes,
    ],
    ids=["booleans", "integers", "series", "series of floats", "series of ids", "keys", "view"],
)
def test_only_what_is_marked_true_is_essential(labels):
    report = nx_motifs.predict_essential(MISERABLES, labels, **QUICK)
    assert report.essential == {name for name in CENTRAL if CENTRAL[name]}


def test_labels_that_could_be_misread_are_not_taken_in_silence():
    for labels, error, message in [
        ({name: "NE"[flag] for name, flag in CENTRAL.items()}, ValueError, "cannot tell"),
        (CENTRAL | {"Valjean": "maybe"}, ValueError, "cannot tell"),
        (list(CENTRAL.values()), TypeError, "not flags"),
        (np.array(list(CENTRAL.values())), TypeError, "not flags"),
    ]:
        with pytest.raises(error, match=message):
            nx_motifs.predict_essential(MISERABLES, labels, **QUICK)
    scores = {name: i / 7 for i, name in enumerate(CENTRAL) if CENTRAL[name]}
    with pytest.warns(UserWarning, match="every key of essential counts"):
        nx_motifs.predict_essential(MISERABLES, scores, **QUICK)
    marked = nx_motifs.evaluate_motifs(
        MISERABLES, 3, complexes=[CENTRAL, *zip(MISERABLES, strict=True)]
    )
    assert 0 < marked.in_complex < 1


def test_few_matching_ids_get_a_warning():
    ids = [*list(MISERABLES)[:10], *(f"P{number}" for number in range(490))]
    with pytest.warns(UserWarning, match=r"only 2% of the ids in essential \(10 of 500\).*'P0'"):
        nx_motifs.predict_essential(MISERABLES, ids, **QUICK)


def test_precision_recall_and_baselines():
    essential = set(list(MISERABLES)[::3])
    report = nx_motifs.predict_essential(MISERABLES, essential, **QUICK)

    def average_precision(score):
        at_least = [[n for n in MISERABLES if score[n] >= score[node]] for node in essential]
        return np.mean([len(essential.intersection(nodes)) / len(nodes) for nodes in at_least])

    called = {node for node, score in report.scores.items() if score > 0.5}
    assert report.average_precision == pytest.approx(average_precision(report.scores))
    assert report.degree_average_precision == pytest.approx(average_precision(MISERABLES.degree))
    assert report.precision == len(called & essential) / len(called)
    assert report.recall == len(called & essential) / len(essential)
    assert report.baseline_accuracy == pytest.approx(51 / 77)
    assert re.search(r"accuracy +0\.\d+ +0\.6623", repr(report))


def test_any_classifier_and_a_seed():
    G = nx.les_miserables_graph()
    essential = [name.upper() for name, t in nx.triangles(G).items() if t > 10]
    one, two = (
        nx_motifs.predict_essential(
            G, essential, k=3, features="subgraph", classifier=LinearSVC(), cv=4, seed=1, n_jobs=j
        )
        for j in (1, 2)
    )
    assert one.scores == pickle.loads(pickle.dumps(two)).scores
    assert one.auc > 0.95
    assert one.to_pandas()["essential"].sum() == len(essential)
    for ids, error, message in [
        (["x"], ValueError, "'Napoleon'.*'x'"),
        (essential[:3], ValueError, "lower cv"),
        ("essential.txt", TypeError, "read_gene_list"),
    ]:
        with pytest.raises(error, match=message):
            nx_motifs.predict_essential(G, ids)

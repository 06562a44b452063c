"""Which complex and which GO term each occurrence lies in."""

import networkx as nx
import pandas as pd
import pytest
from example_graphs import small_graphs
from hypothesis import assume, given
from hypothesis import strategies as st
from knowledge import go, toy_ontology
from scipy.stats import hypergeom

import nx_motifs


@pytest.mark.filterwarnings("ignore:only")
@given(small_graphs(directed=False), st.data())
def test_the_smallest_complex_and_the_least_likely_term_are_named(G, data):
    paths = list(nx_motifs.instances(G, "path3"))
    assume(paths)
    some_nodes = st.sets(st.sampled_from(list(G)), min_size=1)
    complexes = {name: data.draw(some_nodes) for name in "abc"}
    ontology = toy_ontology({node: go(data.draw(st.sampled_from([2, 3, 4, 5]))) for node in G})
    found = nx_motifs.evaluate_occurrences(G, paths, complexes=complexes, ontology=ontology)
    assert list(found[["node0", "node1", "node2"]].itertuples(index=False, name=None)) == paths
    for nodes, row in zip(paths, found.itertuples(), strict=True):
        sizes = [len(members) for members in complexes.values() if members >= set(nodes)]
        assert len(complexes[row.complex]) == min(sizes) if sizes else pd.isna(row.complex)
        chances = {}
        for term in go(1, 2, 3, 4, 5):
            bearers = {node for node in G if term in ontology.terms(node)}
            chances[term] = hypergeom.sf(len(bearers & set(nodes)) - 1, len(G), len(bearers), 3)
        assert row.BP_p == pytest.approx(min(chances.values()))
        if row.BP_p < 0.999:
            assert chances[row.BP_term] == pytest.approx(row.BP_p)
            assert row.BP_name == ontology.name(row.BP_term)


def test_strings_prefix_needs_no_relabelling():
    G = nx.relabel_nodes(nx.lollipop_graph(3, 1), lambda i: f"4932.YAL00{i}C")
    complexes = {"trio": {"YAL000C", "yal001c", "YAL002C"}}
    triangles = nx_motifs.occurrence_table(G, "triangle")
    found = nx_motifs.evaluate_occurrences(G, triangles, complexes=complexes)
    assert found["complex"].tolist() == ["trio"]


@pytest.mark.parametrize(
    ("occurrences", "knowledge", "message"),
    [
        ([(0, 1, 2)], {}, "nothing to look up"),
        ([(0, 1, 2), (0, 1)], {"complexes": [{0, 1}]}, "one size"),
        ([(0, 1, 9)], {"complexes": [{0, 1}]}, "9"),
    ],
)
def test_bad_requests_are_named(occurrences, knowledge, message):
    with pytest.raises(ValueError, match=message):
        nx_motifs.evaluate_occurrences(nx.path_graph(4), occurrences, **knowledge)

"""The engine for tiny graphs, against igraph and up to its limits."""

import igraph
import networkx as nx
import pytest
from agreement import census_by, chosen, refusal

from nx_motifs.counting.engines.formulas.engine import PlainFormulas
from nx_motifs.counting.engines.lookup import Lookup
from nx_motifs.counting.engines.walk.engine import WalkByPairs


@pytest.mark.bounds
@pytest.mark.parametrize(("directed", "k", "patterns"), [(False, 5, 21), (True, 4, 199)])
def test_the_largest_graph_has_every_pattern_as_often_as_igraph_says(directed, k, patterns):
    G = nx.gnp_random_graph(62, 0.5, 1, directed)
    found = census_by(Lookup, G, k)
    theirs = [n for n in igraph.Graph.from_networkx(G).motifs_randesu(k) if n > 0]
    assert len(theirs) == patterns
    assert sorted(found.values()) == sorted(theirs)
    assert found == census_by(WalkByPairs, G, k)
    G.add_node(62)
    assert refusal(Lookup, G, k)


def test_it_is_chosen_only_where_the_others_take_longer_to_start():
    assert chosen(nx.gnm_random_graph(12, 20, 1), 4) is Lookup
    assert chosen(nx.gnm_random_graph(12, 20, 1, directed=True), 4) is Lookup
    assert chosen(nx.gnp_random_graph(60, 0.5, 1), 4) is PlainFormulas

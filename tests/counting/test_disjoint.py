import networkx as nx
import numpy as np
import pytest
from example_graphs import network, small_graphs
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import Bounds, LinearConstraint, milp

import nx_motifs
from nx_motifs.counting import disjoint
from nx_motifs.counting.engines.counter import count
from nx_motifs.graphs.network import as_network
from nx_motifs.runtime.runner import Runner


def most_disjoint(sets, wanted=4):
    if not wanted:
        return 0
    best = 0
    for i, first in enumerate(sets):
        rest = [other for other in sets[i + 1 :] if not first & other]
        best = max(best, 1 + most_disjoint(rest, wanted - 1))
        if best == wanted:
            break
    return best


def found(G, k, steps, colors=(None, None), **options):
    graph = as_network(G, *colors)
    patterns, counts, _ = count(graph, k, Runner(1))
    search = disjoint.DisjointSearch(graph, patterns, counts, steps, Runner(1), **options)
    search.run(counts < 0, Runner(1))
    return dict(zip(patterns.motifs(), search.found().tolist(), strict=True))


@pytest.mark.bounds
@given(
    small_graphs(most=11, node_colors="aab", edge_colors="++-"), st.integers(2, 4), st.booleans()
)
def test_with_enough_steps_the_search_is_exact(G, k, colored):
    colors = ("color", "color") if colored else (None, None)
    named = dict(zip(("node_color", "edge_color"), colors, strict=True))
    expected = {
        motif: most_disjoint(list(map(set, nx_motifs.instances(G, motif, **named))))
        for motif in nx_motifs.census(G, k, **named)
    }
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(disjoint, "_FEW_PATTERNS", 0)
        for exact, may_profile in (True, True), (True, False), (False, True):
            assert found(G, k, 1e10, colors, exact=exact, may_profile=may_profile) == expected
    hurried = found(G, k, 30, colors, exact=True, may_profile=True)
    assert all(1 <= hurried[motif] <= expected[motif] for motif in expected)


def test_low_degrees_come_first_so_that_hubs_are_not_spent_together():
    G = nx.complete_graph(4)  # Each hub has a triangle of its own, and many leaves.
    for hub in range(4):
        nx.add_cycle(G, [hub, (hub, "a"), (hub, "b")])
        G.add_edges_from((hub, (hub, leaf)) for leaf in range(5))
    triangle = nx_motifs.Motif.from_name("triangle")
    assert found(G, 3, 2 * 80, exact=True, may_profile=False)[triangle] == 4


@pytest.mark.parametrize(("name", "k"), [("yeast", 4), ("social", 5)])
def test_local_patterns_of_real_networks_are_local_by_integer_programming(name, k):
    G = nx.convert_node_labels_to_integers(network(name))
    table = nx_motifs.motif_zscores(G, k, n_random=200, seed=1).summary()
    judged = table[table.verdict.isin(["motif", "local"]) & table["count"].between(4, 300)]
    assert set(judged.verdict) == {"motif", "local"}
    for pattern, row in judged.iterrows():
        occurrences = list(nx_motifs.instances(G, pattern))
        holds = np.array([[node in nodes for nodes in occurrences] for node in G], float)
        ones = np.ones(len(occurrences))
        limits = [LinearConstraint(holds, ub=1), LinearConstraint(ones, ub=4)]
        best = milp(-ones, integrality=ones, bounds=Bounds(0, 1), constraints=limits)
        assert (row.verdict == "motif") == (round(-best.fun) == 4)


@pytest.mark.versions
def test_a_search_that_a_profile_narrows_checks_its_arrays(monkeypatch):
    def search():
        return found(nx.les_miserables_graph(), 4, 200, exact=True, may_profile=True)

    def narrow_badly(self, *arguments):
        narrow(self, *arguments)
        self._members = self._members[:-1]
        self.tasks["found"] = 1

    assert min(search().values()) >= 1
    narrow = disjoint._Search.narrow
    monkeypatch.setattr(disjoint._Search, "narrow", narrow_badly)
    with pytest.raises(RuntimeError, match="do not fit together"):
        search()

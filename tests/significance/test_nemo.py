import networkx as nx
import pytest
from example_graphs import FIGURE_6

import nx_motifs
from nx_motifs import Motif

KARATE = nx.karate_club_graph()
DIRECTED = nx.gnp_random_graph(25, 0.12, 1, directed=True)
SIGNED = DIRECTED.copy()
nx.set_edge_attributes(SIGNED, {(u, v): "+-"[(u + v) % 2] for u, v in SIGNED.edges}, "sign")


def test_figure_6_of_the_nemoprofile_paper():
    G = nx.Graph(FIGURE_6)
    assert {motif.id: n for motif, n in nx_motifs.census(G, 3).items()} == {78: 14, 238: 2}
    profile = nx_motifs.nemo_profile(G, 3, motifs=[238])
    assert profile.to_pandas()["triangle"].to_dict() == {
        1: 1,
        2: 1,
        3: 2,
        4: 0,
        5: 0,
        6: 0,
        7: 0,
        8: 1,
        9: 1,
    }
    found = nx_motifs.nemo_collect(nx.Graph(FIGURE_6[::-1]), profile)
    assert sorted(map(sorted, found[Motif.from_name("triangle")])) == [[1, 2, 3], [3, 8, 9]]


def test_a_nemo_profile_has_the_motifs_for_columns():
    G = nx.les_miserables_graph()
    profile = nx_motifs.nemo_profile(G, 4, n_random=100, statistic="concentration", seed=1)
    assert profile.columns == profile.significance.motifs() != []
    table = profile.to_pandas()
    assert table.equals(nx_motifs.subgraph_profile(G, 4).to_pandas()[table.columns])
    absent = nx_motifs.nemo_profile(nx.path_graph(4), 3, motifs=["triangle", "path3"])
    assert (absent.matrix.sum(axis=0).tolist(), absent.significance) == ([0, 6], None)


@pytest.mark.parametrize("make", [nx_motifs.subgraph_profile, nx_motifs.orbit_profile])
def test_collecting_gives_the_instances(make):
    for motif, found in nx_motifs.nemo_collect(SIGNED, make(SIGNED, 3, edge_color="sign")).items():
        expected = nx_motifs.instances(SIGNED, motif, edge_color="sign")
        assert sorted(map(sorted, found)) == sorted(map(sorted, expected)) != []


def test_a_profile_must_fit_its_graph_and_patterns():
    profile = nx_motifs.nemo_profile(KARATE, 3, motifs="triangle")
    rewired = next(nx_motifs.random_graphs(KARATE, 1, seed=1))
    for G, motifs, message in [
        (rewired, None, "edges differ"),
        (nx.path_graph(3), None, "nodes differ"),
        (KARATE, ["paw"], "k is 3"),
        (KARATE, ["ffl"], "is directed"),
        (KARATE, ["path3"], "no column for 'path3'"),
    ]:
        with pytest.raises(ValueError, match=message):
            nx_motifs.nemo_collect(G, profile, motifs)

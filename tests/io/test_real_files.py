"""Downloads, and small files that stand for kinds of download, with their right readings."""

import networkx as nx
import pytest
from graphs import data_file
from network_files import read, sides

from nx_motifs import census, read_network

pytestmark = pytest.mark.versions
DIRECTED = dict(directed=True)
# The file, the options, and then its format, direction, nodes and edges.
READINGS = [
    ("formats/M_PL_003.csv", {}, "biadjacency", False, 61, 81),
    ("formats/sample_directed.npy", {}, "npy", True, 95, 2126),
    ("formats/sample_directed.mat", dict(network="CIJall"), "mat", True, 95, 2126),
    ("formats/witvliet_2020_1.xlsx", DIRECTED, "edgelist", True, 187, 847),
    ("formats/galFiltered_edge_table.csv", {}, "cytoscape", False, 330, 358),
    ("formats/out.moreno_crime_crime", {}, "konect", False, 1380, 1476),
    ("formats/foodweb-baydry.konect", {}, "konect", True, 128, 2137),
    ("formats/GD01_b.mtx", {}, "mtx", True, 18, 35),
    ("formats/staticTest.gexf", {}, "gexf", False, 306, 2148),
    ("formats/divorce.net", {}, "pajek", False, 59, 225),
    ("formats/Chesapeake.paj", {}, "pajek", True, 39, 176),
    ("formats/KnokBur.paj", dict(network="KNOKI"), "pajek", True, 10, 49),
    ("formats/KnokBur.paj", dict(network=2), "pajek", True, 10, 22),
    (
        "formats/insilico_size10_1_goldstandard.tsv",
        dict(directed=True, min_score=1),
        "edgelist",
        True,
        10,
        15,
    ),
    ("recent/collectri.csv", DIRECTED, "edgelist", True, 6956, 42716),
    ("cases/incidence.csv", {}, "biadjacency", False, 10, 12),
    ("cases/adjacency.csv", {}, "matrix", True, 5, 10),
    ("cases/adjacency_bare.csv", {}, "matrix", True, 5, 10),
    ("cases/cytoscape_edges.csv", {}, "cytoscape", False, 4, 4),
    ("cases/out.bipartite", {}, "konect", False, 6, 4),
    ("cases/rectangular.mtx", {}, "mtx", False, 5, 3),
    ("cases/two_mode.net", {}, "pajek", False, 5, 5),
    ("cases/two_networks.paj", dict(network="advice"), "pajek", True, 3, 2),
    ("cases/repeated_label.net", {}, "pajek", False, 3, 2),
    ("cases/relations.net", dict(interaction_type="up"), "pajek", True, 3, 2),
    ("cases/path.cyjs", {}, "json", False, 3, 2),
    ("cases/star.dl", {}, "dl", False, 3, 2),
    ("cases/lone_nodes.sif", {}, "sif", False, 11, 2),
    ("cases/commas.sif", {}, "sif", False, 3, 2),
    ("cases/importance.csv", dict(min_score=1), "edgelist", False, 3, 2),
    ("cases/scores.mitab", dict(min_score=0.5), "mitab", False, 3, 2),
    ("cases/default.graphml", dict(min_score=0.5), "graphml", False, 3, 2),
    ("cases/nested.graphml", {}, "graphml", False, 4, 3),
]


@pytest.mark.parametrize("reading", READINGS, ids=lambda reading: reading[0])
def test_the_right_reading_with_and_without_the_name_and_the_format(reading):
    name, options, *expected = reading
    path = data_file(name)
    for G in (
        read_network(path, **options),
        read(path.read_bytes(), **options),
        read_network(path, format=expected[0], **options),
    ):
        assert [G.graph["format"], G.is_directed(), len(G), len(G.edges)] == expected


@pytest.mark.parametrize(
    "name", ["out.directed", "general.mtx", "gephi.csv", "partition_first.paj"]
)
def test_a_stated_direction_gives_the_feed_forward_loop(name):
    assert census(read_network(data_file(f"cases/{name}")), 3)["030T"] == 1


@pytest.mark.parametrize(
    ("name", "sizes"),
    [("M_PL_003.csv", [36, 25]), ("out.moreno_crime_crime", [829, 551]), ("divorce.net", [50, 9])],
)
def test_two_sides_are_marked_as_networkx_expects(name, sizes):
    G = read_network(data_file(f"formats/{name}"))
    first, second = sides(G)
    assert [len(first), len(second)] == sizes
    assert nx.cut_size(G, first, second) == len(G.edges)


@pytest.mark.parametrize(
    ("name", "listed"),
    [("cases/two_networks.paj", "'advice', 'lending'"), ("formats/sample_directed.mat", "CIJctx")],
)
def test_a_file_of_several_networks_lists_them(name, listed):
    with pytest.raises(ValueError, match=f"{listed}.*network="):
        read_network(data_file(name))

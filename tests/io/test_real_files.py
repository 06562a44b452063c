"""Downloads, and small files that stand for kinds of download, with their right readings."""

import networkx as nx
import pytest
from graphs import data_file
from network_files import edges, read, sides

from nx_motifs import census, read_network

pytestmark = pytest.mark.versions
DIRECTED = dict(directed=True)
SUMMED = dict(directed=True, repeats="sum")
# The file, the options, and then its format, direction, nodes and edges.
READINGS = [
    ("formats/M_PL_003.csv", {}, "biadjacency", False, 61, 81),
    ("formats/sample_directed.npy", {}, "npy", True, 95, 2126),
    ("formats/sample_directed.mat", dict(network="CIJall"), "mat", True, 95, 2126),
    ("formats/witvliet_2020_1.xlsx", SUMMED, "edgelist", True, 187, 847),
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
    ("formats/WeddellSea_FW.csv", DIRECTED, "edgelist", True, 437, 1908),
    ("formats/hippie_test.txt", {}, "edgelist", False, 14, 9),
    ("formats/omnipath_carnival.tsv", {}, "edgelist", True, 6124, 19805),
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
    ("cases/citation_first.csv", {}, "edgelist", False, 4, 4),
    ("cases/synapse_ids_first.csv", {}, "edgelist", False, 3, 3),
    ("cases/hashtags.csv", {}, "edgelist", False, 5, 7),
    ("cases/web_rectangular.csv", {}, "matrix", True, 5, 5),
    ("cases/web_square.csv", {}, "matrix", True, 4, 4),
    ("cases/banner_matrix.xlsx", {}, "matrix", True, 4, 4),
    ("cases/out.dynamic", {}, "konect", False, 3, 2),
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
    "name",
    [
        "out.directed",
        "general.mtx",
        "gephi.csv",
        "partition_first.paj",
        "regulator_gene_name.tsv",
        "web_rectangular.csv",
        "web_square.csv",
        "banner_matrix.xlsx",
        "out.mixed_spaces",
        "gephi.json",
    ],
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


def case(name, **options):
    return read_network(data_file(f"cases/{name}"), **options)


def test_the_times_of_contacts_are_no_nodes():
    with pytest.raises(ValueError, match=r"'20', '71', '72'.*columns=\(1, 2\)"):
        case("contacts_time_first.tsv")
    G = case("contacts_time_first.tsv", columns=(1, 2), repeats="count")
    assert sorted(score for *_, score in edges(G, "score")) == [1, 1, 1, 3]


def test_the_synapses_of_a_pair_add_up_over_regions():
    G = case("synapses_by_region.csv", min_score=5, **SUMMED)
    assert [score for *_, score in edges(G, "score")] == [6, 6, 13]
    with pytest.warns(UserWarning, match="'syn_count' are not added; set repeats='sum'"):
        assert len(case("synapses_by_region.csv", min_score=5).edges) == 2


@pytest.mark.parametrize("name", ["effect_words.csv", "is_directed.tsv"])
def test_stated_signs_are_obeyed(name):
    G = case(name)
    assert G.is_directed()
    assert [sign for *_, sign in edges(G, "sign")] == ["+", "+", "-"]


def test_stated_arrows_numbers_and_names_are_obeyed():
    assert census(case("arrows_column.tsv"), 3)["030C"] == 1
    assert case("fortran.mtx").edges["1", "2"]["weight"] == 150
    assert edges(case("gephi.json"), "weight")[0] == ("QA", "QB", 2)
    with pytest.warns(UserWarning, match="Cytoscape, which calls every graph directed"):
        assert list(case("cytoscape_export.graphml")) == ["QA", "QB", "QC"]

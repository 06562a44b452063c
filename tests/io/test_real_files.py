"""Downloads, and small files that stand for kinds of download, with their right readings."""

import networkx as nx
import pytest
from example_graphs import data_file
from network_files import edges, read, sides

from nx_motifs import census, read_edges, read_network

pytestmark = pytest.mark.versions
# The file, the options, and then its format, direction, nodes and edges.
READINGS = [
    ("formats/M_PL_003.csv", {}, "biadjacency", False, 61, 81),
    ("formats/sample_directed.npy", {}, "npy", True, 95, 2126),
    ("formats/sample_directed.mat", dict(network="CIJall"), "mat", True, 95, 2126),
    ("formats/witvliet_2020_1.xlsx", {}, "edgelist", True, 187, 919),
    ("formats/galFiltered_edge_table.csv", {}, "cytoscape", True, 330, 609),
    ("formats/galFiltered_edge_table.csv", dict(directed=False), "cytoscape", False, 330, 358),
    ("formats/out.moreno_crime_crime", {}, "konect", False, 1380, 1476),
    ("formats/foodweb-baydry.konect", {}, "konect", True, 128, 2137),
    ("formats/GD01_b.mtx", {}, "mtx", True, 18, 35),
    ("formats/staticTest.gexf", {}, "gexf", False, 306, 2148),
    ("formats/divorce.net", {}, "pajek", False, 59, 225),
    ("formats/Chesapeake.paj", {}, "pajek", True, 39, 176),
    ("formats/KnokBur.paj", dict(network="KNOKI"), "pajek", True, 10, 49),
    ("formats/KnokBur.paj", dict(network=2), "pajek", True, 10, 22),
    ("formats/insilico_size10_1_goldstandard.tsv", {}, "edgelist", True, 10, 15),
    ("formats/WeddellSea_FW.csv", {}, "edgelist", True, 437, 1908),
    ("formats/hippie_test.txt", {}, "edgelist", False, 14, 9),
    ("formats/omnipath_carnival.tsv", {}, "edgelist", True, 6124, 19805),
    ("recent/collectri.csv", {}, "edgelist", True, 6956, 42716),
    ("recent/HuRI.tsv.gz", {}, "edgelist", False, 8272, 52068),
    ("spatial/worm_adult.csv", {}, "edgelist", True, 221, 2630),
    ("spatial/worm_adult.csv", dict(interaction_type="chemical"), "edgelist", True, 219, 2186),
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
    ("cases/importance.csv", dict(min_score=1), "edgelist", True, 3, 2),
    ("cases/scores.mitab", dict(min_score=0.5), "mitab", False, 3, 2),
    ("cases/default.graphml", dict(min_score=0.5), "graphml", False, 3, 2),
    ("cases/nested.graphml", {}, "graphml", False, 4, 3),
    ("cases/citation_first.csv", {}, "edgelist", True, 4, 4),
    ("cases/synapse_ids_first.csv", {}, "edgelist", True, 3, 3),
    ("cases/hashtags.csv", {}, "edgelist", False, 5, 7),
    ("cases/web_rectangular.csv", {}, "matrix", True, 5, 5),
    ("cases/web_square.csv", {}, "matrix", True, 4, 4),
    ("cases/banner_matrix.xlsx", {}, "matrix", True, 4, 4),
    ("cases/out.dynamic", {}, "konect", False, 3, 2),
    ("cases/zeros.tsv", {}, "edgelist", True, 3, 2),
    ("cases/pre_and_post.csv", {}, "edgelist", True, 3, 4),
    ("cases/one_cell_inputs.csv", {}, "edgelist", True, 25, 24),
    ("cases/comma_table.sif", {}, "edgelist", True, 6, 6),
    ("cases/long_table_zeros.csv", {}, "edgelist", False, 5, 4),
    ("cases/matrix_with_notes.csv", {}, "matrix", True, 6, 23),
    ("cases/size_line.mtx", {}, "mtx", False, 5, 6),
    ("cases/r_row_names.txt", {}, "edgelist", True, 6, 6),
    ("cases/two_header_rows.xlsx", {}, "edgelist", True, 6, 6),
    ("cases/hash_header.csv", {}, "edgelist", False, 6, 6),
    ("cases/citations.zip", {}, "edgelist", True, 10, 10),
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


def test_the_synapses_of_a_pair_add_up_over_regions():
    for name, expected in {
        "synapses_by_region.csv": [6, 6, 13],
        "pre_and_post.csv": [6, 7],
    }.items():
        assert [weight for *_, weight in edges(case(name, min_score=5), "weight")] == expected


@pytest.mark.parametrize(
    ("name", "pattern", "count"),
    [
        ("cases/mixed_types.sif", "120D", 1),
        ("cases/regulator_regulator.tsv", "030C", 1),
        ("formats/witvliet_2020_1.xlsx", "201", 242),
        ("formats/WeddellSea_FW.csv", "021U", 7842),
        ("formats/WeddellSea_FW.csv", "021D", 42210),
    ],
)
@pytest.mark.parametrize("directed", [None, True])
def test_roles_and_types_give_the_published_triads(name, pattern, count, directed):
    assert census(read_edges(data_file(name), directed=directed), 3)[pattern] == count


def test_the_larva_does_not_say_that_it_is_directed():
    with pytest.raises(ValueError, match=r"both ways.*'29', '8419602', '9.0'.*directed=True"):
        read_edges(path := data_file("recent/larva.csv.gz"))
    table = read_edges(path, directed=True)
    assert (len(table.nodes), len(table.edges)) == (3013, 110_706)


@pytest.mark.parametrize(
    ("name", "signs"),
    [
        ("mor_column.csv", ["+", "+", "+", "+", "-", "-"]),
        ("effect_numbers.csv", ["+", "+", "+", "-", "-", "?"]),
        ("compound_signs.tsv", ["+", "+", "+-", "+?", "-", "-?"]),
        ("arrows_without_sign.tsv", ["+", "-", "?"]),
    ],
)
def test_signs_in_any_spelling(name, signs):
    assert sorted("".join(sign) for *_, sign in edges(case(name), "sign")) == signs


def test_columns_that_are_no_scores_are_kept_as_they_are():
    assert case("effect_numbers.csv").edges["RB", "GC"]["score"] == "B"
    with pytest.raises(ValueError, match="no scores"):
        case("effect_numbers.csv", min_score=1)
    routes = read_edges(data_file("cases/routes_stops.dat"), directed=True)
    assert (len(routes.nodes), "score" in routes.edges, routes.graph["dropped_zeros"]) == (8, 0, 0)


def test_times_and_layers_before_the_nodes_are_asked_about():
    for name in "contacts_time_first.tsv", "multiplex.edges":
        with pytest.raises(ValueError, match=r"it begins with '\d+', .*set columns=\(1, 2\)"):
            case(name)
    G = case("contacts_time_first.tsv", columns=(1, 2), repeats="count")
    assert sorted(score for *_, score in edges(G, "score")) == [1, 1, 1, 3]
    layers = case("multiplex.edges", columns=(1, 2))
    assert (len(layers), len(layers.edges), layers.edges["1", "12"]["column 1"]) == (12, 29, (1, 2))


@pytest.mark.parametrize("name", ["effect_words.csv", "is_directed.tsv"])
def test_stated_signs_are_obeyed(name):
    G = case(name)
    assert G.is_directed()
    assert [sign for *_, sign in edges(G, "sign")] == ["+", "+", "-"]


def test_stated_arrows_numbers_and_names_are_obeyed():
    assert census(case("arrows_column.tsv"), 3)["030C"] == 1
    assert case("fortran.mtx").edges["1", "2"]["weight"] == 150
    assert edges(case("gephi.json"), "weight")[0] == ("QA", "QB", 2)
    with pytest.raises(ValueError, match="Cytoscape, which calls every graph directed"):
        case("cytoscape_export.graphml")
    assert list(case("cytoscape_export.graphml", directed=False)) == ["QA", "QB", "QC"]

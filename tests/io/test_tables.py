"""Tables of edges: what they state is obeyed, and what is doubtful is said."""

import io

import networkx as nx
import pandas as pd
import pytest
from network_files import edges, read, sides

from nx_motifs import read_network


def test_gephi_says_which_edges_are_directed():
    table = "Source,Target,Type\nx,y,{}\ny,z,Undirected\n"
    assert not read(table.format("Undirected")).is_directed()
    assert edges(read(table.format("Directed"))) == [("x", "y"), ("y", "z"), ("z", "y")]
    assert edges(read(table.format("Directed"), directed=False)) == [("x", "y"), ("y", "z")]
    with pytest.raises(ValueError, match=r"'both' beside directions in its column 'Type'"):
        read(table.format("Directed") + "z,x,both\n")


def test_a_header_that_names_the_ends_is_no_line_of_sif():
    G = read("source,relation,target\nx,binds,y\ny,binds,z\nz,binds,w\nw,binds,x\n")
    assert (G.graph["format"], len(G), G.edges["x", "y"]["relation"]) == ("edgelist", 4, "binds")


def test_cytoscape_has_the_ends_in_the_name():
    table = 'SUID,interaction,name,cost\n7,binds,"poly (A) (binds) B",0.5\n8,pd,B (pd) C,2\n'
    G = read(table, min_score=0.1, directed=False)
    assert (G.graph["format"], edges(G, "score")) == (
        "cytoscape",
        [("B", "C", 2), ("B", "poly (A)", 0.5)],
    )
    assert edges(read(table, interaction_type="pd")) == [("B", "C")]
    with pytest.raises(ValueError, match="line 4: expected a name such as"):
        read(table + "9,pd,edge nine\n")


def test_konect_says_its_direction_and_its_sides():
    body = " positive\n% 3 2 2\n1 2 5 1700000000\n2 1 3 1700000001\n1 1 1 1700000002\n"
    assert edges(read("% asym" + body), "score") == [("1", "2", 5), ("2", "1", 3)]
    assert edges(read("% sym" + body), "score") == [("1", "2", 8)]
    G = read("% bip" + body)
    assert (sides(G), len(G.edges)) == ([["row 1", "row 2"], ["column 1", "column 2"]], 3)


@pytest.mark.parametrize(
    ("content", "nodes", "links"),
    [
        ("p\nq\nr\ns\nt\nu\nv\nw\nx\tbinds to\ty\ny\tbinds to\tz\n", 11, [("x", "y"), ("y", "z")]),
        ("".join(f"n{i}\n" for i in range(300)) + "x y\tbinds\tz\n", 302, [("x y", "z")]),
        ("heat shock\nx\tpp\ty\ncold shock\n", 4, [("x", "y")]),
        ("My network\nx\tpp\ty\n", 2, [("x", "y")]),
        ("x,1 pp y;2 z,3\n", 3, [("x,1", "y;2"), ("x,1", "z,3")]),
        ("x 1,binds,y\ny,binds,z\n", 3, [("x 1", "y"), ("y", "z")]),
        ("x -1 y\ny 1 z\n", 3, [("x", "y"), ("y", "z")]),
    ],
)
def test_in_sif_any_tab_means_tabs(content, nodes, links):
    G = read(content, format="sif")
    assert (len(G), edges(G)) == (nodes, links)


def mitab(target, confidence):
    return "\t".join(["db:P", target, *"-" * 9, 'psi-mi:"MI:0407"(direct)', "-", "-", confidence])


def test_mitab_ids_may_be_quoted_and_the_miscore_comes_first():
    lines = [
        mitab('db:"oligo(dT)"(a note)|db:other', "author-score:90|intact-miscore:0.4"),
        mitab('db:"the \\"big\\" one"', "intact-miscore:0.6"),
        mitab("db:Q(a note)", "author-score:80"),
    ]
    expected = [("P", "Q", None), ("P", "oligo(dT)", 0.4), ("P", 'the "big" one', 0.6)]
    assert edges(read("\n".join(lines)), "score") == expected
    assert edges(read(lines[2]), "score") == [("P", "Q", 80)]


def test_biogrid_tab2_names_the_organism_without_id():
    parts = "BioGRID ID", "Official Symbol", "Organism"
    header = [f"{part} Interactor {end}" for part in parts for end in "AB"]
    body = "1\t2\tS\tACE\t7\t8\tphysical\n1\t3\tS\tACE\t7\t9606\tphysical\n"
    assert list(read("\t".join(header) + "\tExperimental System Type\n" + body)) == [
        "S",
        "ACE",
        "ACE (9606)",
    ]


@pytest.mark.parametrize("above", ["", "source\ttarget\tsign\n", "# RegulonDB\n"])
def test_all_formats_share_the_words_for_signs(above):
    body = "x\ty\tActivation\ny\tz\tinhibition\nz\tx\t-+\nw\tx\tunknown\n"
    assert edges(read(above + body, directed=True), "sign") == [
        ("w", "x", "?"),
        ("x", "y", "+"),
        ("y", "z", "-"),
        ("z", "x", ("+", "-")),
    ]


def test_the_one_numeric_column_is_the_score_unless_less_is_better():
    table = "TF,target,id,{}\nx,y,1,8\ny,z,2,0.1\n"
    assert edges(read(table.format("gain"), min_score=1), "score") == [("x", "y", 8)]
    with pytest.raises(ValueError, match=r"no scores.*'id', 'p_value'.*columns="):
        read(table.format("p_value"), min_score=1)


@pytest.mark.parametrize("directed", [False, True])
def test_one_and_minus_one_are_signs_and_do_not_cancel(directed):
    G = read("source,target,weight\nx,y,1\nx,y,-1\ny,z,-1\ny,z,-1\n", directed=directed)
    assert edges(G, "weight") == [("x", "y", (-1, 1)), ("y", "z", -1)]
    assert edges(G, "sign") == [("x", "y", ("+", "-")), ("y", "z", "-")]


@pytest.mark.parametrize(
    ("name", "cells", "signs"),
    [
        ("weight", ["0.5", "-2", "3"], ["+", "-", "+"]),
        ("mor", ["1", "-1", "0"], ["+", "-", "?"]),
        ("sign", ["1", "-1", ""], ["+", "-", "?"]),
        ("verdict", ["+-", "-?", "+|?"], [("+", "-"), ("-", "?"), ("+", "?")]),
        ("mode", ["Activation", "repression", "NA"], ["+", "-", "?"]),
        ("strand", ["+", "-", "+"], [None] * 3),
        ("remark", ["-", "-", "-"], [None] * 3),
        ("staining", ["+", "++", "-"], [None] * 3),
    ],
)
def test_a_column_of_signs_under_any_name_gives_the_sign(name, cells, signs):
    G = read(f"tf,target,{name}\n" + "".join(map("{},y,{}\n".format, "abc", cells)))
    assert [sign for *_, sign in edges(G, "sign")] == signs
    assert name in G.edges["a", "y"]


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        ("x y 3 9 new\ny z 1 8 old\n", {"score": 3, "weight": 3, "column 4": 9, "column 5": "new"}),
        (",from,to,n,note,note\n7,x,y,2,p,q\n", {"column 1": 7, "note (5)": "p", "note (6)": "q"}),
        ("tf,target,source\nx,y,a paper\n", {"source": "a paper"}),
        ("from,to,score,weight\nx,y,A,2\n", {"score (3)": "A", "score": 2}),
        ("x\ty\tActivation\t12;13\n", {"sign": "+", "column 4": "12;13"}),
        ("protein1 protein2 fusion combined_score\nx y 20 700\n", {"fusion": 20, "score": 700}),
        ("% asym positive\nx y 2 1700000000\n", {"weight": 2, "column 4": 1700000000}),
    ],
)
def test_no_column_vanishes(content, expected):
    assert read(content).edges["x", "y"].items() >= expected.items()


def test_every_value_of_a_repeated_pair_is_kept():
    papers = [f"p{i:04}" for i in range(4000)]
    G = read("source,target,paper\n" + "".join(f"x,y,{paper}\n" for paper in papers))
    assert (edges(G, "paper"), G.graph["dropped_repeats"]) == ([("x", "y", tuple(papers))], 3999)


def test_names_alike_but_for_case_stay_apart_and_the_account_says_so():
    G = read("Myc x\nMYC x\n")
    assert len(G) == 3
    assert "only in case, such as 'Myc' and 'MYC'" in G.graph["how_read"]


def test_signors_service_sends_no_header_and_leaves_quotes_open():
    def row(first, second, effect, sentence):
        ends = [cell for name in (first, second) for cell in (name, "protein", f"P{name}", "DB")]
        return "\t".join([*ends, effect, "binding", *[""] * 15, sentence, "SIGNOR-1", "0.5", "\n"])

    rows = row("A", "B", "up-regulates", '"It binds'), row("B", "C", "down-regulates", 'a "b"')
    G = read("".join(rows))
    assert (G.graph["format"], G.is_directed()) == ("signor", True)
    assert edges(G, "sign") == [("PA", "PB", "+"), ("PB", "PC", "-")]
    assert G.edges["PA", "PB"].items() >= {"SENTENCE": '"It binds', "score": 0.5}.items()


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("Id,Label,Degree\n1,x,2\n", "Gephi's table of nodes, with 'Id', 'Label', 'Degree'"),
        ("SUID,name,selected,shared name\n1,x,false,x\n", "Cytoscape's table of nodes"),
        ("4 4\n2 3\n1 3\n1 2 4\n3\n", "METIS.*networkit"),
        ("3 2 1\n2 7\n1 7 3 9\n2 9\n", "METIS"),
        ("1 2\n2 3 4 5 6\n3 4 5\n4 5\n", "neighbours.*read_adjlist"),
    ],
)
def test_what_is_no_table_of_edges_is_not_read_as_one(content, message):
    with pytest.raises(ValueError, match=message):
        read(content)


INFO = "#string_protein_id\tpreferred_name\tprotein_size\tannotation\n"
INFO += '9.a\tX\t5\tBinds 5"\n9.b\tY\t6\t\n'


@pytest.mark.parametrize(
    "names",
    [
        lambda: {"9.a": "X", "9.b": "Y"},
        lambda: pd.Series({"9.a": "X", "9.b": "Y", "9.c": None}),
        lambda: io.StringIO("old,new\n9.a,X\n9.b,Y\n9.c,\n"),
        lambda: io.StringIO(INFO),
    ],
)
@pytest.mark.parametrize("directed", [False, True])
def test_names_come_from_a_mapping_or_a_file(names, directed):
    G = read("9.a 9.b 3\n", names=names(), directed=directed)
    expected = nx.DiGraph() if directed else nx.Graph()
    expected.add_edge("X", "Y", score=3, weight=3)
    assert (G.nodes, G.adj) == (expected.nodes, expected.adj)
    assert not directed or G.pred == expected.pred


def test_renaming_loses_no_node():
    with pytest.warns(UserWarning, match="1 nodes have no new name.*'3'"):
        assert edges(read("1 2\n2 3\n", names={1: 2, 2: 1})) == [("1", "2"), ("1", "3")]
    with pytest.warns(UserWarning, match="kept apart"):
        assert list(read("a b\n", names={"a": "X", "b": "X"})) == ["X (a)", "X (b)"]
    with pytest.raises(ValueError, match=r"renames no node: the network has 'a', 'b'.*'X'"):
        read("a b\n", names={"X": "a"})
    with pytest.raises(ValueError, match="line 2: 'a' is both"):
        read("a b\n", names=io.StringIO("a\tX\na\tY\n"))


def test_a_path_gets_a_progress_bar(tmp_path, capsys):
    (path := tmp_path / "edges").write_text("a b\n")
    read_network(path, progress=True)
    assert "reading: 100%" in capsys.readouterr().err


def test_a_point_before_three_digits_is_doubtful_beside_decimal_commas():
    text = "pre;post;synapses;share\na;b;1.400;0,5\nb;c;3;0,25\n"
    with pytest.raises(ValueError, match=r"line 2: '1\.400' may have .* set decimal="):
        read(text)
    assert read(text, decimal=",")["a"]["b"]["weight"] == 1400

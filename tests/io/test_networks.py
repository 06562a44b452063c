import bz2
import csv
import gzip
import io
import lzma

import networkx as nx
import pytest
from example_graphs import data_file
from hypothesis import given
from hypothesis import strategies as st
from network_files import edges, read, zipped

from nx_motifs import read_network

CLEAN = [
    ("NA", "007", 0.5),
    ("007", "heat shock", 1.25),
    ("heat shock", "Zoë", 2),
    ("Zoë", "NA", 0.75),
]


def table(delimiter="\t", above="", end="\n", cell=str, number=str):
    return above + "".join(delimiter.join([cell(u), cell(v), number(s)]) + end for u, v, s in CLEAN)


def comma(number):
    return str(number).replace(".", ",")


@pytest.mark.parametrize(
    ("name", "options", "format", "nodes", "n_edges"),
    [
        ("511145.protein.physical.links.v12.0.txt.gz", {}, "string", 3043, 42658),
        ("string_interactions.tsv", {}, "string", 28, 120),
        ("BIOGRID-GENE-111808-4.4.214.tab3.txt", {}, "biogrid", 115, 114),
        ("BIOGRID-GENE-111808-4.4.214.tab3.txt", dict(interaction_type="all"), "biogrid", 118, 117),
        ("BIOGRID-GENE-4383915-5.0.251.tab3.txt", {}, "biogrid", 244, 243),
        ("dip_Hpylo20150429.mitab.txt", {}, "mitab", 717, 1365),
        ("intact_mitab27_noheader.txt", {}, "mitab", 5, 4),
        ("galFiltered.sif", {}, "sif", 330, 609),
        ("galFiltered.sif", dict(directed=False), "sif", 330, 358),
        ("yeastHighQuality.sif", {}, "sif", 3025, 9332),
        ("yeastHighQuality.sif", dict(directed=True), "sif", 3025, 9332),
        ("yeastHighQuality.sif", dict(directed=False), "sif", 3025, 6875),
        ("yeastHighQuality.sif", dict(interaction_type="pp"), "sif", 988, 2455),
        ("network_tf_gene.txt", {}, "regulondb", 1909, 4318),
        ("trrust_rawdata.human.tsv", {}, "trrust", 2862, 8403),
        ("kavosh_ecoli", dict(directed=True), "kavosh", 672, 1275),
        ("kavosh_YeastPPI", dict(directed=False), "kavosh", 2361, 6646),
        ("mfinder_coliInterNoAutoRegVec.txt", dict(directed=True), "mfinder", 418, 519),
        ("orca_graph.in", {}, "orca", 100, 1000),
        ("snap_p2p-Gnutella08.txt", {}, "snap", 6301, 20777),
        ("pajek_dolphins.net", {}, "pajek", 62, 159),
        ("leda_RNorvegicus.gw", {}, "leda", 1657, 2330),
    ],
)
def test_real_downloads_with_and_without_their_names(name, options, format, nodes, n_edges):
    path = data_file(f"formats/{name}")
    for G in (
        read_network(path, **options),
        read(path.read_bytes(), **options),
        read_network(path, format=format, **options),
    ):
        assert (G.graph["format"], len(G), len(G.edges)) == (format, nodes, n_edges)
        is_stated = format in ("regulondb", "trrust", "snap") or (format == "sif" and not options)
        assert G.is_directed() == options.get("directed", is_stated)


SAVED = {
    "plain": table(),
    "odd spaces and accents": table().replace(" ", "\xa0", 1).replace("ë", "e\u0308", 1),
    "title above a commented header": table(above="Results\n#source\ttarget\tscore\n"),
    "crlf": table(end="\r\n"),
    "cr": table(end="\r"),
    "bom": table().encode("utf-8-sig"),
    "utf-16": table().encode("utf-16"),
    "gzip": gzip.compress(table().encode()),
    "bzip2": bz2.compress(table().encode()),
    "xz": lzma.compress(table().encode()),
    "zip": zipped(table()),
    "commas": table(", "),
    "semicolons and decimal commas": table(";", number=comma),
    "quoted decimal commas": table(",", number=lambda n: f'"{comma(n)}"'),
    "quotes and spaces": table(" ", cell='"{}"'.format, number=comma),
    "known header": table(",", "Source,Target,Weight\n"),
    "unknown header": table(",", "left,right,score\n"),
    "title and header": table(";", "My network, 2024;;\n;;\nfrom;to;score\n"),
    "title alone": table("\t", "My network\n\n"),
    "blank rows and empty columns": table(",", end=",,\n,,,,\n\n"),
    "excel's hint": table("|", "sep=|\n"),
    "comments": table(above="# made by me\n% and you\n", end="\n#\n"),
    "commented header": table(above="# source\ttarget\tconfidence\n"),
    "columns in another order": "score,id,target,source\n"
    + "".join(f"{s},{i},{v},{u}\n" for i, (u, v, s) in enumerate(CLEAN)),
    "r's row names": '"from" "to" "score"\n'
    + "".join(f'"{i}" "{u}" "{v}" {s}\n' for i, (u, v, s) in enumerate(CLEAN, 1)),
}


@pytest.mark.parametrize("content", SAVED.values(), ids=SAVED)
def test_files_as_people_save_them(content):
    assert edges(read(content, directed=True), "score") == sorted(CLEAN)


@pytest.mark.parametrize("encoding", ["cp1252", "cp850", "utf-16-le", "utf-16-be", "utf-32"])
def test_bytes_that_no_mark_explains_need_their_encoding(encoding):
    content = table().encode(encoding)
    with pytest.raises(ValueError, match=r"not a text file in .*set encoding="):
        read(content)
    assert edges(read(content, encoding=encoding, directed=True), "score") == sorted(CLEAN)


def test_a_byte_order_mark_outranks_the_encoding_given_for_other_files():
    assert "Zoë" in read(table().encode("utf-8-sig"), encoding="cp1252")


NAMES = (
    st.text("aB0 ,;\"'é.", min_size=1, max_size=5)
    .map(str.strip)
    .filter(lambda name: name.strip(' ,;"'))
)


@given(st.lists(st.tuples(NAMES, NAMES), min_size=1, max_size=6), st.sampled_from("\t,;"))
def test_what_the_csv_module_writes_comes_back(pairs, delimiter):
    csv.writer(text := io.StringIO(), delimiter=delimiter, quoting=csv.QUOTE_ALL).writerows(
        [("source", "target"), *pairs]
    )
    assert edges(read(text.getvalue(), directed=True, self_loops=True)) == sorted(set(pairs))


@pytest.mark.parametrize(
    "write", [nx.write_graphml, nx.write_gml, nx.write_pajek, nx.write_edgelist]
)
@pytest.mark.parametrize("kind", [nx.Graph, nx.DiGraph])
def test_what_networkx_writes_comes_back(write, kind):
    G = kind()
    G.add_weighted_edges_from([("a", "b", 1.5), ("b", "c", 2.0), ("c", "c", 1.0)])
    write(G, buffer := io.BytesIO())
    H = read(buffer.getvalue(), directed=G.is_directed() if write is nx.write_edgelist else None)
    assert (type(H), edges(H, "score"), H.graph["dropped_self_loops"]) == (
        kind,
        [("a", "b", 1.5), ("b", "c", 2)],
        1,
    )


MITAB = (
    "\t".join(
        [
            "uniprotkb:{}",
            "{}",
            *"-" * 9,
            'psi-mi:"MI:0915"(physical association)',
            "-",
            "-",
            "intact-miscore:{}",
        ]
    )
    + "\n"
)
BIOGRID = (
    "#BioGRID Interaction ID\t"
    + "\t".join(
        f"{p} Interactor {e}"
        for p in ("BioGRID ID", "Official Symbol", "Organism ID")
        for e in "AB"
    )
    + "\tExperimental System Type\n"
)


@pytest.mark.parametrize(
    ("content", "format", "attribute", "expected"),
    [
        ("3\n1 2\n", "kavosh", None, [("1", "2")]),
        ("3 2\n0 1\n1 2\n", "orca", None, [("0", "1"), ("1", "2")]),
        ("3 2\n0 1\n1 3\n", "edgelist", None, [("0", "1"), ("1", "3"), ("2", "3")]),
        ("1 2 1\n2 3 1\n", "mfinder", None, [("1", "2"), ("2", "3")]),
        (
            "".join(f"0 {i} 1 2 7\n" for i in range(1, 7)),
            "fanmod",
            "color",
            [("0", str(i), 7) for i in range(1, 7)],
        ),
        ("# Undirected graph\n# FromNodeId\tToNodeId\n2\t1\n", "snap", None, [("1", "2")]),
        (
            "a pp b c\nb pd c\nlone\n",
            "sif",
            "interaction_type",
            [(*pair, "pd" if pair == "bc" else "pp") for pair in ("ab", "ac", "ba", "bc", "ca")],
        ),
        (
            "protein1 protein2 combined_score\na b 700\nb a 900\n",
            "string",
            "score",
            [("a", "b", 900)],
        ),
        (
            "b\ta\tActivation\t1\nb\ta\tRepression\t2\na\tb\tUnknown\t3\n",
            "trrust",
            "sign",
            [("a", "b", "?"), ("b", "a", ("+", "-"))],
        ),
        (
            "# RegulonDB\nAcrR\tacrA\t-\nMarA\tacrR\t+-\n",
            "regulondb",
            "sign",
            [("MarA", "acrR", ("+", "-")), ("acrR", "acrA", "-")],
        ),
        (
            MITAB.format("P1|x:y", 'chebi:"CHEBI:2"', 0.4) + MITAB.format("P3", "-", 1),
            "mitab",
            "score",
            [("CHEBI:2", "P1", 0.4)],
        ),
        (
            BIOGRID
            + "1\t10\t11\tS\tACE2\t1\t2\tphysical\n"
            + "2\t10\t12\tS\tACE2\t1\t3\tphysical\n3\t10\t13\tS\tX\t1\t1\tgenetic\n",
            "biogrid",
            None,
            [("ACE2", "S"), ("ACE2 (3)", "S")],
        ),
        (
            '*Vertices 3\n1 "a b"\n2 c\n3 d\n*Arcs\n1 2\n*Edges\n2 3\n',
            "pajek",
            None,
            [("a b", "c"), ("c", "d"), ("d", "c")],
        ),
        (
            "LEDA.GRAPH\nstring\nint\n-1\n2\n|{a}|\n|{b}|\n1\n2 1 0 |{}|\n",
            "leda",
            None,
            [("b", "a")],
        ),
        ("a b +\nb c -\n", "edgelist", "sign", [("a", "b", "+"), ("b", "c", "-")]),
        ("gene1 gene2\ngene2 gene3\n", "edgelist", None, [("gene1", "gene2"), ("gene2", "gene3")]),
        ("a b\nb c\n", "edgelist", None, [("a", "b"), ("b", "c")]),
    ],
)
def test_each_format_on_a_small_file(content, format, attribute, expected):
    G = read(content)
    assert (G.graph["format"], edges(G, attribute)) == (format, expected)


def test_filters_columns_and_the_counts_of_what_is_dropped():
    text = "x,kind,y,p\na,b,c,0.9\na,b,c,0.8\nc,b,c,1\nc,b,d,0.1\nc,b,e,\n"
    G = read(text, columns=("y", "x", "p"), min_score=0.5, directed=True)
    assert edges(G, "kind") == [("c", "a", "b")]
    assert [G.graph[f"dropped_{what}"] for what in ("repeats", "self_loops", "low_scores")] == [
        1,
        1,
        2,
    ]
    assert edges(read(text, columns=(0, 2), header=True)) == [("a", "c"), ("c", "d"), ("c", "e")]


ORFS = "".join(f"YAL00{i}C\tYAL00{i + 1}C\n" for i in range(6))


@pytest.mark.parametrize(
    ("content", "options", "message", "settled"),
    [
        ("a b\nb c\nheat shock c\n", {}, "line 3.*delimiter=", dict(columns=(0, 1))),
        ("a,b\nb,c\nc\n", {}, "line 3: expected two nodes", None),
        ('a,b\nb,"c\nd,e\n', {}, "line 2: a quote", None),
        ("a;b;1,234\n", {}, "line 1.*decimal=", dict(decimal=",")),
        ("a b 1\nb c 2\nc d x\n", {}, "line 3: 'x' is not a number", dict(columns=(0, 1))),
        ("Upper\tLower\n" + ORFS, {}, "line 1.*header=True", dict(header=True)),
        ("3\n1 2\n2 4\n", {}, "line 3: expected two nodes from 1 to 3", None),
        ("99999999999\n1 2\n", {}, "too many nodes", None),
        (
            "12 20\n" + "".join(f"{i} {i + 1}\n" for i in range(9)),
            {},
            "line 1.*but 9 follow",
            dict(format="edgelist"),
        ),
        (
            "protein1 protein2 combined_score\na b 700\n",
            dict(min_score=0.7),
            "min_score=700",
            dict(min_score=700),
        ),
        ("target,score\n" + "a,1\n" * 6, {}, "column of scores", None),
        (
            "a\tb\tactivation\t1\na\tc\tUnknown\t1\nb\tc\tUp\t1\nc\td\tUnknown\t1\nd\te\tUnknown\t1\n",
            {},
            "line 3: 'Up'",
            dict(format="edgelist"),
        ),
        ("a b\n", dict(min_score=1), "has no scores", None),
        (
            "a pp b\n",
            dict(interaction_type="physical"),
            "include 'pp'",
            dict(interaction_type="PP"),
        ),
        ("a b\n", dict(columns=("x", "y")), "no header with the columns", None),
        ("a b\n", dict(format="csv"), "'edgelist'", None),
        ("a b\n", dict(format="string"), "STRING's header", None),
        ("a a\nb b\n", {}, "holds no edge, only 2 self-loops", dict(self_loops=True)),
        ("source,target\n", {}, "holds no edge", None),
        ("7.2E+17,5\n7.3E+17,5\n", {}, r"saved as floats, such as '7.2E\+17'", None),
        ("1,2.0\n2,3.0\n", {}, r"saved as floats, such as '2.0'", None),
        ("a b\nb c\n#d e\n", {}, "line 3.*an edge or a comment", None),
        ('a,b\nb,"c\nd,e\nf,"g"\n', {}, "line 2: a quote", None),
        ("3 4 2\n1 4\n2 2\n", {}, "two-sided matrix; put its banner", dict(columns=(0, 1))),
        ("# nothing\n", {}, "holds no edge", None),
        (b"\x89PNG\x00\x00\x00\r", {}, "not a text file", None),
        (gzip.compress(b"a b\n" * 99, mtime=0)[:-9], {}, "cut short", None),
        ("<graphml><graph>", {}, "not valid graphml", None),
    ],
    ids=lambda value: str(value)[:20],
)
def test_what_is_wrong_or_ambiguous_is_named(content, options, message, settled):
    with pytest.raises(ValueError, match=message):
        read(content, **options)
    assert settled is None or read(content, **settled).edges


@pytest.mark.parametrize("number", ["1,200.5", "1.200,5", "1200,5", "12.005e2"])
def test_numbers_that_can_be_read_one_way_only(number):
    assert edges(read(f"a;b;{number}\n"), "score") == [("a", "b", 1200.5)]


def test_an_endless_line_is_refused_without_reading_on():
    stream = io.BufferedReader(io.BytesIO(b"a b\n" + b"x" * 50_000_000))
    with pytest.raises(ValueError, match=r"begins 'xxx.*longer than the limit of 1,000,000"):
        read_network(stream)
    assert stream.tell() < 2_000_000

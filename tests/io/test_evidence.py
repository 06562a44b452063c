"""Which columns hold the nodes, which row is a header, and which lines are comments."""

import io
from collections import Counter

import pytest
from network_files import edges, read
from tables import edge_table

from nx_motifs import read_edges


def outcome(table):
    """Any warning is an error in the tests, so no misreading can hide behind one."""
    try:
        found = read_edges(io.StringIO(table.text), directed=False)
    except ValueError as error:
        assert any(cure in str(error) for cure in ("columns=", "header=", "format="))
        return "asked"
    pairs = set(map(frozenset, found.edges[[found.source, found.target]].values))
    return "right" if pairs == set(map(frozenset, table.edges)) else "wrong"


@pytest.mark.parametrize("hidden", [True, False])
def test_an_edge_list_among_other_columns_is_never_misread(hidden, record_property):
    """Trees, stars and two sides are among the tables, whose columns share few names or none."""
    found = Counter(outcome(edge_table(seed, hidden)) for seed in range(500))
    print(f"of 500 tables: {dict(found)}")  # pytest -rP shows it.
    record_property("asked", found["asked"] / 500)
    assert found["wrong"] == 0
    assert found["right"] >= (350 if hidden else 440)


def test_ordinary_lists_are_read_without_a_question():
    """Where the ends share no names and all three columns are small numbers, we may ask."""
    apart = "star", "two sides"
    tables = (
        edge_table(seed, False, extras=["count", "score", "weight", "type"]) for seed in range(900)
    )
    lists = [one for one in tables if len(one.about[-1]) < 4]
    ordinary = [one for one in lists if one.about[0] not in apart or "from" not in one.about[1]]
    assert Counter(map(outcome, ordinary)) == {"right": len(ordinary)}


RING = [(f"p{i}", f"p{(i + step) % 9}") for step in (1, 2, 4) for i in range(9)]


def as_text(rows):
    return "".join(",".join(map(str, row)) + "\n" for row in rows)


@pytest.mark.parametrize(
    ("row", "columns"),
    [
        (lambda i, u, v: (i, u, v), "2 and 3"),
        (lambda i, u, v: (1000 + 20 * (i // 2), u, v, "NUR", "PAT"), "2 and 3"),
        (lambda i, u, v: ("Smith 1999", u, (i + 1) / 7, v), "2 and 4"),
        (lambda i, u, v: (u, 70 + int(u[1]), v, 70 + int(v[1]), 0.5), "1 and 3"),
    ],
    ids=["row numbers", "times", "a constant", "ids beside names"],
)
def test_clear_evidence_is_followed_and_said(row, columns):
    G = read(as_text(row(i, u, v) for i, (u, v) in enumerate(RING)), directed=True)
    assert edges(G) == sorted(RING)
    assert f"nodes from columns {columns}" in G.graph["how_read"]


def test_row_numbers_are_no_scores():
    assert edges(read("0,x,y\n1,y,z\n"), "score") == [("x", "y", None), ("y", "z", None)]


def test_a_header_of_unknown_words_is_told_from_the_rows():
    G = read(as_text([("zorp.one", "zorp.two", "mass"), *((u, v, 0.5) for u, v in RING)]))
    assert (len(G), G.edges["p0", "p1"]) == (9, {"mass": 0.5})


def test_a_marked_line_is_a_row_only_if_it_fits_the_table():
    G = read("# made in 2020, by us, for you\nann,#tag\n#tag,bob\n%d,ann\nbob,%d\n")
    assert edges(G) == [("#tag", "ann"), ("#tag", "bob"), ("%d", "ann"), ("%d", "bob")]
    assert G.graph["dropped_comments"] == 1
    assert "skipped 1 comment line" in G.graph["how_read"]
    assert edges(read("# two words\na b\n# more notes\nb c\n")) == [("a", "b"), ("b", "c")]


def test_a_quoted_cell_may_span_lines():
    G = read('source,target,note\na,b,"one\n# two"\nb,c,three\n')
    assert edges(G, "note") == [("a", "b", "one\n# two"), ("b", "c", "three")]


@pytest.mark.parametrize(
    ("note", "arrow", "arcs"),
    [
        ("activate; complex", "->", [("a", "b", "+")]),
        ("expression regulates", "->", [("a", "b", "?")]),
        ("inhibited by", "|-", [("b", "a", "-")]),
        ("activated by; inhibit", "<-|", [("a", "b", "-"), ("b", "a", "+")]),
        ("activated by; catalyze", "<->", [("a", "b", "?"), ("b", "a", "+")]),
        ("predicted", "-", [("a", "b", "?"), ("b", "a", "?")]),
    ],
)
def test_reactomes_arrows_give_directions_and_its_annotations_signs(note, arrow, arcs):
    G = read(f"Gene1\tGene2\tAnnotation\tDirection\na\tb\t{note}\t{arrow}\nx\ty\tactivate\t->\n")
    assert edges(G, "sign") == [*arcs, ("x", "y", "+")]


@pytest.mark.parametrize(
    ("header", "row"),
    [
        (
            "id,pre_pt_supervoxel_id,pre_pt_root_id,post_pt_supervoxel_id,post_pt_root_id",
            "9,1,u,2,v",
        ),
        ("type_post,bodyId_post,type_pre,bodyId_pre", "p,v,p,u"),
        ("miRTarBase ID,miRNA,Species (miRNA),Target Gene,Species (Target)", "M1,u,man,v,man"),
        ("source,TF,target", "a paper,u,v"),
        ("ligand,receptor,sender,receiver", "l,r,u,v"),
        ("Predator_name,Prey_name", "v,u"),
        ("consumer,resource", "v,u"),
    ],
)
def test_a_header_of_two_roles_outranks_the_values(header, row):
    G = read(f"{header}\n{row}\n")
    assert (G.is_directed(), edges(G)) == (True, [("u", "v")])


def test_omnipaths_flags_give_directions_and_signs():
    header = "source\ttarget\tis_directed\tis_stimulation\tis_inhibition\n"
    G = read(header + "a\tb\tTrue\tTrue\tTrue\nb\tc\tFalse\tFalse\tFalse\n")
    assert edges(G, "sign") == [("a", "b", ("+", "-")), ("b", "c", "?"), ("c", "b", "?")]


@pytest.mark.parametrize(
    "header", ["post_root_id,pre_root_id", "targetNeuron,sourceNeuron", "to_cell,from_cell"]
)
@pytest.mark.parametrize("more", ["", ",x"])
def test_words_in_the_header_give_the_direction_whatever_the_columns_order(header, more):
    text = f"{header}{more and ',note'}\n" + "".join(f"{v},{u}{more}\n" for u, v in RING)
    assert set(read(text, directed=True, header=True).edges) == set(RING)

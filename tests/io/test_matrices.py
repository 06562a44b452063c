"""Matrices in text, in workbooks, and in numpy's and MATLAB's files."""

import datetime
import io
import struct
import zipfile

import numpy as np
import openpyxl
import pandas as pd
import pytest
import scipy.io
import scipy.sparse
from network_files import edges, read, sides, written

from nx_motifs import census, read_edges
from nx_motifs.io import limits

ARCS = [("a", "b", 2), ("a", "c", 3), ("b", "c", 1.5), ("d", "a", 4)]
LABELLED = {
    "blank corner": ",a,b,c,d\na,0,2,3,0\nb,0,0,1.5,0\nc,0,0,0,0\nd,4,0,0,0\n",
    "named corner": "from/to,a,b,c,d\na,0,2,3,0\nb,0,0,1.5,0\nc,0,0,0,0\nd,4,0,0,0\n",
    "no corner": "a b c d\na 0 2 3 0\nb 0 0 1.5 0\nc 0 0 0 0\nd 4 0 0 0\n",
    "blanks": ",a,b,c,d\na,,2,3,\nb,,,1.5,\nc,,,,\nd,4,,,\n",
    "blanks left off": "\ta\tb\tc\td\nc\na\t\t2\t3\nb\t\t\t1.5\nd\t4\n",
    "missing values": ",a,b,c,d\na,NA,2,3,0\nb,0,NA,1.5,0\nc,0,0,-,0\nd,4,0,0,nan\n",
    "another order": ",d,c,b,a\nb,0,1.5,0,0\na,0,3,2,0\nd,0,0,0,4\nc,0,0,0,0\n",
    "title and commas": "My web;;\n\n;a;b;c;d\na;0;2;3;0\nb;0;0;1,5;0\nc;0;0;0;0\nd;4;0;0;0\n",
    "title between spaces": "My food web\na b c d\na 0 2 3 0\nb 0 0 1.5 0\nc 0 0 0 0\nd 4 0 0 0\n",
    "labels above": "a,b,c,d\n0,2,3,0\n0,0,1.5,0\n0,0,0,0\n4,0,0,0\n",
    "labels beside": "a,0,2,3,0\nb,0,0,1.5,0\nc,0,0,0,0\nd,4,0,0,0\n",
    "labels in a comment": "# a b c d\na 0 2 3 0\nb 0 0 1.5 0\nc 0 0 0 0\nd 4 0 0 0\n",
    "notes": "Moves\n,a,b,c,d,\n1999,\na,0,2,3,0,\nb,0,0,1.5,0,\nc,0,0,0,0,\nd,4,0,0,0,\nNotes:\n",
    "blanks and no corner": "a,b,c,d\na,,2,3,\nb,,,1.5,\nc,,,,\nd,4,,,\n",
    "numbered rows": ",a,b,c,d\n0,0,2,3,0\n1,0,0,1.5,0\n2,0,0,0,0\n3,4,0,0,0\n",
}


@pytest.mark.parametrize("content", LABELLED.values(), ids=LABELLED)
def test_a_labelled_matrix_as_people_save_it(content):
    for G in (read(content), read(content, format="matrix")):
        assert (G.graph["format"], G.is_directed(), edges(G, "score")) == ("matrix", True, ARCS)


@pytest.mark.parametrize(
    ("content", "names"),
    [
        ("0 2 3 0\n0 0 1.5 0\n0 0 0 0\n4 0 0 0\n", "0123"),
        (",2,3,\n,,1.5,\n,,,\n4,,,\n", "0123"),
        ("0,1,2,3\n0,2,3,0\n0,0,1.5,0\n0,0,0,0\n4,0,0,0\n", "0123"),
        (",V1,V2,V3,V4\n1,0,2,3,0\n2,0,0,1.5,0\n3,0,0,0,0\n4,4,0,0,0\n", "1234"),
        ("5 7 8 9\n5 0 2 3 0\n7 0 0 1.5 0\n8 0 0 0 0\n9 4 0 0 0\n", "5789"),
        ("1,2,3,4\n0,2,3,0\n0,0,1.5,0\n0,0,0,0\n4,0,0,0\n", "1234"),
        ("id,5,7,8,9\n5,0,2,3,0\n7,0,0,1.5,0\n8,0,0,0,0\n9,4,0,0,0\n", "5789"),
        (",X5,X7,X8,X9\n5,0,2,3,0\n7,0,0,1.5,0\n8,0,0,0,0\n9,4,0,0,0\n", "5789"),
    ],
)
def test_a_matrix_with_numbers_for_labels_or_none(content, names):
    name = dict(zip("abcd", names, strict=True))
    assert edges(read(content), "weight") == [(name[u], name[v], w) for u, v, w in ARCS]


def test_the_first_row_of_a_symmetric_matrix_is_no_header():
    distances = "0 3 5 9 4\n3 0 1 1 1\n5 1 0 1 1\n9 1 1 0 1\n4 1 1 1 0\n"
    assert len(read(distances).edges) == 10


def test_direction_follows_the_cells_that_are_kept():
    matrix = ",a,b,c\na,1,0.9,0.2\nb,0.9,1,0\nc,0,0,1\n"
    assert read(matrix).is_directed()
    G = read(matrix, min_score=0.5)
    assert (G.is_directed(), len(G), edges(G), G.graph["dropped_repeats"]) == (
        False,
        3,
        [("a", "b")],
        0,
    )
    assert edges(read(matrix, min_score=0.5, directed=True)) == [("a", "b"), ("b", "a")]
    with pytest.raises(ValueError, match=r"its highest is 1"):
        read(matrix, min_score=2)


def test_one_triangle_may_be_half_of_a_symmetric_matrix_unless_its_format_says():
    triangle = np.triu(np.ones((12, 12)), 1)
    half = written(np.savetxt, triangle, fmt="%d")
    with pytest.raises(ValueError, match=r"only one triangle.*directed=False"):
        read(half)
    assert len(read(half, directed=False).edges) == len(read(half, directed=True).edges) == 66
    assert read(written(scipy.io.mmwrite, triangle)).is_directed()


def test_unequal_cells_both_ways_are_two_arcs():
    assert edges(read(",a,b\na,0,1\nb,5,0\n"), "score") == [("a", "b", 1), ("b", "a", 5)]


def test_the_signs_of_a_matrix_are_its_colours():
    table = read_edges(io.StringIO(",a,b,c\na,0,0.5,2\nb,0,0,-3\nc,0,0,0\n"))
    assert census(table, 3, edge_color="sign")["I1-FFL"] == 1


def test_totals_that_add_up_are_left_out_and_others_are_asked_about():
    plain = edges(read(",x,y\na,1,0\nb,1,3\n"), "score")
    G = read(",x,y,Sum\na,1,0,1\nb,1,3,4\nTotal,2,3,5\n")
    assert (edges(G, "score"), G.graph["dropped_margins"]) == (plain, 2)
    assert "totals" in G.graph["how_read"]
    wrong = ",x,y\na,1,0\nb,1,1\nTotal,7,1\n"
    with pytest.raises(ValueError, match=r"'Total', which is not the sum.*format='biadjacency'"):
        read(wrong)
    assert "Total" in read(wrong, format="biadjacency")


def test_labels_that_partly_overlap_are_one_kind_of_node():
    web = ",snail,perch\nalga,1,0\nsnail,0,2\nworm,0,3\n"
    arcs = [("alga", "snail", 1), ("snail", "perch", 2), ("worm", "perch", 3)]
    G = read(web)
    assert (edges(G, "score"), G.is_directed(), G.graph["format"]) == (arcs, True, "matrix")
    square = read(",a,b,x\na,0,1,0\nb,0,0,1\nc,1,0,0\n")
    assert edges(square) == [("a", "b"), ("b", "x"), ("c", "a")]
    apart = ",x,y\na,1,0\nb,1,1\n"
    assert edges(read(apart, format="matrix")) == [("a", "x"), ("b", "x"), ("b", "y")]
    assert read(apart, format="matrix").is_directed()
    assert not read(apart).is_directed()


def test_a_web_with_species_called_predator_and_prey_is_still_a_matrix():
    names = ["predator", "prey", *"abcdefgh"]
    cells = pd.DataFrame(np.eye(10, k=1, dtype=int), names, names).astype(str).iloc[:-1]
    cells.iloc[0, 1] = "+"
    with pytest.raises(ValueError, match=r"line 2: '\+' is not a number, as a matrix's cells"):
        read(cells.to_csv())


def test_a_shared_placeholder_does_not_join_two_sides():
    G = read(",bee,fly,Unidentified sp1\nrose,1,0,1\nUnidentified sp1,0,1,0\n")
    assert list(map(len, sides(G))) == [2, 3]


def test_banners_and_empty_columns_are_passed_over():
    framed = (
        "Chemical synapses,,,,,\n,,1,2,,3\n,,SENSORY,,,MOTOR\n,,a,b,,c\n"
        "SENSORY,a,,4,,1\n,b,,,,2\n2,c,7,,,\n"
    )
    arcs = [("a", "b", 4), ("a", "c", 1), ("b", "c", 2), ("c", "a", 7)]
    assert edges(read(framed), "score") == arcs
    again = "".join(map("{},{}\n".format, framed.split("\n"), ["", "", "", "", "a", "B", "c"]))
    assert edges(read(again + ",,a,b,,C\n"), "score") == arcs
    turned = framed.replace(",,SENSORY,,,MOTOR", ",,Pre,,,").replace("SENSORY,a", "Post,a")
    assert edges(read(turned), "score") == sorted((v, u, score) for u, v, score in arcs)


def test_two_sides_never_share_a_node():
    G = read(",x,y\na,TRUE,FALSE\nb,TRUE,TRUE\n")
    assert (sides(G), G.is_directed(), len(G.edges)) == ([["a", "b"], ["x", "y"]], False, 3)
    G = read(",a,y,z\na,1,0,1\nb,0,1,0\n", format="biadjacency")
    assert sides(G) == [["a (row)", "b"], ["a (column)", "y", "z"]]
    G = read("0 1 1\n1 0 0\n1 0 0\n", format="biadjacency")
    assert (sides(G)[0], len(G), len(G.edges)) == (["row 0", "row 1", "row 2"], 6, 4)
    assert sides(read("site,7,9,20,31\n5,3,8,2,6\n6,4,1,9,2\n"))[0] == ["5", "6"]
    assert len(sides(read("a,,1,\nb,,,\nc,2,,\nd,,3,\n"))[1]) == 3
    assert sides(read("plant,2001,2002,2003\na,1,0,0\nb,0,3,0\n"))[1] == ["2001", "2002", "2003"]


@pytest.mark.parametrize(
    "content",
    [
        "1 2 1\n2 3 1\n3 1 1\n",
        "0 1\n1 0\n",
        "a,b,binds,1\nb,c,binds,1\nc,7,0,0\n",
        "".join(f"0 {i} 1 {i}00\n" for i in range(1, 30)),
        "".join(f"9801.00{i} 9801.00{i + 1} 1\n" for i in range(1, 8)),
        "MYC 7157 0.5\nJUN 7157 0.2\nFOS 4609 1\nSP1 4609 1\n",
        ",u,v,w\n0,5,6,1\n1,6,7,1\n2,7,5,2\n3,5,8,1\n",
        "node1,node2,weight\n0,1,1\n1,0,1\n1,1,1\n",
    ],
)
def test_a_list_of_numbers_stays_a_list(content):
    assert read(content).graph["format"] in ("edgelist", "mfinder", "fanmod")


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("3 5 2 9\n4 1 7 7\n8 2 6 3\n5 9 1 4\n", "format='matrix' or format='edgelist'"),
        ("gene,t1,t2,t3\na,0.5,1.2,3\nb,0.7,2,1\n", "format='matrix' or format='edgelist'"),
        (",other,b,x\nother,0,1,0\ny,0,0,1\nc,1,0,0\n", "share only the labels 'other'"),
        (",a,b,c\na,0,1,0\nb,0,0,l\nc,1,0,0\n", "line 3: 'l' is not a number"),
        (",a,b,c\na,0,1,0\nb,0,0,1\nc,1\n", "line 4: 1 cells in a matrix of 3 columns"),
        (",a,b,c\na,0,1,0\nb,0,0,1,1,1\nc,1,0,0\n", "line 3: 5 cells"),
        (",a,,c\na,0,1,0\nb,0,0,1\nc,1,0,0\n", "line 1: column 3 has no label"),
        ("0 1 2 3\n1 0 1 0\n2 0 0 1\n3 1 0 0\n", "labels, or its cells; set header="),
        (",plant,x,y,z\n1,a,0,1,0\n2,b,1,0,0\n3,c,0,0,2\n", "text only in its labels"),
        (",x,y,z,note\na,0,1,0,rare\nb,1,0,0,rare\nc,0,0,2,new\n", "text only in its labels"),
        (",a,b,x\na,0,1,0\nb,0,0,1\nb,1,0,0\nc,0,1,1\n", "repeats the labels 'b'"),
        (
            pd.DataFrame(
                1, ["a", *map("r{}".format, range(30))], ["a", *"bcdefghijklmnopqrstuvw"]
            ).to_csv(),
            "share only the labels 'a'.*format='biadjacency'",
        ),
        (",1,,1,1\n1,,1,,\n1,1,,,\n", "blanks hide its shape"),
    ],
)
def test_a_doubtful_or_broken_matrix_is_refused(content, message):
    with pytest.raises(ValueError, match=message):
        read(content)


def workbook(**sheets):
    book = openpyxl.Workbook()  # Its first sheet stays empty.
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    return written(book.save)


def test_a_workbook_is_read_by_sheet():
    content = workbook(
        Gap=[[], [None, None, "a", "b"], [None, "a", None, 0.5], [None, "b"]],
        Chemical=[["pre", "post", "weight"], [7, 'the "big"\tone', 2]],
    )
    with pytest.raises(ValueError, match="2 sheets, 'Gap', 'Chemical'; pick one with network="):
        read(content)
    assert edges(read(content, network="Gap"), "score") == [("a", "b", 0.5)]
    assert edges(read(content, network="chem"), "score") == [("7", 'the "big"\tone', 2)]
    with pytest.raises(ValueError, match="network='a' fits 2"):
        read(content, network="a")


def test_what_a_workbook_has_spoilt_or_not_computed_is_named():
    with pytest.raises(ValueError, match=r"1 nodes .* are dates, such as '2020-09-02'"):
        read(workbook(edges=[["a", "b"], ["a", datetime.datetime(2020, 9, 2)]]))
    with pytest.raises(ValueError, match="line 2: formulas have no values"):
        read(workbook(edges=[["a", "b", 1], ["a", "c", "=C1*2"]]))


SQUARE = np.array([[0, 2, 0], [0, 0, 1], [0, 0, 0]])


def test_variables_are_chosen_among_matrices_and_count_from_one_in_matlab():
    sparse = scipy.sparse.csc_array(SQUARE.T)
    content = written(scipy.io.savemat, {"n": 3, "A": SQUARE, "Problem": {"A": sparse, "id": 7}})
    with pytest.raises(ValueError, match=r"2 matrices, 'A', 'Problem\.A'"):
        read(content)
    assert edges(read(content, network="A"), "score") == [("1", "2", 2), ("2", "3", 1)]
    assert edges(read(content, network="Problem")) == [("2", "1"), ("3", "2")]
    assert edges(read(written(np.savez, A=SQUARE, order=[1, 2]))) == [("0", "1"), ("1", "2")]


def test_an_array_of_pairs_is_not_taken_for_two_sides():
    pairs = np.array([[0, 1], [1, 2], [2, 3], [3, 0]])
    for array in (pairs, pairs.T):
        with pytest.raises(ValueError, match="format='edgelist' or format='biadjacency'"):
            read(written(np.save, array))
        G = read(written(np.save, array), format="edgelist", directed=True)
        assert edges(G) == [(str(u), str(v)) for u, v in pairs]


class Trap:
    def __reduce__(self):
        return pytest.fail, ("a pickle was loaded",)


@pytest.mark.parametrize("save", [np.save, np.savez])
def test_pickled_objects_are_never_loaded(save):
    with pytest.raises(ValueError, match="pickled objects"):
        read(written(save, np.array([[Trap(), 0], [0, 0]])))


def npy_header(shape):
    header = {"descr": "<f8", "fortran_order": False, "shape": shape}
    return written(np.lib.format.write_array_header_1_0, header)


def sparse_with(**parts):
    good = dict(format="csr", shape=(2, 2), data=[1], indices=[1], indptr=[0, 1, 1])
    return written(np.savez, **good | parts)


def far_cell():
    with (
        zipfile.ZipFile(io.BytesIO(workbook(edges=[["a", "b"]]))) as source,
        zipfile.ZipFile(buffer := io.BytesIO(), "w") as target,
    ):
        for name in source.namelist():
            far = b'<row r="900000"><c r="XFD900000"><v>1</v></c></row></sheetData>'
            target.writestr(name, source.read(name).replace(b"</sheetData>", far))
    return buffer.getvalue()


BANNER = "%%MatrixMarket matrix {} real general\n"
REFUSED = {
    "huge npy": (npy_header((10**5, 10**5)), "100,000 by 100,000 cells, and the limit"),
    "cut npy": (npy_header((9000, 9000)), "cut short"),
    "huge mtx": (BANNER.format("array") + "90000 90000\n1\n", "the limit is 100,000,000"),
    "empty mtx": (BANNER.format("coordinate") + f"{10**9} {10**9} 1\n1 2 1\n", "too many nodes"),
    "cut mtx": (BANNER.format("coordinate") + f"9 9 {10**11}\n1 2 1\n", "cut short"),
    "long mtx": ("%%MatrixMarket matrix array real symmetric\n1 1\n1\n2\n3\n", "declares 1 "),
    "mat of no type": (
        written(scipy.io.savemat, {"A": np.eye(2)}).replace(b"\t\0\0\0 ", b"\xbb\0\0\0 "),
        "damaged",
    ),
    "index": (sparse_with(indices=[10**6]), "not valid"),
    "far cell": (far_cell(), "900,000 by 16,384 cells"),
    "stack": (written(np.save, np.ones((2, 3, 3))), r"shape \(2, 3, 3\)"),
    "complex": (written(np.save, SQUARE * 1j), "real numbers"),
    "infinite": (written(np.save, np.full((2, 2), np.inf)), "infinite"),
}


@pytest.mark.parametrize(("content", "message"), REFUSED.values(), ids=REFUSED)
def test_sizes_and_values_are_checked_before_they_are_used(content, message):
    with pytest.raises(ValueError, match=message):
        read(content)


def test_limits_on_edges_and_on_what_matlab_unpacks(monkeypatch):
    monkeypatch.setattr(limits, "MOST_ENTRIES", 1)
    with pytest.raises(ValueError, match=r"over 1 cells that are edges.*min_score="):
        read(written(np.save, SQUARE))
    assert len(read(written(np.save, SQUARE), min_score=2).edges) == 1
    monkeypatch.setattr(limits, "FREELY_UNPACKED", 10**6)
    with pytest.raises(ValueError, match="unpacks to over 1 MB"):
        read(written(scipy.io.savemat, {"A": np.eye(999)}, do_compression=True))


def test_a_matlab_string_or_table_does_not_hide_a_matrix():
    def element(kind, data):
        return struct.pack("<II", kind, len(data)) + data + bytes(-len(data) % 8)

    flags = element(6, struct.pack("<II", 17, 0))  # An object has no shape before its name.
    opaque = element(14, flags + b"".join(element(1, word) for word in (b"s", b"MCOS", b"string")))
    content = written(scipy.io.savemat, {"A": SQUARE})
    assert len(read(content[:128] + opaque + content[128:]).edges) == 2
    with pytest.raises(ValueError, match=r"no matrix of numbers.*writetable"):
        read(content[:128] + opaque)


@pytest.mark.parametrize(("field", "number"), [("real", "1,5"), ("integer", "2.5")])
def test_a_number_that_scipy_would_cut_short_is_refused(field, number):
    with pytest.raises(ValueError, match=number):
        read(f"%%MatrixMarket matrix coordinate {field} general\n3 3 1\n1 2 {number}\n")

"""What a command writes reads back the same, whatever befalls the process or its streams."""

import signal
import subprocess
import sys
import time
from xml.etree import ElementTree

import networkx as nx
import pandas as pd
import pytest
from hypothesis import example, given
from hypothesis import strategies as st
from network_files import edges

from nx_motifs import census, read_network
from nx_motifs.cli import output
from nx_motifs.cli.main import main
from nx_motifs.cli.output import Output

# Reading trims white space around a name.
NAMES = st.text("ab#%/\"'=+-@,;\t\r\n 1", min_size=1, max_size=5).filter(lambda s: s == s.strip())
COMMAND = [sys.executable, "-m", "nx_motifs"]
POSIX = pytest.mark.skipif(sys.platform != "linux", reason="It needs signals and /dev/full.")


@pytest.mark.parametrize("suffix", [".csv", ".tsv"])
@given(st.lists(NAMES, min_size=3, max_size=5, unique=True))
@example(["a\r=1+1", "#b", '"c"', "'=d"])
def test_a_table_of_edges_reads_back_the_same(tmp_path, suffix, names):
    arcs = list(nx.utils.pairwise(names, cyclic=True))
    output.write_file(Output("", ["source", "target"], arcs), path := tmp_path / f"a{suffix}")
    assert edges(read_network(path, directed=True)) == sorted(arcs)
    cells = pd.read_csv(path, sep=",\t"[suffix == ".tsv"], dtype=str, keep_default_na=False)
    assert len(cells) == len(arcs)
    assert not cells.source.str.match(r"[=+@].").any()


def triangle_file(folder, names, weights=(1, 1, 1)):
    arcs = nx.utils.pairwise(names, cyclic=True)
    rows = [(*arc, weight) for arc, weight in zip(arcs, weights, strict=True)]
    output.write_file(Output("", ["source", "target", "weight"], rows), path := folder / "in.tsv")
    return ["collect", str(path), "--motif", "triangle"]


def test_graphml_has_one_type_for_each_attribute_and_keeps_odd_names(tmp_path):
    names = ["a\rb", "#c", '"d"']
    assert main([*triangle_file(tmp_path, names, (1, 2.5, 3)), "-o", f"{tmp_path}/a.graphml"]) == 0
    keys = ElementTree.parse(tmp_path / "a.graphml").findall("{*}key")
    types = [key.get("attr.type") for key in keys if key.get("attr.name") == "weight"]
    assert types == ["double"]
    assert set(read_network(tmp_path / "a.graphml")) == set(names)


def test_sif_reads_back_the_same_or_is_refused(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    assert main([*triangle_file(tmp_path, ["#a", "b c", "d'"]), "-o", "a.sif"]) == 0
    assert len(read_network("a.sif").subgraph(["#a", "b c", "d'"]).edges) == 3
    assert main([*triangle_file(tmp_path, ["a\rb", "c", "d"]), "-o", "b.sif"]) == 2
    assert "SIF cannot hold" in capsys.readouterr().err


def test_a_picture_that_fails_costs_no_other_file(tmp_path, monkeypatch, capsys):
    def fail(*_, **__):
        raise RuntimeError("no such glyph")

    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("matplotlib.figure.Figure.savefig", fail)
    assert main(["census", "--example", "karate", "-o", "a.pdf", "-o", "b.csv"]) == 2
    assert "cannot write a.pdf: no such glyph" in capsys.readouterr().err
    assert sorted(path.suffix for path in tmp_path.iterdir()) == [".csv"]


@POSIX
def test_a_request_to_end_leaves_no_part_of_a_file(tmp_path):
    nx.write_edgelist(nx.star_graph(3000), source := tmp_path / "star.txt", data=False)
    arguments = ["collect", source, "--motif", "star4", "-o", tmp_path / "a.tsv"]
    with subprocess.Popen([*COMMAND, *arguments], stderr=subprocess.DEVNULL) as process:
        while not list(tmp_path.glob("*.part")):
            assert process.poll() is None
            time.sleep(0.02)
        process.terminate()
    assert (process.returncode, list(tmp_path.iterdir())) == (128 + signal.SIGTERM, [source])


@POSIX
@pytest.mark.parametrize("redirection", ["2>&-", "2>/dev/full"])
def test_a_closed_or_full_standard_error_does_not_touch_the_table(redirection, capsys):
    arguments = ["census", "--example", "karate"]
    assert main(arguments) == 0
    shell = ["sh", "-c", f'"$@" {redirection}', "sh", *COMMAND, *arguments]
    done = subprocess.run(shell, stdout=subprocess.PIPE, text=True, check=True)
    assert done.stdout == capsys.readouterr().out


def test_errors_quote_the_users_text_unchanged(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "my format=2.txt").write_text("a,b\nc,d\nheader=True\n")
    assert main(["census", "my format=2.txt"]) == 2
    said = capsys.readouterr().err
    assert "my format=2.txt, line 3" in said
    assert "'header=True'" in said
    assert "--columns" in said


def test_the_shell_adds_up_rows_and_colours_nodes_from_a_table(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "e.csv").write_text("pre,post,n\na,b,3\na,b,3\nb,c,5\nc,d,1\nb,b,9\n")
    (tmp_path / "n.csv").write_text("cell,role\na,in\nb,mid\nc,out\nd,out\n")
    reading = "e.csv --directed --repeats sum --min-score 5 --nodes n.csv --self-loops"
    assert main(f"census {reading} --color-by role -o a.csv".split()) == 0
    options = dict(directed=True, repeats="sum", min_score=5, nodes="n.csv")
    expected = census(read_network("e.csv", **options), 3, node_color="role")
    table = pd.read_csv("a.csv")
    assert list(table.name) == [motif.name for motif in expected]
    assert table.name.str.contains("mid").all()
    assert "read edgelist, columns 'pre' and 'post'" in capsys.readouterr().err

import csv
import io
import re
import sys

import networkx as nx
import pandas as pd
import pytest
from example_graphs import data_file, in_space
from scipy.spatial import distance_matrix

import nx_motifs
from nx_motifs.cli.main import main

MISERABLES = "--example les_miserables -k 4 -n 100 --seed 1"


@pytest.fixture
def run(capsys, tmp_path, monkeypatch):
    """Return a command's status, its rows by the names of their columns, and its messages."""
    monkeypatch.chdir(tmp_path)

    def run(command, *more):
        status = main([*command.split(), *map(str, more)])
        out, err = capsys.readouterr()
        return status, list(csv.DictReader(io.StringIO(out), delimiter="\t")), err

    return run


def test_the_summary_is_the_librarys(run):
    _, rows, err = run(f"zscores {MISERABLES} --summary")
    table = nx_motifs.motif_zscores(nx.les_miserables_graph(), 4, n_random=100, seed=1).summary()
    assert rows[0]["description"] == "clique of 4 nodes"
    table["description"] = [nx_motifs.Motif.from_name(name).description for name in table.index]
    assert rows == table.reset_index().astype(str).to_dict("records")
    assert re.search("1 motif, .*motifs: clique4\n.*Smaller motifs .* --null-model 'triads'", err)


def test_a_terminal_gets_the_verdicts(capsys, monkeypatch):
    monkeypatch.setattr(sys.stdout, "isatty", lambda: True)
    main(f"zscores {MISERABLES}".split())
    header, first, *_ = capsys.readouterr().out.splitlines()
    assert header.split()[:6] == ["pattern", "verdict", "count", "expected", "fold", "p"]
    assert re.match(r"clique4 +motif +639 +5\d\S* +1\d\S* +< 0.01 ", first)


def test_strict_and_motif_choose_rows_and_columns(run):
    every = {row["name"]: row for row in run(f"zscores {MISERABLES}")[1]}
    assert run(f"zscores {MISERABLES} --strict")[1] == [every["clique4"]]
    chosen = run(f"zscores {MISERABLES} --motif cycle4 --motif 4958")[1]
    assert chosen == [every["cycle4"], every["paw"]]
    assert len(run(f"profile {MISERABLES} --no-strict --statistic concentration")[1][0]) == 5
    for strict in "", "--strict":
        assert list(run(f"profile {MISERABLES} {strict}")[1][0]) == ["node", "clique4"]
    assert [row["motif"] for row in run(f"collect {MISERABLES} --strict")[1]] == ["clique4"] * 639


@pytest.mark.parametrize("name", ["none.html", "none.png", "none.json"])
def test_no_motif_is_an_empty_result(run, name):
    status, _, err = run(f"zscores --example florentine -n 100 --seed 1 --strict -o {name}")
    assert (status, "motifs: none" in err) == (0, True)
    assert run("collect --example florentine -n 100 --seed 1 --strict")[:2] == (0, [])


def test_motif_takes_all_colorings(run):
    command = "zscores --edge-color sign --motif ffl --summary -n 100 --seed 1"
    rows = run(command, data_file("formats/network_tf_gene.txt"))[1]
    assert ({row["id"] for row in rows}, len(rows) > 8) == ({"38"}, True)


def test_groups_come_from_a_file(run, tmp_path):
    G = nx.planted_partition_graph(6, 25, 0.3, 0.01, seed=1)
    nx.write_edgelist(G, "modular.txt", data=False)
    (tmp_path / "blocks.tsv").write_text("".join(f"{node}\tb{node // 25}\n" for node in G))
    command = "zscores modular.txt -n 100 --seed 1 --strict"
    assert [row["name"] for row in run(command)[1]] == ["triangle"]
    _, rows, err = run(f"{command} --groups blocks.tsv")
    assert (rows, "read 6 groups" in err) == ([], True)
    assert run("collect modular.txt -n 100 --seed 1 --strict --groups blocks.tsv")[:2] == (0, [])


def test_the_larvas_triads_by_cell_type(run):
    command = (
        "zscores --directed --summary --motif 300 -n 5 --seed 1",
        data_file("recent/larva.csv.gz"),
    )
    (free,) = run(*command)[1]
    _, (grouped,), err = run(*command, "--groups", data_file("recent/larva_neurons.csv"))
    assert "read 18 groups" in err
    assert free["count"] == grouped["count"]
    assert float(grouped["fold"]) < float(free["fold"]) / 2


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("zscores -k 16 --motif triangle", "here k is 16"),
        ("zscores -k 16 --motif nonsense", "names no pattern"),
        ("zscores -k 16 --groups few.csv", "few.csv has no group for 33 nodes"),
        ("zscores -k 16 --groups wide.csv", "head them 'node' and 'group'"),
        ("zscores -k 16 --groups few.csv -o few.csv", "it is an input"),
        ("zscores -k 16 -n 99 --strict", "run at least --n-random 100"),
        ("collect -k 16 -n 99", "run at least --n-random 100"),
        ("profile -k 16 -n 99", "run at least --n-random 100"),
        ("zscores -k 6 --max-memory 1000", "max_memory"),
        ("collect --motif triangle --strict", "--strict has no effect with --motif"),
        ("profile --kind orbit --groups few.csv", "--groups is for --kind nemo"),
    ],
)
def test_errors_come_before_the_run(run, tmp_path, options, message):
    (tmp_path / "few.csv").write_text("0,a\n")
    (tmp_path / "wide.csv").write_text("who,where,when\n0,a,1\n")
    status, rows, err = run(f"{options} --example karate")
    assert (status, rows, message in err) == (2, [], True)


def test_distance_from_columns_a_matrix_or_a_list_of_pairs(run):
    G = nx.relabel_nodes(in_space(40, directed=False, reach=0.2), "n{}".format)
    nx.write_edgelist(G, "edges.txt", data=False)
    places = pd.DataFrame(dict(G.nodes(data="pos")), ["x", "y"]).T
    places.to_csv("nodes.csv", index_label="node")
    matrix = pd.DataFrame(distance_matrix(places, places), places.index, places.index).round(4)
    matrix.to_csv("matrix.csv")
    pairs = matrix.stack().rename_axis(["a", "b"]).rename("distance")
    pairs[[a < b for a, b in pairs.index]].to_csv("pairs.csv")
    command = "zscores edges.txt -k 3 -n 20 --seed 1"
    _, rows, err = run(f"{command} --nodes nodes.csv --distance-by x --distance-by y")
    H = nx_motifs.read_network("edges.txt", nodes="nodes.csv")
    expected = nx_motifs.motif_zscores(H, 3, distance=["x", "y"], n_random=20, seed=1).summary()
    assert [float(row["z"]) for row in rows] == expected["z"].tolist()
    assert "(degree, by distance)" in err
    by_matrix = run(f"{command} --distances matrix.csv")
    assert by_matrix[0] == 0
    assert by_matrix == run(f"{command} --distances pairs.csv")
    (pairs * float("nan")).to_csv("blank.csv")
    assert "lacks the number of some pair" in run(f"{command} --distances blank.csv")[2]
    assert "--distance-by 'z': node" in run(f"{command} --nodes nodes.csv --distance-by z")[2]
    assert "--distances takes a matrix" in run(f"{command} --distances nodes.csv")[2]


def test_groups_of_networks(run, tmp_path):
    graphs = {f"g{i}": nx.powerlaw_cluster_graph(30 + i, 2, i % 2, seed=i) for i in range(12)}
    for name, G in graphs.items():
        nx.write_edgelist(G, f"{name}.txt", data=False)
    labels = pd.Series(["old", "young"] * 6, [f"{name}.txt" for name in graphs], name="age")
    labels[::-1].to_csv("labels.csv", index_label="file")
    pd.Series(range(12), list(graphs)).floordiv(2).to_csv("blocks.csv", header=False)
    command = f"compare-networks {' '.join(labels.index)} --measure concentration --seed 1"
    _, rows, err = run(f"{command} --labels labels.csv --blocks blocks.csv --covariates none")
    options = dict(measure="concentration", blocks=[i // 2 for i in range(12)], covariates=None)
    table = nx_motifs.compare_groups(graphs, labels.tolist(), seed=1, **options)
    assert rows == table.reset_index().astype(str).to_dict("records")
    assert "old (6), young (6)" in err
    study = labels.to_frame("group").assign(block=[i // 2 for i in range(12)], site="Lyon")
    study.to_csv("study.csv", index_label="file")
    assert run(f"{command} --labels study.csv --blocks study.csv --covariates none")[1] == rows
    study[["block", "site"]].to_csv("study.csv", index_label="file")
    assert "head one 'group'" in run(f"{command} --labels study.csv")[2]
    assert run(f"{command} --labels labels.csv -o groups.html -o groups.svg")[0] == 0
    assert "Freedman" in (tmp_path / "groups.html").read_text(encoding="utf-8")
    assert "--covariates none" in run(f"{command} --labels labels.csv --covariates labels.csv")[2]
    assert "needs --labels" in run(command)[2]

"""From a download to tables, figures and files for Cytoscape."""

import subprocess
import sys
from collections import Counter
from itertools import permutations
from unittest.mock import Mock

import networkx as nx
import pandas as pd
import pytest
from example_graphs import data_file

import nx_motifs
from nx_motifs.cli import output
from nx_motifs.cli.main import main
from nx_motifs.occurrences import instances
from nx_motifs.results.html import MOST_ROWS

WORDS = {"Activation": "+", "Repression": "-", "Unknown": "?"}


@pytest.fixture(autouse=True)
def in_a_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def signed_loops_by_hand(path):
    signs = {}
    for line in path.read_text().splitlines():
        u, v, effect, _ = line.split("\t")
        if u != v:
            signs.setdefault((u, v), set()).add(WORDS[effect])
    G = nx.DiGraph(list(signs))
    return {
        (z, y, x)
        for x, y in G.edges
        for z in set(G[x]) & set(G[y])
        if sum(G.has_edge(*arc) for arc in permutations((x, y, z), 2)) == 3
        and all(len(signs[arc] - {"?"}) == 1 for arc in [(x, y), (y, z), (x, z)])
    }


def test_one_run_lists_trrusts_signed_loops_and_writes_them_for_cytoscape():
    path = data_file("formats/trrust_rawdata.human.tsv")
    options = "--edge-color sign --known-signs --motif signed-ffl --summary"
    assert main(f"collect {path} {options} -o genes.csv -o loops.graphml -o loops.sif".split()) == 0
    table = pd.read_csv("genes.csv")
    loops = list(zip(table["target"], table["intermediate"], table["regulator"], strict=True))
    assert sorted(loops) == sorted(signed_loops_by_hand(path))
    assert table["description"].nunique() == 8
    H = nx.read_graphml("loops.graphml")
    assert dict(H.nodes(data="occurrences")) == Counter(gene for loop in loops for gene in loop)
    assert set(nx_motifs.read_network("loops.sif", directed=True).edges) == set(H.edges)


def test_known_signs_drops_only_the_unknown_beside_a_known_one(tmp_path):
    records = "ab Activation, ab Unknown, bc Unknown, cd Activation, cd Repression, cd Unknown"
    lines = [
        f"{ends[0]}\t{ends[1]}\t{word}\t1\n" for ends, word in map(str.split, records.split(","))
    ]
    (tmp_path / "trrust.tsv").write_text("".join(lines))
    G = nx_motifs.read_network("trrust.tsv", known_signs=True)
    assert [sign for *_, sign in G.edges(data="sign")] == ["+", "?", ("+", "-")]
    assert nx_motifs.read_network("trrust.tsv").edges["a", "b"]["sign"] == ("+", "?")


def test_k_is_the_motifs_and_one_run_gives_table_figure_and_report(tmp_path):
    command = "zscores --example karate --motif Clique5 -n 20 --seed 3 -o z.csv -o z.pdf -o z.html"
    assert main(command.split()) == 0
    assert pd.read_csv("z.csv")["count"].tolist() == [2]
    assert (tmp_path / "z.pdf").read_bytes().startswith(b"%PDF")
    assert "clique of 5 nodes" in (tmp_path / "z.html").read_text(encoding="utf-8")


def test_a_file_that_cannot_be_written_stops_the_run_before_any_is(tmp_path, capsys):
    with pytest.raises(SystemExit):
        sys.exit(
            main(["census", "--example", "karate", "-o", "counts.csv", "-o", "counts.graphml"])
        )
    assert "counts.graphml" in capsys.readouterr().err
    assert not list(tmp_path.iterdir())


def test_a_summary_of_billions_streams(tmp_path):
    nx.write_edgelist(nx.star_graph(5000), "star.txt", data=False)
    command = "-m nx_motifs collect star.txt --motif star4 --summary"
    with subprocess.Popen([sys.executable, *command.split()], stdout=subprocess.PIPE) as process:
        header, first = (process.stdout.readline().decode().split() for _ in range(2))
        process.kill()
    assert header == ["motif", "description", "leaf1", "leaf2", "leaf3", "hub"]
    assert (first[0], first[-1]) == ("star4", "0")


@pytest.mark.parametrize(
    "command",
    [
        "evaluate -k 3 --complexes {yeast}/complexes_mips.gmt",
        "evaluate --motif triangle --occurrences --complexes {yeast}/complexes_mips.gmt",
        "essential -k 3 --essential {yeast}/essential.txt --features orbit --seed 1",
    ],
)
def test_strings_ids_give_what_plain_ones_do(command, tmp_path):
    yeast = data_file("yeast")
    edges = [line.split()[:2] for line in (yeast / "y2k.tsv").read_text().splitlines()]
    for name, prefix in ("plain", ""), ("string", "4932."):
        lines = [f"{prefix}{u} {prefix}{v} 900\n" for u, v in edges]
        (tmp_path / f"{name}.txt").write_text(
            "".join(["protein1 protein2 combined_score\n", *lines])
        )
        assert main([*command.format(yeast=yeast).split(), f"{name}.txt", "-o", f"{name}.tsv"]) == 0
    plain = (tmp_path / "plain.tsv").read_text()
    assert plain.count("\n") > 2
    assert (tmp_path / "string.tsv").read_text().replace("4932.Y", "Y").replace(
        "4932.Q", "Q"
    ) == plain


@pytest.mark.parametrize("command", ["collect", "evaluate --occurrences --complexes all.gmt"])
@pytest.mark.parametrize(("most_kept", "searches"), [(45, 1), (44, 2)])
def test_a_second_table_takes_a_search_only_if_it_is_long(
    command, most_kept, searches, tmp_path, monkeypatch, capsys
):
    (tmp_path / "all.gmt").write_text("\t".join(["all", "everyone", *map(str, range(34))]))
    nx.write_edgelist(nx.karate_club_graph(), "karate.txt", data=False)
    spy = Mock(wraps=instances.find_chunks)
    monkeypatch.setattr(instances, "find_chunks", spy)
    monkeypatch.setattr(output, "_MOST_KEPT_ROWS", most_kept)
    assert main(f"{command} karate.txt --motif triangle -o a.csv -o b.tsv".split()) == 0
    first = pd.read_csv("a.csv")
    assert len(first) == 45
    assert first.equals(pd.read_csv("b.tsv", sep="\t"))
    assert spy.call_count == searches
    assert capsys.readouterr().err.count("45 of 45 occurrences") == command.startswith("evaluate")


def test_a_report_of_the_first_rows_does_not_cut_the_next_table():
    nx.write_edgelist(nx.star_graph(60), "star.txt", data=False)
    assert main(["collect", "star.txt", "--motif", "path3", "-o", "a.html", "-o", "b.csv"]) == 0
    assert len(pd.read_csv("b.csv")) == 60 * 59 // 2 > MOST_ROWS

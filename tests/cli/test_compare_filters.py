"""The command compare: some of its rows, a module's recall, its figures, and Ctrl-C."""

import networkx as nx
import pandas as pd
import pytest

import nx_motifs
from nx_motifs.bio import comparison
from nx_motifs.cli.main import main

pytestmark = pytest.mark.filterwarnings("ignore:the .* filter keeps")
KARATE = nx.relabel_nodes(nx.karate_club_graph(), str)
MODULE = set(map(str, range(20)))


@pytest.fixture
def compare(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "sets.gmt").write_text("low half\tna\t" + "\t".join(MODULE))

    def compare(options, *more):
        command = f"compare --example karate --modules sets.gmt --seed 1 -o table.csv {options}"
        try:
            status = main([*command.split(), *more])
        except SystemExit as exit:
            status = exit.code
        return status, capsys.readouterr().err

    return compare


def test_methods_choose_the_rows_and_each_is_said_when_done(compare):
    status, said = compare("--methods voltage,ESU --methods", "edge sampling")
    assert status == 0
    assert pd.read_csv("table.csv").method.tolist() == ["ESU", "edge sampling", "VOLTAGE"]
    assert "ESU: keeps 100.0% (2,363 subgraphs), in_module 0." in said


def test_the_recall_of_a_module_has_a_column_for_each_pattern(compare):
    assert compare("--methods esu,betweenness --recall-of", "low half")[0] == 0
    table = pd.read_csv("table.csv", index_col="method").filter(like="recall_")
    assert (table.loc["ESU"] == 1).all()
    reduction = nx_motifs.edge_betweenness_filter(KARATE, keep=0.3)
    expected = nx_motifs.module_recall(KARATE, reduction, 4, MODULE)
    assert table.loc["EDGE BETWEENNESS"].to_dict() == pytest.approx(
        {f"recall_{motif}": share for motif, share in expected.items()}
    )


@pytest.mark.parametrize(("row", "method"), [("RAND-ESU", "rand_esu"), ("edge sampling", "edge")])
def test_a_samplers_recall_is_of_the_distinct_occurrences_that_it_drew(row, method):
    table = nx_motifs.compare_filters(KARATE, 4, recall_of=MODULE, methods=row, seed=1)
    drawn = list(nx_motifs.sample_subgraphs(KARATE, 4, method=method, fraction=0.3, seed=1))
    assert len(drawn) == table.subgraphs[row]
    sampled = set(map(frozenset, drawn))
    for motif in nx_motifs.all_motifs(4):
        within = list(map(frozenset, nx_motifs.instances(KARATE.subgraph(MODULE), motif)))
        recall = sum(one in sampled for one in within) / len(within)
        assert table[f"recall_{motif}"][row] == pytest.approx(recall)


@pytest.mark.parametrize(
    ("figure", "title"), [("", "Scores of the occurrences"), ("--figure shares", "Pattern shares")]
)
def test_either_figure_can_be_drawn(compare, tmp_path, figure, title):
    assert compare(f"--methods esu,rand-esu -o figure.svg {figure}")[0] == 0
    assert title in (tmp_path / "figure.svg").read_text()


def test_ctrl_c_keeps_the_rows_that_are_done(compare, monkeypatch):
    def interrupted(*arguments, **options):
        raise KeyboardInterrupt

    monkeypatch.setattr(comparison, "_filters", lambda *_: {"NMF": interrupted})
    status, said = compare("--methods esu,rand-esu,nmf")
    assert (status, said.splitlines()[-1]) == (130, "nx-motifs: interrupted")
    assert pd.read_csv("table.csv").method.tolist() == ["ESU", "RAND-ESU"]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("--methods volt", "'volt' is none of esu,"),
        ("--methods edge-go", "need an ontology"),
        ("--recall-of low", "the nearest are 'low half'"),
        ("--figure shares", "-o shares.png"),
    ],
)
def test_what_cannot_be_done_is_refused_at_once(compare, options, message):
    status, said = compare(options)
    assert (status, message in said, "keeps" in said) == (2, True, False)


@pytest.mark.parametrize(
    ("command", "title"),
    [
        ("evaluate --modules sets.gmt", "Evaluation, k = 4"),
        ("filter --method betweenness", "filter keeps"),
        ("essential --essential genes.txt --features orbit --cv 3", "degree alone, AUC"),
    ],
)
def test_the_papers_other_commands_draw_too(compare, tmp_path, command, title):
    (tmp_path / "genes.txt").write_text("\n".join(map(str, range(0, 34, 3))))
    assert main(f"{command} --example karate -o figure.svg".split()) == 0
    assert title in (tmp_path / "figure.svg").read_text()

"""Folds, verdicts, chosen patterns, and results in place of graphs."""

import matplotlib
import networkx as nx
import numpy as np
import pytest

from nx_motifs import Query, compare_networks, motif_zscores
from nx_motifs.cli.main import main

matplotlib.use("agg")
NOVEL, KARATE = nx.les_miserables_graph(), nx.karate_club_graph()
OPTIONS = dict(n_random=200, seed=1)


def test_a_fold_is_not_scaled():
    table = compare_networks({"novel": NOVEL}, 4, measure="fold", **OPTIONS)
    summary = motif_zscores(NOVEL, 4, **OPTIONS).summary().loc[table.columns]
    assert np.allclose(table.loc["novel"], np.log2((summary["count"] + 1) / (summary.expected + 1)))
    assert table.attrs["verdicts"]["novel"] == summary.verdict[summary.verdict != ""].to_dict()


@pytest.mark.parametrize("measure", ["z", "ratio", "fold"])
def test_a_result_stands_for_its_graph(measure):
    expected = compare_networks([NOVEL, KARATE], 4, measure=measure, **OPTIONS)
    results = [motif_zscores(G, 4, **OPTIONS) for G in (NOVEL, KARATE)]
    assert compare_networks(results, measure=measure).equals(expected)
    assert compare_networks([results[0], KARATE], measure=measure, **OPTIONS).equals(expected)


def test_chosen_patterns_are_aligned_and_what_was_not_tested_is_nan():
    ties = Query("a -- b -- c", where={("a", "b"): {"weight": lambda w: w > 2}}, name="ties")
    table = compare_networks(
        {"graph": KARATE, "result": motif_zscores(NOVEL, motifs=["clique4", ties], **OPTIONS)},
        motifs=[ties, "square", "clique4"],
        measure="fold",
        **OPTIONS,
    )
    assert list(table.columns) == ["ties", "square", "clique4"]
    assert table.isna().to_numpy().tolist() == [[False] * 3, [False, True, False]]
    table.plot().figure.canvas.draw()


def test_the_picture_marks_verdicts_and_names_each_null_model():
    nothing = nx.gnm_random_graph(60, 200, 1)
    results = {
        "novel": motif_zscores(NOVEL, 4, null_model="erdos_renyi", **OPTIONS),
        "nothing": motif_zscores(nothing, 4, **OPTIONS),
    }
    table = compare_networks(results)
    assert "nothing (degree): no motif or antimotif." in repr(table)
    ax = table.plot()
    assert [len(hollow.get_offsets()) for hollow in ax.collections] == [0, 6]
    labels = [text.get_text() for text in ax.get_legend().get_texts()]
    assert labels == ["novel (erdos_renyi)", "nothing (degree)", "motif or antimotif", "no verdict"]
    assert "too few random graphs" in repr(compare_networks([NOVEL], n_random=9))


@pytest.mark.parametrize(
    ("others", "options", "words"),
    [
        ([], dict(k=4), r"this call has k = 4, graphs\[0\] has k = 3"),
        ([], dict(n_random=5), "n_random= has no effect on results"),
        ([], dict(node_color="club"), "node_color= has no effect on results"),
        ([nx.DiGraph(KARATE)], {}, "directed and undirected graphs are mixed"),
    ],
)
def test_what_does_not_suit_a_result_is_refused(others, options, words):
    with pytest.raises(ValueError, match=words):
        compare_networks([motif_zscores(KARATE, 3, n_random=5), *others], **options)


def test_the_command(tmp_path, capsys):
    for name, G in {"novel": NOVEL, "karate": KARATE}.items():
        nx.write_edgelist(G, tmp_path / f"{name}.txt", data=False)
    files = [str(tmp_path / f"{name}.txt") for name in ("novel", "karate")]
    patterns = ["--motif", "triangle", "--motif", "square"]
    assert main(["compare-networks", *files, "--measure=fold", *patterns, "--seed=1"]) == 0
    out, err = capsys.readouterr()
    assert out.splitlines()[0] == "network\ttriangle\tsquare"
    assert float(out.splitlines()[1].split("\t")[1]) == pytest.approx(np.log2(2.37), abs=0.03)
    assert "novel (degree): motif triangle; antimotif square." in err

"""A result has one statistic and one table, wherever it is shown. And it says what it asked."""

import io
from html import unescape

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from example_graphs import data_file, small_graphs
from hypothesis import given, settings
from hypothesis import strategies as st
from matplotlib.text import Text

import nx_motifs
from nx_motifs.cli.main import main

NOVEL = nx.les_miserables_graph()
OPTIONS = dict(n_random=200, seed=1)
STATISTICS = "count", "concentration"
TRIADS = "Smaller motifs are not allowed for; null_model='triads'"


def printed(scores):
    return " ".join(repr(scores).split())


def methods(scores):
    return unescape(scores.to_html().partition("Methods</h2>")[2].partition("</p>")[0])


@pytest.mark.filterwarnings("ignore:G can barely", "ignore:the random graphs have not mixed")
@settings(max_examples=20)
@given(small_graphs(most=12), st.sampled_from(STATISTICS))
def test_every_view_has_the_numbers_of_the_table(G, statistic):
    scores = nx_motifs.motif_zscores(G, 4, statistic=statistic, n_random=100, seed=1)
    table = scores.summary()
    assert table.equals(scores.to_pandas())
    assert scores.to_dict() == table.z.to_dict() == {str(m): z for m, z in scores.items()}
    for method, verdict in (scores.motifs, "motif"), (scores.antimotifs, "antimotif"):
        assert list(map(str, method())) == list(table.index[table.verdict == verdict])
    assert {str(m): np.sign(z) for m, z in scores.profile().items()} == np.sign(table.z).to_dict()
    assert ((table.p > 0) & (table.p <= table.q) & (table.q <= 1)).all()
    varies = table[table["std"] > 1e-9]
    np.testing.assert_allclose(
        varies.z, (varies["count"] - varies.expected) / varies["std"], atol=1e-9
    )


def test_the_other_statistic_is_what_a_run_by_it_gives():
    runs = {one: nx_motifs.motif_zscores(NOVEL, 4, statistic=one, **OPTIONS) for one in STATISTICS}
    assert [run.summary().verdict["paw"] for run in runs.values()] == ["", "motif"]
    for statistic, other in STATISTICS, STATISTICS[::-1]:
        turned = runs[other].by(statistic)
        assert turned.summary().equals(runs[statistic].summary())
        assert turned.to_html() == runs[statistic].to_html()
    by_share = runs["concentration"]
    assert "by concentration" in printed(by_share) and "by conc" not in printed(runs["count"])
    assert "pattern's concentration" in methods(by_share)
    assert by_share.summary().expected.sum() == pytest.approx(by_share.census.total)
    profiles = nx_motifs.compare_networks(runs)
    assert profiles.star4["count"] < 0 < profiles.star4["concentration"]
    assert profiles.attrs["null_models"]["concentration"] == "degree, by concentration"


def test_all_that_picks_motifs_takes_the_verdicts(capsys):
    motifs = nx_motifs.motif_zscores(NOVEL, 4, **OPTIONS).motifs()
    assert list(map(str, motifs)) == ["clique4"]
    assert nx_motifs.nemo_profile(NOVEL, 4, **OPTIONS).columns == motifs
    assert nx_motifs.NodeMotifFeatures(NOVEL, **OPTIONS).fit().profile_.columns == motifs
    features = nx_motifs.MotifFeatures(4, "zscore", seed=1).set_output(transform="pandas")
    assert features.fit_transform([NOVEL]).star4[0] < -2


def test_the_file_the_terminal_and_the_occurrences_agree_on_the_star_of_yeast(capsys):
    def run(*arguments):
        path = str(data_file("yeast/dip_core.tsv"))
        assert main([arguments[0], path, "-k4", "-n100", "--seed=1", *arguments[1:]]) == 0
        return pd.read_csv(io.StringIO(capsys.readouterr().out), sep="\t", index_col=0)

    table = run("zscores")
    star = table.loc["star4"]
    assert (star.verdict, star.p) == ("antimotif", pytest.approx(1 / 101)) and star.z < -50
    assert run("zscores", "--summary").drop(columns="description").equals(table)
    assert set(run("collect").index) == set(table.index[table.verdict == "motif"])
    five = {"star4", "paw", "cycle4", "diamond", "clique4"}
    papers = "--statistic", "concentration", "--no-strict"
    assert set(run("profile", *papers).columns) == set(run("zscores", *papers).index) == five


def test_one_line_says_that_smaller_motifs_are_not_allowed_for():
    def lines(k=None, **options):
        scores = nx_motifs.motif_zscores(nx.karate_club_graph(), k, n_random=2, **options)
        return [line for line in repr(scores).splitlines() if "triads'" in line]

    (line,) = lines(4)
    assert line.startswith(TRIADS) and line.endswith(".")
    assert lines(motifs=["triangle", "cycle5"]) == [line]
    assert lines(3) == lines(4, null_model="triads") == []
    assert lines(4, null_model="shuffle", node_color="club") == []


def test_the_figure_and_the_report_give_q_and_its_method():
    scores = nx_motifs.motif_zscores(NOVEL, 3, **OPTIONS)
    labels = {text.get_text() for text in scores.plot().figure.findobj(Text)}
    assert sum("q = 0.0099" in label for label in labels) == 2
    assert "needed q < 0.05" in methods(scores) and "were pooled" in methods(scores)


def test_a_result_with_colours_says_which_question_it_answered():
    G = nx.karate_club_graph()
    query = nx_motifs.Query("a -- b", where={"a": {"club": "Officer"}})
    for asked in dict(k=3, node_color="club"), dict(motifs=query):
        assert "together; null_model='shuffle' asks" in printed(
            nx_motifs.motif_zscores(G, **asked, **OPTIONS)
        )
        shuffled = nx_motifs.motif_zscores(G, null_model="shuffle", **asked, **OPTIONS)
        assert "given the wiring; leave null_model= unset" in printed(shuffled)
        assert "the network's own wiring" in methods(shuffled)
    assert "This asks" not in printed(nx_motifs.motif_zscores(G, 3, **OPTIONS))


def test_a_users_function_is_not_taken_for_our_model_of_its_name():
    def degree(G, seed):
        return nx.gnm_random_graph(len(G), G.number_of_edges(), seed)

    scores = nx_motifs.motif_zscores(NOVEL, 3, null_model=degree, n_random=5)
    assert "(function degree)" in printed(scores)
    assert "from the user's function degree" in methods(scores)
    assert "preserve" not in methods(scores)


def test_the_methods_state_all_that_was_done_to_the_file(tmp_path):
    rows = [f"{u},{v},{w},binds" for u, v, w in NOVEL.edges(data="weight")]
    rows += ["Valjean,Valjean,9,binds", "Javert,Valjean,9,binds", "Javert,Myriel,9,meets"]
    path = tmp_path / "novel.csv"
    path.write_text("\n".join(["source,target,score,interaction_type", *rows]))
    names = {name: name.upper() for name in NOVEL}
    G = nx_motifs.read_network(
        path, min_score=2, interaction_type="binds", directed=False, names=names
    )
    weak = sum(w < 2 for *_, w in NOVEL.edges(data="weight"))
    text = methods(nx_motifs.motif_zscores(G, 3, n_random=5))
    for words in [
        "novel.csv (format edgelist; nodes from columns 'source' and 'target'; scores from column",
        "'score'), as undirected, as asked",
        "types 'binds' were kept, which removed 1 record",
        f"a score of at least 2 were kept, which removed {weak} records",
        "dropped 1 self-loop",
        "removed 1 repeat",
        "renamed",
        f"That gave {len(G)} nodes and {254 - weak} edges",
    ]:
        assert words in text


def test_the_methods_own_up_to_what_the_run_dropped_or_missed():
    G = nx.MultiGraph([*nx.star_graph(20).edges, (0, 1)])
    with pytest.warns(UserWarning, match="barely be rewired"):
        text = methods(nx_motifs.motif_zscores(G, 3, n_random=5))
    assert "parallel edges counted once" in text and "warned that G can barely be rewired" in text

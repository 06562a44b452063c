"""Where the papers' rule and the verdicts differ, a result says so. And it says what it asked."""

import pickle
import re
from html import unescape

import networkx as nx
import pytest
from graphs import small_graphs
from hypothesis import given, settings

import nx_motifs
from nx_motifs.cli.main import main

NOVEL = nx.les_miserables_graph()
OPTIONS = dict(n_random=200, seed=1)
RARER = "counts star4 among the motifs, though it is rarer"


def printed(scores):
    return " ".join(repr(scores).split())


def methods(scores):
    return unescape(scores.to_html().partition("Methods</h2>")[2].partition("</p>")[0])


def test_the_released_values_stay_and_the_result_names_the_difference():
    scores = nx_motifs.motif_zscores(NOVEL, 4, **OPTIONS)
    assert scores["star4"] > 2 and scores.summary().verdict["star4"] == "antimotif"
    for text in printed(scores), scores._repr_html_(), scores.to_html():
        assert "star4 (antimotif) among the motifs" in text
    assert "papers' rule" not in printed(scores.by("count"))


@pytest.mark.filterwarnings("ignore:G can barely", "ignore:the random graphs have not mixed")
@settings(max_examples=25)
@given(small_graphs(directed=False, most=12))
def test_just_the_patterns_on_which_they_differ_are_named(G):
    scores = nx_motifs.motif_zscores(G, 4, statistic="concentration", **OPTIONS)
    theirs = {str(m): "antimotif" for m in scores.antimotifs()}
    theirs |= {str(m): "motif" for m in scores.motifs()}
    ours = scores.summary().verdict
    differing = {name for name in ours.index if ours[name] != theirs.get(name, "")}
    differing -= {name for name in ours.index if ours[name] == "local" and name not in theirs}
    note = printed(scores).partition("differs from the verdicts")[2]
    assert set(re.findall(r"\w+", note)) & set(ours.index) == differing


def test_a_motif_that_is_rarer_than_expected_comes_with_a_warning():
    scores = nx_motifs.motif_zscores(NOVEL, 4, **OPTIONS)
    for result in scores, pickle.loads(pickle.dumps(scores)):
        for options in {}, dict(fdr=0.1):
            with pytest.warns(UserWarning, match="star4.* among the motifs, though .* rarer"):
                assert "star4" in map(str, result.motifs(**options))
    with pytest.warns(UserWarning, match="star4.* rarer"):
        nx_motifs.nemo_profile(NOVEL, 4, **OPTIONS)


def test_whoever_names_the_statistic_or_asks_for_verdicts_gets_no_warning():
    scores = nx_motifs.motif_zscores(NOVEL, 4, **OPTIONS)
    named = nx_motifs.motif_zscores(NOVEL, 4, statistic="concentration", **OPTIONS)
    assert named.motifs() == scores.by("concentration").motifs()
    assert list(map(str, scores.motifs(strict=True))) == ["clique4"]
    profile = nx_motifs.nemo_profile(NOVEL, 4, statistic="concentration", **OPTIONS)
    assert profile.columns == named.motifs()


@pytest.mark.parametrize("command", ["collect", "profile"])
def test_the_commands_warn_too(command, capsys):
    arguments = f"{command} --example les_miserables -k4 --seed 1".split()
    assert main(arguments) == 0
    assert RARER in capsys.readouterr().err
    assert main([*arguments, "--statistic", "concentration"]) == 0
    assert "warning" not in capsys.readouterr().err


def test_a_piped_table_of_z_scores_comes_with_the_difference(capsys):
    assert main(["zscores", "--example", "les_miserables", "-k4", "--seed", "1"]) == 0
    assert "star4 (antimotif) among the motifs" in capsys.readouterr().err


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
        "novel.csv (format edgelist; nodes from columns 'source' and 'target'), as undirected",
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

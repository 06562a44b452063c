"""A release's names stay, and what it stored opens whole."""

import gzip
import json
import pickle
import re

import networkx as nx
import numpy as np
import pandas as pd
import pytest
import releases
from knowledge import go
from naive import HAS_NAUTY
from releases import FRAMES, KARATE, STORED, contents, signed_graph, typed_graph

import nx_motifs

VERSIONS = ["0.1.0", "0.2.0", "0.3.0", "0.4.0"]
pytestmark = [
    pytest.mark.versions,
    pytest.mark.xdist_group("releases"),
    pytest.mark.filterwarnings("ignore::sklearn.exceptions.InconsistentVersionWarning"),
    pytest.mark.filterwarnings("ignore:this result was stored by version 0.1.0"),
]


def stored(version):
    return pickle.loads(gzip.decompress((STORED / f"{version}.results.gz").read_bytes()))


def opened(pickled, name, folder):
    """Open a result as the upgrade notes say."""
    if name != "essentiality":
        return pickle.loads(pickled)
    (folder / name).write_bytes(pickled)
    return nx_motifs.load(folder / name)


def frame(split):
    return pd.DataFrame(split["data"], split["index"], split["columns"])


def assert_has_the_numbers(scores, table):
    """Compare with a table of z-scores that had `mean`, and `p` and `q` of the upper tail alone."""
    table = frame(table)
    ours = scores.summary().loc[table.index]
    same = table.columns.drop(["mean", "std", "p", "q"])
    assert len(scores) == len(table) and ours[same].to_dict() == table[same].to_dict()
    unit = 1 if scores.statistic == "count" else scores.census.total
    np.testing.assert_allclose(ours[["expected", "std"]] / unit, table[["mean", "std"]], rtol=1e-14)
    upper, n = table.z >= 0, scores.n_random
    np.testing.assert_allclose(ours.p[upper], (table.p[upper] * n + 1) / (n + 1), rtol=1e-14)
    np.testing.assert_allclose(ours.q[upper], table.q[upper], rtol=1e-14)


def assert_shows(thing, shown):
    """Compare with what an object showed when z-scores had two tables."""
    today, shown = contents(thing), dict(shown)
    if "by count" in shown:
        then = thing.by(shown.pop("statistic"))
        assert_has_the_numbers(then, shown.pop("table"))
        assert_has_the_numbers(thing.by("count"), shown.pop("by count"))
        hits = np.ceil(0.01 * then.n_random)  # The papers' rule asked for fewer.
        for method in "motifs", "antimotifs":
            listed = getattr(then, method)(
                z=2, p=(hits + 0.5) / (then.n_random + 1), fdr=None, strict=False
            )
            assert list(map(str, listed)) == shown.pop(f"{method} {{}}")
        listed = then.motifs(fdr=0.5, strict=False)
        assert set(map(str, listed)) == {n for n in shown.pop("motifs {'fdr': 0.5}") if then[n] > 0}
        today = {name: today[name] for name in shown}
    for part, attribute in ("significance", "significance"), ("profile", "profile_"):
        if part in shown:
            assert_shows(getattr(thing, attribute), shown.pop(part))
            del today[part]
    assert today == shown


@pytest.fixture(scope="module")
def today():
    return releases.surface(releases.results())


@pytest.mark.parametrize("version", VERSIONS)
def test_members_and_flags_keep_their_names(version, today):
    promised = json.loads((STORED / f"{version}.surface.json").read_text(encoding="utf-8"))
    classes = {name for name in dir(nx_motifs) if isinstance(getattr(nx_motifs, name), type)}
    assert today["members"].keys() == classes
    for kind, members in promised["members"].items():
        assert set(members) - set(today["members"][kind]) == set(), kind
    for command, flags in promised["flags"].items():
        for flag, choices in flags.items():
            assert set(choices) <= set(today["flags"][command][flag]), (command, flag)


@pytest.mark.parametrize(
    ("version", "name"), [(version, name) for version in VERSIONS for name in stored(version)]
)
def test_a_stored_result_shows_all_that_it_showed(version, name, tmp_path):
    pickled, shown = stored(version)[name]
    if name in FRAMES:
        pytest.importorskip("pandas", "3", reason="pandas does not open a later version's pickles")
    if not HAS_NAUTY:
        shown.pop("label", None)
    thing = opened(pickled, name, tmp_path)
    assert_shows(thing, shown)
    assert_shows(pickle.loads(pickle.dumps(thing)), shown)
    for view in ("__repr__", "_repr_html_", "_repr_svg_", "to_html"):
        assert not hasattr(thing, view) or getattr(thing, view)()


@pytest.mark.parametrize("version", VERSIONS)
def test_stored_results_work_with_new_ones(version, tmp_path):
    old = {
        name: opened(kept[0], name, tmp_path)
        for name, kept in stored(version).items()
        if name not in FRAMES
    }
    assert old["census with long ids"] == nx_motifs.census(signed_graph(), 10)
    collected = nx_motifs.nemo_collect(typed_graph(), old["orbit profile"])
    assert {motif: len(list(found)) for motif, found in collected.items()} == old["coloured census"]
    again = nx_motifs.edge_go_filter(nx.karate_club_graph(), old["ontology"], 2)
    assert again.removed_edges == old["reduction"].removed_edges
    features = old["z-score features"]
    fresh = nx_motifs.MotifFeatures(**features.get_params()).fit([signed_graph()])
    assert (features.transform([signed_graph()]) == fresh.transform([signed_graph()])).all()


SCORES = pickle.loads(gzip.decompress((STORED / "0.3.0.scores.gz").read_bytes()))


@pytest.mark.parametrize("name", SCORES["verdicts"])
def test_stored_z_scores_keep_the_verdicts_that_0_3_0_showed_and_open_by_count(name):
    pickled, summary, motifs = SCORES["verdicts"][name]
    version, _, key = name.partition(": ")
    scores = pickle.loads(pickled or stored(version)[key][0])
    assert scores.statistic == ("concentration" if name == "named concentration" else "count")
    scores = scores.by("count")
    table = scores.summary()[summary["columns"]].to_dict("split")
    assert frame(table).equals(frame(summary))
    if scores.n_random >= 100:
        assert list(map(str, scores.motifs(fdr=None))) == motifs
    report = scores.to_html()
    assert "Benjamini" in report and "pooled" not in report and "needed q" not in report


def test_stored_verdicts_that_miss_the_rate_say_so():
    scores = pickle.loads(SCORES["verdicts"]["verdicts past the rate"][0])
    assert (scores.motifs(), len(scores.motifs(fdr=None))) == ([], 2)
    printed = " ".join(repr(scores).split())
    assert "2 motifs, 3 antimotifs, 2 local" in printed and "did not need q < 0.05" in printed
    assert re.search(
        r"Chance alone would give about 0\.\d+ motifs or fewer, among \d+ pat", printed
    )


@pytest.mark.parametrize("name", SCORES["features"])
def test_a_stored_transformer_gives_the_z_scores_that_it_gave(name):
    pickled, rows = SCORES["features"][name]
    graphs = [KARATE, nx.les_miserables_graph(), nx.path_graph(7), nx.lollipop_graph(4, 9)]
    features = pickle.loads(pickled)
    for one in features, pickle.loads(pickle.dumps(features)):
        np.testing.assert_allclose(one.transform(graphs), rows, rtol=1e-12)


def test_z_scores_of_0_1_0_give_verdicts_from_what_they_have():
    whole, partial = (
        pickle.loads(stored("0.1.0")[name][0]) for name in ("z-scores", "z-scores of G's patterns")
    )
    options = dict(n_random=200, rewiring="igraph", seed=1)
    today = nx_motifs.motif_zscores(nx.les_miserables_graph(), 4, **options).summary()
    pd.testing.assert_frame_equal(
        *(t.drop(columns=["q", "disjoint"]) for t in (whole.summary(), today))
    )
    assert whole.summary().disjoint.isna().all()
    assert "may be only local" in repr(whole).replace("\n", " ")
    assert len(whole.select("clique4").plot().patches) == 1
    with pytest.warns(UserWarning, match="did not look for disjoint occurrences"):
        assert list(map(str, whole.motifs())) == ["clique4"]
    with pytest.warns(UserWarning, match="q-values cover only the patterns of G"):
        partial.motifs(fdr=0.5, strict=False)


def test_a_pickle_of_several_results_opens_whole():
    together = pickle.loads(gzip.decompress((STORED / "0.1.0.pickle.gz").read_bytes()))
    for result, table in together["tables"]:
        if isinstance(result, nx_motifs.Significance):
            assert_has_the_numbers(result.by("concentration"), table)
        else:
            assert result.to_pandas().to_dict("split") == table
    counts, _, scores, profile, *_ = (result for result, _ in together["tables"])
    assert counts == nx_motifs.census(signed_graph(), 10)
    for name, motif in together["motifs"].items():
        assert (motif.name, motif in scores) == (name, True)
        assert motif == nx_motifs.Motif.from_name(name)
    assert len(nx_motifs.nemo_collect(signed_graph(), profile)) == len(scores.census)
    assert together["ontology"].terms("A") == go(1, 2, 3, 5)

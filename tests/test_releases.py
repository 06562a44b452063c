"""A release's names stay, and what it stored opens whole."""

import gzip
import json
import pickle

import networkx as nx
import pytest
import releases
from knowledge import go
from naive import HAS_NAUTY
from releases import FRAMES, STORED, contents, signed_graph, typed_graph

import nx_motifs

VERSIONS = ["0.1.0", "0.2.0", "0.3.0"]
pytestmark = [
    pytest.mark.versions,
    pytest.mark.xdist_group("releases"),
    pytest.mark.filterwarnings("ignore::sklearn.exceptions.InconsistentVersionWarning"),
    pytest.mark.filterwarnings("ignore:this result was stored by version 0.1.0"),
    pytest.mark.filterwarnings(
        "ignore:.* patterns pass these thresholds", "ignore:the papers' rule"
    ),
]


def stored(version):
    return pickle.loads(gzip.decompress((STORED / f"{version}.results.gz").read_bytes()))


def opened(pickled, name, folder):
    """Open a result as the upgrade notes say."""
    if name != "essentiality":
        return pickle.loads(pickled)
    (folder / name).write_bytes(pickled)
    return nx_motifs.load(folder / name)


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
    assert contents(thing) == shown
    assert contents(pickle.loads(pickle.dumps(thing))) == shown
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


def test_z_scores_of_0_1_0_give_verdicts_from_what_they_have():
    whole, partial = (
        pickle.loads(stored("0.1.0")[name][0]) for name in ("z-scores", "z-scores of G's patterns")
    )
    today = nx_motifs.motif_zscores(nx.les_miserables_graph(), 4, n_random=200, seed=1).summary()
    assert whole.summary().drop(columns="disjoint").equals(today.drop(columns="disjoint"))
    assert whole.summary().disjoint.isna().all()
    assert "may be only local" in repr(whole).replace("\n", " ")
    assert len(whole.select("clique4").plot().patches) == 1
    with pytest.warns(UserWarning, match="did not look for disjoint occurrences"):
        assert list(map(str, whole.motifs(strict=True))) == ["clique4"]
    with pytest.warns(UserWarning, match="q-values cover only the patterns of G"):
        partial.motifs(fdr=0.05)


def test_a_pickle_of_several_results_opens_whole():
    together = pickle.loads(gzip.decompress((STORED / "0.1.0.pickle.gz").read_bytes()))
    for result, table in together["tables"]:
        assert result.to_pandas().to_dict("split") == table
    counts, _, scores, profile, *_ = (result for result, _ in together["tables"])
    assert counts == nx_motifs.census(signed_graph(), 10)
    for name, motif in together["motifs"].items():
        assert (motif.name, motif in scores) == (name, True)
        assert motif == nx_motifs.Motif.from_name(name)
    assert len(nx_motifs.nemo_collect(signed_graph(), profile)) == len(scores.census)
    assert together["ontology"].terms("A") == go(1, 2, 3, 5)

"""What a pickle of today holds, and what happens when a part of it cannot be opened."""

import copy
import gzip
import io
import pickle
import sys
import types

import igraph
import networkx as nx
import numpy as np
import pandas as pd
import pytest
import releases
from joblib import Parallel, delayed
from releases import KARATE, STORED, contents
from sklearn.base import clone
from sklearn.tree import DecisionTreeClassifier

import nx_motifs
from nx_motifs import MotifFeatures, NodeMotifFeatures
from nx_motifs.storage import loading, states

pytestmark = [
    pytest.mark.versions,
    pytest.mark.xdist_group("releases"),
    pytest.mark.filterwarnings("ignore::sklearn.exceptions.InconsistentVersionWarning"),
]
# A change here needs a higher `FORMAT`, and a step in migrations.py.
FORMAT_3 = {
    "Census": "_induced _patterns _stderr _values _whole",
    "EdgeProfile": "_orbit_of _pattern_of _patterns edges matrix",
    "EdgeTable": "directed edges graph nodes source target",
    "EssentialityReport": "_columns _degrees accuracy auc confusion degree_auc "
    "degree_average_precision essential feature_names model scores unlabelled",
    "Evaluation": "_census _sums go_score in_complex in_module total",
    "GeneOntology": "_depths _direct _gene_of _names _parents _primary _spaces",
    "Motif": "directed edge_colors id k node_colors",
    "MotifFeatures": "_names _rewiring directed_ edge_color k kind motifs motifs_ n_jobs n_random "
    "node_color null_model progress safe_names seed seed_ sparse_output statistic",
    "NodeMotifFeatures": "edge_color graph k kind motifs n_jobs n_random node_color profile_ seed",
    "OrbitFeatures": "_names by columns_ directed_ edge_color k motifs n_jobs node_color progress "
    "safe_names sparse_output",
    "Profile": "_is_selection _orbit_of _pattern_of _patterns _source matrix nodes significance",
    "Query": "_absent _conditions _either_way _is_text _motif directed induced name roles",
    "Reduction": "clusters graph kept parameters removed_edges",
    "Significance": "_caveats _counts _disjoint _examples _faults _groups "
    "_is_selection _is_shrunk _patterns _random _run census n_random "
    "null_model statistic",
}
OLD_REPORTS = pickle.loads(gzip.decompress((STORED / "0.2.0.reports.gz").read_bytes()))


@pytest.fixture(scope="module")
def results():
    found = releases.results().values()
    return [thing for thing in found if not isinstance(thing, pd.DataFrame | pd.Series | dict)]


def fields(thing):
    return " ".join(sorted(thing.__getstate__().keys() - {"stored format"}))


def test_a_state_changes_only_with_its_format(results):
    assert states.FORMAT == 3
    assert {(type(thing).__name__, fields(thing)) for thing in results} == set(FORMAT_3.items())


@pytest.mark.parametrize("version", ["0.1.0", "0.2.0", "0.3.0", "0.4.0"])
def test_a_migrated_state_is_one_of_today(version):
    for name, (pickled, _) in pickle.loads(
        gzip.decompress((STORED / f"{version}.results.gz").read_bytes())
    ).items():
        if name not in releases.FRAMES and name not in ("scores by pattern", "row of a profile"):
            thing = loading.load_with_old_trees(lambda pickled=pickled: pickle.loads(pickled))
            assert fields(thing) == FORMAT_3[type(thing).__name__], name


def test_a_pickle_names_one_function_of_ours_and_no_library_but_numpy_and_networkx(results):
    named = set()

    class Noting(pickle.Unpickler):
        def find_class(self, module, name):
            named.add(module if module.startswith("nx_motifs") else module.partition(".")[0])
            return super().find_class(module, name)

    for thing in results:
        assert contents(Noting(io.BytesIO(pickle.dumps(thing))).load()) == contents(thing)
    assert named == {"nx_motifs.storage.states", "numpy", "networkx"}


def test_every_protocol_and_copy_keeps_all(results):
    for thing in results:
        again = [pickle.loads(pickle.dumps(thing, protocol)) for protocol in (0, 2, 5)]
        for other in [*again, copy.copy(thing), copy.deepcopy(thing)]:
            assert contents(other) == contents(thing)


class Labelled(MotifFeatures):
    pass


def test_a_subclass_and_a_users_own_attribute_are_kept():
    features = Labelled(3).fit([KARATE])
    features.note = "mine"
    again = copy.deepcopy(features)
    assert (type(again), again.note, again.motifs_) == (Labelled, "mine", features.motifs_)


def test_a_later_format_asks_for_an_upgrade(monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(states, "FORMAT", states.FORMAT + 1)
        pickled = pickle.dumps(nx_motifs.census(KARATE, 3))
    with pytest.raises(ValueError, match="Census was stored by a later release"):
        pickle.loads(pickled)


@pytest.fixture
def library(monkeypatch):
    """Return a module that a test can take away."""
    module = types.ModuleType("passing")
    module.__version__ = "2.5"
    module.Learner = type("Learner", (DecisionTreeClassifier,), {"__module__": "passing"})
    module.Graph = type("Graph", (igraph.Graph,), {"__module__": "passing"})
    exec("def same(G, seed): return G", vars(module))
    monkeypatch.setitem(sys.modules, "passing", module)
    return module


def test_a_report_opens_without_its_classifier_and_loses_nothing(library):
    report = nx_motifs.predict_essential(
        KARATE, range(0, 34, 3), features="subgraph", classifier=library.Learner(), cv=3, seed=1
    )
    pickled = pickle.dumps(report)
    del sys.modules["passing"]
    opened = pickle.loads(pickled)
    assert (repr(opened), opened.scores) == (repr(report), report.scores)
    with pytest.raises(pickle.UnpicklingError, match=r"a Learner of passing 2\.5, cannot be open"):
        opened.model.predict([[1] * 6])
    stored_again = pickle.dumps(opened)
    sys.modules["passing"] = library
    assert contents(pickle.loads(stored_again)) == contents(report)


def test_transformers_open_without_their_graph_or_null_model(library):
    graph = library.Graph(list(KARATE.edges))
    by_node = NodeMotifFeatures(graph, 3, "subgraph").fit()
    by_graph = MotifFeatures(3, "zscore", null_model=library.same, n_random=2).fit([KARATE])
    pickled = pickle.dumps((by_node, by_graph))
    del sys.modules["passing"]
    nodes, graphs = pickle.loads(pickled)
    assert (nodes.transform([0, 5]) == by_node.transform([0, 5])).all()
    assert "<Graph of passing 2.5, not opened>" in repr(nodes)
    assert graphs.motifs_ == by_graph.motifs_
    for use in (clone(nodes).fit, lambda: graphs.transform([KARATE])):
        with pytest.raises(pickle.UnpicklingError, match=r"install passing 2\.5"):
            use()


def test_a_lambda_still_travels_to_other_processes():
    features = MotifFeatures(3, "zscore", null_model=lambda G, seed: G, n_random=2)
    (again,) = Parallel(2)([delayed(copy.copy)(features)])
    assert again.null_model(KARATE, 0) is KARATE


def test_nodes_stay_those_of_the_graph():
    G = nx.relabel_nodes(KARATE, {node: object() for node in KARATE})
    again = pickle.loads(pickle.dumps(nx_motifs.edge_betweenness_filter(G, 5)))
    assert [u in again.graph for u, _ in again.removed_edges] == [True] * 5


@pytest.mark.parametrize("writer", ["pickle", "joblib"])
@pytest.mark.parametrize("classifier", OLD_REPORTS)
def test_reports_of_0_2_0_predict_as_they_did(classifier, writer, tmp_path):
    """These were fitted by scikit-learn 1.9."""
    kept = OLD_REPORTS[classifier]
    if classifier == "linear":
        pytest.importorskip("sklearn", "1.9", reason="it cannot use a later version's regression")
    (tmp_path / "report").write_bytes(kept[writer] or gzip.compress(kept["pickle"]))
    report = nx_motifs.load(tmp_path / "report")
    for one in report, pickle.loads(pickle.dumps(report)):
        assert one.auc == kept["auc"]
        np.testing.assert_allclose(one.model.predict_proba(kept["rows"]), kept["predicted"])
        assert classifier == "linear" or repr(clone(one.model)) == repr(one.model)


def test_a_rebuilt_tree_that_decides_otherwise_is_refused():
    tree = DecisionTreeClassifier().fit([[0], [10], [20]], [0, 1, 0]).tree_
    _, arguments, state = tree.__reduce__()
    rebuilt = loading._tree_maker()(*arguments[:3])
    rebuilt.__setstate__(state)
    assert rebuilt.apply(np.float32([[0], [10]])).tolist() == [1, 3]
    moved = state["nodes"].copy()
    moved["threshold"] += 3
    with pytest.raises(ValueError, match="reads the stored tree otherwise"):
        loading._check(rebuilt, moved)

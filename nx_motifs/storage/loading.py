"""Opening a file of results that ``pickle.load`` refuses, for the trees of an old scikit-learn.

scikit-learn 1.10 gave its trees further fields, for splits by category, and so cannot unpickle an
earlier tree. What such a tree lacks is taken from one that is fitted here on plain numbers. Each
rebuilt tree must then send rows to the leaves that its stored arrays say.
"""

import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cache
from os import PathLike, fspath
from typing import Any

import numpy as np

_REPLACING = threading.RLock()
_PROBES = 64  # rows with which a rebuilt tree is checked
_LEAF = -1  # This stands in place of a child.


@cache
def _fitted_here(kind: type, n_features: int) -> Any:
    """Return an estimator of some class, fitted on two rows that need one split."""
    return kind(random_state=0).fit(np.arange(2.0).repeat(n_features).reshape(2, -1), [0, 1])


def _leaf_of(nodes: Any, row: Any) -> int:
    at = 0
    while (node := nodes[at])["left_child"] != _LEAF:
        at = node["left_child" if row[node["feature"]] <= node["threshold"] else "right_child"]
    return int(at)


def _check(tree: Any, nodes: Any) -> None:
    """Fail unless a tree decides as its stored nodes do, on rows near their thresholds."""
    random = np.random.default_rng(0)
    rows = np.zeros((_PROBES, tree.n_features), np.float32)
    splits = nodes[nodes["left_child"] != _LEAF]
    for feature in np.unique(splits["feature"]):
        thresholds = splits["threshold"][splits["feature"] == feature]
        rows[:, feature] = random.choice(thresholds, _PROBES) + random.choice([-1, 1], _PROBES)
    if tree.apply(rows).tolist() != [_leaf_of(nodes, row) for row in rows]:
        raise ValueError("this scikit-learn reads the stored tree otherwise than it was meant")


def _tree_maker() -> Callable[..., Any]:
    """Return what takes the place of scikit-learn's class ``Tree`` while a pickle is read."""
    from sklearn.tree import DecisionTreeClassifier

    # Two rows give a root and two leaves.
    tree_class, _, example = _fitted_here(DecisionTreeClassifier, 1).tree_.__reduce__()

    class RebuiltTree(tree_class):  # type: ignore[misc, valid-type]
        def __setstate__(self, state: dict[str, Any]) -> None:
            stored = state["nodes"]
            nodes = example["nodes"][np.where(stored["left_child"] == _LEAF, 1, 0)]
            for field in stored.dtype.names:
                nodes[field] = stored[field]
            super().__setstate__({**example, **state, "nodes": nodes})
            _check(self, stored)

    def make(n_features: int, *arguments: Any) -> Any:
        usual = _fitted_here(DecisionTreeClassifier, n_features).tree_.__reduce__()[1]
        return RebuiltTree(n_features, *arguments, *usual[1 + len(arguments) :])

    return make


@contextmanager
def _replaced(owner: Any, name: str, value: Any) -> Iterator[None]:
    original = getattr(owner, name)
    setattr(owner, name, value)
    try:
        yield
    finally:
        setattr(owner, name, original)


def _with_new_attributes(set_state: Callable[..., None]) -> Callable[..., None]:
    """Return a ``__setstate__`` that gives trees and forests the attributes that they lack."""

    def complete(estimator: Any, state: dict[str, Any]) -> None:
        set_state(estimator, state)
        kind: Any = type(estimator)
        if kind.__module__.startswith(("sklearn.tree.", "sklearn.ensemble._forest")):
            usual = _fitted_here(kind, state["n_features_in_"]) if "n_outputs_" in state else kind()
            for name, value in vars(usual).items():
                vars(estimator).setdefault(name, value)

    return complete


def _is_about_a_tree(error: BaseException) -> bool:
    import traceback

    return any("sklearn.tree." in frame.name for frame in traceback.extract_tb(error.__traceback__))


def load_with_old_trees(load: Callable[[], Any]) -> Any:
    """Call a function that unpickles. If scikit-learn refuses a tree, call it again with help.

    A pickle looks its classes up by name, whichever loader reads it. So for that second call, and
    only then, two names of scikit-learn stand for ours.
    """
    try:
        return load()
    except (TypeError, ValueError) as error:
        if not _is_about_a_tree(error):
            raise
    from sklearn.base import BaseEstimator
    from sklearn.tree import _tree

    with (
        _REPLACING,
        _replaced(_tree, "Tree", _tree_maker()),
        _replaced(BaseEstimator, "__setstate__", _with_new_attributes(BaseEstimator.__setstate__)),
    ):
        return load()


def load(path: str | PathLike[str]) -> Any:
    """Open a file that ``pickle.dump`` or ``joblib.dump`` wrote, whatever it holds.

    ``pickle.load`` opens our results too, with one exception: an `EssentialityReport` that release
    0.1.0 or 0.2.0 stored holds a tree or a forest, which scikit-learn 1.10 refuses. This function
    rebuilds those. Store the result again, and ``pickle.load`` opens it from then on.

    Like any pickle, the file can run code. Open only what you trust.

    Parameters
    ----------
    path : str or path
        The file, which may be compressed.

    Examples
    --------
    >>> import joblib, pathlib, tempfile
    >>> path = pathlib.Path(tempfile.mkdtemp(), "counts.pickle")
    >>> _ = joblib.dump(nx_motifs.census(nx.karate_club_graph(), 3), path)
    >>> nx_motifs.load(path)["triangle"]
    45
    """
    import joblib

    name = fspath(path)
    return load_with_old_trees(lambda: joblib.load(name))

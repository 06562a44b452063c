"""Opening a file of results that ``pickle.load`` refuses."""

from os import PathLike, fspath
from typing import Any

from nx_motifs.storage.trees import load_with_old_trees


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

"""Significance profiles, by which networks of any size fall into families (Milo et al., 2004)."""

import inspect
from typing import Any

import numpy as np
import pandas as pd

from nx_motifs.core.checks import check_choice, check_k
from nx_motifs.core.colors import Palette
from nx_motifs.core.docstrings import explained
from nx_motifs.core.frames import Pictured
from nx_motifs.core.graph_lists import blamed_on, common_direction, named_graphs
from nx_motifs.core.motif import Motif, sketch
from nx_motifs.core.network import Network, as_network
from nx_motifs.core.patterns import from_motifs, small_catalogue
from nx_motifs.counting.engines.choice import count
from nx_motifs.counting.estimates import estimate_census
from nx_motifs.kernels.layout import Array
from nx_motifs.plot.networks import plot_profiles
from nx_motifs.runtime.forecast import CLUSTER, ESTIMATE, FEWER_GRAPHS, SMALLER_K
from nx_motifs.runtime.runner import Runner
from nx_motifs.significance.fitted import fit_for_run
from nx_motifs.significance.null_models import NullOptions, Subject
from nx_motifs.significance.result import Significance
from nx_motifs.significance.zscores import Asked, check_asked, motif_zscores, score

_MEASURES = {"z": "z-score", "ratio": "ratio"}
_MILOS_TRIADS = 6, 36, 12, 74, 14, 78, 38, 98, 108, 46, 102, 110, 238
_DAMPING = 4  # occurrences, which keep a rare pattern's ratio small


class Profiles(Pictured):
    """Networks by patterns. ``plot()`` draws a line for each network, over the patterns."""

    def _draw(self, ax: Any, legend: bool) -> Any:
        measure = _MEASURES.get(self.attrs.get("measure"), "profile")
        return plot_profiles(
            ax,
            list(map(str, self.index)),
            self.to_numpy(float),
            lambda column: sketch(Motif.from_name(self.columns[column])),
            f"{measure}, scaled to unit length",
            legend,
        )


def _place_in_order(motif: Motif) -> tuple[int, Any]:
    """Return a key for the order of Milo's figures: theirs for triads, else the sparsest first."""
    is_triad = motif.directed and motif.k == 3
    return _MILOS_TRIADS.index(motif.id) if is_triad else len(motif.edges), motif._key()


def _patterns_of(network: Network, k: int, asked: Asked, runner: Runner) -> list[Motif]:
    """Return the patterns that a network brings to the table."""
    if whole := small_catalogue(k, network.palette):
        return whole.motifs()
    if asked.error is None and asked.fraction is None:
        return count(network, k, runner).patterns.motifs()
    sample: dict[str, Any] = {"error": asked.error, "fraction": asked.fraction, "seed": asked.seed}
    return list(estimate_census(network, k, **sample, n_jobs=runner.workers, progress=False))


def _tamed(z: Array, counts: Array, expected: Array) -> Array:
    """Return z-scores of which none dwarfs the rest just because its spread is next to nothing."""
    z = np.where((counts <= 1) & (counts > expected), 0, z)  # The paper ignores those too.
    is_finite = np.isfinite(z)
    greatest = abs(z[is_finite]).max(initial=0) or np.inf
    return np.where(is_finite, z, (counts - expected).clip(-greatest, greatest))


def _profile(scores: Significance, measure: str) -> dict[Motif, float]:
    counts, expected, z = (scores._evidence[name] for name in ("count", "expected", "z"))
    if measure == "z":
        values = _tamed(z, counts, expected)
    else:
        values = (counts - expected) / (counts + expected + _DAMPING)
    scaled = values / (np.linalg.norm(values) or 1)
    return dict(zip(scores._patterns.motifs(), scaled.tolist(), strict=True))


def _with_defaults(given: dict[str, Any]) -> dict[str, Any]:
    """Fill in the arguments of `motif_zscores` that are not given."""
    parameters = inspect.signature(motif_zscores).parameters
    defaults = {name: parameters[name].default for name in NullOptions._fields + Asked._fields}
    if unknown := sorted(given.keys() - defaults.keys()):
        raise TypeError(f"motif_zscores has no argument {unknown[0]!r} to pass on")
    if given.get("statistic", "count") != "count":
        raise ValueError("profiles are always by count; drop statistic=")
    return defaults | given | {"statistic": "count"}


@explained
def compare_networks(
    graphs: Any,
    k: int = 3,
    *,
    measure: str = "z",
    node_color: Any = None,
    edge_color: Any = None,
    n_jobs: int | None = None,
    progress: bool | None = None,
    **zscore_options: Any,
) -> pd.DataFrame:
    """Give each network a profile: how far each pattern's count is from that in random graphs.

    Each profile has unit length, so networks of any size can be compared. Those of one kind, such
    as transcription networks, have profiles that correlate.

    Parameters
    ----------
    graphs : mapping from name to graph, or list of graphs
        All directed, or all undirected.
    measure : {"z", "ratio"}
        The z-score of the count, or (count - expected) / (count + expected + 4). Above k = 3 the
        ratio depends less on a network's size. Two rules keep a rare pattern's z-score from ruling
        a row. One occurrence, where fewer are expected, scores 0. And an infinite z-score becomes
        count - expected, but no larger than the row's largest finite one.
    **zscore_options
        `n_random`, `null_model`, `seed` and the other arguments of `motif_zscores`.

    Returns
    -------
    pandas.DataFrame
        Networks by patterns, with no NaN. Triads are in the paper's order, and other patterns
        the sparsest first. ``plot()`` draws a line for each network.

    References
    ----------
    Milo et al., "Superfamilies of evolved and designed networks", Science 303:1538 (2004).

    Examples
    --------
    >>> graphs = {"karate": nx.karate_club_graph(), "novel": nx.les_miserables_graph()}
    >>> nx_motifs.compare_networks(graphs, n_random=100, seed=1).round(2)
             path3  triangle
    network
    karate   -0.71      0.71
    novel    -0.71      0.71
    """
    k = check_k(k)
    check_choice("measure", measure, _MEASURES)
    options = _with_defaults(zscore_options)
    null = NullOptions(*(options[name] for name in NullOptions._fields))
    asked = check_asked(*(options[name] for name in Asked._fields))
    named = named_graphs(graphs)
    directed = common_direction(list(named.values()), "graphs", list(named))
    colors = node_color, edge_color
    rows = []
    with Runner(n_jobs, progress, (ESTIMATE, SMALLER_K, FEWER_GRAPHS, CLUSTER)) as runner:
        models = {}
        motifs: set[Motif] = set()
        for name, G in named.items():  # Any fault shows before the long work.
            with blamed_on("graphs", name):
                network = as_network(G, *colors, directed=directed)
                models[name] = fit_for_run(Subject(G, network, colors), null, asked.seed, runner)
                motifs.update(_patterns_of(network, k, asked, runner))
        columns = sorted(motifs, key=_place_in_order)
        for name, model in models.items():
            # A pattern that only the other networks have may be markedly absent from this one.
            patterns = from_motifs(k, model.maker.network.palette, columns)
            with blamed_on("graphs", name):
                scores = score(model, k, asked, runner.afresh(), rows=patterns, verdicts=False)
            rows.append(_profile(scores, measure))
    if colors != (None, None) or not small_catalogue(k, Palette(directed)):
        columns = [motif for motif in columns if any(motif in row for row in rows)]
    table = Profiles(
        np.array([[row.get(motif, 0.0) for motif in columns] for row in rows]),
        pd.Index(list(named), name="network", tupleize_cols=False),
        pd.Index([motif.name for motif in columns], dtype=str),
    )
    table.attrs["measure"] = measure
    return table

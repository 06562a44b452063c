"""The paper's table: all subgraphs, two samplers and five filters, side by side."""

import time
import warnings
from collections.abc import Callable, Hashable, Iterable, Iterator
from contextlib import suppress
from functools import partial
from typing import Any

import pandas as pd

from nx_motifs.base.checks import (
    Seed,
    check_choice,
    check_int,
    check_k,
    check_seed,
    check_share,
    warn,
)
from nx_motifs.base.docstrings import explained
from nx_motifs.bio.betweenness import edge_betweenness_filter
from nx_motifs.bio.edge_go import edge_go_filter
from nx_motifs.bio.evaluation import EVERYTHING, PAPERS_CUTOFF, evaluate_sample, make_measures
from nx_motifs.bio.nmf import nmf_filter, nmf_go_filter
from nx_motifs.bio.recall import Module
from nx_motifs.bio.reduction import PAPERS_SHARE, Reduction
from nx_motifs.bio.voltage import voltage_filter
from nx_motifs.core.motif import Motif, PatternError, sketch
from nx_motifs.counting.engines.counter import count
from nx_motifs.counting.sampling.count import Sampling
from nx_motifs.graphs.dispatch import plain
from nx_motifs.graphs.kinds import GraphLike, graph_in
from nx_motifs.graphs.network import as_network
from nx_motifs.results.frames import Pictured, Plotter
from nx_motifs.runtime.runner import Runner

METHODS = (
    "ESU",
    "RAND-ESU",
    "edge sampling",
    "EDGE GO",
    "EDGE BETWEENNESS",
    "NMF",
    "NMF-GO",
    "VOLTAGE",
)
RECALL = "recall_"  # what the name of such a column begins with
_CHOSEN = "depth", "n_remove", "n_clusters"


class Comparison(Pictured):
    """Methods by measures and patterns."""

    @property
    def plot(self) -> Any:
        """Draw which filter scores best or, without scores, what ``plot.shares()`` draws."""
        return _Plotter(self)

    def _draw(self, ax: Any, legend: bool) -> Any:
        from nx_motifs.plot.biology import MEASURES, plot_scores

        if self.columns.isin(MEASURES).any():
            return plot_scores(ax, self, METHODS[:3])
        return self.plot.shares(ax, legend=legend)


class _Plotter(Plotter):
    def shares(self, ax: Any = None, *, legend: bool = True) -> Any:
        """Draw each pattern's share under each method, and return the matplotlib axes."""
        from nx_motifs.plot.biology import plot_shares

        patterns = []
        for name in self._table.columns:
            with suppress(PatternError):
                patterns.append(sketch(Motif.from_name(name)))
        return plot_shares(ax, self._table, patterns, legend)


def _methods_to_run(methods: Iterable[str] | None, has_ontology: bool) -> list[str]:
    given = [methods] if isinstance(methods, str) else methods or ()
    asked = [check_choice("methods", name, METHODS) for name in given]
    possible = [name for name in METHODS if has_ontology or not name.endswith("GO")]
    if not set(asked) <= set(possible):
        raise ValueError("the methods EDGE GO and NMF-GO need an ontology")
    return [name for name in possible if name in asked or not asked]


def _filters(ontology: Any, batch: int, seed: int) -> dict[str, Callable[..., Reduction]]:
    return {
        "EDGE GO": partial(plain(edge_go_filter), ontology=ontology),
        "EDGE BETWEENNESS": partial(plain(edge_betweenness_filter), batch=batch),
        "NMF": partial(plain(nmf_filter), seed=seed),
        "NMF-GO": partial(plain(nmf_go_filter), ontology=ontology, seed=seed),
        "VOLTAGE": partial(plain(voltage_filter), seed=seed),
    }


def _as_table(rows: dict[str, Any], shares: dict[str, Any], removed: dict[str, Any]) -> Comparison:
    table = Comparison(pd.DataFrame.from_dict(rows, orient="index"))
    if shares:
        table = Comparison(table.join(pd.concat(shares, axis=1, sort=False).fillna(0).T))
    table.index.name, table.attrs["removed_edges"] = "method", removed.copy()
    return table


def growing_comparison(
    G: GraphLike,
    k: int,
    *,
    keep: float = PAPERS_SHARE,
    complexes: Any = None,
    modules: Any = None,
    ontology: Any = None,
    recall_of: Any = None,
    seed: Seed = None,
    methods: Iterable[str] | None = None,
    batch: int = 1,
    n_jobs: int | None = None,
    progress: bool | None = None,
) -> Iterator[Comparison]:
    """Yield the table of `compare_filters` without rows, and again each time that it gains one."""
    k = check_k(k)
    keep = check_share("keep", keep)
    stream = check_seed(seed)
    network = as_network(graph_in(G))
    names = _methods_to_run(methods, ontology is not None)
    filters = _filters(ontology, check_int("batch", batch, 1), stream)
    samples = {
        "RAND-ESU": Sampling("rand_esu", keep, None, stream),
        "edge sampling": Sampling("edge", keep, None, stream),
    }
    rows: dict[str, Any] = {}
    shares: dict[str, Any] = {}
    removed: dict[str, Any] = {}
    with Runner(n_jobs, progress) as runner:
        measures = make_measures(network.nodes, k, complexes, modules, ontology, PAPERS_CUTOFF)
        module = None if recall_of is None else Module(network, recall_of, k, runner)
        if module and not module.recall_of_filter(network):
            raise ValueError(f"the module holds no occurrence of {k} nodes; choose a larger one")
        total = count(network, k, runner).total
        yield _as_table(rows, shares, removed)
        for name in names:
            began = time.perf_counter()
            left, parameters = network, {}
            if name in filters:
                try:
                    with warnings.catch_warnings():
                        warnings.filterwarnings("ignore", "only .* of the nodes")  # It was said.
                        reduction = filters[name](
                            network, keep=keep, k=k, n_jobs=n_jobs, progress=progress
                        )
                except MemoryError as error:
                    warn(f"{name} is left out: {error}")
                    continue
                left, parameters = as_network(reduction.graph), reduction.parameters
                removed[name] = reduction.removed_edges
            found = evaluate_sample(left, k, samples.get(name, EVERYTHING), measures, runner)
            rows[name] = {
                "subgraphs": found.total,
                "kept": found.total / (total or 1),
                "parameter": ", ".join(f"{p}={parameters[p]}" for p in _CHOSEN if p in parameters),
                "seconds": time.perf_counter() - began,
                **found._means(),
            }
            if module:
                recall = (
                    module.recall_of_sample(samples[name])
                    if name in samples
                    else module.recall_of_filter(left)
                )
                rows[name] |= {RECALL + motif.name: share for motif, share in recall.items()}
            shares[name] = found.to_pandas()["concentration"]
            yield _as_table(rows, shares, removed)


@explained
def compare_filters(
    G: GraphLike,
    k: int,
    *,
    keep: float = PAPERS_SHARE,
    complexes: Any = None,
    modules: Any = None,
    ontology: Any = None,
    recall_of: Iterable[Hashable] | None = None,
    seed: Seed = None,
    methods: Iterable[str] | None = None,
    batch: int = 1,
    n_jobs: int | None = None,
    progress: bool | None = None,
) -> pd.DataFrame:
    """Evaluate all subgraphs, two samples and five filters, each at about the same share.

    Parameters
    ----------
    methods : strings, optional
        Some of the rows: ``"ESU"``, ``"RAND-ESU"``, ``"edge sampling"``, ``"EDGE GO"``,
        ``"EDGE BETWEENNESS"``, ``"NMF"``, ``"NMF-GO"``, ``"VOLTAGE"``.
    keep : float
        The share of the occurrences that each method should keep.
    ontology : GeneOntology, optional
        Without it, the two filters and the three scores that need it are left out.
    recall_of : set of nodes, optional
        A module. Each pattern then gets a column such as ``recall_paw``: the share of its
        occurrences within the module that a method keeps, as in `module_recall`.
    batch : int
        How many edges the betweenness filter, which takes most of the time, removes at once.

    Returns
    -------
    pandas.DataFrame
        Indexed by method, with ``subgraphs``, ``kept``, the ``parameter`` that was chosen,
        ``seconds`` (to filter and to score), the measures, and each pattern's share of the
        subgraphs. Those of edge sampling are as drawn, with its bias. ``plot()`` draws which
        filter scores best, ``plot.shares()`` the shares, and
        ``attrs["removed_edges"]`` has each filter's removed edges.

    Examples
    --------
    >>> nx_motifs.compare_filters(nx.karate_club_graph(), 4, seed=1).index.tolist()
    ['ESU', 'RAND-ESU', 'edge sampling', 'EDGE BETWEENNESS', 'NMF', 'VOLTAGE']
    """
    *_, table = growing_comparison(
        G,
        k,
        keep=keep,
        complexes=complexes,
        modules=modules,
        ontology=ontology,
        recall_of=recall_of,
        seed=seed,
        methods=methods,
        batch=batch,
        n_jobs=n_jobs,
        progress=progress,
    )
    return table

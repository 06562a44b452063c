"""Scoring occurrences against complexes, functional modules and the Gene Ontology."""

from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from itertools import islice
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from nx_motifs.base.arrays import Array, batches
from nx_motifs.base.checks import check_int, check_k, check_share
from nx_motifs.base.docstrings import explained
from nx_motifs.base.words import part_shown, some
from nx_motifs.bio.identifiers import set_matrix
from nx_motifs.bio.ontology import NAMESPACES, GeneOntology, term_matrix
from nx_motifs.core.by_pattern import ByPattern
from nx_motifs.core.codes import are_connected
from nx_motifs.core.motif import Motif
from nx_motifs.core.patterns import Patterns
from nx_motifs.counting.census import Census
from nx_motifs.counting.engines.walk.listing import codes_of_sets, sum_by_pattern
from nx_motifs.counting.engines.walk.tables import Found
from nx_motifs.counting.engines.walk.workers import PatternSums
from nx_motifs.counting.sampling.count import Sampling, make_sampler
from nx_motifs.counting.sampling.pool import Sampler
from nx_motifs.graphs.kinds import GraphLike, graph_in
from nx_motifs.graphs.network import Network, as_network
from nx_motifs.kernels.graph import build_graph
from nx_motifs.kernels.layout import Layout
from nx_motifs.kernels.occurrences import Memberships, least_values
from nx_motifs.results.mappings import Shown
from nx_motifs.runtime.memory import Budget
from nx_motifs.runtime.progress import CLUSTER, SMALLER_K
from nx_motifs.runtime.runner import Runner
from nx_motifs.runtime.workers import Control

if TYPE_CHECKING:
    import pandas as pd

PAPERS_CUTOFF = 0.1  # the p-value from which a GO term scores nothing
_ROWS_AT_ONCE = 1 << 13
EVERYTHING = Sampling("rand_esu", 1, None, 0)


class Measure(NamedTuple):
    """An occurrence scores 1 less its least ``penalty[item, nodes with it]``, or else 0."""

    name: str
    items: Any  # a sparse matrix of nodes by items
    penalty: Array
    labels: list[Any]  # of the items, of which the most specific come first

    def score(self, nodes: Array) -> Array:
        """Return the score of each row of node numbers."""
        table = Memberships(
            self.items.indptr.astype(np.int64, copy=False), self.items.indices.view(np.uint32)
        )
        tally = np.zeros(len(self.penalty), np.uint32)
        out = np.empty(len(nodes))
        least_values(table, self.penalty, nodes, tally, np.ones(nodes.shape[1] + 1), out)
        return 1 - out

    def best(self, nodes: Array) -> tuple[Array, Array]:
        """Return for each row the first item with the least penalty, or -1; and that penalty."""
        items = np.full(len(nodes), -1)
        least = np.ones(len(nodes))
        for part in batches(len(nodes), _ROWS_AT_ONCE):
            first, *others = (self.items[column].astype(np.int8) for column in nodes[part].T)
            have = sum(others, first).tocoo()
            rows = have.row + part.start
            penalties = self.penalty[have.col, have.data]
            np.minimum.at(least, rows, penalties)
            is_best = (penalties == least[rows]) & (penalties < 1)
            items[rows[is_best]] = len(self.labels)
            np.minimum.at(items, rows[is_best], have.col[is_best])
        return items, least


def _measure(name: str, items: Any, penalty: Array, labels: list[Any], breadth: Array) -> Measure:
    """Put the narrowest items first, and drop those that cannot matter: no k nodes would score."""
    sizes = np.minimum(items.sum(axis=0), penalty.shape[1] - 1)
    useful = np.flatnonzero(penalty[np.arange(len(penalty)), sizes] < 1)
    order = useful[breadth[useful].argsort(kind="stable")]
    items = items[:, order].tocsr().sorted_indices()
    items.indices = items.indices.astype(np.int32)
    return Measure(name, items, np.ascontiguousarray(penalty[order]), [labels[i] for i in order])


def make_measures(
    nodes: Sequence[Hashable],
    k: int,
    complexes: Any,
    modules: Any,
    ontology: GeneOntology | None,
    cutoff: float,
) -> list[Measure]:
    """Return the measures for which there is an input."""
    measures = []
    for name, what, sets in (
        ("in_complex", "complexes", complexes),
        ("in_module", "modules", modules),
    ):
        if sets is not None:
            items = set_matrix(nodes, sets, what)
            labels = list(sets if isinstance(sets, Mapping) else range(items.shape[1]))
            penalty = np.tile([1.0] * k + [0.0], (len(labels), 1))
            measures.append(_measure(name, items, penalty, labels, items.sum(axis=0)))
    if ontology is not None:
        from scipy.stats import hypergeom

        has, terms = term_matrix(nodes, ontology)
        p = hypergeom.sf(np.arange(k + 1) - 1, max(len(nodes), k), has.sum(axis=0)[:, None], k)
        for space in NAMESPACES.values():
            mine = [i for i, term in enumerate(terms) if ontology.namespace(term) == space]
            ids = [terms[i] for i in mine]
            shallowness = np.array([-ontology.depth(term) for term in ids], np.int64)
            measures.append(
                _measure(f"go_{space}", has[:, mine], p[mine] / cutoff, ids, shallowness)
            )
    return measures


class Scores(NamedTuple):
    """The measures of some occurrences. One whose input was not given is None."""

    total: int
    in_complex: float | None
    in_module: float | None
    go_score: dict[str, float] | None


def _scores(total: int, means: dict[str, float]) -> Scores:
    go = {name.removeprefix("go_"): mean for name, mean in means.items() if name.startswith("go_")}
    return Scores(total, means.get("in_complex"), means.get("in_module"), go or None)


class Evaluation(Shown):
    """How biological a set of occurrences is.

    Attributes
    ----------
    total : int
        The number of occurrences that were scored. If it is 0, the measures are NaN.
    in_complex : float or None
        The share that lie wholly in one complex.
    in_module : float or None
        The same for modules.
    go_score : dict or None
        The GO term clustering score for ``"BP"``, ``"MF"`` and ``"CC"``.
    by_pattern : dict
        From each `Motif` to an object with the same four attributes.

    Examples
    --------
    >>> found = nx_motifs.evaluate_motifs(nx.lollipop_graph(3, 1), 3, complexes=[{0, 1, 2}])
    >>> found.total, found.to_pandas()["in_complex"].to_dict()
    (3, {'path3': 0.0, 'triangle': 1.0})
    """

    def __init__(self, patterns: Patterns, counts: Array, sums: dict[str, Array]) -> None:
        self._census = Census(patterns, counts)
        self._sums = sums
        self.total, self.in_complex, self.in_module, self.go_score = _scores(
            self._census.total, self._means()
        )

    def _means(self) -> dict[str, float]:
        return {
            name: float(sums.sum()) / (self._census.total or np.nan)
            for name, sums in self._sums.items()
        }

    def _means_by_pattern(self) -> dict[str, list[float]]:
        counts = list(self._census.values())
        return {
            name: (self._census._in_order(sums) / counts).tolist()
            for name, sums in self._sums.items()
        }

    @property
    def by_pattern(self) -> dict[Motif, Scores]:
        """The measures of each pattern's occurrences, commonest first.

        Examples
        --------
        >>> found = nx_motifs.evaluate_motifs(nx.path_graph(6), 3, complexes=[{0, 1, 2, 3}])
        >>> found.by_pattern["path3"].in_complex
        0.5
        """
        means = self._means_by_pattern()
        return ByPattern(
            (motif, _scores(total, {name: values[row] for name, values in means.items()}))
            for row, (motif, total) in enumerate(self._census.items())
        )

    def to_pandas(self) -> "pd.DataFrame":
        """Return the census's table, with ``in_complex``, ``in_module``, ``go_BP`` and so on.

        Examples
        --------
        >>> found = nx_motifs.evaluate_motifs(nx.path_graph(6), 3, complexes=[{0, 1, 2, 3}])
        >>> found.to_pandas()
               id  count  concentration  in_complex
        name
        path3  78      4            1.0         0.5
        """
        return self._census.to_pandas().assign(**self._means_by_pattern())

    @explained
    def plot(self, ax: Any = None, *, top: int = 15) -> Any:
        """Draw the measures of the `top` commonest patterns, and return the matplotlib axes.

        Examples
        --------
        >>> found = nx_motifs.evaluate_motifs(nx.lollipop_graph(3, 1), 3, complexes=[{0, 1, 2}])
        >>> [cell.get_text() for cell in found.plot().texts]
        ['0.000', '1.000']
        """
        from nx_motifs.plot.biology import plot_pattern_scores

        if not self._sums or not self.total:
            cause = "give complexes, modules or an ontology" if self.total else "use a smaller k"
            raise ValueError(f"there are no scores to draw; {cause}")
        table = self.to_pandas()[: check_int("top", top, 1)]
        title = f"Evaluation, k = {self._census.k}"
        title += part_shown(len(table), len(self._census), "patterns")
        patterns = self._census._sketches(self._census._first(len(table)))
        return plot_pattern_scores(ax, title, table, patterns)

    def _preview(self) -> tuple[str, list[Any], list[list[Any]], int]:
        means = self._means_by_pattern()
        first = self._census._preview()[2]
        rows = [
            [*row[:2], *(values[i] for values in means.values())] for i, row in enumerate(first)
        ]
        overall = ["all", self.total, *self._means().values()]
        return (
            f"Evaluation, k = {self._census.k}",
            ["pattern", "count", *means],
            [overall, *rows],
            len(self._census) + 1,
        )


def _score_batch(layout: Layout, measures: list[Measure], nodes: Array, codes: Array) -> Found:
    return sum_by_pattern(layout, codes, np.ones(len(nodes)), *(m.score(nodes) for m in measures))


def _score_part(shared: tuple[Sampler, Array, list[Measure]], part: int, control: Control) -> Found:
    sampler, original, measures = shared
    sums = PatternSums(sampler.layout, Budget(), 1 + len(measures))
    for nodes, codes in sampler.sets(part, control):
        sums.add(_score_batch(sampler.layout, measures, original[nodes], codes))
    return Found(sums.table, sums.result()[1])


def _collect(
    network: Network, k: int, measures: list[Measure], found: Iterable[Found]
) -> Evaluation:
    sums = PatternSums(network.palette.layout(k), Budget(), 1 + len(measures))
    for part in found:
        sums.add(part)
    codes, values = sums.result()
    columns = {measure.name: values[:, i + 1] for i, measure in enumerate(measures)}
    return Evaluation(Patterns(k, network.palette, codes), values[:, 0].astype(np.int64), columns)


def evaluate_sample(
    network: Network, k: int, asked: Sampling, measures: list[Measure], runner: Runner
) -> Evaluation:
    """Score a sample, or `EVERYTHING`, batch by batch."""
    runner.notice.offer(SMALLER_K, CLUSTER)
    sampler, number = make_sampler(network, k, asked, runner)
    shared = sampler, np.argsort(number).astype(np.uint32), measures
    runner.begin(f"evaluation, k = {k}", sampler.parts, lambda: sampler.size)
    found = runner.map_in_stage(_score_part, shared, range(sampler.parts))
    return _collect(network, k, measures, found)


def node_numbers(
    position: dict[Hashable, int], k: int, given: list[tuple[Hashable, ...]], argument: str
) -> Array:
    """Return a row of numbers for each of some sets of `k` nodes that a user has given."""
    for nodes in given:
        if len(nodes) != k or len(set(nodes)) != k:
            raise ValueError(f"{argument} must each have k = {k} different nodes, unlike {nodes!r}")
    try:
        numbers = [position[node] for nodes in given for node in nodes]
    except KeyError as error:
        raise ValueError(
            f"{argument} holds {error}, which is no node; the nodes include {some(position)}"
        ) from None
    return np.array(numbers, np.uint32).reshape(-1, k)


def _score_given(
    network: Network, k: int, subgraphs: Iterable[Any], measures: list[Measure]
) -> Iterator[Found]:
    layout = network.palette.layout(k)
    rest = iter(subgraphs)
    graph, number = build_graph(network.edges, layout.reverse)
    position = {node: i for i, node in enumerate(network.nodes)}
    while batch := [tuple(nodes) for nodes in islice(rest, 1 << 15)]:
        rows = node_numbers(position, k, batch, "subgraphs")
        codes = codes_of_sets(graph, layout, number[rows])
        if not (connected := are_connected(layout, codes)).all():
            raise ValueError(
                f"subgraphs must be connected in G, unlike {batch[np.argmin(connected)]!r}"
            )
        yield _score_batch(layout, measures, rows, codes)


@explained
def evaluate_motifs(
    G: GraphLike,
    k: int,
    *,
    subgraphs: Iterable[Iterable[Hashable]] | None = None,
    complexes: Any = None,
    modules: Any = None,
    ontology: GeneOntology | None = None,
    cutoff: float = PAPERS_CUTOFF,
    n_jobs: int | None = None,
    progress: bool | None = None,
) -> Evaluation:
    """Score how often occurrences lie in one complex or module, and how well they share GO terms.

    Parameters
    ----------
    subgraphs : iterable of node tuples, optional
        By default all occurrences, which are never held in memory.
    cutoff : float
        An occurrence's p-value is the least, over its nodes' terms, of the hypergeometric tail,
        with the nodes of `G` as the population. The score is the mean of ``1 - min(p, cutoff) /
        cutoff``.
    ontology : GeneOntology, optional
        The terms, and the genes that have them.

    Returns
    -------
    Evaluation
        The scores of all occurrences, and of each pattern's.

    References
    ----------
    Kim, Li, Wang et al., "Biological network motif detection and evaluation", BMC Systems Biology
    5(Suppl 3):S5 (2011).

    Examples
    --------
    >>> nx_motifs.evaluate_motifs(nx.path_graph(6), 3, complexes=[{0, 1, 2, 3}]).in_complex
    0.5
    """
    k = check_k(k)
    cutoff = check_share("cutoff", cutoff)
    network = as_network(graph_in(G))
    with Runner(n_jobs, progress) as runner:
        measures = make_measures(network.nodes, k, complexes, modules, ontology, cutoff)
        if subgraphs is None:
            return evaluate_sample(network, k, EVERYTHING, measures, runner)
        return _collect(network, k, measures, _score_given(network, k, subgraphs, measures))

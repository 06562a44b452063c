"""The paper's measures of occurrences, each as a table of values by item and number of nodes."""

from collections.abc import Hashable, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from nx_motifs.base.arrays import Array, batches
from nx_motifs.bio.identifiers import set_matrix
from nx_motifs.bio.ontology import NAMESPACES, GeneOntology, term_matrix
from nx_motifs.kernels.occurrences.scores import Memberships, least_values

PAPERS_CUTOFF = 0.1  # the p-value from which a GO term scores nothing
_ROWS_AT_ONCE = 1 << 13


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
        for some in batches(len(nodes), _ROWS_AT_ONCE):
            first, *others = (self.items[column].astype(np.int8) for column in nodes[some].T)
            have = sum(others, first).tocoo()
            rows = have.row + some.start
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

"""Which complex, module and GO terms each occurrence lies in."""

from collections.abc import Hashable, Iterable
from itertools import islice
from typing import Any

import numpy as np
import pandas as pd

from nx_motifs.base.arrays import Array
from nx_motifs.base.checks import check_k
from nx_motifs.base.docstrings import explained
from nx_motifs.bio.evaluation import Measure, make_measures, node_numbers
from nx_motifs.bio.ontology import GeneOntology
from nx_motifs.core.names import numbered_roles
from nx_motifs.graphs.kinds import GraphLike, graph_in
from nx_motifs.graphs.network import Network, as_network
from nx_motifs.occurrences.table import WEIGHT_COLUMNS, check_rows
from nx_motifs.results.exports import with_narrow_types
from nx_motifs.results.mappings import Columns

_NO_ROLES = "motif", "description", *WEIGHT_COLUMNS
_ROWS_AT_ONCE = 1 << 16


class Annotator:
    """Looks occurrences of one size up in the knowledge that is given."""

    def __init__(
        self, network: Network, k: int, complexes: Any, modules: Any, ontology: GeneOntology | None
    ) -> None:
        if complexes is None and modules is None and ontology is None:
            raise ValueError("there is nothing to look up; give complexes, modules or an ontology")
        self._measures = make_measures(network.nodes, k, complexes, modules, ontology, 1)
        self._ontology = ontology

    def _of_measure(self, measure: Measure, nodes: Array) -> Columns:
        items, p = measure.best(nodes)
        labels = np.fromiter([*measure.labels, None], object)  # Position -1 is for none.
        if not measure.name.startswith("go_"):
            return {measure.name.removeprefix("in_"): labels[items]}
        assert self._ontology is not None
        names = np.array([*map(self._ontology.name, measure.labels), None], object)
        branch = measure.name.removeprefix("go_")
        return {f"{branch}_term": labels[items], f"{branch}_name": names[items], f"{branch}_p": p}

    def columns(self, nodes: Array) -> Columns:
        """Return the columns for some rows of node numbers."""
        each = (self._of_measure(measure, nodes) for measure in self._measures)
        return {name: column for columns in each for name, column in columns.items()}

    @staticmethod
    def hits(columns: Columns, cutoff: float) -> Array:
        """Tell for each row whether it lies in a set, or has a p-value below a cutoff."""
        in_sets = [pd.notna(columns[name]) for name in ("complex", "module") if name in columns]
        with_terms = [p < cutoff for name, p in columns.items() if name.endswith("_p")]
        return np.any([*in_sets, *with_terms], axis=0)


def _as_table(occurrences: Any) -> pd.DataFrame:
    """Return tuples of nodes as a table, unless there are too many."""
    if isinstance(occurrences, str) or not isinstance(occurrences, Iterable):
        raise TypeError(
            f"occurrences must be tuples of nodes or an occurrence_table, not {occurrences!r}"
        )
    rest = iter(occurrences)
    rows: list[tuple[Hashable, ...]] = []
    while batch := list(map(tuple, islice(rest, _ROWS_AT_ONCE))):
        rows += batch
        check_rows(len(rows), len(rows[0]) + 11, "evaluate_motifs sums up any number of them")
    if len(sizes := set(map(len, rows))) > 1:
        raise ValueError(f"occurrences must be of one size, not of {sorted(sizes)} nodes")
    columns = zip(numbered_roles(max(sizes, default=0)), zip(*rows, strict=True), strict=True)
    return with_narrow_types(
        pd.DataFrame({role: np.fromiter(nodes, object) for role, nodes in columns})
    )


@explained
def evaluate_occurrences(
    G: GraphLike,
    occurrences: Any,
    *,
    complexes: Any = None,
    modules: Any = None,
    ontology: GeneOntology | None = None,
) -> pd.DataFrame:
    """Say for each occurrence which complex and module hold it, and which GO terms fit it best.

    Parameters
    ----------
    occurrences : DataFrame, or iterable of node tuples
        What `occurrence_table` returns, or what `instances` yields. All must be of one size.

    Returns
    -------
    pandas.DataFrame
        The occurrences, with columns added for the knowledge that is given. ``complex`` and
        ``module`` name the smallest set that holds all the nodes, and are missing if none does.
        ``BP_term``, ``BP_name`` and ``BP_p`` give the biological process that the nodes are least
        likely to share by chance, among the nodes of `G`; ``MF`` and ``CC`` follow, for molecular
        function and cellular component. These p-values are not corrected for the many terms.

    Examples
    --------
    >>> G = nx.lollipop_graph(3, 2)
    >>> paths = nx_motifs.occurrence_table(G, "path3")
    >>> found = nx_motifs.evaluate_occurrences(G, paths, complexes={"stick": {2, 3, 4}})
    >>> found.dropna().values.tolist()
    [['path3', 'path of 3 nodes', 2, 4, 3, 'stick']]
    """
    network = as_network(graph_in(G))
    table = occurrences if isinstance(occurrences, pd.DataFrame) else _as_table(occurrences)
    roles = [name for name in table.columns if name not in _NO_ROLES]
    k = check_k(len(roles)) if len(table) else 2
    annotator = Annotator(network, k, complexes, modules, ontology)
    given = list(table[roles].itertuples(index=False, name=None))
    position = {node: i for i, node in enumerate(network.nodes)}
    return table.assign(**annotator.columns(node_numbers(position, k, given, "occurrences")))

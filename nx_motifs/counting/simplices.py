"""Directed simplices of every dimension, as tables that draw themselves."""

from typing import Any

import numpy as np
import pandas as pd

from nx_motifs.base.arrays import Array
from nx_motifs.base.checks import check_choice, check_int, option
from nx_motifs.base.docstrings import explained
from nx_motifs.counting.chosen.counts import rows_of_arcs
from nx_motifs.counting.chosen.simplices import HIGHEST_DIMENSION, count_simplices
from nx_motifs.counting.counts import ROWS, By
from nx_motifs.counting.engines.interface import Prepared, Run
from nx_motifs.graphs.kinds import GraphLike, graph_in, read_arcs
from nx_motifs.graphs.network import network_of
from nx_motifs.results.exports import node_index, pair_index
from nx_motifs.results.frames import Pictured, Plotter
from nx_motifs.runtime.progress import CLUSTER
from nx_motifs.runtime.runner import Runner

_FEW_DIMENSIONS = 4  # A table of so few is made at once. For more, the totals say how many occur.


class SimplexCounts(pd.Series):
    """What `simplex_counts` returns for a whole graph."""

    _OPTIONS = ()

    def _can_draw(self) -> bool:
        return self.index.name == "dimension"

    def _draw(self, ax: Any, legend: bool) -> Any:
        from nx_motifs.plot.charts import plot_simplices

        return plot_simplices(ax, self.index.to_numpy(), self.to_numpy())

    @property
    def plot(self) -> Any:
        """Draw the counts, and return the matplotlib axes."""
        return Plotter(self)


class SimplexTable(Pictured):
    """What `simplex_counts` returns by node or by edge. A part of it is such a table again."""

    _OPTIONS = ("top",)

    @property
    def _constructor(self) -> Any:
        return type(self)

    def _can_draw(self) -> bool:
        return self.columns.name == "dimension" and self.index.names[0] in ("node", "source")

    def _draw(self, ax: Any, legend: bool, top: int = 20) -> Any:
        from nx_motifs.plot.charts import plot_simplices_of

        counts = self.to_numpy()
        order = np.argsort(-counts.sum(axis=1, dtype=float), kind="stable")
        most = order[: check_int("top", top, 1)]
        is_by_node = self.index.nlevels == 1
        names = [str(one) if is_by_node else "{}, {}".format(*one) for one in self.index[most]]
        what = "node" if is_by_node else "edge"
        return plot_simplices_of(ax, what, names, len(self), list(self.columns), counts[most])


def _highest(counts: Array) -> int:
    """Return the highest dimension that occurs."""
    return int(np.flatnonzero(counts.any(axis=0)).max(initial=0))


@explained
def simplex_counts(
    G: GraphLike,
    *,
    max_dimension: int | None = None,
    by: str | None = None,
    max_memory: int | None = None,
    n_jobs: int | None = None,
    progress: bool | None = None,
) -> pd.Series | pd.DataFrame:
    """Count the directed simplices of every dimension, exactly.

    A simplex of dimension d is an ordering of d + 1 nodes, with an arc from each to all later ones.
    Further arcs do not matter, so three mutually linked nodes hold six of dimension 2. In an
    undirected graph the simplices are the cliques. To test them against chance, pass names such as
    ``motifs="simplex4"``, which count nodes, to `motif_zscores`.

    Parameters
    ----------
    max_dimension : int, optional
        Stop at this dimension, which is quicker. By default all that occur are counted.
    by : {"node", "edge"}, optional
        Count for each node, or each edge, the simplices that hold it. A simplex holds the arcs from
        its earlier nodes to its later ones.

    Returns
    -------
    pandas.Series or pandas.DataFrame
        A Series by dimension, from 0 to the highest that occurs. With `by`, a DataFrame with those
        dimensions for columns, and a row for each node, or for each edge in the order of `G`.
        ``plot()`` draws either.

    Raises
    ------
    OverflowError
        If a count is past 2**63 - 1. A lower `max_dimension` avoids that.

    References
    ----------
    Reimann et al., "Cliques of neurons bound into cavities provide a missing link between structure
    and function", Frontiers in Computational Neuroscience 11:48, 2017.

    Examples
    --------
    >>> nx_motifs.simplex_counts(nx.complete_graph(4, nx.DiGraph)).tolist()
    [4, 12, 24, 24]
    >>> nx_motifs.simplex_counts(nx.karate_club_graph(), by="node").loc[0].tolist()
    [1, 16, 18, 7, 2]
    """
    G = graph_in(G)
    highest = HIGHEST_DIMENSION
    if max_dimension is not None:
        highest = min(check_int("max_dimension", max_dimension, 0), highest)
    rows = By.GRAPH if by is None else ROWS[check_choice("by", by, tuple(ROWS))]
    with Runner(n_jobs, progress, max_memory) as runner:
        runner.notice.offer(f"stop earlier with {option('max_dimension')}", CLUSTER)
        arcs = read_arcs(G)
        graph, run = Prepared(network_of(arcs, G, None, None)), Run(runner, runner.budget())
        if rows is not By.GRAPH and highest >= _FEW_DIMENSIONS:
            highest = _highest(count_simplices(graph, By.GRAPH, highest, run))
        counts = count_simplices(graph, rows, highest, run)
    width = _highest(counts) + 1
    dimensions = pd.RangeIndex(width, name="dimension")
    if rows is By.GRAPH:
        return SimplexCounts(counts[0, :width], dimensions, name="simplices")
    if rows is By.NODE:
        return SimplexTable(counts[:, :width], node_index(arcs.nodes), dimensions)
    counts = np.pad(counts[:, :width], ((0, 1), (0, 0)))[rows_of_arcs(graph.network, arcs)]
    index = pair_index(arcs.nodes, np.column_stack([arcs.tails, arcs.heads]))
    return SimplexTable(counts, index, dimensions, copy=False)

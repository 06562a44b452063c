"""The graphlet correlation distance between networks (Yaveroglu et al., 2014)."""

from typing import Any

import numpy as np
import pandas as pd
from scipy.spatial.distance import pdist, squareform
from scipy.stats import rankdata

from nx_motifs.base.arrays import Array
from nx_motifs.base.checks import check_int, option
from nx_motifs.base.docstrings import explained
from nx_motifs.counting.graphlets import node_orbits
from nx_motifs.graphs.kinds import GraphLike, blamed_on, named_graphs
from nx_motifs.graphs.network import Network, as_network
from nx_motifs.results.frames import Pictured
from nx_motifs.runtime.runner import Runner

# At k = 4 the paper leaves out the orbits 3, 12, 13 and 14, which follow from the others.
_ORBITS = {4: [0, 1, 2, 4, 5, 6, 7, 8, 9, 10, 11], 5: list(range(73))}


class Distances(Pictured):
    """Networks by networks. ``plot()`` draws a heat map, with like networks side by side."""

    def _draw(self, ax: Any, legend: bool) -> Any:
        from nx_motifs.plot.charts import plot_distances

        label = self.attrs.get("measure", "distance")
        return plot_distances(ax, list(map(str, self.index)), self.to_numpy(float), label)


def _correlations(orbits: Array) -> Array:
    """Return Spearman's correlation of each two columns.

    As in the paper, a node with a 1 in every orbit is added, so that an orbit which never occurs
    still varies. One that is constant even so correlates with none.
    """
    ranks = rankdata(np.vstack([orbits, np.ones(orbits.shape[1], np.int64)]), axis=0)
    ranks -= ranks.mean(axis=0)
    lengths = np.linalg.norm(ranks, axis=0)
    ranks /= np.where(lengths > 0, lengths, 1)
    return (ranks.T @ ranks)[np.triu_indices(orbits.shape[1], 1)]


def _undirected(G: GraphLike) -> Network:
    network = as_network(G)
    if network.palette.directed:
        raise ValueError(
            "graphlets are undirected; convert it with to_undirected(), or read its file with "
            f"{option('directed', False)}"
        )
    if not len(network.edges.links):
        raise ValueError("a graph without edges has no graphlets; leave it out")
    return network


@explained
def graphlet_distances(
    graphs: Any, k: int = 4, *, n_jobs: int | None = None, progress: bool | None = None
) -> pd.DataFrame:
    """Return the distance between each two networks, by how their nodes' orbit counts correlate.

    It needs no random graphs, and the networks need have no node in common.

    Parameters
    ----------
    graphs : mapping from name to graph, or list of graphs
        All undirected.
    k : {4, 5}
        For GCD-11 or GCD-73, which take that many of the orbits of `graphlet_degrees`.

    Returns
    -------
    pandas.DataFrame
        Networks by networks, in the order given. ``plot()`` draws a clustered heat map.

    References
    ----------
    Yaveroglu et al., "Revealing the hidden language of complex networks", Scientific Reports
    4:4547 (2014).

    Examples
    --------
    >>> graphs = [nx.barabasi_albert_graph(300, 3, seed) for seed in (1, 2)]
    >>> distances = nx_motifs.graphlet_distances([*graphs, nx.grid_2d_graph(15, 20)])
    >>> bool(distances.loc[0, 1] < distances.loc[0, 2] / 3)
    True
    """
    k = check_int("k", k, 4, 5)
    networks = {}
    for name, G in named_graphs(graphs).items():
        with blamed_on("graphs", name):
            networks[name] = _undirected(G)
    with Runner(n_jobs, progress) as runner:
        rows = [
            _correlations(node_orbits(network, k, runner)[:, _ORBITS[k]])
            for network in networks.values()
        ]
    names = pd.Index(list(networks), name="network", tupleize_cols=False)
    table = Distances(squareform(pdist(np.array(rows))), names, names.rename(None))
    table.attrs["measure"] = f"GCD-{len(_ORBITS[k])}"
    return table

"""Random graphs for the user."""

from collections.abc import Iterator
from itertools import chain
from typing import Any

import networkx as nx

from nx_motifs.base.arrays import batches
from nx_motifs.core.checks import Seed, check_int, check_seed, warn
from nx_motifs.core.colors import attribute_list
from nx_motifs.core.graph_kinds import graph_in
from nx_motifs.core.network import Network, as_network, to_networkx
from nx_motifs.core.sides import side_attribute
from nx_motifs.runtime.control import Control
from nx_motifs.runtime.runner import Runner
from nx_motifs.significance.fitted import fit
from nx_motifs.significance.node_classes import group_values
from nx_motifs.significance.null_models import (
    NullModel,
    NullOptions,
    Subject,
    explained_with_models,
)
from nx_motifs.significance.rewiring.maker import Draw, Maker, graph_seeds

_ROUND_EDGES = 200_000


def _draw_some(shared: tuple[Maker, int], numbers: slice, control: Control) -> list[Draw]:
    maker, seed = shared
    return [maker.draw(one, control) for one in graph_seeds(seed, numbers)]


@explained_with_models
def random_graphs(
    G: Any,
    n: int,
    *,
    null_model: NullModel = None,
    groups: Any = None,
    swaps_per_edge: float = 3,
    rewiring: str | None = None,
    seed: Seed = None,
    node_color: Any = None,
    edge_color: Any = None,
    n_jobs: int | None = None,
    progress: bool | None = None,
) -> Iterator[Any]:
    """Yield `n` random graphs, lazily: those that `motif_zscores` counts with the same seed.

    In a rewired graph with colours, each node keeps its colour, and its degrees in every colour of
    edge towards every colour of node. A warning says if ``"triads"`` cannot restore a count.

    Parameters
    ----------
    n : int
        How many graphs to yield.

    Yields
    ------
    networkx.Graph or networkx.DiGraph
        Simple graphs on the nodes of `G`, with no attributes but the colours, the groups and the
        sides that they keep.

    Notes
    -----
    With ``rewiring="igraph"``, igraph chooses its own number of swaps for ``"connected"``. It has
    one random generator for the whole process, which is back at its default after a draw: call
    ``igraph.set_random_number_generator`` again if you had set one.

    Examples
    --------
    >>> G = nx.karate_club_graph()
    >>> [dict(R.degree) == dict(G.degree) for R in nx_motifs.random_graphs(G, 2, seed=1)]
    [True, True]
    """
    G = graph_in(G)
    n = check_int("n", n, 0)
    colors = (node_color, edge_color)
    runner = Runner(n_jobs, progress)
    runner.configure()
    network = as_network(G, *colors)
    stream = check_seed(seed)
    options = NullOptions(null_model, groups, swaps_per_edge, rewiring)
    fitted = fit(Subject(G, network, colors), options, runner)
    maker = fitted.maker
    names = attribute_list(fitted.options.groups)
    if network.palette.two_sided and fitted.model.name in ("bipartite", "triads"):
        names = [*names, *attribute_list(side_attribute(G))]
    kept = {name: group_values(G, name) for name in names if name not in attribute_list(node_color)}
    size = max(1, min(32, _ROUND_EDGES // (len(network.edges.links) + 1)))

    def as_graph(made: Draw) -> Any:
        if made.graph is not None:
            return made.graph
        R = to_networkx(Network(network.nodes, made.network.edges, network.palette), *colors)
        for name, values in kept.items():
            nx.set_node_attributes(R, dict(zip(network.nodes, values, strict=True)), name)
        return R

    def generate() -> Iterator[Any]:
        warned = False
        with runner:
            (runner.alone() if maker.is_serial else runner).begin("random graphs", n)
            # In rounds, so that workers never run far ahead of a slow reader.
            for first in range(0, n, size * runner.workers):
                count = min(size * runner.workers, n - first)
                tasks = [slice(first + b.start, first + b.stop) for b in batches(count, size)]
                made = list(chain.from_iterable(runner.map(_draw_some, (maker, stream), tasks)))
                misses = [drawn.miss for drawn in made if drawn.miss]
                if misses and not warned:
                    warned = True
                    warn(maker.miss_report(misses, first + count))
                for drawn in made:
                    yield as_graph(drawn)
                    runner.advance()

    return generate()

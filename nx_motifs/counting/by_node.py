"""Profiles: in how many occurrences, and in which roles, each node takes part."""

from typing import Any

from nx_motifs.core.docstrings import explained
from nx_motifs.core.graph_kinds import graph_in
from nx_motifs.counting.findings import By
from nx_motifs.counting.profile import Profile, fingerprint
from nx_motifs.counting.question import ask
from nx_motifs.runtime.runner import Runner


def _profile(
    G: Any, k: int | None, motifs: Any, orbits: bool, colors: tuple[Any, Any], runner: Runner
) -> Profile:
    with runner:
        question = ask([graph_in(G)], k, motifs, colors, runner)
        found, network = question.credits(By.NODE, orbits, runner), question.reading.network
    return Profile(network.nodes, found, (fingerprint(network), *colors))


@explained
def subgraph_profile(
    G: Any,
    k: int | None = None,
    *,
    motifs: Any = None,
    max_memory: int | None = None,
    node_color: Any = None,
    edge_color: Any = None,
    n_jobs: int | None = None,
    progress: bool | None = None,
) -> Profile:
    """Count, for each node and each pattern, the occurrences that hold the node.

    Returns
    -------
    Profile
        With a row for each node. The columns are the patterns that occur, in the census's order,
        and each sums to `k` times its pattern's count.

    Examples
    --------
    >>> nx_motifs.subgraph_profile(nx.karate_club_graph(), 3)[0]
    {Motif('path3'): 119, Motif('triangle'): 18}
    """
    runner = Runner(n_jobs, progress, max_memory)
    return _profile(G, k, motifs, False, (node_color, edge_color), runner)


@explained
def orbit_profile(
    G: Any,
    k: int | None = None,
    *,
    motifs: Any = None,
    max_memory: int | None = None,
    node_color: Any = None,
    edge_color: Any = None,
    n_jobs: int | None = None,
    progress: bool | None = None,
) -> Profile:
    """Count, for each node, the occurrences in which it plays each role of each pattern.

    An orbit is a set of a pattern's nodes that play the same role, such as the two ends of a path.

    Returns
    -------
    Profile
        With a row for each node. Column ``(motif, i)`` is the role of the nodes
        ``motif.orbits[i]``.

    Examples
    --------
    >>> nx_motifs.orbit_profile(nx.path_graph(4), 3)[1]  # once an end, and once the middle
    {(Motif('path3'), 0): 1, (Motif('path3'), 1): 1}
    """
    runner = Runner(n_jobs, progress, max_memory)
    return _profile(G, k, motifs, True, (node_color, edge_color), runner)

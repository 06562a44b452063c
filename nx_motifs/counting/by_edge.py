"""Edge profiles: in how many occurrences, and in which roles, each edge takes part."""

from typing import Any

from nx_motifs.core.docstrings import explained
from nx_motifs.core.graph_kinds import graph_in
from nx_motifs.counting.findings import By
from nx_motifs.counting.profile import EdgeProfile
from nx_motifs.counting.proposals import read_proposals
from nx_motifs.counting.question import ask
from nx_motifs.runtime.forecast import SMALLER_K
from nx_motifs.runtime.runner import Runner


@explained
def edge_profile(
    G: Any,
    k: int | None = None,
    *,
    motifs: Any = None,
    pairs: Any = None,
    orbits: bool = False,
    max_memory: int | None = None,
    node_color: Any = None,
    edge_color: Any = None,
    n_jobs: int | None = None,
    progress: bool | None = None,
) -> EdgeProfile:
    """Count, for each edge and each pattern, the occurrences that hold the edge.

    Parameters
    ----------
    pairs : list of pairs of nodes, optional
        Give a row to these in place of the edges, as for predicting links. Each is counted as if
        that one edge were there; in a directed graph, ``(u, v)`` is the arc u -> v. For colours or
        conditions, give the edge's attributes too: ``(u, v, {"sign": "+"})``. They replace those of
        an edge that is there already.
    orbits : bool
        Tell the edge's roles apart: column ``(motif, i)`` is the role of the edges
        ``motif.edge_orbits[i]``.

    Returns
    -------
    EdgeProfile
        With a row for each edge in the order of `G`; in a directed graph, for each arc. The columns
        are the patterns that occur, in the census's order. With `pairs` they are in order of id,
        and are all patterns of the size if those are under 1,000 and have no colours, so that every
        call gives the same columns.

    Examples
    --------
    >>> nx_motifs.edge_profile(nx.karate_club_graph(), 3)[0, 1]
    {Motif('path3'): 9, Motif('triangle'): 7}
    >>> nx_motifs.edge_profile(nx.path_graph(4), 4, orbits=True).matrix.toarray().tolist()
    [[1, 0], [0, 1], [1, 0]]
    >>> nx_motifs.edge_profile(nx.path_graph(4), 3, pairs=[(0, 2)])[0, 2]
    {Motif('path3'): 1, Motif('triangle'): 1}
    """
    G, colors, orbits = graph_in(G), (node_color, edge_color), bool(orbits)
    with Runner(n_jobs, progress, max_memory) as runner:
        if pairs is None:
            question = ask([G], k, motifs, colors, runner, needs_arcs=True)
            found = question.credits(By.EDGE, orbits, runner)
            return EdgeProfile(question.reading.arcs.ends(), found)
        runner.notice.offer(SMALLER_K, "give fewer pairs")
        question, proposals = read_proposals(G, colors, pairs, motifs, k, runner)
        return EdgeProfile(proposals.arcs.ends(), question.around(proposals, orbits, runner))

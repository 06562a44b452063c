"""NemoProfile and NemoCollect: which nodes take part in motifs, and in which occurrences."""

from collections.abc import Hashable, Iterator
from copy import copy
from typing import Any

from nx_motifs.base.checks import check_int, check_k, check_k_or_motifs
from nx_motifs.base.docstrings import explained
from nx_motifs.base.words import some
from nx_motifs.core.by_pattern import ByPattern
from nx_motifs.core.motif import Motif, PatternError, motif_edges
from nx_motifs.core.pattern_list import Chosen
from nx_motifs.core.patterns import from_motifs
from nx_motifs.core.queries.classes import Reading
from nx_motifs.core.queries.query import Query
from nx_motifs.core.selection import as_list, as_pattern, as_selections, selected_motifs
from nx_motifs.counting.chosen.colorings import colorings
from nx_motifs.counting.chosen.counts import chosen_profile
from nx_motifs.counting.profile import Profile, fingerprint
from nx_motifs.counting.profiling import subgraph_profile
from nx_motifs.graphs.dispatch import dispatchable, plain
from nx_motifs.graphs.kinds import GraphLike, graph_in
from nx_motifs.graphs.network import Network, as_network
from nx_motifs.occurrences.instances import find_instances
from nx_motifs.runtime.runner import Runner
from nx_motifs.significance.verdicts import LEAST_GRAPHS, check_enough_graphs
from nx_motifs.significance.zscores import motif_zscores


def _profile_of_one_size(
    network: Network, k: int, things: list[Any], colors: tuple[Any, Any], runner: Runner
) -> Profile:
    """Return columns under the patterns' own names. A shape's colourings come commonest first."""
    palette = network.palette
    selections = as_selections(things, k, palette)
    candidates = []
    for selection in selections:
        if selection.is_shape and palette.colored:
            candidates += colorings(selection, network, runner)
        elif motif_edges(selection.motif, palette) is None:
            raise PatternError(f"pattern {selection.motif.name} has a colour that G does not have")
        else:
            candidates.append(selection.motif)
    motifs = [one for one in dict.fromkeys(candidates) if motif_edges(one, palette) is not None]
    found = chosen_profile(Chosen(motifs, [""] * len(motifs), palette), network, False, runner)
    patterns = from_motifs(k, palette, motifs)
    whole = Profile(
        network.nodes, found._replace(patterns=patterns), (fingerprint(network), *colors)
    )
    sums = found.matrix.sum(axis=0)
    occurring = patterns.take(patterns.order(-sums)[: (sums > 0).sum()])
    return whole._with_columns(from_motifs(k, palette, selected_motifs(occurring, selections)))


@dispatchable
@explained
def nemo_profile(
    G: GraphLike,
    k: int | None = None,
    *,
    motifs: Any = None,
    node_color: Any = None,
    edge_color: Any = None,
    n_jobs: int | None = None,
    progress: bool | None = None,
    **zscore_options: Any,
) -> Profile:
    """Count, for each node, the occurrences of each motif that hold it.

    Parameters
    ----------
    motifs : list of patterns, optional
        The columns, which may be queries; `k` is then optional. By default they are those of
        ``motif_zscores(G, k, **zscore_options).motifs()``, and the result's `significance` then
        holds the z-scores.
    **zscore_options
        `n_random`, `null_model`, `seed` and the other arguments of `motif_zscores`.

    Returns
    -------
    Profile
        With a row for each node, and a column for each motif.

    References
    ----------
    Kim and Haukap, "NemoProfile as an efficient approach to network motif analysis with instance
    collection", BMC Bioinformatics 18(Suppl 12):423 (2017).

    Examples
    --------
    >>> nx_motifs.nemo_profile(nx.les_miserables_graph(), 3, n_random=100, seed=1)["Valjean"]
    {Motif('triangle'): 76}
    """
    G = graph_in(G)
    options = dict(node_color=node_color, edge_color=edge_color, n_jobs=n_jobs, progress=progress)
    check_k_or_motifs(k, motifs)
    significance = None
    if motifs is None:
        check_enough_graphs(check_int("n_random", zscore_options.get("n_random", LEAST_GRAPHS), 2))
        significance = plain(motif_zscores)(G, k, **options, **zscore_options)
        motifs = significance.motifs()
    elif unused := zscore_options.keys() - {"seed"}:
        raise TypeError(
            f"with motifs given there are no z-scores to compute, so drop {some(unused)}"
        )
    colors = node_color, edge_color
    patterns = [as_pattern(thing, colors) for thing in as_list(motifs)]
    if k is None or any(isinstance(pattern, Query) for pattern in patterns):
        return subgraph_profile(G, k, motifs=patterns, **options)
    with Runner(n_jobs, progress, zscore_options.get("max_memory")) as runner:
        profile = _profile_of_one_size(as_network(G, *colors), check_k(k), patterns, colors, runner)
    profile.significance = significance
    return profile


@explained
def nemo_collect(
    G: GraphLike,
    profile: Profile,
    motifs: Any = None,
    *,
    n_jobs: int | None = None,
    progress: bool | None = None,
) -> dict[Motif, Iterator[tuple[Hashable, ...]]]:
    """Return, for each motif of a profile, a lazy iterator over its occurrences.

    Each motif is sought only among the nodes that the profile credits with it. In each tuple,
    position ``i`` plays node ``i`` of ``motif.edges``.

    Parameters
    ----------
    G : graph
        The one that the profile was computed from.
    motifs : list of patterns, optional
        By default all of the profile's.
    profile : Profile
        What `nemo_profile` or `subgraph_profile` returned.

    References
    ----------
    Kim and Haukap, "NemoProfile as an efficient approach to network motif analysis with instance
    collection", BMC Bioinformatics 18(Suppl 12):423 (2017), Algorithm 1.

    Examples
    --------
    >>> G = nx.Graph([(1, 2), (1, 3), (2, 3), (3, 4)])
    >>> profile = nx_motifs.nemo_profile(G, 3, motifs=["triangle"])
    >>> {m.name: [set(s) for s in found] for m, found in nx_motifs.nemo_collect(G, profile).items()}
    {'triangle': [{1, 2, 3}]}
    """
    G = graph_in(G)
    if not isinstance(profile, Profile):
        raise TypeError(f"profile must come from nemo_profile, not be a {type(profile).__name__}")
    network, rows = profile._match_graph(G)
    counted = profile._pattern_numbers
    chosen = list(counted)
    if motifs is not None:
        selections = as_selections(motifs, profile.k, network.palette)
        chosen = selected_motifs(profile._patterns, selections)
    if missing := [motif.name for motif in chosen if motif not in counted]:
        raise PatternError(
            f"the profile has no column for {some(missing)}; "
            "name it in nemo_profile(motifs=...), or use instances(G, motif)"
        )

    if any(isinstance(motif, Query) for motif in chosen):
        network = Reading([G], profile._source[1:], chosen).marked(chosen)

    def collect(motif: Motif, runner: Runner) -> Iterator[tuple[Hashable, ...]]:
        member = profile._takes_part(motif)[rows]
        yield from find_instances(network.among(member), motif, runner)

    runner = Runner(n_jobs, progress)
    found = {motif: collect(motif, copy(runner)) for motif in chosen}
    return ByPattern(found, profile._patterns.by_name())

"""Whether a pattern's occurrences lie on stronger edges than chance would give them."""

from typing import Any

import numpy as np
import pandas as pd

from nx_motifs.core.checks import (
    Seed,
    check_int,
    check_k,
    check_k_or_motifs,
    check_seed,
    named_seed,
)
from nx_motifs.core.chosen import Chosen
from nx_motifs.core.colors import attribute_list
from nx_motifs.core.docstrings import explained
from nx_motifs.core.graph_kinds import graph_in
from nx_motifs.core.network import Network, as_network
from nx_motifs.core.patterns import Patterns
from nx_motifs.core.queries.marks import keys_about
from nx_motifs.counting.chosen.choosing import ask
from nx_motifs.counting.chosen.counts import ChosenCounter
from nx_motifs.counting.engines.choice import count
from nx_motifs.kernels.layout import Array
from nx_motifs.occurrences.intensities import Intensities
from nx_motifs.occurrences.weights import Weights
from nx_motifs.runtime.control import Control
from nx_motifs.runtime.forecast import CHOSEN_CURES, FEWER_GRAPHS, SMALLER_K
from nx_motifs.runtime.runner import Runner
from nx_motifs.significance import provenance
from nx_motifs.significance.ensemble import Draws, Ensemble
from nx_motifs.significance.moments import Moments
from nx_motifs.significance.node_classes import group_numbers, pairs_of_groups
from nx_motifs.significance.rewiring.maker import Draw, Maker
from nx_motifs.significance.rewiring.shuffling import Dealer
from nx_motifs.significance.tables import Testing, WeightScores
from nx_motifs.significance.verdicts import evidence_of, q_values

_ROUNDING = 1e-11  # Totals this close are the same weights, added in another order.
_WITHIN_CONDITIONS = (
    "A query has a condition on the weight, so only edges that meet the same conditions on it "
    "traded weights."
)


class _WeightShuffler(Maker):
    """Keeps the wiring, and deals out the weights within each stratum of edges."""

    def __init__(self, network: Network, dealer: Dealer) -> None:
        self.network, self._dealer = network, dealer

    def draw(self, seed: int, control: Control) -> Draw:
        """Return the network itself, and whose weight each edge has."""
        return Draw(self.network, sources=self._dealer.sources(seed))


class _Dealings(Ensemble[Moments]):
    """Takes each pattern's total intensity under each dealing. The graph's own are `observed`."""

    observed: Array

    def __init__(self, maker: Maker, seed: int, runner: Runner, intensities: Intensities) -> None:
        super().__init__(maker, seed, runner)
        self._intensities = intensities
        self.most_at_once = intensities.most_at_once

    def _tally(self, draws: Draws, runner: Runner) -> Moments:
        dealings: list[Any] = [drawn.sources for _, drawn in draws]
        totals = self._intensities.totals(dealings, runner)
        is_tie = np.isclose(totals, self.observed, _ROUNDING, 0)
        return Moments.of(np.where(is_tie, self.observed, totals), self.observed, self.observed)


def _dealer(network: Network, weights: Weights, groups: Array, kept: list[Array]) -> Dealer:
    """Return a dealer that keeps pairs of groups apart, and classes of edges that `kept` splits."""
    tails, heads, classes = network.arcs()
    by_arc = pairs_of_groups(network, groups)
    for is_met in kept:
        by_arc = np.unique(2 * by_arc + is_met[classes], return_inverse=True)[1]
    strata = np.empty_like(by_arc)
    strata[weights.positions(tails, heads)] = by_arc
    return Dealer(strata)


def _table(counts: Array, totals: Array, moments: Moments, n_tests: int) -> dict[str, Array]:
    """Return the columns of the patterns that occur."""
    random = moments.columns()
    evidence = evidence_of(totals, random | q_values(random, moments.n, n_tests), moments.n)
    means = {name: evidence[name] / counts for name in ("expected", "std")}
    return {"intensity": totals / counts, **evidence, **means}


@explained
def weight_zscores(
    G: Any,
    k: int | None = None,
    *,
    motifs: Any = None,
    weight: Any = "weight",
    n_random: int = 1000,
    groups: Any = None,
    seed: Seed = None,
    node_color: Any = None,
    edge_color: Any = None,
    n_jobs: int | None = None,
    progress: bool | None = None,
) -> pd.DataFrame:
    """Test whether each pattern's occurrences lie on stronger edges, or weaker, than by chance.

    An occurrence's *intensity* is the geometric mean of the weights of the pattern's edges, without
    self-loops. Its mean over all occurrences is compared with that when the weights are shuffled
    over the same wiring. Colours, and all other attributes, stay where they are.

    Parameters
    ----------
    weight : str
        An attribute with a number of at least 0 on each edge. Parallel edges add up. If a query has
        a condition on it, only edges that meet the same such conditions trade weights.
    n_random : int
        How often to shuffle the weights.
    groups : str or list of str, optional
        A node attribute, such as a cell type, or several. Weights are then shuffled only among the
        edges between the same two groups.

    Returns
    -------
    pandas.DataFrame
        By name, with a row for each pattern that occurs, by falling ``z``; or for each of `motifs`,
        with NaN if it does not occur. ``count`` is the number of occurrences, and ``intensity``
        their mean. ``expected``, ``std``, ``fold``, ``z``, ``p`` and ``q`` are about that mean, and
        otherwise as in `Significance.summary`. ``plot(ax=None, top=15)`` draws the first rows.

    References
    ----------
    Onnela et al., "Intensity and coherence of motifs in weighted complex networks", Physical Review
    E 71:065103 (2005).

    Examples
    --------
    >>> table = nx_motifs.weight_zscores(nx.les_miserables_graph(), 3, seed=1)
    >>> table[["count", "intensity", "expected", "q"]].round(3)
              count  intensity  expected      q
    name
    triangle    467      3.321     2.508  0.002
    path3      1407      2.520     2.654  0.420
    """
    G = graph_in(G)
    check_k_or_motifs(k, motifs)
    n_random = check_int("n_random", n_random, 2)
    seed = named_seed(seed)
    stream = check_seed(seed)
    colors = node_color, edge_color
    weights = Weights(G, weight)
    if weight in attribute_list(edge_color, "edge_color"):
        raise ValueError(
            f"{weight!r} cannot both be shuffled and colour the edges; drop edge_color="
        )
    rows: Patterns | Chosen
    cures = (SMALLER_K, "choose some patterns") if motifs is None else CHOSEN_CURES
    with Runner(n_jobs, progress, (FEWER_GRAPHS, *cures)) as runner:
        if motifs is None:
            k, chosen, kept = check_k(k), None, []
            network = as_network(G, *colors)
        else:
            chosen, _, network = ask([G], colors, motifs, k, runner)
            assert network.marks is not None
            kept = [network.marks.edges[key] for key in keys_about(weight, chosen.motifs())]
        dealer = _dealer(network, weights, group_numbers(G, groups, len(network.nodes)), kept)
        if not dealer.can_change(weights.values):
            within = " between the same two groups" * (groups is not None)
            within += " that meet the same conditions" * bool(kept)
            raise ValueError(
                f"weight={weight!r}: there is nothing to shuffle, since all edges{within} have the "
                "same weight; name an attribute that varies"
            )
        if chosen is None:
            rows, counts, _ = count(network, check_k(k), runner)
        else:
            rows, counts = chosen, ChosenCounter(chosen.motifs()).totals([network], runner)[0]
        (occurring,) = counts.nonzero()
        intensities = Intensities(
            network, rows.take(occurring).motifs(), counts[occurring], weights
        )
        ensemble = _Dealings(_WeightShuffler(network, dealer), stream, runner, intensities)
        runner.expect(intensities.cost(n_random, ensemble.batch_size(n_random, runner)))
        (ensemble.observed,) = intensities.totals([np.arange(len(weights.values))], runner)
        moments, _ = ensemble.run(n_random, runner)
    columns = _table(counts[occurring], ensemble.observed, moments, len(occurring))
    table = pd.DataFrame(columns, occurring).reindex(range(len(rows)))
    table.insert(0, "count", counts)
    table.index = pd.Index(rows.names(), name="name", dtype=str)
    model = provenance.model_words("shuffled weights", False, groups)
    testing = Testing(model, n_random, len(occurring), provenance.seed_number(seed))
    return WeightScores(table.iloc[rows.listing(-table["z"].to_numpy())])._describing(
        testing, [_WITHIN_CONDITIONS] * bool(kept), rows.palette, chosen
    )

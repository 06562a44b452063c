"""Whether a pattern's occurrences lie on stronger edges than chance would give them."""

from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from nx_motifs.base.arrays import Array
from nx_motifs.core.checks import (
    Seed,
    check_choice,
    check_int,
    check_seed,
    named_seed,
    option,
)
from nx_motifs.core.colors import attribute_list
from nx_motifs.core.docstrings import explained
from nx_motifs.core.graph_kinds import graph_in
from nx_motifs.core.network import Network
from nx_motifs.core.queries.marks import meeting
from nx_motifs.counting.question import ask
from nx_motifs.occurrences.intensities import Intensities
from nx_motifs.occurrences.weight_models import MODELS, fit_weights, strata_of
from nx_motifs.occurrences.weights import Weights
from nx_motifs.runtime.control import Control
from nx_motifs.runtime.forecast import FEWER_GRAPHS
from nx_motifs.runtime.runner import Runner
from nx_motifs.significance import provenance
from nx_motifs.significance.ensemble import Draws, Ensemble
from nx_motifs.significance.fdr import Scale
from nx_motifs.significance.moments import Moments
from nx_motifs.significance.node_classes import group_numbers
from nx_motifs.significance.rewiring.maker import Draw, Maker
from nx_motifs.significance.rewiring.shuffling import Dealer
from nx_motifs.significance.tables import Testing, WeightScores
from nx_motifs.significance.verdicts import evidence_of

_ROUNDING = 1e-11  # Totals this close are the same weights, added in another order.
_LEAST_UNIT = np.finfo(float).tiny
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


class _Tally(NamedTuple):
    """The moments of some totals, in a unit for each pattern that keeps their squares in range."""

    unit: Array
    moments: Moments
    pool: Any

    def _moments_in(self, unit: Array) -> Moments:
        n, mean, squares, least, most, *hits = self.moments
        ratio = self.unit / unit
        return Moments(n, mean * ratio, squares * ratio**2, least * ratio, most * ratio, *hits)

    def join(self, other: "_Tally") -> "_Tally":
        """Return the tally of both sets of dealings."""
        unit = np.maximum(self.unit, other.unit)
        moments = self._moments_in(unit).join(other._moments_in(unit))
        return _Tally(unit, moments, self.pool + other.pool)


class _Dealings(Ensemble[_Tally]):
    """Takes each pattern's total intensity under each dealing. The graph's own are `observed`."""

    observed: Array
    _scale: tuple[Scale, Array] | None = None  # and the unit that it is in

    def __init__(self, maker: Maker, seed: int, runner: Runner, intensities: Intensities) -> None:
        super().__init__(maker, seed, runner)
        self._intensities = intensities
        self.most_at_once = intensities.most_at_once

    def _set_scale(self, first_half: _Tally) -> None:
        self._scale = first_half.moments.scale(_ROUNDING), first_half.unit

    def _pool(self, totals: Array) -> Any:
        if self._scale is None:
            return 0
        scale, unit = self._scale
        with np.errstate(over="ignore"):
            return scale.pool(totals / unit)

    def _tally(self, draws: Draws, counter: None, runner: Runner) -> _Tally:
        dealings: list[Any] = [drawn.sources for _, drawn in draws]
        own, totals = self.observed, self._intensities.totals(dealings, runner)
        totals = np.where(np.isclose(totals, own, _ROUNDING, 0), own, totals)
        exponents = np.frexp(totals.max(axis=0).clip(_LEAST_UNIT))[1]
        unit = np.ldexp(1.0, exponents)  # A power of two divides without rounding.
        above, below = (totals >= own).sum(axis=0), (totals <= own).sum(axis=0)
        moments = Moments.of(totals / unit, 0, 0)._replace(above=above, below=below)
        return _Tally(unit, moments, self._pool(totals))

    def columns(self, tally: _Tally, counts: Array) -> dict[str, Array]:
        """Return the columns of a whole run, given how often each pattern occurs."""
        n, random = tally.moments.n, tally.moments.columns()
        random |= {name: random[name] * tally.unit for name in ("mean", "std")}
        assert self._scale is not None
        scale, unit = self._scale
        with np.errstate(over="ignore"):
            random["q"] = scale.q_values(self.observed / unit, tally.pool, n)
        columns = {"intensity": self.observed, **evidence_of(self.observed, random, n)}
        means = "intensity", "expected", "std"
        return columns | {name: columns[name] / counts * self._intensities.unit for name in means}


@explained
def weight_zscores(
    G: Any,
    k: int | None = None,
    *,
    motifs: Any = None,
    weight: Any = "weight",
    n_random: int = 1000,
    null_model: str = "degree",
    groups: Any = None,
    seed: Seed = None,
    node_color: Any = None,
    edge_color: Any = None,
    n_jobs: int | None = None,
    progress: bool | None = None,
) -> pd.DataFrame:
    """Test whether each pattern's occurrences lie on stronger edges, or weaker, than by chance.

    An occurrence's *intensity* is the geometric mean of the weights of the pattern's edges, without
    self-loops. Its mean over all occurrences is compared with that when the weights are dealt
    out anew over the same wiring. Colours, and all other attributes, stay where they are.

    Parameters
    ----------
    weight : str
        An attribute with a number of at least 0 on each edge. Parallel edges add up. If a query has
        a condition on it, only edges that meet the same such conditions trade weights.
    n_random : int
        How often to shuffle the weights.
    null_model : {"degree", "shuffle"}
        ``"degree"`` keeps how a weight depends on the degrees of its ends, and shuffles the rest
        among edges with like degrees. ``"shuffle"`` is Onnela's test, which shuffles whole weights
        among all edges. Where hubs have strong edges, it finds every pattern strong that hubs have.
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
    triangle    467      3.321     3.133  0.002
    path3      1407      2.520     2.639  0.011
    """
    G = graph_in(G)
    n_random = check_int("n_random", n_random, 2)
    check_choice("null_model", null_model, MODELS)
    seed = named_seed(seed)
    stream = check_seed(seed)
    colors = node_color, edge_color
    weights = Weights(G, weight)
    if weight in attribute_list(edge_color, "edge_color"):
        raise ValueError(
            f"{weight!r} cannot both be shuffled and colour the edges; drop {option('edge_color')}"
        )
    with Runner(n_jobs, progress) as runner:
        question = ask([G], k, motifs, colors, runner)
        network = question.network
        kept = meeting(network, weight, question.patterns.queries().values())
        strata = strata_of(network, weights, group_numbers(G, groups, len(network.nodes)), kept)
        if not Dealer(strata).can_change(weights.values):
            within = " between the same two groups" * (groups is not None)
            within += " that meet the same conditions" * bool(kept)
            raise ValueError(
                f"{option('weight', weight)}: there is nothing to shuffle, since all edges{within} "
                "have the same weight; name an attribute that varies"
            )
        rows, counts, _ = question.totals(runner)
        (occurring,) = counts.nonzero()
        trend, blocks = fit_weights(null_model, network, weights, strata)
        patterns = rows.take(occurring).motifs()
        intensities = Intensities(network, patterns, counts[occurring], weights, trend)
        ensemble = _Dealings(_WeightShuffler(network, Dealer(blocks)), stream, runner, intensities)
        runner.notice.offer(FEWER_GRAPHS)
        runner.expect(intensities.cost(n_random, ensemble.batch_size(n_random, runner)))
        (ensemble.observed,) = intensities.totals([np.arange(len(weights.values))], runner)
        tally, _ = ensemble.run(n_random, runner)
    columns = ensemble.columns(tally, counts[occurring])
    table = pd.DataFrame(columns, occurring).reindex(range(len(rows)))
    table.insert(0, "count", counts)
    table.index = pd.Index(rows.names(), name="name", dtype=str)
    model = provenance.model_words(MODELS[null_model], False, groups)
    testing = Testing(model, n_random, provenance.seed_number(seed))
    return WeightScores(table.iloc[rows.listing(-table["z"].to_numpy())])._describing(
        testing, [_WITHIN_CONDITIONS] * bool(kept), rows
    )

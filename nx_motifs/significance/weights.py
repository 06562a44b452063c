"""Whether a pattern's occurrences lie on stronger edges than chance would give them.

A weight is its *trend*, which stays with the edge, times the rest, which moves to another edge of
the same *block*. A plain shuffle has no trend, and so finds every pattern strong that gathers at
hubs, if those have strong edges.

To allow for degrees, a block is a few edges whose ends have like degrees. Hubs are too few for that
to suffice, so the trend takes up the differences that are left. It is a power law that holds only
in a small *region* of blocks. One curve for the whole graph does not fit weights such as the sum of
two degrees, and what it misses would be found.

Every model keeps the wiring, and so the occurrences. Each is a row of edges, which is listed once
and kept. If the rows would take too much memory, they are listed again for each batch of dealings.
"""

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from scipy.spatial import cKDTree

from nx_motifs.base.arrays import Array
from nx_motifs.base.checks import Seed, check_choice, check_int, check_seed, named_seed, option
from nx_motifs.base.docstrings import explained
from nx_motifs.core.queries.classes import meeting
from nx_motifs.core.queries.query import Pattern
from nx_motifs.core.selection import Selection
from nx_motifs.counting.question import ask
from nx_motifs.graphs.kinds import GraphLike, graph_in
from nx_motifs.graphs.network import Network
from nx_motifs.graphs.palette import attribute_list
from nx_motifs.kernels.occurrences import add_products
from nx_motifs.occurrences.instances import raw_chunks
from nx_motifs.occurrences.table import Weights
from nx_motifs.runtime.progress import FEWER_GRAPHS
from nx_motifs.runtime.runner import Runner
from nx_motifs.runtime.workers import Control
from nx_motifs.significance import report
from nx_motifs.significance.ensemble import Draws, Ensemble, Moments
from nx_motifs.significance.fdr import Scale
from nx_motifs.significance.null_models.maker import Draw, Maker
from nx_motifs.significance.null_models.pools import group_numbers, pairs_of_groups
from nx_motifs.significance.null_models.shuffling import Dealer
from nx_motifs.significance.tables import Testing, WeightScores
from nx_motifs.significance.verdicts import evidence_of

MODELS = {"degree": "weights shuffled among like degrees", "shuffle": "shuffled weights"}
# These are of edges. Those whose degrees are equal all stay together.
_LARGEST_BLOCK, _LARGEST_REGION = 5, 22
_LARGEST_LOG = 30  # of a trend, so that no weight overflows
_APART = 1000  # No logarithms of degrees differ by so much.
_MOST_KEPT = 1 << 26  # At most so many edges of occurrences are kept, at four bytes each.
# The weights that a batch of dealings holds, by whether the rows are kept. If they are, it is
# quickest for the weights to stay in the cache.
_WEIGHTS_AT_ONCE = {True: 1 << 19, False: 1 << 23}
_NS_TO_LIST, _NS_TO_MULTIPLY, _NS_TO_DEAL = 80, 1, 5  # These costs are for one edge.
_ROUNDING = 1e-11  # Totals this close are the same weights, added in another order.
_LEAST_UNIT = np.finfo(float).tiny
_WITHIN_CONDITIONS = (
    "A query has a condition on the weight, so only edges that meet the same conditions on it "
    "traded weights."
)


class WeightModel(NamedTuple):
    """What a null model makes of each of the `Weights.values`."""

    trend: Array | None
    blocks: Array


def _log_degrees(network: Network) -> Array:
    """Return a row for each of the `arcs`, with the degrees of its ends on which it may depend."""
    tails, heads, _ = network.arcs()
    sent, received = (np.bincount(ends, minlength=len(network.nodes)) for ends in (tails, heads))
    in_all = sent + received
    if network.palette.directed:
        return np.log([sent[tails], received[heads], in_all[tails], in_all[heads]]).T
    return np.log(np.sort([in_all[tails], in_all[heads]], axis=0)).T


def _partition(degrees: Array, strata: Array) -> tuple[Array, Array]:
    """Return each edge's block and region. Both come from halving the edges again and again."""
    tree = cKDTree(np.column_stack([_APART * strata, degrees]), _LARGEST_BLOCK)
    begins = np.zeros((2, len(strata)), bool)  # in the tree's order: a block, and a region
    waiting = [(tree.tree, True)]
    while waiting:
        node, begins_a_region = waiting.pop()
        begins[0, node.start_idx] = True
        begins[1, node.start_idx] |= begins_a_region
        if node.lesser is not None:
            waiting += [
                (half, node.children > _LARGEST_REGION) for half in (node.lesser, node.greater)
            ]
    blocks, regions = begins.cumsum(axis=1)[:, tree.indices.argsort()]
    return np.unique(blocks * len(strata) + strata, return_inverse=True)[1], regions - 1


def _trend(values: Array, degrees: Array, blocks: Array, regions: Array) -> Array:
    """Fit the logarithms of the weights above 0, with slopes by region and a level by block."""
    is_counted = values > 0
    sizes = np.bincount(blocks, is_counted).clip(1)

    def centred(column: Array) -> Array:
        return is_counted * (column - (np.bincount(blocks, is_counted * column) / sizes)[blocks])

    terms = np.array([centred(column) for column in degrees.T])
    logs = centred(np.log(np.where(is_counted, values, 1)))
    sums = np.array([[np.bincount(regions, a * b) for a in (*terms, logs)] for b in terms]).T
    inverse = np.linalg.pinv(sums[:, :-1], rtol=1e-10, hermitian=True)
    slopes = np.einsum("rij,rj->ri", inverse, sums[:, -1])
    return np.exp((slopes[regions] * terms.T).sum(axis=1).clip(-_LARGEST_LOG, _LARGEST_LOG))


def strata_of(network: Network, weights: Weights, groups: Array, kept: list[Array]) -> Array:
    """Return a number for each weight, from its pair of groups and its classes in `kept`."""
    tails, heads, classes = network.arcs()
    by_arc = np.unique(pairs_of_groups(network, groups), return_inverse=True)[1]
    for is_met in kept:
        by_arc = np.unique(2 * by_arc + is_met[classes], return_inverse=True)[1]
    return by_arc[weights.positions(tails, heads).argsort()]


def fit_weights(name: str, network: Network, weights: Weights, strata: Array) -> WeightModel:
    """Fit one of the `MODELS`, under which no weight leaves its stratum."""
    if name == "shuffle":
        return WeightModel(None, strata)
    degrees = _log_degrees(network)[weights.positions(*network.arcs()[:2]).argsort()]
    blocks, regions = _partition(degrees, strata)
    return WeightModel(_trend(weights.values, degrees, blocks, regions), blocks)


class Intensities:
    """The occurrences of some patterns in a network, of which there are so many `counts`.

    A `trend` is a factor of each weight that stays with its edge. Totals come in a `unit` that lies
    amid the weights, so that none overflows.
    """

    def __init__(
        self,
        network: Network,
        patterns: Sequence[Pattern],
        counts: Array,
        weights: Weights,
        trend: Array | None,
    ) -> None:
        self._network, self._patterns, self._weights = network, patterns, weights
        self._sizes = np.array([len(pattern.edges) for pattern in patterns], np.int64)
        self._n_cells = float(self._sizes @ counts.astype(float))
        self._kept: dict[int, list[Array]] | None = {} if self._n_cells <= _MOST_KEPT else None
        positive = weights.values[weights.values > 0]
        self.unit = 2.0 ** int(np.log2([positive.min(), positive.max()]).mean())
        moving = weights.values / self.unit / (1 if trend is None else trend)
        self._roots = {
            size: (moving ** (1 / size), None if trend is None else trend ** (1 / size))
            for size in set(self._sizes.tolist())
        }
        self.most_at_once = max(_WEIGHTS_AT_ONCE[self._kept is not None] // len(weights.values), 1)

    def cost(self, n_dealings: int, at_once: int) -> float:
        """Predict the nanoseconds of so many dealings, on one core."""
        listings = 1 if self._kept is not None else 1 + n_dealings / at_once
        by_cell = _NS_TO_LIST * listings + _NS_TO_MULTIPLY * n_dealings
        return by_cell * self._n_cells + _NS_TO_DEAL * n_dealings * len(self._weights.values)

    def _listed(self, row: int, runner: Runner) -> Iterator[Array]:
        pattern = self._patterns[row]
        for nodes in raw_chunks(self._network, Selection(pattern, marked=self._network), runner):
            yield np.ascontiguousarray(self._weights.edges_of(pattern, nodes), np.uint32)

    def _chunks(self, row: int, runner: Runner) -> Iterator[Array]:
        """Yield rows of edges. The first call must end before any other begins."""
        if self._kept is None:
            return self._listed(row, runner)
        if row not in self._kept:
            self._kept[row] = list(self._listed(row, runner))
        return iter(self._kept[row])

    def totals(self, dealings: Sequence[Array], runner: Runner) -> Array:
        """Return totals by dealing and pattern. A dealing says whose weight each edge has."""
        totals = np.zeros((len(self._patterns), len(dealings)))
        factors = np.empty((len(dealings), len(self._weights.values)))
        for size, (roots, staying) in self._roots.items():
            for sources, dealt in zip(dealings, factors, strict=True):
                roots.take(sources, out=dealt, mode="clip")  # Any other mode makes a copy.
                if staying is not None:
                    dealt *= staying
            for row in np.flatnonzero(self._sizes == size).tolist():
                for edges in self._chunks(row, runner):
                    add_products(factors, edges, totals[row])
                    runner.check()
        return totals.T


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
    G: GraphLike,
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
            within = " between the same two groups" if groups is not None else ""
            if kept:
                within += " that meet the same conditions"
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
    model = report.model_words(MODELS[null_model], False, groups, False)
    testing = Testing(model, n_random, report.seed_number(seed))
    return WeightScores(table.iloc[rows.listing(-table["z"].to_numpy())])._describing(
        testing, [_WITHIN_CONDITIONS] if kept else [], rows
    )

"""Random graphs that keep, beside all else, the number of edges in each band of length on average.

A graph's chance is the product of its arcs' odds, which is the least that can be assumed. The odds
are fitted once, by a chain that raises them where it has too few edges, and are then held. Each
band has its odds, and a large pool corrects them in coarser steps: so inhibitory or mutual edges
stay short if they are short in G.
"""

import math
from collections.abc import Iterator
from itertools import count, product
from typing import Any

import numpy as np

from nx_motifs.base.arrays import Array
from nx_motifs.base.checks import option
from nx_motifs.graphs.kinds import GraphLike
from nx_motifs.kernels.machine import NARROW_LANES
from nx_motifs.kernels.rewiring import spatial
from nx_motifs.kernels.rewiring.swaps import EDGE
from nx_motifs.runtime.workers import Control
from nx_motifs.significance.null_models import swaps
from nx_motifs.significance.null_models.distances import Bands, Spacing
from nx_motifs.significance.null_models.pools import Pools
from nx_motifs.significance.null_models.swaps import Detourer, Rewirer

_STUBS_PER_PART = 16_000  # So many stay in the cache,
_SWEEPS_AT_ONCE = 4  # and get so many trials each before the next part's turn.
_SAMPLED_PAIRS = 200_000
_LEAST_PER_STEP = 24  # So many of a pool's arcs share a correction of their odds.
_FIT_EDGES = 1_000_000  # A round of the fit sees about so many edges,
_FIT_STEPS = 40, 600  # in a number of steps within these bounds.
_FIT_ROUNDS = 4
_GAIN = 0.5
_MOST_CORRECTION = 8  # The odds of a band in which G links all pairs would rise for ever.
_CHECKED_EDGES = 50_000
_CHECKED_GRAPHS = 6, 200
_GOOD_FIT, _NOTABLE_MISFIT = 0.02, 0.05  # Past the first the fit goes on; past the second it fails.
_LEAST_BAND = 0.02  # A smaller band is judged as if it had this share of the edges.
_ROW_LENIENCY = 2.5  # A row may miss by so many times as much.
# Short edges move back and forth, so a chain needs at least the first multiple of the usual swaps.
_LEAST_STRETCH, _MOST_STRETCH = 1.5, 24
_MOST_AHEAD = 4  # Pools stand in each other's way, so none is stretched more times than the rest.
_IN_VAIN = 0.001  # the stretch of a chain that is stuck, whose graphs need not take long
# No chain is stretched beyond so many trials for each edge, unless they are few in all.
_MOST_TRIALS, _FEW_TRIALS = 5000, 10_000_000


class Odds:
    """The odds of an arc by its band, and by its *row*: a large pool, or all small ones of a link.

    Row 0 is for a direction in which an edge has no arc.
    """

    def __init__(self, pools: Pools, bands: Bands, edges: Array) -> None:
        self._bands = bands
        palette, members = pools.network.palette, pools.table["members"]
        links = pools.links[pools.table["begin"]].astype(np.int64)
        own = np.where(members >= 2 * _LEAST_PER_STEP, -1 - np.arange(len(links)), links)
        self.there = np.unique(own, return_inverse=True)[1] + 1  # by pool, from tail to head
        is_mutual = (links > palette.n_edge_colors) & (palette.directed and not pools.by_arc)
        self.back = self.there * is_mutual
        self._shape = self.there.max() + 1, len(bands)
        self._rows = self.there.repeat(members) * len(bands)
        self._mutual = np.flatnonzero(is_mutual.repeat(members))
        self.wanted = self.tally(edges)

        # A step of a row ends with the band in which another full share of its arcs is reached.
        totals = self.wanted.sum(axis=1, keepdims=True)
        n_steps = np.maximum(totals // _LEAST_PER_STEP, 1)
        steps = (self.wanted.cumsum(axis=1) - self.wanted) * n_steps // np.maximum(totals, 1)
        self._steps = np.minimum(steps, n_steps - 1) + n_steps.cumsum()[:, None] - n_steps
        self._guess = self._guessed(len(pools.network.nodes))
        self.logs = np.zeros(self._shape)  # of the corrections to that

    def tally(self, edges: Array) -> Array:
        """Return the number of arcs by row and band."""
        mutual = edges[self._mutual]
        there = self._rows + self._bands.of(edges["tail"], edges["head"])
        back = self._rows[self._mutual] + self._bands.of(mutual["head"], mutual["tail"])
        cells = np.bincount(np.append(there, back), minlength=math.prod(self._shape))
        return cells.reshape(self._shape)

    def _guessed(self, n: int) -> Array:
        """Return each band's share of linked pairs, by a sample that favours the near ones."""
        generator = np.random.default_rng(0)
        apart = (n ** generator.random(_SAMPLED_PAIRS)).astype(np.int64)
        tails = generator.integers(n, size=len(apart))
        pairs = np.bincount(self._bands.of(tails, (tails + apart) % n), apart, len(self._bands))
        return self.wanted.sum(axis=0) / (pairs + 1)

    def _sums(self, tally: Array) -> tuple[Array, Array]:
        """Return the arcs by band, and by step."""
        return tally.sum(axis=0), np.bincount(self._steps.ravel(), tally.ravel())

    def correct(self, tally: Array, gain: float) -> None:
        """Raise the odds where a graph has too few arcs, and lower them where it has too many."""
        by_band, by_step = (
            np.maximum((wanted - found) / np.maximum(wanted, 1), -2)
            for wanted, found in zip(self._sums(self.wanted), self._sums(tally), strict=True)
        )
        self.logs += gain / 2 * (by_band + by_step[self._steps])
        totals = self.wanted.sum(axis=1, keepdims=True).clip(min=1)
        self.logs -= (self.logs * self.wanted).sum(axis=1, keepdims=True) / totals
        self.logs = self.logs.clip(-_MOST_CORRECTION, _MOST_CORRECTION)

    def misfit(self, tallies: list[Array]) -> float:
        """Return the largest share by which some graphs clearly miss what G has, or 0.

        That is of a band; of all bands up to one, where small gaps can add up; or of a row, in one
        of its steps.
        """

        def cells(tally: Array) -> Array:
            by_band, by_step = self._sums(tally)
            return np.concatenate([by_band, by_band.cumsum(), by_step])

        by_band, by_step = self._sums(self.wanted)
        shorter = np.minimum(by_band.cumsum(), by_band.sum() - by_band.cumsum())
        of_rows = np.zeros_like(by_step)
        of_rows[self._steps] = _ROW_LENIENCY * self.wanted.sum(axis=1, keepdims=True)
        found = np.array(list(map(cells, tallies)))
        gaps = abs(found.mean(axis=0) - cells(self.wanted))
        variances = np.maximum(found.var(axis=0), np.concatenate([by_band, shorter / 2, by_step]))
        # Half of the spread between graphs is too little to move a verdict.
        is_clear = gaps > np.sqrt(variances) * (0.5 + 4 / math.sqrt(len(tallies)))
        of_bands = np.maximum(np.append(by_band, shorter), _LEAST_BAND * by_band.sum())
        wholes = np.append(of_bands, of_rows)
        return float((gaps / np.maximum(wholes, 1))[is_clear].max(initial=0))

    def table(self) -> Array:
        """Return the odds by row and band."""
        odds = self._guess * np.exp(self.logs)
        odds[0] = 1
        return odds


class SpatialRewirer(Rewirer):
    """A `Rewirer` whose graphs have mixed, and have the lengths of G, unless it has a `fault`."""

    _lowest_rate = 0.001
    _watched = 30_000, 50
    _further_swaps = 2 * swaps.ENOUGH_SWAPS

    def __init__(
        self, pools: Pools, spacing: Spacing, swaps_per_edge: float, control: Control
    ) -> None:
        self.pools, self.network, self.swaps_per_edge = pools, pools.network, swaps_per_edge
        self.table = pools.table.copy()
        self._bands = Bands(spacing, pools.network)
        self._order = self._bands.order.astype(np.uint32)
        self._rank = self._order.argsort().astype(np.uint32)
        own = self._renumbered(pools.edges, self._rank)
        self._odds = Odds(pools, self._bands, own)
        self._lay_out(own)
        self._own = self._stubs_of(own)
        self._fit(control)

    @staticmethod
    def _renumbered(edges: Array, numbers: Array) -> Array:
        return numbers[edges.view(np.uint32)].view(EDGE)

    def _lay_out(self, edges: Array) -> None:
        """Settle what all graphs share: the rows, the kinds of stub, and how far those look.

        A stub looks as far along the curve as one of G's edges spans, and now and then anywhere.
        """
        pools, n, shift = self.pools.table, len(self._order), int(self.pools.by_arc)
        has_one_kind = pools["symmetric"]
        kinds = np.zeros((len(pools), 2), spatial.KIND)
        kinds["members"] = pools["members"][:, None] * (1 + np.outer(has_one_kind, [1, -1]))
        kinds["there"] = np.column_stack([self._odds.there, self._odds.back])
        kinds["back"] = kinds["there"][:, ::-1]
        self._kinds = kinds.ravel()
        self._kinds["begin"] = self._kinds["members"].cumsum() - self._kinds["members"]
        self._kinds_of = 2 * np.arange(len(pools))[:, None] + np.outer(1 - has_one_kind, [0, 1])
        rows = np.append(edges["tail"] << shift, (edges["head"] << shift) + shift)
        self._starts = np.append(0, np.bincount(rows, minlength=n << shift).cumsum())
        spans = abs(edges["tail"].astype(np.int64) - edges["head"]) / n
        reach = np.quantile(spans, np.linspace(0, 1, spatial.WINDOWS + 1)[1:-1])
        self._windows = (np.append(reach, 1) * 2**32).astype(np.int64)

    def _stubs_of(self, edges: Array) -> spatial.Swapping:
        size = 2 * len(edges)
        graph = spatial.Swapping(
            ruler=self._bands.ruler,
            odds=np.zeros((0, 0)),
            kinds=self._kinds.copy(),
            kinds_of=self._kinds_of,
            windows=self._windows,
            shift=int(self.pools.by_arc),
            starts=self._starts,
            neighbors=np.zeros(size + NARROW_LANES, np.uint32),
            mates=np.empty(size, np.uint32),
            by_kind=np.empty(size, spatial.PLACED),
            drawn=spatial.make_ring(),
            state=np.zeros(1, np.int64),
        )
        room = self._starts.copy(), np.empty(size, np.uint32)
        spatial.lay_stubs(graph, edges, self.pools.pool_of, *room)
        return graph

    def _anew(self, graph: spatial.Swapping, seed: int) -> spatial.Swapping:
        """Return a copy of a graph, with the present odds and a random stream of its own."""
        copies = {name: getattr(graph, name).copy() for name in ("drawn", "neighbors", "mates")}
        return graph._replace(odds=self._odds.table(), state=np.array([seed]), **copies)

    def _swap(
        self, graph: spatial.Swapping, trials: Array, control: Control
    ) -> tuple[Array, Array]:
        """Make each pool's trials. Return the edges, and the share that succeeded in each pool."""
        stubs = 2 * self.pools.table["members"]
        parts = math.ceil(stubs.sum() / _STUBS_PER_PART)
        sweeps = trials.sum() / stubs.sum()
        rounds = min(int(sweeps / _SWEEPS_AT_ONCE) + 1, swaps.ROUNDS)
        by_kind = self._kinds["members"] * (trials / stubs).repeat(2)
        each = np.ceil(by_kind / rounds / parts).astype(np.int64)
        moved = np.zeros_like(each)
        for _, part in product(range(rounds), range(parts)):
            spatial.try_near(graph, part, parts, each, moved)
            control.check()
        edges = np.empty(len(self.pools.edges), EDGE)
        spatial.list_edges(graph, edges)
        tried = rounds * parts * (each[::2] + each[1::2])
        return edges, (moved[::2] + moved[1::2]) / np.maximum(tried, 1)

    def _odds_of_pairs(self) -> Array:
        """Return the odds of an edge by pool, tail and head, among the nodes that have edges."""
        linked = self._rank[self.network.degrees() > 0]
        tails, heads = np.meshgrid(linked, linked, indexing="ij")
        bands = self._bands.of(tails.ravel(), heads.ravel()).reshape(tails.shape)
        odds = self._odds.table()
        return odds[self._odds.there][:, bands] * odds[self._odds.back][:, bands.T]

    def _walk(self, control: Control) -> Iterator[Array]:
        """Yield the tallies along one long chain, which follows the odds as they change."""
        members = self.pools.table["members"]
        graph = self._anew(self._own, 0)
        tried, moved = np.zeros((2, len(members)))
        trials = 4 * members
        detours = Detourer(self.pools, 0.5, self._odds_of_pairs()) if self.pools.is_small else None
        edges = self.pools.edges
        for step in count():
            walked, rates = self._swap(graph._replace(odds=self._odds.table()), trials, control)
            tried, moved = 0.95 * tried + trials, 0.95 * moved + rates * trials
            self._rates = moved / tried
            trials = np.ceil(members / np.maximum(2 * self._rates, 0.02))
            if detours:
                detours.odds = self._odds_of_pairs()
                edges = detours(edges, step)
                walked = self._renumbered(edges, self._rank)
            yield self._odds.tally(walked)

    def _fit(self, control: Control) -> None:
        """Fit the odds in ever longer rounds, until mixed graphs have the lengths of G.

        Each round has longer chains too, since graphs that have not quite mixed also miss them.
        """
        odds, m = self._odds, len(self.pools.edges)
        steps = int(np.clip(_FIT_EDGES // m, *_FIT_STEPS))
        n_checked = int(np.clip(_CHECKED_EDGES // m, *_CHECKED_GRAPHS))
        walk = self._walk(control)
        for attempt in range(_FIT_ROUNDS):
            mean = np.zeros_like(odds.logs)
            for step in range(2 * steps):  # The second half is gentler, and its odds are averaged.
                odds.correct(next(walk), _GAIN if step < steps else _GAIN / 2)
                mean += (step >= steps) * odds.logs / steps
            odds.logs = mean
            self._set_length(_LEAST_STRETCH * 2**attempt, control)
            drawn = (self.shuffle(self.pools.edges, ~i, control) for i in range(n_checked))
            self._tallies = [odds.tally(self._renumbered(edges, self._rank)) for edges in drawn]
            if odds.misfit(self._tallies) <= _GOOD_FIT:
                break
            steps *= 2

    def _set_length(self, least_stretch: float, control: Control) -> None:
        """Give each pool its trials, and double those of the pools that have not mixed."""
        asked, self.swaps_per_edge = self.swaps_per_edge, swaps.ENOUGH_SWAPS
        self._detours = None
        stretch = np.full(len(self.table), least_stretch)
        most_trials = max(_MOST_TRIALS * len(self.pools.edges), _FEW_TRIALS)
        while True:
            self._set_trials(self._rates, stretch)
            if self.acceptance < self._lowest_rate:
                self._has_mixed, stretch[:] = False, _IN_VAIN
                break
            is_slow = self._leftovers(control) > swaps.NOTABLE_SHARE
            self._has_mixed = not is_slow.any()
            is_longest = 2 * self.table["trials"].sum() > most_trials
            if self._has_mixed or is_longest or stretch.max() >= _MOST_STRETCH:
                break
            stretch *= 1 + is_slow[:-1] if is_slow[:-1].any() else 2
            stretch = stretch.clip(min=stretch.max() / _MOST_AHEAD)
        self.swaps_per_edge = asked
        self._set_trials(self._rates, stretch)
        if self.pools.is_small:
            self._detours = Detourer(self.pools, asked, self._odds_of_pairs())

    def shuffle(self, edges: Array, seed: int, control: Control, times: int = 1) -> Array:
        """Return what becomes of some edges in a chain of the usual length, or so many times it."""
        is_own = edges is self.pools.edges
        start = self._own if is_own else self._stubs_of(self._renumbered(edges, self._rank))
        graph = self._anew(start, seed)
        edges = self._swap(graph, self.table["trials"] * times, control)[0]
        edges = self._renumbered(edges, self._order)
        return self._detours(edges, int(graph.state[0])) if self._detours else edges

    def fault(self, model: str, control: Control) -> str | None:
        """Return what is demonstrably wrong with the chain or its fit, if anything is."""
        if self.is_stuck:
            return (
                f"G can barely be rewired at its own distances ({self.acceptance:.1%} of swaps "
                "succeed), as where edges are drawn to all near nodes; test its colours with "
                f"{option('null_model', 'shuffle')}, or give a coarser {option('distance')}"
            )
        is_proven = self._has_mixed and self.swaps_per_edge >= swaps.ENOUGH_SWAPS
        if not is_proven and (fault := super().fault(model, control)):
            return fault
        if (share := self._odds.misfit(self._tallies)) <= _NOTABLE_MISFIT:
            return None
        return (
            f"the random graphs miss the number of G's edges in a band of distance by {share:.0%}; "
            f"a coarser {option('distance')}, or fewer colours or groups, make that easier"
        )

    def lengths(self) -> list[list[Any]]:
        """Return each band's limits, its arcs in G, and their mean in some random graphs."""
        bands, wanted, drawn = self._bands, self._odds.wanted, np.mean(self._tallies, axis=0)
        columns = bands.lows, bands.highs, wanted.sum(axis=0)[1:], drawn.sum(axis=0)[1:]
        return [list(row) for row in zip(*(column.tolist() for column in columns), strict=True)]


def spatial_rewirer(
    G: GraphLike, pools: Pools, distance: Any, swaps_per_edge: float, control: Control
) -> Rewirer:
    """Return the maker for a user's `distance`, once that is checked."""
    spacing = Spacing.of(distance, G, pools.network)
    if not len(pools.edges):
        return Rewirer(pools, swaps_per_edge)
    return SpatialRewirer(pools, spacing, swaps_per_edge, control)

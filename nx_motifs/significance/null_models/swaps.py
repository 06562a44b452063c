"""Random graphs from our compiled swaps: how long the chain runs, and whether it failed to mix.

A large graph is rewired block by block, and one of a few nodes by detours, since swaps alone can
leave graphs out of reach. The limits here decide which graphs a seed gives. No test can show
that a chain has mixed.
"""

import math
from functools import cached_property

import numpy as np

from nx_motifs.base.arrays import Array, batches
from nx_motifs.base.checks import option
from nx_motifs.kernels.rewiring.blocks import make_dealing, sort_into_blocks, swap_in_blocks
from nx_motifs.kernels.rewiring.detours import make_detours, try_detours
from nx_motifs.kernels.rewiring.pairs import make_pairs
from nx_motifs.kernels.rewiring.stubs import Stubs, make_stubs
from nx_motifs.kernels.rewiring.swaps import EDGE, POOL, Chain, make_chain, try_swaps
from nx_motifs.runtime.workers import Control
from nx_motifs.significance.null_models.maker import Draw, Maker
from nx_motifs.significance.null_models.pools import Pools

_LEAST_EDGES = 500_000  # The pairs of a smaller graph stay in the cache anyway.
_EDGES_PER_BLOCK = 1024
_LEAST_GROUPS = 8
_LEAST_PER_SEGMENT = 16  # With so many edges in a segment, each finds others to swap with.
# If a hub had a greater share of its group's edges, they would mostly meet each other.
_HUBS_SHARE = 1 / 16
_LEAST_ROUNDS = 3
# One trial in so many is a rotation. Those are slow, and seldom needed in so large a graph.
_ROTATIONS = 64
# These are chances of accepting a flaw. The highest that will do is used.
_CHANCES = 0.7 ** np.arange(2, 14)
_LEAST_FLAWLESS = 0.1  # At least this share of the trials must end without a flaw.
_PILOT_VISITS = 500
_TRIALS_PER_SWAP = 4000  # The number of trials is this times `swaps_per_edge`.
_MOST_TRIALS = 1_000_000  # Ctrl-C waits for them.
_PILOT_TRIALS = 20_000, 1_000_000  # These bound the trials of the pilot run, over all pools.
_PILOT_TRIALS_OF_A_POOL = 1000
_SMALL_PILOTS = 20
_SLICE = 1_000_000  # trials between two looks for Ctrl-C
LOWEST_RATE = 0.005
_LEAST_MEMBERS = 16  # A smaller pool gets the swaps of one of this size.
ROUNDS = 16  # Each pool gets so many turns, so that it meets the others in many places.
# Seeking exchanges slows every swap, so they must be this share of some pool's changes.
_USEFUL_EXCHANGES = 0.25
ENOUGH_SWAPS = 3
_STANDARD_ERRORS = 4
NOTABLE_SHARE = 0.02


def groups_for(pools: Pools) -> int:
    """Return how many groups to deal the nodes into, or 0 if blocks would not serve."""
    if len(pools.edges) < _LEAST_EDGES:
        return 0
    groups = math.isqrt(2 * len(pools.edges) // _EDGES_PER_BLOCK)
    for begin, members in pools.table[["begin", "members"]].tolist():
        groups = min(groups, math.isqrt(members // _LEAST_PER_SEGMENT))
        if groups < _LEAST_GROUPS:
            return 0
        ends = pools.edges[begin : begin + members].view(np.uint32)
        groups = min(groups, int(_HUBS_SHARE * len(ends) / np.bincount(ends).max()))
    return groups * (groups >= _LEAST_GROUPS)


def _segments(table: Array, groups: int, ends: Array, rounds: int) -> Array:
    """Return the segments that end at some places as pools, each with its share of the trials."""
    segments = np.zeros((groups, groups, len(table), 2), POOL)
    segments["members"] = np.diff(ends, prepend=0).reshape(segments.shape)
    segments["begin"] = ends.reshape(segments.shape) - segments["members"]
    each = np.arange(groups)
    segments["symmetric"][each, each] = table["symmetric"][:, None]
    rates = table["trials"] / table["members"] / rounds
    segments["trials"] = np.ceil(segments["members"] * rates[:, None])
    return segments


def shuffle_in_blocks(
    pools: Pools, edges: Array, table: Array, groups: int, seed: int, control: Control
) -> Array:
    """Return what becomes of some edges in the trials of a table of pools."""
    generator = np.random.default_rng(seed % 2**64)
    rounds = max(round(table["trials"].sum() / len(edges)), _LEAST_ROUNDS)
    by_block, rewired = np.empty(len(edges), EDGE), np.empty(len(edges), EDGE)
    state = generator.integers(1 << 63, size=1)
    for _ in range(rounds):
        dealing = make_dealing(generator.permutation(len(pools.network.nodes)), groups)
        ends = np.zeros(groups * groups * len(table) * 2, np.int64)
        sort_into_blocks(edges, table, dealing, ends, by_block)
        segments = _segments(table, groups, ends, rounds)
        largest = int(segments["members"].sum(axis=(2, 3)).max())
        pairs = make_pairs(2 * dealing.size, largest, pools.by_arc, with_values=False)
        changes = np.zeros((segments.size, 2), np.int64)
        chain = Chain(
            by_block, segments.ravel(), pools.pool_of, pairs, False, changes, state, _ROTATIONS
        )
        filled = table["begin"].copy()
        block = 0
        while (block := swap_in_blocks(chain, dealing, block, rewired, filled)) < groups * groups:
            control.check()
        edges = rewired
    return edges


class Detourer:
    """Runs the chain that may pass through loops and doubled edges."""

    def __init__(self, pools: Pools, swaps_per_edge: float, odds: Array | None = None) -> None:
        self._pools = pools
        self._linked = np.flatnonzero(pools.network.degrees())
        n = len(self._linked)
        self.odds = np.ones((len(pools.table), n, n)) if odds is None else odds  # of an edge
        u, v = np.indices((n, n))
        pairs = u * n + v if pools.by_arc else np.minimum(u, v) * n + np.maximum(u, v)
        self._cells = np.where(u == v, 0, pairs)
        for chance in _CHANCES:
            flawless = _PILOT_VISITS / self._run(pools.edges, chance, _PILOT_VISITS, 0)[1]
            if flawless >= _LEAST_FLAWLESS:
                break
        self._chance = chance
        self._visits = math.ceil(flawless * min(_TRIALS_PER_SWAP * swaps_per_edge, _MOST_TRIALS))

    def _run(self, edges: Array, chance: float, visits: int, seed: int) -> tuple[Array, int]:
        """Return the new edges and the number of trials. The chain numbers only linked nodes."""
        pools = self._pools
        ends = self._linked.searchsorted(edges.view(np.uint32)).astype(np.uint32)
        chain = make_detours(
            ends.view(EDGE), pools.table, pools.pool_of, self._cells, self.odds, chance, seed
        )
        trials = try_detours(chain, visits)
        return self._linked[ends].astype(np.uint32).view(EDGE), trials

    def __call__(self, edges: Array, seed: int) -> Array:
        """Return the edges of one random graph."""
        return self._run(edges, self._chance, self._visits, seed)[0]


class Rewirer(Maker):
    """Gives each pool the trials in which `swaps_per_edge` succeed on average.

    A pilot run finds the rates, since a chain's length must not depend on its path.

    Attributes
    ----------
    table : array
        The pools, with their trials.
    acceptance : float
        The share of trials that succeed, for the average edge.
    """

    _lowest_rate = LOWEST_RATE
    # `_leftovers` watches so many edges, in at most so many runs,
    _watched = 2000, 10
    _further_swaps = ENOUGH_SWAPS  # and compares with a chain that makes so many more for each.

    def __init__(self, pools: Pools, swaps_per_edge: float) -> None:
        self.pools = pools
        self.swaps_per_edge = swaps_per_edge
        self.network = pools.network
        self.table = pools.table.copy()
        self._exchanges = pools.interlocked
        members = self.table["members"]
        exchanged, moved = self._pilot().T
        self._exchanges = bool((exchanged > _USEFUL_EXCHANGES * (exchanged + moved)).any())
        rates = (moved + exchanged * self._exchanges) / self.table["trials"]
        self._set_trials(rates)
        needs_detours = pools.is_small and (pools.interlocked or pools.by_arc) and members.any()
        self._detours = Detourer(pools, swaps_per_edge) if needs_detours else None
        self._groups = 0 if self._exchanges else groups_for(pools)

    def _set_trials(self, rates: Array, stretch: Array | float = 1) -> None:
        """Give each pool its trials, or so many times those, by the share that succeed in it."""
        members = self.table["members"]
        self.acceptance = float(rates @ (members / max(members.sum(), 1)))
        # A pool that never moved may still be set free by the others.
        idle_rate = 1 if self.pools.interlocked else np.inf
        rates = np.where(rates > 0, np.maximum(rates, self._lowest_rate), idle_rate)
        swaps = stretch * self.swaps_per_edge * np.maximum(members, _LEAST_MEMBERS) * (members > 1)
        self.table["trials"] = np.ceil(swaps / rates)

    def _pilot(self) -> Array:
        """Return each pool's changes in a trial run."""
        edges = len(self.pools.edges)
        in_all = int(np.clip(3 * edges, *_PILOT_TRIALS))
        shares = self.table["members"] * in_all // max(edges, 1)
        self.table["trials"] = np.maximum(shares, _PILOT_TRIALS_OF_A_POOL)
        return self._run(self.pools.edges, self.table, 0, Control()).changes

    def _run(self, edges: Array, table: Array, seed: int, control: Control) -> Chain:
        pools = self.pools
        n = len(self.network.nodes)
        chain = make_chain(edges, table, pools.pool_of, n, pools.by_arc, self._exchanges, seed)
        slices = sum(table["trials"].tolist()) // _SLICE + 1
        rounds = max(ROUNDS, slices)
        for some in batches(rounds, rounds // slices):
            try_swaps(chain, some.start, some.stop, rounds)
            control.check()
        return chain

    def shuffle(self, edges: Array, seed: int, control: Control, times: int = 1) -> Array:
        """Return what becomes of some edges in a chain of the usual length, or so many times it."""
        table = self.table
        if times > 1:
            table = table.copy()
            table["trials"] *= times
        if self._groups:
            return shuffle_in_blocks(self.pools, edges, table, self._groups, seed, control)
        chain = self._run(edges, table, seed, control)
        if self._detours is None:
            return chain.edges
        return self._detours(chain.edges, int(chain.state[0]))

    @cached_property
    def is_stuck(self) -> bool:
        """Whether so few trials succeed that the graphs stay much like the original."""
        if self.acceptance >= self._lowest_rate or not self.pools.is_small:
            return self.acceptance < self._lowest_rate
        drawn = (self.shuffle(self.pools.edges, seed, Control()) for seed in range(_SMALL_PILOTS))
        return all(self.pools.in_place(edges).all() for edges in drawn)

    def stubs(self, edges: Array, seed: int) -> Stubs:
        """Return some edges as stubs, for swaps that must look at their neighbours."""
        reverse = self.network.palette.layout(2).reverse
        n = len(self.network.nodes)
        return make_stubs(edges, self.pools.links, reverse, self.table, n, seed)

    def draw(self, seed: int, control: Control) -> Draw:
        """Return one random graph."""
        return Draw(self.pools.network_of(self.shuffle(self.pools.edges, seed, control)))

    def fault(self, model: str, control: Control) -> str | None:
        """Return what is demonstrably wrong with the chain, if anything is."""
        if not len(self.pools.edges):
            return None
        if self.is_stuck:
            return (
                f"G can barely be rewired under {option('null_model', model)} "
                f"({self.acceptance:.1%} of swaps succeed), so the random graphs are nearly G "
                "itself and z-scores say nothing"
            )
        if (share := self._leftovers(control).max()) > NOTABLE_SHARE:
            return (
                f"the random graphs have not mixed: more swaps would move up to {share:.0%} of G's "
                "edges of some kind, so motifs look weaker than they are; try "
                f"{option('swaps_per_edge', max(3 * self.swaps_per_edge, ENOUGH_SWAPS))}"
            )
        return None

    def _leftovers(self, control: Control) -> Array:
        """Return the shares of edges that clearly stay in place only because the chain is short.

        Once a chain has mixed, running on brings back as many of G's edges as it removes.
        The shares are of each pool, and then of the whole graph.
        """
        pools = self.pools
        most_edges, most_runs = self._watched
        runs = min(math.ceil(most_edges / len(pools.edges)), most_runs)
        longer = math.ceil(min(self._further_swaps / self.swaps_per_edge, 1e6))
        sizes = pools.table["members"]
        removed, returned = np.zeros((2, len(pools.table)))
        for run in range(runs):
            edges = self.shuffle(pools.edges, 2 * run + 1, control)
            early = pools.in_place(edges)
            if (
                runs == 1
                and (
                    np.bincount(pools.pool_of[early], minlength=len(sizes)) <= NOTABLE_SHARE * sizes
                ).all()
            ):
                return np.zeros(len(sizes) + 1)  # No longer chain could remove enough.
            late = pools.in_place(self.shuffle(edges, 2 * run + 2, control, longer))
            removed += np.bincount(pools.pool_of, early & ~late)
            returned += np.bincount(pools.pool_of, late & ~early)
        removed, returned, members = (
            np.append(column, column.sum()) for column in (removed, returned, sizes)
        )
        noise = np.sqrt(2 * (removed + returned))  # Edges move in twos.
        shares = (removed - returned) / (runs * members)
        return np.where(removed - returned > _STANDARD_ERRORS * noise, shares, 0)

"""Random graphs from our compiled swaps: how long the chain runs, and running it."""

from functools import cached_property

import numpy as np

from nx_motifs.base.arrays import Array, batches
from nx_motifs.kernels.rewiring.stubs import Stubs, make_stubs
from nx_motifs.kernels.rewiring.swaps import Chain, make_chain, try_swaps
from nx_motifs.runtime.control import Control
from nx_motifs.significance.rewiring.blocks import groups_for, shuffle_in_blocks
from nx_motifs.significance.rewiring.detours import Detourer
from nx_motifs.significance.rewiring.maker import Draw, Maker
from nx_motifs.significance.rewiring.pools import Pools

_PILOT_TRIALS = 20_000, 1_000_000  # These bound the trials of the pilot run, over all pools.
_PILOT_TRIALS_OF_A_POOL = 1000
_SMALL_PILOTS = 20
_SLICE = 1_000_000  # trials between two looks for Ctrl-C
LOWEST_RATE = 0.005
_LEAST_MEMBERS = 16  # A smaller pool gets the swaps of one of this size.
_ROUNDS = 16  # Each pool gets so many turns, so that it meets the others in many places.
# Seeking exchanges slows every swap, so they must be this share of some pool's changes.
_USEFUL_EXCHANGES = 0.25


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
        self.acceptance = float(rates @ (members / max(members.sum(), 1)))
        # A pool that never moved may still be set free by the others.
        idle_rate = 1 if pools.interlocked else np.inf
        rates = np.where(rates > 0, np.maximum(rates, LOWEST_RATE), idle_rate)
        swaps = swaps_per_edge * np.maximum(members, _LEAST_MEMBERS) * (members > 1)
        self.table["trials"] = np.ceil(swaps / rates)
        needs_detours = pools.is_small and (pools.interlocked or pools.by_arc) and members.any()
        self._detours = Detourer(pools, swaps_per_edge) if needs_detours else None
        self._groups = 0 if self._exchanges else groups_for(pools)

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
        rounds = max(_ROUNDS, slices)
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
        if self.acceptance >= LOWEST_RATE or not self.pools.is_small:
            return self.acceptance < LOWEST_RATE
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

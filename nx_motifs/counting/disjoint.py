"""How many occurrences of each pattern share no node, found within a number of steps.

A harder search finds more of them, and so turns some "local" patterns into motifs. The effort is
therefore part of the result. It depends on the graph and the user's arguments alone: not on a
clock, on free memory, on the engine that counts, or on what an engine is predicted to cost. The
constants here are its own, and changing one changes a seed's verdicts. They keep the search a small
part of a run.
"""

from contextlib import suppress
from typing import NamedTuple

import numpy as np

from nx_motifs.base.arrays import Array, batches
from nx_motifs.core.codes import link_matrices, reordered
from nx_motifs.core.patterns import Patterns
from nx_motifs.counting.counts import By
from nx_motifs.counting.engines.counter import credit
from nx_motifs.counting.engines.interface import Prepared, Request
from nx_motifs.counting.engines.walk.listing import Caster
from nx_motifs.counting.engines.walk.workers import level_sizes
from nx_motifs.graphs.network import Network
from nx_motifs.kernels.disjoint import TASK, Sought, find_disjoint, make_packing
from nx_motifs.runtime.runner import InlineRunner, Runner
from nx_motifs.runtime.workers import Control

MOST_DISJOINT = 4
_STEPS_AT_ONCE = 30_000_000  # Ctrl-C waits for them.
# A pattern whose verdict hangs on the search gets at least so many steps in each turn.
_URGENT_STEPS = 10_000
_TURNS = 6
_STEPS_FOR_THREADS = 500_000
_LARGEST_BATCH = 4096
_FEW_PATTERNS = 250  # These are often all common, and then need no profile.
# Each random graph of a run earns the search some steps, for each of these things.
_AT_ALL = 250
_BY_EDGE = 1 / 6
_BY_PATTERN = 3
_BY_PREFIX = 1 / 8  # That is an occurrence of k - 1 nodes, of which twins make one.
_MOST_BY_STAR = 1 / 2  # Around hubs, counting grows far more slowly than the prefixes do.
_BY_SAMPLED_NANOSECOND = 1 / 400

# Beside fewer random graphs than this, a profile would add over a tenth to the time.
_LEAST_TO_PROFILE = 50
_FEW_PREFIXES = 2e6  # A profile of so few takes no time to speak of.
_STEPS_TO_PROFILE_A_PREFIX = 4
_CELLS = 1e8  # A profile that may fill more cells than these takes gigabytes.


def _matching_order(linked: Array) -> Array:
    """Return an order of nodes for each of some adjacency matrices.

    The next node is the one with most links to those before it: it has the fewest candidates.
    """
    count, k, _ = linked.shape
    each = np.arange(count)
    order = np.zeros((count, k), np.int64)
    urgency = linked.sum(axis=2)
    for position in range(k):
        order[:, position] = node = urgency.argmax(axis=1)
        urgency += k * linked[each, node]
        urgency[each, node] = -k * k
    return order


def _queries(patterns: Patterns) -> Sought:
    """Return the queries of some patterns. Of their symmetries, only those of twins are broken."""
    colors, links = link_matrices(patterns.layout, patterns.codes)
    colors, links = reordered(colors, links, _matching_order(links > 0))
    after = np.full(colors.shape, -1, np.int8)
    for v in range(patterns.k):
        for u in range(v):
            others = np.delete(np.arange(patterns.k), [u, v])
            alike = (colors[:, u] == colors[:, v]) & (links[:, u, v] == links[:, v, u])
            after[alike & (links[:, u, others] == links[:, v, others]).all(axis=1), v] = u
    degrees = np.count_nonzero(links, axis=2)
    return Sought(np.ascontiguousarray(links), colors, degrees.astype(np.int8), after)


class _Search:
    """A task for each of some patterns, and where each one's search last ended."""

    def __init__(self, graph: Prepared, patterns: Patterns, goals: Array) -> None:
        self._graph = graph
        self._patterns = patterns
        self._queries = _queries(patterns)
        self._members = np.arange(graph.n_nodes, dtype=np.uint32)
        self.tasks = np.zeros(len(patterns), TASK)
        self.tasks["found"] = 1
        self.tasks["goal"] = goals
        self.tasks["end"] = graph.n_nodes
        self.last = np.zeros((len(patterns), MOST_DISJOINT, patterns.k), np.uint32)

    @property
    def is_open(self) -> Array:
        """Whether each task may still find more."""
        return self.tasks["found"] < self.tasks["goal"]

    def _do(self, rows: Array, control: Control) -> tuple[Array, Array]:
        control.check()
        graph, _ = self._graph.rows()
        tasks = self.tasks[rows]
        last = self.last[rows]
        if tasks["end"].max() > len(self._members) or tasks["goal"].max() > MOST_DISJOINT:
            raise RuntimeError(  # The kernel checks no index.
                "the search for disjoint occurrences got arrays that do not fit together; "
                "upgrade scipy, which makes them"
            )
        room = make_packing(graph, self._patterns.k, MOST_DISJOINT)
        queries = Sought(*(part[rows] for part in self._queries))
        find_disjoint(graph, queries, self._members, tasks, room, last)
        return tasks, last

    def go_on(self, chosen: Array | bool, steps: float, runner: Runner, least: int = 1) -> None:
        """Share some steps evenly among the chosen tasks that are still open."""
        rows = np.flatnonzero(chosen & self.is_open)
        if not len(rows):
            return
        self.tasks["steps"][rows] = each = int(np.clip(steps / len(rows), least, _STEPS_AT_ONCE))
        if each * len(rows) < _STEPS_FOR_THREADS:
            runner = InlineRunner(runner)
        size = min(_STEPS_AT_ONCE // each, _LARGEST_BATCH, len(rows) // runner.workers + 1)
        parts = [rows[batch] for batch in batches(len(rows), size)]
        results = runner.map(_Search._do, self, parts, local=True)
        for part, (done, last) in zip(parts, results, strict=True):
            done["goal"] = np.where(done["steps"] > 0, done["found"], done["goal"])
            self.tasks[part] = done
            self.last[part] = last

    def narrow(self, counts: Array, runner: Runner) -> None:
        """Keep each task to the nodes that a profile credits with its pattern."""
        from scipy.sparse import coo_array

        k = self._patterns.k
        credits = credit(self._graph, Request(k, By.NODE), runner)
        rows, columns, amounts = credits.triples()
        shape = len(credits.patterns), len(credits.copies)
        by_row = coo_array((amounts.astype(float), (columns, rows)), shape).tocsr()
        by_row.data /= credits.copies[by_row.indices]
        by_node = by_row[credits.patterns.positions(self._patterns)][
            :, credits.row_of[self._graph.rows()[1].argsort()]
        ]
        by_node.eliminate_zeros()
        by_node.sort_indices()
        tasks = self.tasks
        tasks["begin"], tasks["end"] = by_node.indptr[:-1], by_node.indptr[1:]
        # Of the occurrences that hold the busiest node, only one can be taken.
        without_busiest = counts - by_node.max(axis=1).toarray().ravel()
        bound = np.minimum(np.diff(by_node.indptr) // k, np.round(without_busiest) + 1)
        tasks["goal"] = np.minimum(tasks["goal"], bound)
        self._members = by_node.indices.astype(np.uint32)


class DisjointSearch:
    """The search for up to `MOST_DISJOINT` occurrences of each pattern that share no node.

    A profile of many patterns is taken at once, so that the call fails early if that does not fit
    in memory. To do without it then would make verdicts depend on the memory that is free.

    Parameters
    ----------
    counts : array
        The patterns' counts in the network. Unless they are `exact`, only their zeros are used.
    steps : float
        For the search of all patterns. The deeper one takes up to twice as many.
    may_profile : bool
        Whether there is time for a profile, which takes that of a few censuses and makes the search
        some ten times as effective.
    """

    def __init__(
        self,
        network: Network,
        patterns: Patterns,
        counts: Array,
        steps: float,
        runner: Runner,
        *,
        exact: bool,
        may_profile: bool,
    ) -> None:
        self._graph = graph = Prepared(network)
        self._occurs, self._steps = counts > 0, steps
        self._rows = rows = np.flatnonzero(counts > (1 if exact else 0))
        n = graph.n_nodes
        goals = np.minimum(counts[rows] if exact else n, min(MOST_DISJOINT, n // patterns.k))
        self._search = _Search(graph, patterns.take(rows), goals)
        self._to_profile = counts[rows] if exact and may_profile else None
        if len(rows) > _FEW_PATTERNS:
            self._profile(runner)

    def _profile(self, runner: Runner) -> None:
        if self._to_profile is not None and self._search.is_open.any():
            with suppress(OverflowError):
                self._search.narrow(self._to_profile, runner.quiet())
        self._to_profile = None

    def run(self, urgent: Array, runner: Runner) -> None:
        """Search for all patterns, and then deeper for those whose verdicts hang on it."""
        search, tasks = self._search, self._search.tasks
        if self._to_profile is not None:
            search.go_on(True, self._steps / 2, runner)
            self._profile(runner)
        search.go_on(True, self._steps, runner)
        # Backtracking is slow to revise its first copy, so these begin at several places.
        for turn in range(_TURNS):
            tasks["turn"] = (tasks["end"] - tasks["begin"]) * turn // _TURNS
            search.go_on(urgent[self._rows], self._steps / 3, runner, _URGENT_STEPS)

    def found(self) -> Array:
        """Return how many were found of each pattern."""
        found = self._occurs.astype(np.int8)
        found[self._rows] = self._search.tasks["found"]
        return found

    def occurrences(self, rows: Array) -> Array:
        """Return nodes by pattern, occurrence and role, for patterns of which all were found."""
        last = self._search.last[self._rows.searchsorted(rows)]
        found, k = self._graph.rows()[1].argsort()[last].astype(np.uint32), last.shape[2]
        return Caster(self._graph.network, k).cast(found.reshape(-1, k)).nodes.reshape(found.shape)


class Effort(NamedTuple):
    """The steps of the search, and whether a profile may first tell it where to look."""

    steps: float
    may_profile: bool


def search_effort(
    network: Network,
    rows: Patterns,
    counts: Array,
    n_random: int,
    sample_cost: float | None,
    control: Control,
) -> Effort:
    """Return the effort for a run of so many random graphs, each sampled at some cost or not."""
    k = rows.k
    earned = _AT_ALL + _BY_EDGE * len(network.edges.links) + _BY_PATTERN * len(rows)
    earned += _BY_SAMPLED_NANOSECOND * (sample_cost or 0)
    may_profile = sample_cost is None and n_random >= _LEAST_TO_PROFILE
    may_profile &= bool(np.minimum(k * counts.astype(float), len(network.nodes)).sum() <= _CELLS)
    if sample_cost is None and k > 4:
        graph = Prepared(network)
        prefixes = level_sizes(graph.rows(merged=True)[0], rows.layout, control)[k - 1]
        earned += min(_BY_PREFIX * prefixes, _MOST_BY_STAR * graph.stars(k - 3))
        if rows.palette.typed:  # Only there can a profile take far longer than a few censuses.
            affordable = n_random * earned / _STEPS_TO_PROFILE_A_PREFIX
            may_profile &= bool(prefixes <= max(affordable, _FEW_PREFIXES))
    return Effort(n_random * earned, may_profile)

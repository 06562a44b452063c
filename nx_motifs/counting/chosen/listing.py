"""The occurrences of one pattern, batch by batch."""

from collections.abc import Generator, Iterable, Iterator

import numpy as np

from nx_motifs.base.arrays import Array
from nx_motifs.core.network import Network
from nx_motifs.core.queries.query import Pattern, template_of
from nx_motifs.counting.chosen.planning import SearchPlan, plan_search
from nx_motifs.counting.chosen.routes import Start, start_of
from nx_motifs.counting.chosen.searching import NO_OUTPUTS
from nx_motifs.counting.engines.prepared import Prepared
from nx_motifs.kernels.chosen.search import Searcher, search
from nx_motifs.runtime.control import Control
from nx_motifs.runtime.runner import Runner

_SEARCHERS = 16  # Fixed, so that the order of the occurrences does not depend on n_jobs.
_FIRST_BATCH = 1 << 10
_LARGEST_BATCH = 1 << 14


def _next_batch(shared: tuple[Start, int], searcher: Searcher, control: Control) -> Array:
    start, capacity = shared
    out = np.empty((capacity, len(searcher.nodes)), np.uint32)
    found = search(start.graph, start.route, searcher, NO_OUTPUTS._replace(matches=out))
    control.spend(float(searcher.state["steps"][0]))
    control.check()
    return out[:found]


def _rounds(start: Start, runner: Runner) -> Iterator[Array]:
    """Yield matches, from rounds in which every searcher fills one batch."""
    searchers = [start.searcher(0, _SEARCHERS, part) for part in range(_SEARCHERS)]
    capacity = _FIRST_BATCH
    # The first round runs inline: it is often the last, and its first batch is awaited.
    batches: Iterable[Array] = (_next_batch((start, capacity), one, runner) for one in searchers)
    while searchers:
        yield from batches
        unfinished = [searcher for searcher in searchers if searcher.state["depth"][0] >= 0]
        runner.advance(len(searchers) - len(unfinished))
        searchers = unfinished
        capacity = min(4 * capacity, _LARGEST_BATCH)
        batches = list(runner.map(_next_batch, (start, capacity), searchers, local=True))


def plan_listing(
    graph: Prepared, pattern: Pattern, control: Control, induced: bool = True
) -> SearchPlan:
    """Return a plan that meets each occurrence once."""
    return plan_search(template_of(pattern, induced), graph, frozenset(range(pattern.k)), control)


def instance_batches(
    network: Network, pattern: Pattern, runner: Runner, induced: bool = True
) -> Generator[Array, None, None]:
    """Yield rows of node numbers by role. A batch may be empty, and comes within moments."""
    graph = Prepared(network)
    with runner:
        runner.notice.offer(
            "take a smaller pattern", "count with a census or a profile, if that will do"
        )
        original = graph.rows()[1].argsort().astype(np.int32)
        plan = plan_listing(graph, pattern, runner, induced)
        runner.begin(pattern.name, _SEARCHERS * len(plan.ways), lambda: plan.steps)
        for way in plan.ways:
            levels = np.argsort(way.core)
            for batch in _rounds(start_of(way, graph), runner):
                yield original[batch[:, levels]]

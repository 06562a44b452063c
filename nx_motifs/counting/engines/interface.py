"""What every exact engine offers, and is given. All give the same results, at different costs."""

from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from typing import Any, ClassVar, NamedTuple, TypeVar

import numpy as np

from nx_motifs.base.arrays import Array
from nx_motifs.core.patterns import Patterns
from nx_motifs.counting.counts import By, Credits, Totals
from nx_motifs.graphs.network import Network
from nx_motifs.kernels.graph import Graph, build_graph, degrees, graphs_of_nodes, with_twins_merged
from nx_motifs.runtime.memory import Budget
from nx_motifs.runtime.runner import Runner
from nx_motifs.runtime.workers import Control, Job, Worker

Kept = TypeVar("Kept")
A_UNIONS_EDGES = 40_000  # So many edges make up for the fixed cost of a call.
_ARCS_PER_PART = 20_000
_MOST_PARTS = 32


class Prepared:
    """A network. In a *union*, graphs of some `sizes`, in nodes, lie side by side."""

    def __init__(self, network: Network, sizes: Array | None = None) -> None:
        self.network = network
        self.palette = network.palette
        self.sizes = sizes
        self.n_nodes = len(network.nodes)
        self.n_edges = len(network.edges.links)
        wiring = network.wiring
        self.wiring = wiring if wiring and wiring.is_of(network.edges) else None
        self.kept: dict[Hashable, Any] = {}

    def once(self, key: Hashable, compute: Callable[[], Kept]) -> Kept:
        """Return what is kept under a key, and compute it if nothing is.

        `functools.cached_property` would make the threads of Python 3.11 wait for each other.
        """
        if key not in self.kept:
            self.kept[key] = compute()
        return self.kept[key]

    def stars(self, rays: int) -> float:
        """Return the homomorphisms of a star. No other pattern of its size has more."""
        keeper = self.wiring or self
        return keeper.once(rays, lambda: float((degrees(self.rows()[0]) ** float(rays)).sum()))

    def has_more_stars(self, rays: int, most: float) -> bool:
        """Tell whether `stars` passes a limit, which a small graph's size alone rules out."""
        return 2 * self.n_edges * self.n_nodes ** (rays - 1) > most and self.stars(rays) > most

    def shorter_rows(self) -> float:
        """Return the sum over the edges of the smaller degree of their ends."""

        def add_up() -> float:
            degree = self.network.degrees().astype(np.uint32)
            return float(np.minimum(*(degree.take(ends) for ends in self.network.edges[:2])).sum())

        return self.once("shorter rows", add_up)

    def rows(self, merged: bool = False) -> tuple[Graph, Array]:
        """Return the graph as kernels see it, with twins `merged` or not, and the nodes' rows."""
        if merged:
            return self.once("merged", lambda: with_twins_merged(*self.rows()))
        reverse = self.palette.layout(2).reverse
        return self.once("rows", lambda: build_graph(self.network.edges, reverse))

    def components(self, merged: bool = False) -> Array:
        """Return, for each of the `rows` of a union, the graph that it belongs to."""
        assert self.sizes is not None
        graph, number = self.rows(merged)
        return graphs_of_nodes(self.sizes, number, len(graph.colors))

    @property
    def n_graphs(self) -> int:
        """The number of graphs that lie side by side."""
        return 1 if self.sizes is None else len(self.sizes)


class Request(NamedTuple):
    """What is wanted."""

    k: int
    by: By = By.GRAPH
    orbits: bool = False
    pattern: Patterns | None = None  # By pair, only this one is counted.
    many: bool = False  # whether one thread will count graph after graph
    chosen: tuple[Any, ...] = ()  # If there are any, only these patterns or queries are counted.

    @property
    def width(self) -> int:
        """The number of columns that `Credits` has for each pattern."""
        return self.k**self.by.roots if self.orbits else 1


class Run(NamedTuple):
    """The workers and the memory of one attempt."""

    runner: Runner
    budget: Budget

    def afresh(self) -> "Run":
        """Return the run with its whole budget, for a step after which all its tables are freed."""
        return Run(self.runner, self.budget.unused())

    def n_parts(self, worth: float, most_per_worker: int) -> int:
        """Return into how many parts to cut a job that is `worth` so many."""
        return int(min(worth, most_per_worker * self.runner.workers)) if worth else 1

    def share(
        self,
        start: Callable[[], Worker],
        parts: int,
        merge: Callable[[Any], None],
        *,
        held: int = 0,
        local: bool = False,
    ) -> None:
        """Spread parts over workers that each hold so many bytes, and merge their results."""
        self.runner.share(Job(start, parts, self.budget, held), merge, local=local)


class Unfit(Exception):
    """An engine has found on its way that it cannot do a job, which another may."""


class Engine:
    """One way to count. An instance serves one thread, and may keep tables from graph to graph."""

    # Whether it walks the graph. A walk's own pace forecasts a long job, and else the cost does.
    is_a_walk: ClassVar[bool] = False

    def __init__(self, request: Request) -> None:
        self.request = request

    def refuses(self, graph: Prepared) -> str | None:
        """Return why it cannot serve the request for a graph, if it cannot."""
        raise NotImplementedError

    def costs(self, graph: Prepared, control: Control) -> Iterator[float]:
        """Yield ever closer predictions, in nanoseconds on one core, none below the one before.

        The first is asked of any graph, and must take no time. Each further one is asked only while
        no other engine is cheaper, and must take far less time than it predicts.
        """
        raise NotImplementedError

    def company(self, graph: Prepared) -> int:
        """Return how many edges, of further graphs like one, it would rather count together."""
        return 0

    def totals(self, graphs: Sequence[Prepared], run: Run) -> list[Totals]:
        """Count one or more graphs of one palette, in order."""
        raise NotImplementedError

    def credits(self, graph: Prepared, run: Run) -> Credits:
        """Count by whatever else the request names."""
        raise NotImplementedError


class Sweep(Worker):
    """A kernel with one thread's arguments. It fills the `result`, if that is not shared."""

    def __init__(self, kernel: Any, graph: Graph, *arguments: Any, result: Any = None) -> None:
        self._kernel = kernel
        self._graph = graph
        self._arguments = arguments
        self._result = result

    def collect(self) -> Iterable[Any]:
        """Give what must be handed over whenever the kernel pauses."""
        return ()

    def do(self, part: int, parts: int, control: Control) -> Iterator[Any]:
        """Visit every `parts`-th node."""
        cursor = np.array([part])
        while cursor[0] < len(self._graph.colors):
            self._kernel(self._graph, *self._arguments, cursor, parts)
            yield from self.collect()
            control.check()

    def finish(self, control: Control) -> Iterable[Any]:
        """Give the result."""
        return () if self._result is None else [self._result]


def sweep(
    label: str,
    start: Callable[[], Sweep],
    parts: int,
    run: Run,
    *,
    held: int = 0,
    local: bool = True,
) -> list[Any]:
    """Share a pass among workers, and return their results.

    Most stay `local`, since their arrays take longer to send than the pass takes.
    """
    results: list[Any] = []
    run.runner.begin(label, parts)
    run.share(start, parts, results.append, held=held, local=local)
    return results


def parts_by_arcs(graph: Graph, weight: int = 1) -> int:
    """Return the parts of a quick pass, or of one that is so many times as slow."""
    return min(max(1, weight * len(graph.targets) // _ARCS_PER_PART), _MOST_PARTS)

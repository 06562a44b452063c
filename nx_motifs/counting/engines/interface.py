"""What every exact engine offers. All give the same results, and differ in what they cost."""

from collections.abc import Callable, Iterator, Sequence
from typing import Any, ClassVar, NamedTuple

from nx_motifs.core.patterns import Patterns
from nx_motifs.counting.engines.prepared import Prepared
from nx_motifs.counting.findings import By, Credits, Totals
from nx_motifs.runtime.control import Control
from nx_motifs.runtime.jobs import Job, Worker
from nx_motifs.runtime.memory import Budget
from nx_motifs.runtime.runner import Runner

A_UNIONS_EDGES = 40_000  # So many edges make up for the fixed cost of a call.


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

"""Making many random graphs in batches, and joining what is measured in them."""

import threading
from collections.abc import Callable, Iterable
from typing import Any, Generic, Protocol, Self, TypeVar

from nx_motifs.core.checks import warn
from nx_motifs.core.codes import batches
from nx_motifs.runtime.control import Control
from nx_motifs.runtime.runner import InlineRunner, Runner
from nx_motifs.significance.rewiring.maker import Draw, Maker, graph_seeds

_BATCHES = 24
_LARGEST_BATCH = 64
Draws = Iterable[tuple[int, Draw]]  # each after its seed


class Joinable(Protocol):
    """What is kept of some random graphs."""

    def join(self, other: Self) -> Self:
        """Return what is kept of both sets of graphs."""


Tally = TypeVar("Tally", bound=Joinable)
Kept = TypeVar("Kept")


class Ensemble(Generic[Tally]):
    """The random graphs of one call. A subclass says what is measured in them."""

    most_at_once = _LARGEST_BATCH  # A subclass lowers it if it holds much for each graph.

    def __init__(self, maker: Maker, seed: int, runner: Runner) -> None:
        self.maker = maker
        self.seed = seed
        self.sharers = 1 if runner.remote else runner.workers  # of this process's memory
        self._threads = threading.local()

    def __getstate__(self) -> dict[str, Any]:
        return {**self.__dict__, "_threads": None}

    def __setstate__(self, state: dict[str, Any]) -> None:
        self.__dict__ = {**state, "_threads": threading.local()}

    def _of_thread(self, make: Callable[[], Kept]) -> Kept:
        """Return this thread's counter, which keeps its caches from graph to graph."""
        if not hasattr(self._threads, "counter"):
            self._threads.counter = make()
        return self._threads.counter

    def _tally(self, draws: Draws, runner: Runner) -> Tally:
        """Measure one batch of graphs, which are made as they are asked for."""
        raise NotImplementedError

    def measure(self, numbers: slice, control: Control) -> tuple[Tally, list[float]]:
        """Make and measure one batch of graphs. Return their tally, and their `Draw.miss`es."""
        misses = []

        def make(seed: int) -> tuple[int, Draw]:
            drawn = self.maker.draw(seed, control)
            control.spend(1)
            if drawn.miss:
                misses.append(drawn.miss)
            return seed, drawn

        draws = map(make, graph_seeds(self.seed, numbers))
        return self._tally(draws, InlineRunner(control)), misses

    def batch_size(self, n: int, runner: Runner) -> int:
        """Return how many of `n` graphs make a batch. That must not depend on `n_jobs`."""
        even = n if isinstance(runner, InlineRunner) else n // _BATCHES
        return max(1, min(even, _LARGEST_BATCH, self.most_at_once))

    def run(self, n: int, runner: Runner, *, is_light: bool = False) -> tuple[Tally, list[float]]:
        """Measure `n` random graphs, whose batches are joined in order.

        A run `is_light` if counting takes next to no time: beside a maker that holds the GIL,
        threads would then only slow it.
        """
        if not runner.remote and (self.maker.is_serial or (self.maker.holds_gil and is_light)):
            runner.alone()
        parts = list(batches(n, self.batch_size(n, runner)))
        runner.begin("random graphs", n, lambda: n)
        total = None
        misses: list[float] = []
        for part, (tally, missed) in zip(
            parts, runner.map(Ensemble.measure, self, parts), strict=True
        ):
            total = tally if total is None else total.join(tally)
            if missed and not misses:  # At once: such a run is slow, and may not be wanted.
                warn(self.maker.miss_report(missed, part.stop))
            misses += missed
            runner.advance(part.stop - part.start)
        assert total is not None
        return total, misses

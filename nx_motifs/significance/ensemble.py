"""Making many random graphs in batches, and keeping the moments of what is measured in them."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import partial
from typing import Any, Generic, NamedTuple, Protocol, Self, TypeVar

import numpy as np

from nx_motifs.base.arrays import Array
from nx_motifs.base.checks import warn
from nx_motifs.counting.engines.interface import Prepared
from nx_motifs.counting.sampling.prices import price_by_formulas
from nx_motifs.runtime.memory import Budget
from nx_motifs.runtime.runner import InlineRunner, Runner
from nx_motifs.runtime.workers import Control
from nx_motifs.significance.checkpoints import Arrays, Checkpoint
from nx_motifs.significance.fdr import Scale, n_pooled
from nx_motifs.significance.null_models.maker import Draw, Maker, graph_seeds

_BATCHES = 24
_LARGEST_BATCH = 64
# These set the batches of a large graph, and so the last digits of a seed's results.
_NS_PER_BATCH, _NS_PER_EDGE, _NS_PER_SET, _MARGIN = 2e10, 1000, 10, 3
_TOTAL, _FIRST_HALF = "total.", "first_half."  # A checkpoint's entries begin so.
Draws = Iterable[tuple[int, Draw]]  # each after its seed


class Moments(NamedTuple):
    """The mean, the spread and the tails of each value, over `n` graphs."""

    n: int
    mean: Array
    squares: Array  # of the distances from the mean
    least: Array
    most: Array
    above: Array  # how many were at least the observed value
    below: Array  # and at most

    @classmethod
    def of(cls, values: Array, for_above: Array | float, for_below: Array | float) -> "Moments":
        """Take values by graph, and the observed ones that they must reach in each tail."""
        mean = values.mean(axis=0)
        return cls(
            n=len(values),
            mean=mean,
            squares=((values - mean) ** 2).sum(axis=0),
            least=values.min(axis=0),
            most=values.max(axis=0),
            above=(values >= for_above).sum(axis=0),
            below=(values <= for_below).sum(axis=0),
        )

    def join(self, other: "Moments") -> "Moments":
        """Return the moments of both sets, by the update of Chan, Golub and LeVeque."""
        n, gap = self.n + other.n, other.mean - self.mean
        return Moments(
            n,
            self.mean + gap * (other.n / n),
            self.squares + other.squares + gap**2 * (self.n * other.n / n),
            np.minimum(self.least, other.least),
            np.maximum(self.most, other.most),
            self.above + other.above,
            self.below + other.below,
        )

    @classmethod
    def from_arrays(cls, arrays: Arrays) -> "Moments":
        """Take back the fields that a checkpoint has kept."""
        return cls(int(arrays["n"]), *(arrays[name] for name in cls._fields[1:]))

    def scale(self, unit: Any) -> Scale:
        """Return the scale that these graphs set, for values that come in some `unit`."""
        return Scale.of(self.mean, self.squares / self.n, self.n, unit)

    def columns(self) -> dict[str, Array]:
        """Return the mean, the standard deviation and the hits in each tail."""
        steady = self.least == self.most  # Rounding must not give those a spread.
        return {
            "mean": np.where(steady, self.least, self.mean),
            "std": np.where(steady, 0, np.sqrt(self.squares / (self.n - 1))),
            "above": self.above,
            "below": self.below,
        }


class Joinable(Protocol):
    """What is kept of some random graphs."""

    def join(self, other: Self) -> Self:
        """Return what is kept of both sets of graphs."""


Tally = TypeVar("Tally", bound=Joinable)


@dataclass
class _Progress(Generic[Tally]):
    """How far a run has come."""

    done: int = 0
    total: Tally | None = None
    misses: list[float] = field(default_factory=list)
    first_half: Arrays = field(default_factory=dict)  # Its tally is kept only for a checkpoint.


def _section(arrays: Arrays, prefix: str) -> Arrays:
    return {
        name.removeprefix(prefix): one for name, one in arrays.items() if name.startswith(prefix)
    }


def _measure_from(shared: tuple["Ensemble[Any]", range], first: int, control: Control) -> Any:
    ensemble, firsts = shared
    return ensemble.measure(slice(first, min(first + firsts.step, firsts.stop)), control)


class Ensemble(Generic[Tally]):
    """The random graphs of one call. A subclass says what is measured in them.

    Half of the memory is for counting, and half for the tallies.
    """

    most_at_once = _LARGEST_BATCH  # A subclass lowers it if it holds much for each graph.
    for_q = True  # whether the run has the two halves that q needs

    def __init__(self, maker: Maker, seed: int, runner: Runner) -> None:
        self.maker = maker
        self.seed = seed
        self.sharers = 1 if runner.remote else runner.workers  # of this process's memory
        self._half_memory = runner.max_memory and math.ceil(runner.max_memory / 2)
        self._idle_counters: list[Any] = []

    def __getstate__(self) -> dict[str, Any]:
        return {**self.__dict__, "_idle_counters": []}

    def _has_room(self, size: int) -> bool:
        """Tell whether each thread may hold a tally of so many bytes."""
        return Budget(self._half_memory, self.sharers).allows(size)

    def _check_room(self, tally: Tally) -> None:
        """Raise a MemoryError if a tally has grown too large."""

    def _new_counter(self) -> Any:
        """Return what counts for one thread at a time, and keeps its caches between graphs."""
        return None

    def _tally(self, draws: Draws, counter: Any, runner: Runner) -> Tally:
        """Measure one batch of graphs, which are made as they are asked for."""
        raise NotImplementedError

    def _set_scale(self, first_half: Tally) -> None:
        """Fix the scale of `fdr.py`. Each later tally then has the pool of its graphs."""
        raise NotImplementedError

    def _packed(self, tally: Tally) -> Arrays:
        """Return a tally as a checkpoint keeps it."""
        raise NotImplementedError

    def _unpacked(self, arrays: Arrays) -> Tally:
        """Return the tally that was packed."""
        raise NotImplementedError

    def _stored(self, progress: _Progress[Tally]) -> Arrays:
        total = {} if progress.total is None else self._packed(progress.total)
        return {
            "done": np.array(progress.done),
            "misses": np.array(progress.misses),
            **{_TOTAL + name: one for name, one in total.items()},
            **{_FIRST_HALF + name: one for name, one in progress.first_half.items()},
        }

    def _resumed(self, saved: Arrays) -> _Progress[Tally]:
        if not (total := _section(saved, _TOTAL)):
            return _Progress()
        if first_half := _section(saved, _FIRST_HALF):
            self._set_scale(self._unpacked(first_half))
        misses = saved["misses"].tolist()
        return _Progress(int(saved["done"]), self._unpacked(total), misses, first_half)

    def keep_batches_short(self, occurrences: float, k: int | None = None) -> None:
        """Lower `most_at_once` for a graph that may be slow, since a checkpoint has whole batches.

        `k` is that of a whole census. The bound is rough: it must depend on no clock or engine.
        """
        network = self.maker.network
        degrees = network.degrees().astype(float)
        counting = _NS_PER_SET * (occurrences + degrees @ degrees)
        if k and counting * _LARGEST_BATCH > _NS_PER_BATCH:
            counting = min(counting, _MARGIN * price_by_formulas(Prepared(network), k))
        at_most = _NS_PER_EDGE * len(network.edges.links) + counting
        self.most_at_once = min(self.most_at_once, int(_NS_PER_BATCH / (at_most + 1)))

    def measure(self, numbers: slice, control: Control) -> tuple[Tally, list[float]]:
        """Make and measure one batch of graphs. Return their tally, and their `Draw.miss`es."""
        misses = []

        def make(seed: int) -> tuple[int, Draw]:
            drawn = self.maker.draw(seed, control)
            control.spend(1)
            if drawn.miss:
                misses.append(drawn.miss)
            return seed, drawn

        try:
            counter = self._idle_counters.pop()
        except IndexError:
            counter = self._new_counter()
        draws = map(make, graph_seeds(self.seed, numbers))
        tally = self._tally(draws, counter, InlineRunner(control, max_memory=self._half_memory))
        self._idle_counters.append(counter)
        return tally, misses

    def batch_size(self, n: int, runner: Runner) -> int:
        """Return how many of `n` graphs make a batch. That must not depend on `n_jobs`."""
        even = n if isinstance(runner, InlineRunner) else math.ceil(n / _BATCHES)
        return max(1, min(even, _LARGEST_BATCH, self.most_at_once))

    def run(
        self,
        n: int,
        runner: Runner,
        checkpoint: Checkpoint | None = None,
        *,
        is_light: bool = False,
    ) -> tuple[Tally, list[float]]:
        """Measure `n` random graphs, whose batches are joined in order.

        A run `is_light` if counting takes next to no time: beside a maker that holds the GIL,
        threads would then only slow it.
        """
        if not runner.remote and (self.maker.is_serial or (self.maker.holds_gil and is_light)):
            runner.alone()
        checkpoint = checkpoint or Checkpoint()
        progress = self._resumed(checkpoint.saved)
        if progress.misses:
            self._report(progress)
        left = n - progress.done
        runner.begin("random graphs", left, lambda: left)
        size, middle = self.batch_size(n, runner), n - n_pooled(n) if self.for_q else n
        with checkpoint.keeping(partial(self._stored, progress)):
            self._go_on(progress, middle, size, runner, checkpoint)
            assert progress.total is not None
            if self.for_q and not progress.first_half:
                with checkpoint.step():
                    self._set_scale(progress.total)
                    progress.first_half = self._packed(progress.total) if checkpoint.path else {}
            self._go_on(progress, n, size, runner, checkpoint)
        self._idle_counters.clear()
        return progress.total, progress.misses

    def _go_on(
        self,
        progress: _Progress[Tally],
        end: int,
        size: int,
        runner: Runner,
        checkpoint: Checkpoint,
    ) -> None:
        """Measure the graphs up to number `end`, in batches of some size."""
        firsts = range(progress.done, end, size)
        for tally, missed in runner.map(_measure_from, (self, firsts), firsts):
            n_graphs = min(size, end - progress.done)
            with checkpoint.step():
                progress.total = tally if progress.total is None else progress.total.join(tally)
                progress.misses += missed
                progress.done += n_graphs
            self._check_room(progress.total)
            if missed and len(missed) == len(progress.misses):
                self._report(progress)
            runner.advance(n_graphs)

    def _report(self, progress: _Progress[Tally]) -> None:
        """Tell of the first misses at once: such a run is slow, and may not be wanted."""
        warn(self.maker.miss_report(progress.misses, progress.done))

"""A list of graphs as the transformers take it: checked, and worked on in unions."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import chain
from typing import Any, NamedTuple, TypeVar

import numpy as np

from nx_motifs.core.checks import warn
from nx_motifs.core.graph_kinds import is_graph, node_count
from nx_motifs.core.graph_lists import (
    blamed_on,
    common_direction,
    graphs_in,
    is_batch,
    is_collection,
)
from nx_motifs.core.matrices import is_matrix
from nx_motifs.core.queries.marks import Reading
from nx_motifs.core.queries.query import Pattern
from nx_motifs.counting.engines.many import runs
from nx_motifs.runtime.control import Control
from nx_motifs.runtime.runner import InlineRunner, Runner

Result = TypeVar("Result")


class Collection(NamedTuple):
    """Some of the user's graphs, and how they are to be read."""

    graphs: list[Any]
    directed: bool
    colors: tuple[Any, Any]
    first: int = 0  # the position of the first in the user's list
    share: float = 1  # that these graphs take of the time that the user waits, about
    sizes: Sequence[int] = ()  # of the patterns to count
    chosen: Sequence[Pattern] | None = None  # in their place

    def part(self, some: slice) -> "Collection":
        """Return a run of the graphs."""
        return self._replace(graphs=self.graphs[some], first=self.first + some.start)

    def read(self, needs_arcs: bool = True) -> Reading:
        """Read the graphs side by side."""
        needs_arcs = needs_arcs or self.chosen is not None
        return Reading(self.graphs, self.colors, self.chosen or (), self.directed, needs_arcs)


def _is_one_graph(X: Any) -> bool:
    """Tell one graph from many, which may be an array of objects or a stack of matrices."""
    if is_matrix(X):
        return X.ndim == 2 and X.shape[1] != 1
    return is_graph(X) and not is_batch(X)


def as_collection(X: Any, colors: tuple[Any, Any], fitted: bool | None = None) -> Collection:
    """Take the graphs of a list, a Series, an array, a table of one column or a data set.

    `fitted` is the direction that `fit` saw. If there is none yet, `X` must not be empty.
    """
    if _is_one_graph(X) or not is_collection(X):
        raise TypeError(
            f"X must be a list of graphs, not one {type(X).__name__}; pass [G] for one graph"
        )
    graphs = graphs_in(np.asarray(X)[:, 0] if getattr(X, "shape", ())[1:] == (1,) else X)
    if graphs and is_batch(graphs[0]):
        warn("X holds batches, and each counts as one graph; pass a loader's dataset in its place")
    if fitted is None and not graphs:
        raise ValueError("X is empty; fit needs at least one graph")
    directed = common_direction(graphs, "X", range(len(graphs)), fitted)
    return Collection(graphs, directed, colors)


def _work_on(
    work: Callable[[Collection, Runner], Result], collection: Collection, control: Control
) -> list[Result]:
    """Work on some graphs as one batch or, if that fails, on each half of them.

    Together they may pass a limit, on colours or counts, that none does alone.
    """
    size = len(collection.graphs)
    if size == 1:
        with blamed_on("X", collection.first):
            return [work(collection, InlineRunner(control, collection.share))]
    try:
        return [work(collection, InlineRunner(control, collection.share))]
    except (ValueError, TypeError, OverflowError, MemoryError):
        halves = slice(0, size // 2), slice(size // 2, size)
    return [result for half in halves for result in _work_on(work, collection.part(half), control)]


def in_parts(
    work: Callable[[Any, Collection, Control], Result],
    shared: Any,
    collection: Collection,
    cut: Callable[[list[int]], Iterable[slice]],
    runner: Runner,
) -> Iterator[Result]:
    """Yield in order the results of some work on each run of graphs, which are `cut` by size.

    The first runs forecast the rest by their nodes, and so does a long one while it lasts.
    """
    sizes = list(map(node_count, collection.graphs))
    cuts = list(cut(sizes))
    in_all = sum(sizes) + len(sizes)
    shares = [(sum(sizes[run]) + run.stop - run.start) / in_all for run in cuts]
    parts = [
        collection.part(run)._replace(share=min(share * runner.workers, 1))
        for run, share in zip(cuts, shares, strict=True)
    ]
    runner.begin("graphs", len(parts), lambda: 1)
    for share, result in zip(shares, runner.map_in_stage(work, shared, parts), strict=True):
        runner.spend(share)
        yield result


def in_batches(
    work: Callable[[Collection, Runner], Result], collection: Collection, runner: Runner
) -> Iterator[Result]:
    """Yield the results of some work on each batch, in order."""
    return chain.from_iterable(in_parts(_work_on, work, collection, runs, runner))

"""What the transformers share: their base class, and a list of graphs as they take it."""

import inspect
import numbers
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import chain
from typing import Any, NamedTuple, TypeVar

import numpy as np
from joblib import effective_n_jobs
from sklearn.base import BaseEstimator, TransformerMixin

from nx_motifs.base.checks import MAX_K, check_int
from nx_motifs.core.pattern_list import PatternList
from nx_motifs.core.patterns import Patterns, small_catalogue
from nx_motifs.core.queries.classes import Reading
from nx_motifs.core.queries.query import Pattern
from nx_motifs.counting.engines.counter import runs
from nx_motifs.counting.question import ask
from nx_motifs.graphs.kinds import (
    blamed_on,
    common_direction,
    graphs_in,
    is_batch,
    is_collection,
    is_graph,
    node_count,
)
from nx_motifs.graphs.matrices import is_matrix
from nx_motifs.graphs.palette import Palette
from nx_motifs.results.migrations import Migrated
from nx_motifs.runtime.runner import InlineRunner, Runner
from nx_motifs.runtime.workers import Control
from nx_motifs.storage.sealed import CannotOpen

Result = TypeVar("Result")
USUAL_SIZES = 3, 4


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
        raise TypeError("X holds batches of graphs; pass a loader's dataset in its place")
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


class ObjectTransformer(Migrated, TransformerMixin, BaseEstimator):
    """A transformer whose samples are objects, and not rows of numbers."""

    motifs: Any
    node_color: Any
    edge_color: Any
    n_jobs: int | None

    @property
    def _colors(self) -> tuple[Any, Any]:
        return self.node_color, self.edge_color

    def _runner(self) -> Runner:
        runner = Runner(effective_n_jobs(self.n_jobs), getattr(self, "progress", False))
        runner.notice.offer(*["set n_jobs=-1"] if self.n_jobs != -1 else [])
        return runner

    def _catalogue(self, k: int, directed: bool) -> Patterns | None:
        """Return all patterns of a size, unless they have colours or are too many for columns."""
        is_plain = self._colors == (None, None)
        return small_catalogue(k, Palette(directed)) if is_plain and k > 1 else None

    def _choose(self, collection: Collection, k: Any, colors_matter: bool = False) -> PatternList:
        """Return the columns that `motifs` asks for. A `k` that is not the usual must agree."""
        sizes = None if k is None or np.array_equal(k, USUAL_SIZES) else check_sizes(k)
        with self._runner() as runner:
            size = sizes[0] if sizes and len(sizes) == 1 else None
            about = {"directed": collection.directed, "colors_matter": colors_matter}
            chosen = ask(
                collection.graphs, size, self.motifs, self._colors, runner, **about
            ).patterns
        if sizes and sizes != chosen.sizes:
            raise ValueError(f"k is {k}, but the motifs have {chosen.sizes} nodes; leave k unset")
        return chosen

    def get_params(self, deep: bool = True) -> dict[str, Any]:
        """Return the parameters. One that was stored and cannot be opened here says so.

        Examples
        --------
        >>> nx_motifs.MotifFeatures(k=3).get_params()["k"]
        3
        """
        try:
            return super().get_params(deep)
        except CannotOpen:
            return {name: vars(self)[name] for name in inspect.signature(type(self)).parameters}

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        tags.input_tags.two_d_array, tags.input_tags.one_d_array = False, True
        tags.transformer_tags.preserves_dtype = []
        return tags


def check_sizes(k: Any, least: int = 2) -> list[int]:
    """Return one size or several as a sorted list."""
    given: Any = [k] if isinstance(k, numbers.Number | str | None) else k
    if not (sizes := sorted({check_int("k", size, least, MAX_K) for size in given})):
        raise ValueError("k must hold at least one size, such as (3, 4)")
    return sizes

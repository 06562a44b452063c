"""Passes over the nodes by a kernel that takes every `stride`-th one, and pauses now and then."""

from collections.abc import Callable, Iterable, Iterator
from typing import Any

import numpy as np

from nx_motifs.counting.engines.interface import Run
from nx_motifs.kernels.graph import Graph
from nx_motifs.runtime.control import Control
from nx_motifs.runtime.jobs import Worker

_ARCS_PER_PART = 20_000
_MOST_PARTS = 32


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

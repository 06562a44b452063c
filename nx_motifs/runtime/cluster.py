"""Running tasks in other processes: on a Dask cluster, or by any other backend of joblib."""

from collections.abc import Callable, Iterator, Sequence
from typing import Any

from nx_motifs.runtime.control import Control

_TASKS_PER_REMOTE_WORKER = 4


def remote_tasks(parts: int, workers: int) -> list[range]:
    """Deal parts into a few tasks for each worker: each task fills its tables anew."""
    count = min(parts, _TASKS_PER_REMOTE_WORKER * workers)
    return [range(first, parts, count) for first in range(count)]


class _Box:
    """Keeps Dask from looking for tasks inside a tuple."""

    def __init__(self, content: Any) -> None:
        self.content = content


def _unbox(box: _Box) -> Any:
    return box.content


def _run_remote(work: Callable[..., Any], shared: Any, task: Any) -> Any:
    if hasattr(shared, "result"):  # A cluster that has shrunk to one core runs tasks in the caller.
        shared = shared.result()
    return work(shared, task, Control())


def map_on_cluster(
    work: Callable[..., Any], shared: Any, tasks: Sequence[Any], workers: int, backend: Any
) -> Iterator[Any]:
    """Yield each task's result, in order. `backend` was joblib's active one as the call began."""
    from joblib import Parallel, delayed

    if client := getattr(backend, "client", None):
        # As the result of a task it reaches each worker once, and outlives any of them.
        shared = client.submit(_unbox, _Box(shared), pure=False)
    return_as = "generator" if backend.supports_return_generator else "list"
    parallel = Parallel(workers, backend, batch_size=1, max_nbytes=None, return_as=return_as)
    yield from parallel(delayed(_run_remote)(work, shared, task) for task in tasks)

"""Jobs that are cut into parts, and the threads or processes that serve them until told to stop."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from contextvars import copy_context
from queue import Empty, SimpleQueue
from typing import Any, NamedTuple

from nx_motifs.runtime.memory import Budget
from nx_motifs.runtime.progress import Notice

_FAILED = -1  # This stands in place of a task's number.
_TASKS_PER_REMOTE_WORKER = 4


class Cancelled(Exception):
    """Ends a task whose caller has gone."""


class Control:
    """What a task may ask of its caller. In another process it does nothing."""

    def __init__(self, parent: "Control | None" = None, notice: Notice | None = None) -> None:
        self.cancelled = False
        self.notice: Notice = notice or (Notice(False) if parent is None else parent.notice)
        self._parent = parent

    def check(self) -> None:
        """Stop the task if its result is no longer wanted, here or by the parent."""
        if self.cancelled:
            raise Cancelled
        if self._parent is not None:
            self._parent.check()

    def spend(self, work: float) -> None:
        """Report some work as done, in the unit of the caller's forecast."""
        if self._parent is not None:
            self._parent.spend(work)


class Worker:
    """One thread's tables, which it keeps from one part to the next."""

    def do(self, part: int, parts: int, control: Control) -> Iterable[Any]:
        """Do one of so many parts, and give the results that cannot wait for the end."""
        raise NotImplementedError

    def finish(self, control: Control) -> Iterable[Any]:
        """Give the other results."""
        return ()


class Job(NamedTuple):
    """All that a thread, or another process, needs to take part."""

    start: Callable[[], Worker]
    parts: int
    budget: Budget
    held: int = 0  # the bytes that a worker starts with

    def serve(self, parts: Iterable[int], control: Control) -> Iterator[Any]:
        """Yield the results of one worker that does some of the parts."""
        self.budget.take(self.held)
        worker = self.start()
        for part in parts:
            yield from worker.do(part, self.parts, control)
            control.check()
        yield from worker.finish(control)
        self.budget.take(-self.held)


def map_on_threads(
    work: Callable[..., Any], shared: Any, tasks: Sequence[Any], workers: int, caller: Control
) -> Iterator[Any]:
    """Yield each task's result, in order. An error in one task stops the others.

    Results are handed over directly: joblib would look for them only every 10 ms.
    """
    from joblib import Parallel, delayed

    finished: SimpleQueue[tuple[int, Any]] = SimpleQueue()
    control = Control(caller)

    def run(number: int, task: Any) -> None:
        try:
            control.check()
            finished.put((number, work(shared, task, control)))
        except BaseException as error:  # noqa: BLE001 (the caller raises it)
            finished.put((_FAILED, error))

    # Left unset, `prefer` is the user's, and joblib refuses "processes" beside shared memory.
    parallel = Parallel(
        min(workers, len(tasks)), prefer="threads", require="sharedmem", return_as="generator"
    )
    context = copy_context()  # It says how messages are worded.
    calls = parallel(delayed(context.copy().run)(run, *one) for one in enumerate(tasks))
    early: dict[int, Any] = {}
    try:
        for number in range(len(tasks)):
            while number not in early:
                with suppress(Empty):  # Without a timeout, Windows would not see Ctrl-C.
                    early.update([finished.get(timeout=0.2)])
                if _FAILED in early:
                    raise early[_FAILED]
            yield early.pop(number)
    finally:
        control.cancelled = True
        with suppress(Cancelled):
            calls.throw(Cancelled)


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

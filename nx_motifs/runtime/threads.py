"""Running tasks on threads of this process."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from contextvars import copy_context
from queue import Empty, SimpleQueue
from typing import Any

from nx_motifs.runtime.control import Cancelled, Control

_FAILED = -1  # This stands in place of a task's number.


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

"""Work that is cut into parts, and the one loop in which a thread or a process serves them."""

from collections.abc import Callable, Iterable, Iterator
from typing import Any, NamedTuple

from nx_motifs.runtime.control import Control
from nx_motifs.runtime.memory import Budget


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

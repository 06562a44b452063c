"""Running one call's work: inline, on threads or on a cluster, with progress and Ctrl-C.

Work is a function ``(shared, task, control)``. It calls `control.check()` between kernels, none of
which runs for long. joblib is the only scheduler, so its active configuration decides where.
"""

import threading
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from copy import copy
from typing import Any, Self

from nx_motifs.base.checks import check_int
from nx_motifs.kernels.jit import COMPILER_LOCK
from nx_motifs.runtime.locks import wait_before_forks
from nx_motifs.runtime.memory import Budget, check_max_memory
from nx_motifs.runtime.progress import Notice, Portion, Progress
from nx_motifs.runtime.workers import Control, Job, map_on_cluster, map_on_threads, remote_tasks

wait_before_forks(COMPILER_LOCK)  # Any call may compile a kernel while another thread forks.


def _collect(job: Job, parts: range, control: Control) -> list[Any]:
    return list(job.serve(parts, control))


def _configured(n_jobs: int | None) -> tuple[Any, int]:
    """Return joblib's active backend, and the number of workers that it has for `n_jobs`.

    A mere preference for processes is passed over: kernels release the GIL, so threads are quicker.
    """
    from joblib.parallel import get_active_backend

    # With a preference, joblib would answer that one worker was asked for.
    n_jobs = n_jobs or get_active_backend(prefer=None, require=None)[1] or -1
    backend = get_active_backend(prefer="threads")[0]
    return backend, max(1, backend.effective_n_jobs(int(n_jobs)))


class Runner(Control):
    """The workers and the progress bar of one call. Use it in a ``with`` block.

    It announces a call that will take long. Each step of the call may hold `max_memory` bytes.
    """

    def __init__(self, n_jobs: Any = None, progress: Any = None, max_memory: Any = None) -> None:
        super().__init__(notice=Notice())
        self.max_memory = check_max_memory(max_memory)
        if n_jobs is not None and check_int("n_jobs", n_jobs, -4096) == 0:
            raise ValueError("n_jobs must be a number of workers, or -1 for all cores, not 0")
        self._progress = Progress(progress, self.notice)
        self._n_jobs = n_jobs
        self._team: tuple[Any, int] | None = (None, 1) if n_jobs == 1 else None

    def configure(self) -> tuple[Any, int]:
        """Return joblib's backend and the number of workers, as they are when first asked for.

        Asking takes longer than a tiny job. A call that works lazily must ask before it returns.
        """
        self._team = self._team or _configured(self._n_jobs)
        return self._team

    @property
    def workers(self) -> int:
        """The number of threads or processes."""
        return self.configure()[1]

    @property
    def remote(self) -> bool:
        """Whether the workers are other processes."""
        backend, workers = self.configure()
        return workers > 1 and not getattr(backend, "supports_sharedmem", False)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *error: object) -> None:
        self.cancelled = True
        self._progress.close()

    def __copy__(self) -> "Runner":
        """Return a runner on the same workers, with a bar of its own."""
        other = Runner(1, max_memory=self.max_memory)
        other._team = self.configure()
        other.notice = self.notice
        other._progress = Progress(self._progress.wanted, self.notice)
        return other

    def budget(self, sharers: int = 1) -> Budget:
        """Return a fresh budget for a step, of which so many may run at once."""
        return Budget(self.max_memory, sharers)

    def quiet(self) -> "Runner":
        """Return a runner on the same workers, for a step that has no bar of its own."""
        other = copy(self)
        other._progress = Progress(False, self.notice)
        return other

    def afresh(self) -> "Runner":
        """Return a runner on the same workers and the same bar, which may go `alone` by itself."""
        other = copy(self)
        other._progress = self._progress
        return other

    def alone(self) -> "Runner":
        """Give up the other workers for the rest of the call, and return this runner."""
        self._team = None, 1
        return self

    def begin(
        self, label: str, total: float, work: Callable[[], float] | None = None, cost: float = 0
    ) -> None:
        """Start the progress bar of a stage, which has so many parts.

        Its tasks may `spend` a finer unit, of which `work` gives the total. Other processes cannot
        report that, so on a cluster the forecast is from its usual `cost`, in nanoseconds.
        """
        is_unseen = work is not None and self.remote
        self._progress.begin(label, total, None if is_unseen else work)
        if is_unseen and work and cost:
            self.expect(cost * work())

    def expect(self, cost: float) -> None:
        """Announce work of so many predicted nanoseconds on one core, if that is long."""
        self.notice.consider(cost / 1e9 / self.workers)

    @contextmanager
    def repeating(self, times: float) -> Iterator[None]:
        """Forecast the whole call as so many times what is done inside."""
        self.notice.repeats = times
        if self.remote:  # The pace of other processes is known only late.
            self.notice.least_repeated = 0
        try:
            yield
        finally:
            self.notice.repeats = 1

    @contextmanager
    def portion(self, parts: float, work: float) -> Iterator["Runner"]:
        """Yield a runner for so many parts of the stage, which spend so much `work`."""
        with copy(self) as other:
            other._parent = self
            other._progress = Portion(self._progress, parts, work)
            yield other

    def spend(self, work: float) -> None:
        """Note some work for the forecast."""
        self._progress.spend(work)

    def check(self) -> None:
        """Stop a task that is no longer wanted, and keep the bar's clock moving."""
        super().check()
        self.advance(0)

    def advance(self, steps: float = 1) -> None:
        """Move the bar."""
        self._progress.advance(steps)

    def map(
        self, work: Callable[..., Any], shared: Any, tasks: Sequence[Any], *, local: bool = False
    ) -> Iterator[Any]:
        """Yield each task's result, in order. `local` keeps the work in this process."""
        if len(tasks) < 2 or self.workers == 1:
            return (work(shared, task, self) for task in tasks)
        if self.remote and not local:
            return map_on_cluster(work, shared, tasks, self.workers, self.configure()[0])
        return map_on_threads(work, shared, tasks, self.workers, self)

    def map_with_bar(
        self,
        label: str,
        work: Callable[..., Any],
        shared: Any,
        tasks: Sequence[Any],
        *,
        local: bool = False,
    ) -> Iterator[Any]:
        """Yield each task's result in order, with a new bar that moves once for each."""
        self.begin(label, len(tasks))
        return self.map_in_stage(work, shared, tasks, local=local)

    def map_in_stage(
        self, work: Callable[..., Any], shared: Any, tasks: Sequence[Any], *, local: bool = False
    ) -> Iterator[Any]:
        """Yield each task's result in order, and move the bar that has begun once for each."""
        for result in self.map(work, shared, tasks, local=local):
            yield result
            self.advance()

    def share(self, job: Job, merge: Callable[[Any], None], *, local: bool = False) -> None:
        """Spread a job's parts over the workers, and merge their results, in no fixed order."""
        if job.parts > 1 and not local and self.remote:
            tasks = remote_tasks(job.parts, self.workers)
            for task, results in zip(tasks, self.map(_collect, job, tasks), strict=True):
                for result in results:
                    merge(result)
                self.advance(len(task))
            return
        waiting = iter(range(job.parts))
        merging = threading.Lock()

        def take_parts() -> Iterator[int]:
            for part in waiting:
                yield part
                self.advance()

        def serve(job: Job, worker: int, control: Control) -> None:
            for result in job.serve(take_parts(), control):
                with merging:
                    merge(result)

        threads = 1 if job.parts == 1 else min(job.parts, self.workers)
        list(self.map(serve, job, range(threads), local=True))


class InlineRunner(Runner):
    """Runs a whole job inside one task of a larger call, which can still cancel it.

    The job forecasts the call, as if it took some `share` of the time that the user waits.
    """

    def __init__(self, control: Control, share: float = 1, max_memory: int | None = None) -> None:
        super().__init__(1, False, max_memory=max_memory)
        self.notice = control.notice.for_a_share(share)
        self._progress = Progress(False, self.notice)
        self._control = control

    def check(self) -> None:
        """Stop if the larger call was cancelled."""
        self._control.check()

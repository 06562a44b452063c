"""The wait while a kernel is compiled: the person is told why, and may press Ctrl-C."""

import gc
import shutil
import signal
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from functools import partial
from typing import Any

_FIRST = (
    "nx-motifs: compiling for this machine, which takes some seconds. That happens once for each "
    "kind of call, and later sessions reuse it."
)
_AGAIN = "nx-motifs: compiling for this kind of call, once."
_PAUSE = 3.0  # After so many seconds without compiling, it is a new wait.
_SIGNALS = [one for one in signal.Signals if one.name in ("SIGINT", "SIGTERM", "SIGHUP")]


class _Signals:
    """Holds back Ctrl-C and requests to end, until the compiler is at a safe point.

    Python runs a handler wherever it happens to be. LLVM's callbacks and finalisers would swallow
    its exception, and leave the compiler in a state that may crash.
    """

    def __init__(self) -> None:
        self.is_ending = False  # whether the process waits to end
        self._pending: list[tuple[Any, int]] = []

    @contextmanager
    def held(self) -> Iterator[None]:
        """Hold the signals that Python handles, and deliver them at the latest in the end."""
        with ExitStack() as stack:
            stack.callback(self.deliver)
            for number in _SIGNALS if is_main_thread() else ():
                if callable(handler := signal.getsignal(number)):
                    stack.callback(signal.signal, number, handler)
                    signal.signal(number, partial(self._note, handler))
            yield

    def _note(self, handler: Any, number: int, frame: Any) -> None:
        self._pending.append((handler, number))

    def deliver(self) -> None:
        """Run the handlers of the signals that have come, or end a thread that is not wanted."""
        if self.is_ending and not is_main_thread():
            raise SystemExit
        while self._pending and is_main_thread():
            handler, number = self._pending.pop(0)
            handler(number, None)


SIGNALS = _Signals()


def is_main_thread() -> bool:
    """Tell whether this thread is the one that gets signals."""
    return threading.current_thread() is threading.main_thread()


def in_notebook() -> bool:
    """Tell whether standard error goes to a cell of a notebook."""
    return "ipykernel" in sys.modules


def is_watched() -> bool:
    """Tell whether a person sees standard error: in a terminal, or in a notebook."""
    is_terminal = getattr(sys.stderr, "isatty", bool)  # A program's own stream may lack it.
    return sys.stderr is not None and (in_notebook() or is_terminal())


def _cell() -> int | None:
    shell = sys.modules["IPython"].get_ipython() if "IPython" in sys.modules else None
    return shell and shell.execution_count


class _Notice:
    """Speaks once for each wait. Kernels that follow each other, in one cell, make one wait."""

    def __init__(self) -> None:
        self.ended: float | None = None
        self.spent: tuple[float, float | None] = 0, None  # in earlier waits, and this one's start
        self._cell: int | None = None

    def give(self) -> None:
        previous, self._cell = self._cell, _cell()
        is_new = self.ended is None or time.monotonic() - self.ended > _PAUSE
        if (is_new or self._cell != previous) and is_watched():
            # The line goes over any bar, which then draws itself below it.
            text = _FIRST if self.ended is None else _AGAIN
            width = shutil.get_terminal_size().columns - 1
            print(f"\r{text:{width}}", file=sys.stderr, flush=True)


_NOTICE = _Notice()


@contextmanager
def collector_paused() -> Iterator[None]:
    """Pause the garbage collector, which would go through the compiler's objects over and over."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


@contextmanager
def compiling() -> Iterator[None]:
    """Say why there is a wait, and compile inside. The caller holds the compiler's lock."""
    _NOTICE.give()
    _NOTICE.spent = seconds_compiling(), time.monotonic()
    try:
        with collector_paused():
            yield
    finally:
        _NOTICE.ended = time.monotonic()
        _NOTICE.spent = seconds_compiling(), None


def seconds_compiling() -> float:
    """Return how long this process has compiled so far, which no forecast may take for work."""
    earlier, since = _NOTICE.spent
    return earlier if since is None else earlier + time.monotonic() - since

"""Whoever waits while a kernel is compiled: the person, who is told why, and the call."""

import gc
import shutil
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

_FIRST = (
    "nx-motifs: compiling for this machine, which takes some seconds. That happens once for each "
    "kind of call, and later sessions reuse it."
)
_AGAIN = "nx-motifs: compiling for this kind of call, once."
_PAUSE = 3.0  # After so many seconds without compiling, it is a new wait.


class _Thread(threading.local):
    def __init__(self) -> None:
        self.calls: list[Any] = []  # the runners that it works for, the innermost last


THREAD = _Thread()


def in_notebook() -> bool:
    """Tell whether standard error goes to a cell of a notebook."""
    return "ipykernel" in sys.modules


def is_watched() -> bool:
    """Tell whether a person sees standard error: in a terminal, or in a notebook."""
    return sys.stderr is not None and (in_notebook() or sys.stderr.isatty())


def _cell() -> int | None:
    shell = sys.modules["IPython"].get_ipython() if "IPython" in sys.modules else None
    return shell and shell.execution_count


class _Notice:
    """Speaks once for each wait. Kernels that follow each other, in one cell, make one wait."""

    def __init__(self) -> None:
        self.ended: float | None = None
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
    """Tell all who wait, and compile inside. The caller holds the compiler's lock."""
    _NOTICE.give()
    for call in THREAD.calls[-1:]:
        call.before_compiling()
    try:
        with collector_paused():
            yield
    finally:
        _NOTICE.ended = time.monotonic()

"""Other processes that compile on the idle cores, from the moment that a call waits for a kernel.

numba compiles on one core. So meanwhile *helpers* compile what the next calls are likely to need,
and leave it in the cache. Each is a fresh interpreter, which neither forks nor imports the user's
script. It ends when its jobs are done, or as soon as this process ends, in whatever way.
"""

import atexit
import os
import subprocess
import sys
from contextlib import ExitStack, suppress
from pathlib import Path

import numba

from nx_motifs.kernels.disk_cache import Claimed, DiskCache, claim

USUAL_KERNELS = DiskCache("usual")  # It has a file once a helper has done all the usual jobs.
# This holds for all users of one cache. With more, the longest kernel decides the wait.
_MOST_HELPERS = 4
_PROGRAM = "import sys; from nx_motifs.cli.compiling import help_out; help_out(*sys.argv[1:])"
_started: list[ExitStack] = []


def _can_start_python() -> bool:
    """Tell whether `sys.executable` is an interpreter, and not a program that embeds one."""
    name = Path(sys.executable or "").name.lower()
    return name.startswith("python") and not getattr(sys, "frozen", False)


def _start(seat: str, jobs: str) -> "subprocess.Popen[bytes]":
    settings = {
        "PYTHONPATH": os.pathsep.join(os.path.abspath(folder) for folder in sys.path),
        "NUMBA_CACHE_DIR": getattr(numba.config, "CACHE_DIR", ""),
    }
    return subprocess.Popen(
        [sys.executable, "-P", "-c", _PROGRAM, seat, jobs],
        stdin=subprocess.PIPE,  # It closes even if this process is killed.
        stdout=subprocess.DEVNULL,
        stderr=subprocess.DEVNULL,
        env=os.environ | settings,
    )


def start_helpers(wanted: int, jobs: str) -> ExitStack:
    """Start up to so many helpers on the "usual" jobs or on "all". Closing the stack ends them.

    Without helpers all is only slower, so none is started where anything stands in the way.
    """
    helpers = ExitStack()
    for number in range(min(wanted, _MOST_HELPERS) if _can_start_python() else 0):
        with suppress(Claimed, OSError):
            if lock := claim(seat := f"helper-{number}"):
                lock.release()  # The seat is free, and the helper takes it.
                helpers.callback(helpers.enter_context(_start(seat, jobs)).kill)
    return helpers


def prepare_usual_kernels(idle_cores: int) -> None:
    """Start helpers, unless this process has done so or their work is done."""
    if not _started and USUAL_KERNELS.read("") is None:
        _started.append(helpers := start_helpers(idle_cores, "usual"))
        atexit.register(helpers.close)

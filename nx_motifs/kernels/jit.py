"""The decorators that compile: `kernel` and `step`.

Compiled code never allocates: its caller hands it every array, and it returns when it needs a
larger one. That lets numba's reference counting be switched off, which otherwise costs two to
three times in the inner loops, and it keeps every allocation where a memory budget can see it.
"""

import threading
import warnings
from collections.abc import Callable
from functools import wraps
from typing import Any

import numba
import numpy as np

from nx_motifs.kernels.waiting import collector_paused

SLICE = 4_000_000  # about how many arcs a kernel visits before it pauses
CACHES: dict[Any, Any] = {}  # the `DiskCache` of each kernel that has been imported
_IS_DISABLED = bool(getattr(numba.config, "DISABLE_JIT", False))


def _tested_internals() -> Any:
    """Return the module that uses numba's private parts, or None if those have changed."""
    try:
        from nx_motifs.kernels import disk_cache, numba_internals

        verdict = disk_cache.DiskCache("trial")  # Each version of numba is tried only once.
        if verdict.read("") is None:
            with collector_paused():
                numba_internals.trial()
            verdict.write("", b"passed")
    except Exception as error:  # noqa: BLE001 (whatever has changed, plain njit may do)
        warnings.warn(
            f"numba {numba.__version__} has changed parts that nx-motifs uses ({error!r:.200}), so "
            "each process compiles anew, and counts more slowly; upgrade nx-motifs, or install an "
            "earlier numba",
            stacklevel=1,
        )
        return None
    return numba_internals


_INTERNALS = None if _IS_DISABLED else _tested_internals()
COMPILER_LOCK = _INTERNALS.COMPILER_LOCK if _INTERNALS else threading.RLock()


def has_cache() -> bool:
    """Tell whether kernels are stored for later processes."""
    return _INTERNALS is not None


def is_compiled(kernel: Any) -> bool:
    """Tell whether a kernel can run without a wait for the compiler."""
    return CACHES[kernel].has_any() if kernel in CACHES else bool(getattr(kernel, "signatures", 1))


def _refusing(function: Callable[..., Any]) -> Any:
    @wraps(function)
    def refuse(*arguments: Any) -> None:
        raise OSError(
            "NUMBA_DISABLE_JIT is set, but nx-motifs cannot count without numba's compiler, since "
            "its kernels use processor instructions; unset that variable"
        )

    return refuse


def _plainly(function: Callable[..., Any]) -> Any:
    if _IS_DISABLED:
        return _refusing(function)
    return numba.njit(nogil=True, error_model="numpy")(function)


def kernel(function: Callable[..., Any]) -> Any:
    """Compile a routine that Python calls: on first use, and cached on disk where possible."""
    if _INTERNALS is None:
        return _plainly(function)
    from nx_motifs.kernels.disk_cache import DiskCache

    cache = DiskCache(f"{function.__module__.partition('.kernels.')[2]}.{function.__name__}")
    dispatcher = _INTERNALS.make_kernel(function, cache)
    CACHES[dispatcher] = cache
    return dispatcher


def step(function: Callable[..., Any]) -> Any:
    """Compile a routine that only kernels call, and that is inlined into them."""
    return _plainly(function) if _INTERNALS is None else _INTERNALS.make_step(function)


def record(*names: str, kind: type = np.int64) -> np.dtype[Any]:
    """Return the type of a row of named numbers. Its constant size makes indexing a shift."""
    return np.dtype([(name, kind) for name in names], align=True)

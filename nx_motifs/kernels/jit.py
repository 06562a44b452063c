"""The decorators that compile: `kernel` and `step`.

Compiled code never allocates: its caller hands it every array, and it returns when it needs a
larger one. That lets numba's reference counting be switched off, which otherwise costs two to
three times in the inner loops, and it keeps every allocation where a memory budget can see it.
"""

from collections.abc import Callable
from functools import wraps
from typing import Any

import numba
import numpy as np

from nx_motifs.kernels.compiler import make_kernel, make_step
from nx_motifs.kernels.disk_cache import DiskCache

SLICE = 4_000_000  # about how many arcs a kernel visits before it pauses
CACHES: dict[Any, DiskCache] = {}  # of each kernel that has been imported
_IS_DISABLED = bool(getattr(numba.config, "DISABLE_JIT", False))


def _refusing(function: Callable[..., Any]) -> Any:
    @wraps(function)
    def refuse(*arguments: Any) -> None:
        raise OSError(
            "NUMBA_DISABLE_JIT is set, but nx-motifs cannot count without numba's compiler, since "
            "its kernels use processor instructions; unset that variable"
        )

    return refuse


def kernel(function: Callable[..., Any]) -> Any:
    """Compile a routine that Python calls: on first use, and cached on disk where possible."""
    if _IS_DISABLED:
        return _refusing(function)
    cache = DiskCache(f"{function.__module__.partition('.kernels.')[2]}.{function.__name__}")
    dispatcher = make_kernel(function, cache)
    CACHES[dispatcher] = cache
    return dispatcher


def step(function: Callable[..., Any]) -> Any:
    """Compile a routine that only kernels call, and that is inlined into them."""
    return _refusing(function) if _IS_DISABLED else make_step(function)


def record(*names: str, kind: type = np.int64) -> np.dtype[Any]:
    """Return the type of a row of named numbers. Its constant size makes indexing a shift."""
    return np.dtype([(name, kind) for name in names], align=True)

"""A memory budget, so that running out is an error with advice and not a killed process."""

import threading
from typing import Any

from nx_motifs.core.checks import check_int
from nx_motifs.runtime.cgroups import room_in_groups

_ALWAYS_THERE = 64 << 20  # Below this, the system is not even asked.


def available_memory() -> int:
    """Return most of the bytes that the machine and the process's control groups can spare."""
    import psutil

    return int(0.8 * min([psutil.virtual_memory().available, *room_in_groups()]))


def show_bytes(size: float) -> str:
    """Write a size for a message."""
    if size < 1e6:
        return f"{size:,.0f} bytes"
    return f"{size / 1e6:.4g} MB" if size < 1e9 else f"{size / 1e9:,.1f} GB"


def check_max_memory(value: Any) -> int | None:
    """Return a number of bytes, which may be written as ``2e9``."""
    if isinstance(value, float) and value.is_integer():
        value = int(value)
    return None if value is None else check_int("max_memory", value, 1)


class Budget:
    """The bytes that one step's tables may hold, over all its threads.

    Where several steps run at once, each has an equal share of the memory.
    """

    def __init__(self, max_memory: int | None = None, sharers: int = 1) -> None:
        self._given = max_memory
        self._sharers = sharers
        self._limit = max_memory and max_memory // sharers
        self._used = 0
        self._lock = threading.Lock()

    def __reduce__(self) -> tuple[Any, ...]:
        return Budget, (self._given, self._sharers)  # Each worker of a cluster has the whole.

    def unused(self) -> "Budget":
        """Return a budget of the same size, of which nothing is taken."""
        return Budget(self._given, self._sharers)

    def allows(self, size: int) -> bool:
        """Tell whether the whole budget is at least `size`."""
        if self._limit is None:
            if size < _ALWAYS_THERE:
                return True
            self._limit = available_memory() // self._sharers + self._used
        return size <= self._limit

    def take(self, size: int) -> None:
        """Note an allocation before it is made, or a release if `size` is negative."""
        with self._lock:
            if size > 0 and not self.allows(self._used + size):
                source = "that are available" if self._given is None else "of max_memory"
                raise MemoryError(
                    f"this needs over {show_bytes(self._used + size)}, more than the "
                    f"{show_bytes(self._limit or 0)} {source}; try a smaller k, fewer n_jobs, "
                    "a larger max_memory, or a small sample with estimate_census"
                )
            self._used += size

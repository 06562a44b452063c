"""A memory budget, so that running out is an error with advice and not a killed process."""

import re
import threading
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path, PurePosixPath
from typing import Any

from nx_motifs.base.checks import check_int

PROCESS = Path("/proc/self")
# For each version: its limits, and the statistics of memory that the kernel cannot just drop.
_FILES = {
    "cgroup2": (("memory.max", "memory.high"), ("anon", "shmem")),
    "cgroup": (("memory.limit_in_bytes",), ("total_rss", "total_shmem")),
}
_ALWAYS_THERE = 64 << 20  # Below this, the system is not even asked.


def _lines(path: Path) -> list[str]:
    with suppress(OSError):
        return path.read_text(errors="surrogateescape").splitlines()
    return []


def _own_groups() -> dict[str, PurePosixPath]:
    """Return the group that controls this process's memory, in each version that has one."""
    groups = {}
    for line in _lines(PROCESS / "cgroup"):
        _, controllers, path = line.split(":", 2)
        if not controllers:
            groups["cgroup2"] = PurePosixPath(path)
        elif "memory" in controllers.split(","):
            groups["cgroup"] = PurePosixPath(path)
    return groups


def _unescape(field: str) -> str:
    return re.sub(r"\\([0-7]{3})", lambda match: chr(int(match[1], 8)), field)


def _folders() -> Iterator[tuple[str, Path]]:
    """Yield the version and the folder of the process's own group, and of each ancestor."""
    groups = _own_groups()
    for line in _lines(PROCESS / "mountinfo"):
        mount, _, system = line.partition(" - ")
        version = system.partition(" ")[0]
        if version not in groups:
            continue
        root, folder = map(_unescape, mount.split()[3:5])
        # A container may see only a part of the tree, whose top is then the nearest limit.
        group = groups[version]
        inside = group.relative_to(root) if group.is_relative_to(root) else PurePosixPath()
        for ancestor in (inside, *inside.parents):
            yield version, Path(folder, ancestor)


def room_in_groups() -> Iterator[int]:
    """Yield the bytes that are left under each limit that binds this process."""
    for version, folder in _folders():
        limit_files, held_for_good = _FILES[version]
        limits = [line for name in limit_files for line in _lines(folder / name)]
        for limit in filter(str.isdecimal, limits):  # No limit is spelled "max".
            statistics = dict(line.split()[:2] for line in _lines(folder / "memory.stat"))
            yield max(0, int(limit) - sum(int(statistics.get(name, 0)) for name in held_for_good))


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

    def spares(self, size: int) -> bool:
        """Take some bytes that a step can do without, unless the budget would then be half gone."""
        with self._lock:
            is_spare = self.allows(2 * (self._used + size))
            self._used += size if is_spare else 0
        return is_spare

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

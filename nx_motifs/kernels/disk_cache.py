"""Compiled kernels on disk, found again only by the same sources on the same kind of machine.

numba's own cache looks at a kernel's file alone, and so misses a change in a step that the kernel
inlines. Here a file's path holds a digest of all kernel sources, and one of the processor and the
compiler. Each file stands alone, appears whole, and begins with a checksum, so that any number of
machines can share a folder. A file that cannot be read or written only costs compiling again.
"""

import hashlib
import os
import secrets
import shutil
import sys
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

import llvmlite
import numba
import numpy as np
from numba.core.registry import cpu_target
from numba.misc.appdirs import user_cache_dir

_KERNELS = Path(__file__).parent
_BESIDE_SOURCES = _KERNELS / "__pycache__"
_CHECKSUM_BYTES = hashlib.sha256().digest_size


def _digest(*parts: Any) -> str:
    return hashlib.sha256(repr(parts).encode()).hexdigest()[:20]


def _sources_digest() -> str | None:
    """Return a digest of all kernel sources, or None if they cannot be read, as in a zip file."""
    with suppress(OSError):
        sources = {
            path.relative_to(_KERNELS).as_posix(): hashlib.sha256(path.read_bytes()).digest()
            for path in _KERNELS.rglob("*.py")
        }
        return _digest(sorted(sources.items())) if sources else None
    return None


_IMPORTED_SOURCES = _sources_digest()


def _roots() -> list[Path]:
    """Return the folders that may hold a cache, the preferred one first."""
    if chosen := getattr(numba.config, "CACHE_DIR", ""):
        return [Path(chosen)]
    return [_BESIDE_SOURCES, Path(user_cache_dir("nx-motifs", appauthor=False))]


def _remove_other_versions(current: Path) -> None:
    """Delete what earlier installations left beside the sources, since pip does not."""
    for folder in _BESIDE_SOURCES.glob("nx-motifs-*"):
        if folder != current:
            shutil.rmtree(folder, ignore_errors=True)
    for path in _BESIDE_SOURCES.glob("*.nb[ic]"):
        path.unlink(missing_ok=True)


def _read_checked(path: Path) -> bytes | None:
    with suppress(OSError):
        content = path.read_bytes()
        checksum, code = content[:_CHECKSUM_BYTES], content[_CHECKSUM_BYTES:]
        if checksum == hashlib.sha256(code).digest():
            return code
    return None


def _write_checked(path: Path, code: bytes) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    partial = path.with_name(f".{secrets.token_hex(6)}.part")
    try:
        partial.write_bytes(hashlib.sha256(code).digest() + code)
        os.replace(partial, path)
    finally:
        partial.unlink(missing_ok=True)


@cache
def _machine() -> str:
    versions = sys.implementation.cache_tag, numba.__version__, llvmlite.__version__
    settings = [repr(getattr(numba.config, name)) for name in ("OPT", "BOUNDSCHECK")]
    processor = cpu_target.target_context.codegen().magic_tuple()
    return _digest(processor, versions, np.__version__, settings)


def _folders() -> list[Path]:
    if _IMPORTED_SOURCES is None:
        return []
    return [root / f"nx-motifs-{_IMPORTED_SOURCES}" / _machine() for root in _roots()]


class DiskCache:
    """The files of one kernel, by the text of their signatures."""

    def __init__(self, name: str) -> None:
        self._name = name
        self.files: dict[str, Path | None] = {}  # each signature in use -> where it is stored

    def _file_name(self, signature: str) -> str:
        return f"{self._name}-{_digest(signature)}"

    def read(self, signature: str) -> bytes | None:
        """Return the code for a signature, or None if no sound file has it."""
        for path in (folder / self._file_name(signature) for folder in _folders()):
            if (code := _read_checked(path)) is not None:
                self.files[signature] = path
                return code
        return None

    def write(self, signature: str, code: bytes) -> None:
        """Store code in the first folder that takes it."""
        self.files[signature] = None
        if _sources_digest() != _IMPORTED_SOURCES:
            return  # An upgrade came while this process ran, so its code may be of both versions.
        for path in (folder / self._file_name(signature) for folder in _folders()):
            with suppress(OSError):
                _write_checked(path, code)
                self.files[signature] = path
                if path.is_relative_to(_BESIDE_SOURCES):
                    _remove_other_versions(path.parents[1])
                return

"""Writing a file whole or not at all."""

import errno
import os
import secrets
import shutil
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import IO, Any


def _beside(target: Path) -> Path:
    return target.with_name(f".{secrets.token_hex(6)}.part")


def write_error(path: str | os.PathLike[str], error: OSError, cure: str = "") -> OSError:
    """Return an error that names the file that the user asked for, and not our partial one."""
    reason = "its folder does not exist" if error.errno == errno.ENOENT else error.strerror
    named = type(error)(f"cannot write {path}: {reason or error}{cure}")
    named.errno = error.errno
    return named


def check_writable(path: str | os.PathLike[str]) -> None:
    """Fail now if `whole_file` would fail later."""
    target = Path(path).resolve()
    try:
        if target.is_dir():
            raise OSError(errno.EISDIR, "it is a folder")
        if target.exists() and not os.access(target, os.W_OK):
            raise OSError(errno.EACCES, "it is read-only")
        (trial := _beside(target)).touch()
        trial.unlink()
    except OSError as error:
        raise write_error(path, error, "; choose another path") from None


@contextmanager
def whole_file(path: str | os.PathLike[str], binary: bool = False) -> Iterator[IO[Any]]:
    """Open a file that takes the place of `path` only once it is complete."""
    check_writable(path)
    target = Path(path).resolve()
    partial = _beside(target)
    try:
        with (
            open(partial, "xb")
            if binary
            else open(partial, "x", encoding="utf-8", newline="") as file
        ):
            yield file
        with suppress(FileNotFoundError):
            shutil.copymode(target, partial)
        partial.replace(target)
    except OSError as error:
        raise write_error(path, error) from None
    finally:
        with suppress(OSError):
            partial.unlink()

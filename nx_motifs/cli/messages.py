"""What the command says to a person, on standard error."""

import io
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stderr, suppress
from functools import partial
from typing import Any

from nx_motifs.base.checks import SPELLING


def write_utf8() -> None:
    """Make standard output and error UTF-8, as our files are, whatever the locale."""
    for stream in sys.stdout, sys.stderr:
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="backslashreplace")


def printable(text: str) -> str:
    """Escape the characters that would steer a terminal."""
    return "".join(letter if letter.isprintable() else ascii(letter)[1:-1] for letter in text)


def say(message: str) -> None:
    """Write one line."""
    print(f"nx-motifs: {printable(' '.join(message.splitlines()))}", file=sys.stderr)


def _as_flag(prefix: str, name: str, value: Any) -> str:
    flag = f"{'' if name == 'encoding' else prefix}{name.replace('_', '-')}"
    match name, value:
        case "directed", False:
            return "--undirected"
        case "directed", set():
            return " ".join(f"--one-way {kind!r}" for kind in sorted(value))
        case "columns", tuple() | list():  # Positions count from 1 in the shell.
            return f"--columns {','.join(str(position + 1) for position in value)}"
        case "groups", str():  # --groups takes a file, and not an attribute.
            return f"--group-by {value!r}"
        case "distance", str():
            return f"--distance-by {value!r}"
        case "distance", _:
            return "the distance"
        case "motifs", _:
            return "--motif, and for z-scores --only"
        case "covariates", None:
            return "--covariates none"
        case _, False:
            return f"--no-{flag}"
        case _, float():
            return f"--{flag} {value:g}"
    return f"--{flag}" if value is True or value is ... else f"--{flag} {value!r}"


@contextmanager
def in_flags(prefix: str = "") -> Iterator[None]:
    """Have the library's messages name flags, which may have a prefix as in ``--sets-format``."""
    token = SPELLING.set(partial(_as_flag, prefix))
    try:
        yield
    finally:
        SPELLING.reset(token)


class _Forgiving:
    """Standard error, which takes no more text once it has failed, and raises nothing."""

    def __init__(self, stream: Any) -> None:
        self._stream = stream

    def __getattr__(self, name: str) -> Any:
        return getattr(self._stream, name)

    def _attempt(self, method: str, *arguments: str) -> None:
        try:
            getattr(self._stream, method)(*arguments)
        except (OSError, ValueError):
            discard(self._stream)

    def write(self, text: str) -> int:
        self._attempt("write", text)
        return len(text)

    def flush(self) -> None:
        self._attempt("flush")


def discard(stream: Any) -> None:
    """Drop what a standard stream still holds, so that Python does not fail on it again at exit."""
    with suppress(OSError, ValueError):
        os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())


@contextmanager
def harmless_messages() -> Iterator[None]:
    """Keep a closed or full standard error from spoiling or stopping the result."""
    # Without any, Python would print to standard output, and a later file would get its number.
    with (
        open(os.devnull, "w", encoding="utf-8") as nowhere,
        redirect_stderr(_Forgiving(sys.stderr or nowhere)),
    ):
        yield

"""What the command says to a person, on standard error."""

import io
import os
import re
import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, redirect_stderr, suppress
from typing import Any

_ARGUMENTS = (
    "format|columns|min_score|header|delimiter|decimal|encoding|null_model|edge_color|n_remove|"
    "n_clusters|batch|depth|eta|beta|motif|n_random|swaps_per_edge|rewiring|statistic|fraction|"
    "error|interaction_type|cv|groups|group_by|strict|network|names|directed|node_colors|node_color|"
    "exclude_evidence|known_signs|weight|repeats|nodes|self_loops|max_memory|one_way"
)
_QUOTED = r"""(?<![\w=])(?:'(?:[^'\\]|\\.)*'|"(?:[^"\\]|\\.)*")(?!\w)"""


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


def in_flags(text: str, prefix: str = "", verbatim: Iterable[str] = ()) -> str:
    """Reword the library's advice, such as ``set header=True``, as options of the command.

    What the user wrote stays as it is: all that is in quotes, and the texts `verbatim`.
    """

    def flag(match: re.Match[str]) -> str:
        if match[1] is None:
            return match[0]
        name = match[1].replace("_", "-")
        value = match[2] or ""
        name = name if name == "encoding" else prefix + name
        if name == "groups" and value:  # --groups takes a file, and not an attribute.
            name = "group-by"
        if value.startswith("("):  # Positions count from 1 in the shell.
            value = ",".join(str(int(position) + 1) for position in re.findall(r"\d+", value))
        if name == "directed" and value.startswith("{"):
            return " ".join(f"--one-way {kind}" for kind in re.findall(_QUOTED, value))
        if value == "False":
            return "--undirected" if name == "directed" else f"--no-{name}"
        return f"--{name}" if value in ("True", "") else f"--{name} {value}"

    own = sorted({part for part in verbatim if "=" in part}, key=len, reverse=True)
    advice = rf"(?<![\w'/.-])(?<!\w\()({_ARGUMENTS})=(\([\d, ]+\)|\{{'[^}}]*'\}}|'[^']*'|[\w.]*\w)?"
    return re.sub("|".join([*map(re.escape, own), _QUOTED, advice]), flag, text)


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

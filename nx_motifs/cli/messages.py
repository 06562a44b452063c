"""What the command says to a person, on standard error."""

import io
import sys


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

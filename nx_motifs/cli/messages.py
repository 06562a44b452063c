"""What the command says to a person, on standard error."""

import sys


def printable(text: str) -> str:
    """Escape the characters that would steer a terminal."""
    return "".join(letter if letter.isprintable() else ascii(letter)[1:-1] for letter in text)


def say(message: str) -> None:
    """Write one line."""
    print(f"nx-motifs: {printable(' '.join(message.splitlines()))}", file=sys.stderr)

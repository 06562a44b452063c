"""What the command says to a person, on standard error."""

import io
import re
import sys

_ARGUMENTS = (
    "format|columns|min_score|header|delimiter|decimal|encoding|null_model|edge_color|n_remove|"
    "n_clusters|batch|depth|eta|beta|motif|n_random|swaps_per_edge|rewiring|statistic|fraction|"
    "error|interaction_type|cv|groups|group_by|strict|network|names|directed|node_colors|node_color|"
    "exclude_evidence|known_signs|weight"
)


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


def in_flags(text: str, prefix: str = "") -> str:
    """Reword the library's advice, such as ``set header=True``, as options of the command."""

    def flag(match: re.Match[str]) -> str:
        name = match[1].replace("_", "-")
        value = match[2] or ""
        name = name if name == "encoding" else prefix + name
        if name == "groups" and value:  # --groups takes a file, and not an attribute.
            name = "group-by"
        if value.startswith("("):  # Positions count from 1 in the shell.
            value = ",".join(str(int(position) + 1) for position in re.findall(r"\d+", value))
        if value == "False":
            return "--undirected" if name == "directed" else f"--no-{name}"
        return f"--{name}" if value in ("True", "") else f"--{name} {value}"

    return re.sub(
        rf"(?<![\w'/.-])(?<!\w\()({_ARGUMENTS})=(\([\d, ]+\)|'[^']*'|[\w.]*\w)?", flag, text
    )

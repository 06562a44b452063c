"""The words for a regulatory effect, in every format, and the sign that each stands for."""

from typing import Any

SIGNS: dict[str, Any] = {
    **dict.fromkeys(("+", "activator", "activation"), "+"),
    **dict.fromkeys(("-", "repressor", "repression", "inhibition"), "-"),
    **dict.fromkeys(("+-", "-+", "dual"), ("+", "-")),
    **dict.fromkeys(("?", "unknown"), "?"),
}


def sign_of(cell: str) -> Any:
    """Return the sign that a cell names, or None."""
    return SIGNS.get(cell.lower())

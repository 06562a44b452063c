"""The words for a regulatory effect, in every format, and the sign that each stands for."""

from collections.abc import Sequence
from typing import Any

SIGNS: dict[str, Any] = {
    **dict.fromkeys(("+", "activator", "activation"), "+"),
    **dict.fromkeys(("-", "repressor", "repression", "inhibition"), "-"),
    **dict.fromkeys(("+-", "-+", "dual"), ("+", "-")),
    **dict.fromkeys(("?", "unknown"), "?"),
}
# A file's column with these stays as it is, since they may mean something else there.
_IN_COLORS = {
    **dict.fromkeys(("1", "+1", "activates", "positive", "up", "excitatory", "stimulation"), "+"),
    **dict.fromkeys(("-1", "represses", "inhibits", "negative", "down", "inhibitory"), "-"),
}


def sign_of(cell: str) -> Any:
    """Return the sign that a cell names, or those that it combines, as ``-?`` does; or None."""
    members = cell.replace("|", "")
    if len(members) > 1 and len(members) == len({*members} & {*"+-?"}):
        return tuple(sorted(members))
    return SIGNS.get(cell.lower())


def sign_of_color(color: Any) -> str:
    """Return the sign that an edge's colour means, such as ``"-"`` or ``"+|?"``, or else ``""``."""
    if isinstance(color, tuple):
        signs = set("|".join(map(sign_of_color, color)).split("|"))
        return "" if "" in signs else "|".join(sorted(signs))
    text = "" if isinstance(color, bool) else str(color).lower()
    sign = SIGNS.get(text) or _IN_COLORS.get(text, "")
    return sign if isinstance(sign, str) else "|".join(sign)


def signs_of_colors(colors: Sequence[Any]) -> list[str]:
    """Return the sign of each of a graph's colours. Beside 2 and 3, the colour 1 is none."""
    signs = list(map(sign_of_color, colors))
    numbers = [color for color in colors if isinstance(color, int | float)]
    if set(numbers) <= {-1, 0, 1}:
        return signs
    return ["" if color in numbers else sign for color, sign in zip(colors, signs, strict=True)]


def without_unknown(sign: Any) -> Any:
    """Return a combination of signs without its ``"?"``, and any other value as it is."""
    if not isinstance(sign, tuple) or "?" not in sign:
        return sign
    known = tuple(member for member in sign if member != "?")
    return known if len(known) > 1 else known[0]

"""Colours in words: the signs of regulatory effects, and a coloured pattern as text like ``C-C-O``.

The edges are cut into *trails*, which are walks that use no edge twice, with commas between them. A
node that is met more than once has the same raised number each time, so a ring ends as it began.
"""

from collections import Counter
from collections.abc import Sequence
from itertools import pairwise
from typing import Any

from nx_motifs.graphs.palette import Palette, spell  # noqa: F401  Old pickles look for it here.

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
_RAISED = str.maketrans("0123456789", "⁰¹²³⁴⁵⁶⁷⁸⁹")
_NO_COLOR = "\N{BULLET}"
ArcColors = dict[tuple[int, int], str]  # "" for an arc without a colour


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


def _trails(arcs: ArcColors, labels: list[str]) -> list[list[int]]:
    """Cut the edges into few trails, which follow the arcs where they can."""
    unused: list[set[int]] = [set() for _ in labels]
    for u, v in arcs:
        unused[u].add(v)
        unused[v].add(u)

    def as_a_start(node: int) -> tuple[Any, ...]:
        """Rank the starts. One with an odd number of edges left must be some trail's end."""
        left = unused[node]
        incoming = sum((other, node) in arcs for other in left)
        return len(left) % 2 == 0, len(left), incoming, labels[node], node

    def as_a_step(node: int) -> tuple[Any, ...]:
        """Rank the steps from the end of the latest trail. A dead end comes last."""
        return len(unused[node]) == 1, (trails[-1][-1], node) not in arcs, labels[node], node

    trails: list[list[int]] = []
    while starts := [node for node, left in enumerate(unused) if left]:
        trails.append([here := min(starts, key=as_a_start)])
        while unused[here]:
            there = min(unused[here], key=as_a_step)
            unused[here].remove(there)
            unused[there].remove(here)
            trails[-1].append(here := there)
    return trails or [[0]]


def _link(forward: str | None, backward: str | None, directed: bool) -> str:
    """Write the edge or the arcs between two nodes, with any colour in brackets."""
    colors = "/".join(dict.fromkeys(filter(None, (forward, backward))))
    line = f"-[{colors}]-" if colors else "-"
    if not directed:
        return line
    return ("<" if backward is not None else "") + line + (">" if forward is not None else "")


def colors_in_order(
    k: int,
    directed: bool,
    edges: Sequence[tuple[int, int]],
    node_colors: Sequence[Any],
    edge_colors: Sequence[Any],
) -> str:
    """Write a pattern's colours along its trails. One of the two kinds may be empty."""
    labels = list(map(spell, node_colors)) or [_NO_COLOR] * k
    arcs = dict(zip(edges, list(map(spell, edge_colors)) or [""] * len(edges), strict=True))
    if not directed:
        arcs |= {(v, u): color for (u, v), color in arcs.items()}
    gap = " " if any(set(label) & set("-<>") for label in labels) else ""
    trails = _trails(arcs, labels)
    visits = Counter(node for trail in trails for node in trail)
    for number, node in enumerate((node for node, times in visits.items() if times > 1), 1):
        labels[node] += str(number).translate(_RAISED)

    def written(trail: list[int]) -> str:
        words = [labels[trail[0]]]
        for u, v in pairwise(trail):
            words += [_link(arcs.get((u, v)), arcs.get((v, u)), directed), labels[v]]
        return gap.join(words)

    return ", ".join(map(written, trails))

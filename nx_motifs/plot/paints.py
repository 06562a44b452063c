"""The paints of all pictures, which readers with any common colour blindness can tell apart."""

import colorsys
from collections.abc import Iterable, Iterator, Sequence
from itertools import count

from nx_motifs.plot.sketch import Sketch

INK, GREY, PALE = "#2b2b2b", "#9a9a9a", "#c8c8c8"
# Okabe and Ito's, without their yellow, which is too faint on white.
BLUE, RED, GREEN, ORANGE, PINK, SKY = (
    "#0072b2",
    "#d55e00",
    "#009e73",
    "#e69f00",
    "#cc79a7",
    "#56b4e9",
)
SERIES = [BLUE, RED, GREEN, ORANGE, PINK, SKY, INK, GREY]
VERDICT_WORDS = "motif", "antimotif", "local"
_OF_SIGNS = {"+": BLUE, "-": RED, "?": GREY, "+|-": PINK, "+|?": SKY, "-|?": ORANGE, "+|-|?": INK}
_MEANINGS = {
    **dict.fromkeys(("+", "1"), "activation"),
    **dict.fromkeys(("-", "-1"), "repression"),
    "?": "unknown",
    "+|-": "dual",
}
_TOLS = ["#332288", "#882255", "#999933", "#44aa99"]


def faded(paint: str) -> str:
    """Return a paint that is mixed with so much white that it recedes, and still can be told."""
    if paint == INK:
        return PALE
    return "#" + "".join(f"{(part + 2 * 255) // 3:02x}" for part in bytes.fromhex(paint[1:]))


def _free_paints(taken: set[str]) -> Iterator[str]:
    """Yield the safe paints, and then others that are at least distinct."""
    yield from (p for p in (GREEN, ORANGE, PINK, SKY, BLUE, RED, *_TOLS) if p not in taken)
    for i in count():
        shade = colorsys.hsv_to_rgb(i * 0.618 % 1, 0.5 + i % 3 / 5, 0.55 + i % 2 * 0.35)
        yield "#" + "".join(f"{round(255 * part):02x}" for part in shade)


class Key:
    """The paint of each colour that some patterns show. Signs always get the same.

    Attributes
    ----------
    paints, signs : dict
        By ``"node"`` or ``"edge"``, and the colour's text.
    """

    def __init__(self, patterns: Iterable[Sketch]) -> None:
        patterns = list(patterns)
        self._directed = any(pattern.directed for pattern in patterns)
        entries = {entry for pattern in patterns for entry in pattern.palette}
        ordered = sorted(entries, key=lambda entry: (entry[0] != "node", entry[1]))
        self.signs = {(part, text): sign for part, text, sign in ordered}
        free = _free_paints({_OF_SIGNS[sign] for sign in self.signs.values() if sign})
        paints = {entry: _OF_SIGNS.get(sign) or next(free) for entry, sign in self.signs.items()}
        shown = {("node", text) for pattern in patterns for text in pattern.node_colors}
        shown |= {("edge", text) for pattern in patterns for text in pattern.edge_colors}
        self.paints = {entry: paint for entry, paint in paints.items() if entry in shown}

    def label(self, part: str, text: str) -> str:
        """Return a colour's line in a legend."""
        words = _MEANINGS.get(text, "") if self._directed and self.signs[part, text] else ""
        return f"{part} {text}" + f" ({words})" * bool(words)


def verdict_paints(patterns: list[Sketch], words: Sequence[str] = VERDICT_WORDS) -> dict[str, str]:
    """Return the paints of bars. Where patterns have colours, bars leave the hues to them."""
    colored = any(pattern.node_colors or pattern.edge_colors for pattern in patterns)
    paints = (
        ("#4a4a4a", "#808080", "#b0b0b0", "#e0e0e0") if colored else (BLUE, RED, "#a3cbe5", GREY)
    )
    return dict(zip(words, paints, strict=False)) | {"": paints[-1]}

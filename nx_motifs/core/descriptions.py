"""Patterns in plain words, and the names of their nodes' roles."""

from collections import Counter
from collections.abc import Sequence
from typing import Any

from nx_motifs.core.signs import sign_of_color
from nx_motifs.core.trails import colors_in_order

Edges = Sequence[tuple[int, int]]
# By a shape's name: its description, and the role of each node if the field has words for them.
_WORDS = {
    "node": ("node", ""),
    "edge": ("edge", ""),
    "path3": ("path of 3 nodes", "end1 end2 middle"),
    "triangle": ("triangle", ""),
    "star4": ("star of 4 nodes", "leaf1 leaf2 leaf3 hub"),
    "paw": ("triangle with a tail", ""),
    "cycle4": ("square", ""),
    "diamond": ("square with a diagonal", ""),
    "d2_2": ("arc", "target regulator"),
    "d2_6": ("mutual pair", ""),
    "021D": ("fan-out", "target1 target2 regulator"),
    "021U": ("fan-in", "target regulator1 regulator2"),
    "021C": ("cascade", "target regulator intermediate"),
    "111D": ("mutual pair with an input", "regulator partner target"),
    "111U": ("mutual pair with an output", "target partner regulator"),
    "201": ("two mutual pairs", "end1 end2 middle"),
    "030T": ("feed-forward loop", "target intermediate regulator"),
    "030C": ("feedback loop", ""),
    "120D": ("regulated mutual pair", "target1 regulator target2"),
    "120U": ("regulating mutual pair", "target regulator1 regulator2"),
    "120C": ("feedback loop with a mutual pair", ""),
    "210": ("two mutual pairs and an arc", ""),
    "300": ("three mutual pairs", ""),
    "bifan": ("bi-fan", "target1 target2 regulator1 regulator2"),
    "biparallel": ("bi-parallel", "target regulator intermediate1 intermediate2"),
}
# Mangan and Alon (PNAS 100:11980, 2003), by the signs of X -> Y, Y -> Z and X -> Z.
SIGNED_LOOPS = {
    "+++": ("coherent", 1),
    "-+-": ("coherent", 2),
    "+--": ("coherent", 3),
    "--+": ("coherent", 4),
    "+-+": ("incoherent", 1),
    "---": ("incoherent", 2),
    "++-": ("incoherent", 3),
    "-++": ("incoherent", 4),
}


def _by_size(k: int, directed: bool, edges: Edges) -> str:
    """Describe a shape that has no words of its own."""
    if directed:
        return f"{k} nodes, {len(edges)} arcs"
    largest_degree = max(Counter(node for edge in edges for node in edge).values())
    families = {
        "clique": len(edges) == k * (k - 1) // 2,
        "star": len(edges) == largest_degree,
        "path": len(edges) == k - 1 and largest_degree == 2,
        "cycle": len(edges) == k and largest_degree == 2,
    }
    family = next((name for name, fits in families.items() if fits), None)
    return f"{family} of {k} nodes" if family else f"{k} nodes, {len(edges)} edges"


def _signed_loop(shape: str, signs: list[str]) -> str:
    words = _WORDS[shape][0]
    if not set(signs) <= {"+", "-"}:
        is_dual = any(sign.startswith("+|-") for sign in signs)
        return f"{words} with {'a dual' if is_dual else 'an unknown'} sign"
    if shape == "030C":
        return f"{'negative' if signs.count('-') % 2 else 'positive'} {words}"
    second_step, direct, first_step = signs
    kind, number = SIGNED_LOOPS[first_step + second_step + direct]
    return f"{kind} {words}, type {number}"


def describe(
    shape: str,
    k: int,
    directed: bool,
    edges: Edges,
    node_colors: Sequence[Any],
    edge_colors: Sequence[Any],
) -> str:
    """Describe a pattern, given the name of its shape and its colours, if it has any."""
    signs = list(map(sign_of_color, edge_colors))
    is_signed_loop = shape in ("030T", "030C") and bool(signs) and all(signs)
    if is_signed_loop:
        words = _signed_loop(shape, signs)
    else:
        words = _WORDS[shape][0] if shape in _WORDS else _by_size(k, directed, edges)
    if node_colors or (edge_colors and not is_signed_loop):
        return f"{words}: {colors_in_order(k, directed, edges, node_colors, edge_colors)}"
    return words


def numbered_roles(k: int) -> tuple[str, ...]:
    """Return the roles of a pattern for which the field has no words."""
    return tuple(f"node{i}" for i in range(k))


def roles_of(shape: str, k: int) -> tuple[str, ...]:
    """Return the name of each node of a shape."""
    return tuple(_WORDS.get(shape, ("", ""))[1].split()) or numbered_roles(k)

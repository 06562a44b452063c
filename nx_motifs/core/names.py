"""The names of shapes, patterns in plain words, and the names of their nodes' roles."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from typing import Any

import networkx as nx

from nx_motifs.base.checks import MAX_K
from nx_motifs.core.colors import colors_in_order, sign_of_color

Shape = tuple[int, bool, int]  # k, directed, id

NODE = "node"  # the name of the shape of one node, which has no edge and no direction
_TRIADS = {
    "021D": 6, "021C": 12, "111U": 14, "021U": 36, "030T": 38, "120U": 46, "111D": 74,
    "201": 78, "030C": 98, "120C": 102, "120D": 108, "210": 110, "300": 238,
}  # fmt: skip
_SHAPES: dict[str, Shape] = {
    "edge": (2, False, 6),
    "path3": (3, False, 78),
    "triangle": (3, False, 238),
    "star4": (4, False, 4382),
    "path4": (4, False, 4698),
    "paw": (4, False, 4958),
    "cycle4": (4, False, 13260),
    "diamond": (4, False, 13278),
    "clique4": (4, False, 31710),
    "bifan": (4, True, 204),
    "biparallel": (4, True, 904),
    **{name: (3, True, number) for name, number in _TRIADS.items()},
}
_NAMES = {(1, False, 0): NODE} | {shape: name for name, shape in _SHAPES.items()}
_ALIASES = {
    **dict.fromkeys(("ffl", "feedforward", "feedforwardloop"), "030T"),
    **dict.fromkeys(("fbl", "feedback", "feedbackloop"), "030C"),
    **dict.fromkeys(("cascade", "chain"), "021C"),
    "fanout": "021D",
    "fanin": "021U",
    # In a food web, arcs are taken to follow the energy: from the prey to its predator.
    "omnivory": "030T",
    "tritrophicchain": "021C",
    "exploitativecompetition": "021D",
    "apparentcompetition": "021U",
    "arc": "d2_2",
    "mutual": "d2_6",
    "wedge": "path3",
    "square": "cycle4",
    **{name.casefold(): name for name in _SHAPES},
}
_FAMILIES = {
    "clique": nx.complete_graph,
    "star": lambda k: nx.star_graph(k - 1),
    "path": nx.path_graph,
    "cycle": nx.cycle_graph,
}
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


def shape_name(k: int, directed: bool, number: int) -> str:
    """Return the name of the shape with an id."""
    return _NAMES.get((k, directed, number)) or f"{'d' if directed else 'u'}{k}_{number}"


def simplified_name(name: str) -> str:
    """Return a name as aliases are compared: in lower case, and without separators."""
    return re.sub(r"[\s_-]", "", name).casefold()


def read_name(name: str) -> Shape | None:
    """Return a shape that has a name or an alias, in any letter case and any order of its nodes."""
    simple = simplified_name(name)
    name = _ALIASES.get(simple, name)
    if match := re.fullmatch(r"([ud])([0-9]{1,2})_([0-9]{1,80})", name.lower()):
        return int(match[2]), match[1] == "d", int(match[3])
    match = re.fullmatch(rf"({'|'.join(_FAMILIES)})([0-9]{{1,2}})", simple)
    if name not in _SHAPES and match and 2 <= (k := int(match[2])) <= MAX_K:
        return k, False, _number(k, _FAMILIES[match[1]](k).to_directed().edges)
    return _SHAPES.get(name)


def simplex_size(name: Any) -> int | None:
    """Return the number of nodes that a name such as ``simplex4`` states, if it is one."""
    match = isinstance(name, str) and re.fullmatch(r"simplex([0-9]{1,4})", simplified_name(name))
    return int(match[1]) if match else None


def _number(k: int, arcs: Iterable[tuple[int, int]]) -> int:
    return sum(1 << k * k - 1 - (u * k + v) for u, v in arcs)


def id_arcs(k: int, number: int) -> list[tuple[int, int]]:
    """Return the ones of the adjacency matrix that a number spells, row by row."""
    return [divmod(i, k) for i, bit in enumerate(format(number, f"0{k * k}b")) if bit == "1"]


def _label_cells(k: int, directed: bool) -> list[tuple[int, int]]:
    """Return the cells of the adjacency matrix in the order of graph6 or digraph6."""
    if directed:
        return [(u, v) for u in range(k) for v in range(k)]
    return [(u, v) for v in range(k) for u in range(v)]


def shape_label(k: int, directed: bool, number: int) -> str:
    """Return nauty's canonical graph6 or digraph6."""
    try:
        import pynauty
    except ImportError as error:
        raise ImportError(
            "a pattern's label needs pynauty, which is not installed. Install nx-motifs with its "
            "extra [label], or run pip install pynauty: that needs a C compiler, and does not "
            "work on Windows. A pattern's name and id need nothing"
        ) from error
    arcs = set(id_arcs(k, number))
    rows = {u: [v for v in range(k) if (u, v) in arcs] for u in range(k)}
    order = pynauty.canon_label(pynauty.Graph(k, directed, rows))
    bits = "".join(str(int((order[u], order[v]) in arcs)) for u, v in _label_cells(k, directed))
    sixes = [int(bits[i : i + 6].ljust(6, "0"), 2) for i in range(0, len(bits), 6)]
    return ("&" if directed else "") + "".join(chr(63 + six) for six in [k, *sixes])


def read_label(label: str) -> Shape | None:
    """Return the shape that a graph6 or digraph6 string spells, in its order, if it is one."""
    label = re.sub(r"\A>>(di)?graph6<<", "", label.rstrip("\r\n"))  # as a line of a file has it
    directed = label.startswith("&")
    sixes = [ord(letter) - 63 for letter in label[directed:]]
    if not sixes or not 2 <= sixes[0] <= MAX_K or not all(0 <= six < 64 for six in sixes):
        return None
    k = sixes[0]
    bits = "".join(f"{six:06b}" for six in sixes[1:])
    cells = _label_cells(k, directed)
    if not 0 <= len(bits) - len(cells) < 6 or "1" in bits[len(cells) :]:
        return None
    arcs = {cell for cell, bit in zip(cells, bits, strict=False) if bit == "1"}
    arcs |= set() if directed else {(v, u) for u, v in arcs}
    return k, directed, _number(k, arcs)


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

"""The names and graph6 labels of patterns' shapes."""

import re
from collections.abc import Iterable

import networkx as nx

from nx_motifs.core.checks import MAX_K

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
    return "&" * directed + "".join(chr(63 + six) for six in [k, *sixes])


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

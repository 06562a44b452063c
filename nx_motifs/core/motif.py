"""The type of a pattern, and the pattern that a name, an id or a small graph stands for."""

import numbers
import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache, total_ordering
from typing import Any, ClassVar

import networkx as nx
import numpy as np

from nx_motifs.base.checks import MAX_K, check_int, check_k, option, warn
from nx_motifs.base.words import listed
from nx_motifs.core import codes, names
from nx_motifs.core.colors import signs_of_colors
from nx_motifs.core.names import SIGNED_LOOPS, describe, roles_of
from nx_motifs.core.sketch import Sketch, pattern_svg
from nx_motifs.graphs.network import Network, as_network, pair_up, to_networkx
from nx_motifs.graphs.palette import Color, Palette, all_colors, positions, read_colors, spell
from nx_motifs.kernels.graph import Edges
from nx_motifs.storage.states import Packing, State, Stored

_COLORED_NAME = re.compile(
    r'([\w -]+)\[(?:n=((?:"(?:[^"\\]|\\.)*"|[^";])*);?)?(?:e=(.*))?\]', re.DOTALL
)
_SIGNED_ALIASES = {
    f"{kind[0]}{number}ffl": f"030T[e={signs[1]},{signs[2]},{signs[0]}]"
    for signs, (kind, number) in SIGNED_LOOPS.items()
}


class PatternError(KeyError, ValueError):
    """A thing that is no pattern, or not one that could be where it was sought."""

    def __str__(self) -> str:
        return str(self.args[0])


@total_ordering
@dataclass(frozen=True, init=False, eq=False, repr=False)
class Motif(Stored):
    """A pattern: a connected graph of 2 to 16 nodes, up to isomorphism.

    It is immutable and hashable, and sorts by size, direction and id. It equals its `name`, so
    pandas aligns a census with a table that is indexed by names. A single node, such as
    ``"node[n=C]"``, is a pattern only among the columns of ``MotifFeatures(k=1)``.

    Parameters
    ----------
    name : str
        A name, an alias or a graph6 label. `from_graph` and `from_id` take the other forms.

    Attributes
    ----------
    k : int
        The number of nodes.
    directed : bool
    id : int
        mfinder's id: the least integer that the adjacency matrix spells, row by row, over all
        orders of the nodes. A coloured pattern has the id of its shape.
    node_colors : tuple or None
        The colours of nodes ``0..k-1``, if the pattern has them.
    edge_colors : tuple or None
        Those of its `edges`.

    Examples
    --------
    >>> ffl = nx_motifs.Motif("ffl")
    >>> ffl.id, ffl.name, ffl.edges
    (38, '030T', ((1, 0), (2, 0), (2, 1)))
    """

    # A pattern that comes from a result has its `_palette`, which changes only how it is drawn.
    __slots__ = "_palette", "_spelled", "directed", "edge_colors", "id", "k", "node_colors"
    _PACKINGS: ClassVar = {"_palette": Packing(vars, lambda packed: Palette(**packed))}
    k: int
    directed: bool
    id: int
    node_colors: tuple[Color, ...] | None
    edge_colors: tuple[Color, ...] | None

    def __init__(self, name: str) -> None:
        if not isinstance(name, str):
            raise TypeError(
                f"Motif takes a name, such as 'paw', not {name!r}; use Motif.from_graph for a "
                "graph, and Motif.from_id for an id"
            )
        self._adopt(motif_of_text(name)._attributes())

    @classmethod
    def from_graph(cls, H: Any, *, node_color: Any = None, edge_color: Any = None) -> "Motif":
        """Return the pattern of a small connected graph, coloured by the named attributes.

        Examples
        --------
        >>> nx_motifs.Motif.from_graph(nx.cycle_graph(4))
        Motif('cycle4')
        """
        network = as_network(H, node_color, edge_color)
        k = len(network.nodes)
        palette = network.palette
        if not 2 <= k <= MAX_K:
            raise PatternError(f"a pattern has 2 to {MAX_K} nodes, and this graph has {k}")
        if not nx.is_connected(to_networkx(network.undirected())):
            raise PatternError("a pattern must be connected, and this graph is not")
        layout = palette.layout(k)
        code = codes.code_of(layout, network.edges)
        rows, places = codes.standardize(palette, layout, code)
        colors = next(codes.color_values(palette, layout, code, places))
        return make_motif(k, palette.directed, int(codes.ids(rows)[0]), *colors)

    @classmethod
    def from_id(cls, id: int, k: int, directed: bool = False) -> "Motif":
        """Return the pattern whose adjacency matrix spells `id`, in any order of its nodes.

        Examples
        --------
        >>> nx_motifs.Motif.from_id(38, 3, directed=True).description
        'feed-forward loop'
        """
        return cls.from_graph(_spelled(check_k(k), bool(directed), check_int("id", id, 0)))

    @classmethod
    def from_label(cls, label: str) -> "Motif":
        """Return the pattern of a graph6 or digraph6 string, canonical or not.

        Examples
        --------
        >>> nx_motifs.Motif.from_label("Bw")
        Motif('triangle')
        """
        shape = names.read_label(label) if isinstance(label, str) else None
        if shape is None:
            raise PatternError(f"{label!r} is no graph6 or digraph6 label of 2 to {MAX_K} nodes")
        return cls.from_graph(_spelled(*shape))

    @classmethod
    def from_name(cls, name: str) -> "Motif":
        """Return the pattern with a `name`, in any letter case, or with an alias.

        The aliases include ``"ffl"`` or ``"feedforward"``, ``"feedback"``, ``"cascade"``,
        ``"fan-in"`` and ``"fan-out"``; ``"clique5"``, ``"star5"``, ``"path5"`` and ``"cycle5"``,
        for any size; and ``"C1-FFL"`` to ``"I4-FFL"`` for the loops with signs + and -. For food
        webs whose arcs run from prey to predator there are ``"omnivory"``, ``"tri-trophic chain"``,
        ``"apparent competition"`` and ``"exploitative competition"``.

        Examples
        --------
        >>> nx_motifs.Motif.from_name("Feed-Forward"), nx_motifs.Motif.from_name("I1-FFL")
        (Motif('030T'), Motif('030T[e=-,+,+]'))
        """
        text = _SIGNED_ALIASES.get(names.simplified_name(str(name)), str(name))
        colored = _COLORED_NAME.fullmatch(text)
        if text == names.NODE:
            return node_motif(None)
        if colored and colored[1] == names.NODE and colored[3] is None:
            colors = read_colors(colored[2] or "")
            if len(colors) == 1:
                return node_motif(colors[0])
        shape = names.read_name(colored[1] if colored else text)
        if shape is None or not 2 <= shape[0] <= MAX_K:
            raise PatternError(
                f"{name!r} names no pattern; names look like 'triangle', 'ffl', "
                "'clique5', '021D' or 'u5_1082430'"
            )
        H = _spelled(*shape)
        attributes = {}
        for key, group, items in (("node_color", 2, H.nodes), ("edge_color", 3, H.edges)):
            if colored and colored[group] is not None:
                colors, attributes[key] = read_colors(colored[group]), "color"
                if len(colors) != len(items):
                    raise PatternError(f"{name!r} needs {len(items)} {key}s, not {len(colors)}")
                for item, color in zip(sorted(items), colors, strict=True):
                    items[item]["color"] = color
        return cls.from_graph(H, **attributes)

    @property
    def name(self) -> str:
        """The name in tables: ``"triangle"``, ``"030T"``, ``"u5_1082430"``, ``"030T[e=+,-,+]"``.

        Examples
        --------
        >>> nx_motifs.Motif.from_name("ffl").name
        '030T'
        """
        is_colored = self.node_colors or self.edge_colors
        return f"{self._shape}[{self._color_text()}]" if is_colored else self._shape

    @property
    def _shape(self) -> str:
        return names.shape_name(self.k, self.directed, self.id)

    @property
    def description(self) -> str:
        """The pattern in plain words, followed by its colours in order along its edges.

        Examples
        --------
        >>> nx_motifs.Motif.from_name("I1-FFL").description
        'incoherent feed-forward loop, type 1'
        >>> nx_motifs.Motif("path3[n=C,O,C]").description
        'path of 3 nodes: C-C-O'
        """
        colors = self.node_colors or (), self.edge_colors or ()
        return describe(self._shape, self.k, self.directed, self.edges, *colors)

    @property
    def roles(self) -> tuple[str, ...]:
        """A word for each node of `edges`, or ``"node0"``, ``"node1"`` and so on if it has none.

        Examples
        --------
        >>> nx_motifs.Motif.from_name("ffl").roles
        ('target', 'intermediate', 'regulator')
        """
        return roles_of(self._shape, self.k)

    @property
    def label(self) -> str:
        """The canonical graph6 string that nauty gives the shape; digraph6 if directed.

        It needs pynauty, which on most platforms comes only with our extra ``[label]``.

        Examples
        --------
        >>> nx_motifs.Motif.from_name("triangle").label
        'Bw'
        """
        return names.shape_label(self.k, self.directed, self.id)

    @property
    def edges(self) -> tuple[tuple[int, int], ...]:
        """The edges, on nodes ``0..k-1`` in the order that spells `id`.

        Examples
        --------
        >>> nx_motifs.Motif.from_name("paw").edges
        ((0, 3), (1, 2), (1, 3), (2, 3))
        """
        return tuple((u, v) for u, v in names.id_arcs(self.k, self.id) if self.directed or u < v)

    @property
    def orbits(self) -> tuple[tuple[int, ...], ...]:
        """The sets of nodes that play the same role, in the order of their least nodes.

        Examples
        --------
        >>> nx_motifs.Motif.from_name("paw").orbits
        ((0,), (1, 2), (3,))
        """
        if self.k == 1:
            return ((0,),)
        network = motif_network(self)
        layout = network.palette.layout(self.k)
        least = codes.canonical(layout, codes.code_of(layout, network.edges), True)[2][0]
        return tuple(tuple(np.flatnonzero(least == node).tolist()) for node in np.unique(least))

    @property
    def edge_orbits(self) -> tuple[tuple[tuple[int, int], ...], ...]:
        """The sets of `edges` that play the same role, in the order of their first edges.

        Examples
        --------
        >>> nx_motifs.Motif.from_name("paw").edge_orbits
        (((0, 3),), ((1, 2),), ((1, 3), (2, 3)))
        """
        if self.k == 1:
            return ()
        network = motif_network(self)
        layout = network.palette.layout(self.k)
        least = codes.pair_orbits(layout, codes.code_of(layout, network.edges)).reshape(self.k, -1)
        least = least if self.directed else np.minimum(least, least.T)
        orbits: dict[int, list[tuple[int, int]]] = {}
        for edge in self.edges:
            orbits.setdefault(least[edge], []).append(edge)
        return tuple(map(tuple, orbits.values()))

    def to_networkx(self) -> Any:
        """Return a new graph. Colours, if any, are in the attribute ``"color"``.

        Examples
        --------
        >>> list(nx_motifs.Motif.from_name("ffl").to_networkx().edges)
        [(1, 0), (2, 0), (2, 1)]
        """
        H = nx.empty_graph(self.k, nx.DiGraph if self.directed else nx.Graph)
        H.add_edges_from(self.edges)
        nx.set_node_attributes(H, dict(enumerate(self.node_colors or ())), "color")
        nx.set_edge_attributes(
            H, dict(zip(self.edges, self.edge_colors or (), strict=False)), "color"
        )
        return H

    def _attributes(self) -> State:
        stored = (name for name in Motif.__slots__ if name != "_spelled")
        return {name: getattr(self, name) for name in stored if hasattr(self, name)}

    def _migrated(self, stored_format: int, state: Any) -> State:
        fields = "k", "directed", "id", "node_colors", "edge_colors"
        return state if stored_format else dict(zip(fields, state, strict=True))

    def _color_text(self) -> str:
        """Spell the colours, once: every hash and comparison asks for them."""
        if (text := getattr(self, "_spelled", None)) is None:
            parts = ("n", self.node_colors), ("e", self.edge_colors)
            text = ";".join(f"{key}={','.join(map(spell, each))}" for key, each in parts if each)
            object.__setattr__(self, "_spelled", text)
        return text

    def _key(self) -> tuple[int, bool, int, str]:
        colored = self.node_colors or self.edge_colors
        return self.k, self.directed, self.id, self._color_text() if colored else ""

    def __eq__(self, other: object) -> bool:
        if isinstance(other, str):
            return self.name == other
        return self._key() == other._key() if isinstance(other, Motif) else NotImplemented

    def __lt__(self, other: "Motif") -> bool:
        return self._key() < other._key() if isinstance(other, Motif) else NotImplemented

    def __hash__(self) -> int:
        return hash(self.name)

    def __repr__(self) -> str:
        return f"Motif({self.name!r})"

    def __str__(self) -> str:
        return self.name

    def _repr_svg_(self) -> str:
        return pattern_svg(sketch(self), 120)


def make_motif(
    k: int,
    directed: bool,
    number: int,
    nodes: codes.Colors = None,
    edges: codes.Colors = None,
    palette: Palette | None = None,
) -> Motif:
    """Return a pattern from parts that are already in standard order."""
    motif = object.__new__(Motif)
    put = object.__setattr__
    put(motif, "k", k)
    put(motif, "directed", directed)
    put(motif, "id", number)
    put(motif, "node_colors", nodes)
    put(motif, "edge_colors", edges)
    if palette is not None:
        put(motif, "_palette", palette)
    return motif


def node_motif(color: Color | None) -> Motif:
    """Return the pattern of a single node, which may have a colour."""
    return make_motif(1, False, 0, None if color is None else (color,))


def in_palette(motif: Motif, palette: Palette) -> Motif:
    """Return an equal pattern that is drawn as those of some graph are, wherever it is drawn."""
    if not (palette.colored or palette.two_sided):
        return motif
    colors = motif.node_colors, motif.edge_colors
    return make_motif(motif.k, motif.directed, motif.id, *colors, palette)


def in_one_palette(patterns: Sequence[Any]) -> list[Any]:
    """Return equal patterns, in all of which a colour has the same paint. Queries are left."""
    palette = joint_palette([one for one in patterns if isinstance(one, Motif)])
    return [in_palette(one, palette) if isinstance(one, Motif) else one for one in patterns]


def columns_in_one_palette(columns: list[tuple[Any, int]]) -> list[tuple[Any, int]]:
    """Do the same for pairs of a pattern and one of its orbits."""
    painted = in_one_palette([pattern for pattern, _ in columns])
    return [(pattern, orbit) for pattern, (_, orbit) in zip(painted, columns, strict=True)]


def joint_palette(motifs: Sequence[Motif]) -> Palette:
    """Return a palette with the colours of some patterns, and of the graphs that they come from."""
    palettes = {id(one): one for m in motifs if (one := getattr(m, "_palette", None))}.values()
    nodes = [*(motif.node_colors for motif in motifs), *(one.nodes for one in palettes)]
    edges = [*(motif.edge_colors for motif in motifs), *(one.edges for one in palettes)]
    return Palette(
        any(motif.directed for motif in motifs),
        all_colors(nodes) or None,
        all_colors(edges) or None,
        bool(palettes) and all(one.two_sided for one in palettes),
    )


def sketch(motif: Motif, palette: Palette | None = None) -> Sketch:
    """Return a pattern in the form that `plot` draws, in the paints of a graph's palette."""
    palette = palette or getattr(motif, "_palette", None) or Palette(motif.directed)
    nodes, edges = motif.node_colors or (), motif.edge_colors or ()
    all_nodes, all_edges = all_colors([palette.nodes, nodes]), all_colors([palette.edges, edges])
    entries = [("node", spell(color), "") for color in all_nodes]
    signs = signs_of_colors(all_edges)
    entries += [("edge", spell(color), sign) for color, sign in zip(all_edges, signs, strict=True)]
    return Sketch(
        motif.name,
        motif.description,
        motif.k,
        motif.directed,
        motif.edges,
        tuple(map(spell, nodes)),
        tuple(map(spell, edges)),
        tuple(entries),
        is_of_two_sides=palette.two_sided,
    )


def _spelled(k: int, directed: bool, number: int) -> Any:
    """Return the graph whose adjacency matrix spells a number."""
    arcs = names.id_arcs(k, number) if number < 1 << k * k else None
    if arcs is None or any(u == v for u, v in arcs):
        raise PatternError(f"{number} is not the id of a pattern of {k} nodes; check k")
    if not directed and set(arcs) != {(v, u) for u, v in arcs}:
        raise PatternError(f"{number} is the id of a directed pattern, not of an undirected one")
    return make_motif(k, directed, number).to_networkx()


def motif_network(motif: Motif) -> Network:
    """Return a pattern as arrays, with a palette of its own colours."""
    attributes = (colors and "color" for colors in (motif.node_colors, motif.edge_colors))
    return as_network(motif.to_networkx(), *attributes)


def motif_edges(motif: Motif, palette: Palette) -> Edges | None:
    """Return a pattern as arrays in a graph's palette, or None if the graph lacks its colours."""
    ends = np.array(motif.edges, np.int32)
    nodes = positions(motif.node_colors or [0] * motif.k, palette.nodes or [0])
    edges = positions(motif.edge_colors or [0] * len(ends), palette.edges or [0])
    if nodes is None or edges is None:
        return None
    return pair_up(ends[:, 0], ends[:, 1], np.array(edges), palette, np.array(nodes, np.uint8))


@lru_cache(maxsize=4096)
def motif_of_text(text: str) -> Motif:
    """Return the pattern of a name, an alias or a label."""
    if names.simplex_size(text) is not None:
        raise PatternError(
            f"{text} need not be induced, and so is no pattern of a census; ask for it with "
            f"{option('motifs', text)}"
        )
    is_label = names.read_label(text) is not None  # No name or alias spells one.
    return Motif.from_label(text) if is_label else Motif.from_name(text)


def as_motif(thing: Any, k: int | None = None, palette: Palette | None = None) -> Motif:
    """Return the pattern that a user means, and check that it suits a size and a palette."""
    if isinstance(thing, Motif):
        motif = thing
    elif isinstance(thing, str):
        motif = motif_of_text(thing)
    elif isinstance(thing, nx.Graph):
        lists = (palette.nodes, palette.edges) if palette else (None, None)
        node_color, edge_color = (None if colors is None else "color" for colors in lists)
        motif = Motif.from_graph(thing, node_color=node_color, edge_color=edge_color)
        _warn_of_unused_parts(thing, (node_color, edge_color))
    elif isinstance(thing, numbers.Integral) and not isinstance(thing, bool):
        if k is None or palette is None:
            raise PatternError(f"an id needs a size: use Motif.from_id({thing}, k, directed)")
        motif = Motif.from_id(int(thing), k, palette.directed)
    else:
        cure = "; pass a Query as motifs=" if hasattr(thing, "roles") else ""
        raise TypeError(
            f"a pattern is a Motif, a name, a label or a networkx graph, not {thing!r}{cure}"
        )
    if motif.k == 1:
        raise PatternError(f"{motif.name} is a single node; MotifFeatures(k=1) counts those")
    if k is not None and motif.k != k:
        raise PatternError(f"pattern {motif.name} has {motif.k} nodes, but here k is {k}")
    if palette is not None:
        check_palette(motif, palette)
    return motif


def check_direction(pattern: Any, palette: Palette) -> None:
    """Insist that a pattern or a query is directed just if the graph is."""
    if pattern.directed != palette.directed:
        kinds = ("undirected", "directed")
        raise PatternError(
            f"pattern {pattern.name} is {kinds[pattern.directed]}, but the graph is "
            f"{kinds[palette.directed]}; choose a pattern of that kind, or convert the graph"
        )


def _warn_of_unused_parts(H: Any, colors: tuple[Any, Any]) -> None:
    """Warn if a small graph that is looked up has more than a pattern can."""
    records = H.nodes(data=True), H.edges(data=True)
    unused = {
        name: None
        for color, each in zip(colors, records, strict=True)
        for *_, data in each
        for name in data
        if name != color
    }
    parts = [f"attributes {listed(unused)}"] if unused else []
    if nx.number_of_selfloops(H):
        parts.append("self-loops")
    if parts:
        warn(
            f"this takes the small graph without its {' and '.join(parts)}; to count by those, "
            "pass it as motifs="
        )


def check_palette(motif: Motif, palette: Palette) -> None:
    """Insist that a pattern has a graph's direction, and colours just where the graph has."""
    check_direction(motif, palette)
    sides = ("node", motif.node_colors, palette.nodes), ("edge", motif.edge_colors, palette.edges)
    for part, colors, wanted in sides:
        if colors is None and wanted is not None:
            raise PatternError(
                f"pattern {motif.name} has no {part} colours, but {part}_color is in use; "
                f"make it with Motif.from_graph(H, {part}_color=...)"
            )
        if colors is not None and wanted is None:
            raise PatternError(f"pattern {motif.name} has {part} colours; pass {part}_color= too")

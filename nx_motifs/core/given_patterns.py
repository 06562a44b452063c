"""The pattern that a user means by a name, an id or a small graph, and whether it suits a graph."""

import numbers
from typing import Any

import networkx as nx

from nx_motifs.base.words import listed
from nx_motifs.core.checks import warn
from nx_motifs.core.colors import Palette
from nx_motifs.core.motif import Motif, PatternError, motif_of_text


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
        cure = "; pass a Query as motifs=" * hasattr(thing, "roles")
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
    parts = [f"attributes {listed(unused)}"] * bool(unused)
    parts += ["self-loops"] * bool(nx.number_of_selfloops(H))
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

"""Which patterns a user means: by a name, an id, a small graph, a query or a column's name.

With colours, a plain pattern means all its colourings.
"""

from collections.abc import Iterable, Sequence
from numbers import Integral
from typing import Any, NamedTuple

import networkx as nx
import numpy as np

from nx_motifs.base.arrays import Array
from nx_motifs.base.checks import check_int, check_k, option, warn
from nx_motifs.core.colors import sign_of_color
from nx_motifs.core.column_names import orbit_label, orbits_of, usual_name
from nx_motifs.core.motif import Motif, PatternError, as_motif, check_direction, check_palette
from nx_motifs.core.names import simplex_size, simplified_name
from nx_motifs.core.pattern_list import Chosen, PatternList
from nx_motifs.core.patterns import Patterns
from nx_motifs.core.queries.classes import Reading
from nx_motifs.core.queries.conditions import nearest_words
from nx_motifs.core.queries.query import Pattern, Query, is_query_text
from nx_motifs.graphs.network import Network
from nx_motifs.graphs.palette import Palette, as_attributes, attribute_list, positions

_SIGNED_LOOPS = "signedffl"  # the eight feed-forward loops in which each arc has one known sign


def _is_plain(motif: Motif) -> bool:
    return motif.node_colors is None and motif.edge_colors is None


class Selection(NamedTuple):
    """One pattern or query, or the colourings of a plain pattern."""

    motif: Any
    only_signed: bool = False
    marked: Network | None = None  # For a query: the network, with what it meets of the conditions.

    @property
    def is_shape(self) -> bool:
        """Whether it is a plain pattern."""
        return isinstance(self.motif, Motif) and _is_plain(self.motif)

    def among(self, patterns: PatternList) -> Array:
        """Tell for each of some patterns whether it is meant."""
        if isinstance(self.motif, Query) and isinstance(patterns, Patterns):
            return np.zeros(len(patterns), bool)
        if not self.is_shape:
            return np.arange(len(patterns)) == row_of(patterns, self.motif)
        chosen = np.asarray(patterns.ids() == self.motif.id, bool)
        if isinstance(patterns, Chosen):
            chosen &= [isinstance(m, Motif) and m.k == self.motif.k for m in patterns.motifs()]
        if self.only_signed:
            signs = (
                map(sign_of_color, m.edge_colors or ()) for m in patterns.take(chosen).motifs()
            )
            chosen[chosen] = [set(each) <= {"+", "-"} for each in signs]
        return chosen

    def where_to_seek(self, network: Network) -> Network:
        """Return the network in which `motif` is found."""
        return self.marked or (network.without_colors() if self.is_shape else network)


def _from_graph(H: Any, colors: tuple[Any, Any]) -> Motif | Query:
    """Return a coloured pattern if a graph has just the colours in use, and else a query."""
    records = [data for _, data in H.nodes(data=True)], [data for *_, data in H.edges(data=True)]
    if not nx.number_of_selfloops(H):
        attributes = [{frozenset(data) for data in each} for each in records]
        if not any(map(any, attributes)):
            return Motif.from_graph(H)
        names = [
            "color" if name is not None and frozenset(["color"]) in found else name
            for name, found in zip(colors, attributes, strict=True)
        ]
        if attributes == [{frozenset(attribute_list(name))} for name in names]:
            return Motif.from_graph(H, node_color=names[0], edge_color=names[1])
    H = H.copy()
    for name, each in zip(colors, (H.nodes(data=True), H.edges(data=True)), strict=True):
        for *_, data in each if name is not None else ():
            # "color" is what `Motif.to_networkx` calls it.
            if "color" in data and not data.keys() & attribute_list(name):
                data.update(as_attributes(name, data.pop("color")))
    return Query(H)


def as_pattern(thing: Any, colors: tuple[Any, Any] = (None, None)) -> Any:
    """Turn a query's text, or a small graph, into a query or a pattern. Leave all else alone."""
    if is_query_text(thing):
        return Query(thing)
    return _from_graph(thing, colors) if isinstance(thing, nx.Graph) else thing


def as_list(things: Any) -> list[Any]:
    """Return one pattern, or a collection, as a list."""
    single = isinstance(things, str | nx.Graph) or not isinstance(things, Iterable)
    return [things] if single else list(things)


def _check_query(query: Query, k: int | None, palette: Palette) -> None:
    if k is not None and query.k != k:
        raise PatternError(f"pattern {query} has {query.k} nodes, but here k is {k}")
    check_direction(query, palette)
    if query._motif is not None and not _is_plain(query._motif):
        check_palette(query._motif, palette)


def warn_of_absent_colors(motif: Motif, palette: Palette) -> None:
    """Warn of each colour of a pattern that a graph does not have, and name the nearest."""
    sides = ("node", motif.node_colors, palette.nodes), ("edge", motif.edge_colors, palette.edges)
    for part, colors, known in sides:
        for color in dict.fromkeys(colors or ()):
            if known and positions([color], known) is None:
                warn(
                    f"no {part} has the colour {color!r} of pattern {motif}; "
                    f"{nearest_words(color, known)}"
                )


def as_selection(thing: Any, k: int | None, palette: Palette) -> Selection:
    """Return what a user means by a pattern, and check that it suits a size and a palette."""
    plain = Palette(palette.directed)
    thing = as_pattern(thing, (palette.nodes and "color", palette.edges and "color"))
    if isinstance(thing, Query):
        if not palette.directed and simplex_size(thing.name) and thing == Query(thing.name):
            thing = Query(f"clique{thing.k}", name=thing.name)
        if palette.directed and thing._is_text:  # A small graph says itself if it has arcs.
            thing = thing._among_arcs()
        _check_query(thing, k, palette)
        return Selection(thing)
    if isinstance(thing, str) and simplified_name(thing) == _SIGNED_LOOPS:
        if not {"+", "-"} & set(map(sign_of_color, palette.edges or ())):
            raise PatternError(
                f"{thing} needs signs on the edges, as with {option('edge_color', 'sign')}"
            )
        return Selection(as_motif("ffl", k, plain), only_signed=True)
    named = as_motif(thing) if isinstance(thing, str) else thing
    has_colors = isinstance(named, Motif) and not _is_plain(named)
    return Selection(as_motif(named, k, palette if has_colors else plain))


def as_selections(things: Any, k: int | None, palette: Palette) -> list[Selection]:
    """Return what a user means by one pattern or a list, without repeats."""
    return list(dict.fromkeys(as_selection(thing, k, palette) for thing in as_list(things)))


def read_for(
    graphs: Sequence[Any],
    colors: tuple[Any, Any],
    things: Sequence[Any],
    k: int | None = None,
    directed: bool = False,
) -> tuple[Reading, list[Selection]]:
    """Read graphs for some patterns. Return what each means, once it is known to suit them."""
    k = None if k is None else check_k(k)
    patterns = [as_pattern(thing, colors) for thing in things]
    reading = Reading(graphs, colors, patterns, directed)
    palette = reading.palette
    selections = [as_selection(pattern, k, palette) for pattern in patterns]
    reading.check(patterns)
    for pattern in dict.fromkeys(selection.motif for selection in selections):
        if motif := (pattern._motif if isinstance(pattern, Query) else pattern):
            warn_of_absent_colors(motif, palette)
    return reading, selections


def warn_of_unused_colors(colors: tuple[Any, Any], selections: Sequence[Selection]) -> None:
    """Warn if colours are given, and all patterns are queries that have none."""
    patterns = (selection.motif for selection in selections)
    if selections and all(
        isinstance(one, Query) and (one._motif is None or _is_plain(one._motif)) for one in patterns
    ):
        for argument, name in zip(("node_color", "edge_color"), colors, strict=True):
            if name is not None:
                warn(
                    f"{option(argument, name)} has no effect on a query, which is not split by "
                    "colour; put the values that you want into its conditions"
                )


def read_selections(
    G: Any, colors: tuple[Any, Any], things: Any, k: int | None = None
) -> tuple[Network, list[Selection]]:
    """Return a graph's network, and what is to be sought in it, without repeats."""
    reading, selections = read_for([G], colors, as_list(things), k)
    warn_of_unused_colors(colors, selections)
    return reading.network, [
        one._replace(marked=reading.marked([one.motif])) if isinstance(one.motif, Query) else one
        for one in dict.fromkeys(selections)
    ]


def one_pattern(G: Any, colors: tuple[Any, Any], thing: Any) -> tuple[Network, Any]:
    """Return where to seek the one pattern that a user means, and that pattern."""
    network, (selection,) = read_selections(G, colors, [thing])
    if selection.only_signed:
        raise PatternError(f"{thing} is eight patterns; name one, or use occurrence_table")
    return selection.where_to_seek(network), selection.motif


def row_of(patterns: PatternList, thing: Any) -> int:
    """Return the position in a result of the one pattern that a user means, or -1."""
    if isinstance(patterns, Patterns):
        return patterns.find(as_motif(thing, patterns.k, patterns.palette))
    if isinstance(thing, str) and thing in patterns.names():
        return patterns.names().index(thing)
    if is_query_text(thing):
        thing = Query(thing)
    if not isinstance(thing, Query):
        k = None if isinstance(thing, str | Motif) else patterns.k
        thing = as_motif(thing, k, patterns.palette)
    return patterns.find(thing)


def selected(patterns: PatternList, things: Any) -> Array:
    """Tell for each pattern whether it is meant by one pattern or a list."""
    chosen = np.zeros(len(patterns), bool)
    for thing in as_list(things):
        if isinstance(patterns, Chosen) and isinstance(thing, str) and thing in patterns.names():
            chosen[row_of(patterns, thing)] = True
            continue
        selection = as_selection(thing, patterns.k, patterns.palette)
        if isinstance(selection.motif, Query) and isinstance(patterns, Patterns):
            raise PatternError(f"a whole census has no row for a query; pass motifs={thing!r}")
        chosen |= selection.among(patterns)
    return chosen


def selected_motifs(patterns: PatternList, selections: Iterable[Selection]) -> list[Any]:
    """Return the patterns that are meant, in order. A shape gives its colourings among some."""
    motifs: list[Any] = []
    for selection in selections:
        if selection.is_shape and patterns.palette.colored:
            motifs += patterns.take(selection.among(patterns)).motifs()
        else:
            motifs.append(selection.motif)
    return list(dict.fromkeys(motifs))


def size_of(thing: Any) -> int | None:
    """Return the number of nodes of a pattern that is named, or None for a bare id."""
    if isinstance(thing, Integral):
        return None
    if isinstance(thing := as_pattern(thing), Query | Motif):
        return thing.k
    return 3 if simplified_name(thing) == _SIGNED_LOOPS else as_motif(thing).k


def _read_pattern(text: str) -> Pattern:
    return Query(text) if is_query_text(text) else Motif(text)


def read_column(text: str, by: str = "node") -> Any:
    """Return what a column of some name counts: a pattern, or a pattern and one of its orbits."""
    text = usual_name(text)
    name, colon, label = text.rpartition(":")
    if not colon or label.endswith("]"):  # A colon before a bracket is part of a colour.
        return _read_pattern(text)
    pattern = _read_pattern(name)
    n_orbits = len(orbits_of(pattern, by))
    labels = [orbit_label(pattern, orbit, by) for orbit in range(n_orbits)]
    if label not in labels:
        raise PatternError(
            f"{name} has no orbit {label} of {by}s; it has {', '.join(labels) or 'none'}"
        )
    return pattern, labels.index(label)


def as_column(thing: Any, by: str) -> Any:
    """Return a pattern, or a pattern and the position of one of its orbits."""
    if isinstance(thing, str):
        return read_column(thing, by)
    if isinstance(thing, tuple) and len(thing) == 2:
        pattern = as_column(thing[0], by)
        return pattern, check_int("the orbit", thing[1], 0, len(orbits_of(pattern, by)) - 1)
    thing = as_pattern(thing)
    return thing if isinstance(thing, Motif | Query) else as_motif(thing)

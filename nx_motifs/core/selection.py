"""Which patterns a user means. With colours, a plain pattern means all its colourings."""

from collections.abc import Iterable
from typing import Any, NamedTuple

import networkx as nx
import numpy as np

from nx_motifs.core.colors import Palette
from nx_motifs.core.motif import Motif, PatternError, as_motif
from nx_motifs.core.names import simplified_name
from nx_motifs.core.network import Network
from nx_motifs.core.patterns import Patterns
from nx_motifs.core.signs import sign_of_color
from nx_motifs.kernels.layout import Array

_SIGNED_LOOPS = "signedffl"  # the eight feed-forward loops in which each arc has one known sign


class Selection(NamedTuple):
    """One pattern, or the colourings of a plain one."""

    motif: Motif
    only_signed: bool = False

    @property
    def is_shape(self) -> bool:
        """Whether it is a plain pattern."""
        return self.motif.node_colors is None and self.motif.edge_colors is None

    def among(self, patterns: Patterns) -> Array:
        """Tell for each of some patterns whether it is meant."""
        if not self.is_shape:
            return np.arange(len(patterns)) == patterns.find(self.motif)
        chosen = np.asarray(patterns.ids() == self.motif.id, bool)
        if self.only_signed:
            signs = (
                map(sign_of_color, m.edge_colors or ()) for m in patterns.take(chosen).motifs()
            )
            chosen[chosen] = [set(each) <= {"+", "-"} for each in signs]
        return chosen

    def where_to_seek(self, network: Network) -> Network:
        """Return the network in which `motif` is found."""
        return network.without_colors() if self.is_shape else network


def _has_colors(thing: Any) -> bool:
    if isinstance(thing, nx.Graph):
        return any("color" in data for data in (*thing.nodes.values(), *thing.edges.values()))
    named = as_motif(thing) if isinstance(thing, str) else thing
    return isinstance(named, Motif) and not Selection(named).is_shape


def as_selection(thing: Any, k: int | None, palette: Palette) -> Selection:
    """Return what a user means by a pattern, and check that it suits a size and a palette."""
    plain = Palette(palette.directed)
    if isinstance(thing, str) and simplified_name(thing) == _SIGNED_LOOPS:
        if not {"+", "-"} & set(map(sign_of_color, palette.edges or ())):
            raise PatternError(f"{thing} needs signs on the edges, as with edge_color='sign'")
        return Selection(as_motif("ffl", k, plain), only_signed=True)
    return Selection(as_motif(thing, k, palette if _has_colors(thing) else plain))


def as_selections(things: Any, k: int | None, palette: Palette) -> list[Selection]:
    """Do the same for one pattern or a list, without repeats."""
    single = isinstance(things, str | nx.Graph) or not isinstance(things, Iterable)
    each = [things] if single else things
    return list(dict.fromkeys(as_selection(thing, k, palette) for thing in each))


def one_pattern(thing: Any, network: Network) -> tuple[Network, Motif]:
    """Return where to seek the one pattern that a user means, and that pattern."""
    selection = as_selection(thing, None, network.palette)
    if selection.only_signed:
        raise PatternError(f"{thing} is eight patterns; name one, or use occurrence_table")
    return selection.where_to_seek(network), selection.motif


def selected(patterns: Patterns, things: Any) -> Array:
    """Tell for each pattern whether it is meant by one pattern or a list."""
    chosen = np.zeros(len(patterns), bool)
    for selection in as_selections(things, patterns.k, patterns.palette):
        chosen |= selection.among(patterns)
    return chosen


def selected_motifs(patterns: Patterns, selections: Iterable[Selection]) -> list[Motif]:
    """Return the patterns that are meant, in order. A shape gives its colourings among some."""
    motifs = []
    for selection in selections:
        if selection.is_shape and patterns.palette.colored:
            motifs += patterns.take(selection.among(patterns)).motifs()
        else:
            motifs.append(selection.motif)
    return list(dict.fromkeys(motifs))


def size_of(thing: Any) -> int | None:
    """Return the number of nodes of a pattern that is named, or None for a bare id."""
    if isinstance(thing, int):
        return None
    return 3 if simplified_name(thing) == _SIGNED_LOOPS else as_motif(thing).k

"""Choosing a null model that fits a graph."""

import math
from collections.abc import Callable
from typing import Any, NamedTuple, Protocol

from nx_motifs.core.checks import check_choice, check_number, warn
from nx_motifs.core.network import Network, components
from nx_motifs.runtime.control import Control
from nx_motifs.significance.node_classes import node_classes
from nx_motifs.significance.rewiring import connected
from nx_motifs.significance.rewiring.by_igraph import IgraphRewirer
from nx_motifs.significance.rewiring.by_user import UserModel
from nx_motifs.significance.rewiring.mixing import mixing_fault
from nx_motifs.significance.rewiring.pools import Pools
from nx_motifs.significance.rewiring.swaps import LOWEST_RATE, Rewirer
from nx_motifs.significance.rewiring.triads import TriadRewirer

MODELS = "degree", "mutual", "connected", "bipartite", "triads"
_MOST_SWAPS = 1e6  # so that no number of trials can wrap
_LEAST_FOR_OUR_SWAPS = 1000  # edges, from which our kernel is the default for "degree"
NullModel = str | Callable[[Any, int], Any] | None


class Maker(Protocol):
    """Turns a seed into a random graph like `network`."""

    network: Network

    def __call__(self, seed: int, control: Control) -> Network:
        """Return one random graph."""


class NullOptions(NamedTuple):
    """The user's arguments about random graphs."""

    null_model: NullModel
    groups: Any = None
    swaps_per_edge: float = 3
    rewiring: str | None = None


class Fitted(NamedTuple):
    """A null model that is fitted to a graph, and ready to draw from."""

    name: str
    maker: Maker
    fault: str | None  # what the user was warned of
    groups: Any = None


class Remembering:
    """A maker that draws each graph once, however many sizes of pattern it is counted for."""

    def __init__(self, maker: Maker) -> None:
        self.network = maker.network
        self._maker = maker
        self._made: dict[int, Network] = {}

    def __call__(self, seed: int, control: Control) -> Network:
        """Return one random graph."""
        if seed not in self._made:
            self._made[seed] = self._maker(seed, control)
        return self._made[seed]


def graph_seed(seed: int, number: int) -> int:
    """Return the seed of one random graph: SplitMix64's output at that position of a stream."""
    word = (seed + (number + 1) * 0x9E3779B97F4A7C15) % 2**64
    for shift, factor in ((30, 0xBF58476D1CE4E5B9), (27, 0x94D049BB133111EB)):
        word = (word ^ word >> shift) * factor % 2**64
    return (word ^ word >> 31) >> 1


def graph_seeds(seed: int, numbers: slice) -> list[int]:
    """Return the seeds of a batch of random graphs."""
    return [graph_seed(seed, number) for number in range(numbers.start, numbers.stop)]


def _check_fit(name: str, network: Network, options: NullOptions) -> None:
    palette = network.palette
    if name == "mutual" and not palette.directed:
        raise ValueError("null_model='mutual' needs a directed graph; use 'degree'")
    beyond_igraph = {
        "colours": palette.colored,
        "groups": options.groups is not None,
        f"what null_model={name!r} does": name not in ("degree", "connected"),
    }
    for what, is_kept in beyond_igraph.items():
        if is_kept and options.rewiring == "igraph":
            raise ValueError(f"igraph's rewiring cannot keep {what}; leave rewiring unset")
    if name != "connected":
        return
    if palette.directed or palette.colored:
        raise ValueError(
            "null_model='connected' is for undirected graphs without colours; use 'degree'"
        )
    if components(len(network.nodes), *network.edges[:2]).any():
        raise ValueError(
            "null_model='connected' needs a connected graph; take its largest component, "
            "or use 'degree'"
        )


def _connected_maker(swaps: Rewirer, options: NullOptions) -> Maker:
    network = swaps.network
    if options.groups is not None:
        return connected.ConnectedRewirer(swaps)
    if options.rewiring != "compiled" and connected.suits_igraph(swaps):
        return IgraphRewirer(network, None)
    if options.rewiring == "igraph":
        warn(
            "igraph can crash or hang on a connected graph so sparse, dense or large, "
            "so our own rewiring makes it; leave rewiring unset"
        )
    if len(network.edges.links) < len(network.nodes):
        return connected.TreeShuffler(network)
    return connected.ConnectedRewirer(swaps)


def _degree_maker(swaps: Rewirer, options: NullOptions) -> Maker:
    network = swaps.network
    # igraph does not reverse 3-cycles, which matters in a small graph, and 0.11 refuses a tiny one.
    is_default = not swaps.pools.is_small and len(swaps.pools.edges) < _LEAST_FOR_OUR_SWAPS
    wanted = options.rewiring == "igraph" or (options.rewiring is None and is_default)
    plain = not network.palette.colored and options.groups is None
    if wanted and plain and len(network.nodes) >= 4 and swaps.acceptance >= LOWEST_RATE:
        swaps_wanted = options.swaps_per_edge * len(swaps.pools.edges)
        return IgraphRewirer(network, math.ceil(swaps_wanted / swaps.acceptance))
    return swaps


def prepare(
    G: Any,
    network: Network,
    colors: tuple[Any, Any],
    options: NullOptions,
    control: Control,
    *,
    check_mixing: bool = True,
) -> Fitted:
    """Check a null model against a graph, and warn if its random graphs will be poor."""
    null_model, groups, swaps_per_edge, rewiring = options
    if check_number("swaps_per_edge", swaps_per_edge, 0, _MOST_SWAPS) == 0:
        raise ValueError("swaps_per_edge must be above 0")
    if rewiring is not None:
        check_choice("rewiring", rewiring, ("compiled", "igraph"))
    if callable(null_model):
        for argument, value in ("rewiring", rewiring), ("groups", groups):
            if value is not None:
                raise ValueError(
                    f"{argument} has no meaning for a callable null_model; leave it unset"
                )
        name = getattr(null_model, "__name__", "custom")
        return Fitted(name, UserModel(null_model, G, network, colors), None)
    directed = network.palette.directed
    default = "mutual" if directed else "degree"
    name = check_choice("null_model", default if null_model is None else null_model, MODELS)
    _check_fit(name, network, options)
    classes = node_classes(G, network, name == "bipartite", groups)
    by_arc = directed and name not in ("mutual", "triads")
    swaps = Rewirer(Pools(network, classes, by_arc), swaps_per_edge)
    maker: Maker = swaps
    if name == "degree":
        maker = _degree_maker(swaps, options)
    elif name == "connected" and swaps.acceptance:
        maker = _connected_maker(swaps, options)
    elif name == "triads" and len(network.edges.links):
        maker = TriadRewirer(swaps, control)
    fault = mixing_fault(swaps, name, control) if check_mixing else None
    if fault:
        warn(fault)
    return Fitted(name, maker, fault, groups)

"""The null models. Each says its name, what it keeps, which graphs it fits, and how to draw.

The command's help reads this module, so kernels are imported only when a model is fitted.
"""

from collections.abc import Callable
from typing import TYPE_CHECKING, Any, NamedTuple

from nx_motifs.base.checks import check_choice, option
from nx_motifs.base.docstrings import explained_with

if TYPE_CHECKING:
    from nx_motifs.graphs.network import Network
    from nx_motifs.runtime.workers import Control
    from nx_motifs.significance.null_models.maker import Maker
    from nx_motifs.significance.null_models.swaps import Rewirer

NullModel = str | Callable[[Any, int], Any] | None
_WITHOUT_IGRAPH = (
    "igraph can crash or hang on a connected graph so sparse, dense or large, so our own rewiring "
    "made the random graphs; leave rewiring unset"
)


class NullOptions(NamedTuple):
    """The user's arguments about random graphs."""

    null_model: NullModel
    groups: Any = None
    swaps_per_edge: float = 3
    rewiring: str | None = None
    distance: Any = None

    @property
    def keeps_colors(self) -> bool:
        """Whether colours change the random graphs even where no pattern has any."""
        return self.null_model != "shuffle"


class Subject(NamedTuple):
    """The graph that a model is fitted to: as given, in arrays, and its colours' attributes."""

    G: Any
    network: "Network"
    colors: tuple[Any, Any]
    is_one_of_many: bool = False  # If so, it is no fault that its random graphs are all like it.


class Setting(NamedTuple):
    """What a paper's methods must know of a run to describe its random graphs."""

    directed: bool
    colored: bool
    two_sided: bool
    asks_of_edges: bool  # whether a query has conditions on edges
    groups: Any
    distance: str | None  # in a few words


class Model:
    """A kind of random graphs."""

    name: str
    help: str  # what it keeps, for a user who is choosing
    has_swaps = False  # whether `swaps_per_edge` and `rewiring` mean anything to it
    takes_distance = False

    @classmethod
    def methods(cls, setting: Setting) -> str:
        """Return the words that follow "random graphs" in a paper's methods."""
        raise NotImplementedError

    def maker(self, subject: Subject, options: NullOptions, control: "Control") -> "Maker":
        """Return a maker of graphs like the subject, or say why the model does not fit it."""
        raise NotImplementedError

    def fault(self, control: "Control") -> str | None:
        """Return what is demonstrably wrong with the graphs of its `maker`, if anything is."""
        return None

    def must_stay_local(self, G: Any) -> bool:
        """Tell whether a cluster's workers would draw other graphs."""
        return False


class _Rewired(Model):
    """A model whose edges trade ends, so that each node keeps its degrees."""

    has_swaps = True
    _preserves: str  # in which {degree} is the graph's kind of degree
    _keeps_mutual = False
    _igraph_has_it = False

    @classmethod
    def _keeps_sides(cls, two_sided: bool) -> bool:
        """Tell whether it keeps two sides, given whether the graph states them."""
        return False

    @classmethod
    def methods(cls, setting: Setting) -> str:
        kept = cls._preserves.format(degree="in- and out-degree" if setting.directed else "degree")
        if cls._keeps_sides(setting.two_sided):
            kept += " and the network's two sides"
        if setting.colored:
            kept += ", for each colour"
        if setting.asks_of_edges:
            kept += ", for each set of conditions that an edge meets"
        if setting.groups is not None:
            kept += f", towards each group of {setting.groups!r}"
        if setting.distance:
            kept += (
                f", and on average the number of edges in each band of distance "
                f"({setting.distance}), as sampled by Metropolis swaps with fitted odds"
            )
        return f"that preserve {kept}"

    def _check(self, network: "Network") -> None:
        """Say why the model does not fit a graph, if it does not."""

    def _from_swaps(self, swaps: "Rewirer", options: NullOptions, control: "Control") -> "Maker":
        return swaps

    def maker(self, subject: Subject, options: NullOptions, control: "Control") -> "Maker":
        from nx_motifs.significance.null_models.pools import Pools, node_classes
        from nx_motifs.significance.null_models.swaps import Rewirer

        G, network = subject[:2]
        self._check(network)
        beyond_igraph = {
            "colours": network.palette.colored,
            "groups": options.groups is not None,
            "distance": options.distance is not None,
            f"what {option('null_model', self.name)} does": not self._igraph_has_it,
        }
        for what, is_kept in beyond_igraph.items():
            if is_kept and options.rewiring == "igraph":
                raise ValueError(f"igraph's rewiring cannot keep {what}; leave rewiring unset")
        keeps_sides = self._keeps_sides(network.palette.two_sided)
        classes = node_classes(G, network, keeps_sides, options.groups)
        by_arc = network.palette.directed and not self._keeps_mutual
        pools = Pools(network, classes, by_arc)
        if options.distance is None:
            self._swaps = Rewirer(pools, options.swaps_per_edge)
        else:
            from nx_motifs.significance.null_models.spatial import spatial_rewirer

            self._swaps = spatial_rewirer(
                G, pools, options.distance, options.swaps_per_edge, control
            )
        return self._from_swaps(self._swaps, options, control)

    def fault(self, control: "Control") -> str | None:
        return self._swaps.fault(self.name, control)


class _Degree(_Rewired):
    name = "degree"
    help = "each node's degrees, and is the default if undirected"
    _preserves = "each node's {degree}"
    _igraph_has_it = True
    takes_distance = True

    def _from_swaps(self, swaps: "Rewirer", options: NullOptions, control: "Control") -> "Maker":
        from nx_motifs.significance.null_models.connected import igraph_maker

        return igraph_maker(swaps) if options.rewiring == "igraph" else swaps


class _Mutual(_Rewired):
    name = "mutual"
    help = "each node's mutual edges too, and is the default if directed"
    _preserves = "each node's in-degree, out-degree and number of mutual edges"
    _keeps_mutual = True
    takes_distance = True

    def _check(self, network: "Network") -> None:
        if not network.palette.directed:
            raise ValueError(
                f"{option('null_model', 'mutual')} needs a directed graph; use 'degree'"
            )


class _Connected(_Rewired):
    name = "connected"
    help = "the degrees, and the graph connected"
    _preserves = "each node's {degree} and the network's connectedness"
    _igraph_has_it = True

    def _check(self, network: "Network") -> None:
        from nx_motifs.graphs.network import components

        if network.palette.typed:
            raise ValueError(
                f"{option('null_model', 'connected')} is for undirected graphs without colours; "
                "use 'degree'"
            )
        if components(len(network.nodes), *network.edges[:2]).any():
            raise ValueError(
                f"{option('null_model', 'connected')} needs a connected graph; take its largest "
                "component, or use 'degree'"
            )

    def _from_swaps(self, swaps: "Rewirer", options: NullOptions, control: "Control") -> "Maker":
        from nx_motifs.significance.null_models.connected import connected_maker, suits_igraph

        self._lacks_igraph = options.rewiring == "igraph" and not suits_igraph(swaps)
        return connected_maker(swaps, options.rewiring, options.groups is not None)

    def fault(self, control: "Control") -> str | None:
        return super().fault(control) or (_WITHOUT_IGRAPH if self._lacks_igraph else None)


class _Bipartite(_Rewired):
    name = "bipartite"
    help = "the degrees and the two sides, and is the default if the nodes state their sides"
    _preserves = "each node's {degree}"
    takes_distance = True

    @classmethod
    def _keeps_sides(cls, two_sided: bool) -> bool:
        return True


class _Triads(_Rewired):
    name = "triads"
    help = "what the default does, and the count of every pattern of three nodes"
    _preserves = "each node's {degree} and the count of every pattern of three nodes"
    _keeps_mutual = True

    @classmethod
    def _keeps_sides(cls, two_sided: bool) -> bool:
        return two_sided

    def _from_swaps(self, swaps: "Rewirer", options: NullOptions, control: "Control") -> "Maker":
        from nx_motifs.significance.null_models.triads import TriadRewirer

        return TriadRewirer(swaps, control) if len(swaps.pools.edges) else swaps


class _Shuffle(Model):
    name = "shuffle"
    help = (
        "the wiring, and deals out the colours, or the attributes that a query asks about, among "
        "the nodes and among the edges"
    )

    @classmethod
    def methods(cls, setting: Setting) -> str:
        words = (
            "with the network's own wiring, in which the attributes that tell the patterns apart "
            "were shuffled, those of nodes among the nodes and those of edges among the edges"
        )
        if setting.groups is not None:
            words += f", within each group of {setting.groups!r} and each pair of groups"
        return words

    def maker(self, subject: Subject, options: NullOptions, control: "Control") -> "Maker":
        from nx_motifs.significance.null_models.pools import group_numbers
        from nx_motifs.significance.null_models.shuffling import Shuffler

        G, network = subject[:2]
        shuffler = Shuffler(network, group_numbers(G, options.groups, len(network.nodes)))
        if shuffler.can_change or (subject.is_one_of_many and network.palette.colored):
            return shuffler
        if not (network.palette.colored or (network.marks and network.marks.nodes)):
            raise ValueError(
                f"{option('null_model', 'shuffle')} has nothing to shuffle; name an attribute with "
                f"{option('node_color')} or {option('edge_color')}, or give a query a condition on "
                "one. Weights have their own test, weight_zscores"
            )
        where, cure = "", "choose an attribute that varies"
        if options.groups is not None:
            where, cure = " within each group and each pair of groups", f"{cure}, or larger groups"
        raise ValueError(
            f"{option('null_model', 'shuffle')} has nothing to shuffle, since{where} all nodes are "
            f"alike and so are all edges; {cure}"
        )


class _ErdosRenyi(Model):
    name = "erdos_renyi"
    help = "only the numbers of nodes and edges"

    @classmethod
    def methods(cls, setting: Setting) -> str:
        kept = "the numbers of nodes and edges" + (" of each colour" if setting.colored else "")
        if setting.asks_of_edges:
            kept += ", for each set of conditions that an edge meets"
        if setting.groups is not None:
            kept += f", within each group of {setting.groups!r} and between each pair of groups"
        return f"of Erdős and Rényi's model, which preserve only {kept}"

    def maker(self, subject: Subject, options: NullOptions, control: "Control") -> "Maker":
        from nx_motifs.significance.null_models.pools import group_numbers
        from nx_motifs.significance.null_models.shuffling import Scatterer

        G, network = subject[:2]
        return Scatterer(network, group_numbers(G, options.groups, len(network.nodes)))


class _ByUser(Model):
    """A user's function ``(G, seed) -> graph``."""

    def __init__(self, function: Callable[[Any, int], Any]) -> None:
        self.name = getattr(function, "__name__", "custom")
        self._function = function

    def maker(self, subject: Subject, options: NullOptions, control: "Control") -> "Maker":
        from nx_motifs.significance.null_models.maker import UserMaker

        if options.groups is not None:
            raise ValueError("groups has no meaning for a callable null_model; leave it unset")
        self._maker = UserMaker(self._function, *subject[:3])
        return self._maker

    def fault(self, control: "Control") -> str | None:
        return self._maker.fault(control)

    def must_stay_local(self, G: Any) -> bool:
        from nx_motifs.significance.null_models.maker import uses_global_state

        return uses_global_state(self._function, G)


MODELS = {
    model.name: model
    for model in (_Degree, _Mutual, _Connected, _Bipartite, _Triads, _Shuffle, _ErdosRenyi)
}
HELP = "; ".join(f"{name} keeps {model.help}" for name, model in MODELS.items())
explained_with_models = explained_with(
    null_model=(
        "str or callable, optional",
        "What the random graphs keep. "
        + "".join(f'``"{name}"`` keeps {model.help}. ' for name, model in MODELS.items())
        + "A function ``(G, seed) -> graph`` makes them itself.",
    )
)


def as_model(null_model: NullModel, directed: bool) -> Model:
    """Return a fresh instance of the model that a user means."""
    if callable(null_model):
        return _ByUser(null_model)
    default = _Mutual if directed else _Degree
    name = check_choice("null_model", default.name if null_model is None else null_model, MODELS)
    return MODELS[name]()

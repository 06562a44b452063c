"""The null models. Each says its name, what it keeps, which graphs it fits, and how to draw.

The command's help reads this module, so kernels are imported only when a model is fitted.
"""

from collections.abc import Callable
from typing import TYPE_CHECKING, Any, NamedTuple

from nx_motifs.core.checks import check_choice, check_number, warn
from nx_motifs.core.docstrings import explained_with

if TYPE_CHECKING:
    from nx_motifs.core.network import Network
    from nx_motifs.runtime.control import Control
    from nx_motifs.significance.rewiring.maker import Maker
    from nx_motifs.significance.rewiring.swaps import Rewirer

_MOST_SWAPS = 1e6  # so that no number of trials can wrap
NullModel = str | Callable[[Any, int], Any] | None


class NullOptions(NamedTuple):
    """The user's arguments about random graphs."""

    null_model: NullModel
    groups: Any = None
    swaps_per_edge: float = 3
    rewiring: str | None = None


class Subject(NamedTuple):
    """The graph that a model is fitted to: as given, in arrays, and its colours' attributes."""

    G: Any
    network: "Network"
    colors: tuple[Any, Any]


class Model:
    """A kind of random graphs."""

    name: str
    help: str  # what it keeps, for a user who is choosing
    preserves: str  # and for a paper's methods, in which {degree} is the graph's kind of degree
    quickest_rewiring: str | None = None  # the value of that argument, for many small graphs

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

    quickest_rewiring: str | None = "compiled"
    _keeps_mutual = False
    _keeps_sides = False
    _igraph_has_it = False

    def _check(self, network: "Network") -> None:
        """Say why the model does not fit a graph, if it does not."""

    def _from_swaps(self, swaps: "Rewirer", options: NullOptions, control: "Control") -> "Maker":
        return swaps

    def maker(self, subject: Subject, options: NullOptions, control: "Control") -> "Maker":
        from nx_motifs.significance.node_classes import node_classes
        from nx_motifs.significance.rewiring.pools import Pools
        from nx_motifs.significance.rewiring.swaps import Rewirer

        G, network, _ = subject
        self._check(network)
        beyond_igraph = {
            "colours": network.palette.colored,
            "groups": options.groups is not None,
            f"what null_model={self.name!r} does": not self._igraph_has_it,
        }
        for what, is_kept in beyond_igraph.items():
            if is_kept and options.rewiring == "igraph":
                raise ValueError(f"igraph's rewiring cannot keep {what}; leave rewiring unset")
        classes = node_classes(G, network, self._keeps_sides, options.groups)
        by_arc = network.palette.directed and not self._keeps_mutual
        self._swaps = Rewirer(Pools(network, classes, by_arc), options.swaps_per_edge)
        return self._from_swaps(self._swaps, options, control)

    def fault(self, control: "Control") -> str | None:
        from nx_motifs.significance.rewiring.mixing import mixing_fault

        return mixing_fault(self._swaps, self.name, control)


class _Degree(_Rewired):
    name = "degree"
    help = "each node's degrees, and is the default if undirected"
    preserves = "each node's {degree}"
    _igraph_has_it = True

    def _from_swaps(self, swaps: "Rewirer", options: NullOptions, control: "Control") -> "Maker":
        from nx_motifs.significance.rewiring.by_igraph import degree_maker

        return swaps if options.groups is not None else degree_maker(swaps, options.rewiring)


class _Mutual(_Rewired):
    name = "mutual"
    help = "each node's mutual edges too, and is the default if directed"
    preserves = "each node's in-degree, out-degree and number of mutual edges"
    _keeps_mutual = True

    def _check(self, network: "Network") -> None:
        if not network.palette.directed:
            raise ValueError("null_model='mutual' needs a directed graph; use 'degree'")


class _Connected(_Rewired):
    name = "connected"
    help = "the degrees, and the graph connected"
    preserves = "each node's {degree} and the network's connectedness"
    quickest_rewiring = None
    _igraph_has_it = True

    def _check(self, network: "Network") -> None:
        from nx_motifs.core.network import components

        if network.palette.typed:
            raise ValueError(
                "null_model='connected' is for undirected graphs without colours; use 'degree'"
            )
        if components(len(network.nodes), *network.edges[:2]).any():
            raise ValueError(
                "null_model='connected' needs a connected graph; take its largest component, "
                "or use 'degree'"
            )

    def _from_swaps(self, swaps: "Rewirer", options: NullOptions, control: "Control") -> "Maker":
        from nx_motifs.significance.rewiring.connected import connected_maker

        return connected_maker(swaps, options.rewiring, options.groups is not None)


class _Bipartite(_Rewired):
    name = "bipartite"
    help = "the degrees and the two sides"
    preserves = "each node's {degree} and the network's two sides"
    _keeps_sides = True


class _Triads(_Rewired):
    name = "triads"
    help = "what the default does, and the count of every pattern of three nodes"
    preserves = "each node's {degree} and the count of every pattern of three nodes"
    _keeps_mutual = True

    def _from_swaps(self, swaps: "Rewirer", options: NullOptions, control: "Control") -> "Maker":
        from nx_motifs.significance.rewiring.triads import TriadRewirer

        return TriadRewirer(swaps, control) if len(swaps.pools.edges) else swaps


class _ByUser(Model):
    """A user's function ``(G, seed) -> graph``."""

    def __init__(self, function: Callable[[Any, int], Any]) -> None:
        self.name = getattr(function, "__name__", "custom")
        self._function = function

    def maker(self, subject: Subject, options: NullOptions, control: "Control") -> "Maker":
        from nx_motifs.significance.rewiring.by_user import UserMaker

        for argument in "rewiring", "groups":
            if getattr(options, argument) is not None:
                raise ValueError(
                    f"{argument} has no meaning for a callable null_model; leave it unset"
                )
        if options.swaps_per_edge != NullOptions._field_defaults["swaps_per_edge"]:
            warn("swaps_per_edge has no effect on a callable null_model; leave it unset")
        return UserMaker(self._function, *subject)

    def must_stay_local(self, G: Any) -> bool:
        from nx_motifs.significance.rewiring.by_user import uses_global_state

        return uses_global_state(self._function, G)


MODELS = {model.name: model for model in (_Degree, _Mutual, _Connected, _Bipartite, _Triads)}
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


class Fitted(NamedTuple):
    """A null model that is fitted to a graph, and ready to draw from."""

    model: Model
    maker: "Maker"
    fault: str | None  # what the user was warned of
    groups: Any = None

    def faults(self, misses: list[float], n_random: int) -> list[str]:
        """Return all that was wrong with a run's random graphs."""
        found = [self.fault] if self.fault else []
        return found + ([self.maker.miss_report(misses, n_random)] if misses else [])


def fit(
    subject: Subject, options: NullOptions, control: "Control", *, seek_fault: bool = True
) -> Fitted:
    """Check a null model against a graph, and warn if its random graphs will be poor."""
    if check_number("swaps_per_edge", options.swaps_per_edge, 0, _MOST_SWAPS) == 0:
        raise ValueError("swaps_per_edge must be above 0")
    if options.rewiring is not None:
        check_choice("rewiring", options.rewiring, ("compiled", "igraph"))
    model = as_model(options.null_model, subject.network.palette.directed)
    maker = model.maker(subject, options, control)
    fault = model.fault(control) if seek_fault else None
    if fault:
        warn(fault)
    return Fitted(model, maker, fault, options.groups)

"""Fitting a null model to a graph, and handing its random graphs to the user."""

from collections.abc import Iterator
from itertools import chain
from typing import Any, NamedTuple

import networkx as nx

from nx_motifs.base.arrays import batches
from nx_motifs.base.checks import (
    Seed,
    check_choice,
    check_int,
    check_number,
    check_seed,
    option,
    warn,
)
from nx_motifs.base.words import listed
from nx_motifs.counting.question import Question
from nx_motifs.graphs.kinds import GraphLike, graph_in, node_records, side_attribute, stated_sides
from nx_motifs.graphs.network import Network, as_network, to_networkx
from nx_motifs.graphs.palette import attribute_list
from nx_motifs.runtime.progress import CLUSTER, FEWER_GRAPHS
from nx_motifs.runtime.runner import Runner
from nx_motifs.runtime.workers import Control
from nx_motifs.significance.null_models.maker import Draw, Maker, graph_seed, graph_seeds
from nx_motifs.significance.null_models.models import (
    MODELS,
    Model,
    NullModel,
    NullOptions,
    Subject,
    as_model,
    explained_with_models,
)
from nx_motifs.significance.null_models.pools import group_values

_MOST_SWAPS = 1e6  # With more, a number of trials could wrap.
_ROUND_EDGES = 200_000
_HARMLESS_MISSES = 0.05  # So many graphs that miss change no p by more than that share of it.


def _keeping_sides(subject: Subject, options: NullOptions) -> NullOptions:
    """Return the options that the default model stands for, in a graph that states two sides."""
    G, network = subject[:2]
    if options.rewiring == "igraph":
        warn("igraph's rewiring cannot keep the two sides of G; leave rewiring unset to keep them")
        return options
    sides = stated_sides(G, len(network.nodes))
    assert sides is not None
    of_tails = sides[network.arcs()[0]]
    if not network.palette.directed or (of_tails == of_tails[0]).all():
        return options._replace(null_model="bipartite")
    # Arcs run both ways, so mutual edges must be kept as well.
    names = list(dict.fromkeys([side_attribute(G), *attribute_list(options.groups, "groups")]))
    return options._replace(groups=names if len(names) > 1 else names[0])


def _check_swaps(model: Model, options: NullOptions) -> None:
    """Check the arguments about rewiring and distance, which not every model has a use for."""
    if check_number("swaps_per_edge", options.swaps_per_edge, 0, _MOST_SWAPS) == 0:
        raise ValueError("swaps_per_edge must be above 0")
    if options.rewiring is not None:
        check_choice("rewiring", options.rewiring, ("compiled", "igraph"))
    is_function = callable(options.null_model)
    what = "a callable null_model" if is_function else option("null_model", model.name)
    if options.distance is not None and not model.takes_distance:
        able = listed(name for name, one in MODELS.items() if one.takes_distance)
        raise ValueError(
            f"{what} cannot keep a distance; leave {option('null_model')} unset, or take one of "
            f"{able}"
        )
    if model.has_swaps:
        return
    if options.rewiring is not None:
        raise ValueError(f"rewiring has no meaning for {what}; leave it unset")
    if options.swaps_per_edge != NullOptions._field_defaults["swaps_per_edge"]:
        warn(f"swaps_per_edge has no effect on {what}; leave it unset")


class Fitted(NamedTuple):
    """A null model that is fitted to a graph, and ready to draw from."""

    model: Model
    maker: Maker
    fault: str | None  # what the user was warned of
    options: NullOptions  # as given, or as the default stands for them
    remark: str | None = None  # what a reader of the result should know

    def faults(self, misses: list[float], n_random: int) -> list[str]:
        """Return all that was wrong with a run's random graphs."""
        found = [self.fault] if self.fault else []
        return found + ([self.maker.miss_report(misses, n_random)] if misses else [])

    def withheld(self, misses: list[float], n_random: int) -> str | None:
        """Return the fault, if any, for which a run has no q and so no verdicts.

        Such a fault could make motifs, or make it seem that distance explains them all.
        """
        if len(misses) > _HARMLESS_MISSES * n_random:
            return self.maker.miss_report(misses, n_random)
        return None if self.options.distance is None else self.fault


def subject_of(question: Question, options: NullOptions) -> Subject:
    """Return what a null model is fitted to. A user's function knows nothing of classes."""
    reading = question.reading
    network = reading.network if callable(options.null_model) else question.network
    return Subject(reading.graphs[0], network, reading.colors)


def fit(subject: Subject, options: NullOptions, control: Control) -> Fitted:
    """Check a null model against a graph, and warn if its random graphs will be poor."""
    control.notice.offer(FEWER_GRAPHS, CLUSTER)
    palette = subject.network.palette
    if options.null_model is None and palette.two_sided:
        options = _keeping_sides(subject, options)
    model = as_model(options.null_model, palette.directed)
    _check_swaps(model, options)
    maker = model.maker(subject, options, control)
    fault = None if subject.is_one_of_many else model.fault(control)
    if fault:
        warn(fault)
    return Fitted(model, maker, fault, options)


def _remark_on_sides(subject: Subject, fitted: Fitted, seed: int, runner: Runner) -> str | None:
    """Say so if a graph states two sides, and a named model does not keep them."""
    G, network = subject[:2]
    if not network.palette.two_sided or callable(fitted.options.null_model):
        return None
    name = side_attribute(G)
    sides = stated_sides(G, len(network.nodes))
    assert sides is not None
    if name in attribute_list(fitted.options.groups) or fitted.maker.keeps(sides, seed, runner):
        return None
    cure = option("null_model", "bipartite") if name is None else option("groups", name)
    return f"The network has two sides, which these random graphs ignore; {cure} keeps them."


def fit_for_run(question: Question, options: NullOptions, seed: int, runner: Runner) -> Fitted:
    """Fit a null model, and keep the run in this process if the model needs that."""
    subject = subject_of(question, options)
    fitted = fit(subject, options, runner)
    if runner.remote and fitted.model.must_stay_local(subject.G):
        runner.alone()
    return fitted._replace(remark=_remark_on_sides(subject, fitted, graph_seed(seed, 0), runner))


def _draw_some(shared: tuple[Maker, int], numbers: slice, control: Control) -> list[Draw]:
    maker, seed = shared
    return [maker.draw(one, control) for one in graph_seeds(seed, numbers)]


@explained_with_models
def random_graphs(
    G: GraphLike,
    n: int,
    *,
    null_model: NullModel = None,
    groups: Any = None,
    distance: Any = None,
    swaps_per_edge: float = 3,
    rewiring: str | None = None,
    seed: Seed = None,
    node_color: Any = None,
    edge_color: Any = None,
    n_jobs: int | None = None,
    progress: bool | None = None,
) -> Iterator[Any]:
    """Yield `n` random graphs, lazily: those that `motif_zscores` counts with the same seed.

    In a rewired graph with colours, each node keeps its colour, and its degrees in every colour of
    edge towards every colour of node. A warning says if ``"triads"`` cannot restore a count.

    Parameters
    ----------
    n : int
        How many graphs to yield.

    Yields
    ------
    networkx.Graph or networkx.DiGraph
        Simple graphs on the nodes of `G`, with no attributes but the colours, groups, sides and
        coordinates that they keep.

    Notes
    -----
    With ``rewiring="igraph"``, igraph chooses its own number of swaps for ``"connected"``. It has
    one random generator for the whole process, which is back at its default after a draw: call
    ``igraph.set_random_number_generator`` again if you had set one.

    Examples
    --------
    >>> G = nx.karate_club_graph()
    >>> [dict(R.degree) == dict(G.degree) for R in nx_motifs.random_graphs(G, 2, seed=1)]
    [True, True]
    """
    G = graph_in(G)
    n = check_int("n", n, 0)
    colors = (node_color, edge_color)
    runner = Runner(n_jobs, progress)
    runner.configure()
    network = as_network(G, *colors)
    stream = check_seed(seed)
    options = NullOptions(null_model, groups, swaps_per_edge, rewiring, distance)
    fitted = fit(Subject(G, network, colors), options, runner)
    maker = fitted.maker
    names = attribute_list(fitted.options.groups)
    if network.palette.two_sided and fitted.model.name in ("bipartite", "triads"):
        names = [*names, *attribute_list(side_attribute(G))]
    kept = {name: group_values(G, name) for name in names if name not in attribute_list(node_color)}
    if distance is not None:
        from nx_motifs.significance.null_models.distances import names_of

        for name in names_of(distance) or ():
            kept[name] = [data[name] for data in node_records(G, name, "distance", "").values()]
    size = max(1, min(32, _ROUND_EDGES // (len(network.edges.links) + 1)))

    def as_graph(made: Draw) -> Any:
        if made.graph is not None:
            return made.graph
        R = to_networkx(Network(network.nodes, made.network.edges, network.palette), *colors)
        for name, values in kept.items():
            nx.set_node_attributes(R, dict(zip(network.nodes, values, strict=True)), name)
        return R

    def generate() -> Iterator[Any]:
        warned = False
        with runner:
            (runner.alone() if maker.is_serial else runner).begin("random graphs", n)
            # In rounds, so that workers never run far ahead of a slow reader.
            for first in range(0, n, size * runner.workers):
                count = min(size * runner.workers, n - first)
                tasks = [slice(first + b.start, first + b.stop) for b in batches(count, size)]
                made = list(chain.from_iterable(runner.map(_draw_some, (maker, stream), tasks)))
                misses = [drawn.miss for drawn in made if drawn.miss]
                if misses and not warned:
                    warned = True
                    warn(maker.miss_report(misses, first + count))
                for drawn in made:
                    yield as_graph(drawn)
                    runner.advance()

    return generate()

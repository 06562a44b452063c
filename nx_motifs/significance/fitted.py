"""Fitting a null model to a graph: which one the user means, and whether it will serve."""

from typing import NamedTuple

from nx_motifs.core.checks import check_choice, check_number, option, warn
from nx_motifs.core.colors import attribute_list
from nx_motifs.core.sides import side_attribute, stated_sides
from nx_motifs.counting.question import Question
from nx_motifs.runtime.control import Control
from nx_motifs.runtime.forecast import CLUSTER, FEWER_GRAPHS
from nx_motifs.runtime.runner import Runner
from nx_motifs.significance.null_models import Model, NullOptions, Subject, as_model
from nx_motifs.significance.rewiring.maker import Maker, graph_seed

_MOST_SWAPS = 1e6  # With more, a number of trials could wrap.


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
    """Check the arguments about rewiring, which not every model has a use for."""
    if check_number("swaps_per_edge", options.swaps_per_edge, 0, _MOST_SWAPS) == 0:
        raise ValueError("swaps_per_edge must be above 0")
    if options.rewiring is not None:
        check_choice("rewiring", options.rewiring, ("compiled", "igraph"))
    if model.has_swaps:
        return
    what = (
        "a callable null_model"
        if callable(options.null_model)
        else option("null_model", model.name)
    )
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
    fitted.maker.check(graph_seed(seed, 0), runner)
    if runner.remote and fitted.model.must_stay_local(subject.G):
        runner.alone()
    return fitted._replace(remark=_remark_on_sides(subject, fitted, graph_seed(seed, 0), runner))

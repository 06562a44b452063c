"""Which patterns are motifs."""

from functools import partial
from typing import Any, NamedTuple

import numpy as np

from nx_motifs.core.checks import (
    Seed,
    check_choice,
    check_error,
    check_int,
    check_k,
    check_k_or_motifs,
    check_seed,
    check_share,
    named_seed,
)
from nx_motifs.core.graph_kinds import graph_in
from nx_motifs.core.network import Network, as_network
from nx_motifs.core.networkx_internals import dispatchable
from nx_motifs.core.patterns import Patterns, small_catalogue
from nx_motifs.counting.census import NO_CONCENTRATIONS, Census
from nx_motifs.counting.chosen.choosing import ask
from nx_motifs.counting.disjoint import MOST_DISJOINT, count_disjoint
from nx_motifs.counting.engines.choice import count
from nx_motifs.counting.findings import Counts
from nx_motifs.counting.roles import Caster
from nx_motifs.kernels.layout import Array
from nx_motifs.runtime.forecast import (
    CHOSEN_CURES,
    CLUSTER,
    ESTIMATE,
    FEWER_GRAPHS,
    LARGER_ERROR,
    SMALLER_K,
    SMALLER_SAMPLE,
)
from nx_motifs.runtime.runner import Runner
from nx_motifs.significance.censuses import Censuses, PatternTally, both_statistics
from nx_motifs.significance.chosen import score_chosen, subject_of
from nx_motifs.significance.effort import search_effort
from nx_motifs.significance.family import Family
from nx_motifs.significance.fitted import Fitted, fit_for_run
from nx_motifs.significance.null_models import (
    NullModel,
    NullOptions,
    Subject,
    explained_with_models,
)
from nx_motifs.significance.provenance import record_run
from nx_motifs.significance.result import STATISTICS, Significance
from nx_motifs.significance.rewiring.maker import Maker
from nx_motifs.significance.sampled import ByFraction, Measured, measure
from nx_motifs.storage.states import Packing

_MARKED_NOISE = 0.2  # Noise that is this share of the variance shrinks a z-score by a tenth.


class _Unsaid(str):
    """A default that can be told from the same word as a user gives it."""


USUAL_STATISTIC = _Unsaid("concentration")
STATISTIC = Packing(
    lambda given: "" if isinstance(given, _Unsaid) else given, lambda kept: kept or USUAL_STATISTIC
)


class Asked(NamedTuple):
    """The user's arguments about the scoring, once checked."""

    n_random: int
    statistic: str
    seed: int
    fraction: float | None = None
    error: float | None = None


def check_asked(n_random: Any, statistic: Any, seed: Seed, fraction: Any, error: Any) -> Asked:
    """Check those arguments."""
    n_random = check_int("n_random", n_random, 2)
    check_choice("statistic", statistic, STATISTICS)
    fraction = None if fraction is None else check_share("fraction", fraction)
    if error is not None and fraction is not None:
        raise ValueError("error= stands in for fraction=; drop one of the two")
    error = None if error is None else check_error(error)
    return Asked(n_random, str.__str__(statistic), check_seed(seed), fraction, error)


def check_for_chosen(statistic: str, fraction: Any = None, error: Any = None) -> None:
    """Refuse the arguments that only a whole census has a use for."""
    if statistic == "concentration" and not isinstance(statistic, _Unsaid):
        raise ValueError(f"{NO_CONCENTRATIONS}, and leave statistic= unset")
    if fraction is not None or error is not None:
        raise ValueError("chosen patterns are counted exactly; leave error= and fraction= unset")


def _is_shrunk(tally: PatternTally) -> Array:
    """Tell for each row whether sampling makes a marked part of the spread of its counts."""
    return tally.noise > _MARKED_NOISE * tally.moments.squares[0]


def _measure(maker: Maker, k: int, asked: Asked, runner: Runner) -> Measured:
    n_random, _, seed, fraction, error = asked
    if error is not None:
        return measure(maker, k, error, n_random, seed, runner)
    with runner.repeating(n_random + 1):
        if fraction is None:
            return Measured(count(maker.network, k, runner))
        estimator = ByFraction(fraction)
        return Measured(estimator(maker.network, k, seed, runner), estimator)


def _family(rows: Patterns, counts: Array, tally: PatternTally) -> Family:
    frequent = tally.frequent + (counts >= MOST_DISJOINT)
    tally.others.add_rows(rows.canonical().codes, tally.occurring + (counts > 0), frequent)
    return tally.others.family(tally.moments.n + 1)


def _by_role(network: Network, disjoint: Array, rows: Array) -> Array:
    """Return some patterns' disjoint occurrences, with each node in its role."""
    found = disjoint[rows]
    k = found.shape[2]
    return Caster(network, k).cast(found.reshape(-1, k)).nodes.reshape(found.shape)


def score(
    fitted: Fitted,
    k: int,
    asked: Asked,
    runner: Runner,
    *,
    rows: Patterns | None = None,
    verdicts: bool = True,
) -> Significance:
    """Score all patterns of a size. Without `verdicts`, only the z-scores are of use.

    `rows` are the patterns to score, if not the usual ones.
    """
    n_random, statistic, stream = asked[:3]
    maker = fitted.maker
    network = maker.network
    census, estimator, margins = _measure(maker, k, asked, runner)
    rows = rows or small_catalogue(k, network.palette) or census.patterns
    counts = census.at(rows)
    margin = 0 if margins is None else Counts(census.patterns, margins).at(rows)
    observed = both_statistics(
        np.array([counts - margin, counts + margin]), np.full(2, float(census.total))
    )
    ensemble = Censuses(maker, stream, runner, rows, observed, estimator)
    is_light = estimator is None and k < (4 if rows.palette.typed else 5)
    tally, misses = ensemble.run(n_random, runner, is_light=is_light)

    seen = (counts > 0) | (tally.occurring > 0)
    random = {name: values[:, seen] for name, values in tally.moments.columns().items()}
    family = _family(rows, counts, tally)
    rows, counts = rows.take(seen), counts[seen]
    result = Significance(
        Census(*census),
        rows,
        counts,
        random,
        statistic,
        fitted.model.name,
        n_random,
        family,
        fitted.options.groups,
        fitted.faults(misses, n_random),
        None if estimator is None else _is_shrunk(tally)[seen],
    )
    if verdicts:
        steps, may_profile = search_effort(network, rows, n_random, estimator, runner)
        disjoint = count_disjoint(
            network,
            rows,
            counts,
            result._enriched,
            steps,
            runner,
            exact=estimator is None,
            may_profile=may_profile,
        )
        result._add_disjoint(disjoint.found)
        result._add_examples(network, partial(_by_role, network, disjoint.nodes))
    return result


@dispatchable
@explained_with_models
def motif_zscores(
    G: Any,
    k: int | None = None,
    *,
    motifs: Any = None,
    n_random: int = 1000,
    null_model: NullModel = None,
    groups: Any = None,
    swaps_per_edge: float = 3,
    rewiring: str | None = None,
    statistic: str = USUAL_STATISTIC,
    error: float | None = None,
    fraction: float | None = None,
    seed: Seed = None,
    node_color: Any = None,
    edge_color: Any = None,
    n_jobs: int | None = None,
    progress: bool | None = None,
) -> Significance:
    """Compare each pattern's frequency in `G` with that in random graphs, and give it a verdict.

    Parameters
    ----------
    statistic : {"concentration", "count"}
        Of the z-scores and the papers' rule; verdicts are always by count. The two can disagree,
        even in sign, and `Significance.by` gives the other at no cost. With `motifs` it is the
        count.
    error : float, optional
        Sample, where that is quicker than counting exactly. `G` is measured to this relative
        standard error or better, as by `estimate_census`, and each random graph as closely as the
        verdicts need. The noise makes no motifs, but it shrinks z-scores.
    fraction : float, optional
        Estimate every census from this share of the occurrences, instead.

    Returns
    -------
    Significance
        With a row for each pattern of `G` and, where the catalogue has under 1,000 patterns, for
        those seen only in random graphs. With `motifs`, the rows are those, and ``q`` corrects
        over them alone.

    Examples
    --------
    >>> scores = nx_motifs.motif_zscores(nx.les_miserables_graph(), 3, n_random=100, seed=1)
    >>> scores.motifs(strict=True)
    [Motif('triangle')]
    >>> scores.summary()[["verdict", "count", "disjoint"]]
                verdict  count  disjoint
    name
    triangle      motif    467         4
    path3     antimotif   1407         4
    """
    G = graph_in(G)
    check_k_or_motifs(k, motifs)
    seed = named_seed(seed)
    asked = check_asked(n_random, statistic, seed, fraction, error)
    colors = node_color, edge_color
    options = NullOptions(null_model, groups, swaps_per_edge, rewiring)
    first_cure = (
        LARGER_ERROR if error is not None else ESTIMATE if fraction is None else SMALLER_SAMPLE
    )
    if motifs is not None:
        check_for_chosen(statistic, fraction, error)
        with Runner(n_jobs, progress, (FEWER_GRAPHS, *CHOSEN_CURES)) as runner:
            question = ask([G], colors, motifs, k, runner, colors_matter=null_model != "shuffle")
            network = question.reading.network
            fitted = fit_for_run(subject_of(G, question, options), options, asked.seed, runner)
            result = score_chosen(fitted, question, asked.n_random, asked.seed, runner)
    else:
        k = check_k(k)
        with Runner(n_jobs, progress, (first_cure, SMALLER_K, FEWER_GRAPHS, CLUSTER)) as runner:
            network = as_network(G, *colors)
            fitted = fit_for_run(Subject(G, network, colors), options, asked.seed, runner)
            result = score(fitted, k, asked, runner)
    is_sampled = result._is_shrunk is not None
    result._run = record_run(Subject(G, network, colors), fitted, seed, error, fraction, is_sampled)
    result._is_statistic_named = not isinstance(statistic, _Unsaid)
    return result

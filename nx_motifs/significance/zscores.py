"""Which patterns are motifs."""

from typing import Any, NamedTuple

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
    option,
)
from nx_motifs.core.dispatch import dispatchable
from nx_motifs.core.graph_kinds import graph_in
from nx_motifs.core.network import Network, as_network
from nx_motifs.core.patterns import Patterns, small_catalogue
from nx_motifs.counting.census import NO_CONCENTRATIONS, Census
from nx_motifs.counting.chosen.choosing import ask
from nx_motifs.counting.disjoint import DisjointSearch
from nx_motifs.counting.engines.choice import count
from nx_motifs.counting.findings import Counts
from nx_motifs.counting.roles import Caster
from nx_motifs.kernels.layout import Array
from nx_motifs.runtime.forecast import (
    SMALLER_K,
)
from nx_motifs.runtime.runner import Runner
from nx_motifs.significance.censuses import Censuses, PatternTally
from nx_motifs.significance.chosen import score_chosen, subject_of
from nx_motifs.significance.effort import search_effort
from nx_motifs.significance.fdr import FDR
from nx_motifs.significance.fitted import Fitted, fit_for_run
from nx_motifs.significance.null_models import (
    NullModel,
    NullOptions,
    Subject,
    explained_with_models,
)
from nx_motifs.significance.provenance import record_run
from nx_motifs.significance.result import Significance, examples_of
from nx_motifs.significance.rewiring.maker import Maker
from nx_motifs.significance.sampled import ByFraction, Measured, measure_to_error
from nx_motifs.significance.verdicts import STATISTICS, Compared, is_enriched

_MARKED_NOISE = 0.2  # Noise that is this share of the variance shrinks a z-score by a tenth.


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
        raise ValueError(
            f"{option('error')} stands in for {option('fraction')}; drop one of the two"
        )
    error = None if error is None else check_error(error)
    return Asked(n_random, statistic, check_seed(seed), fraction, error)


def check_for_chosen(statistic: str, fraction: Any = None, error: Any = None) -> None:
    """Refuse the arguments that only a whole census has a use for."""
    if statistic == "concentration":
        raise ValueError(f"{NO_CONCENTRATIONS}, and leave {option('statistic')} unset")
    if fraction is not None or error is not None:
        raise ValueError(
            f"chosen patterns are counted exactly; leave {option('error')} and "
            f"{option('fraction')} unset"
        )


def measure(maker: Maker, k: int, asked: Asked, runner: Runner) -> Measured:
    """Take the census of a graph, and settle how its random graphs are to be counted."""
    n_random, _, seed, fraction, error = asked
    estimate = f"ask for an estimate with {option('error', 0.1)}"
    cure = "allow a larger error" if error else "take a smaller sample" if fraction else estimate
    runner.notice.offer(cure, SMALLER_K, f"choose some patterns with {option('motifs')}")
    if error is not None:
        return measure_to_error(maker, k, error, n_random, seed, runner)
    with runner.repeating(n_random + 1):
        if fraction is None:
            return Measured(count(maker.network, k, runner))
        estimator = ByFraction(fraction)
        return Measured(estimator(maker.network, k, seed, runner), estimator)


def usual_rows(census: Counts) -> Patterns:
    """Return the patterns to score: all that there can be or, if those are many, the graph's."""
    patterns = census.patterns
    return small_catalogue(patterns.k, patterns.palette) or patterns


def compare(
    maker: Maker,
    measured: Measured,
    rows: Patterns,
    asked: Asked,
    runner: Runner,
    for_q: bool = True,
) -> tuple[Compared, PatternTally, list[float]]:
    """Count some patterns in the random graphs. Return their `Draw.miss`es too."""
    census, estimator, margins = measured
    counts = census.at(rows)
    margin = 0 if margins is None else Counts(census.patterns, margins).at(rows)
    ensemble = Censuses(maker, asked.seed, runner, rows, counts, census.total, margin, estimator)
    is_light = estimator is None and rows.k < (4 if rows.palette.typed else 5)
    tally, misses = ensemble.run(asked.n_random, runner, for_q=for_q, is_light=is_light)
    return Compared(counts, census.total, ensemble.columns(tally), asked.n_random), tally, misses


def _by_role(network: Network, found: Array) -> Array:
    """Return some patterns' occurrences, with each node in its role."""
    k = found.shape[2]
    return Caster(network, k).cast(found.reshape(-1, k)).nodes.reshape(found.shape)


def score(
    fitted: Fitted,
    measured: Measured,
    rows: Patterns,
    asked: Asked,
    run: dict[str, Any],
    runner: Runner,
) -> Significance:
    """Score those of some patterns that any graph has. `run` is what `record_run` gave."""
    network, (census, estimator, _) = fitted.maker.network, measured
    counts = census.at(rows)
    steps, may_profile = search_effort(network, rows, counts, asked.n_random, estimator, runner)
    search = DisjointSearch(
        network, rows, counts, steps, runner, exact=estimator is None, may_profile=may_profile
    )
    compared, tally, misses = compare(fitted.maker, measured, rows, asked, runner)

    # `by` must give the verdicts of the other statistic at no cost.
    evidences = by_count, by_share = list(map(compared.evidence, STATISTICS))
    search.run(is_enriched(by_count) | (is_enriched(by_share) & (by_share["q"] < FDR)), runner)
    disjoint = search.found()
    examples = examples_of(
        network, rows, evidences, disjoint, lambda some: _by_role(network, search.occurrences(some))
    )

    seen = (counts > 0) | (tally.moments.most[0] > 0)
    is_shrunk = tally.noise > _MARKED_NOISE * tally.moments.squares[0]
    return Significance(
        Census(*census),
        rows.take(seen),
        compared.take(seen),
        asked.statistic,
        fitted,
        run | {"is_sampled": estimator is not None},
        fitted.faults(misses, asked.n_random),
        disjoint[seen],
        examples,
        None if estimator is None else is_shrunk[seen],
    )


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
    statistic: str = "count",
    error: float | None = None,
    fraction: float | None = None,
    seed: Seed = None,
    max_memory: int | None = None,
    node_color: Any = None,
    edge_color: Any = None,
    n_jobs: int | None = None,
    progress: bool | None = None,
) -> Significance:
    """Compare each pattern's frequency in `G` with that in random graphs, and give it a verdict.

    Parameters
    ----------
    statistic : {"count", "concentration"}
        What is compared: a pattern's count, as in mfinder, or its share of all occurrences, as in
        FANMOD. `Significance.by` gives the other at no cost. Chosen patterns have only counts.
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
        those seen only in random graphs. With `motifs`, the rows are those, and ``q`` is over
        them alone.

    Examples
    --------
    >>> scores = nx_motifs.motif_zscores(nx.les_miserables_graph(), 3, n_random=100, seed=1)
    >>> scores.motifs()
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
    if motifs is not None:
        check_for_chosen(statistic, fraction, error)
        with Runner(n_jobs, progress, max_memory) as runner:
            question = ask([G], colors, motifs, k, runner, colors_matter=null_model != "shuffle")
            fitted = fit_for_run(subject_of(G, question, options), options, asked.seed, runner)
            run = record_run(Subject(G, question.reading.network, colors), fitted, seed)
            return score_chosen(fitted, question, asked.n_random, asked.seed, run, runner)
    k = check_k(k)
    with Runner(n_jobs, progress, max_memory) as runner:
        subject = Subject(G, as_network(G, *colors), colors)
        fitted = fit_for_run(subject, options, asked.seed, runner)
        run = record_run(subject, fitted, seed, error, fraction)
        measured = measure(fitted.maker, k, asked, runner)
        return score(fitted, measured, usual_rows(measured.census), asked, run, runner)

"""Which patterns are motifs."""

from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np

from nx_motifs.base.checks import (
    Seed,
    check_choice,
    check_error,
    check_int,
    check_seed,
    check_share,
    option,
)
from nx_motifs.core.queries.query import Pattern
from nx_motifs.counting.census import NO_CONCENTRATIONS, Census
from nx_motifs.counting.question import Question, ask
from nx_motifs.graphs.dispatch import dispatchable
from nx_motifs.graphs.kinds import GraphLike, graph_in
from nx_motifs.runtime.progress import SMALLER_K
from nx_motifs.runtime.runner import Runner
from nx_motifs.significance.censuses import Censuses
from nx_motifs.significance.checkpoints import Checkpoint, CheckpointPath
from nx_motifs.significance.fdr import FDR
from nx_motifs.significance.null_models.fitting import Fitted, fit_for_run
from nx_motifs.significance.null_models.maker import Maker
from nx_motifs.significance.null_models.models import NullModel, NullOptions, explained_with_models
from nx_motifs.significance.report import record_run
from nx_motifs.significance.result import Significance, examples_of
from nx_motifs.significance.sampled import ByFraction, Measured, measure_to_error
from nx_motifs.significance.verdicts import STATISTICS, is_enriched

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
        unused = f"{option('error')} and {option('fraction')}"
        raise ValueError(f"chosen patterns are counted exactly; leave {unused} unset")


def measure(question: Question, maker: Maker, asked: Asked, runner: Runner) -> Measured:
    """Count the graph, and settle how its random graphs are to be counted."""
    n_random, statistic, seed, fraction, error = asked
    if question.is_whole:
        estimate = f"ask for an estimate with {option('error', 0.1)}"
        cure = (
            "allow a larger error" if error else "take a smaller sample" if fraction else estimate
        )
        runner.notice.offer(cure, SMALLER_K, f"choose some patterns with {option('motifs')}")
    else:
        check_for_chosen(statistic, fraction, error)
    if error is not None:
        return measure_to_error(maker, question.patterns.k, error, n_random, seed, runner)
    with runner.repeating(1 if maker.wiring else n_random + 1):
        if fraction is None:
            return Measured(question.totals(runner))
        estimator = ByFraction(fraction)
        return Measured(estimator(maker.network, question.patterns.k, seed, runner), estimator)


def score(
    question: Question,
    fitted: Fitted,
    measured: Measured,
    asked: Asked,
    run: dict[str, Any],
    runner: Runner,
    others: Iterable[Pattern] = (),
    checkpoint: Checkpoint | None = None,
) -> Significance:
    """Score a question's rows, as `others` may extend them. `run` is what `record_run` gave."""
    census, estimator, _ = measured
    rows = question.rows(census, others)
    ensemble = Censuses(fitted.maker, asked.seed, runner, question, measured, rows)
    sample_cost = None if estimator is None else estimator.cost
    search = question.disjoint(rows, ensemble.counts, asked.n_random, sample_cost, runner)
    compared, tally, misses = ensemble.compare(asked.n_random, runner, checkpoint)
    if withheld := fitted.withheld(misses, asked.n_random):
        compared.random["q"][:] = np.nan

    # `by` must give the verdicts of the other statistic at no cost.
    evidences = by_count, by_share = list(map(compared.evidence, STATISTICS))
    search.run(is_enriched(by_count) | (is_enriched(by_share) & (by_share["q"] < FDR)), runner)
    disjoint = search.found()
    examples = examples_of(question.network, rows, evidences, disjoint, search.occurrences)

    seen = (compared.counts > 0) | (tally.moments.most[0] > 0) | (not question.is_whole)
    is_shrunk = tally.noise > _MARKED_NOISE * tally.moments.squares[0]
    return Significance(
        Census(*census),
        rows.take(seen),
        compared.take(seen),
        asked.statistic,
        fitted,
        run | {"is_sampled": estimator is not None, "withheld": withheld},
        fitted.faults(misses, asked.n_random),
        disjoint[seen],
        examples,
        None if estimator is None else is_shrunk[seen],
    )


@dispatchable
@explained_with_models
def motif_zscores(
    G: GraphLike,
    k: int | None = None,
    *,
    motifs: Any = None,
    n_random: int = 1000,
    null_model: NullModel = None,
    groups: Any = None,
    distance: Any = None,
    swaps_per_edge: float = 3,
    rewiring: str | None = None,
    statistic: str = "count",
    error: float | None = None,
    fraction: float | None = None,
    seed: Seed = None,
    checkpoint: CheckpointPath = None,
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
    kept = Checkpoint(checkpoint, seed)
    asked = check_asked(n_random, statistic, kept.seed, fraction, error)
    colors = node_color, edge_color
    options = NullOptions(null_model, groups, swaps_per_edge, rewiring, distance)
    with Runner(n_jobs, progress, max_memory) as runner:
        matter = options.keeps_colors
        question = ask([graph_in(G)], k, motifs, colors, runner, colors_matter=matter)
        fitted = fit_for_run(question, options, asked.seed, runner)
        kept.claim(question, fitted, runner, function="motif_zscores", **asked._asdict())
        run = record_run(question.reading, fitted, kept.seed, error, fraction)
        measured = measure(question, fitted.maker, asked, runner)
        return score(question, fitted, measured, asked, run, runner, checkpoint=kept)
